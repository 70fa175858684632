//! One search at one bound: through the filter where it applies, and otherwise through the FST.

use super::verify::Verification;
use crate::engine::Cost;
use crate::fst::{Extent, Walker};
use crate::lexicon::sorted::Frontier;
use crate::lexicon::{Lexicon, Scored, filter};
use crate::simd::hamming;
use crate::text::{Fold, has_accent_marks};
use crate::universal::Edits;
use crate::{Error, Pattern};

/// The buffers of a search. They are tied to no lexicon.
#[derive(Default)]
pub(super) struct Scratch {
    filter: filter::Scratch,
    seen: Vec<u64>,
    walker: Walker,
    frontier: Frontier,
    /// The result, best first.
    pub found: Vec<Scored>,
}

impl Lexicon {
    /// Leaves the best `k` matches of `pattern`, which was made from `typed`, in `scratch.found`.
    pub(super) fn find(
        &self,
        pattern: &Pattern,
        typed: &[u8],
        k: usize,
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        scratch.found.clear();
        match self.filterable(pattern, typed) {
            Some((edits, bound)) => {
                self.filter.select(typed, edits, bound, &mut scratch.filter);
                let Scratch { filter: filter::Scratch { candidates, .. }, seen, found, .. } =
                    scratch;
                hamming::dispatch(Verification {
                    words: &self.words,
                    pattern,
                    candidates,
                    seen,
                    found,
                });
            }
            None => self.walk(pattern, k, scratch)?,
        }
        if (1..scratch.found.len()).contains(&k) {
            scratch.found.select_nth_unstable(k - 1);
        }
        scratch.found.truncate(k);
        scratch.found.sort_unstable();
        Ok(())
    }

    /// The edits and the bound, if the filter is sure to keep every match of this pattern.
    fn filterable(&self, pattern: &Pattern, typed: &[u8]) -> Option<(Edits, Cost)> {
        let (metric, edits) = (&pattern.metric, pattern.metric.edits()?);
        // The filter drops accent marks. Where the metric keeps them, that can add an edit: a
        // merge into a mark becomes two deletions, and U+0345 no longer equals the iota it folds to.
        let marks_matter = !metric.fold.includes(Fold::ACCENTS)
            && (edits == Edits::MergeSplit || metric.fold.includes(Fold::CASE))
            && (self.has_marks || has_accent_marks(typed));
        // The filter does not see what `fold` adds, and verification knows no `hamming`.
        let is_known = metric.fold != Fold::FULL && edits != Edits::Hamming;
        let applies =
            is_known && !metric.prefix && pattern.bound <= filter::MAX_BOUND && !marks_matter;
        applies.then_some((edits, pattern.bound))
    }

    fn walk(&self, pattern: &Pattern, k: usize, scratch: &mut Scratch) -> Result<(), Error> {
        let Scratch { walker, frontier, found, .. } = scratch;
        frontier.clear();
        walker.walk(
            pattern,
            &self.sorted.fst,
            &[],
            Extent::Completions,
            &mut |word, place, cost, extent| {
                let first = (place as usize).min(self.len());
                let places = match extent {
                    Extent::Word => first..self.len().min(first + 1),
                    Extent::Completions => self.sorted.completions(&self.words, word, first),
                };
                if places.len() > k {
                    self.sorted.cover(places, cost, frontier);
                } else {
                    found.extend(
                        self.sorted.ranks()[places].iter().map(|&rank| Scored::new(cost, rank)),
                    );
                }
            },
        )?;
        found.extend(std::iter::from_fn(|| self.sorted.pop(frontier)).take(k));
        Ok(())
    }
}
