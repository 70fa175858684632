//! Which columns of a table hold what, and the sample that a row then stands for.

use anyhow::{Context, Result, ensure};

use super::{Sample, lanes, split_dual};
use crate::input::csv::Row;
use crate::input::notes::cite;

/// The known titles for each kind of column, in lower case and without punctuation. Earlier ones
/// are preferred.
pub const NAME: &[&str] =
    &["sampleid", "sample", "samplename", "name", "id", "alias", "library", "label", "well"];
pub const CODE: &[&str] = &["code", "barcode", "sequence"];
pub const INDEX: &[&str] = &["index", "index1", "indexi7", "i7"];
pub const SECOND_INDEX: &[&str] = &["index2", "indexi5", "i5"];
pub const LANE: &[&str] = &["lane", "lanes"];

/// A title in the form of the lists above, so that `Sample_ID` is `sampleid`.
pub fn normalized(title: &str) -> String {
    title.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

/// The column of a header that has the earliest of the `titles`.
pub fn find(header: &Row<'_>, titles: &[&str]) -> Option<usize> {
    let cells: Vec<_> = header.cells.iter().map(|cell| normalized(cell)).collect();
    titles.iter().find_map(|title| cells.iter().position(|cell| cell == title))
}

pub struct Columns {
    pub name: Option<usize>,
    pub code: usize,
    pub second_code: Option<usize>,
    pub lane: Option<usize>,
}

impl Columns {
    /// The sample of a row that must have a code.
    pub fn coded_sample(&self, row: &Row<'_>) -> Result<Sample> {
        ensure!(
            !row.cell(self.code).is_empty(),
            "{} has no code. Mend the line, or leave out a header with --skip",
            cite(row.line, row.text)
        );
        self.sample(row)
    }

    pub fn sample(&self, row: &Row<'_>) -> Result<Sample> {
        let cell = |column: Option<usize>| column.map_or("", |column| row.cell(column));
        let (code, second_code) = match cell(self.second_code) {
            "" => split_dual(row.cell(self.code)),
            second_code => (row.cell(self.code), second_code),
        };
        let lanes = lanes::parse(cell(self.lane)).with_context(|| {
            let cited = cite(row.line, row.text);
            let lane = cell(self.lane);
            format!("{cited} has the lane {lane:?}. Expected {}", lanes::EXPECTED)
        })?;
        let is_read =
            |column| [Some(self.code), self.second_code, self.lane].contains(&Some(column));
        let others = (0..row.width()).filter(|&column| !is_read(column));
        let details: Vec<_> = others.map(|column| row.cell(column)).collect();
        Ok(Sample {
            line: row.line,
            name: cell(self.name).into(),
            details: details.join("\t").trim().into(),
            code: code.into(),
            second_code: second_code.into(),
            lanes,
        })
    }
}
