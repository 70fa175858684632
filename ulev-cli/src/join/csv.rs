//! Writes CSV that a spreadsheet can open without running any of it.

use std::io::{self, Write};

/// A spreadsheet takes a cell that starts with one of these for a formula, even in quotes.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// Writes the cells with commas between them, and a line break.
pub fn write_row<'a>(out: &mut impl Write, cells: impl Iterator<Item = &'a str>) -> io::Result<()> {
    for (column, cell) in cells.enumerate() {
        out.write_all(if column == 0 { b"" } else { b"," })?;
        // The apostrophe is the spreadsheets' own mark for text.
        let mark = if may_be_formula(cell) { "'" } else { "" };
        // Where the semicolon or the tab is the usual separator, it would start a cell of its own.
        if cell.contains([',', ';', '\t', '"', '\n', '\r']) {
            write!(out, "\"{mark}{}\"", cell.replace('"', "\"\""))?;
        } else {
            out.write_all(mark.as_bytes())?;
            out.write_all(cell.as_bytes())?;
        }
    }
    out.write_all(b"\n")
}

/// A negative number such as `-12.5` is no formula, and stays a number.
fn may_be_formula(cell: &str) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    let is_number = |text: &str| text.splitn(2, ['.', ',']).all(is_digits);
    cell.starts_with(['\t', '\r'])
        || (cell.trim_start().starts_with(FORMULA_STARTS)
            && !cell.strip_prefix('-').is_some_and(is_number))
}
