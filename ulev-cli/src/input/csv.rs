//! Splits a CSV text into rows and cells. Any quoted cell may hold line breaks.
//!
//! As in `fields`, quotes count only where they enclose a whole cell. A usual CSV parser would let
//! a stray quote silently swallow the rows after it.

use std::borrow::Cow;

use super::fields::{quoted_len, trim};
use super::options::Separator;

#[derive(Clone)]
pub struct Row<'a> {
    /// The line on which it starts.
    pub line: usize,
    /// The row as it stands in the file.
    pub text: &'a str,
    /// The cells without their quotes, but with any spaces.
    pub cells: Vec<Cow<'a, str>>,
}

impl Row<'_> {
    /// A cell without the spaces around it. It is empty if the row is too short.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| trim(cell))
    }

    /// The number of cells, without the empty ones at the end.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !trim(cell).is_empty()).map_or(0, |last| last + 1)
    }
}

/// The rows that are not empty, of a text whose lines all end in LF.
pub fn rows(text: &str, separator: Separator) -> impl Iterator<Item = Row<'_>> + Clone {
    let mut rest = text;
    let mut next_line = 1;
    let rows = std::iter::from_fn(move || {
        let start = Some(rest).filter(|rest| !rest.is_empty())?;
        let mut cells = Vec::new();
        loop {
            let (cell, after) = first_cell(rest, separator.char());
            cells.push(cell);
            rest = after.get(1..).unwrap_or_default();
            if after.is_empty() || after.starts_with('\n') {
                let text = &start[..start.len() - after.len()];
                let line = next_line;
                next_line += 1 + text.matches('\n').count();
                return Some(Row { line, text, cells });
            }
        }
    });
    rows.filter(|row| row.width() > 0)
}

/// Splits off the first cell of `text`. The rest starts with the separator or line break after it.
fn first_cell(text: &str, separator: char) -> (Cow<'_, str>, &str) {
    let is_padding = |c| matches!(c, ' ' | '\u{a0}' | '\u{feff}') && c != separator;
    let ends_cell = |c| c == separator || c == '\n';
    let unpadded = text.trim_start_matches(is_padding);
    if let Some(len) = quoted_len(unpadded) {
        let inside = &unpadded[1..len - 1];
        let after = unpadded[len..].trim_start_matches(is_padding);
        if after.chars().next().is_none_or(ends_cell) {
            let has_quotes = inside.contains('"');
            return (
                if has_quotes { inside.replace("\"\"", "\"").into() } else { inside.into() },
                after,
            );
        }
    }
    let (cell, after) = text.split_at(text.find(ends_cell).unwrap_or(text.len()));
    (cell.into(), after)
}
