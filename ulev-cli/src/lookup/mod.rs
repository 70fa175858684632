//! `ulev search` and `ulev suggest`.

mod answers;
mod queries;

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::builder::RangedU64ValueParser;
use ulev_core::{Distance, Error, Hit, Metric, Pattern, Searcher};

use crate::chi::Chi;
use crate::input::{self, ReadOptions};
use crate::output::Output;
use crate::words;
use answers::{Answers, Format};
use queries::{Queries, Query};

const SEARCH_EXAMPLES: &str = "\
Prints query, word and distance: by distance, then falling frequency, then word.

Examples:
  ulev search words.txt helo wrold
  ulev search words.txt CAFE -n 1 --chi t,nocase,noaccent
  ulev search words.txt rnodern -n 0.8 --chi ocr
  ulev search words.txt --json < queries.txt";

const SUGGEST_EXAMPLES: &str = "\
Prints query, word and distance, with the likeliest word first.

Examples:
  ulev suggest words.txt helo --top 3 --chi typo
  ulev suggest words.txt wrol --chi t,prefix
  ulev suggest words.txt --top 1 < queries.txt";

/// Queries are answered in rounds of about this many hits, which bounds the memory they take.
const HITS_PER_ROUND: usize = 1 << 19;
/// The limit on the queries of a round starts here, and never falls below it.
const MIN_ROUND: usize = 16;
/// A round is at most this many times as large as the one before it, because a few queries say
/// little about how many hits the next ones have.
const MAX_GROWTH: usize = 4;

/// Print every word within N edits of each query
#[derive(clap::Args)]
#[command(after_help = SEARCH_EXAMPLES)]
pub struct SearchArgs {
    /// The most edits, up to 30. With a cost model, the highest cost, which may be a decimal
    #[arg(short, default_value = "2", allow_negative_numbers = true)]
    n: Distance,
    #[command(flatten)]
    lookup: Lookup,
}

/// Print the K words that each query most likely means
#[derive(clap::Args)]
#[command(after_help = SUGGEST_EXAMPLES)]
pub struct SuggestArgs {
    /// The most words for one query
    #[arg(long, value_name = "K", default_value = "5", allow_negative_numbers = true)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    top: usize,
    #[command(flatten)]
    lookup: Lookup,
}

#[derive(clap::Args)]
struct Lookup {
    #[arg(help = words::HELP)]
    words: PathBuf,
    /// What was typed. With none, each line of standard input is a query
    #[arg(value_name = "QUERY")]
    queries: Vec<OsString>,
    #[command(flatten)]
    chi: Chi,
    /// Print one JSON object a line for each query
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadOptions,
}

#[derive(Clone, Copy)]
enum Wanted {
    Within(Distance),
    Likeliest(usize),
}

impl SearchArgs {
    pub fn run(self, out: &mut Output) -> Result<()> {
        // A bound over the limit is refused before a long list is read.
        Pattern::new("", self.n, &self.lookup.chi.metric)?;
        self.lookup.run(Wanted::Within(self.n), out)
    }
}

impl SuggestArgs {
    pub fn run(self, out: &mut Output) -> Result<()> {
        self.lookup.run(Wanted::Likeliest(self.top), out)
    }
}

impl Lookup {
    fn run(self, wanted: Wanted, out: &mut Output) -> Result<()> {
        ensure!(
            !(self.queries.is_empty() && input::is_stdin(&self.words)),
            "WORDS is standard input, so the queries must be arguments"
        );
        let lexicon = words::load(&self.words, &self.reading)?;
        let mut queries = Queries::new(&self.queries, &self.reading);
        let progress = queries.progress();
        let format = if self.json { Format::Json } else { Format::Rows };
        let mut answers = Answers::new(format, queries.noun());

        let mut round_size = MIN_ROUND;
        while let Some(round) = queries.next_round(round_size, &progress)? {
            let asked = round.len();
            let hits_before = answers.hits;
            lexicon.batch(
                round,
                |searcher, query| wanted.find(searcher, query, &self.chi.metric),
                |query, found| answers.print(&query, found, out, &progress),
            )?;
            // Whoever asked may be waiting for these answers before asking more.
            out.flush()?;
            // Size the next round by the hits per query of this one.
            let affordable = HITS_PER_ROUND * asked / (answers.hits - hits_before + 1);
            round_size = affordable.clamp(MIN_ROUND, MIN_ROUND.max(MAX_GROWTH * asked));
        }
        answers.finish()
    }
}

impl Wanted {
    fn find<'a>(
        self,
        searcher: &mut Searcher<'a>,
        query: &Query,
        metric: &Metric,
    ) -> Result<Vec<Hit<'a>>, Error> {
        let hits = match self {
            Wanted::Within(bound) => searcher.search(&query.text, bound, metric),
            Wanted::Likeliest(k) => searcher.suggest(&query.text, k, metric),
        };
        hits.map(<[_]>::to_vec)
    }
}
