//! The postings that have been read from an FTS5 table, in the form that a search asks for.
//!
//! A one-letter prefix finds thousands of terms. To avoid allocations for each, all share the same
//! few vectors.

use std::cell::Cell;
use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashTable};
use ulev_repair::engine::Doc;

use super::rows::Rows;
use super::segments::{Doclist, Shadow, for_each_position, merge};
use super::table::Detail;
use crate::error::{Error, Result};

/// Storing this many postings takes under a millisecond, but far longer where the system is slow to
/// supply new memory. So a check for an interrupt follows.
pub(super) const POSTINGS_PER_CHECK: usize = 1 << 14;

/// Names a term in a [`PostingStore`].
#[derive(Clone, Copy)]
pub(crate) struct TermKey(usize);

struct Term {
    /// Its range of the store's `text`.
    text: Range<usize>,
    /// Its range of the store's `lists`. `None` if some row is known to hold the term, but its
    /// postings have not been read.
    lists: Option<Range<usize>>,
}

#[derive(Default)]
pub(super) struct PostingStore {
    keys: HashTable<TermKey>,
    hasher: DefaultHashBuilder,
    terms: Vec<Term>,
    /// The term after the one that was found last. A prefix asks for its terms in the order in which
    /// it added them, and reading on is faster than the random reads of a hash table.
    likely_next: Cell<usize>,
    text: Vec<u8>,
    /// A field, and its range of the next three vectors.
    lists: Vec<(usize, Range<usize>)>,
    docs: Vec<Doc>,
    frequencies: Vec<u32>,
    /// Where a document's positions start in `positions`.
    starts: Vec<usize>,
    positions: Vec<u32>,
}

/// The documents that hold one term in one field, in ascending order.
#[derive(Default)]
pub(crate) struct List<'a> {
    pub field: usize,
    pub docs: &'a [Doc],
    pub frequencies: &'a [u32],
    starts: &'a [usize],
    positions: &'a [u32],
}

impl<'a> List<'a> {
    /// The term's positions in each of some documents, which must be in ascending order.
    pub fn positions(self, docs: &[Doc]) -> impl Iterator<Item = &'a [u32]> {
        let mut index = 0;
        docs.iter().map(move |&doc| {
            // The documents are often close together, so widen the range only as far as needed.
            let mut width = 1;
            while self.docs.get(index + width).is_some_and(|&other| other < doc) {
                index += width;
                width *= 2;
            }
            let range = &self.docs[index..self.docs.len().min(index + width)];
            index += range.partition_point(|&other| other < doc);
            if self.docs.get(index) != Some(&doc) {
                return &[][..];
            }
            &self.positions[self.starts[index]..][..self.frequencies[index] as usize]
        })
    }
}

/// The buffers for reading a term, which are reused for the next.
#[derive(Default)]
pub(super) struct Buffers {
    /// For each field, the document and the position of each of the term's tokens.
    tokens: Vec<Vec<(Doc, u32)>>,
}

impl PostingStore {
    pub fn key(&self, term: &[u8]) -> Option<TermKey> {
        let is_term = |key: &TermKey| self.text[self.terms[key.0].text.clone()] == *term;
        let likely = Some(TermKey(self.likely_next.get()));
        let likely = likely.filter(|key| key.0 < self.terms.len() && is_term(key));
        let key =
            likely.or_else(|| self.keys.find(self.hasher.hash_one(term), is_term).copied())?;
        self.likely_next.set(key.0 + 1);
        Some(key)
    }

    /// Makes room for this many terms in all.
    pub fn reserve(&mut self, terms: usize) {
        let more = terms.saturating_sub(self.terms.len());
        let hash = |key: &TermKey| self.hasher.hash_one(&self.text[self.terms[key.0].text.clone()]);
        self.keys.reserve(more, hash);
        self.terms.reserve(more);
        self.lists.reserve(more);
    }

