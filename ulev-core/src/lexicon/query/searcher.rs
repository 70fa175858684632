//! The kinds of search, on scratch space that is used again.

use std::cell::Cell;
use std::fmt;

use super::rerank::Ranking;
use super::route::Scratch;
use crate::engine::PreparedText;
use crate::lexicon::index::words::Entry;
use crate::lexicon::{Hit, Lexicon, Lookup, Scored};
use crate::text::Symbols;
use crate::universal::Edits;
use crate::{CostModel, Distance, Error, MAX_EDITS, Metric, Pattern};

/// The nearest words that a cost model ranks.
const RERANKED: usize = 100;
/// The part of an ordinary edit that a likely edit costs.
const CHEAP_EDIT: f64 = 0.35;

/// Searches a [`Lexicon`] without allocating, once its buffers have grown. Keep one for each thread.
///
/// ```
/// use ulev_core::{Lexicon, Lookup, Metric};
///
/// let lexicon = Lexicon::new(["hello", "world"])?;
/// let near = Lookup::within(1).metric(Metric::transposition());
/// let mut searcher = lexicon.searcher();
/// for typed in ["helo", "wrold"] {
///     assert_eq!(searcher.lookup(typed, &near)?.len(), 1);
/// }
/// # Ok::<(), ulev_core::Error>(())
/// ```
pub struct Searcher<'a> {
    lexicon: &'a Lexicon,
    buffers: Box<Buffers>,
    hits: Vec<Hit<'a>>,
}

#[derive(Default)]
struct Buffers {
    typed: PreparedText,
    scratch: Scratch,
    ranking: Ranking,
}

impl<'a> Searcher<'a> {
    pub(in crate::lexicon) fn new(lexicon: &'a Lexicon) -> Self {
        Searcher { lexicon, buffers: Box::default(), hits: Vec::new() }
    }

    /// Runs one search on buffers that stay with the thread, and hands over its hits.
    pub(in crate::lexicon) fn once(
        lexicon: &'a Lexicon,
        search: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<Vec<Hit<'a>>, Error> {
        thread_local!(static BUFFERS: Cell<Option<Box<Buffers>>> = const { Cell::new(None) });
        let buffers = BUFFERS.try_with(Cell::take).ok().flatten().unwrap_or_default();
        let mut searcher = Searcher { lexicon, buffers, hits: Vec::new() };
        let outcome = search(&mut searcher);
        let Searcher { buffers, hits, .. } = searcher;
        // While the thread ends, there is nowhere to keep them.
        let _ = BUFFERS.try_with(|kept| kept.set(Some(buffers)));
        outcome.map(|()| hits)
    }

    /// See [`Lexicon::lookup`].
    ///
    /// # Errors
    ///
    /// As for [`Lexicon::lookup`].
    pub fn lookup(
        &mut self,
        typed: impl AsRef<[u8]>,
        lookup: &Lookup,
    ) -> Result<&[Hit<'a>], Error> {
        match lookup.bound {
            Some(bound) => self.best(typed, lookup.count, bound, &lookup.metric),
            None => self.suggest(typed, lookup.count, &lookup.metric),
        }
    }

    /// See [`Lexicon::search`].
    ///
    /// # Errors
    ///
    /// As for [`Lexicon::lookup`].
    pub fn search(
        &mut self,
        typed: impl AsRef<[u8]>,
        bound: impl Into<Distance>,
        metric: &Metric,
    ) -> Result<&[Hit<'a>], Error> {
        self.best(typed, usize::MAX, bound, metric)
    }

    /// See [`Lexicon::best`].
    ///
    /// # Errors
    ///
    /// As for [`Lexicon::lookup`].
    pub fn best(
        &mut self,
        typed: impl AsRef<[u8]>,
        k: usize,
        bound: impl Into<Distance>,
        metric: &Metric,
    ) -> Result<&[Hit<'a>], Error> {
        self.widen(typed.as_ref(), k, bound.into(), metric)?;
        Ok(self.hits(metric))
    }

