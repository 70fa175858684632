//! Gives each candidate its exact distance, and drops those over the bound.

use super::vectorized::{self, Narrow, Page, WORDS};
use crate::Pattern;
use crate::lexicon::Scored;
use crate::lexicon::words::Words;
use crate::simd::hamming::{Job, Near};
use crate::simd::prefetch;

/// Up to this many candidates, one at a time is faster than all lanes at once.
const FEW: usize = 4;

pub(super) struct Verification<'a> {
    pub words: &'a Words,
    pub pattern: &'a Pattern,
    /// Ranks, of which some may appear twice.
    pub candidates: &'a mut Vec<u32>,
    /// One bit for each rank, all clear before and after.
    pub seen: &'a mut Vec<u64>,
    pub found: &'a mut Vec<Scored>,
}

impl Job for Verification<'_> {
    #[inline(always)]
    fn run(mut self, _: impl Near) {
        self.deduplicate();
        if self.candidates.len() > FEW {
            self.verify_narrow_words();
        }
        for &rank in self.candidates.iter() {
            let found = self.pattern.run(self.words.text(rank));
            self.found.extend(found.map(|(cost, _)| Scored::new(cost, rank)));
        }
    }
}

impl Verification<'_> {
    /// Candidates lie all over memory, so each pass also starts the reads that the next one needs.
    #[inline(always)]
    fn deduplicate(&mut self) {
        let Verification { words, candidates, seen, .. } = self;
        if seen.len() * 64 < words.len() {
            seen.resize(words.len().div_ceil(64), 0);
        }
        let mut distinct = 0;
        for index in 0..candidates.len() {
            let rank = candidates[index];
            let (bits, bit) = (&mut seen[rank as usize / 64], 1 << (rank % 64));
            candidates[distinct] = rank;
            distinct += usize::from(*bits & bit == 0);
            *bits |= bit;
            prefetch(&words.entries, rank as usize);
        }
        candidates.truncate(distinct);
        for &rank in candidates.iter() {
            seen[rank as usize / 64] = 0;
            let start = words.span(rank).start;
            prefetch(&words.text, start);
            prefetch(&words.text, start + 15);
        }
    }

    /// Leaves only the candidates that do not fit a lane.
    #[inline(always)]
    fn verify_narrow_words(&mut self) {
        let Verification { words, pattern, candidates, found, .. } = self;
        let (typed, metric) = (pattern.engine.typed(), &pattern.metric);
        let page = Page::of(typed, metric.fold);
        let (mut batch, mut ranks) = ([Narrow::default(); WORDS], [0; WORDS]);
        let (mut filled, mut others, count) = (0, 0, candidates.len());
        for index in 0..count {
            let rank = candidates[index];
            let span = words.span(rank);
            if let Some(word) = page.narrow(&words.text[span.start..], span.len()) {
                (batch[filled], ranks[filled]) = (word, rank);
                filled += 1;
            } else {
                candidates[others] = rank;
                others += 1;
            }
            if filled == WORDS || index + 1 == count && filled > 0 {
                let (costs, mut kept) =
                    (vectorized::distances(&batch, page, typed, metric.edits), found.len());
                found.resize(kept + filled, Scored(0));
                for lane in 0..filled {
                    found[kept] = Scored::new(costs[lane], ranks[lane]);
                    kept += usize::from(costs[lane] <= pattern.bound);
                }
                found.truncate(kept);
                filled = 0;
            }
        }
        candidates.truncate(others);
    }
}
