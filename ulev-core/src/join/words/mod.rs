//! The similarity by words, which [`Join::by_words`](super::Join::by_words) defines.
//!
//! 1. Each text is [cut](cut) into words.
//! 2. The words of both lists are numbered and weighed, and each text becomes a [record](records).
//! 3. A join of the vocabulary finds the terms that are [near](near) each other.
//! 4. Each term gets the [postings](postings) of the right texts that have it.
//! 5. For each left text, a [search](search) reads the postings of its rarest words, and bounds the
//!    similarity of each text in them. Only those whose bound is high enough are [scored](score).

mod cut;
mod near;
mod postings;
mod records;
mod score;
mod search;
mod table;

use near::Near;
use postings::Postings;
use records::{Records, Vocabulary};
use search::Search;
use table::Table;

use super::comparison::Comparison;
use super::found::Batch;
use super::list::List;
use super::workers::{Reporter, Span, Workers};
use crate::engine::Cost;
use crate::{Distance, Error};

/// A similarity is rounded to four decimals. The cost of a match is what it lacks to 1, in these
/// parts.
const SCALE: Cost = 10_000;

/// The number of left texts in one job.
const JOB_SIZE: usize = 256;

/// The similarity of a match that has this cost.
pub(super) fn similarity_of(cost: Cost) -> f64 {
    f64::from(SCALE - cost) / f64::from(SCALE)
}

/// The distance of a match, which is 1 less its similarity.
pub(super) fn distance_of(cost: Cost) -> Distance {
    Distance::try_from(f64::from(cost) / f64::from(SCALE)).unwrap_or_default()
}

/// The inverse of [`distance_of`].
pub(super) fn cost_of(distance: Distance) -> Cost {
    cost_at(1.0 - distance.as_f64())
}

/// The cost of a similarity, once it is rounded.
fn cost_at(similarity: f64) -> Cost {
    SCALE.saturating_sub((similarity * f64::from(SCALE)).round() as Cost)
}

/// What the searches of one join share.
pub(super) struct Index {
    left: Records,
    /// `None` in a join of one list with itself.
    right: Option<Records>,
    postings: Postings,
    /// For each term of the left list, the terms of the right list that answer it, best first.
    near: Table<Near>,
}

impl Index {
    pub fn new(
        left: &List,
        right: Option<&List>,
        threads: usize,
        reporter: &Reporter<'_>,
        span: Span,
    ) -> Result<Index, Error> {
        // These steps can only be interrupted. The join of the vocabulary also reports progress.
        let check = || reporter.report(span, 0.0);
        let lists = [left].into_iter().chain(right);
        let words: Vec<_> = lists.map(|list| cut::list(list, &check)).collect::<Result<_, _>>()?;
        let vocabulary = Vocabulary::new(&words, &check)?;
        let left = vocabulary.records(0, &check)?;
        let right = right.map(|_| vocabulary.records(1, &check)).transpose()?;
        let postings = Postings::new(right.as_ref().unwrap_or(&left), vocabulary.terms().len());
        let left_terms = right.is_some().then(|| left.used_terms(vocabulary.terms().len()));
        let finder = near::Finder {
            vocabulary: &vocabulary,
            left_terms: left_terms.as_deref(),
            postings: &postings,
            threads,
            reporter,
            span,
        };
        let near = finder.find()?;
        Ok(Index { left, right, postings, near })
    }

    fn right(&self) -> &Records {
        self.right.as_ref().unwrap_or(&self.left)
    }
}

/// Finds the matches of a comparison. With `best`, each left text gets only that many.
pub(super) fn find(
    comparison: Comparison<'_>,
    index: &Index,
    best: Option<usize>,
    workers: &Workers<'_>,
) -> Result<Vec<Batch>, Error> {
    let mut is_wanted = vec![false; comparison.words.list.text_count()];
    for &text in comparison.words.ids {
        is_wanted[text as usize] = true;
    }
    // The highest cost whose similarity is still admitted.
    let admits = |cost: &Cost| comparison.threshold.admits_similarity(similarity_of(*cost));
    let bound = (0..=SCALE).take_while(admits).last().unwrap_or(0);

    let jobs: Vec<_> = comparison.typed.ids.chunks(JOB_SIZE).collect();
    let new_search = || Search::new(index, &is_wanted, bound, best);
    workers.run(&jobs, new_search, |job, search, collector| {
        let control = collector.control();
        for &left in job.iter().take_while(|_| !control.is_stopped()) {
            // The similarity has no direction, so within one set each pair is scored once.
            let first = if comparison.is_within_one_set { left + 1 } else { 0 };
            for found in search.run(left, first, control) {
                collector.push(left, found.text, found.cost);
            }
        }
        control.advance(1.0 / jobs.len() as f64);
        Ok(())
    })
}
