//! Cost models: their speed beside a plain search at two edits, and how often they guess right.

use std::path::Path;

use fst::Set;
use ulev_core::universal::Edits;
use ulev_core::{CostModel, Lexicon, Metric};

use crate::report::{Case, Report};
use crate::workload::{Workload, lines};
use crate::{Result, automata, lexicon};

/// What was typed, and what was meant.
type Pair = (String, String);

/// Real errors of the kind that one built-in model is for.
#[derive(Clone)]
pub struct Errors {
    model: String,
    train: Vec<Pair>,
    test: Vec<Pair>,
}

impl Errors {
    /// Reads the files of an argument `MODEL=TRAIN,TEST`.
    pub fn read(argument: &str) -> Result<Errors> {
        let parts = argument
            .split_once('=')
            .and_then(|(model, paths)| Some((model, paths.split_once(',')?)));
        let (model, (train, test)) =
            parts.ok_or(format!("--errors {argument}: expected MODEL=TRAIN,TEST"))?;
        let pairs = |path: &str| -> Result<Vec<Pair>> {
            let pair = |line: String| match line.split('\t').collect::<Vec<_>>()[..] {
                [typed, meant, ..] => Ok((typed.to_owned(), meant.to_owned())),
                _ => Err(format!("{path}: no tab in {line:?}").into()),
            };
            lines(Path::new(path))?.into_iter().map(pair).collect()
        };
        Ok(Errors { model: model.to_owned(), train: pairs(train)?, test: pairs(test)? })
    }

    /// The percentage of the test pairs for which `first` gives the meant word.
    fn score<'a>(&self, first: impl Fn(&str) -> Option<&'a [u8]>) -> f64 {
        let right =
            self.test.iter().filter(|(typed, meant)| first(typed) == Some(meant.as_bytes()));
        100.0 * right.count() as f64 / self.test.len() as f64
    }
}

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
        let plain = errors.score(|typed| {
            Some(lexicon.best(typed, 1, 2, &Metric::transposition()).ok()?.first()?.word)
        });
        let [built_in, from_examples] = [&built_in, &learned]
            .map(|metric| errors.score(|typed| first(&lexicon, typed, metric)));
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

fn first<'a>(lexicon: &'a Lexicon, typed: &str, metric: &Metric) -> Option<&'a [u8]> {
    Some(lexicon.suggest(typed, 1, metric).ok()?.first()?.word)
}
