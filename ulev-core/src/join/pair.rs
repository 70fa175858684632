//! One pair of rows, and the limits that hold wherever pairs are made.

use crate::Distance;

/// Progress is reported after this many rows and pairs, so that the inner loop does not read the
/// clock.
pub(super) const CHECK_INTERVAL: usize = 4096;

/// The most pairs that are held in memory at once. With more, the system is more likely to kill the
/// process than to let an allocation fail.
pub(super) const MAX_COLLECTED: usize = 1 << 27;

/// Two rows that match. Rows are counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pair {
    /// The row of the left list.
    pub left: usize,
    /// The row of the right list.
    pub right: usize,
    /// Their exact distance. In a join [by words](crate::Join::by_words), it is 1 less their
    /// similarity.
    pub distance: Distance,
}
