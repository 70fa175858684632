//! Finds matches by one lexicon search for each text, under `prefix` or a cost model.
//!
//! Those metrics cannot be partitioned well. A prefix has no known length, and under a model with
//! cheap rules the bound allows so many edits that hardly any piece must stay whole.

use super::found::{Batch, Collector};
use super::list::TextId;
use super::rounds::Comparison;
use super::threshold::Threshold;
use super::workers::Workers;
use crate::engine::Cost;
use crate::{Distance, Error, Lexicon, Searcher};

/// The typed texts of one job.
const JOB_SIZE: usize = 64;

/// Keeps a product such as 3 × (1 / 3) from falling short of a whole number of characters.
const ROUNDING_MARGIN: f64 = 0.001;

/// The words within a range of lengths.
///
/// A least similarity allows more distance to a longer word. In one lexicon, each search would have
/// to reach as far as the longest word of the list allows.
struct Shelf {
    shortest: usize,
    longest: usize,
    /// The text of each word of the lexicon.
    ids: Vec<TextId>,
    lexicon: Lexicon,
}

pub(super) fn find(comparison: Comparison<'_>, workers: &Workers<'_>) -> Result<Vec<Batch>, Error> {
    let shelves = shelves(comparison)?;
    let jobs: Vec<_> = comparison.typed.ids.chunks(JOB_SIZE).collect();
    let searchers = || shelves.iter().map(|shelf| shelf.lexicon.searcher()).collect::<Vec<_>>();
    let metric = comparison.metric;
    let stretch = metric.model.as_ref().map_or(1.0, |model| model.stretch(metric.fold));
    workers.run(&jobs, searchers, |job, searchers, collector| {
        let control = collector.control();
        for &typed in job.iter().take_while(|_| !control.is_stopped()) {
            for (shelf, searcher) in shelves.iter().zip(&mut *searchers) {
                shelf.search(comparison, stretch, typed, searcher, collector)?;
            }
        }
        control.advance(1.0 / jobs.len() as f64);
        Ok(())
    })
}

fn shelves(comparison: Comparison<'_>) -> Result<Vec<Shelf>, Error> {
    let list = comparison.words.list;
    let mut ids = comparison.words.ids.to_vec();
    ids.sort_by_key(|&id| list.length(id));
    let (mut rest, mut shelves) = (&ids[..], Vec::new());
    while let Some(&first) = rest.first() {
        let shortest = list.length(first);
        let limit = match comparison.threshold {
            Threshold::Bound(_) => usize::MAX,
            // A search then reaches at most an eighth farther than it has to.
            Threshold::Similarity(_) => shortest + shortest / 8,
        };
        let (ids, longer) = rest.split_at(rest.partition_point(|&id| list.length(id) <= limit));
        let lexicon = Lexicon::new(ids.iter().map(|&id| list.text(id)))?;
        let longest = list.length(ids[ids.len() - 1]);
        shelves.push(Shelf { shortest, longest, ids: ids.to_vec(), lexicon });
        rest = longer;
    }
    Ok(shelves)
}

impl Shelf {
    /// `stretch` is the most that edits can change a length for each 1 of distance.
    fn search(
        &self,
        comparison: Comparison<'_>,
        stretch: f64,
        typed: TextId,
        searcher: &mut Searcher<'_>,
        collector: &mut Collector<'_>,
    ) -> Result<(), Error> {
        let Comparison { metric, threshold, words, .. } = comparison;
        let (text, length) =
            (comparison.typed.list.text(typed), comparison.typed.list.length(typed));
        let reach = threshold.reach(length.max(self.longest));
        let excess = if metric.prefix { 0 } else { self.shortest.saturating_sub(length) };
        let gap = excess.max(length.saturating_sub(self.longest));
        if gap as f64 > stretch * reach.as_f64() + ROUNDING_MARGIN {
            return Ok(());
        }

        let mut offer = |word: TextId, distance: Distance| {
            let is_itself = comparison.is_within_one_set && word == typed;
            if !is_itself && threshold.admits(distance, length.max(words.list.length(word))) {
                let unit = metric.distance_of(1);
                let limit = unit.times(Cost::MAX.into());
                let cost = distance.in_units(unit).try_into();
                collector.push(
                    typed,
                    word,
                    cost.map_err(|_| Error::PairOverLimit { distance, limit })?,
                );
            }
            Ok(())
        };
        if metric.cost_of(reach).is_ok() {
            let hits = searcher.search(text, reach, metric)?;
            return hits.iter().try_for_each(|hit| offer(self.ids[hit.id.index()], hit.distance));
        }
        // Beyond the bound of a search, an index would rule out hardly anything.
        for &word in &self.ids {
            if metric.is_within(words.list.text(word), text, reach)? {
                offer(word, metric.distance(words.list.text(word), text)?)?;
            }
        }
        Ok(())
    }
}
