//! Reads tables of names and codes, such as `S1 ACGTACGT`.
//!
//! The columns are those that the options name, or else those that hold DNA, or else those that a
//! header names. If none of these applies, the file is read as a plain list of codes. That is
//! refused if its lines look like names followed by codes.

use std::collections::HashSet;

use anyhow::{Result, ensure};

use super::Sample;
use super::columns::{self, CODE, Columns, LANE, NAME};
use super::dna::{self, has_dna};
use crate::input::csv::{self, Row};
use crate::input::fields::{trim, unquoted};
use crate::input::notes::{Notes, cite};
use crate::input::number::is_number;
use crate::input::options::Separator;
use crate::input::{ReadOptions, header, hint};

/// A second column that is shorter than this is taken for the end of a code, as in `SW1A 1AA`.
const SHORTEST_NAMED_CODE: usize = 4;

const SAY_WHICH: &str = "Say which with --names and --columns, as in --names 1 --columns 2, or \
                         keep whole lines with --separator none";

/// The samples of a text, unless it is a list of bare codes.
pub fn read(
    text: &str,
    options: &ReadOptions,
    names: Option<usize>,
    notes: &mut Notes,
) -> Result<Option<Vec<Sample>>> {
    let hint = hint::find(text, options.skip);
    let skipped = options.skip.max(hint.as_ref().map(|hint| hint.line)).unwrap_or(0);
    let given_separator = options.separator.or(hint.and_then(|hint| hint.separator));
    let separator = given_separator.unwrap_or_else(|| separator(text, skipped));
    let mut rows: Vec<_> = match separator {
        Separator::Space => csv::rows(text, Separator::None).map(in_words).collect(),
        _ => csv::rows(text, separator).collect(),
    };
    rows.retain(|row| row.line > skipped);
    let given: Vec<_> = options.columns.iter().map(|&column| usize::from(column) - 1).collect();

    let (columns, rows) = if let Some(name) = names {
        ensure!(matches!(given.len(), 1 | 2), "--names needs --columns, with one code or two");
        let code = given[0];
        let second_code = given.get(1).copied();
        (Columns { name: Some(name), code, second_code, lane: None }, &rows[..])
    } else if let Some(samples) = dna::read(&rows, separator, &given, notes)? {
        return Ok(Some(samples));
    } else if let Some(columns) = rows.first().and_then(titled).filter(|c| agrees(c, &given)) {
        (columns, &rows[1..])
    } else {
        if given.is_empty() && options.separator.is_none() {
            check_plain_is_unambiguous(&rows, notes)?;
        }
        return Ok(None);
    };
    rows.iter().map(|row| columns.coded_sample(row)).collect::<Result<_>>().map(Some)
}

/// The first separator that all rows of data have. Where there is DNA, those are the rows with it.
fn separator(text: &str, skip: usize) -> Separator {
    let lines = text.lines().skip(skip).filter(|line| !trim(line).is_empty());
    let has_any_dna = lines.clone().any(has_dna);
    let data = lines.filter(|line| !has_any_dna || has_dna(line));
    let is_in_all = |s: &Separator| data.clone().all(|line| trim(line).contains(s.char()));
    Separator::OF_TABLES.into_iter().find(is_in_all).unwrap_or(Separator::Space)
}

/// A line cut at every run of spaces or other separators, as people type them.
fn in_words(row: Row<'_>) -> Row<'_> {
    let words = row.text.split(|c: char| c.is_whitespace() || ",;:=|".contains(c));
    Row { cells: words.map(unquoted).filter(|word| !word.is_empty()).collect(), ..row }
}

/// Whether the columns of the codes are those that the user has named, if any.
fn agrees(columns: &Columns, given: &[usize]) -> bool {
    given.is_empty() || given == [columns.code]
}

/// The columns of a header that has titles for both a name and a code.
fn titled(header: &Row<'_>) -> Option<Columns> {
    let name = columns::find(header, NAME)?;
    let code = columns::find(header, CODE)?;
    Some(Columns { name: Some(name), code, second_code: None, lane: columns::find(header, LANE) })
}

/// Fails or adds a note if every line of a plain list has several parts, because one may be a name.
fn check_plain_is_unambiguous(rows: &[Row<'_>], notes: &mut Notes) -> Result<()> {
    let [first, _, ..] = rows else { return Ok(()) };
    let has_header = first.cells.iter().any(|c| header::names_words(c) || header::names_counts(c));
    let is_typed_apart = |row: &Row<'_>| trim(row.text).contains([' ', '\t', ',', ';']);
    if has_header || rows.iter().any(|row| row.width() < 2 || !is_typed_apart(row)) {
        return Ok(());
    }
    let heads: Vec<_> = rows.iter().map(|row| row.cell(0)).collect();
    let tails: Vec<_> = rows.iter().map(|row| row.cell(row.width() - 1)).collect();
    let tail_len = tails[0].chars().count();
    let are_tails_codes = tails.iter().all(|tail| tail.chars().count() == tail_len);
    let are_tails_numbers = tails.iter().all(|tail| is_number(tail));
    let are_heads_distinct = heads.iter().collect::<HashSet<_>>().len() == rows.len();
    // As in S1, S2 and S3.
    let stem = |head: &str| head.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    let are_heads_numbered =
        !stem(heads[0]).is_empty() && heads.iter().all(|head| stem(head) == stem(heads[0]));

    let may_be_named = are_heads_distinct
        && are_tails_codes
        && tail_len >= SHORTEST_NAMED_CODE
        && (are_heads_numbered || !are_tails_numbers);
    ensure!(
        !may_be_named,
        "{} may be one code, or a name and a code. {SAY_WHICH}",
        cite(first.line, first.text)
    );
    // Numbers at the end are read as counts, with a note of their own.
    if !are_tails_numbers && first.text.contains(' ') {
        let remark = format!("is read as one code, but part of it may be a name. {SAY_WHICH}");
        notes.add(first.line, first.text, &remark);
    }
    Ok(())
}
