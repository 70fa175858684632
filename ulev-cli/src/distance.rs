//! `ulev distance`.

use std::ffi::OsString;
use std::io::Write;

use anyhow::Result;

use crate::chi::Chi;
use crate::input::argument;
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  ulev distance kitten sitting
  ulev distance World wrold --chi t,nocase";

/// Print the distance between a word and what was typed
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The stored text
    word: OsString,
    /// What was typed or scanned
    candidate: OsString,
    #[command(flatten)]
    chi: Chi,
}

impl Args {
    pub fn run(self, out: &mut Output) -> Result<()> {
        let distance = self.chi.metric.distance(argument(&self.word), argument(&self.candidate))?;
        Ok(writeln!(out, "{distance}")?)
    }
}
