//! A cache of the postings and row lengths that searches have read from one FTS5 table.
//!
//! Passing a row from FTS5 to the extension costs a hundred times as much as copying it from here.
//! And the words with the most rows are also the ones that most queries contain.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use ulev_core::Lexicon;
use ulev_repair::engine::Doc;

/// An estimate of a term's memory apart from its postings: a slot in the map, and its allocations.
const BYTES_PER_TERM: usize = 200;

/// An estimate of a row's memory in `docs`, `rowids` and `length_starts`.
const BYTES_PER_ROW: usize = 48;

/// The cache belongs to a snapshot of the vocabulary, and is dropped with it when the table may
/// have changed.
#[derive(Clone, Default)]
pub(crate) struct PostingsCache {
    /// That snapshot's terms. `None` in the private cache of a search that began without a
    /// snapshot.
    pub(super) terms: Option<Rc<Lexicon>>,
    /// Rowids can be any 64-bit numbers, so rows are numbered densely in the order in which they
    /// are first seen.
    docs: HashMap<i64, Doc>,
    rowids: Vec<i64>,
    /// For each document whose lengths have been read, where they are in `lengths`.
    length_starts: Vec<Option<u32>>,
    lengths: Vec<f32>,
    postings: HashMap<Box<str>, Rc<TermPostings>>,
    postings_bytes: usize,
    /// The most bytes that the cache should take.
    limit: usize,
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
    /// Builds the postings from the field, document and position of each occurrence of a term.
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
        BYTES_PER_TERM + size_of::<u32>() * (3 * self.docs.capacity() + self.positions.capacity())
    }
}

impl PostingsCache {
    /// An empty cache. To stay within `limit`, it evicts only postings and never rows, because a
    /// running search depends on the rows' numbers.
    pub fn new(terms: Rc<Lexicon>, limit: usize) -> PostingsCache {
        PostingsCache { terms: Some(terms), limit, ..PostingsCache::default() }
    }

    pub fn memory_usage(&self) -> usize {
        self.postings_bytes + BYTES_PER_ROW * self.rowids.len() + size_of_val(&self.lengths[..])
    }

    /// A copy with the same terms and row numbers that caches no postings. A search goes on with it
    /// after the table has changed.
    pub(super) fn detached(&self) -> PostingsCache {
        PostingsCache { postings: HashMap::new(), postings_bytes: 0, limit: 0, ..self.clone() }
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

    /// Caches a term's postings. If they do not fit, all others are evicted first. That needs no
    /// record of which were used last, and the common terms are soon cached again.
    pub(super) fn insert(&mut self, term: &str, postings: &Rc<TermPostings>) {
        let bytes = term.len() + postings.memory_usage();
        if self.memory_usage() + bytes > self.limit {
            (self.postings, self.postings_bytes) = (HashMap::new(), 0);
        }
        if self.memory_usage() + bytes <= self.limit {
            self.postings.insert(term.into(), postings.clone());
            self.postings_bytes += bytes;
        }
    }
}
