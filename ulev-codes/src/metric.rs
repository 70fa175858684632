//! The metrics that apply to codes.

use ulev_core::Metric;
use ulev_core::universal::Edits;

use crate::error::excerpt;
use crate::{Error, Result};

/// The kinds of edit that a metric allows, or an error if it has flags or costs.
///
/// Under `prefix` or a cost model, the distance from a to b can differ from that from b to a, so a
/// pair has no single distance. Under a folding flag, edits apply to the folded characters, which
/// need not be those of the alphabet.
pub(crate) fn plain_edits(metric: &Metric) -> Result<Edits> {
    let known = [Edits::Levenshtein, Edits::Transposition, Edits::MergeSplit, Edits::Hamming];
    let edits = known.into_iter().find(|&edits| *metric == Metric::from(edits));
    edits.ok_or_else(|| Error::UnsupportedMetric { metric: excerpt(metric) })
}

/// The bound, capped at the length: that many substitutions turn any code into any other.
pub(crate) fn useful_bound(bound: u32, length: usize) -> u32 {
    bound.min(length.try_into().unwrap_or(u32::MAX))
}
