//! Fuzzy joins: every near pair of two lists, or of one list with itself.
//!
//! A [`Join`] holds the settings. Giving it the lists yields [`Pairs`], which can be streamed,
//! collected, counted or grouped.
//!
//! ```
//! use ulev_core::{Join, Metric};
//!
//! let customers = ["Anna Berg", "Jon Smith", "Søren Holm"];
//! let invoices = ["John Smith", "HOLM SOREN", "Maria Costa"];
//! let join = Join::similar(0.85, &Metric::transposition().fold()).any_order();
//! let pairs = join.between(customers, invoices)?.to_vec()?;
//! assert_eq!(pairs.iter().map(|pair| (pair.left, pair.right)).collect::<Vec<_>>(), [(1, 0), (2, 1)]);
//! # Ok::<(), ulev_core::Error>(())
//! ```

// The modules, from the top down:
//
// - `list` reads the rows, and merges equal ones into distinct texts.
// - `pairs` turns matches between texts into pairs of rows, with the help of `best` and `groups`.
// - `rounds` cuts the work into windows whose matches fit the buffer.
// - `partition` or `lookup` finds the matches of one window, depending on the metric.
// - `workers` runs their jobs on threads, and `found` gathers the matches.
mod best;
mod found;
mod groups;
mod list;
mod lookup;
mod pairs;
mod partition;
mod rounds;
mod row;
mod threshold;
mod workers;

use std::fmt;
use std::ops::ControlFlow;

pub use pairs::{Pair, Pairs};
pub use row::Row;

use crate::{Distance, Error, Metric};
use list::List;
use threshold::Threshold;

/// The settings of a fuzzy join.
///
/// The result is exact under every metric, flag and cost model, and does not depend on the number
/// of threads. Equal rows are compared once, and keep their own numbers.
///
/// Under `prefix` or a cost model, distance has a direction: the left row is the typed text, and
/// the right row is the stored word.
///
/// ```
/// use ulev_core::{Join, Metric};
///
/// let rows = ["colour", "flavour", "color", "colour"];
/// let pairs = Join::within(1, &Metric::levenshtein()).among(rows)?;
/// assert_eq!(pairs.count()?, 3);
/// assert_eq!(pairs.groups()?, [0, 1, 0, 0]);
/// # Ok::<(), ulev_core::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Join<'a> {
    metric: Metric,
    threshold: Threshold,
    best: Option<usize>,
    any_order: bool,
    /// Zero stands for all cores.
    threads: usize,
    buffer: Option<usize>,
    progress: Option<&'a Progress<'a>>,
}

type Progress<'a> = dyn Fn(f64) -> ControlFlow<()> + Sync + 'a;

impl<'a> Join<'a> {
    /// Joins the rows whose distance is at most `bound`, which may be as large as you like.
    pub fn within(bound: impl Into<Distance>, metric: &Metric) -> Self {
        Join::new(Threshold::Bound(bound.into()), metric)
    }

    /// Joins the rows whose [similarity](Metric::similarity) is at least `least`, from 0 to 1.
    ///
    /// Rows whose distance is infinite are never joined.
    pub fn similar(least: f64, metric: &Metric) -> Self {
        Join::new(Threshold::Similarity(least), metric)
    }

    fn new(threshold: Threshold, metric: &Metric) -> Self {
        Join {
            metric: metric.clone(),
            threshold,
            best: None,
            any_order: false,
            threads: 0,
            buffer: None,
            progress: None,
        }
    }

    /// Keeps only the best `k` pairs of each left row.
    ///
    /// The best are the nearest, or under [`similar`](Join::similar) the most similar, and the
    /// earlier right row wins a tie. Within one list, each row gets its best among all the other
    /// rows, so two rows can appear in both orders.
    ///
    /// ```
    /// use ulev_core::{Join, Metric};
    ///
    /// let join = Join::within(3, &Metric::transposition()).best(1);
    /// let pairs = join.between(["Lisbno"], ["Linz", "Lisbon", "Lisburn"])?.to_vec()?;
    /// assert_eq!((pairs.len(), pairs[0].right), (1, 1));
    /// # Ok::<(), ulev_core::Error>(())
    /// ```
    pub fn best(self, k: usize) -> Self {
        Join { best: Some(k), ..self }
    }

    /// Sorts the words of each row first, so that `Berg Anna` equals `Anna Berg`.
    ///
    /// A row is folded by the metric's flags, and split at white space. Its words are sorted by
    /// code point, and joined by single spaces.
    pub fn any_order(self) -> Self {
        Join { any_order: true, ..self }
    }

    /// Uses at most this many threads. The default is 0, which means one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Join { threads, ..self }
    }

    /// Holds about this many pairs in memory at once, at up to 28 bytes each.
    ///
    /// A larger result is found in several passes. The pairs of a single left row are always held
    /// together, even if they exceed the buffer.
    ///
    /// The default is 128 pairs for each row of the longer list, clamped to between 2²⁴ and 2²⁶. A
    /// list of over 2²² rows gets 16 pairs for each row instead.
    pub fn buffer(self, pairs: usize) -> Self {
        Join { buffer: Some(pairs), ..self }
    }

    /// Calls `report` about 20 times a second with an estimate of the work done, which rises from 0
    /// to 1. It runs on the thread that asks for the result.
    ///
    /// If it returns [`ControlFlow::Break`], the join stops with [`Error::Interrupted`].
    pub fn progress(self, report: &'a (dyn Fn(f64) -> ControlFlow<()> + Sync)) -> Self {
        Join { progress: Some(report), ..self }
    }

    /// Joins the rows of `left` with the rows of `right`. This only copies the rows: the pairs are
    /// found when a method of [`Pairs`] is called.
    ///
    /// # Errors
    ///
    /// - [`Error::InvalidSimilarity`] if the minimum similarity is not from 0 to 1.
    /// - [`Error::RowOverLimit`] if a row has over [`MAX_CHARS`](crate::MAX_CHARS) characters.
    /// - [`Error::JoinOverLimit`] if a list has over 2³⁰ rows.
    pub fn between(
        &self,
        left: impl IntoIterator<Item = impl Row>,
        right: impl IntoIterator<Item = impl Row>,
    ) -> Result<Pairs<'a>, Error> {
        self.threshold.check()?;
        let left = List::read(left, self, "the left list")?;
        let right = List::read(right, self, "the right list")?;
        Ok(Pairs::new(self.clone(), left, Some(right)))
    }

    /// Joins a list with itself. Each pair of rows appears once, with the earlier row on the left.
    ///
    /// Where distance has a direction, a pair has the lesser of its two distances.
    ///
    /// # Errors
    ///
    /// As for [`between`](Join::between).
    pub fn among(&self, rows: impl IntoIterator<Item = impl Row>) -> Result<Pairs<'a>, Error> {
        self.threshold.check()?;
        Ok(Pairs::new(self.clone(), List::read(rows, self, "the list")?, None))
    }
}

impl fmt::Debug for Join<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Join")
            .field("metric", &self.metric)
            .field("threshold", &self.threshold)
            .field("best", &self.best)
            .field("any_order", &self.any_order)
            .finish_non_exhaustive()
    }
}
