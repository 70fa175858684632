//! Finds the barcodes of a table by their letters, whatever its columns are called.

use std::collections::HashSet;

use anyhow::{Result, bail, ensure};

use super::columns::{self, Columns, LANE, NAME};
use super::{Sample, is_base, is_dna, split_dual};
use crate::input::csv::Row;
use crate::input::header;
use crate::input::notes::{Notes, cite};
use crate::input::number::is_number;
use crate::input::options::Separator;

/// A word of bases that is shorter than this, such as `cat` or `GATA`, is taken for a name if its
/// row has a longer barcode.
const SHORTEST_SURE_INDEX: usize = 6;

/// Whether a line has a word that is DNA, or nearly so. A word of over six letters counts if five
/// in six are bases, so that a row with a typo in its barcode is not taken for a title.
pub fn has_dna(line: &str) -> bool {
    let is_mostly_bases = |word: &str| 6 * word.matches(is_base).count() >= 5 * word.len();
    // "tag" is a common title for the column of barcodes.
    let mut words = line.split(|c: char| !c.is_alphanumeric()).filter(|&word| word != "tag");
    words.any(|word| is_dna(word) || (word.len() > 6 && is_mostly_bases(word)))
}

/// A row with DNA is never a comment: `#1` may be a name, and `#N/A` a spreadsheet's error.
pub fn is_comment(row: &Row<'_>) -> bool {
    row.cell(0).starts_with('#') && !has_dna(row.text)
}

fn is_barcode(cell: &str) -> bool {
    is_dna(split_dual(cell).0)
}

/// The length from which a word of bases in this row is taken for an index.
fn shortest_index(row: &Row<'_>) -> usize {
    let barcodes = (0..row.width()).map(|column| row.cell(column)).filter(|cell| is_barcode(cell));
    barcodes.map(str::len).max().unwrap_or(0).min(SHORTEST_SURE_INDEX)
}

/// The samples of a table that has DNA beside names, or two indexes in a row.
pub fn read(
    rows: &[Row<'_>],
    separator: Separator,
    given: &[usize],
    notes: &mut Notes,
) -> Result<Option<Vec<Sample>>> {
    let has_more = |row: &Row<'_>| row.width() > 1 || !split_dual(row.cell(0)).1.is_empty();
    if !rows.iter().any(|row| has_more(row) && has_dna(row.text)) {
        return Ok(None);
    }
    let (titles, rows) = rows.split_at(rows.iter().take_while(|row| !has_dna(row.text)).count());
    let mut rows: Vec<_> = rows.iter().filter(|row| !is_comment(row)).collect();
    let mut header = titles.last();
    // A name may have any number of words, so words are sorted into columns by what they are.
    let regrouped: Vec<_>;
    if separator == Separator::Space && given.is_empty() && !is_aligned(header, &rows) {
        regrouped = rows.iter().map(|row| regroup(row)).collect();
        (rows, header) = (regrouped.iter().collect(), None);
    }
    let grid = Grid { header, rows: &rows };
    let Some(columns) = grid.columns(given)? else { return Ok(None) };
    // If most lines come before the first with DNA, this is a word list that happens to hold a word
    // such as "cat" or "tact".
    if titles.len() > 2 * rows.len() + 2 {
        return Ok(None);
    }

    for title in titles.iter().filter(|title| columns::find(title, NAME).is_none()) {
        notes.add(title.line, title.text, "has no barcode, and is taken for a header. See --skip");
    }
    let mut samples = Vec::new();
    for row in &rows {
        let mut sample = columns.coded_sample(row)?;
        for code in [&mut sample.code, &mut sample.second_code] {
            ensure!(
                code.is_empty() || is_dna(code),
                "{} has {code:?} where the other lines have DNA. Mend the line, or name the \
                 columns, as in --names 1 --columns 2",
                cite(row.line, row.text)
            );
            code.make_ascii_uppercase();
        }
        samples.push(sample);
    }
    if let Some(row) = rows.iter().zip(&samples).find(|(_, s)| !s.second_code.is_empty()) {
        let remark = "is read as two indexes, so samples collide when both are near. \
                      See --names and --columns";
        notes.add(row.0.line, row.0.text, remark);
    }
    Ok(Some(samples))
}

/// Whether there is a header with as many words as each row.
fn is_aligned(header: Option<&Row<'_>>, rows: &[&Row<'_>]) -> bool {
    header.is_some_and(|header| rows.iter().all(|row| row.width() == header.width()))
}

