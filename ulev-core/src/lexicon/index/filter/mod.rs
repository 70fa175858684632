//! Narrows a lexicon to a few candidates, and loses no match on the way.
//!
//! Cut the typed text in two. If a word is within n edits, and a + b + 1 = n, then the first part
//! is within a edits of the word's start, or the second within b of its end (Mihov and Schulz,
//! 2004). A trie for each end turns that into ranges of words. Their signatures are then scanned,
//! many at a time.

mod alphabet;
mod probe;
mod trie;

use std::ops::Range;

pub(in crate::lexicon) use alphabet::Alphabet;
#[cfg(feature = "save")]
pub(in crate::lexicon) use alphabet::SLOTS;
use alphabet::{KEY_LEN, Sketch, code_at};
use probe::{Probe, Reached};
use trie::Path;
pub(in crate::lexicon) use trie::Trie;

use super::words::Words;
use crate::engine::{Cost, universal};
use crate::simd::hamming::{self, Job, Near};
use crate::universal::Edits;

/// Each of the two probes runs on a universal table.
pub(in crate::lexicon) const MAX_BOUND: Cost = 2 * universal::MAX_BOUND + 1;

#[derive(Clone, Default)]
pub(in crate::lexicon) struct Filter {
    pub alphabet: Alphabet,
    /// By the start of the words, and by their end.
    pub tries: [Trie; 2],
}

#[derive(Default)]
pub(in crate::lexicon) struct Scratch {
    queue: Vec<Reached>,
    ranges: Vec<Range<u32>>,
    groups: Vec<(u32, u32)>,
    /// The ranks that passed the filter. One may appear twice.
    pub candidates: Vec<u32>,
}

impl Filter {
    pub fn new(words: &Words) -> Filter {
        let words = (0..words.len() as u32).map(|rank| words.text(rank));
        let alphabet = Alphabet::new(words.clone());
        let sketches = words.map(|word| alphabet.sketch(word));
        let (firsts, lasts, signatures): (Vec<_>, Vec<_>, Vec<_>) =
            sketches.map(|Sketch { keys, signature, .. }| (keys[0], keys[1], signature)).collect();
        Filter { tries: [firsts, lasts].map(|keys| Trie::new(keys, &signatures)), alphabet }
    }

    /// Fills `scratch.candidates`. `bound` is at most [`MAX_BOUND`].
    pub fn select(&self, typed: &[u8], edits: Edits, bound: Cost, scratch: &mut Scratch) {
        hamming::dispatch(Selection { filter: self, typed, edits, bound, scratch });
    }

    /// The cut, and the share of the bound for each side, that promise the fewest words to scan.
    #[inline(always)]
    fn plan(paths: &[Path; 2], typed: Sketch, edits: Edits, bound: Cost) -> [Option<Probe>; 2] {
        let probe = |side: usize, len: usize, bound| Probe {
            key: typed.keys[side],
            len: len.min(KEY_LEN),
            bound,
            or_last: None,
        };
        let Some(shared) = bound.checked_sub(1) else {
            return [Some(probe(0, typed.len, 0)), None];
        };
        // A merge can span the cut, so one character at the cut belongs to neither part.
        let len = typed.len.saturating_sub(usize::from(edits == Edits::MergeSplit));

        let mut best = (u64::MAX, 0, 0);
        for first in shared / 2..=shared.div_ceil(2) {
            for cut in len.saturating_sub(KEY_LEN).min(KEY_LEN)..=len.min(KEY_LEN) {
                let work = estimate(&paths[0], cut, first)
                    + estimate(&paths[1], len - cut, shared - first);
                best = best.min((work, cut, first));
            }
        }
        let (_, cut, first) = best;
        let mut probes = [probe(0, cut, first), probe(1, len - cut, shared - first)];
        if probes.iter().any(|probe| probe.len <= probe.bound as usize) {
            return [Some(probe(0, 0, 0)), None];
        }
        // A swap can span the cut too. The first part then ends in the character after it.
        // Parts that are cut short by their keys do not touch.
        if edits == Edits::Transposition && len - cut <= KEY_LEN {
            probes[0].or_last = Some(code_at(typed.keys[1], len - cut - 1));
        }
        probes.map(Some)
    }
}

/// Roughly the words that a probe of `len` codes finds. Only speed depends on it.
#[inline(always)]
fn estimate(path: &Path, len: usize, bound: Cost) -> u64 {
    let exact = len.min(KEY_LEN).saturating_sub(bound as usize);
    // Edits elsewhere than at the probe's end reach words that the path does not show.
    let elsewhere = (path.count(0) * u64::from(bound) * 2) >> (exact * 9 / 4);
    path.count(exact) + elsewhere
}

struct Selection<'a> {
    filter: &'a Filter,
    typed: &'a [u8],
    edits: Edits,
    bound: Cost,
    scratch: &'a mut Scratch,
}

impl Job for Selection<'_> {
    #[inline(always)]
    fn run(self, near: impl Near) {
        let Selection {
            filter,
            edits,
            bound,
            scratch: Scratch { queue, ranges, groups, candidates },
            ..
        } = self;
        let typed = filter.alphabet.sketch(self.typed);
        let flips = if edits == Edits::MergeSplit { 4 * bound } else { 2 * bound };
        candidates.clear();
        let paths = [filter.tries[0].path(typed.keys[0]), filter.tries[1].path(typed.keys[1])];
        for (side, probe) in Filter::plan(&paths, typed, edits, bound).into_iter().enumerate() {
            let (trie, Some(probe)) = (&filter.tries[side], probe) else { continue };
            ranges.clear();
            match probe.bound {
                0 => probe.run_exactly(trie, &paths[side], ranges),
                _ => probe.run(trie, edits, queue, ranges),
            }
            trie.scan(ranges, |group| near(group, typed.signature, flips), groups, candidates);
        }
    }
}
