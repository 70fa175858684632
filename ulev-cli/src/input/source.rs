//! A file, a pipe or standard input, read once from start to end.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::archive::{self, Gunzip};
use super::fields::trim;
use super::hunspell::{self, Affixes};
use super::layout::Kind;
use super::lines::CHUNK;
use super::list::Pairs;
use super::notes::Notes;
use super::samples::{self, Samples};
use super::{Lines, List, ReadOptions, Table, encoding};
use crate::output;
use crate::progress::Progress;

/// What messages call standard input.
pub const STDIN: &str = "standard input";

/// Whether reading `path` uses up standard input.
pub fn is_stdin(path: &Path) -> bool {
    ["-", "/dev/stdin", "/dev/fd/0"].iter().any(|name| path == Path::new(name))
}

/// What a file of codes holds.
pub enum Codes {
    Bare(List),
    Samples(Samples),
}

/// An open input. Its errors and notes start with its name.
pub struct Source {
    pub name: String,
    path: Option<PathBuf>,
    reader: Box<dyn Read>,
    /// The size, if this is a regular file that is not compressed. Only such a file can be opened
    /// again.
    pub len: Option<u64>,
}

impl Source {
    /// Opens `path`, or standard input for `-`. A gzip file is unpacked as it is read.
    pub fn open(path: &Path) -> Result<Source> {
        let mut source = Source::open_raw(path)?;
        if archive::is_gzip(&source.peek()?) {
            source = Source { reader: Box::new(Gunzip::new(source.reader)), len: None, ..source };
        }
        let start = source.peek()?;
        archive::refuse(&start).context(source.name.clone())?;
        encoding::refuse_utf32(&start).context(source.name.clone())?;
        Ok(source)
    }

    fn open_raw(path: &Path) -> Result<Source> {
        if path == Path::new("-") {
            let reader = Box::new(io::stdin());
            return Ok(Source { name: STDIN.into(), path: None, reader, len: None });
        }
        let name = path.display().to_string();
        let file = File::open(path).with_context(|| format!("cannot open {name}"))?;
        let len = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        Ok(Source { name, path: Some(path.into()), reader: Box::new(file), len })
    }

    /// Returns the first bytes without consuming them.
    pub fn peek(&mut self) -> Result<Vec<u8>> {
        let mut start = Vec::new();
        let read = self.reader.by_ref().take(CHUNK as u64).read_to_end(&mut start);
        let mut rest = std::mem::replace(&mut self.reader, Box::new(io::empty()));
        // The input has ended. It must not be read again, because a terminal would wait for more.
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
        self.parse(&ReadOptions::default(), |text, _| Ok(trim(text).to_owned()))
    }

    /// Reads one entry a line with an optional count, or else a Hunspell dictionary.
    pub fn words(self, options: &ReadOptions) -> Result<List> {
        let name = self.name.clone();
        let may_detect = !options.gives_layout();
        let path = self.path.as_deref().filter(|_| may_detect);
        if let Some(dictionary) = path.and_then(hunspell::dictionary_file) {
            bail!("{name} holds only the rules of a dictionary. Give {}", dictionary.display());
        }
        let list = match path.and_then(hunspell::affix_file) {
            Some(affixes) => self.dictionary(&affixes, options)?,
            None => self.parse(options, |text, notes| {
                if may_detect && hunspell::is_dictionary(text) {
                    Ok(hunspell::stems_only(text, notes))
                } else {
                    List::read(text, Kind::Words, options, notes)
                }
            })?,
        };
        Ok(note_if_empty(list, &name))
    }

    /// Reads what was typed and what was meant on each line, with an optional count.
    pub fn pairs(self, options: &ReadOptions) -> Result<Pairs> {
        let name = self.name.clone();
        let list =
            self.parse(options, |text, notes| List::read(text, Kind::Pairs, options, notes))?;
        Ok(Pairs(note_if_empty(list, &name)))
    }

    /// Reads codes. `names` is the column of their names, counted from 0, if the user has given it.
    pub fn codes(self, options: &ReadOptions, names: Option<usize>) -> Result<Codes> {
        let name = self.name.clone();
        let codes =
            self.parse(options, |text, notes| match samples::read(text, options, names, notes)? {
                Some(samples) => Ok(Codes::Samples(samples)),
                None => List::read(text, Kind::Words, options, notes).map(Codes::Bare),
            })?;
        Ok(match codes {
            Codes::Bare(list) => Codes::Bare(note_if_empty(list, &name)),
            samples => samples,
        })
    }

    /// Reads the rows of a join: whole lines, or if `on` names any columns, CSV with a header.
    pub fn table(self, on: &[String], options: &ReadOptions) -> Result<Table> {
        self.parse(options, |text, notes| Table::read(text, on, options, notes))
    }

    fn dictionary(self, affix_file: &Path, options: &ReadOptions) -> Result<List> {
        let affixes = Source::open(affix_file)?
            .parse_bytes(|bytes, notes| Affixes::read(bytes, options, notes))?;
        self.parse_bytes(|bytes, notes| {
            let _spinner = Progress::new("inflecting", None);
            hunspell::expand(bytes, &affixes, notes)
        })
    }

    /// Passes the whole text to `read`, with LF after each line, and then prints the notes.
    pub(super) fn parse<T>(
        self,
        options: &ReadOptions,
        read: impl FnOnce(&str, &mut Notes) -> Result<T>,
    ) -> Result<T> {
        let progress = Progress::new("reading", self.len);
        let mut lines = Lines::new(progress.wrap_read(self.reader), options);
        let outcome = lines.rest().and_then(|text| read(&text, &mut lines.notes));
        drop(progress);
        lines.notes.tell(&self.name);
        outcome.context(self.name)
    }

    /// The same for a format that does its own decoding.
    fn parse_bytes<T>(self, read: impl FnOnce(&[u8], &mut Notes) -> Result<T>) -> Result<T> {
        let name = self.name.clone();
        let mut notes = Notes::default();
        let outcome = read(&self.bytes()?, &mut notes);
        notes.tell(&name);
        outcome.context(name)
    }
}

fn note_if_empty(list: List, name: &str) -> List {
    if list.entries().len() == 0 {
        output::tell("note", format_args!("{name} has no entries"));
    }
    list
}
