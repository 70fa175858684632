//! Prints the result of a join, as lines, CSV or JSON.

use std::collections::BTreeMap;
use std::io::{self, Write};

use ulev_core::Distance;
use ulev_core::join::{Pair, Pairs};

use super::csv;
use crate::input::Table;
use crate::output::{Json, Output};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// Line numbers and texts, between tabs.
    Lines,
    /// The cells of the rows, under a header.
    Csv,
    /// An object a line.
    Json,
}

/// What is printed about each pair.
#[derive(Clone, Copy)]
pub enum Measure {
    Distance,
    Similarity,
}

impl Measure {
    fn title(self) -> &'static str {
        match self {
            Measure::Distance => "distance",
            Measure::Similarity => "similarity",
        }
    }

    /// The measure of a pair, as an exact decimal.
    fn of(self, pair: Pair, pairs: &Pairs<'_>) -> Distance {
        /// A similarity is printed with up to four decimals.
        const SCALE: f64 = 1e4;

        match self {
            Measure::Distance => pair.distance,
            Measure::Similarity => {
                Distance::try_from((pairs.similarity(pair) * SCALE).round() / SCALE)
                    .unwrap_or_default()
            }
        }
    }
}

pub struct Printer<'a> {
    out: &'a mut Output,
    format: Format,
    measure: Measure,
    left: &'a Table,
    /// `None` if the left file is joined with itself.
    right: Option<&'a Table>,
    /// The text of each measure so far. Formatting a number takes longer than finding its pair.
    numbers: BTreeMap<Distance, String>,
}

impl<'a> Printer<'a> {
    pub fn new(
        out: &'a mut Output,
        format: Format,
        measure: Measure,
        left: &'a Table,
        right: Option<&'a Table>,
    ) -> Self {
        Printer { out, format, measure, left, right, numbers: BTreeMap::new() }
    }

