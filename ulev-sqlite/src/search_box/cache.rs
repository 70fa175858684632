//! What has been read from one FTS5 table, kept so that the next search need not read it again.
//!
//! Passing a row from FTS5 to the extension costs a hundred times as much as copying it from here,
//! and the commonest words are those that most queries hold.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use ulev_core::Lexicon;
use ulev_repair::engine::Doc;

/// An estimate of the memory for a term beside its postings: a slot in the map and its allocations.
const BYTES_FOR_A_TERM: usize = 200;

/// The same for a row, in `docs`, `rowids` and `length_starts`.
const BYTES_FOR_A_ROW: usize = 48;

/// It belongs to a snapshot of the vocabulary, and is dropped with that when the table may have changed.
#[derive(Clone, Default)]
pub(crate) struct Memory {
    /// That snapshot's terms. A search that starts without a snapshot has a memory with none.
    pub(super) terms: Option<Rc<Lexicon>>,
    /// Rowids can be any 64-bit numbers, so each row gets the next document number when it is met.
    docs: HashMap<i64, Doc>,
    rowids: Vec<i64>,
    /// For each document whose lengths have been read, where they are in `lengths`.
    length_starts: Vec<Option<u32>>,
    lengths: Vec<f32>,
    postings: HashMap<Box<str>, Rc<TermPostings>>,
    postings_bytes: usize,
    /// The bytes that it may take.
    room: usize,
}

/// The postings of one term, by field, then by document, then by position.
#[derive(Default)]
pub(super) struct TermPostings {
    /// Each field that holds the term, with its range of the next three lists.
    pub fields: Vec<(usize, Range<usize>)>,
    pub docs: Vec<Doc>,
    pub frequencies: Vec<u32>,
    /// Where a document's positions start in `positions`.
    starts: Vec<u32>,
    positions: Vec<u32>,
}

impl TermPostings {
    /// Arranges the field, the document and the position of each of a term's tokens.
    pub fn new(mut tokens: Vec<(usize, Doc, u32)>) -> TermPostings {
        tokens.sort_unstable();
        let mut postings =
            TermPostings { positions: Vec::with_capacity(tokens.len()), ..TermPostings::default() };
        for in_field in tokens.chunk_by(|a, b| a.0 == b.0) {
            let first = postings.docs.len();
            for in_doc in in_field.chunk_by(|a, b| a.1 == b.1) {
                postings.docs.push(in_doc[0].1);
                postings.frequencies.push(in_doc.len() as u32);
                postings.starts.push(postings.positions.len() as u32);
                postings.positions.extend(in_doc.iter().map(|&(_, _, position)| position));
            }
            postings.fields.push((in_field[0].0, first..postings.docs.len()));
        }
        postings
    }

    pub fn positions(&self, field: usize, doc: Doc) -> &[u32] {
        let Some((_, range)) = self.fields.iter().find(|(own, _)| *own == field) else {
            return &[];
        };
        let Ok(at) = self.docs[range.clone()].binary_search(&doc) else { return &[] };
        let at = range.start + at;
        &self.positions[self.starts[at] as usize..][..self.frequencies[at] as usize]
    }

    fn memory_usage(&self) -> usize {
        BYTES_FOR_A_TERM + size_of::<u32>() * (3 * self.docs.capacity() + self.positions.capacity())
    }
}

impl Memory {
    /// An empty memory that may take so many bytes. It forgets only postings to keep to that,
    /// because a search that is under way depends on the numbers of the rows.
    pub fn new(terms: Rc<Lexicon>, room: usize) -> Memory {
        Memory { terms: Some(terms), room, ..Memory::default() }
    }

    pub fn memory_usage(&self) -> usize {
        self.postings_bytes + BYTES_FOR_A_ROW * self.rowids.len() + size_of_val(&self.lengths[..])
    }

    /// A memory that goes on with this one's terms and numbers, for a search that has outlived a change.
    pub(super) fn detached(&self) -> Memory {
        Memory { postings: HashMap::new(), postings_bytes: 0, room: 0, ..self.clone() }
    }

    pub(super) fn doc(&mut self, rowid: i64) -> Doc {
        *self.docs.entry(rowid).or_insert_with(|| {
            self.rowids.push(rowid);
            self.length_starts.push(None);
            self.rowids.len() as Doc - 1
        })
    }

    pub(super) fn rowid(&self, doc: Doc) -> i64 {
        self.rowids[doc as usize]
    }

    /// The relative length of a document's field, if it has been set.
    #[inline]
    pub(super) fn length(&self, doc: Doc, field: usize) -> Option<f32> {
        self.length_starts[doc as usize].map(|start| self.lengths[start as usize + field])
    }

    /// Sets the relative length of each field of a document.
    pub(super) fn set_lengths(&mut self, doc: Doc, lengths: &[f32]) {
        self.length_starts[doc as usize] = Some(self.lengths.len() as u32);
        self.lengths.extend(lengths);
    }

    pub(super) fn postings(&self, term: &str) -> Option<Rc<TermPostings>> {
        self.postings.get(term).cloned()
    }

    /// Keeps a term's postings. If they do not fit, it forgets all others first. The common terms
    /// are soon read again, so that needs no record of which were used last.
    pub(super) fn keep(&mut self, term: &str, postings: &Rc<TermPostings>) {
        let bytes = term.len() + postings.memory_usage();
        if self.memory_usage() + bytes > self.room {
            (self.postings, self.postings_bytes) = (HashMap::new(), 0);
        }
        if self.memory_usage() + bytes <= self.room {
            self.postings.insert(term.into(), postings.clone());
            self.postings_bytes += bytes;
        }
    }
}
