//! The lexicon against the other fuzzy dictionaries.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;

use fst::Set;
use libdictenstein::double_array_trie::{DoubleArrayTrie, DoubleArrayTrieChar};
use liblevenshtein::transducer::{Algorithm, Transducer};
use symspell_rs::{SymSpell, Verbosity};
use ulev_core::universal::Edits;
use ulev_core::{Hit, Lexicon, Metric};

use crate::report::{Case, Report};
use crate::workload::Workload;
use crate::{Result, automata, heap};

pub fn build(workload: &Workload) -> Result<Lexicon> {
    Ok(Lexicon::with_frequencies(workload.words.iter().zip(workload.frequencies.iter().copied()))?)
}

fn words(hits: std::result::Result<Vec<Hit<'_>>, ulev_core::Error>) -> BTreeSet<Vec<u8>> {
    hits.expect("a query within the limits").iter().map(|hit| hit.word.to_vec()).collect()
}

/// Times a search for all matches, after checking that `peer` finds the same words.
fn race<W: Into<Vec<u8>>>(
    report: &mut Report,
    case: Case<'_>,
    (lexicon, metric): (&Lexicon, &Metric),
    queries: &[String],
    peer: impl Fn(&String) -> Vec<W>,
) -> Result {
    let theirs = |q| peer(q).into_iter().map(W::into).collect();
    case.check(&queries.iter().collect::<Vec<_>>(), |q| {
        words(lexicon.search(q, case.n, metric)) == theirs(*q)
    })?;
    report.time(case, queries, |q| lexicon.search(q, case.n, metric), &peer);
    Ok(())
}

pub fn against_automata(workload: &Workload, report: &mut Report) -> Result {
    let (lexicon, set) = (build(workload)?, Set::from_iter(&workload.words)?);
    for (name, edits) in [("lexicon", Edits::Levenshtein), ("lexicon-t", Edits::Transposition)] {
        for n in 1..=3 {
            let (case, peer) =
                (Case { name, n, peer: automata::PEER }, automata::peer(&set, n, edits));
            race(report, case, (&lexicon, &edits.into()), &workload.queries, peer)?;
        }
    }
    // The peer has no merges or splits.
    let metric = Metric::merge_split();
    (1..=2).try_for_each(|n| {
        let walk = |q: &String| {
            let found =
                automata::pattern(q, n, &metric).search_fst(set.as_fst()).expect("a sound FST");
            found.into_iter().map(|found| found.word).collect()
        };
        let case = Case { name: "lexicon-ms", n, peer: "ulev's own FST walk" };
        race(report, case, (&lexicon, &metric), &workload.queries, walk)
    })
}

pub fn against_liblevenshtein(workload: &Workload, report: &mut Report) -> Result {
    let (lexicon, metric) = (build(workload)?, Metric::levenshtein());
    macro_rules! against {
        ($trie:ty) => {{
            let peer = Transducer::new(<$trie>::from_terms(&workload.words), Algorithm::Standard);
            (1..=3).try_for_each(|n| {
                let case = Case { name: "lexicon-liblevenshtein", n, peer: "liblevenshtein" };
                let search = |q: &String| peer.query(q, n as usize).collect();
                race(report, case, (&lexicon, &metric), &workload.queries, search)
            })
        }};
    }
    // Its fastest dictionary counts bytes, and so serves ASCII only.
    match workload.words.iter().chain(&workload.queries).all(|word| word.is_ascii()) {
        true => against!(DoubleArrayTrie),
        false => against!(DoubleArrayTrieChar),
    }
}

pub fn against_symspell(workload: &Workload, report: &mut Report) -> Result {
    // SymSpell lowers the case of all that it is given, so both sides get lower case.
    let lowered = workload.words.iter().map(|word| word.to_lowercase());
    let entries: BTreeMap<_, _> = lowered.zip(workload.frequencies.iter().copied()).collect();
    let queries: Vec<_> = workload.queries.iter().map(|query| query.to_lowercase()).collect();
    let (lexicon, ours) =
        heap::measure(|| Lexicon::with_frequencies(entries.iter().map(|(w, &f)| (w, f))));
    let (lexicon, metric) = (lexicon?, Metric::transposition());
    for n in 1..=3 {
        let (peer, theirs) = heap::measure(|| {
            let mut peer = SymSpell::new(n as usize, None, 7, 1);
            entries
                .iter()
                .for_each(|(word, &count)| _ = peer.create_dictionary_entry(word, count as usize));
            peer
        });
        let lookup =
            |q: &String, verbosity| peer.lookup(q, verbosity, n as usize, &None, None, false);
        let case = |name| Case { name, n, peer: "symspell_rs" };

        let all = case("lexicon-symspell");
        all.check(&queries, |q| {
            let theirs = lookup(q, Verbosity::All).into_iter().map(|found| found.term.into_bytes());
            words(lexicon.search(q, n, &metric)) == theirs.collect()
        })?;
        report.time(
            all,
            &queries,
            |q| lexicon.search(q, n, &metric),
            |q| lookup(q, Verbosity::All),
        );

        let (best, top) = (case("suggest-symspell"), |q: &String| lookup(q, Verbosity::Top));
        best.check(&queries, |q| {
            let hits = lexicon.best(q, 1, n, &metric).expect("a query within the limits");
            let ours =
                hits.iter().map(|hit| (hit.distance.floor() as usize, hit.frequency as usize));
            ours.eq(top(q).iter().map(|theirs| (theirs.distance, theirs.count)))
        })?;
        report.time(best, &queries, |q| lexicon.best(q, 1, n, &metric), top);
        report.row(case("memory-symspell"), ours.kept / 1e6, theirs.kept / 1e6, "MB");
        report.row(case("build-symspell"), ours.seconds * 1e3, theirs.seconds * 1e3, "ms");
    }
    Ok(())
}

/// Building, opening and batches, which have no peer but the lexicon itself.
pub fn index(workload: &Workload, report: &mut Report) -> Result {
    let (lexicon, built) = heap::measure(|| build(workload));
    let (lexicon, metric) = (lexicon?, Metric::transposition());
    let characters = workload.words.iter().map(|word| word.chars().count()).sum::<usize>() as f64;
    let (nanos, peak, kept) =
        (built.seconds * 1e9 / characters, built.peak / characters, built.kept / 1e6);
    println!(
        "  building takes {nanos:.1} ns and at most {peak:.1} bytes a character, and keeps {kept:.1} MB"
    );

    let file = tempfile::NamedTempFile::new()?;
    lexicon.save(&file)?;
    let case = Case { name: "open", n: 0, peer: "building" };
    case.check(&[()], |()| {
        Lexicon::open(&file).is_ok_and(|opened| opened.iter().eq(lexicon.iter()))
    })?;
    report.time(case, &[()], |()| Lexicon::open(&file), |()| build(workload));

    let count = |searcher: &mut ulev_core::Searcher<'_>, q: &&String| {
        searcher.search(q, 2, &metric).map_or(0, <[_]>::len)
    };
    let many = || workload.queries.iter().cycle().take(20_000);
    let all_cores = |(): &()| {
        let mut total = 0;
        let Ok(()) = lexicon.batch(many(), count, |_, count| {
            total += count;
            Ok::<_, Infallible>(())
        });
        total
    };
    let one_thread = |(): &()| {
        let mut searcher = lexicon.searcher();
        many().map(|q| count(&mut searcher, &q)).sum()
    };
    report.race(Case { name: "batch", n: 2, peer: "one thread" }, &[()], all_cores, one_thread)
}
