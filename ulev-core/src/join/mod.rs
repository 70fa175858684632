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
// - `pairs` turns matches between texts into pairs of rows, with the help of `best`, `one_to_one`
//   and `groups`. `pair` has what they share.
// - `rounds` cuts the work into windows whose matches fit the buffer, and makes each a
//   `comparison`.
// - One of four methods finds the matches of a window: `partition` under unit costs, `weighted`
//   under a cost model, `lookup` under `prefix`, and `words` for the similarity by words.
// - `workers` runs their jobs on threads, `found` gathers the matches, and `control` stops them.
mod best;
mod comparison;
mod control;
mod found;
mod groups;
mod list;
mod lookup;
mod one_to_one;
mod pair;
mod pairs;
mod partition;
mod rounds;
mod row;
mod threshold;
mod weighted;
mod word_breaks;
mod words;
mod workers;

use std::fmt;
use std::ops::ControlFlow;

pub use pair::Pair;
pub use pairs::Pairs;
pub use row::Row;

use crate::engine::Cost;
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
    by_words: bool,
    best: Option<usize>,
    one_to_one: bool,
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

    /// Joins the rows whose similarity by words is at least `least`, from 0 to 1. It suits texts
    /// in which words are added, dropped and reordered, and 0.5 is a good start.
    ///
    /// The rows are [folded](Metric::fold) and cut into words. A word weighs more the rarer it is
    /// in the lists, so the similarity of two rows depends on the others. A word is *answered* in
    /// full by the same word of the other row, or by neighbours that spell it when glued. It is
    /// answered in part by a typo, or by a word that it starts or ends. The similarity is the
    /// geometric mean of the shares of weight that are answered on each side, rounded to four
    /// decimals. `docs/joins.md` has the exact rules.
    ///
    /// Two rows in which no word is answered are never joined, and a row without words counts as
    /// missing. The distance of a pair is 1 less its [similarity](Pairs::similarity).
    ///
    /// ```
    /// use ulev_core::Join;
    ///
    /// let catalogue = ["Sony SBV40S Switcher", "Sony PS-LX350H Belt-Drive Turntable"];
    /// let pairs = Join::by_words(0.5).between(["Sony Turntable - PSLX350H"], catalogue)?;
    /// let found = pairs.to_vec()?;
    /// assert_eq!((found.len(), found[0].right), (1, 1));
    /// assert!(pairs.similarity(found[0]) > 0.75);
    /// # Ok::<(), ulev_core::Error>(())
    /// ```
    pub fn by_words(least: f64) -> Self {
        Join { by_words: true, ..Join::similar(least, &Metric::default().fold()) }
    }

    fn new(threshold: Threshold, metric: &Metric) -> Self {
        Join {
            metric: metric.clone(),
            threshold,
            by_words: false,
            best: None,
            one_to_one: false,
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

    /// Keeps each row in at most one pair.
    ///
    /// The pairs are taken from the [best](Join::best) down, and one is kept if neither of its rows
    /// is in a pair yet. The earlier left row wins a tie, and then the earlier right row. So a row
    /// whose best match is taken gets its next best. With [`best`](Join::best), it can get only one
    /// of its `k` best.
    ///
    /// ```
    /// use ulev_core::{Join, Metric};
    ///
    /// let join = Join::within(2, &Metric::levenshtein()).one_to_one();
    /// let pairs = join.between(["ana", "anna"], ["anna", "hanna"])?.to_vec()?;
    /// assert_eq!(pairs.iter().map(|pair| pair.right).collect::<Vec<_>>(), [1, 0]);
    /// # Ok::<(), ulev_core::Error>(())
    /// ```
    pub fn one_to_one(self) -> Self {
        Join { one_to_one: true, ..self }
    }

    /// Sorts the words of each row first, so that `Berg Anna` equals `Anna Berg`.
    ///
    /// A row is folded by the metric's flags, and split at white space. Its words are sorted by
    /// code point, and joined by single spaces. A typo in a first letter can change that order, as
    /// in `Kathy Evans` and `Cathy Evans`, and the match is then lost. [`by_words`](Join::by_words)
    /// has no such gap, and ignores this setting.
    pub fn any_order(self) -> Self {
        Join { any_order: !self.by_words, ..self }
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

    /// The distance of a match that has this cost.
    #[inline]
    fn distance_of(&self, cost: Cost) -> Distance {
        if self.by_words { words::distance_of(cost) } else { self.metric.distance_of(cost) }
    }

    /// Whether a pair of texts stands for all pairs of their rows.
    fn keeps_all_pairs(&self) -> bool {
        self.best.is_none() && !self.one_to_one
    }
}

impl fmt::Debug for Join<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Join")
            .field("metric", &self.metric)
            .field("threshold", &self.threshold)
            .field("by_words", &self.by_words)
            .field("best", &self.best)
            .field("one_to_one", &self.one_to_one)
            .field("any_order", &self.any_order)
            .finish_non_exhaustive()
    }
}
