//! The rows of a file that is to be joined: whole lines, or CSV under a header.

use std::cmp::Reverse;
use std::collections::HashSet;

use anyhow::{Result, bail, ensure};

use super::ReadOptions;
use super::csv::{self, Row};
use super::fields::trim;
use super::notes::{Notes, cite};
use super::options::Separator;
use crate::output::Escaped;

/// How many rows from the top are searched for a header, which may stand below a title.
const HEADER_DEPTH: usize = 10;
/// These get into spreadsheets by pasting, and look just like spaces. In a key they become spaces.
const NO_BREAK_SPACES: [char; 2] = ['\u{a0}', '\u{202f}'];
/// A message lists no more than this many columns.
const MAX_LISTED: usize = 30;
/// A message quotes no more than this many characters of a title.
const MAX_TITLE_CHARS: usize = 40;

/// Rows in the order of their file, each with the text that is compared, which is called its key.
#[derive(Default)]
pub struct Table {
    /// The distinct titles of the columns. A file of whole lines has none.
    pub titles: Vec<String>,
    /// The line on which each row starts.
    lines: Vec<usize>,
    /// The concatenated texts. Each row has its key, and then a cell for each title.
    texts: String,
    /// Where each of those texts ends.
    ends: Vec<usize>,
}

impl Table {
    /// Reads a text whose lines all end in LF. With no column in `on`, each line is a key.
    pub(super) fn read(
        text: &str,
        on: &[String],
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Table> {
        ensure!(options.columns.is_empty(), "a join takes its column from --on, not --columns");
        if !on.is_empty() {
            return Table::read_csv(text, on, options, notes);
        }
        ensure!(
            options.separator.is_none_or(|separator| separator == Separator::None),
            "lines are compared whole, so --separator needs a column in --on"
        );
        let mut table = Table::default();
        for (text, line) in text.lines().map(trim).zip(1..).skip(options.skip.unwrap_or(0)) {
            if !text.is_empty() {
                table.push(line, [text]);
            }
        }
        Ok(table)
    }

    fn read_csv(
        text: &str,
        on: &[String],
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Table> {
        let (separator, header) = find_header(text, on, options)?;
        let keys: Vec<_> = on.iter().map(|name| column(&header, name)).collect::<Result<_>>()?;
        for title in rows(text, separator, options).take_while(|row| row.line < header.line) {
            notes.add(title.line, title.text, "is above the header, and left out. See --skip");
        }
        let below = rows(text, separator, options).skip_while(|row| row.line <= header.line);
        // Spreadsheets add empty columns at the end. One without a title may still hold data.
        let mut width = header.width();
        if width < header.cells.len() {
            width = below.clone().map(|row| row.width()).fold(width, usize::max);
            width = width.min(header.cells.len());
        }

        let mut table = Table { titles: titles(&header, width), ..Table::default() };
        for row in below {
            ensure!(
                row.width() <= width,
                "{} has {} cells, but the header has {width}. Put quotes around a cell that \
                 holds the separator, or name another with --separator",
                cite(row.line, row.text),
                row.width()
            );
            if row.cells.len() < width {
                notes.add(
                    row.line,
                    row.text,
                    "has fewer cells than the header. The rest are empty",
                );
            }
            if row.cells.iter().any(|c| c.starts_with('"'))
                && row.text.matches('"').count() % 2 == 1
            {
                notes.add(
                    row.line,
                    row.text,
                    "has a quote that is not closed, and is kept as text",
                );
            }
            let parts = keys.iter().map(|&column| row.cell(column)).filter(|part| !part.is_empty());
            let mut key = parts.collect::<Vec<_>>().join(" ");
            if key.contains(NO_BREAK_SPACES) {
                key = key.replace(NO_BREAK_SPACES, " ");
            }
            let cells = (0..width).map(|column| row.cells.get(column).map_or("", |cell| cell));
            table.push(row.line, [key.as_str()].into_iter().chain(cells));
        }
        Ok(table)
    }

    fn push<'a>(&mut self, line: usize, texts: impl IntoIterator<Item = &'a str>) {
        self.lines.push(line);
        for text in texts {
            self.texts.push_str(text);
            self.ends.push(self.texts.len());
        }
    }

    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.lines[row]
    }

    pub fn key(&self, row: usize) -> &str {
        self.text(row, 0)
    }

    /// The key of each row, unless it is empty.
    pub fn keys(&self) -> impl Iterator<Item = Option<&str>> {
        (0..self.len()).map(|row| Some(self.key(row)).filter(|key| !key.is_empty()))
    }

