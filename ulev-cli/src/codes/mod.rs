//! `ulev codes`.

mod check;
mod file;
mod generate;

use std::process::ExitCode;

use anyhow::{Result, bail, ensure};
use ulev_codes::{Alphabet, DEFAULT_NODE_LIMIT, Table};
use ulev_core::Metric;

use crate::input::text_argument;
use crate::output::Output;

/// Audit a list of fixed-length codes, or generate new ones
#[derive(clap::Subcommand)]
pub enum Command {
    Check(check::Args),
    Generate(generate::Args),
}

impl Command {
    pub fn run(self, out: &mut Output) -> Result<ExitCode> {
        match self {
            Command::Check(args) => args.run(out),
            Command::Generate(args) => args.run(out).map(|()| ExitCode::SUCCESS),
        }
    }
}

/// The options of both commands.
#[derive(clap::Args)]
struct Common {
    /// What counts as an edit: e (insert, delete, substitute), t (also swap), ms (also merge,
    /// split) or hamming (only substitute)
    #[arg(long = "chi", value_name = "CHI", default_value = "e", value_parser = crate::chi::parse)]
    metric: Metric,
    /// Give up beyond this many automaton nodes, of about 100 bytes each
    #[arg(long, value_name = "NODES", default_value_t = DEFAULT_NODE_LIMIT)]
    max_nodes: usize,
    /// The column of the samples' names, counted from 1. --columns then gives their code, or their
    /// two indexes
    #[arg(long, value_name = "COLUMN", requires = "columns")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    names: Option<u16>,
}

impl Common {
    fn table(&self, alphabet: Alphabet) -> Table {
        let mut table = Table::new(alphabet);
        table.set_node_limit(self.max_nodes);
        table
    }
}

fn alphabet(text: &str) -> Result<Alphabet> {
    ensure!(!text.contains(char::is_control), "a code cannot hold a control character");
    if let Some((first, last)) = range_in(text) {
        let all: String = (first..=last).collect();
        bail!(
            "an alphabet has no ranges. Write {all} for {first}-{last}, \
             or put the - last if it is a character of the codes"
        );
    }
    Ok(Alphabet::new(text_argument(text)?.chars())?)
}

/// Finds a part of an alphabet that looks like a range, such as `0-9`, unless the alphabet also
/// lists every character in that range.
fn range_in(text: &str) -> Option<(char, char)> {
    let kind = |c: char| [c.is_numeric(), c.is_uppercase(), c.is_lowercase()];
    let characters: Vec<_> = text.chars().collect();
    characters.windows(3).find_map(|window| {
        let &[first, '-', last] = window else { return None };
        let mut between = first..=last;
        let is_range = first.is_alphanumeric() && between.clone().all(|c| kind(c) == kind(first));
        (is_range && between.any(|c| !text.contains(c))).then_some((first, last))
    })
}
