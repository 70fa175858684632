//! Finds what a query searches for, however deeply it is wrapped.
//!
//! `BoostQuery` and other wrappers do not expose the query inside. The only call that they forward
//! is `query_terms`, whose visitor takes a term and so cannot learn a tolerance or a phrase. To get
//! those out, [`phrases`] puts an empty list in a thread-local and calls `query_terms`. A fuzzy query
//! that finds the list there adds itself to it, instead of calling the visitor.

use std::cell::RefCell;

use tantivy::query::{BooleanQuery, Occur, Query};
use tantivy::schema::Field;

use crate::{FuzzyPhraseQuery, FuzzyTermQuery, Tolerance, dictionary::key};

thread_local! {
    /// The phrases collected so far. `None` unless [`phrases`] is running on this thread.
    static ANSWERS: RefCell<Option<Vec<FuzzyPhraseQuery>>> = const { RefCell::new(None) };
}

/// Guard that clears the thread-local, even on a panic.
struct ClearOnDrop;

impl Drop for ClearOnDrop {
    fn drop(&mut self) {
        ANSWERS.set(None);
    }
}

/// Adds a phrase to the list if this thread is collecting them, and tells whether it is.
pub(crate) fn answer(phrase: impl FnOnce() -> FuzzyPhraseQuery) -> bool {
    ANSWERS.with_borrow_mut(|answers| answers.as_mut().map(|all| all.push(phrase())).is_some())
}

/// The phrases that a query looks for in a field. A word is a phrase of one.
pub(crate) fn phrases(query: &dyn Query, field: Field) -> Vec<FuzzyPhraseQuery> {
    ANSWERS.set(Some(Vec::new()));
    let _guard = ClearOnDrop;
    ask(query);
    let mut phrases = ANSWERS.take().unwrap_or_default();
    phrases.retain(|phrase| phrase.words().all(|word| word.term.field() == field));
    phrases
}

/// Collects the phrases of a query, except for those under a negation that is visible from here.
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
