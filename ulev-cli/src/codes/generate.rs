//! `ulev codes generate`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use ulev_codes::{Alphabet, Generator};

use super::Common;
use super::file::CodeFile;
use crate::input::{ReadOptions, text_argument};
use crate::output::{Output, counted};
use crate::progress::Progress;

const EXAMPLES: &str = "\
Examples:
  ulev codes generate --alphabet ACGT --length 10 --distance 3 --count 96
  ulev codes generate --alphabet ACGT --length 24 --distance 12 --count 8 --avoid barcodes.txt
  ulev codes generate --alphabet 0123456789AB- --template '[AB]-[0-9]{5}' --distance 2 --count 50 --chi t

Exit status: 0 if COUNT codes were found; 2 if fewer were, or for an error.";

/// Print random codes that are at least a distance apart
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The characters of the codes, each written out
    #[arg(long, value_parser = super::alphabet, allow_hyphen_values = true)]
    alphabet: Alphabet,
    /// The characters in each code
    #[arg(long, required_unless_present = "template", allow_negative_numbers = true)]
    length: Option<usize>,
    /// The form of the codes: `?` is any character, `[A-F]` a class, and `{4}` repeats a part
    #[arg(long, value_parser = text_argument, allow_hyphen_values = true)]
    template: Option<String>,
    /// The fewest edits between two codes. 2 detects one error, and 3 corrects it
    #[arg(long, allow_negative_numbers = true)]
    distance: u32,
    /// How many codes to print
    #[arg(long, allow_negative_numbers = true)]
    count: usize,
    /// Codes in use, read as by `check`, from which to keep the distance too. May be given again
    #[arg(long, value_name = "FILE")]
    avoid: Vec<PathBuf>,
    /// The same seed gives the same codes
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    read: ReadOptions,
}

impl Args {
    pub fn run(self, out: &mut Output) -> Result<()> {
        let mut generator = self.generator()?;
        for path in &self.avoid {
            CodeFile::read(path, &self.common, &self.read)?.each(|code| generator.avoid(code))?;
        }
        let progress = Progress::new("generating", Some(self.count as u64));
        for found in 0..self.count {
            let so_far = || format!("found {found} of {}", counted(self.count, "code"));
            match generator.next() {
                Some(Ok(code)) => progress.suspend(|| writeln!(out, "{code}"))?,
                Some(Err(error)) => bail!(
                    "{}, and cannot tell whether more exist: {error}. \
                     Try a larger --max-nodes or --length, or a smaller --distance",
                    so_far()
                ),
                None => bail!(
                    "{}, and no more exist at distance {} from those found or avoided",
                    so_far(),
                    self.distance
                ),
            }
            progress.inc(1);
        }
        Ok(())
    }

    fn generator(&self) -> Result<Generator> {
        let mut table = self.common.table(self.alphabet.clone());
        let candidates = match &self.template {
            Some(template) => table.template(template)?,
            None => table.all(self.length.unwrap_or(0))?,
        };
        let length = candidates.length();
        if let Some(given) = self.length {
            ensure!(given == length, "--length is {given}, but the template has length {length}");
        }
        ensure!(length > 0, "the length of a code must be 1 or more");
        let generator = Generator::new(table, candidates, self.distance, &self.common.metric)?;
        Ok(generator.with_seed(self.seed))
    }
}
