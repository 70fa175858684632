//! Where queries come from: the command line, or standard input as it arrives.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Stdin};

use anyhow::{Context, Error, Result};

use crate::input::{self, Lines, ReadOptions, STDIN};
use crate::output;
use crate::progress::Progress;

pub struct Query {
    /// Its line, or its place among the arguments.
    pub number: usize,
    pub text: Vec<u8>,
}

pub enum Queries {
    Arguments(std::vec::IntoIter<Query>),
    Input {
        lines: Box<Lines<Stdin>>,
        /// An error in reading. It is held back until the queries before it have been answered.
        failure: Option<Error>,
    },
}

impl Queries {
    pub fn new(arguments: &[OsString], options: &ReadOptions) -> Queries {
        if arguments.is_empty() {
            if io::stdin().is_terminal() {
                let end = if cfg!(windows) { "Ctrl-Z" } else { "Ctrl-D" };
                output::tell("ready", format_args!("type a query and Enter, or {end} to stop"));
            }
            let lines = Box::new(Lines::beside_a_file(io::stdin(), options));
            return Queries::Input { lines, failure: None };
        }
        let queries = arguments.iter().map(|text| input::argument(text)).zip(1..);
        let queries: Vec<_> = queries.map(|(text, number)| Query { number, text }).collect();
        Queries::Arguments(queries.into_iter())
    }

    /// What a message calls a query, before its number.
    pub fn noun(&self) -> &'static str {
        if matches!(self, Queries::Arguments(_)) { "query" } else { "standard input: line" }
    }

    /// A progress bar. It is hidden if the answers or the queries are on a terminal, where it would
    /// disturb them.
    pub fn progress(&self) -> Progress {
        match self {
            _ if io::stdout().is_terminal() => Progress::hidden(),
            Queries::Input { .. } if io::stdin().is_terminal() => Progress::hidden(),
            Queries::Input { .. } => Progress::counting("queries", None),
            Queries::Arguments(rest) => Progress::counting("queries", Some(rest.len() as u64)),
        }
    }

    /// Up to `most` queries, or `None` at the end. It waits for the first query, and adds only
    /// those others that have already arrived.
    pub fn next_round(&mut self, most: usize, progress: &Progress) -> Result<Option<Vec<Query>>> {
        let mut round = Vec::new();
        match self {
            Queries::Arguments(rest) => round.extend(rest.take(most)),
            Queries::Input { lines, failure } => {
                if failure.is_none() {
                    *failure = take(lines, most, &mut round).context(STDIN).err();
                    progress.suspend(|| lines.notes.tell(STDIN));
                }
                if let Some(error) = failure.take_if(|_| round.is_empty()) {
                    return Err(error);
                }
            }
        }
        Ok(Some(round).filter(|round| !round.is_empty()))
    }
}

fn take(lines: &mut Lines<Stdin>, most: usize, round: &mut Vec<Query>) -> Result<()> {
    while round.is_empty() || (round.len() < most && lines.is_ready()) {
        let Some((number, line)) = lines.next()? else { break };
        round.extend(
            input::plain_entry(&line).map(|text| Query { number, text: text.as_bytes().into() }),
        );
    }
    Ok(())
}
