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

/// Whether a line has a word that is DNA, or nearly so: one slip must not make it a title.
pub fn has_dna(line: &str) -> bool {
    let is_mostly_bases = |word: &str| 6 * word.matches(is_base).count() >= 5 * word.len();
    let mut words = line.split(|c: char| !c.is_alphanumeric());
    words.any(|word| is_dna(word) || (word.len() > 6 && is_mostly_bases(word)))
}

/// A row with DNA is never a comment: `#1` may be a name, and `#N/A` a spreadsheet's error.
pub fn is_comment(row: &Row<'_>) -> bool {
    row.cell(0).starts_with('#') && !has_dna(row.text)
}

fn is_barcode(cell: &str) -> bool {
    is_dna(split_dual(cell).0)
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
    let Some(columns) = dna_columns(header, &rows, given)? else { return Ok(None) };
    // A word list may have "cat" or "tact" somewhere below its top.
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

/// A row with its barcodes last, and its other words as one cell before them. Numbers that only
/// follow the barcodes stay there, since they may be counts.
fn regroup<'a>(row: &Row<'a>) -> Row<'a> {
    // Beside a longer barcode, a word such as "cat" belongs to the name.
    let longest = row.cells.iter().filter(|word| is_barcode(word)).map(|word| word.len()).max();
    let is_code = |word: &str| is_barcode(word) && 2 * word.len() > longest.unwrap_or(0);
    let (codes, words): (Vec<_>, Vec<_>) =
        row.cells.iter().cloned().partition(|word| is_code(word));
    if matches!(&row.cells[..], [code, count] if is_code(code) && is_number(count)) {
        return Row { cells: row.cells.clone(), ..*row };
    }
    Row { cells: [words.join(" ").into()].into_iter().chain(codes).collect(), ..*row }
}

/// The columns of a table in which one or two hold DNA, unless that is all that it says.
fn dna_columns(
    header: Option<&Row<'_>>,
    rows: &[&Row<'_>],
    given: &[usize],
) -> Result<Option<Columns>> {
    let Some(first) = rows.first() else { return Ok(None) };
    let width = rows.iter().map(|row| row.width()).max().unwrap_or(0);
    let cells = |column| rows.iter().map(move |row| row.cell(column)).filter(|c| !c.is_empty());
    let title = |column| header.map_or(String::new(), |header| columns::plain(header.cell(column)));
    let holds_barcodes = |&column: &usize| {
        2 * cells(column).filter(|cell| is_barcode(cell)).count() > cells(column).count()
            && !["primer", "adapter", "linker"].iter().any(|word| title(column).contains(word))
    };
    let (mut codes, mut others): (Vec<_>, Vec<_>) =
        (0..width).filter(|&column| cells(column).next().is_some()).partition(holds_barcodes);
    let with_barcode = rows.iter().filter(|row| codes.iter().any(|&c| is_barcode(row.cell(c))));
    if 2 * with_barcode.count() <= rows.len() {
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
            cite(first.line, first.text)
        ),
    };

    let lane = header.and_then(|header| columns::find(header, LANE));
    let titled_name = header.and_then(|header| columns::find(header, NAME));
    let titled_name = titled_name.filter(|name| others.contains(name));
    others.retain(|&column| Some(column) != lane && !header::names_counts(&title(column)));
    let is_distinct = |column| cells(column).collect::<HashSet<_>>().len() == rows.len();
    if let ([last], None, None) = (&others[..], titled_name, second_code)
        && *last > code
        && cells(*last).all(is_number)
    {
        // Whether the numbers name samples or are counts matters only if a code repeats.
        ensure!(
            is_distinct(code) || !given.is_empty(),
            "{} may end in the number of a sample or in a count, and some codes repeat. Say which \
             with --names {} --columns {}, or with --columns {2} alone",
            cite(first.line, first.text),
            last + 1,
            code + 1
        );
        others.clear();
    }
    let distinct_name = others.iter().copied().find(|&column| is_distinct(column));
    let name = titled_name.or(distinct_name).or(others.first().copied());
    let is_dual = second_code.is_some() || cells(code).all(|cell| !split_dual(cell).1.is_empty());
    let says_more = name.is_some() || lane.is_some() || is_dual;
    Ok(says_more.then_some(Columns { name, code, second_code, lane }))
}
