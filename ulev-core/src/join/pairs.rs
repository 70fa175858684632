//! The result of a join, as pairs of rows, their number, or connected groups.

use std::convert::Infallible;
use std::fmt;
use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;

use super::found::Neighbour;
use super::groups::Groups;
use super::list::{List, TextId};
use super::pair::{CHECK_INTERVAL, MAX_COLLECTED, Pair};
use super::rounds::{Round, Rounds, Unit};
use super::workers::Span;
use super::{Join, best, one_to_one, words};
use crate::Error;

/// The pairs of a [`Join`]. They are not stored: each method call runs the join again.
///
/// ```
/// use std::ops::ControlFlow;
/// use ulev_core::{Join, Metric};
///
/// // Five billion pairs, of which only the first few are ever made.
/// let pairs = Join::within(1, &Metric::levenshtein()).among(vec!["same"; 100_000])?;
/// let stopped_at = pairs.try_for_each(|pair| match pair.left {
///     0 => ControlFlow::Continue(()),
///     _ => ControlFlow::Break((pair.left, pair.right)),
/// })?;
/// assert_eq!(stopped_at, ControlFlow::Break((1, 2)));
/// assert_eq!(pairs.count()?, 4_999_950_000);
/// # Ok::<(), ulev_core::Error>(())
/// ```
pub struct Pairs<'a> {
    join: Join<'a>,
    left: List,
    /// `None` in a join of one list with itself.
    right: Option<List>,
    /// The index of a join by words, once it has run.
    index: OnceLock<words::Index>,
}

impl<'a> Pairs<'a> {
    pub(super) fn new(join: Join<'a>, left: List, right: Option<List>) -> Self {
        Pairs { join, left, right, index: OnceLock::new() }
    }