    /// A cell for each title.
    pub fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        (1..=self.titles.len()).map(move |place| self.text(row, place))
    }

    fn text(&self, row: usize, place: usize) -> &str {
        let index = row * (1 + self.titles.len()) + place;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.texts[start..self.ends[index]]
    }
}

/// The rows after those that `--skip` leaves out, and after any `sep=` line, with which some
/// exports tell Excel their separator.
fn rows<'a>(
    text: &'a str,
    separator: Separator,
    options: &ReadOptions,
) -> impl Iterator<Item = Row<'a>> + Clone + use<'a> {
    let skipped = options.skip.unwrap_or(0);
    let is_hint = |row: &Row<'_>| matches!(trim(row.text), "sep=," | "sep=;" | "sep=");
    csv::rows(text, separator).skip_while(move |row| row.line <= skipped || is_hint(row))
}

/// The separator and the header, which is the first row that has all the columns in `on`.
///
/// A row of several cells is preferred to one of a single cell, which may be the sheet's title. Of
/// two separators, the one that gives the header more cells is taken.
fn find_header<'a>(
    text: &'a str,
    on: &[String],
    options: &ReadOptions,
) -> Result<(Separator, Row<'a>)> {
    // A file of one column has no separator, so a comma in it is part of a cell.
    let detected = [Separator::None, Separator::Comma, Separator::Semicolon, Separator::Tab];
    let separators = options.separator.map_or(detected.to_vec(), |given| vec![given]);
    let mut candidates = Vec::new();
    for separator in separators {
        let top = rows(text, separator, options).take(HEADER_DEPTH).enumerate();
        candidates.extend(top.map(|(depth, row)| (separator, depth, row)));
    }
    // A column given by number does not identify a header, so then the first row is taken.
    let is_header = |depth: usize, row: &Row<'_>| {
        on.iter().all(|name| match name.parse::<usize>() {
            Ok(_) => depth == 0 && column(row, name).is_ok(),
            Err(_) => !columns_titled(row, name).is_empty(),
        })
    };
    // If no row has the columns, this still picks the likeliest header, for the error to list.
    let best = candidates.into_iter().min_by_key(|(_, depth, row)| {
        let is_one_cell = row.cells.len() == 1;
        (!is_header(*depth, row), is_one_cell, *depth, Reverse(row.cells.len()))
    });
    match best {
        Some((separator, _, header)) => Ok((separator, header)),
        None => bail!("it is empty, and --on needs a header"),
    }
}

/// The columns that have this title. Case counts only if it tells columns apart.
fn columns_titled(header: &Row<'_>, name: &str) -> Vec<usize> {
    let matching = |is_same: &dyn Fn(&str) -> bool| -> Vec<_> {
        (0..header.cells.len()).filter(|&column| is_same(header.cell(column))).collect()
    };
    let exact = matching(&|title| title == trim(name));
    let lower = trim(name).to_lowercase();
    if exact.is_empty() { matching(&|title| title.to_lowercase() == lower) } else { exact }
}

/// The column that has this title, or else this number.
fn column(header: &Row<'_>, name: &str) -> Result<usize> {
    match (&columns_titled(header, name)[..], name.parse::<usize>()) {
        (&[column], _) => Ok(column),
        ([first, second, ..], _) => bail!(
            "columns {} and {} are both called {name:?}. Give --on the number of one",
            first + 1,
            second + 1
        ),
        ([], Ok(number)) if (1..=header.width()).contains(&number) => Ok(number - 1),
        ([], _) => {
            let listed = (0..header.width().min(MAX_LISTED)).map(|column| {
                let title: String = header.cell(column).chars().take(MAX_TITLE_CHARS).collect();
                format!("\"{}\"", Escaped(title.as_bytes()))
            });
            let listed = listed.collect::<Vec<_>>().join(", ");
            bail!("no column is called {name:?}. Line {} has {listed}", header.line)
        }
    }
}

/// The header's titles, where an empty or a repeated one gets the number of its column.
fn titles(header: &Row<'_>, width: usize) -> Vec<String> {
    let mut taken = HashSet::new();
    let title = |column| {
        let mut title = match header.cell(column) {
            "" => format!("column_{}", column + 1),
            title => title.to_owned(),
        };
        while !taken.insert(title.clone()) {
            title = format!("{title}_{}", column + 1);
        }
        title
    };
    (0..width).map(title).collect()
}
