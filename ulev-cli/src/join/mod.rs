//! `ulev join`. It reads the files and prints the result, and `ulev_core::Join` does the rest.

mod advice;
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
use printer::{Format, Measure, Printer};

const EXAMPLES: &str = "\
Prints left line, right line, distance, left text and right text, by left and then right line.
With --on, it prints CSV: the columns of both rows, and the distance. Under --words, the
similarity takes the place of the distance.

Examples:
  ulev join invoices.csv customers.csv --on name --words --top 1 --unmatched
  ulev join invoices.csv customers.csv --on name --words --one-to-one
  ulev join words.txt -n 1
  ulev join queries.txt words.txt --chi t --top 1
  ulev join customers.csv invoices.csv --on name --similarity 0.85 --chi t,fold --any-order
  ulev join customers.csv --on name -n 1 --groups";

/// The bound when no threshold is given.
const DEFAULT_EDITS: u32 = 2;

/// The least similarity under `--words` when none is given.
const DEFAULT_WORD_SIMILARITY: f64 = 0.5;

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
    /// Compare by words, in any order, where rare words count most and typos count in part. It
    /// suits products, organisations, titles and several columns at once
    #[arg(long, conflicts_with_all = ["n", "metric", "any_order"])]
    words: bool,
    /// The most edits. With a cost model, the highest cost, which may be a decimal [default: 2]
    #[arg(short, allow_negative_numbers = true)]
    n: Option<Distance>,
    /// In place of -n, the least similarity from 0 to 1, which is 1 - distance / the longer length.
    /// Under --words, the least similarity by words, which is 0.5 unless given
    #[arg(long, value_name = "S", conflicts_with = "n", allow_negative_numbers = true)]
    #[arg(value_parser = similarity)]
    similarity: Option<f64>,
    #[command(flatten)]
    chi: Chi,
    /// Keep only the best K pairs of each left row
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    top: Option<usize>,
    /// Keep each row in at most one pair. The best pairs choose first
    #[arg(long)]
    one_to_one: bool,
    /// Also print each left row that is in no pair, with the other columns empty
    #[arg(long, conflicts_with_all = ["groups", "count"])]
    unmatched: bool,
    /// Print the similarity of each pair in place of its distance, as --words does
    #[arg(long, conflicts_with_all = ["groups", "count"])]
    show_similarity: bool,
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

        if let Some(n) = self.n {
            advice::on_bound(n, &self.chi.metric);
        }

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
        let measure = if self.words || self.show_similarity {
            Measure::Similarity
        } else {
            Measure::Distance
        };
        let printer =
            Printer::new(out, format, measure, &left.table, right.as_ref().map(|r| &r.table));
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
            let line = table.line(first);
            let what = "an empty cell to join on";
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
            least if self.words => Join::by_words(least.unwrap_or(DEFAULT_WORD_SIMILARITY)),
            Some(least) => Join::similar(least, &self.chi.metric),
            None => Join::within(self.n.unwrap_or(DEFAULT_EDITS.into()), &self.chi.metric),
        };
        if self.one_to_one {
            join = join.one_to_one();
        }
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
        let is_top_alone =
            self.top.is_some() && !self.words && self.n.is_none() && self.similarity.is_none();
        if self.count && !is_top_alone {
            let count = pairs.count()?;
            progress.finish_and_clear();
            return Ok(printer.count(count)?);
        }
        if self.groups {
            let groups = pairs.groups()?;
            progress.finish_and_clear();
            advice::on_groups(&groups, printer.keys());
            return Ok(printer.groups(&groups)?);
        }
        let matched = self.print_pairs(pairs, &mut printer, progress)?;
        if is_top_alone {
            printer.flush()?;
            advice::on_top_alone(DEFAULT_EDITS.into(), matched, printer.left_rows());
        }
        Ok(())
    }

    /// Prints the pairs or their count, and returns the number of left rows that are in a pair.
    fn print_pairs(
        &self,
        pairs: &Pairs<'_>,
        printer: &mut Printer<'_>,
        progress: &Progress,
    ) -> Result<usize> {
        let mut is_matched = vec![false; printer.left_rows()];
        let mut count = 0;
        // The left rows before this one have been printed, if they are to be.
        let mut next_row = 0;
        let mut print_unmatched = |printer: &mut Printer<'_>, is_matched: &[bool], end: usize| {
            let start = std::mem::replace(&mut next_row, end);
            let mut rows = (start..end).filter(|&row| self.unmatched && !is_matched[row]);
            rows.try_for_each(|row| printer.unmatched(row))
        };
        if !self.count {
            printer.start_pairs()?;
        }
        // On a terminal, the bar would get in the way of the rows.
        let mut hides_bar = printer.is_terminal() && !self.count;
        let outcome = pairs.try_for_each(|pair| {
            if std::mem::take(&mut hides_bar) {
                progress.finish_and_clear();
            }
            count += 1;
            is_matched[pair.left] = true;
            if self.right.is_none() {
                is_matched[pair.right] = true;
            }
            if self.count {
                return ControlFlow::Continue(());
            }
            let printed = print_unmatched(printer, &is_matched, pair.left);
            let printed = printed.and_then(|()| printer.pair(pair, pairs));
            printed.map_or_else(ControlFlow::Break, ControlFlow::Continue)
        })?;
        progress.finish_and_clear();
        if let ControlFlow::Break(error) = outcome {
            return Err(error.into());
        }
        if self.count {
            printer.count(count)?;
        }
        print_unmatched(printer, &is_matched, is_matched.len())?;
        Ok(is_matched.iter().filter(|&&is_matched| is_matched).count())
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
