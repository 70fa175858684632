//! Illumina sample sheets: CSV in sections, of which one is the table of samples.
//!
//! ```text
//! [Reads]
//! Index1Cycles,8
//! [BCLConvert_Data]
//! Lane,Sample_ID,Index,Index2
//! 1,S1,ACGTACGT,TTGACCAA
//! ```
//!
//! Version 1 calls that section `[Data]`. A table on its own is a sheet too, if its header has
//! Illumina's titles `Sample_ID` and `index`.

use anyhow::{Context, Result, bail, ensure};

use super::columns::{self, Columns, INDEX, LANE, NAME, SECOND_INDEX};
use super::dna::is_comment;
use super::{Sample, is_base};
use crate::input::csv::{self, Row};
use crate::input::notes::{Notes, cite};
use crate::input::options::Separator;

/// The sections by which a sheet is known, in the form of [`columns::normalized`].
const KNOWN_SECTIONS: [&str; 5] = ["header", "reads", "settings", "data", "bclconvertdata"];

struct Section<'a> {
    /// Empty for the rows above the first title.
    title: String,
    rows: Vec<Row<'a>>,
}

/// The samples of a text, if it is a sample sheet.
pub fn read(text: &str, notes: &mut Notes) -> Result<Option<Vec<Sample>>> {
    let mut is_sheet = false;
    // A spreadsheet may have saved it with another separator.
    for separator in [Separator::Comma, Separator::Semicolon, Separator::Tab] {
        if !text.contains(separator.char()) && !text.contains('[') {
            continue;
        }
        let sections = sections(text, separator);
        is_sheet |= sections.iter().any(|section| KNOWN_SECTIONS.contains(&&*section.title));
        let tables = tables(&sections);
        if !tables.is_empty() {
            let mut samples = Vec::new();
            for (columns, rows) in tables {
                for row in rows.iter().filter(|row| !is_comment(row)) {
                    samples.push(sample(&columns, row)?);
                }
            }
            cut_to_cycles(&mut samples, &sections, notes);
            return Ok(Some(samples));
        }
    }
    if is_sheet {
        bail!(
            "this is a sample sheet, but it has no [Data] or [BCLConvert_Data] section with a \
             column named index"
        );
    }
    Ok(None)
}

fn sections(text: &str, separator: Separator) -> Vec<Section<'_>> {
    let mut sections = vec![Section { title: String::new(), rows: Vec::new() }];
    for row in csv::rows(text, separator) {
        if row.cell(0).starts_with('[') && row.cell(0).ends_with(']') {
            sections.push(Section { title: columns::normalized(row.cell(0)), rows: Vec::new() });
        } else if let Some(section) = sections.last_mut() {
            section.rows.push(row);
        }
    }
    sections
}

/// The tables of samples, each with the rows below its header.
fn tables<'s, 'a>(sections: &'s [Section<'a>]) -> Vec<(Columns, &'s [Row<'a>])> {
    let titled = |is_wanted: fn(&str) -> bool| -> Vec<_> {
        sections.iter().filter(|section| is_wanted(&section.title)).filter_map(table).collect()
    };
    let tables = titled(|title| matches!(title, "data" | "bclconvertdata"));
    // Some applications keep the indexes in a section of their own, such as [TSO500S_Data].
    if tables.is_empty() {
        titled(|title| title.is_empty() || title.ends_with("data"))
    } else {
        tables
    }
}

fn table<'s, 'a>(section: &'s Section<'a>) -> Option<(Columns, &'s [Row<'a>])> {
    let place = section.rows.iter().position(|row| !is_comment(row))?;
    let (header, rows) = section.rows[place..].split_first()?;
    let columns = Columns {
        name: columns::find(header, NAME),
        code: columns::find(header, INDEX)?,
        second_code: columns::find(header, SECOND_INDEX),
        lane: columns::find(header, LANE),
    };
    // Outside a section, `index` may just as well number the rows.
    let is_numbered = rows.iter().all(|row| row.cell(columns.code).parse::<u64>().is_ok());
    let is_illuminas = columns::find(header, &["sampleid"]).is_some() && !is_numbered;
    (!section.title.is_empty() || is_illuminas).then_some((columns, rows))
}

fn sample(columns: &Columns, row: &Row<'_>) -> Result<Sample> {
    let mut sample = columns.sample(row)?;
    for index in [&mut sample.code, &mut sample.second_code] {
        *index = bases(index).with_context(|| cite(row.line, row.text))?;
    }
    if sample.name.is_empty() {
        sample.name = format!("line {}", row.line);
    }
    Ok(sample)
}

/// An index in upper case, without the Ns that pad it or stand for a molecular identifier.
fn bases(index: &str) -> Result<String> {
    let upper = index.to_uppercase();
    let bases = if upper == "NOINDEX" { "" } else { upper.trim_end_matches('N') };
    ensure!(
        bases.chars().all(|c| is_base(c) && !matches!(c, 'N' | 'U')),
        "the index {index:?} has characters other than A, C, G and T, so it cannot be compared. \
         Write out its bases"
    );
    Ok(bases.into())
}

/// Truncates the indexes to the number of cycles, and so of bases, that the sheet tells the
/// instrument to read.
fn cut_to_cycles(samples: &mut [Sample], sections: &[Section<'_>], notes: &mut Notes) {
    for row in sections.iter().filter(|s| s.title == "reads").flat_map(|s| &s.rows) {
        let (setting, Ok(cycles)) = (columns::normalized(row.cell(0)), row.cell(1).parse()) else {
            continue;
        };
        let mut is_cut = false;
        for sample in samples.iter_mut() {
            let index = match setting.as_str() {
                "index1cycles" => &mut sample.code,
                "index2cycles" => &mut sample.second_code,
                _ => break,
            };
            is_cut |= index.len() > cycles;
            index.truncate(cycles);
        }
        if is_cut {
            let remark = "reads fewer bases than some indexes have, so only those are compared";
            notes.add(row.line, row.text, remark);
        }
    }
}
