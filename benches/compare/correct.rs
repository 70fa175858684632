//! Correcting whole texts, against the compound look-up and the word segmentation of `symspell_rs`.
//!
//! The two sides are meant to answer differently, so each is checked against the right answer.
//! SymSpell lowers the case and drops the punctuation of a text, so the texts have neither.

use std::collections::HashMap;
use std::fs;

use fastrand::Rng;
use symspell_rs::SymSpell;
use ulev_repair::Corrector;

use crate::Result;
use crate::data::distinct;
use crate::report::{Case, Report};
use crate::workload::{Pair, Workload};

/// Correct English prose that every Debian system has.
const LICENCES: &str = "/usr/share/common-licenses";

/// SymSpell's usual bound, and its fastest prefix length for that bound on the small list.
const PEER_EDITS: usize = 2;
const PEER_PREFIX: usize = 9;

const WORDS_IN_LINE: usize = 10;

pub fn run(workload: &Workload, report: &mut Report) -> Result {
    let corrector = Corrector::new(workload.lexicon())?;
    let mut peer = SymSpell::new(PEER_EDITS, None, PEER_PREFIX, 1);
    for (word, &count) in workload.words.iter().zip(&workload.frequencies) {
        peer.create_dictionary_entry(word, count as usize);
    }
    let compound = |text: &str| {
        let best = peer.lookup_compound(text, PEER_EDITS, &None, false).into_iter().next();
        best.map(|best| best.term).unwrap_or_default()
    };

    for errors in &workload.errors {
        // Misspellings are corrected with no options, and a scanner's errors with their model.
        let model = if errors.model == "typo" { "spelling" } else { &errors.model };
        let corrector = Corrector::with_metric(workload.lexicon(), &model.parse()?)?;
        contest(report, &format!("words-{}", errors.model), &errors.test, &corrector, compound)?;
    }

    let Ok(prose) = licences() else {
        println!("  {LICENCES} cannot be read, so no whole text is corrected");
        return Ok(());
    };
    let (changes, words) = (corrector.changes(&prose).count(), prose.split_whitespace().count());
    report.figure("correct-prose-words", 0, words as f64, "");
    report.figure("correct-prose-changes", 0, changes as f64, "");

    let lines = lines_of_known_words(&prose, workload);
    let misspellings = workload.errors.iter().filter(|errors| errors.model == "typo");
    let misspellings = misspellings.flat_map(|errors| &errors.test);
    let misspelt = misspelt(&lines, misspellings);
    contest(report, "lines", &with_wrong_spaces(&misspelt), &corrector, compound)?;

    // On lines without typos, SymSpell is at its fastest and best when it is told that they have
    // none.
    let clean: Vec<_> = lines.iter().map(|line| (line.clone(), line.clone())).collect();
    for (name, pairs, edits) in [("segment", &clean, 0), ("segment-typo", &misspelt, 1)] {
        let run_on = pairs.iter().map(|(typed, meant)| (typed.replace(' ', ""), meant.clone()));
        let segment = |text: &str| peer.word_segmentation(text, edits).segmented_string;
        contest(report, name, &run_on.collect::<Vec<_>>(), &corrector, segment)?;
    }
    Ok(())
}

/// Reports how fast both sides correct the typed texts, and how many of them they get wholly right.
fn contest(
    report: &mut Report,
    name: &str,
    pairs: &[Pair],
    corrector: &Corrector<'_>,
    peer: impl Fn(&str) -> String,
) -> Result {
    if pairs.is_empty() {
        return Ok(());
    }
    let mut texts = distinct(pairs.iter().map(|(typed, _)| typed.clone()));
    Rng::with_seed(5).shuffle(&mut texts);
    report.race_by(
        Case::new(&format!("correct-{name}"), 0, "symspell_rs"),
        &texts,
        |text| corrector.correct(text),
        |text| peer(text),
        |_, ours, _| ours.is_ok(),
    )?;

    let percent_right = |correct: &dyn Fn(&str) -> String| {
        let right = pairs.iter().filter(|(typed, meant)| correct(typed) == *meant);
        100.0 * right.count() as f64 / pairs.len() as f64
    };
    let ours = percent_right(&|text| corrector.correct(text).unwrap_or_default());
    let case = format!("correct-right-{name}");
    report.row(Case::new(&case, 0, "symspell_rs"), ours, percent_right(&peer), "%");
    Ok(())
}

/// The text of every licence. A link is only another name for one of them.
fn licences() -> Result<String> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(LICENCES)? {
        paths.extend(Some(entry?.path()).filter(|path| !path.is_symlink()));
    }
    paths.sort();
    Ok(paths.iter().map(fs::read_to_string).collect::<std::io::Result<_>>()?)
}

/// The distinct runs of ten words in a text, in lower case, of which the list has every word.
fn lines_of_known_words(prose: &str, workload: &Workload) -> Vec<String> {
    let prose = prose.to_lowercase();
    let words: Vec<_> =
        prose.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty()).collect();
    let is_known = |line: &&[&str]| line.iter().all(|word| workload.lexicon().contains(word));
    distinct(words.chunks_exact(WORDS_IN_LINE).filter(is_known).map(|line| line.join(" ")))
}

/// The lines that have a word with a known misspelling, each with one such word misspelt.
fn misspelt<'a>(lines: &[String], misspellings: impl Iterator<Item = &'a Pair>) -> Vec<Pair> {
    let mut by_meant: HashMap<&str, Vec<&str>> = HashMap::new();
    for (typed, meant) in misspellings {
        by_meant.entry(meant).or_default().push(typed);
    }
    let mut random = Rng::with_seed(6);
    let misspell = |line: &String| {
        let mut words: Vec<&str> = line.split(' ').collect();
        let places: Vec<_> =
            (0..words.len()).filter(|&at| by_meant.contains_key(words[at])).collect();
        let at = random.choice(places)?;
        words[at] = random.choice(&by_meant[words[at]])?;
        Some((words.join(" "), line.clone()))
    };
    lines.iter().filter_map(misspell).collect()
}

/// The pairs with a space left out of half of the typed lines, and one put into half of them.
fn with_wrong_spaces(pairs: &[Pair]) -> Vec<Pair> {
    let mut random = Rng::with_seed(7);
    let damage = |(typed, meant): &Pair| {
        let mut typed = typed.clone();
        let spaces: Vec<_> = typed.match_indices(' ').map(|(at, _)| at).collect();
        if let Some(at) = random.choice(spaces).filter(|_| random.bool()) {
            typed.remove(at);
        }
        let is_in_word = |&at: &usize| typed.get(at - 1..=at).is_some_and(|it| !it.contains(' '));
        let gaps: Vec<_> = (1..typed.len()).filter(is_in_word).collect();
        if let Some(at) = random.choice(gaps).filter(|_| random.bool()) {
            typed.insert(at, ' ');
        }
        (typed, meant.clone())
    };
    pairs.iter().map(damage).collect()
}
