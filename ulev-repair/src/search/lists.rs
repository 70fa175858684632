//! The posting lists that one search has read, and how to intersect them.

use std::borrow::Cow;
use std::ops::Range;

use crate::engine::{Doc, Postings, Zone};
use crate::lattice::{TermId, Terms};
use crate::sort::sort_by_key;

/// A term's frequency in a document is capped at this. That loses little, because BM25 has all but
/// levelled off by then.
pub(super) const MOST_FREQUENT: u8 = u8::MAX;

/// The initial capacity, in postings. It is large because growing copies them all, while memory
/// that is reserved but never touched costs nothing.
const FIRST_CAPACITY: usize = 1 << 17;

/// Collects the posting lists that an engine [reads](crate::engine::Postings::read).
#[derive(Debug, Default)]
pub struct Lists {
    /// The documents of all lists, one list after the other, and the term's frequency in each.
    pub(super) docs: Vec<Doc>,
    pub(super) frequencies: Vec<u8>,
    pub(super) all: Vec<List>,
    /// The number of the key that is being read.
    pub(super) key: usize,
    document_limit: usize,
}

/// The documents that hold one term in one zone.
#[derive(Clone, Debug)]
pub(super) struct List {
    pub zone: Zone,
    pub key: usize,
    pub entries: Range<usize>,
}

impl Lists {
    /// Starts the list of the term in a zone.
    #[inline]
    pub fn start(&mut self, zone: Zone) {
        self.all.push(List { zone, key: self.key, entries: self.docs.len()..self.docs.len() });
    }

    /// Appends documents to the list that was started last. A list must be in ascending order.
    ///
    /// `frequencies` says how often the term occurs in each document. If it is shorter than `docs`,
    /// the remaining frequencies are 1.
    #[inline]
    pub fn extend(&mut self, docs: &[Doc], frequencies: &[u32]) {
        let capped = |&frequency: &u32| frequency.min(MOST_FREQUENT.into()) as u8;
        self.append(docs.iter().copied(), frequencies.iter().map(capped));
    }

    /// Like [`extend`](Lists::extend), for postings that have to be unpacked.
    #[inline]
    pub(crate) fn append(
        &mut self,
        docs: impl Iterator<Item = Doc>,
        frequencies: impl Iterator<Item = u8>,
    ) {
        let Some(list) = self.all.last_mut() else { return };
        if self.docs.is_empty() {
            self.docs.reserve(FIRST_CAPACITY);
            self.frequencies.reserve(FIRST_CAPACITY);
        }
        self.docs.extend(docs);
        self.frequencies.extend(frequencies);
        if self.frequencies.len() != self.docs.len() {
            self.frequencies.resize(self.docs.len(), 1);
        }
        list.entries.end = self.docs.len();
        if let Some(&largest) = self.docs.last() {
            self.document_limit = self.document_limit.max(largest as usize + 1);
        }
    }

    /// Every document so far has a number under this.
    pub(super) fn document_limit(&self) -> usize {
        self.document_limit
    }

    /// The documents that all of these lists hold.
    pub(super) fn intersection(&self, lists: &[usize]) -> Vec<Doc> {
        // The shortest list leaves the least to look for in the rest.
        let mut lists: Vec<_> = lists.iter().map(|&list| self.docs_of(list)).collect();
        sort_by_key(&mut lists, |docs| docs.len());
        let mut common = Cow::Borrowed(lists[0]);
        for docs in &lists[1..] {
            let mut both = Vec::new();
            intersect(&common, docs, |at, _| both.push(common[at]));
            common = both.into();
        }
        common.into_owned()
    }

    #[inline]
    pub(super) fn docs_of(&self, list: usize) -> &[Doc] {
        &self.docs[self.all[list].entries.clone()]
    }

    /// How often a list's term occurs in a document, up to [`MOST_FREQUENT`].
    pub(super) fn frequency(&self, list: usize, doc: Doc) -> u8 {
        let found = self.docs_of(list).binary_search(&doc);
        found.map_or(0, |at| self.frequencies[self.all[list].entries.start + at])
    }
}

/// The posting lists of the terms of a lattice. Each term is read from the engine once, when it is
/// first needed.
#[derive(Default)]
pub(super) struct TermLists {
    pub(super) lists: Lists,
    /// For each term that has been read, the numbers of its lists.
    by_term: Vec<Option<Range<usize>>>,
}