    /// See [`Lexicon::suggest`].
    ///
    /// # Errors
    ///
    /// As for [`Lexicon::lookup`].
    pub fn suggest(
        &mut self,
        typed: impl AsRef<[u8]>,
        k: usize,
        metric: &Metric,
    ) -> Result<&[Hit<'a>], Error> {
        let typed = typed.as_ref();
        let Some(model) = &metric.model else {
            let is_long = Symbols::new(typed, metric.fold).nth(5).is_some();
            return self.best(typed, k, if is_long { 3 } else { 2 }, metric);
        };
        if k == 0 {
            return Ok(&[]);
        }
        self.rerank(typed, k, metric, model)?;
        Ok(self.hits(metric))
    }

    /// Ranks the words at one more plain edit each time, while one that far could be the best.
    fn rerank(
        &mut self,
        typed: &[u8],
        k: usize,
        metric: &Metric,
        model: &CostModel,
    ) -> Result<(), Error> {
        let plain = Metric { model: None, edits: Edits::Transposition, ..*metric };
        let farthest = (Symbols::new(typed, metric.fold).count() as u32 / 2 + 1).clamp(2, 4);
        self.buffers.ranking.best.clear();
        for edits in 2..=farthest {
            self.find(typed, RERANKED.max(k.saturating_mul(4)), edits.into(), &plain)?;
            let Buffers { scratch: Scratch { found, .. }, ranking, .. } = &mut *self.buffers;
            let new = found.partition_point(|found| edits > 2 && found.cost() < edits);
            ranking.rank(self.lexicon, typed, (metric, model), k, &found[new..])?;
            let cost =
                ranking.best.first().map(|(_, best)| metric.distance_of(best.cost()).as_f64());
            let is_close = cost.is_some_and(|cost| {
                cost <= CHEAP_EDIT * f64::from(edits + 1) * model.ordinary().as_f64()
            });
            if is_close && (ranking.best.len() == k || edits > 2) {
                break;
            }
        }
        let Buffers { scratch: Scratch { found, .. }, ranking, .. } = &mut *self.buffers;
        found.clear();
        found.extend(ranking.best.iter().map(|(_, best)| best));
        Ok(())
    }

    /// Searches at one more edit each time, until `k` words are found or `bound` is reached.
    fn widen(
        &mut self,
        typed: &[u8],
        k: usize,
        bound: Distance,
        metric: &Metric,
    ) -> Result<(), Error> {
        let limit = metric.cost_of(bound)?;
        let edit = metric.model.as_ref().map_or(1.into(), CostModel::ordinary);
        // An exact search costs about as much as one at a single edit, except for completions.
        let mut edits = u64::from(!metric.prefix);
        loop {
            let is_partial = k < self.lexicon.len() && edits <= MAX_EDITS.into();
            let reach = if is_partial { bound.min(edit.times(edits)) } else { bound };
            self.find(typed, k, reach, metric)?;
            if self.buffers.scratch.found.len() >= k || metric.cost_of(reach)? == limit {
                return Ok(());
            }
            edits += 1;
        }
    }

    fn find(
        &mut self,
        typed: &[u8],
        k: usize,
        bound: Distance,
        metric: &Metric,
    ) -> Result<(), Error> {
        let pattern = Pattern::compile(typed, bound, metric, &mut self.buffers.typed)?;
        let outcome = self.lexicon.find(&pattern, k, &mut self.buffers.scratch);
        pattern.engine.recycle(&mut self.buffers.typed);
        outcome
    }

    fn hits(&mut self, metric: &Metric) -> &[Hit<'a>] {
        let lexicon = self.lexicon;
        let hit = |found: &Scored| {
            let Entry { text, id, frequency } = lexicon.record(found.rank()).entry();
            Hit { id, word: text, distance: metric.distance_of(found.cost()), frequency }
        };
        self.hits.clear();
        self.hits.extend(self.buffers.scratch.found.iter().map(hit));
        &self.hits
    }
}

impl fmt::Debug for Searcher<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Searcher").field("lexicon", self.lexicon).finish_non_exhaustive()
    }
}
