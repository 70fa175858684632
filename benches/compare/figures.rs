//! The figures of a run, and their form as tab-separated text.

use std::fmt::Write;

use crate::Result;

const HEADER: &str = "case\tlist\tn\tulev\tpeer\tratio\tunit\tulev MB\tpeer MB\tagainst";

/// One measurement of ulev, and of the peer if there is one.
#[derive(Clone)]
pub struct Row {
    pub case: String,
    pub list: String,
    /// The bound, or 0 where none applies.
    pub n: u32,
    pub ours: f64,
    pub theirs: Option<f64>,
    pub unit: String,
    /// The sizes of ulev's index and of the peer's, in MB.
    pub megabytes: Option<[f64; 2]>,
    pub peer: String,
}

impl Row {
    /// Peer ÷ ulev, so that higher is better for times and sizes.
    pub fn ratio(&self) -> Option<f64> {
        Some(self.theirs? / self.ours)
    }

    fn parse(line: &str) -> Option<Row> {
        let cells: Vec<_> = line.split('\t').collect();
        let [case, list, n, ours, theirs, _ratio, unit, our_size, their_size, peer] = cells[..]
        else {
            return None;
        };
        Some(Row {
            case: case.into(),
            list: list.into(),
            n: n.parse().ok()?,
            ours: ours.parse().ok()?,
            theirs: theirs.parse().ok(),
            unit: unit.into(),
            megabytes: our_size.parse().ok().zip(their_size.parse().ok()).map(Into::into),
            peer: peer.into(),
        })
    }
}

/// Rows in the order of their case, list and bound, with at most one for each of those.
#[derive(Default)]
pub struct Figures {
    rows: Vec<Row>,
}

impl Figures {
    pub fn parse(tsv: &str) -> Result<Figures> {
        let mut figures = Figures::default();
        for line in tsv.lines().filter(|&line| line != HEADER) {
            figures.insert(Row::parse(line).ok_or(format!("not a row of figures: {line:?}"))?);
        }
        Ok(figures)
    }

    /// Adds a row, in place of any earlier one for the same case, list and bound.
    pub fn insert(&mut self, new: Row) {
        let key = (&new.case, &new.list, new.n);
        match self.rows.binary_search_by(|row| (&row.case, &row.list, row.n).cmp(&key)) {
            Ok(place) => self.rows[place] = new,
            Err(place) => self.rows.insert(place, new),
        }
    }

    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The rows of one case on one list, by rising bound.
    pub fn of(&self, case: &str, list: &str) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(move |row| row.case == case && row.list == list)
    }

    pub fn to_tsv(&self) -> String {
        let cell = |value: Option<f64>| value.map(|v| format!("{v:.4}")).unwrap_or_default();
        let mut tsv = format!("{HEADER}\n");
        for row in &self.rows {
            let Row { case, list, n, ours, unit, peer, .. } = row;
            let (theirs, ratio) = (cell(row.theirs), cell(row.ratio()));
            let sizes = [0, 1].map(|side| cell(row.megabytes.map(|both| both[side]))).join("\t");
            let _ = writeln!(
                tsv,
                "{case}\t{list}\t{n}\t{ours:.4}\t{theirs}\t{ratio}\t{unit}\t{sizes}\t{peer}"
            );
        }
        tsv
    }
}

/// A figure with no more digits than a benchmark can vouch for: 0.52, 5.2, 52 or 5,200.
pub fn rounded(value: f64) -> String {
    if value < 0.995 {
        return format!("{value:.2}");
    }
    if value < 9.95 {
        return format!("{value:.1}");
    }
    let mut digits = format!("{value:.0}");
    for place in (1..digits.len().saturating_sub(2)).rev().step_by(3) {
        digits.insert(place, ',');
    }
    digits
}
