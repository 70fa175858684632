//! The lexicon against `symspell_rs`, at the prefix length that suits SymSpell best.
//!
//! SymSpell indexes the deletions of each word's first few characters. A longer prefix leaves fewer
//! candidates to verify, but gives more deletions to store and to look up.

use std::collections::BTreeMap;

use symspell_rs::{Suggestion, SymSpell, Verbosity};
use ulev_core::{Lexicon, Metric};

use crate::heap::{self, Usage};
use crate::lexicon::{Hits, same_words};
use crate::report::{Case, Report};
use crate::workload::Workload;
use crate::{Result, timing};

/// The fastest prefix length on each list of `data.py`, at n = 1, 2 and 3. Trying them all takes
/// far longer than the rest of the benchmark, so they are recorded. `--symspell-prefixes` finds
/// them again. A bound is left out where its index takes gigabytes and too long to build.
const BEST_PREFIXES: &[(&str, &[usize])] = &[
    ("small", &[9, 9, 9]),
    ("large", &[10, 10, 9]),
    ("russian", &[8, 10]),
    ("polish", &[]),
    ("names", &[16]),
    ("places", &[12, 9]),
    ("chinese", &[4, 4]),
    ("titles", &[20]),
    ("paths", &[32]),
    ("emails", &[15]),
    ("phones", &[10]),
    ("dna", &[16]),
];
/// The prefix lengths that are tried on any other list.
const TRIED_PREFIXES: [usize; 4] = [5, 7, 10, 14];

type Entries = BTreeMap<String, u64>;

struct Peer {
    index: SymSpell,
    n: u32,
    prefix: usize,
    built: Usage,
}

impl Peer {
    fn build(entries: &Entries, n: u32, prefix: usize) -> Peer {
        let (index, built) = heap::measure(|| {
            let mut index = SymSpell::new(n as usize, None, prefix, 1);
            for (word, &count) in entries {
                index.create_dictionary_entry(word, count as usize);
            }
            index
        });
        Peer { index, n, prefix, built }
    }

    fn look_up(&self, query: &str, verbosity: Verbosity) -> Vec<Suggestion> {
        self.index.lookup(query, verbosity, self.n as usize, &None, None, false)
    }
}

pub fn run(workload: &Workload, report: &mut Report) -> Result {
    let bounds = report.bounds(1..=workload.largest_bound());
    if bounds.iter().all(|&n| prefixes(workload, n).is_empty()) {
        return Ok(());
    }
    // SymSpell lowers the case of all that it is given, so both sides get lower case.
    let lowered = workload.words.iter().map(|word| word.to_lowercase());
    let entries: Entries = lowered.zip(workload.frequencies.iter().copied()).collect();
    let queries: Vec<_> = workload.queries.iter().map(|query| query.to_lowercase()).collect();
    let (lexicon, built) =
        heap::measure(|| Lexicon::with_frequencies(entries.iter().map(|(w, &f)| (w, f))));
    let (lexicon, metric) = (lexicon?, Metric::transposition());

    for n in bounds {
        let Some(peer) = fastest(&entries, &queries, n, &prefixes(workload, n), report) else {
            continue;
        };
        let case = |name| Case::new(name, n, "symspell_rs").sizes(built.kept, peer.built.kept);
        // On short words, the matches of a query vary a thousandfold with its length. A turn needs
        // enough queries to be a fair sample of them.
        report.race_by(
            case("lexicon-symspell").long_turns(),
            &queries,
            |q| lexicon.search(q, n, &metric),
            |q| peer.look_up(q, Verbosity::All),
            |_, hits, all| same_words(hits, &all.iter().map(|s| &s.term).collect::<Vec<_>>()),
        )?;
        report.race_by(
            case("suggest-symspell"),
            &queries,
            |q| lexicon.best(q, 1, n, &metric),
            |q| peer.look_up(q, Verbosity::Top),
            |_, hits, top| equally_good(hits, &top),
        )?;
        report.row(case("build-symspell"), built.seconds * 1e3, peer.built.seconds * 1e3, "ms");
        report.figure("symspell-prefix", n, peer.prefix as f64, "");
    }
    Ok(())
}

/// The prefix lengths to try on a list at the bound `n`.
fn prefixes(workload: &Workload, n: u32) -> Vec<usize> {
    if !workload.symspell_prefixes.is_empty() {
        return workload.symspell_prefixes.clone();
    }
    match BEST_PREFIXES.iter().find(|(list, _)| *list == workload.name) {
        Some((_, best)) => best.get(n as usize - 1).into_iter().copied().collect(),
        None => TRIED_PREFIXES.to_vec(),
    }
}

/// SymSpell with the fastest of the prefix lengths. Each one races the fastest before it.
fn fastest(
    entries: &Entries,
    queries: &[String],
    n: u32,
    prefixes: &[usize],
    report: &Report,
) -> Option<Peer> {
    prefixes.iter().map(|&prefix| Peer::build(entries, n, prefix)).reduce(|best, next| {
        let [best_time, next_time] = timing::micros_each(
            queries,
            report.time_per_row(),
            |q| best.look_up(q, Verbosity::All),
            |q| next.look_up(q, Verbosity::All),
            |_, _, _| true,
        )
        .expect("nothing is compared");
        println!(
            "  SymSpell at n={n}: {best_time:.2} µs with prefix {}, {next_time:.2} µs with {}",
            best.prefix, next.prefix
        );
        if next_time < best_time { next } else { best }
    })
}

/// Whether both sides' best words have the same distance and frequency. Ties are broken
/// differently.
fn equally_good(hits: Hits<'_>, top: &[Suggestion]) -> bool {
    hits.is_ok_and(|hits| {
        let ours = hits.iter().map(|hit| (hit.distance.floor() as usize, hit.frequency as usize));
        ours.eq(top.iter().map(|theirs| (theirs.distance, theirs.count)))
    })
}
