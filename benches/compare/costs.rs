//! Cost models: their speed beside a plain search at two edits, and how often they guess right.

use fst::Set;
use ulev_core::universal::Edits;
use ulev_core::{CostModel, Lexicon, Metric};

use crate::report::{Case, Report};
use crate::workload::{Errors, Workload};
use crate::{Result, automata, lexicon};

pub fn search(workload: &Workload, report: &mut Report) -> Result {
    let (lexicon, set) = (lexicon::build(workload)?, Set::from_iter(&workload.words)?);
    for model in ["typo", "qwerty", "ocr", "phonetic"] {
        let (name, metric) = (format!("lexicon-{model}"), model.parse()?);
        let case = Case { name: &name, n: 1, peer: "levenshtein_automata at n=2" };
        // The peer has no costs, so the answers are checked against a scan of every word.
        case.check(&workload.queries_for_scans(1_000_000), |query| {
            let pattern = automata::pattern(query, 1, &metric);
            let scanned = workload.words.iter().filter(|word| pattern.is_match(word)).count();
            lexicon.search(query, 1, &metric).is_ok_and(|hits| hits.len() == scanned)
        })?;
        let peer = automata::peer(&set, 2, Edits::Levenshtein);
        report.time(case, &workload.queries, |query| lexicon.search(query, 1, &metric), peer);
    }
    Ok(())
}

pub fn suggest(workload: &Workload, report: &mut Report) -> Result {
    let (lexicon, set) = (lexicon::build(workload)?, Set::from_iter(&workload.words)?);
    for errors in &workload.errors {
        let examples = errors.train.iter().map(|(typed, meant)| (typed, meant, 1));
        let (built_in, learned) = (errors.model.parse()?, CostModel::learn(examples)?.into());
        let plain = score(errors, |typed| {
            Some(lexicon.best(typed, 1, 2, &Metric::transposition()).ok()?.first()?.word)
        });
        let [built_in, from_examples] = [&built_in, &learned]
            .map(|metric| score(errors, |typed| first(&lexicon, typed, metric)));
        println!(
            "  right word first, of {} errors: {plain:.1}% by t within 2 edits, {built_in:.1}% by {}, {from_examples:.1}% learned",
            errors.test.len(),
            errors.model,
        );

        let name = format!("suggest-learned-{}", errors.model);
        let case = Case { name: &name, n: 2, peer: automata::PEER };
        let queries: Vec<_> =
            errors.test.iter().step_by(10).map(|(typed, _)| typed.clone()).collect();
        let peer = automata::peer(&set, 2, Edits::Levenshtein);
        report.time(case, &queries, |typed| lexicon.suggest(typed, 5, &learned), peer);
    }
    Ok(())
}

/// The percentage of the test pairs for which `first` gives the meant word.
fn score<'a>(errors: &Errors, first: impl Fn(&str) -> Option<&'a [u8]>) -> f64 {
    let right = errors.test.iter().filter(|(typed, meant)| first(typed) == Some(meant.as_bytes()));
    100.0 * right.count() as f64 / errors.test.len() as f64
}

fn first<'a>(lexicon: &'a Lexicon, typed: &str, metric: &Metric) -> Option<&'a [u8]> {
    Some(lexicon.suggest(typed, 1, metric).ok()?.first()?.word)
}
