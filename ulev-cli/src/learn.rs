//! `ulev learn`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use ulev_core::CostModel;

use crate::input::{ReadOptions, Source};
use crate::progress::Progress;
use crate::{destination, output};

const EXAMPLES: &str = "\
Examples:
  ulev learn pairs.tsv -o model.json
  ulev suggest words.txt helo --chi @model.json,nocase";

/// Learn a cost model from what was typed and what was meant
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Lines of typed TAB meant, each with an optional TAB count, or - for standard input
    pairs: PathBuf,
    /// Where to save it. An existing file is replaced whole, or else left as it was
    #[arg(short, long, value_name = "MODEL.json")]
    output: PathBuf,
    #[command(flatten)]
    reading: ReadOptions,
}

impl Args {
    pub fn run(self) -> Result<()> {
        destination::check(&self.output, &self.pairs)?;
        let source = Source::open(&self.pairs)?;
        let name = source.name.clone();
        let pairs = source.pairs(&self.reading)?;

        let progress = Progress::counting("pairs", Some(pairs.iter().len() as u64));
        // Track the line of the current pair, so that an error can name it.
        let mut rest = progress.wrap_iter(pairs.iter());
        let mut line = None;
        let model = CostModel::learn(std::iter::from_fn(|| {
            let pair = rest.next();
            line = pair.map(|(typed, _)| typed.line);
            pair.map(|(typed, meant)| (typed.text, meant.text, typed.count))
        }));
        drop(progress);
        let model =
            model.context(line.map_or(name.clone(), |line| format!("{name}: line {line}")))?;

        model.save(&self.output)?;
        let pairs = output::counted(pairs.iter().len(), "pair");
        let path = self.output.display();
        output::tell("saved", format_args!("a model of {pairs} in {path}"));
        Ok(())
    }
}
