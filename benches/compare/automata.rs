//! Patterns against `levenshtein_automata` and `rapidfuzz`. Each query includes its compilation.

use std::hint::black_box;

use fst::{IntoStreamer, Set};
use levenshtein_automata::LevenshteinAutomatonBuilder;
use rapidfuzz::distance::levenshtein::{Args, BatchComparator};
use ulev_core::{Metric, Pattern};

use crate::Result;
use crate::report::{Case, Report};
use crate::workload::Workload;

pub const PEER: &str = "levenshtein_automata";

/// The words that a search found, in byte order.
pub type Words = Vec<Vec<u8>>;

pub fn pattern(query: &str, n: u32, metric: &Metric) -> Pattern {
    Pattern::new(query, n, metric).expect("a query within the limits")
}

/// The peer's way to search an FST.
pub fn peer(set: &Set<Vec<u8>>, n: u32) -> impl Fn(&String) -> Words {
    let builder = LevenshteinAutomatonBuilder::new(n as u8, false);
    move |query| set.search(builder.build_dfa(query)).into_stream().into_bytes()
}

/// ulev's own way to search an FST.
pub fn own_walk(set: &Set<Vec<u8>>, n: u32, metric: &Metric) -> impl Fn(&String) -> Words {
    move |query| {
        let found = pattern(query, n, metric).search_fst(set.as_fst()).expect("a sound FST");
        found.into_iter().map(|found| found.word).collect()
    }
}

/// There is no answer to compare here. The other suites check what is compiled.
pub fn compile(workload: &Workload, report: &mut Report) -> Result {
    let metric = Metric::levenshtein();
    for n in report.bounds(1..=3) {
        let builder = LevenshteinAutomatonBuilder::new(n as u8, false);
        let ours = |q: &String| drop(black_box(pattern(q, n, &metric)));
        let theirs = |q: &String| drop(black_box(builder.build_dfa(q)));
        report.race(Case::new("compile", n, PEER), &workload.queries, ours, theirs)?;
    }
    Ok(())
}

pub fn stream(workload: &Workload, report: &mut Report) -> Result {
    let (set, metric) = (workload.set(), Metric::levenshtein());
    for n in report.bounds(1..=3) {
        let ours = |q: &String| set.search(&pattern(q, n, &metric)).into_stream().into_bytes();
        let case = Case::new("fst-stream", n, PEER).sizes(set.as_fst().size(), set.as_fst().size());
        report.race(case, &workload.queries, ours, peer(set, n))?;
    }
    Ok(())
}

pub fn walk(workload: &Workload, report: &mut Report) -> Result {
    let (set, metric) = (workload.set(), Metric::levenshtein());
    for n in report.bounds(1..=3) {
        let (ours, theirs) = (own_walk(set, n, &metric), peer(set, n));
        let case = Case::new("fst-search", n, PEER).sizes(set.as_fst().size(), set.as_fst().size());
        report.race(case, &workload.queries, ours, theirs)?;
    }
    Ok(())
}

pub fn pairs(workload: &Workload, report: &mut Report) -> Result {
    // The words lie in one buffer, as after reading a file, so that neither side waits for memory.
    let (text, metric) = (workload.words.join("\n"), Metric::levenshtein());
    let words: Vec<_> = text.lines().collect();
    for n in report.bounds(1..=3) {
        let ours = |q: &String| {
            let pattern = pattern(q, n, &metric);
            words.iter().filter(|word| pattern.is_match(word)).collect::<Vec<_>>()
        };
        let theirs = |q: &String| {
            let scorer = BatchComparator::new(q.chars());
            let cutoff = Args::default().score_cutoff(n as usize);
            let is_near = |word: &&&str| scorer.distance_with_args(word.chars(), &cutoff).is_some();
            words.iter().filter(is_near).collect()
        };
        report.race(Case::new("pairs", n, "rapidfuzz"), &workload.queries, ours, theirs)?;
    }
    Ok(())
}