    /// Passes each pair to `visit`, by left row and then by right row, until it breaks.
    ///
    /// `visit` runs on the calling thread. Memory stays [bounded](Join::buffer) however many pairs
    /// there are.
    ///
    /// # Errors
    ///
    /// - [`Error::Interrupted`] if the [progress function](Join::progress) stops the join.
    /// - Under `prefix` or a cost model, those of [`Lexicon::new`](crate::Lexicon::new) for the
    ///   right list.
    /// - [`Error::PairOverLimit`] if a distance is over 2³² times a cost model's precision.
    /// - [`Error::TooManyNearWords`] in a join [by words](Join::by_words), and
    ///   [`Error::TooManyRivals`] in one that is [one to one](Join::one_to_one).
    pub fn try_for_each<B>(
        &self,
        mut visit: impl FnMut(Pair) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, Error> {
        let rounds = self.rounds()?;
        if self.join.one_to_one {
            return Ok(one_to_one::choose(&rounds)?.into_iter().try_for_each(visit));
        }
        let Some(k) = self.join.best else {
            let find = |round: &Round<'_>| rounds.all_neighbours(round, Unit::Rows);
            let mut texts = Vec::new();
            return rounds.run(Unit::Rows, find, |window, neighbours, span| {
                visit_rows(&rounds, window, span, &mut visit, |row, text, rows| {
                    neighbours.of(text, &mut texts);
                    expand_to_rows(&rounds, row, text, &mut texts, rows);
                })
            });
        };
        // Within one list, one of the best rows may be the left row itself.
        let wanted = k.saturating_add(rounds.is_one_list.into());
        let find = |round: &Round<'_>| best::find(&rounds, round, wanted);
        rounds.run(Unit::Rows, find, |window, best, span| {
            visit_rows(&rounds, window, span, &mut visit, |row, text, rows| {
                let is_other =
                    |other: &&Neighbour| !rounds.is_one_list || other.id() as usize != row;
                rows.extend(best.get(&text).into_iter().flatten().filter(is_other).take(k));
                rows.sort_unstable();
            })
        })
    }

    /// All pairs, by left row and then by right row.
    ///
    /// # Errors
    ///
    /// As for [`try_for_each`](Pairs::try_for_each). Also [`Error::TooManyPairs`] if there are over
    /// 2²⁷ pairs, which take 3 GiB, or if memory runs out sooner.
    pub fn to_vec(&self) -> Result<Vec<Pair>, Error> {
        let mut pairs = Vec::new();
        let outcome = self.try_for_each(|pair| {
            if pairs.len() == MAX_COLLECTED || pairs.try_reserve(1).is_err() {
                return ControlFlow::Break(Error::TooManyPairs { limit: pairs.len() });
            }
            pairs.push(pair);
            ControlFlow::Continue(())
        })?;
        outcome.break_value().map_or(Ok(pairs), Err)
    }

    /// The number of pairs. The pairs of repeated rows are counted without being enumerated.
    ///
    /// # Errors
    ///
    /// As for [`try_for_each`](Pairs::try_for_each).
    pub fn count(&self) -> Result<u64, Error> {
        self.count_up_to(u64::MAX)
    }

    /// The number of pairs, or `limit` if that is less. It stops as soon as it has counted that
    /// many.
    ///
    /// # Errors
    ///
    /// As for [`try_for_each`](Pairs::try_for_each).
    pub fn count_up_to(&self, limit: u64) -> Result<u64, Error> {
        let mut count = 0;
        let mut add = |pairs: u64| {
            count += pairs;
            if count < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        if self.join.keeps_all_pairs() {
            let right = self.right.as_ref().unwrap_or(&self.left);
            let rows = |list: &List, text| {
                if list.is_one_to_one() { 1 } else { list.rows_of(text).len() as u64 }
            };
            self.for_each_text(|text, neighbours| {
                let own = rows(&self.left, text);
                let others: u64 = neighbours.iter().map(|other| rows(right, other.id())).sum();
                // Within one list, the rows of one text also pair with each other.
                let among_own = if self.right.is_none() { own * (own - 1) / 2 } else { 0 };
                add(own * others + among_own)
            })?;
        } else {
            let _ = self.try_for_each(|_| add(1))?;
        }
        Ok(count.min(limit))
    }

    /// The group of each row, where rows are in one group if a chain of pairs connects them.
    ///
    /// Groups are numbered from 0, in the order of their first rows. A row without a pair is a
    /// group of its own. With two lists, the left rows come first, and then the right rows.
    ///
    /// # Errors
    ///
    /// As for [`try_for_each`](Pairs::try_for_each).
    pub fn groups(&self) -> Result<Vec<usize>, Error> {
        let left = &self.left;
        let right = self.right.as_ref().unwrap_or(&self.left);
        let offset = if self.right.is_some() { left.row_count() } else { 0 };
        let mut groups = Groups::new(offset + right.row_count());
        if !self.join.keeps_all_pairs() {
            self.for_each_row_pair(|pair| groups.connect(pair.left, offset + pair.right))?;
            return Ok(groups.into_numbers());
        }
        // The rows of a right text are connected to each other once, when it first has a match.
        let mut is_connected = vec![false; right.text_count()];
        self.for_each_text(|text, neighbours| {
            let rows = left.rows_of(text);
            let first = rows[0] as usize;
            if self.right.is_none() || !neighbours.is_empty() {
                rows.iter().for_each(|&row| groups.connect(first, row as usize));
            }
            for other in neighbours {
                let rows = right.rows_of(other.id());
                let was_connected = std::mem::replace(&mut is_connected[other.id() as usize], true);
                let rows = if was_connected { &rows[..1] } else { rows };
                rows.iter().for_each(|&row| groups.connect(first, offset + row as usize));
            }
            ControlFlow::Continue(())
        })?;
        Ok(groups.into_numbers())
    }

    /// The similarity of one of these pairs, from 0 to 1.
    ///
    /// In a join [by words](Join::by_words), it is the one that the threshold applies to. In any
    /// other, it is [`Metric::similarity`](crate::Metric::similarity) of the rows as they were
    /// compared.
    pub fn similarity(&self, pair: Pair) -> f64 {
        if self.join.by_words {
            return words::similarity_of(words::cost_of(pair.distance));
        }
        let length = |list: &List, row: usize| {
            let text = (row < list.row_count()).then(|| list.text_of(row)).flatten();
            text.map_or(0, |text| list.length(text))
        };
        let right = self.right.as_ref().unwrap_or(&self.left);
        pair.distance.similarity(length(&self.left, pair.left).max(length(right, pair.right)))
    }

    fn rounds(&self) -> Result<Rounds<'_>, Error> {
        Rounds::new(&self.join, &self.left, self.right.as_ref(), &self.index)
    }

    fn for_each_row_pair(&self, mut visit: impl FnMut(Pair)) -> Result<(), Error> {
        let ControlFlow::Continue(()) = self.try_for_each::<Infallible>(|pair| {
            visit(pair);
            ControlFlow::Continue(())
        })?;
        Ok(())
    }

    /// Visits each left text with its neighbours, until `visit` breaks. Within one list, those are
    /// only the later texts.
    fn for_each_text(
        &self,
        mut visit: impl FnMut(TextId, &[Neighbour]) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let rounds = self.rounds()?;
        let mut found = Vec::new();
        let find = |round: &Round<'_>| rounds.all_neighbours(round, Unit::Texts);
        let _ = rounds.run(Unit::Texts, find, |window, neighbours, _| {
            Ok((window.start as TextId..window.end as TextId).try_for_each(|text| {
                neighbours.of(text, &mut found);
                visit(text, &found)
            }))
        })?;
        Ok(())
    }
}

/// Visits the pairs of a window of left rows.
///
/// `rows_of` is called with a left row, its text and an empty vector. It must fill the vector with
/// the matching right rows, in order.
fn visit_rows<B>(
    rounds: &Rounds<'_>,
    window: Range<usize>,
    span: Span,
    visit: &mut impl FnMut(Pair) -> ControlFlow<B>,
    mut rows_of: impl FnMut(usize, TextId, &mut Vec<Neighbour>),
) -> Result<ControlFlow<B>, Error> {
    let mut rows = Vec::new();
    let mut unchecked = 0;
    for left in window.clone() {
        let Some(text) = rounds.left.text_of(left) else { continue };
        rows.clear();
        rows_of(left, text, &mut rows);
        for right in &rows {
            let distance = rounds.join.distance_of(right.cost());
            if let stop @ ControlFlow::Break(_) =
                visit(Pair { left, right: right.id() as usize, distance })
            {
                return Ok(stop);
            }
        }
        unchecked += 1 + rows.len();
        if unchecked >= CHECK_INTERVAL {
            unchecked = 0;
            rounds.reporter.report(span, (left - window.start) as f64 / window.len() as f64)?;
        }
    }
    Ok(ControlFlow::Continue(()))
}

/// Fills `rows` with the right rows that a left row is paired with, given its neighbouring `texts`.
fn expand_to_rows(
    rounds: &Rounds<'_>,
    row: usize,
    text: TextId,
    texts: &mut Vec<Neighbour>,
    rows: &mut Vec<Neighbour>,
) {
    if rounds.right.is_one_to_one() {
        return std::mem::swap(texts, rows);
    }
    // In one list, a row also pairs with the later rows of its own text.
    if rounds.is_one_list {
        texts.push(Neighbour::new(text, 0));
    }
    for other in texts {
        let all = rounds.right.rows_of(other.id());
        let earlier = all.partition_point(|&right| rounds.is_one_list && right as usize <= row);
        rows.extend(all[earlier..].iter().map(|&right| Neighbour::new(right, other.cost())));
    }
    // A stable sort merges the sorted runs that are already there.
    rows.sort();
}

impl fmt::Debug for Pairs<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pairs").field("join", &self.join).finish_non_exhaustive()
    }
}