    pub fn is_terminal(&self) -> bool {
        self.out.is_terminal()
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    pub fn left_rows(&self) -> usize {
        self.left.len()
    }

    /// The text of each left row, and then of each right one.
    pub fn keys(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        [self.left]
            .into_iter()
            .chain(self.right)
            .flat_map(|table| table.keys().map(Option::unwrap_or_default))
    }

    pub fn count(&mut self, count: u64) -> io::Result<()> {
        match self.format {
            Format::Json => writeln!(self.out, r#"{{"pairs":{count}}}"#),
            _ => writeln!(self.out, "{count}"),
        }
    }

    /// Prints what comes before the pairs, even if there are none.
    pub fn start_pairs(&mut self) -> io::Result<()> {
        self.header(
            titles_of_both(self.left, self.right.unwrap_or(self.left)),
            self.measure.title(),
        )
    }

    pub fn pair(&mut self, pair: Pair, pairs: &Pairs<'_>) -> io::Result<()> {
        let Pair { left, right, .. } = pair;
        let lefts = self.left;
        let rights = self.right.unwrap_or(self.left);
        let [mut left_digits, mut right_digits] = [itoa::Buffer::new(); 2];
        let left_line = left_digits.format(lefts.line(left));
        let right_line = right_digits.format(rights.line(right));
        let number = self.measure.of(pair, pairs);
        let number = self.numbers.entry(number).or_insert_with(|| number.to_string()).as_str();
        let left_text = lefts.key(left);
        let right_text = rights.key(right);
        match self.format {
            Format::Lines => self.out.row(&[left_line, right_line, number, left_text, right_text]),
            Format::Csv => {
                print_cells(self.out, lefts.cells(left).chain(rights.cells(right)).chain([number]))
            }
            Format::Json => {
                let [left_text, right_text] = [left_text, right_text].map(|t| Json(t.as_bytes()));
                write!(self.out, r#"{{"left_line":{left_line},"right_line":{right_line},"#)?;
                write!(self.out, r#""{}":{number},"#, self.measure.title())?;
                write!(self.out, r#""left_text":{left_text},"right_text":{right_text}"#)?;
                write_cells_as_json(self.out, "left", lefts, left)?;
                write_cells_as_json(self.out, "right", rights, right)?;
                writeln!(self.out, "}}")
            }
        }
    }

    /// Prints a left row that is in no pair, with nothing in the place of the rest.
    pub fn unmatched(&mut self, row: usize) -> io::Result<()> {
        let line = self.left.line(row).to_string();
        let text = self.left.key(row);
        let right_columns = self.right.unwrap_or(self.left).titles.len();
        match self.format {
            Format::Lines => self.out.row(&[&line, "", "", text, ""]),
            Format::Csv => {
                let empty = std::iter::repeat_n("", right_columns + 1);
                print_cells(self.out, self.left.cells(row).chain(empty))
            }
            Format::Json => {
                let title = self.measure.title();
                write!(self.out, r#"{{"left_line":{line},"right_line":null,"{title}":null,"#)?;
                write!(self.out, r#""left_text":{},"right_text":null"#, Json(text.as_bytes()))?;
                write_cells_as_json(self.out, "left", self.left, row)?;
                writeln!(self.out, "{}}}", if right_columns == 0 { "" } else { r#","right":null"# })
            }
        }
    }

    /// Prints every row with its group. `groups` has those of the left rows, and then any right
    /// ones.
    pub fn groups(&mut self, groups: &[usize]) -> io::Result<()> {
        let (left_groups, right_groups) = groups.split_at(self.left.len());
        let Some(right) = self.right else {
            self.header(self.left.titles.clone(), "group")?;
            return self.grouped_rows(self.left, None, [0, 0], left_groups);
        };
        self.header(titles_of_both(self.left, right), "group")?;
        self.grouped_rows(self.left, Some("left"), [0, right.titles.len()], left_groups)?;
        self.grouped_rows(right, Some("right"), [self.left.titles.len(), 0], right_groups)
    }

    /// Prints the rows of one file with their groups.
    ///
    /// With two files, `side` names this one. In CSV the other file's columns stay empty, and
    /// `gaps` has the number of them before and after this file's cells.
    fn grouped_rows(
        &mut self,
        table: &Table,
        side: Option<&str>,
        gaps: [usize; 2],
        groups: &[usize],
    ) -> io::Result<()> {
        for (row, group) in groups.iter().enumerate() {
            let line = table.line(row).to_string();
            let group = (group + 1).to_string();
            match self.format {
                Format::Lines => {
                    let cells = [&line, &group, table.key(row)].into_iter().chain(side);
                    self.out.row(&cells.collect::<Vec<_>>())?;
                }
                Format::Csv => {
                    let [before, after] = gaps.map(|gap| std::iter::repeat_n("", gap));
                    print_cells(
                        self.out,
                        before.chain(table.cells(row)).chain(after).chain([&*group]),
                    )?;
                }
                Format::Json => {
                    let text = Json(table.key(row).as_bytes());
                    write!(self.out, r#"{{"line":{line},"group":{group},"text":{text}"#)?;
                    if let Some(side) = side {
                        write!(self.out, r#","side":"{side}""#)?;
                    }
                    write_cells_as_json(self.out, "row", table, row)?;
                    writeln!(self.out, "}}")?;
                }
            }
        }
        Ok(())
    }

    /// Prints the header of CSV. The `last` title is made to differ from the others.
    fn header(&mut self, titles: Vec<String>, last: &str) -> io::Result<()> {
        if self.format != Format::Csv {
            return Ok(());
        }
        let mut last = last.to_owned();
        while titles.contains(&last) {
            last = format!("{last}_{}", titles.len() + 1);
        }
        print_cells(self.out, titles.iter().chain([&last]).map(String::as_str))
    }
}

fn titles_of_both(left: &Table, right: &Table) -> Vec<String> {
    let lefts = left.titles.iter().map(|title| format!("left_{title}"));
    lefts.chain(right.titles.iter().map(|title| format!("right_{title}"))).collect()
}

/// Prints a row of CSV, or on a terminal, aligned columns.
fn print_cells<'a>(out: &mut Output, cells: impl Iterator<Item = &'a str>) -> io::Result<()> {
    if out.is_terminal() { out.row(&cells.collect::<Vec<_>>()) } else { csv::write_row(out, cells) }
}

/// Adds the member `name` to an open object, with the row's cells by their titles, if it has any.
fn write_cells_as_json(out: &mut Output, name: &str, table: &Table, row: usize) -> io::Result<()> {
    if table.titles.is_empty() {
        return Ok(());
    }
    write!(out, r#","{name}":{{"#)?;
    for (column, (title, cell)) in table.titles.iter().zip(table.cells(row)).enumerate() {
        let comma = if column == 0 { "" } else { "," };
        write!(out, "{comma}{}:{}", Json(title.as_bytes()), Json(cell.as_bytes()))?;
    }
    write!(out, "}}")
}
