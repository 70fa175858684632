//! ulev beside its peers, on one thread, with a check that both give the same answers.
//!
//! `timing` has the method. To add a suite, write a function that reports its rows, give it a line
//! in [`SUITES`], and show its figures with a template in `benches/templates.md`, as `pages`
//! explains.

mod automata;
mod changes;
mod chart;
mod codes;
mod correct;
mod costs;
mod data;
mod figures;
mod heap;
mod join;
mod lexicon;
mod pages;
mod report;
mod searchbox;
mod sql;
mod sql_peers;
mod sql_search;
mod symspell;
mod tantivy;
mod timing;
mod workload;

use std::time::Duration;

use clap::Parser;

use data::Data;
use figures::Figures;
use report::Report;
use workload::Workload;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

enum Suite {
    /// Runs on every list.
    Every(fn(&Workload, &mut Report) -> Result),
    /// Of the lists in a folder, runs only on these, which keeps a whole run short. It also runs on
    /// any list that is asked for by name.
    Usual(&'static [&'static str], fn(&Workload, &mut Report) -> Result),
    /// Runs once, on files of its own.
    Once(fn(&Data, &mut Report) -> Result),
}

const SMALL: &[&str] = &["small"];
const ENGLISH: &[&str] = &["small", "large"];
const WORDS: &[&str] = &["small", "large", "russian"];
/// The lists whose entries differ within their first few characters.
const TYPED: &[&str] = &["small", "large", "names", "places", "titles"];
const JOINED: &[&str] = &["small", "large", "names", "dna", "titles", "emails"];

const SUITES: &[(&str, Suite)] = &[
    ("lexicon", Suite::Every(lexicon::against_automata)),
    ("typeahead", Suite::Usual(TYPED, lexicon::type_ahead)),
    ("liblevenshtein", Suite::Usual(SMALL, lexicon::against_liblevenshtein)),
    ("symspell", Suite::Every(symspell::run)),
    ("index", Suite::Every(lexicon::index)),
    ("changes", Suite::Usual(SMALL, changes::run)),
    ("join", Suite::Usual(JOINED, join::run)),
    ("join-tenfold", Suite::Usual(SMALL, join::tenfold)),
    ("join-similar", Suite::Usual(&["names", "titles"], join::by_similarity)),
    ("compile", Suite::Usual(WORDS, automata::compile)),
    ("stream", Suite::Usual(WORDS, automata::stream)),
    ("walk", Suite::Usual(WORDS, automata::walk)),
    ("pairs", Suite::Usual(WORDS, automata::pairs)),
    ("costs", Suite::Usual(ENGLISH, costs::search)),
    ("suggest", Suite::Usual(SMALL, costs::suggest)),
    ("correct", Suite::Usual(SMALL, correct::run)),
    ("sql", Suite::Usual(ENGLISH, sql::run)),
    ("sql-search", Suite::Usual(ENGLISH, sql_search::run)),
    ("tantivy", Suite::Usual(WORDS, tantivy::count)),
    ("tantivy-top10", Suite::Usual(ENGLISH, tantivy::top_ten)),
    ("searchbox", Suite::Once(searchbox::run)),
    ("live", Suite::Once(searchbox::live::run)),
    ("judged", Suite::Once(searchbox::judged::run)),
    ("unspaced", Suite::Once(searchbox::unspaced::run)),
    ("codes", Suite::Once(codes::run)),
];

/// The times of a debug build mean nothing, so it spends little effort on them.
const DEFAULT_SECONDS: f64 = if cfg!(debug_assertions) { 0.05 } else { 0.6 };

/// Measures ulev beside its peers. Without a list, it generates one.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench compare --")]
struct Options {
    #[command(flatten)]
    data: Data,
    /// Run only these suites
    #[arg(long, value_name = "SUITE", value_delimiter = ',', value_parser = suite_names())]
    only: Vec<String>,
    /// Run only at these bounds, in the suites that have several
    #[arg(short, value_delimiter = ',')]
    n: Vec<u32>,
    /// The time to spend on each row. More gives steadier figures
    #[arg(long, default_value_t = DEFAULT_SECONDS)]
    seconds: f64,
    /// Write this run's figures into benches/published.tsv, the README and the manual
    #[arg(long)]
    publish: bool,
    /// Measure nothing, and rewrite the README and the manual from benches/published.tsv
    #[arg(long, conflicts_with = "publish")]
    pages: bool,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn suite_names() -> Vec<&'static str> {
    SUITES.iter().map(|&(name, _)| name).collect()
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
    if options.pages {
        return pages::publish(&Figures::default());
    }
    let lists = options.data.lists()?;
    let mut report = Report::new(options.n.clone(), Duration::try_from_secs_f64(options.seconds)?);

    // A long run keeps its rows even if a late one fails.
    let outcome = measure(&options, &lists, &mut report);
    std::fs::create_dir_all("target")?;
    std::fs::write("target/compare.tsv", report.figures().to_tsv())?;
    std::fs::write("target/compare.svg", chart::svg(report.figures(), &lists[0].name))?;
    outcome?;
    println!(
        "\nA ratio is peer ÷ ulev, so higher is better. Saved as target/compare.tsv and .svg."
    );
    if options.publish {
        pages::publish(report.figures())?;
    }
    Ok(())
}

fn measure(options: &Options, lists: &[data::List], report: &mut Report) -> Result {
    let is_wanted = |name: &str| options.only.is_empty() || options.only.iter().any(|n| n == name);
    let wanted = || SUITES.iter().filter(|(name, _)| is_wanted(name)).map(|(_, suite)| suite);
    for list in lists {
        let applies = |usual: &[&str]| list.is_named || usual.contains(&list.name.as_str());
        let suites: Vec<_> = wanted()
            .filter_map(|suite| match suite {
                Suite::Every(run) => Some(run),
                Suite::Usual(usual, run) if applies(usual) => Some(run),
                _ => None,
            })
            .collect();
        if !suites.is_empty() {
            let workload = options.data.read(list)?;
            report.start(&workload.name, workload.words.len());
            suites.iter().try_for_each(|run| run(&workload, report))?;
        }
    }
    // Someone who picks a list and no suite does not mean those that use no list.
    if !options.only.is_empty() || !options.data.picks_lists() {
        for suite in wanted() {
            if let Suite::Once(run) = suite {
                run(&options.data, report)?;
            }
        }
    }
    Ok(())
}
