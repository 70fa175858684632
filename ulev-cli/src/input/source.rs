//! A file, a pipe or standard input, read once from start to end.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result};

use super::layout::Kind;
use super::{Lines, List, ReadOptions};
use crate::output;
use crate::progress::Progress;

/// An open input. Its errors and notes start with its name.
pub struct Source {
    pub name: String,
    reader: Box<dyn Read>,
    len: Option<u64>,
}

impl Source {
    /// Opens `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Source> {
        if path == Path::new("-") {
            let name = "standard input".into();
            return Ok(Source { name, reader: Box::new(io::stdin()), len: None });
        }
        let name = path.display().to_string();
        let file = File::open(path).with_context(|| format!("cannot open {name}"))?;
        let len = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        Ok(Source { name, reader: Box::new(file), len })
    }

    /// Reads one entry a line, with an optional count.
    pub fn words(self, options: &ReadOptions) -> Result<List> {
        self.list(Kind::Words, options)
    }

    fn list(self, kind: Kind, options: &ReadOptions) -> Result<List> {
        let progress = Progress::new("reading", self.len);
        let mut lines = Lines::new(progress.wrap_read(self.reader), options);
        let list = List::read(&mut lines, kind, options);
        drop(progress);
        lines.notes.tell(&self.name);
        let list = list.with_context(|| self.name.clone())?;
        if list.entries().len() == 0 {
            output::tell("note", format_args!("{} has no entries", self.name));
        }
        Ok(list)
    }
}
