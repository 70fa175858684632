//! Finds what a query searches for, however deeply it is wrapped.
//!
//! `BoostQuery` and other wrappers do not expose the query inside. The only call that they forward
//! is `query_terms`, whose visitor takes a term and so cannot learn a tolerance or a phrase. To get
//! those out, [`phrases`] puts an empty list in a thread-local and calls `query_terms`. A fuzzy query
//! that finds the list there adds itself to it, instead of calling the visitor.

use std::cell::RefCell;

use tantivy::query::{BooleanQuery, Occur, Query};
use tantivy::schema::Field;

use crate::{FuzzyPhraseQuery, FuzzyTermQuery, SearchQuery, Tolerance, dictionary::key};

/// The parts of a query that say which words a document should hold.
#[derive(Default)]
pub(crate) struct Leaves {
    /// A single word is a phrase of one.
    pub phrases: Vec<FuzzyPhraseQuery>,
    pub searches: Vec<SearchQuery>,
}

thread_local! {
    /// The leaves so far, while [`leaves`] runs on this thread.
    static ANSWERS: RefCell<Option<Leaves>> = const { RefCell::new(None) };
}

/// A guard that clears the thread-local, even if a query panics.
struct ClearOnDrop;

impl Drop for ClearOnDrop {
    fn drop(&mut self) {
        ANSWERS.set(None);
    }
}

/// Adds a phrase to the leaves that are being collected. Gives `false` if none are.
pub(crate) fn answer(phrase: impl FnOnce() -> FuzzyPhraseQuery) -> bool {
    ANSWERS.with_borrow_mut(|leaves| leaves.as_mut().map(|it| it.phrases.push(phrase())).is_some())
}

/// Adds the query of a search box to the leaves, if any are being collected.
pub(crate) fn answer_search(query: &SearchQuery) {
    ANSWERS.with_borrow_mut(|leaves| leaves.as_mut().map(|it| it.searches.push(query.clone())));
}

/// What a query looks for, without the phrases that are for other fields.
pub(crate) fn leaves(query: &dyn Query, field: Field) -> Leaves {
    ANSWERS.set(Some(Leaves::default()));
    let _guard = ClearOnDrop;
    ask(query);
    let mut leaves = ANSWERS.take().unwrap_or_default();
    leaves.phrases.retain(|phrase| phrase.words().all(|word| word.term.field() == field));
    leaves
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
