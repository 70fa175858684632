//! A list joined with itself: against `symscan`, or by similarity against `rapidfuzz` on all pairs.
//!
//! Each side starts from the plain strings, so building is included, and ends with all pairs in
//! memory. The sizes of a row are the two peaks of the heap.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::time::Instant;

use fastrand::Rng;
use rapidfuzz::distance::levenshtein::{Args, BatchComparator};
use symscan::NeighborPairs;
use ulev_core::{Join, Metric};

use crate::Result;
use crate::heap::{self, Usage};
use crate::report::{Case, Report};
use crate::workload::Workload;

/// The left rows that `rapidfuzz` compares with all later rows. The whole list would take hours.
const SAMPLED_ROWS: usize = 200;

/// `symscan` stores every way to delete up to n characters from each row. Beyond this many, it
/// takes minutes, and the row is left out.
const MOST_DELETIONS: usize = 150_000_000;

/// The pairs in the form in which `symscan` returns them.
type Found = NeighborPairs;

pub fn run(workload: &Workload, report: &mut Report) -> Result {
    // `symscan` takes only ASCII, of up to 255 characters.
    let fits = |word: &&String| word.is_ascii() && word.len() < 255;
    let rows: Vec<&str> = workload.words.iter().filter(fits).map(String::as_str).collect();
    if rows.len() < 2 {
        return Ok(());
    }
    for n in report.bounds(1..=2) {
        against_symscan(&rows, n, "join", report)?;
    }
    Ok(())
}

/// The same on ten times as many rows, which are the start of one word and the end of another.
pub fn tenfold(workload: &Workload, report: &mut Report) -> Result {
    let words: Vec<_> = workload.words.iter().filter(|word| word.is_ascii()).collect();
    let (mut rng, mut rows) = (Rng::with_seed(4), BTreeSet::new());
    // A list with few distinct halves may never give enough.
    for _ in 0..100 * words.len() {
        let [start, end] = [(); 2].map(|()| words[rng.usize(..words.len())]);
        rows.insert([&start[..start.len() / 2], &end[end.len() / 2..]].concat());
        if rows.len() == 10 * words.len() {
            break;
        }
    }
    let rows: Vec<&str> = rows.iter().map(String::as_str).collect();
    for n in report.bounds(1..=2).into_iter().filter(|_| rows.len() > 1) {
        against_symscan(&rows, n, "join-tenfold", report)?;
    }
    Ok(())
}

/// Least similarities of 0.9 and 0.8, which `symscan` cannot do.
pub fn by_similarity(workload: &Workload, report: &mut Report) -> Result {
    let rows: Vec<&str> = workload.words.iter().filter(|w| w.is_ascii()).map(|w| &w[..]).collect();
    if rows.len() < 2 {
        return Ok(());
    }
    for (name, least) in [("join-similar-90", 0.9), ("join-similar-80", 0.8)] {
        let join = Join::similar(least, &Metric::levenshtein()).threads(1);
        let (found, usage) = heap::measure(|| collect(&join, &rows));
        let cutoff = Args::default().score_cutoff(least);
        let is_near = |scorer: &BatchComparator<u8>, row: &str| {
            scorer.normalized_similarity_with_args(row.bytes(), &cutoff).is_some()
        };
        let case = Case::new(name, 0, "rapidfuzz on all pairs, from a sample");
        report.row(case, usage.seconds, all_pairs_seconds(case, &rows, &found?, is_near)?, "s");
    }
    Ok(())
}

fn against_symscan(rows: &[&str], n: u32, name: &str, report: &mut Report) -> Result {
    if rows.iter().map(|row| deletions(row.len(), n)).sum::<usize>() > MOST_DELETIONS {
        return Ok(());
    }
    let join = Join::within(n, &Metric::levenshtein()).threads(1);
    let case = Case::new(name, n, "symscan");
    // The heap is measured for each thread, so the peer's one thread measures itself.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;

    let start = Instant::now();
    let mut ours = Vec::new();
    let mut theirs = Vec::new();
    let pairs = loop {
        let (found, usage) = heap::measure(|| collect(&join, rows));
        ours.push(usage);
        let (expected, usage) =
            pool.install(|| heap::measure(|| symscan::get_neighbors_within(rows, n as u8)));
        theirs.push(usage);
        let found = found?;
        if found != expected? {
            return Err(case.disagreement("the pairs"));
        }
        if start.elapsed() >= 4 * report.time_per_row() {
            break found.row.len();
        }
    };
    let ours = median(ours);
    let theirs = median(theirs);
    report.row(case.sizes(ours.peak, theirs.peak), ours.seconds, theirs.seconds, "s");
    report.figure(&format!("{name}-pairs"), n, pairs as f64, "");
    Ok(())
}

fn collect(join: &Join<'_>, rows: &[&str]) -> Result<Found> {
    let mut found = Found { row: Vec::new(), col: Vec::new(), dists: Vec::new() };
    let _: ControlFlow<()> = join.among(rows)?.try_for_each(|pair| {
        found.row.push(pair.left as u32);
        found.col.push(pair.right as u32);
        found.dists.push(pair.distance.floor() as u8);
        ControlFlow::Continue(())
    })?;
    Ok(found)
}

/// Checks `found` on evenly spaced left rows, and scales their time up to the whole list.
fn all_pairs_seconds(
    case: Case<'_>,
    rows: &[&str],
    found: &Found,
    is_near: impl Fn(&BatchComparator<u8>, &str) -> bool,
) -> Result<f64> {
    let (mut seconds, mut compared) = (0.0, 0);
    for left in (0..rows.len()).step_by(rows.len().div_ceil(SAMPLED_ROWS).max(1)) {
        let (start, scorer) = (Instant::now(), BatchComparator::new(rows[left].bytes()));
        let later = left as u32 + 1..rows.len() as u32;
        compared += later.len();
        let expected: Vec<u32> =
            later.filter(|&row| is_near(&scorer, rows[row as usize])).collect();
        seconds += start.elapsed().as_secs_f64();
        let [first, end] =
            [left, left + 1].map(|row| found.row.partition_point(|&r| r < row as u32));
        if found.col[first..end] != expected {
            return Err(case.disagreement(rows[left]));
        }
    }
    let all = rows.len() * rows.len().saturating_sub(1) / 2;
    Ok(seconds * all as f64 / compared.max(1) as f64)
}

/// The ways to delete up to `n` characters, which is 1 or 2, from a text of `len`.
fn deletions(len: usize, n: u32) -> usize {
    1 + len + if n == 2 { len * len.saturating_sub(1) / 2 } else { 0 }
}

fn median(mut turns: Vec<Usage>) -> Usage {
    turns.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    turns[turns.len() / 2]
}
