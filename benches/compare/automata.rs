//! Patterns against `levenshtein_automata` and `rapidfuzz`. Each query includes its compilation.

use fst::{IntoStreamer, Set};
use levenshtein_automata::LevenshteinAutomatonBuilder;
use rapidfuzz::distance::levenshtein::{Args, BatchComparator};
use ulev_core::universal::Edits;
use ulev_core::{Metric, Pattern};

use crate::Result;
use crate::report::{Case, Report};
use crate::workload::Workload;

pub const PEER: &str = "levenshtein_automata";

pub fn pattern(query: &str, n: u32, metric: &Metric) -> Pattern {
    Pattern::new(query, n, metric).expect("a query within the limits")
}

/// The peer's way to search an FST.
pub fn peer(set: &Set<Vec<u8>>, n: u32, edits: Edits) -> impl Fn(&String) -> Vec<Vec<u8>> {
    let builder = LevenshteinAutomatonBuilder::new(n as u8, edits == Edits::Transposition);
    move |query| set.search(builder.build_dfa(query)).into_stream().into_bytes()
}

pub fn compile(workload: &Workload, report: &mut Report) -> Result {
    let metric = Metric::levenshtein();
    for n in 1..=3 {
        let builder = LevenshteinAutomatonBuilder::new(n as u8, false);
        let case = Case { name: "compile", n, peer: PEER };
        report.time(case, &workload.queries, |q| pattern(q, n, &metric), |q| builder.build_dfa(q));
    }
    Ok(())
}

pub fn stream(workload: &Workload, report: &mut Report) -> Result {
    let (set, metric) = (Set::from_iter(&workload.words)?, Metric::levenshtein());
    (1..=3).try_for_each(|n| {
        let ours = |q: &String| set.search(&pattern(q, n, &metric)).into_stream().into_bytes();
        let case = Case { name: "fst-stream", n, peer: PEER };
        report.race(case, &workload.queries, ours, peer(&set, n, Edits::Levenshtein))
    })
}

pub fn walk(workload: &Workload, report: &mut Report) -> Result {
    let (set, metric) = (Set::from_iter(&workload.words)?, Metric::levenshtein());
    (1..=3).try_for_each(|n| {
        let ours = |q: &String| {
            let found = pattern(q, n, &metric).search_fst(set.as_fst()).expect("a sound FST");
            found.into_iter().map(|found| found.word).collect()
        };
        let case = Case { name: "fst-search", n, peer: PEER };
        report.race(case, &workload.queries, ours, peer(&set, n, Edits::Levenshtein))
    })
}

pub fn pairs(workload: &Workload, report: &mut Report) -> Result {
    // The words lie in one buffer, as after reading a file, so that neither side waits for memory.
    let (text, metric) = (workload.words.join("\n"), Metric::levenshtein());
    let words: Vec<_> = text.lines().collect();
    (1..=3).try_for_each(|n| {
        let ours = |q: &&str| {
            let pattern = pattern(q, n, &metric);
            words.iter().filter(|word| pattern.is_match(word)).collect::<Vec<_>>()
        };
        let peer = |q: &&str| {
            let (scorer, cutoff) =
                (BatchComparator::new(q.chars()), Args::default().score_cutoff(n as usize));
            words
                .iter()
                .filter(|w| scorer.distance_with_args(w.chars(), &cutoff).is_some())
                .collect()
        };
        let case = Case { name: "pairs", n, peer: "rapidfuzz" };
        report.race(case, &workload.queries_for_scans(10_000_000), ours, peer)
    })
}