impl TermLists {
    /// The numbers of a term's lists.
    pub(super) fn read<P: Postings>(
        &mut self,
        term: TermId,
        terms: &Terms<P::Key>,
        engine: &mut P,
    ) -> Result<Range<usize>, P::Error> {
        if self.by_term.len() < terms.len() {
            self.by_term.resize(terms.len(), None);
            self.lists.all.reserve(terms.keys().saturating_sub(self.lists.all.len()));
        }
        if let Some(lists) = &self.by_term[term.index()] {
            return Ok(lists.clone());
        }
        engine.check_interrupt()?;
        let first = self.lists.all.len();
        for key in terms.key_numbers(term) {
            self.lists.key = key;
            engine.read(terms.text(term), terms.key(key), &mut self.lists)?;
        }
        let lists = first..self.lists.all.len();
        self.by_term[term.index()] = Some(lists.clone());
        Ok(lists)
    }

    /// The number of a term's list in a zone, if the term has been read and has one.
    pub(super) fn list_in(&self, term: TermId, zone: Zone) -> Option<usize> {
        let mut lists = self.by_term.get(term.index())?.clone()?;
        lists.find(|&list| self.lists.all[list].zone == zone)
    }

    /// The number of documents in the whole index that hold a term, in the zone where it is most
    /// common. Every engine can give that number, and not all can count a union of zones.
    pub(super) fn document_frequency<P: Postings>(
        &mut self,
        term: TermId,
        terms: &Terms<P::Key>,
        engine: &mut P,
    ) -> Result<u64, P::Error> {
        let tokenizer = terms.tokenizer(term);
        let lists = self.read(term, terms, engine)?;
        let here = lists.map(|list| self.lists.docs_of(list).len()).max().unwrap_or(0);
        Ok(here as u64 + engine.documents_elsewhere(tokenizer, terms.text(term))?)
    }
}

/// Calls `found` with the index in `a` and the index in `b` of each document that both hold. The
/// lists must be sorted.
///
/// It takes the shorter list in order, and gallops through the longer. So a rare word beside a
/// common one costs little more than the rare one's length.
#[inline]
pub(super) fn intersect(a: &[Doc], b: &[Doc], mut found: impl FnMut(usize, usize)) {
    let is_a_shorter = a.len() <= b.len();
    let (short, long) = if is_a_shorter { (a, b) } else { (b, a) };
    let mut at = 0;
    for (index, &doc) in short.iter().enumerate() {
        at += gallop(&long[at..], doc);
        match long.get(at) {
            None => return,
            Some(&other) if other != doc => {}
            Some(_) => {
                if is_a_shorter {
                    found(index, at)
                } else {
                    found(at, index)
                }
                at += 1;
            }
        }
    }
}

/// The number of documents before `target`, by exponential search. The time grows with the
/// logarithm of the result, and not of the length.
///
/// If the result is 100, the probes at the indexes 7 and 32 are below the target and that at 128 is
/// not. A binary search of `32..128` then finds it.
#[inline]
pub(super) fn gallop(docs: &[Doc], target: Doc) -> usize {
    /// A vector compares this many documents at once, with no branch to mispredict.
    const NEARBY: usize = 8;
    /// Each probe is this many times as far in as the one before.
    const GROWTH: usize = 4;

    let mut passed = 0;
    if let Some(nearby) = docs.first_chunk::<NEARBY>() {
        if nearby[NEARBY - 1] >= target {
            return nearby.iter().filter(|&&doc| doc < target).count();
        }
        passed = NEARBY;
        while docs.get(passed * GROWTH).is_some_and(|&doc| doc < target) {
            passed *= GROWTH;
        }
    }
    let end = docs.len().min(passed.max(NEARBY) * GROWTH);
    passed + docs[passed..end].partition_point(|&doc| doc < target)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intersecting_agrees_with_a_scan() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let [a, b] = [(); 2].map(|()| {
                let one_in = 1 << rng.u32(0..9);
                (0..rng.u32(0..2000)).filter(|_| rng.u32(0..one_in) == 0).collect::<Vec<_>>()
            });
            let mut found = Vec::new();
            intersect(&a, &b, |in_a, in_b| found.push((a[in_a], b[in_b])));
            let common = a.iter().filter(|doc| b.binary_search(doc).is_ok());
            assert_eq!(found, common.map(|&doc| (doc, doc)).collect::<Vec<_>>());
        }
    }
}
