//! Prints the result of a join, as lines, CSV or JSON.

use std::collections::BTreeMap;
use std::io::{self, Write};

use ulev_core::Distance;
use ulev_core::join::Pair;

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

pub struct Printer<'a> {
    out: &'a mut Output,
    format: Format,
    left: &'a Table,
    /// `None` if the left file is joined with itself.
    right: Option<&'a Table>,
    /// The text of each distance so far. Formatting a number takes longer than finding its pair.
    distances: BTreeMap<Distance, String>,
}

impl<'a> Printer<'a> {
    pub fn new(
        out: &'a mut Output,
        format: Format,
        left: &'a Table,
        right: Option<&'a Table>,
    ) -> Self {
        Printer { out, format, left, right, distances: BTreeMap::new() }
    }

    pub fn is_terminal(&self) -> bool {
        self.out.is_terminal()
    }

    pub fn count(&mut self, count: u64) -> io::Result<()> {
        match self.format {
            Format::Json => writeln!(self.out, r#"{{"pairs":{count}}}"#),
            _ => writeln!(self.out, "{count}"),
        }
    }

    /// Prints what comes before the pairs, even if there are none.
    pub fn start_pairs(&mut self) -> io::Result<()> {
        self.header(titles_of_both(self.left, self.right.unwrap_or(self.left)), "distance")
    }

    pub fn pair(&mut self, Pair { left, right, distance, .. }: Pair) -> io::Result<()> {
        let (lefts, rights) = (self.left, self.right.unwrap_or(self.left));
        let [mut left_digits, mut right_digits] = [itoa::Buffer::new(); 2];
        let left_line = left_digits.format(lefts.line(left));
        let right_line = right_digits.format(rights.line(right));
        let distance = self.distances.entry(distance).or_insert_with(|| distance.to_string());
        let distance = distance.as_str();
        let (left_text, right_text) = (lefts.key(left), rights.key(right));
        match self.format {
            Format::Lines => {
                self.out.row(&[left_line, right_line, distance, left_text, right_text])
            }
            Format::Csv => print_cells(
                self.out,
                lefts.cells(left).chain(rights.cells(right)).chain([distance]),
            ),
            Format::Json => {
                let [left_text, right_text] = [left_text, right_text].map(|t| Json(t.as_bytes()));
                write!(self.out, r#"{{"left_line":{left_line},"right_line":{right_line},"#)?;
                write!(self.out, r#""distance":{distance},"#)?;
                write!(self.out, r#""left_text":{left_text},"right_text":{right_text}"#)?;
                write_cells_as_json(self.out, "left", lefts, left)?;
                write_cells_as_json(self.out, "right", rights, right)?;
                writeln!(self.out, "}}")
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
            let (line, group) = (table.line(row).to_string(), (group + 1).to_string());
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
    match out.is_terminal() {
        true => out.row(&cells.collect::<Vec<_>>()),
        false => csv::write_row(out, cells),
    }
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
