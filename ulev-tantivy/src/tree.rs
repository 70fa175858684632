//! Extracts the words and phrases that a query searches for, however deeply they are wrapped.
//!
//! `BoostQuery` and other wrappers do not expose the query inside. They do forward `query_terms`,
//! but its visitor receives only a term, and not the tolerance or the phrase around it. So
//! [`leaves`] puts an empty [`Leaves`] in a thread-local, and then calls `query_terms`. Our own
//! queries check for that thread-local there, through [`answer`] or [`answer_search`], and add a
//! copy of themselves to it.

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

/// If [`leaves`] is running on this thread, adds a phrase to its result and returns `true`.
pub(crate) fn answer(phrase: impl FnOnce() -> FuzzyPhraseQuery) -> bool {
    ANSWERS.with_borrow_mut(|leaves| leaves.as_mut().map(|it| it.phrases.push(phrase())).is_some())
}

/// If [`leaves`] is running on this thread, adds the query of a search box to its result.
pub(crate) fn answer_search(query: &SearchQuery) {
    ANSWERS.with_borrow_mut(|leaves| leaves.as_mut().map(|it| it.searches.push(query.clone())));
}

/// The phrases that a query searches for in `field`, and all its search box queries.
pub(crate) fn leaves(query: &dyn Query, field: Field) -> Leaves {
    ANSWERS.set(Some(Leaves::default()));
    let _guard = ClearOnDrop;
    collect_leaves(query);
    let mut leaves = ANSWERS.take().unwrap_or_default();
    leaves.phrases.retain(|phrase| phrase.words().all(|word| word.term.field() == field));
    leaves
}

/// Adds the leaves of a query to the thread-local. Negated clauses are skipped, unless a wrapper
/// such as `BoostQuery` hides their `BooleanQuery`.
fn collect_leaves(query: &dyn Query) {
    if let Some(boxed) = query.downcast_ref::<Box<dyn Query>>() {
        collect_leaves(boxed.as_ref());
    } else if let Some(boolean) = query.downcast_ref::<BooleanQuery>() {
        let wanted = boolean.clauses().iter().filter(|(occur, _)| *occur != Occur::MustNot);
        wanted.for_each(|(_, clause)| collect_leaves(clause.as_ref()));
    } else {
        query.query_terms(&mut |term, _| {
            // Only other crates' queries call the visitor. Their text terms count as exact words.
            if key::split(term).is_some() {
                answer(|| FuzzyTermQuery::ranked(term.clone(), Tolerance::within(0)).into());
            }
        });
    }
}
