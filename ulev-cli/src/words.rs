//! The `WORDS` argument: a word list or a saved lexicon.

use std::path::Path;

use anyhow::{Context, Result};
use ulev_core::Lexicon;

use crate::input::{ReadOptions, Source};
use crate::progress::Progress;

pub const HELP: &str = "A list with one entry a line and optional frequencies, a Hunspell \
                        .dic file, \
                        a file from `ulev index`, or - for standard input";

pub fn load(path: &Path, options: &ReadOptions) -> Result<Lexicon> {
    let mut source = Source::open(path)?;
    let name = source.name.clone();
    let lexicon = if !Lexicon::is_saved(&source.peek()?) {
        let list = source.words(options)?;
        let entries = list.entries().map(|entry| (entry.text, entry.count));
        Progress::during("indexing", || Lexicon::with_frequencies(entries))
    } else if source.len.is_some() {
        Lexicon::open(path)
    } else {
        Lexicon::from_bytes(&source.bytes()?)
    };
    lexicon.context(name)
}
