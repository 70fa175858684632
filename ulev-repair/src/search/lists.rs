//! The posting lists that one search has read, and how to intersect them.

use std::borrow::Cow;
use std::ops::Range;

use crate::engine::{Doc, Zone};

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
    pub fn start(&mut self, zone: Zone) {
        self.all.push(List { zone, key: self.key, entries: self.docs.len()..self.docs.len() });
    }

    /// Appends documents to the list that was started last. A list must be in ascending order.
    ///
    /// `frequencies` says how often the term occurs in each document. If it is shorter than `docs`,
    /// the remaining frequencies are 1.
    pub fn extend(&mut self, docs: &[Doc], frequencies: &[u32]) {
        let (Some(list), Some(&largest)) = (self.all.last_mut(), docs.last()) else { return };
        if self.docs.is_empty() {
            self.docs.reserve(FIRST_CAPACITY);
            self.frequencies.reserve(FIRST_CAPACITY);
        }
        self.docs.extend_from_slice(docs);
        // Capping a frequency at 255 loses little, because BM25 has all but levelled off by then.
        self.frequencies.extend(frequencies.iter().map(|&it| it.min(u8::MAX.into()) as u8));
        self.frequencies.resize(self.docs.len(), 1);
        list.entries.end = self.docs.len();
        self.document_limit = self.document_limit.max(largest as usize + 1);
    }

    /// Every document so far has a number under this.
    pub(super) fn document_limit(&self) -> usize {
        self.document_limit
    }

    /// Intersects the list `first` with the lists `others`, and appends the result to `docs`.
    /// Returns its range there.
    pub(super) fn add_intersection(&mut self, first: usize, others: &[usize]) -> Range<usize> {
        // The shortest list leaves the least to look for in the rest.
        let mut lists: Vec<_> =
            [&first].into_iter().chain(others).map(|&it| self.docs_of(it)).collect();
        lists.sort_unstable_by_key(|docs| docs.len());
        let mut common = Cow::Borrowed(lists[0]);
        for docs in &lists[1..] {
            let mut both = Vec::new();
            intersect(&common, docs, |at, _| both.push(common[at]));
            common = both.into();
        }
        let (start, common) = (self.docs.len(), common.into_owned());
        self.docs.extend(common);
        self.frequencies.resize(self.docs.len(), 1);
        start..self.docs.len()
    }

    pub(super) fn docs_of(&self, list: usize) -> &[Doc] {
        &self.docs[self.all[list].entries.clone()]
    }
}

/// A sorted list of documents that is intersected with very many posting lists.
///
/// A short prefix has thousands of completions, most with a document or two. A Bloom filter with
/// one hash rules such a list out in a few instructions.
pub(super) struct Batch<'a> {
    docs: &'a [Doc],
    filter: [u64; FILTER_WORDS],
}

/// The filter has 256 × 64 = 16,384 bits. That is few enough to clear quickly, and leaves it sparse
/// for all but the largest batches.
const FILTER_WORDS: usize = 256;

/// A list skips the filter if it is more than this many times as long as the batch. Galloping
/// through it is then faster than testing each of its documents.
const FILTERED_RATIO: usize = 4;

impl<'a> Batch<'a> {
    pub fn new(docs: &'a [Doc]) -> Batch<'a> {
        let mut filter = [0; FILTER_WORDS];
        docs.iter().map(Batch::bit).for_each(|(word, bit)| filter[word] |= bit);
        Batch { docs, filter }
    }

    #[inline]
    fn bit(doc: &Doc) -> (usize, u64) {
        ((doc / u64::BITS) as usize % FILTER_WORDS, 1 << (doc % u64::BITS))
    }

    /// Gives `found` the index in `list`, and that in the batch, of each document that both hold.
    #[inline]
    pub fn intersect(&self, list: &[Doc], found: impl FnMut(usize, usize)) {
        let may_be_in_batch = |(word, bit): (usize, u64)| self.filter[word] & bit != 0;
        if list.len() > FILTERED_RATIO * self.docs.len()
            || list.iter().map(Batch::bit).any(may_be_in_batch)
        {
            intersect(list, self.docs, found);
        }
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
fn gallop(docs: &[Doc], target: Doc) -> usize {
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
            Batch::new(&b).intersect(&a, |in_a, in_b| found.push((a[in_a], b[in_b])));
            let common = a.iter().filter(|doc| b.binary_search(doc).is_ok());
            assert_eq!(found, common.map(|&doc| (doc, doc)).collect::<Vec<_>>());
        }
    }
}
