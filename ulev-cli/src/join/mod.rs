//! `ulev join`. It reads the files and prints the result, and `ulev_core::Join` does the rest.

mod csv;
mod printer;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use clap::builder::RangedU64ValueParser;
use ulev_core::join::Pairs;
use ulev_core::{Distance, Error, Join};

use crate::chi::Chi;
use crate::input::{self, ReadOptions, Source, Table};
use crate::output::{self, Output};
use crate::progress::Progress;
use printer::{Format, Printer};

const EXAMPLES: &str = "\
Prints left line, right line, distance, left text and right text, by left and then right line.
With --on, it prints CSV: the columns of both rows, and the distance.

Examples:
  ulev join words.txt -n 1
  ulev join queries.txt words.txt --chi t --top 1
  ulev join customers.csv invoices.csv --on name --similarity 0.85 --chi t,fold --any-order
  ulev join customers.csv --on name -n 1 --groups";

/// The progress bar moves in this many steps.
const STEPS: u64 = 1000;

/// Print every pair of near rows, between two files or within one
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("columns", |columns| columns.hide(true)))]
pub struct Args {
    /// A record a line, or with --on a CSV file with a header, or - for standard input
    left: PathBuf,
    /// A second such file. Without it, LEFT is joined with itself, each pair once
    right: Option<PathBuf>,
    /// The most edits. With a cost model, the highest cost, which may be a decimal
    #[arg(short, default_value = "2", allow_negative_numbers = true)]
    n: Distance,
    /// In place of -n, the least similarity from 0 to 1, which is 1 - distance / the longer length
    #[arg(long, value_name = "S", conflicts_with = "n", allow_negative_numbers = true)]
    #[arg(value_parser = similarity)]
    similarity: Option<f64>,
    #[command(flatten)]
    chi: Chi,
    /// Keep only the best K pairs of each left row
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    top: Option<usize>,
    /// Sort the words of each text first, so that "Berg Anna" equals "Anna Berg"
    #[arg(long)]
    any_order: bool,
    /// Read CSV, and compare the column of this title or number. Given again, the cells are
    /// compared as one text, with spaces between them
    #[arg(long, value_name = "COLUMN", value_parser = input::text_argument)]
    on: Vec<String>,
    /// The column of RIGHT, if it is not that of --on
    #[arg(long, value_name = "COLUMN", value_parser = input::text_argument)]
    #[arg(requires = "on", requires = "right")]
    right_on: Vec<String>,
    /// Print each row with the number of its group. A chain of pairs makes one group
    #[arg(long, conflicts_with = "count")]
    groups: bool,
    /// Print only the number of pairs
    #[arg(long)]
    count: bool,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadOptions,
}

/// One of the files of a join.
struct Side {
    name: String,
    table: Table,
}

impl Args {
    pub fn run(self, out: &mut Output) -> Result<()> {
        ensure!(
            !(input::is_stdin(&self.left) && self.right.as_deref().is_some_and(input::is_stdin)),
            "only one file can be standard input. To join it with itself, leave RIGHT out"
        );
        let left = self.read(&self.left, &self.on)?;
        let right_on = if self.right_on.is_empty() { &self.on } else { &self.right_on };
        let right = self.right.as_deref().map(|path| self.read(path, right_on)).transpose()?;

        let progress = Progress::new("joining", Some(STEPS));
        let report = |done: f64| {
            progress.set_position((done * STEPS as f64) as u64);
            ControlFlow::Continue(())
        };
        let join = self.settings().progress(&report);
        let pairs = match &right {
            Some(right) => join.between(left.table.keys(), right.table.keys()),
            None => join.among(left.table.keys()),
        };
        let pairs = pairs.map_err(|error| with_its_line(error, &left, right.as_ref()))?;

        let format = match (self.json, self.on.is_empty()) {
            (true, _) => Format::Json,
            (false, true) => Format::Lines,
            (false, false) => Format::Csv,
        };
        let printer = Printer::new(out, format, &left.table, right.as_ref().map(|r| &r.table));
        self.print(&pairs, printer, &progress)
    }

    /// Reads one file, and prints notes about anything in it that may surprise the user.
    fn read(&self, path: &Path, on: &[String]) -> Result<Side> {
        let source = Source::open(path)?;
        let name = source.name.clone();
        let table = source.table(on, &self.reading)?;
        if table.len() == 0 {
            output::tell("note", format_args!("{name} has no rows"));
        } else if on.is_empty() && name.trim_end_matches(".gz").to_lowercase().ends_with(".csv") {
            let remark = "is compared by whole lines. To compare one column, name it with --on";
            output::tell("note", format_args!("{name} {remark}"));
        }
        if let Some(first) = table.keys().position(|key| key.is_none()) {
            let (line, what) = (table.line(first), "an empty cell to join on");
            let remark = match table.keys().filter(Option::is_none).count() {
                1 => format!("1 row has {what}, and matches nothing. It is on line {line}"),
                rows => format!(
                    "{rows} rows have {what}, and match nothing. The first is on line {line}"
                ),
            };
            output::tell("note", format_args!("{name}: {remark}"));
        }
        Ok(Side { name, table })
    }

    /// The join that the options describe.
    fn settings<'a>(&self) -> Join<'a> {
        let mut join = match self.similarity {
            Some(least) => Join::similar(least, &self.chi.metric),
            None => Join::within(self.n, &self.chi.metric),
        };
        if let Some(k) = self.top {
            join = join.best(k);
        }
        if self.any_order { join.any_order() } else { join }
    }

    /// Runs the join, and prints the count, the groups or the pairs.
    fn print(
        &self,
        pairs: &Pairs<'_>,
        mut printer: Printer<'_>,
        progress: &Progress,
    ) -> Result<()> {
        if self.count {
            let count = pairs.count()?;
            progress.finish_and_clear();
            return Ok(printer.count(count)?);
        }
        if self.groups {
            let groups = pairs.groups()?;
            progress.finish_and_clear();
            return Ok(printer.groups(&groups)?);
        }
        printer.start_pairs()?;
        // On a terminal, the bar would get in the way of the rows.
        let mut hides_bar = printer.is_terminal();
        let outcome = pairs.try_for_each(|pair| {
            if std::mem::take(&mut hides_bar) {
                progress.finish_and_clear();
            }
            printer.pair(pair).map_or_else(ControlFlow::Break, ControlFlow::Continue)
        })?;
        outcome.break_value().map_or(Ok(()), |error| Err(error.into()))
    }
}

/// Parses the value of `--similarity`.
fn similarity(text: &str) -> Result<f64> {
    let least = text.parse().ok().filter(|least| (0.0..=1.0).contains(least));
    least.ok_or_else(|| anyhow!("expected a number from 0 to 1, such as 0.85 for 85%"))
}

/// Rewords an error about a row number so that it names the file and the line instead.
fn with_its_line(error: Error, left: &Side, right: Option<&Side>) -> anyhow::Error {
    let Error::RowOverLimit { list, row, length, limit, .. } = error else { return error.into() };
    let Side { name, table } = right.filter(|_| list.contains("right")).unwrap_or(left);
    anyhow!("{name}: line {} has {length} characters, over the limit of {limit}", table.line(row))
}
