//! Finds what a query searches for, however deeply it is wrapped.
//!
//! `BoostQuery` and its kin hide what they wrap, and pass on only `query_terms`, whose visitor
//! takes nothing but terms. So while this thread asks, fuzzy queries answer that call here.

use std::cell::RefCell;

use tantivy::query::{BooleanQuery, Occur, Query};
use tantivy::schema::Field;

use crate::{FuzzyPhraseQuery, FuzzyTermQuery, Tolerance, dictionary::key};

thread_local! {
    static ANSWERS: RefCell<Option<Vec<FuzzyPhraseQuery>>> = const { RefCell::new(None) };
}

/// Ends the asking, also if a query panics.
struct Asking;

impl Drop for Asking {
    fn drop(&mut self) {
        ANSWERS.set(None);
    }
}

/// Gives a phrase to whoever is asking. `false` if nobody is.
pub(crate) fn answer(phrase: impl FnOnce() -> FuzzyPhraseQuery) -> bool {
    ANSWERS.with_borrow_mut(|answers| answers.as_mut().map(|all| all.push(phrase())).is_some())
}

/// The phrases that a query looks for in a field. A word is a phrase of one.
pub(crate) fn phrases(query: &dyn Query, field: Field) -> Vec<FuzzyPhraseQuery> {
    ANSWERS.set(Some(Vec::new()));
    let _asking = Asking;
    ask(query);
    let mut phrases = ANSWERS.take().unwrap_or_default();
    phrases.retain(|phrase| phrase.words().all(|word| word.term.field() == field));
    phrases
}

fn ask(query: &dyn Query) {
    if let Some(boxed) = query.downcast_ref::<Box<dyn Query>>() {
        ask(boxed.as_ref());
    } else if let Some(boolean) = query.downcast_ref::<BooleanQuery>() {
        let wanted = boolean.clauses().iter().filter(|(occur, _)| *occur != Occur::MustNot);
        wanted.for_each(|(_, clause)| ask(clause.as_ref()));
    } else {
        query.query_terms(&mut |term, _| {
            if key::split(term).is_some() {
                answer(|| FuzzyTermQuery::ranked(term.clone(), Tolerance::within(0)).into());
            }
        });
    }
}
