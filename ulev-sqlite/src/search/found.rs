//! The rows of a search, and their order.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use ulev_core::Distance;

use crate::ffi::Output;

/// Distinct values, by distance and then as SQL orders them.
pub(super) type Matches = BTreeSet<Found>;

/// A stored value that matches. It keeps its type, so that it joins back to its rows.
pub(crate) struct Found {
    pub distance: Distance,
    pub word: Output<'static>,
}

/// Orders values as SQL does: numbers, then texts, then BLOBs. Unlike in SQL, `1` and `1.0` are not
/// equal, because they are spelt differently.
pub(super) fn compare(left: &Output<'_>, right: &Output<'_>) -> Ordering {
    fn key<'a>(word: &'a Output<'_>) -> (u8, f64, Option<i64>, &'a [u8]) {
        match word {
            Output::Null => (0, 0.0, None, &[]),
            Output::Integer(value) => (1, *value as f64, Some(*value), &[]),
            Output::Real(value) => (1, *value, None, &[]),
            Output::Text(text) => (2, 0.0, None, text),
            Output::Blob(blob) => (3, 0.0, None, blob),
        }
    }
    // SQLite stores no NaN.
    key(left).partial_cmp(&key(right)).unwrap_or(Ordering::Equal)
}

impl Ord for Found {
    fn cmp(&self, other: &Found) -> Ordering {
        self.distance.cmp(&other.distance).then_with(|| compare(&self.word, &other.word))
    }
}

impl PartialOrd for Found {
    fn partial_cmp(&self, other: &Found) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Found {
    fn eq(&self, other: &Found) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Found {}
