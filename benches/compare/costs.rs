//! Cost models: how fast they search, and how often they guess right.

use fastrand::Rng;
use ulev_core::{CostModel, Metric};

use crate::Result;
use crate::automata::own_walk;
use crate::lexicon::{Hits, race_fst};
use crate::report::{Case, Report};
use crate::workload::{Errors, Workload};

/// No peer searches an index under these metrics, so the lexicon races ulev's own walk.
pub fn search(workload: &Workload, report: &mut Report) -> Result {
    for chi in ["ms", "fold", "typo", "qwerty", "ocr", "phonetic"] {
        let name = format!("lexicon-{chi}");
        let case = Case::new(&name, 1, "ulev's own FST walk");
        let metric = chi.parse()?;
        race_fst(workload, report, case, &metric, own_walk(workload.set(), case.n, &metric))?;
    }
    Ok(())
}

pub fn suggest(workload: &Workload, report: &mut Report) -> Result {
    for errors in &workload.errors {
        let (lexicon, model) = (workload.lexicon(), &errors.model);
        let examples = errors.train.iter().map(|(typed, meant)| (typed, meant, 1));
        let (built_in, learned) = (model.parse()?, CostModel::learn(examples)?.into());

        let mut queries: Vec<_> = errors.test.iter().map(|(typed, _)| typed).collect();
        Rng::with_seed(4).shuffle(&mut queries);
        let name = format!("suggest-learned-{model}");
        report.time_alone(&name, &queries, |typed| lexicon.suggest(typed, 5, &learned));

        report.figure(&format!("tests-{model}"), 0, errors.test.len() as f64, "");
        let plain = percent_right(errors, |q| lexicon.best(q, 1, 2, &Metric::transposition()));
        report.figure(&format!("right-plain-{model}"), 0, plain, "%");
        for (name, metric) in [("built-in", &built_in), ("learned", &learned)] {
            let right = percent_right(errors, |typed| lexicon.suggest(typed, 1, metric));
            report.figure(&format!("right-{name}-{model}"), 0, right, "%");
        }
    }
    Ok(())
}

/// The percentage of the test pairs for which the first hit of `guess` is the meant word.
fn percent_right<'a>(errors: &Errors, guess: impl Fn(&str) -> Hits<'a>) -> f64 {
    let first = |typed| Some(guess(typed).ok()?.first()?.word);
    let right = errors.test.iter().filter(|(typed, meant)| first(typed) == Some(meant.as_bytes()));
    100.0 * right.count() as f64 / errors.test.len() as f64
}
