//! `ulev index`.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::input::ReadOptions;
use crate::progress::Progress;
use crate::{destination, output, words};

const EXAMPLES: &str = "\
Examples:
  ulev index words.txt -o words.ulev
  ulev search words.ulev helo";

/// Save a word list as a lexicon, which opens at once and serves every bound and metric
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[arg(help = words::HELP)]
    words: PathBuf,
    /// Where to save it. An existing file is replaced whole, or else left as it was
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    reading: ReadOptions,
}

impl Args {
    pub fn run(self) -> Result<()> {
        destination::check(&self.output, &self.words)?;
        let lexicon = words::load(&self.words, &self.reading)?;
        let path = self.output.display();
        // An empty input is most often a failed step earlier in a pipeline.
        ensure!(!(lexicon.is_empty() && self.output.exists()), "no words to replace {path} with");
        Progress::during("saving", || lexicon.save(&self.output))?;
        output::tell("saved", format_args!("{} in {path}", output::counted(lexicon.len(), "word")));
        Ok(())
    }
}
