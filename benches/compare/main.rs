//! ulev beside its peers, on one thread, after checking that both give the same answers.

mod automata;
mod chart;
mod codes;
mod costs;
mod heap;
mod lexicon;
mod report;
mod sql;
mod sql_peers;
mod sql_search;
mod tantivy;
mod timing;
mod workload;

use std::path::PathBuf;

use clap::Parser;

use report::Report;
use workload::{Errors, Workload};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

type Suite = fn(&Workload, &mut Report) -> Result;

const SUITES: &[(&str, Suite)] = &[
    ("compile", automata::compile),
    ("stream", automata::stream),
    ("walk", automata::walk),
    ("pairs", automata::pairs),
    ("lexicon", lexicon::against_automata),
    ("liblevenshtein", lexicon::against_liblevenshtein),
    ("symspell", lexicon::against_symspell),
    ("index", lexicon::index),
    ("costs", costs::search),
    ("suggest", costs::suggest),
    ("sql", sql::run),
    ("sql-search", sql_search::run),
    ("tantivy", tantivy::count),
    ("tantivy-top10", tantivy::top_ten),
];

/// Measures ulev beside its peers. Without a word list, it generates one.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench compare --")]
struct Options {
    /// A word list, of which only the entries that match [a-z]{1,25} are used
    #[arg(long, value_name = "[NAME=]PATH")]
    english: Vec<String>,
    /// A word list that is used whole, and is queried with seeded edits of its words
    #[arg(long, value_name = "[NAME=]PATH")]
    words: Vec<String>,
    /// Queries, one a line, for the --english lists, or for the others if there is none
    #[arg(long, value_name = "PATH")]
    queries: Option<PathBuf>,
    /// Two files of `typed TAB meant` lines, to learn from and to test on, with the built-in model
    /// to test beside them. The suggestions come from the first word list
    #[arg(long, value_name = "MODEL=TRAIN,TEST")]
    errors: Vec<String>,
    #[command(flatten)]
    codes: codes::Lists,
    /// Run only these suites
    #[arg(long, value_delimiter = ',', value_parser = SUITES.iter().map(|suite| suite.0).chain(["codes"]).collect::<Vec<_>>())]
    only: Vec<String>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    if let Err(error) = run(Options::parse()) {
        eprintln!("error: {error}");
        std::process::exit(2);
    }
}

fn run(options: Options) -> Result {
    // Cargo starts a benchmark in its package, and paths are meant from the workspace.
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))?;
    let mut workloads =
        Workload::all(&options.english, &options.words, options.queries.as_deref())?;
    workloads[0].errors =
        options.errors.iter().map(|files| Errors::read(files)).collect::<Result<_>>()?;
    // A long run keeps its rows even if a late one fails.
    let mut report = Report::new();
    let outcome = measure(&options, workloads, &mut report);
    report.save()?;
    outcome
}

fn measure(options: &Options, workloads: Vec<Workload>, report: &mut Report) -> Result {
    for workload in workloads {
        report.start(&workload);
        for &(name, suite) in SUITES {
            if options.only.is_empty() || options.only.iter().any(|only| only == name) {
                suite(&workload, report)?;
            }
        }
    }
    if options.only.is_empty() || options.only.iter().any(|only| only == "codes") {
        codes::run(&options.codes, report)?;
    }
    Ok(())
}
