//! For each term and field, the documents that hold the term there.
//!
//! A new document has the highest number, so appending keeps a list sorted. A removed document
//! stays in its lists with the frequency 0, and is skipped when they are read. No change therefore
//! moves a list, and the length that a search sees counts only live documents.

use super::terms::TermId;
use crate::engine::{Doc, Lists, Zone};

/// A posting keeps its frequency in this many bits. BM25 has all but levelled off at 255.
const FREQUENCY_BITS: u32 = 8;
const MAX_FREQUENCY: u32 = (1 << FREQUENCY_BITS) - 1;

/// Every document has a number under this.
pub(super) const DOC_LIMIT: usize = 1 << (u32::BITS - FREQUENCY_BITS);

/// A document's number, and under it the frequency of the term there.
#[derive(Clone, Copy)]
struct Posting(u32);

impl Posting {
    fn new(doc: Doc, frequency: u32) -> Posting {
        debug_assert!((doc as usize) < DOC_LIMIT && frequency <= MAX_FREQUENCY);
        Posting(doc << FREQUENCY_BITS | frequency)
    }

    fn doc(self) -> Doc {
        self.0 >> FREQUENCY_BITS
    }

    fn frequency(self) -> u32 {
        self.0 & MAX_FREQUENCY
    }
}

/// The postings of one term in one field.
#[derive(Clone)]
struct List {
    field: u32,
    /// The number of postings whose frequency is not 0.
    live: u32,
    postings: Vec<Posting>,
}

#[derive(Clone, Default)]
pub(super) struct PostingLists {
    /// For each term, its lists in the order of their fields.
    by_term: Vec<Vec<List>>,
    /// For each term, whether no live document is left in them. A search asks that of thousands of
    /// terms, and this answers from the CPU's cache.
    is_unused: Vec<bool>,
}

impl PostingLists {
    /// Counts one occurrence of a term in the newest document.
    #[inline]
    pub fn add(&mut self, term: TermId, field: usize, doc: Doc) {
        let list = self.list(term, field);
        match list.postings.last_mut() {
            Some(last) if last.doc() == doc => {
                *last = Posting::new(doc, MAX_FREQUENCY.min(last.frequency() + 1));
            }
            _ => {
                list.postings.push(Posting::new(doc, 1));
                list.live += 1;
                self.is_unused[term.index()] = false;
            }
        }
    }

    /// Takes a document out of a list, unless that has been done.
    pub fn remove(&mut self, term: TermId, field: usize, doc: Doc) {
        let list = self.list(term, field);
        if let Ok(at) = list.postings.binary_search_by_key(&doc, |posting| posting.doc()) {
            list.live -= u32::from(list.postings[at].frequency() > 0);
            list.postings[at] = Posting::new(doc, 0);
        }
        self.is_unused[term.index()] = self.by_term[term.index()].iter().all(|it| it.live == 0);
    }

    /// Whether any live document holds a term.
    #[inline]
    pub fn has_documents(&self, term: TermId) -> bool {
        !self.is_unused[term.index()]
    }

    /// Gives a search the live postings of a term.
    pub fn read(&self, term: TermId, lists: &mut Lists) {
        for list in self.by_term[term.index()].iter().filter(|list| list.live > 0) {
            lists.start(Zone { field: list.field as usize, path: 0 });
            let doc = |posting: &Posting| posting.doc();
            let frequency = |posting: &Posting| posting.frequency() as u8;
            let all = list.postings.iter();
            if list.live as usize == all.len() {
                // These loops have no branch, so they become vector code.
                lists.append(all.clone().map(doc), all.map(frequency));
            } else {
                let live = all.filter(|posting| posting.frequency() > 0);
                lists.append(live.clone().map(doc), live.map(frequency));
            }
        }
    }

    /// The list of a term in a field, which is made if there is none.
    #[inline]
    fn list(&mut self, term: TermId, field: usize) -> &mut List {
        let field = field as u32;
        if term.index() >= self.by_term.len() {
            self.by_term.resize_with(term.index() + 1, Vec::new);
            self.is_unused.resize(term.index() + 1, true);
        }
        let lists = &mut self.by_term[term.index()];
        let at = lists.iter().take_while(|list| list.field < field).count();
        if lists.get(at).is_none_or(|list| list.field != field) {
            // Most terms occur in one field, and a vector would make room for four.
            lists.reserve_exact(1);
            lists.insert(at, List { field, live: 0, postings: Vec::new() });
        }
        &mut lists[at]
    }
}
