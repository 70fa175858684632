//! `ulev codes check`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow};
use ulev_codes::{Alphabet, Coverage, Error, collisions};

use super::Common;
use super::file::CodeFile;
use crate::input::ReadOptions;
use crate::output::{self, Json, Output, counted};
use crate::progress::Progress;

const EXAMPLES: &str = "\
Examples:
  ulev codes check postcodes.txt -n 1 --chi t
  ulev codes check barcodes.txt -n 3 --json
  ulev codes check barcodes.txt -n 11 --pairs-only

Exit status: 0 if no pair is within N edits; 1 if one is; 2 for an error.";

/// Print the pairs of codes within N edits, and count the strings near one, several or none
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Codes of one length, one a line, or - for standard input
    file: PathBuf,
    /// The number of edits
    #[arg(short, allow_negative_numbers = true)]
    n: u32,
    /// The characters of the strings to count, each written out [default: those in FILE]
    #[arg(long, value_parser = super::alphabet, allow_hyphen_values = true)]
    alphabet: Option<Alphabet>,
    /// Do not count strings, which takes much memory when N is large
    #[arg(long)]
    pairs_only: bool,
    /// Print only the counts, as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    read: ReadOptions,
}

/// The distinct codes of a file.
struct Codes<'a> {
    codes: Vec<&'a str>,
    length: usize,
    alphabet: Alphabet,
}

impl Args {
    pub fn run(self, out: &mut Output) -> Result<ExitCode> {
        let file = CodeFile::read(&self.file, &self.read)?;
        let codes = Codes::of(&file, self.alphabet.clone())?;
        let mut pairs = 0;
        match self.report(&codes, &mut pairs, out) {
            // A reader that has seen enough does not change the verdict.
            Err(error) if !output::is_closed_pipe(&error) => Err(error),
            _ => Ok(ExitCode::from(u8::from(pairs > 0))),
        }
    }

    fn report(&self, codes: &Codes<'_>, pairs: &mut usize, out: &mut Output) -> Result<()> {
        let progress = self.json.then(|| Progress::new("comparing", None));
        for pair in collisions(&codes.codes, self.n, &self.common.metric)? {
            *pairs += 1;
            if !self.json {
                out.row(&[pair.first, pair.second, &pair.distance.to_string()])?;
            }
        }
        drop(progress);
        out.flush()?;

        let mut facts = vec![
            ("codes", codes.codes.len().to_string()),
            ("length", codes.length.to_string()),
            ("alphabet", codes.alphabet.to_string()),
            ("colliding_pairs", pairs.to_string()),
        ];
        if !self.pairs_only {
            let Coverage { correctable, ambiguous, free, .. } = self.coverage(codes, *pairs)?;
            let counts = [("correctable", correctable), ("ambiguous", ambiguous), ("free", free)];
            facts.extend(counts.map(|(name, count)| (name, count.to_string())));
        }
        if self.json {
            let member = |(name, value): &(&str, String)| match *name {
                "alphabet" => format!("\"{name}\":{}", Json(value.as_bytes())),
                _ => format!("\"{name}\":{value}"),
            };
            writeln!(out, "{{{}}}", facts.iter().map(member).collect::<Vec<_>>().join(","))?;
        } else if !self.pairs_only {
            facts.iter().try_for_each(|(name, value)| out.row(&[*name, value.as_str()]))?;
        }
        Ok(())
    }

    fn coverage(&self, codes: &Codes<'_>, pairs: usize) -> Result<Coverage> {
        let mut table = self.common.table(codes.alphabet.clone());
        let coverage = Progress::during("counting", || {
            let set = table.list(codes.length, &codes.codes)?;
            table.coverage(set, self.n, &self.common.metric)
        });
        coverage.map_err(|error| match error {
            Error::NodeLimit { .. } => anyhow!(
                "found {}, but cannot count the strings near the codes: {error}. \
                 Use --pairs-only, a smaller -n or a larger --max-nodes",
                counted(pairs, "colliding pair")
            ),
            _ => error.into(),
        })
    }
}

impl<'a> Codes<'a> {
    fn of(file: &'a CodeFile, alphabet: Option<Alphabet>) -> Result<Codes<'a>> {
        let length = file.commonest_length();
        let length = length.with_context(|| format!("{} has no code to check", file.name))?;
        let codes = file.distinct();
        let characters = codes.iter().flat_map(|code| code.chars());
        let alphabet = alphabet.map_or_else(|| Alphabet::new(characters), Ok)?;
        file.each(|code| alphabet.check(code, length))?;
        Ok(Codes { codes, length, alphabet })
    }
}
