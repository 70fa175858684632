//! What a suite reports to: it times the races, prints each row and keeps the figures.

use std::fmt::Debug;
use std::hint::black_box;
use std::ops::RangeInclusive;
use std::time::Duration;

use crate::Result;
use crate::figures::{Figures, Row, rounded};
use crate::timing::micros_each;

/// What a row compares.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    name: &'a str,
    pub n: u32,
    peer: &'a str,
    bytes: Option<[usize; 2]>,
    /// How many times the usual time it gets.
    time_factor: u32,
}

impl<'a> Case<'a> {
    /// The row `name` at the bound `n`, which is 0 where none applies.
    pub fn new(name: &'a str, n: u32, peer: &'a str) -> Case<'a> {
        Case { name, n, peer, bytes: None, time_factor: 1 }
    }

    /// Gives the sizes of both sides' indexes, in bytes, to be shown beside their speed.
    pub fn sizes(self, ours: usize, theirs: usize) -> Case<'a> {
        Case { bytes: Some([ours, theirs]), ..self }
    }

    /// Gives the row four times the usual time. Each turn starts in a cache that the other side has
    /// filled, so short turns understate a side that is very much faster.
    pub fn long_turns(self) -> Case<'a> {
        Case { time_factor: 4, ..self }
    }

    /// The error that stops the run when the two sides do not agree on `what`.
    pub fn disagreement(self, what: impl Debug) -> Box<dyn std::error::Error> {
        let Case { name, n, peer, .. } = self;
        format!("{name}, n={n}: ulev and {peer} differ on {what:?}").into()
    }
}

pub struct Report {
    /// The bounds that were asked for. If there is none, all are wanted.
    bounds: Vec<u32>,
    time_per_row: Duration,
    /// The list that the next rows are about.
    list: String,
    figures: Figures,
}

impl Report {
    pub fn new(bounds: Vec<u32>, time_per_row: Duration) -> Report {
        Report { bounds, time_per_row, list: String::new(), figures: Figures::default() }
    }

    pub fn figures(&self) -> &Figures {
        &self.figures
    }

    pub fn time_per_row(&self) -> Duration {
        self.time_per_row
    }

    /// Those of a suite's bounds that this run wants.
    pub fn bounds(&self, offered: RangeInclusive<u32>) -> Vec<u32> {
        offered.filter(|n| self.bounds.is_empty() || self.bounds.contains(n)).collect()
    }

    /// Starts the rows about a list.
    pub fn start(&mut self, list: &str, entries: usize) {
        self.list = list.to_owned();
        println!(
            "\n{list:<24} {:>2} {:>10} {:>10}     {:>7} {:>8} {:>8}  against",
            "n", "ulev", "peer", "ratio", "ulev MB", "peer MB"
        );
        self.figure("entries", 0, entries as f64, "");
    }

    /// Times both sides in µs a query, and fails unless they give equal answers.
    pub fn race<'q, Q: Debug, A: PartialEq>(
        &mut self,
        case: Case<'_>,
        queries: &'q [Q],
        ours: impl FnMut(&'q Q) -> A,
        theirs: impl FnMut(&'q Q) -> A,
    ) -> Result {
        self.race_by(case, queries, ours, theirs, |_, ours, theirs| ours == theirs)
    }

    /// Like [`race`](Report::race), for answers that are not simply equal. `agree` gets each query
    /// that was timed with both of its answers, and is not timed itself.
    pub fn race_by<'q, Q: Debug, A, B>(
        &mut self,
        case: Case<'_>,
        queries: &'q [Q],
        ours: impl FnMut(&'q Q) -> A,
        theirs: impl FnMut(&'q Q) -> B,
        agree: impl FnMut(&'q Q, A, B) -> bool,
    ) -> Result {
        let budget = self.time_per_row * case.time_factor;
        let [ours, theirs] = micros_each(queries, budget, ours, theirs, agree)
            .map_err(|query| case.disagreement(query))?;
        self.row(case, ours, theirs, "µs");
        Ok(())
    }

    /// Times work for which there is no peer, in µs a query.
    pub fn time_alone<'q, Q: Debug, A>(
        &mut self,
        name: &str,
        queries: &'q [Q],
        mut work: impl FnMut(&'q Q) -> A,
    ) {
        let ours = |query| drop(black_box(work(query)));
        if let Ok([ours, _]) = micros_each(queries, self.time_per_row, ours, |_| (), |_, _, _| true)
        {
            self.figure(name, 0, ours, "µs");
        }
    }

    /// Records what a suite has measured itself on both sides.
    pub fn row(&mut self, case: Case<'_>, ours: f64, theirs: f64, unit: &str) {
        self.add(case, ours, Some(theirs), unit);
    }

    /// Records a figure that has no peer.
    pub fn figure(&mut self, name: &str, n: u32, value: f64, unit: &str) {
        self.add(Case::new(name, n, ""), value, None, unit);
    }

    fn add(&mut self, case: Case<'_>, ours: f64, theirs: Option<f64>, unit: &str) {
        let Case { name, n, peer, bytes, .. } = case;
        let row = Row {
            case: name.into(),
            list: self.list.clone(),
            n,
            ours,
            theirs,
            unit: unit.into(),
            megabytes: bytes.map(|both| both.map(|bytes| bytes as f64 / 1e6)),
            peer: peer.into(),
        };
        let cell = |value: Option<f64>| value.map(rounded).unwrap_or_default();
        let shown = |value: f64| if unit == "%" { format!("{value:.1}") } else { rounded(value) };
        let (ours, theirs, ratio) =
            (shown(ours), theirs.map(shown).unwrap_or_default(), cell(row.ratio()));
        let [our_size, their_size] = [0, 1].map(|side| cell(row.megabytes.map(|both| both[side])));
        let line = format!(
            "{name:<24} {n:>2} {ours:>10} {theirs:>10} {unit:<3} {ratio:>7} {our_size:>8} {their_size:>8}  {peer}"
        );
        println!("{}", line.trim_end());
        self.figures.insert(row);
    }
}
