//! Gives each candidate its exact distance, and drops those over the bound.

use super::diagonals::Diagonals;
use super::trim::Trim;
use super::vectorized::verify_in_lanes;
use crate::Pattern;
use crate::lexicon::Scored;
use crate::lexicon::index::words::Text;
use crate::simd::wide::Simd;

/// With at most this many long candidates, verifying each alone is faster than a nearly empty
/// batch.
const FEW: usize = 3;
/// With more than this many long candidates, it pays to look for the ends that they share.
const MANY: usize = 16;

/// Appends each candidate that matches the pattern to `found`, with its cost, in no particular
/// order.
///
/// A candidate is a text and a number, which becomes the rank in its [`Scored`]. The pattern must
/// have unit costs. For speed, the iterator's `next` should be `#[inline(always)]`.
#[inline(always)]
pub(super) fn verify<'a>(
    simd: impl Simd,
    pattern: &Pattern,
    candidates: impl ExactSizeIterator<Item = (u32, Text<'a>)> + Clone,
    diagonals: &mut Diagonals,
    found: &mut Vec<Scored>,
) {
    debug_assert!(pattern.metric.edits().is_some());
    let typed = pattern.engine.typed();
    let bound = pattern.bound as usize;
    let count = candidates.len();
    if count == 0 {
        return;
    }
    // A lane has one bit for each character of the longest word that can match.
    if typed.len() + bound <= 16 {
        return verify_in_lanes::<u16, 16, 32>(simd, pattern, typed, candidates, found);
    }
    // Only ASCII words are quick to load into a wide lane, and the typed text hints at the script.
    if count <= FEW || !typed.iter().all(|symbol| symbol.as_ascii().is_some()) {
        return verify_singly(pattern, candidates, diagonals, found);
    }

    let mut trim = Trim::default();
    if count > MANY {
        trim = shared_ends(pattern, candidates.clone(), diagonals);
    }
    let typed = &typed[trim.start..typed.len() - trim.end];
    let trimmed = candidates.clone().map(
        #[inline(always)]
        |(rank, text)| (rank, trim.apply(text)),
    );
    match typed.len() + bound {
        ..=16 => verify_in_lanes::<u16, 16, 32>(simd, pattern, typed, trimmed, found),
        17..=32 => verify_in_lanes::<u32, 32, 16>(simd, pattern, typed, trimmed, found),
        33..=64 => verify_in_lanes::<u64, 64, 8>(simd, pattern, typed, trimmed, found),
        _ => verify_singly(pattern, candidates, diagonals, found),
    }
}

/// The ends that can be removed from the typed text, which must be ASCII, and from all candidates.
#[inline(never)]
fn shared_ends<'a>(
    pattern: &Pattern,
    candidates: impl Iterator<Item = (u32, Text<'a>)>,
    diagonals: &mut Diagonals,
) -> Trim {
    if !diagonals.prepare(pattern) {
        return Trim::default();
    }
    let trim = Trim::shared(diagonals.typed(), candidates.map(|(_, text)| text));
    // The closest prefix of a word need not reach its end.
    if pattern.metric.prefix { Trim { end: 0, ..trim } } else { trim }
}

/// Verifies one candidate at a time: by diagonal transition if it applies, or else by the pattern.
#[inline(never)]
fn verify_singly<'a>(
    pattern: &Pattern,
    candidates: impl Iterator<Item = (u32, Text<'a>)>,
    diagonals: &mut Diagonals,
    found: &mut Vec<Scored>,
) {
    let is_prepared = diagonals.prepare(pattern);
    for (rank, text) in candidates {
        let cost = if is_prepared {
            diagonals.cost(pattern, text)
        } else {
            pattern.run(text.bytes()).map(|(cost, _)| cost)
        };
        found.extend(cost.map(|cost| Scored::new(cost, rank)));
    }
}
