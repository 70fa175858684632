//! A file, a pipe or standard input, read once from start to end.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result};

use super::fields::trim;
use super::layout::Kind;
use super::lines::CHUNK;
use super::list::Pairs;
use super::{Lines, List, ReadOptions};
use crate::output;
use crate::progress::Progress;

/// What messages call standard input.
pub const STDIN: &str = "standard input";

/// Whether reading `path` uses up standard input.
pub fn is_stdin(path: &Path) -> bool {
    ["-", "/dev/stdin", "/dev/fd/0"].iter().any(|name| path == Path::new(name))
}

/// An open input. Its errors and notes start with its name.
pub struct Source {
    pub name: String,
    reader: Box<dyn Read>,
    /// The size of a regular file, which can be opened again.
    pub len: Option<u64>,
}

impl Source {
    /// Opens `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Source> {
        if path == Path::new("-") {
            return Ok(Source { name: STDIN.into(), reader: Box::new(io::stdin()), len: None });
        }
        let name = path.display().to_string();
        let file = File::open(path).with_context(|| format!("cannot open {name}"))?;
        let len = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        Ok(Source { name, reader: Box::new(file), len })
    }

    /// The first bytes, which stay to be read.
    pub fn peek(&mut self) -> Result<Vec<u8>> {
        let mut start = Vec::new();
        let read = self.reader.by_ref().take(CHUNK as u64).read_to_end(&mut start);
        let mut rest = std::mem::replace(&mut self.reader, Box::new(io::empty()));
        // A terminal would wait again after its end of input.
        if read.with_context(|| self.name.clone())? < CHUNK {
            rest = Box::new(io::empty());
        }
        self.reader = Box::new(io::Cursor::new(start.clone()).chain(rest));
        Ok(start)
    }

    /// Reads everything as it is.
    pub fn bytes(mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.reader.read_to_end(&mut bytes).context(self.name)?;
        Ok(bytes)
    }

    /// Reads everything as text, without the space around it.
    pub fn text(self) -> Result<String> {
        let mut lines = Lines::new(self.reader, &ReadOptions::default());
        let text = lines.rest();
        lines.notes.tell(&self.name);
        Ok(trim(&text.context(self.name)?).to_owned())
    }

    /// Reads one entry a line, with an optional count.
    pub fn words(self, options: &ReadOptions) -> Result<List> {
        self.list(Kind::Words, options)
    }

    /// Reads what was typed and what was meant on each line, with an optional count.
    pub fn pairs(self, options: &ReadOptions) -> Result<Pairs> {
        self.list(Kind::Pairs, options).map(Pairs)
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
