//! A lexicon under a steady stream of changes, against the same words in one that never changes.

use std::time::{Duration, Instant};

use fastrand::Rng;
use ulev_core::{Lexicon, Metric};

use crate::Result;
use crate::lexicon::{Hits, same_words};
use crate::report::{Case, Report};
use crate::workload::Workload;

/// The stream is cut into this many rounds, each of some changes and then some searches.
const ROUNDS: usize = 40;
/// A round touches one word in this many, so that the lexicon rebuilds itself several times.
const WORDS_PER_TOUCHED_WORD: usize = 200;
/// The most queries in one round at each bound.
const QUERIES_PER_ROUND: usize = 200;

/// Times are summed over the whole stream, because a median would hide the rebuilds.
pub fn run(workload: &Workload, report: &mut Report) -> Result {
    let (fixed, metric, bounds) = (workload.lexicon(), Metric::levenshtein(), report.bounds(1..=2));
    let (mut changing, mut rng) = (workload.build_lexicon(), Rng::with_seed(3));
    let per_round = (workload.queries.len() / (2 * ROUNDS)).clamp(1, QUERIES_PER_ROUND);
    let mut fresh = workload.queries.chunks_exact(per_round);
    let (mut changes, mut changing_time) = (0, Duration::ZERO);
    // For each bound, the number of queries and the time of each side.
    let mut searches = vec![(0, Duration::ZERO, Duration::ZERO); bounds.len()];

    for _ in 0..ROUNDS {
        let start = Instant::now();
        for _ in 0..workload.words.len().div_ceil(WORDS_PER_TOUCHED_WORD) {
            changes += change(&mut changing, workload, &mut rng)?;
        }
        changing_time += start.elapsed();

        for ((&n, totals), queries) in bounds.iter().zip(&mut searches).zip(&mut fresh) {
            let (ours, our_time) = answer(&changing, queries, n, &metric);
            let (theirs, their_time) = answer(fixed, queries, n, &metric);
            for ((query, ours), theirs) in queries.iter().zip(ours).zip(theirs) {
                if !same_words(ours, &theirs?.iter().map(|hit| hit.word).collect::<Vec<_>>()) {
                    return Err(case(n).disagreement(query));
                }
            }
            *totals = (totals.0 + queries.len(), totals.1 + our_time, totals.2 + their_time);
        }
    }
    let micros_each = |time: Duration, count: usize| time.as_secs_f64() * 1e6 / count as f64;
    report.figure("change", 0, micros_each(changing_time, changes), "µs");
    for (&n, (count, ours, theirs)) in bounds.iter().zip(searches) {
        report.row(case(n), micros_each(ours, count), micros_each(theirs, count), "µs");
    }
    Ok(())
}

fn case(n: u32) -> Case<'static> {
    Case::new("search-changing", n, "a lexicon without changes")
}

/// Removes one word and inserts it again, and gives another a new frequency. So the set of words
/// stays the same. Returns the number of changes.
fn change(lexicon: &mut Lexicon, workload: &Workload, rng: &mut Rng) -> Result<usize> {
    let [first, second] = [(); 2].map(|()| rng.usize(..workload.words.len()));
    lexicon.remove(&workload.words[first]).ok_or("a word was lost")?;
    lexicon.insert(&workload.words[first], workload.frequencies[first])?;
    let frequency = workload.frequencies[second].saturating_add(rng.u64(1..100));
    lexicon.set_frequency(&workload.words[second], frequency).ok_or("a word was lost")?;
    Ok(3)
}

fn answer<'a>(
    lexicon: &'a Lexicon,
    queries: &[String],
    n: u32,
    metric: &Metric,
) -> (Vec<Hits<'a>>, Duration) {
    // Formatting puts the queries in the cache, for which the first side would otherwise wait.
    std::hint::black_box(format!("{queries:?}"));
    let start = Instant::now();
    let answers = queries.iter().map(|query| lexicon.search(query, n, metric)).collect();
    (answers, start.elapsed())
}
