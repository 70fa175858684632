//! The metrics that apply to codes.

use ulev_core::Metric;
use ulev_core::universal::Edits;

use crate::error::excerpt;
use crate::{Error, Result};

/// The edits of a metric that is nothing more than its edits.
///
/// Under `prefix` or a cost model, nearness has a direction, so a pair has no one distance. Under
/// a fold, the strings to count are not those of the alphabet.
pub(crate) fn plain_edits(metric: &Metric) -> Result<Edits> {
    let known = [Edits::Levenshtein, Edits::Transposition, Edits::MergeSplit, Edits::Hamming];
    let edits = known.into_iter().find(|&edits| *metric == Metric::from(edits));
    edits.ok_or_else(|| Error::UnsupportedMetric { metric: excerpt(metric) })
}

/// The bound, or the length if that is less: substitutions alone turn any code into any other.
pub(crate) fn useful_bound(bound: u32, length: usize) -> u32 {
    bound.min(length.try_into().unwrap_or(u32::MAX))
}
