//! Gives each candidate its exact distance, and drops those over the bound.

use super::vectorized::verify_in_lanes;
use crate::Pattern;
use crate::lexicon::Scored;
use crate::lexicon::index::words::Text;
use crate::simd::wide::Simd;

/// Appends to `found` each candidate that matches the pattern, with its cost, in no particular order.
///
/// A candidate is a number of the caller's choice, which becomes the rank of its [`Scored`], and a
/// text. The iterator's `next` should be `#[inline(always)]`.
#[inline(always)]
pub(crate) fn verify<'a>(
    simd: impl Simd,
    pattern: &Pattern,
    candidates: impl ExactSizeIterator<Item = (u32, Text<'a>)>,
    found: &mut Vec<Scored>,
) {
    let suits_lanes = candidates.len() > 0 && pattern.metric.edits().is_some();
    // A lane has one bit for each character of the longest word that can match.
    match pattern.engine.typed().len() + pattern.bound as usize {
        ..=16 if suits_lanes => verify_in_lanes::<u16, 16, 32>(simd, pattern, candidates, found),
        ..=32 if suits_lanes => verify_in_lanes::<u32, 32, 16>(simd, pattern, candidates, found),
        ..=64 if suits_lanes => verify_in_lanes::<u64, 64, 8>(simd, pattern, candidates, found),
        _ => {
            for (rank, text) in candidates {
                found.extend(pattern.run(text.bytes()).map(|(cost, _)| Scored::new(cost, rank)));
            }
        }
    }
}