/// Rearranges a row into one cell with all its other words, followed by its barcodes. A row of just
/// a barcode and a number is left as it is, because the number may be a count.
fn regroup<'a>(row: &Row<'a>) -> Row<'a> {
    let shortest = shortest_index(row);
    let is_code = |word: &str| is_barcode(word) && word.len() >= shortest;
    let (codes, words): (Vec<_>, Vec<_>) =
        row.cells.iter().cloned().partition(|word| is_code(word));
    if matches!(&row.cells[..], [code, count] if is_code(code) && is_number(count)) {
        return Row { cells: row.cells.clone(), ..*row };
    }
    Row { cells: [words.join(" ").into()].into_iter().chain(codes).collect(), ..*row }
}

/// The rows of a table, seen by column.
struct Grid<'a> {
    header: Option<&'a Row<'a>>,
    rows: &'a [&'a Row<'a>],
}

impl Grid<'_> {
    /// Finds the one or two columns of DNA, and those of the name and the lane. `None` if the table
    /// is no more than a list of bare codes.
    fn columns(&self, given: &[usize]) -> Result<Option<Columns>> {
        let width = self.rows.iter().map(|row| row.width()).max().unwrap_or(0);
        let filled = (0..width).filter(|&column| self.cells(column).next().is_some());
        let (mut codes, others): (Vec<_>, Vec<_>) = filled.partition(|&c| self.holds_barcodes(c));
        let has_barcode = |row: &&&Row<'_>| codes.iter().any(|&c| is_barcode(row.cell(c)));
        if 2 * self.rows.iter().filter(has_barcode).count() <= self.rows.len() {
            return Ok(None);
        }
        codes.retain(|column| given.is_empty() || given == [*column]);
        let (code, second_code) = match codes[..] {
            [] => return Ok(None),
            [code] => (code, None),
            [code, second_code] => (code, Some(second_code)),
            _ => bail!(
                "{} has more than two columns of DNA. Name those to compare, as in --names 1 \
                 --columns 2,3",
                self.cite_first_row()
            ),
        };

        let lane = self.titled(LANE);
        let is_count = |column| header::names_counts(&self.title(column));
        let others: Vec<_> =
            others.into_iter().filter(|&c| Some(c) != lane && !is_count(c)).collect();
        let name = match (self.titled(NAME).filter(|name| others.contains(name)), &others[..]) {
            (Some(name), _) => Some(name),
            (None, &[last])
                if second_code.is_none() && last > code && self.cells(last).all(is_number) =>
            {
                // Whether the numbers name samples or are counts matters only if a code repeats.
                ensure!(
                    self.is_distinct(code) || !given.is_empty(),
                    "{} may end in the number of a sample or in a count, and some codes repeat. \
                     Say which with --names {} --columns {}, or with --columns {2} alone",
                    self.cite_first_row(),
                    last + 1,
                    code + 1
                );
                None
            }
            (None, _) => others.iter().find(|&&c| self.is_distinct(c)).or(others.first()).copied(),
        };
        let is_dual =
            second_code.is_some() || self.cells(code).all(|c| !split_dual(c).1.is_empty());
        let says_more = name.is_some() || lane.is_some() || is_dual;
        Ok(says_more.then_some(Columns { name, code, second_code, lane }))
    }

    /// Whether most cells of a column are barcodes, and its title does not say otherwise.
    fn holds_barcodes(&self, column: usize) -> bool {
        let is_index = |row: &&&Row<'_>| {
            is_barcode(row.cell(column)) && row.cell(column).len() >= shortest_index(row)
        };
        let title = self.title(column);
        2 * self.rows.iter().filter(is_index).count() > self.cells(column).count()
            && !NAME.contains(&title.as_str())
            && !["primer", "adapter", "linker"].iter().any(|word| title.contains(word))
    }

    /// The cells of a column that are not empty.
    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
    }

    fn is_distinct(&self, column: usize) -> bool {
        self.cells(column).collect::<HashSet<_>>().len() == self.rows.len()
    }

    fn title(&self, column: usize) -> String {
        self.header.map_or(String::new(), |header| columns::normalized(header.cell(column)))
    }

    fn titled(&self, titles: &[&str]) -> Option<usize> {
        columns::find(self.header?, titles)
    }

    fn cite_first_row(&self) -> String {
        self.rows.first().map(|row| cite(row.line, row.text)).unwrap_or_default()
    }
}
