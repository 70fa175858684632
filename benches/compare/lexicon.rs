//! The lexicon against automata that walk an FST or a trie, and on its own.

use fst::IntoStreamer;
use levenshtein_automata::LevenshteinAutomatonBuilder;
use libdictenstein::double_array_trie::{DoubleArrayTrie, DoubleArrayTrieChar};
use liblevenshtein::transducer::{Algorithm, Transducer};
use rapidfuzz::distance::levenshtein;
use ulev_core::{Hit, Lexicon, Metric};

use crate::automata::{self, Words};
use crate::data::distinct;
use crate::report::{Case, Report};
use crate::workload::Workload;
use crate::{Result, heap};

/// Type-ahead shows this many completions of this many typed characters.
const COMPLETIONS: usize = 10;
const TYPED_CHARACTERS: usize = 7;

pub type Hits<'a> = std::result::Result<Vec<Hit<'a>>, ulev_core::Error>;

/// Whether the hits are exactly the peer's words, in whatever order.
pub fn same_words(hits: Hits<'_>, theirs: &[impl AsRef<[u8]>]) -> bool {
    let Ok(hits) = hits else { return false };
    let mut ours: Vec<_> = hits.iter().map(|hit| hit.word).collect();
    let mut theirs: Vec<_> = theirs.iter().map(AsRef::as_ref).collect();
    ours.sort_unstable();
    theirs.sort_unstable();
    ours == theirs
}

/// Races a search for all matches against a peer that searches the FST.
pub fn race_fst(
    workload: &Workload,
    report: &mut Report,
    case: Case<'_>,
    metric: &Metric,
    peer: impl Fn(&String) -> Words,
) -> Result {
    let lexicon = workload.lexicon();
    let case = case.sizes(lexicon.memory_usage(), workload.set().as_fst().size());
    let ours = |q| lexicon.search(q, case.n, metric);
    report.race_by(case, &workload.queries, ours, peer, |_, hits, words| same_words(hits, &words))
}

pub fn against_automata(workload: &Workload, report: &mut Report) -> Result {
    for n in report.bounds(1..=workload.largest_bound()) {
        let case = Case::new("lexicon", n, automata::PEER).long_turns();
        let peer = automata::peer(workload.set(), n);
        race_fst(workload, report, case, &Metric::levenshtein(), peer)?;
    }
    Ok(())
}

/// The best completions. The peer cannot rank, so it lists them all, as its users must.
pub fn type_ahead(workload: &Workload, report: &mut Report) -> Result {
    let (lexicon, set) = (workload.lexicon(), workload.set());
    let metric = Metric::levenshtein().prefix();
    let starts = workload.queries.iter().map(|q| q.chars().take(TYPED_CHARACTERS).collect());
    let starts = distinct(starts);
    for n in report.bounds(1..=2) {
        let builder = LevenshteinAutomatonBuilder::new(n as u8, false);
        let ours = |q| lexicon.best(q, COMPLETIONS, n, &metric);
        let theirs =
            |q: &String| set.search(builder.build_prefix_dfa(q)).into_stream().into_bytes();
        // The peer's automaton can overlook the closest prefix of a word, so ulev may do better.
        // Each hit must have its true distance, and be as near as the peer's word of that rank.
        let agree = |q: &String, hits: Hits<'_>, words: Words| {
            let (Ok(hits), dfa) = (hits, builder.build_prefix_dfa(q)) else { return false };
            let mut least: Vec<_> = words.iter().map(|w| u64::from(dfa.eval(w).to_u8())).collect();
            least.sort_unstable();
            hits.len() >= least.len().min(COMPLETIONS)
                && hits.iter().zip(least).all(|(hit, theirs)| hit.distance.floor() <= theirs)
                && hits.iter().all(|hit| hit.distance.floor() == closest_prefix(&hit.text(), q))
        };
        let case = Case::new("typeahead", n, "listing the matches of build_prefix_dfa")
            .sizes(lexicon.memory_usage(), set.as_fst().size());
        report.race_by(case, &starts, ours, theirs, agree)?;
    }
    Ok(())
}

/// The least distance from `query` to a prefix of `word`, according to `rapidfuzz`.
fn closest_prefix(word: &str, query: &str) -> u64 {
    let ends = word.char_indices().map(|(end, _)| end).chain([word.len()]);
    let distances = ends.map(|end| levenshtein::distance(word[..end].chars(), query.chars()));
    distances.min().unwrap_or_default() as u64
}

pub fn against_liblevenshtein(workload: &Workload, report: &mut Report) -> Result {
    let (lexicon, metric) = (workload.lexicon(), Metric::levenshtein());
    macro_rules! against {
        ($trie:ty) => {{
            let (trie, built) = heap::measure(|| <$trie>::from_terms(&workload.words));
            let peer = Transducer::new(trie, Algorithm::Standard);
            report.bounds(1..=3).into_iter().try_for_each(|n| {
                let case = Case::new("lexicon-liblevenshtein", n, "liblevenshtein");
                report.race_by(
                    case.sizes(lexicon.memory_usage(), built.kept),
                    &workload.queries,
                    |q| lexicon.search(q, n, &metric),
                    |q| peer.query(q, n as usize).collect::<Vec<_>>(),
                    |_, hits, words| same_words(hits, &words),
                )
            })
        }};
    }
    // Its fastest dictionary counts bytes, and so serves ASCII only.
    match workload.is_ascii() {
        true => against!(DoubleArrayTrie),
        false => against!(DoubleArrayTrieChar),
    }
}

/// Building and opening, which have no peer but the lexicon itself.
pub fn index(workload: &Workload, report: &mut Report) -> Result {
    let (lexicon, built) = heap::measure(|| workload.build_lexicon());
    let text: usize = workload.words.iter().map(String::len).sum();
    report.figure("text", 0, text as f64 / 1e6, "MB");
    report.figure("memory", 0, built.kept as f64 / 1e6, "MB");
    report.figure("build-memory", 0, built.peak as f64 / 1e6, "MB");
    report.figure("build", 0, built.seconds * 1e3, "ms");

    let file = tempfile::NamedTempFile::new()?;
    lexicon.save(&file)?;
    let (opened, opening) = heap::measure(|| Lexicon::open(&file));
    let case = Case::new("open", 0, "building");
    if !opened?.iter().eq(lexicon.iter()) {
        return Err(case.disagreement("the words"));
    }
    report.row(case, opening.seconds * 1e3, built.seconds * 1e3, "ms");

    let bytes = std::fs::read(&file)?;
    let (borrowed, checking) = heap::measure(|| Lexicon::borrowing(&bytes));
    let case = Case::new("open-in-place", 0, "building");
    if !borrowed?.iter().eq(lexicon.iter()) {
        return Err(case.disagreement("the words"));
    }
    report.row(case, checking.seconds * 1e3, built.seconds * 1e3, "ms");
    Ok(())
}
