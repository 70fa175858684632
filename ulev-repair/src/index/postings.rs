//! For each term and field, the documents that hold the term there.
//!
//! Most terms occur only a few times, and a short prefix completes to thousands of them. Their
//! postings lie in the table of terms itself, so reading one follows no pointer. A term that
//! outgrows that place gets a list for each field.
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

/// So many postings of a rare term, with their fields, fill half a cache line.
const FEW: usize = 6;

/// The number of a field.
pub(super) type FieldNumber = u8;

/// A document's number, and under it the frequency of the term there.
#[derive(Clone, Copy, Default)]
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

    fn count_one_more(&mut self) {
        *self = Posting::new(self.doc(), MAX_FREQUENCY.min(self.frequency() + 1));
    }
}

/// The live postings of a rare term, in the order of their fields and then of their documents.
#[derive(Clone, Copy, Default)]
struct Few {
    len: u8,
    fields: [FieldNumber; FEW],
    postings: [Posting; FEW],
}

impl Few {
    /// Counts one occurrence in the newest document. Returns false if there is no room for it.
    #[inline]
    fn add(&mut self, field: FieldNumber, doc: Doc) -> bool {
        let len = usize::from(self.len);
        let at = self.fields[..len].iter().take_while(|&&other| other <= field).count();
        if at > 0 && self.fields[at - 1] == field && self.postings[at - 1].doc() == doc {
            self.postings[at - 1].count_one_more();
            return true;
        }
        if len == FEW {
            return false;
        }
        self.fields.copy_within(at..len, at + 1);
        self.postings.copy_within(at..len, at + 1);
        self.fields[at] = field;
        self.postings[at] = Posting::new(doc, 1);
        self.len += 1;
        true
    }

    fn remove(&mut self, field: FieldNumber, doc: Doc) {
        let is_it = |&at: &usize| self.fields[at] == field && self.postings[at].doc() == doc;
        if let Some(at) = (0..usize::from(self.len)).find(is_it) {
            self.fields.copy_within(at + 1.., at);
            self.postings.copy_within(at + 1.., at);
            self.len -= 1;
        }
    }

    /// Each field that has the term, with its postings.
    #[inline]
    fn by_field(&self) -> impl Iterator<Item = (FieldNumber, &[Posting])> {
        let mut start = 0;
        self.fields[..usize::from(self.len)].chunk_by(|a, b| a == b).map(move |run| {
            let postings = &self.postings[start..start + run.len()];
            start += run.len();
            (run[0], postings)
        })
    }
}

/// The postings of one term in one field.
#[derive(Clone)]
struct List {
    field: FieldNumber,
    /// The number of postings whose frequency is not 0.
    live: u32,
    postings: Vec<Posting>,
}

impl List {
    fn new(field: FieldNumber, postings: &[Posting]) -> List {
        List { field, live: postings.len() as u32, postings: postings.to_vec() }
    }

    #[inline]
    fn add(&mut self, doc: Doc) {
        match self.postings.last_mut() {
            Some(last) if last.doc() == doc => last.count_one_more(),
            _ => {
                self.postings.push(Posting::new(doc, 1));
                self.live += 1;
            }
        }
    }

    fn remove(&mut self, doc: Doc) {
        if let Ok(at) = self.postings.binary_search_by_key(&doc, |posting| posting.doc()) {
            self.live -= u32::from(self.postings[at].frequency() > 0);
            self.postings[at] = Posting::new(doc, 0);
        }
    }
}

/// The postings of one term.
#[derive(Clone)]
enum OfTerm {
    Few(Few),
    /// The lists are in the order of their fields.
    Many(Box<[List]>),
}

#[derive(Clone, Default)]
pub(super) struct PostingLists {
    by_term: Vec<OfTerm>,
}

impl PostingLists {
    /// Counts one occurrence of a term in the newest document.
    #[inline]
    pub fn add(&mut self, term: TermId, field: FieldNumber, doc: Doc) {
        if term.index() >= self.by_term.len() {
            self.by_term.resize(term.index() + 1, OfTerm::Few(Few::default()));
        }
        let of_term = &mut self.by_term[term.index()];
        match of_term {
            OfTerm::Few(few) => {
                if !few.add(field, doc) {
                    let mut lists = few
                        .by_field()
                        .map(|(field, postings)| List::new(field, postings))
                        .collect();
                    list_of(&mut lists, field).add(doc);
                    *of_term = OfTerm::Many(lists);
                }
            }
            OfTerm::Many(lists) => list_of(lists, field).add(doc),
        }
    }

    /// Takes a document out of a term's postings in a field, unless that has been done.
    pub fn remove(&mut self, term: TermId, field: FieldNumber, doc: Doc) {
        let of_term = &mut self.by_term[term.index()];
        match of_term {
            OfTerm::Few(few) => few.remove(field, doc),
            OfTerm::Many(lists) => {
                list_of(lists, field).remove(doc);
                if lists.iter().all(|list| list.live == 0) {
                    *of_term = OfTerm::Few(Few::default());
                }
            }
        }
    }

    /// Whether any live document holds a term.
    #[inline]
    pub fn has_documents(&self, term: TermId) -> bool {
        !matches!(self.by_term[term.index()], OfTerm::Few(Few { len: 0, .. }))
    }

    /// Gives a search the live postings of a term.
    pub fn read(&self, term: TermId, lists: &mut Lists) {
        match &self.by_term[term.index()] {
            OfTerm::Few(few) => {
                for (field, postings) in few.by_field() {
                    append(field, postings.iter(), lists);
                }
            }
            OfTerm::Many(of_fields) => {
                for list in of_fields.iter().filter(|list| list.live > 0) {
                    let all = list.postings.iter();
                    if list.live as usize == all.len() {
                        // Without a filter, the loops have no branch and become vector code.
                        append(list.field, all, lists);
                    } else {
                        append(list.field, all.filter(|posting| posting.frequency() > 0), lists);
                    }
                }
            }
        }
    }
}

/// The list of a field, which is made if there is none.
#[inline]
fn list_of(lists: &mut Box<[List]>, field: FieldNumber) -> &mut List {
    let at = lists.iter().take_while(|list| list.field < field).count();
    if lists.get(at).is_none_or(|list| list.field != field) {
        let mut longer = std::mem::take(lists).into_vec();
        longer.insert(at, List::new(field, &[]));
        *lists = longer.into();
    }
    &mut lists[at]
}

#[inline]
fn append<'a>(
    field: FieldNumber,
    postings: impl Iterator<Item = &'a Posting> + Clone,
    lists: &mut Lists,
) {
    let docs = postings.clone().map(|posting| posting.doc());
    let frequencies = postings.map(|posting| posting.frequency() as u8);
    lists.start(Zone { field: field.into(), path: 0 });
    lists.append(docs, frequencies);
}
