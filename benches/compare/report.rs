//! The printed table, `target/compare.tsv` and its chart.

use std::fmt::{Debug, Write};

use crate::Result;
use crate::chart::Chart;
use crate::timing::micros_each;
use crate::workload::Workload;

pub struct Report {
    dictionary: String,
    tsv: String,
    chart: Chart,
}

/// What a row compares.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub name: &'a str,
    pub n: u32,
    pub peer: &'a str,
}

impl Report {
    pub fn new() -> Report {
        Report {
            dictionary: String::new(),
            tsv: "case\tdictionary\tn\tours\tpeer\tratio\n".into(),
            chart: Chart::default(),
        }
    }

    pub fn start(&mut self, workload: &Workload) {
        let Workload { name, words, queries, .. } = workload;
        println!("\n{name}: {} words, {} queries", words.len(), queries.len());
        println!(
            "{:<24} {:>2} {:>11} {:>11}    {:>8}  against",
            "case", "n", "ulev", "peer", "ratio"
        );
        self.dictionary.clone_from(name);
    }

    pub fn row(&mut self, case: Case<'_>, ours: f64, theirs: f64, unit: &str) {
        let (Case { name, n, peer }, ratio) = (case, theirs / ours);
        println!("{name:<24} {n:>2} {ours:>11.3} {theirs:>11.3} {unit} {ratio:>8.2}  {peer}");
        self.chart.add(&self.dictionary, name, n, ratio);
        let _ = writeln!(
            self.tsv,
            "{name}\t{}\t{n}\t{ours:.4}\t{theirs:.4}\t{ratio:.3}",
            self.dictionary
        );
    }

    /// Times both sides, in µs a query.
    pub fn time<Q, A, B>(
        &mut self,
        case: Case<'_>,
        queries: &[Q],
        ours: impl FnMut(&Q) -> A,
        theirs: impl FnMut(&Q) -> B,
    ) {
        let [ours, theirs] = micros_each(queries, ours, theirs);
        self.row(case, ours, theirs, "µs");
    }

    /// Checks that both sides give the same answer to every query, and then times them.
    pub fn race<Q: Debug, A: PartialEq>(
        &mut self,
        case: Case<'_>,
        queries: &[Q],
        mut ours: impl FnMut(&Q) -> A,
        mut theirs: impl FnMut(&Q) -> A,
    ) -> Result {
        case.check(queries, |query| ours(query) == theirs(query))?;
        self.time(case, queries, ours, theirs);
        Ok(())
    }

    pub fn save(&self) -> Result {
        std::fs::create_dir_all("target")?;
        std::fs::write("target/compare.tsv", &self.tsv)?;
        std::fs::write("target/compare.svg", self.chart.svg())?;
        println!(
            "\nA ratio is peer ÷ ulev, so higher is better. Saved as target/compare.tsv and .svg."
        );
        Ok(())
    }
}

impl Case<'_> {
    /// Fails on the first query on which the two sides do not agree.
    pub fn check<Q: Debug>(self, queries: &[Q], mut agree: impl FnMut(&Q) -> bool) -> Result {
        match queries.iter().find(|query| !agree(query)) {
            Some(query) => {
                let Case { name, n, peer } = self;
                Err(format!("{name}, n={n}: ulev and {peer} differ on {query:?}").into())
            }
            None => Ok(()),
        }
    }
}