    /// Adds a term whose postings have not been read.
    pub fn add(&mut self, term: &[u8]) -> TermKey {
        let key = TermKey(self.terms.len());
        let start = self.text.len();
        self.text.extend_from_slice(term);
        self.terms.push(Term { text: start..self.text.len(), lists: None });
        let hash = |key: &TermKey| self.hasher.hash_one(&self.text[self.terms[key.0].text.clone()]);
        self.keys.insert_unique(hash(&key), key, hash);
        key
    }

    pub fn is_read(&self, key: TermKey) -> bool {
        self.terms[key.0].lists.is_some()
    }

    /// Whether any row holds the term.
    pub fn is_held(&self, key: TermKey) -> bool {
        self.terms[key.0].lists.as_ref().is_none_or(|lists| !lists.is_empty())
    }

    /// The lists of a term that has been read.
    pub fn lists(&self, key: TermKey) -> impl Iterator<Item = List<'_>> {
        let lists = self.terms[key.0].lists.clone().unwrap_or_default();
        self.lists[lists].iter().map(|(field, entries)| List {
            field: *field,
            docs: &self.docs[entries.clone()],
            frequencies: &self.frequencies[entries.clone()],
            starts: &self.starts[entries.clone()],
            positions: &self.positions,
        })
    }

    /// Stores the tokens that [`Buffers::read`] found, as lists for [`set`](PostingStore::set).
    /// After an interrupt, no term refers to what was stored so far.
    pub fn store(&mut self, buffers: &Buffers, shadow: &mut Shadow<'_>) -> Result<Range<usize>> {
        let first_list = self.lists.len();
        for (field, tokens) in buffers.tokens.iter().enumerate().filter(|(_, it)| !it.is_empty()) {
            let first_entry = self.docs.len();
            let mut start = self.positions.len();
            self.positions.extend(tokens.iter().map(|&(_, position)| position));
            for in_doc in tokens.chunk_by(|a, b| a.0 == b.0) {
                self.docs.push(in_doc[0].0);
                self.frequencies.push(in_doc.len() as u32);
                self.starts.push(start);
                start += in_doc.len();
                if self.docs.len().is_multiple_of(POSTINGS_PER_CHECK) {
                    shadow.check_interrupt()?;
                }
            }
            self.lists.push((field, first_entry..self.docs.len()));
        }
        Ok(first_list..self.lists.len())
    }

    /// Makes stored lists the postings of a term.
    pub fn set(&mut self, key: TermKey, lists: Range<usize>) {
        self.terms[key.0].lists = Some(lists);
    }

    pub fn memory_usage(&self) -> usize {
        self.keys.allocation_size()
            + size_of::<Term>() * self.terms.capacity()
            + self.text.capacity()
            + size_of::<(usize, Range<usize>)>() * self.lists.capacity()
            + size_of::<usize>() * self.starts.capacity()
            + size_of::<u32>()
                * (self.docs.capacity() + self.frequencies.capacity() + self.positions.capacity())
    }
}

impl Buffers {
    /// Reads the tokens of a term from its doclists, which go from the oldest to the newest.
    pub fn read(
        &mut self,
        doclists: &mut Vec<Doclist<'_>>,
        rows: &mut Rows,
        shadow: &mut Shadow<'_>,
    ) -> Result<()> {
        let detail = shadow.table.detail;
        self.tokens.resize_with(shadow.table.field_count(), Vec::new);
        self.tokens.iter_mut().for_each(Vec::clear);
        merge(doclists, shadow, |rowid, list| {
            let doc = rows.doc(rowid);
            let mut add = |field: u32, position| match self.tokens.get_mut(field as usize) {
                Some(tokens) => {
                    tokens.push((doc, position));
                    Ok(())
                }
                None => Err(Error::damaged("a posting names a column that the table lacks")),
            };
            match detail {
                Detail::Positions => for_each_position(list, add),
                // Such a list has the numbers of columns in the place of positions.
                Detail::Columns => for_each_position(list, |_, column| add(column, 0)),
                Detail::Rows => add(0, 0),
            }
        })?;
        // The tokens are out of order only with token data, or with rowids that are far apart.
        for tokens in self.tokens.iter_mut().filter(|it| !it.is_sorted_by(|a, b| a < b)) {
            tokens.sort_unstable();
            tokens.dedup();
        }
        Ok(())
    }
}
