//! Gives each candidate its exact distance, and drops those over the bound.

use super::diagonals::Diagonals;
use super::vectorized::verify_in_lanes;
use crate::Pattern;
use crate::lexicon::Scored;
use crate::lexicon::index::words::Text;
use crate::simd::wide::Simd;

/// Up to this many long candidates, one at a time is faster than a batch that is nearly empty.
const FEW: usize = 3;

/// Appends to `found` each candidate that matches the pattern, with its cost, in no particular order.
///
/// A candidate is a number of the caller's choice, which becomes the rank of its [`Scored`], and a
/// text. The iterator's `next` should be `#[inline(always)]`. The pattern has unit costs.
#[inline(always)]
pub(super) fn verify<'a>(
    simd: impl Simd,
    pattern: &Pattern,
    candidates: impl ExactSizeIterator<Item = (u32, Text<'a>)>,
    diagonals: &mut Diagonals,
    found: &mut Vec<Scored>,
) {
    debug_assert!(pattern.metric.edits().is_some());
    let (typed, count) = (pattern.engine.typed(), candidates.len());
    // A long word fills a lane quickly only if it is ASCII.
    let suits_long_lanes = || count > FEW && typed.iter().all(|symbol| symbol.as_ascii().is_some());
    // A lane has one bit for each character of the longest word that can match.
    match typed.len() + pattern.bound as usize {
        _ if count == 0 => {}
        ..=16 => verify_in_lanes::<u16, 16, 32>(simd, pattern, candidates, found),
        ..=32 if suits_long_lanes() => {
            verify_in_lanes::<u32, 32, 16>(simd, pattern, candidates, found);
        }
        ..=64 if suits_long_lanes() => {
            verify_in_lanes::<u64, 64, 8>(simd, pattern, candidates, found);
        }
        _ => verify_singly(pattern, candidates, diagonals, found),
    }
}

#[inline(never)]
fn verify_singly<'a>(
    pattern: &Pattern,
    candidates: impl Iterator<Item = (u32, Text<'a>)>,
    diagonals: &mut Diagonals,
    found: &mut Vec<Scored>,
) {
    let is_prepared = diagonals.prepare(pattern);
    for (rank, text) in candidates {
        let cost = match is_prepared {
            true => diagonals.cost(pattern, text),
            false => pattern.run(text.bytes()).map(|(cost, _)| cost),
        };
        found.extend(cost.map(|cost| Scored::new(cost, rank)));
    }
}
