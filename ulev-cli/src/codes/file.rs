//! A file of codes: a word list or a saved lexicon.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result};
use ulev_core::Lexicon;

use crate::input::{ReadOptions, Source};
use crate::output;

pub struct CodeFile {
    pub name: String,
    /// What the numbers of the codes count.
    unit: &'static str,
    codes: Vec<(usize, String)>,
}

impl CodeFile {
    pub fn read(path: &Path, options: &ReadOptions) -> Result<CodeFile> {
        let mut source = Source::open(path)?;
        let name = source.name.clone();
        if Lexicon::is_saved(&source.peek()?) {
            let codes = saved_codes(&source.bytes()?).context(name.clone())?;
            return Ok(CodeFile { name, unit: "entry", codes });
        }
        let list = source.words(options)?;
        let codes = list.entries().map(|entry| (entry.line, entry.text.to_owned())).collect();
        let file = CodeFile { name, unit: "line", codes };
        // Read as a word list, the part number "AB 123" is the word "AB" with a count.
        if let Some(entry) = list.entries().find(|entry| entry.count != 1) {
            let remark = format!(
                "is read as the code {:?} and a count, which is ignored. \
                 If the number belongs to the code, use --separator none",
                entry.text
            );
            file.note(entry.line, &remark);
        }
        Ok(file)
    }

    /// Hands `take` each code, and names the line of one that it refuses.
    pub fn each(&self, mut take: impl FnMut(&str) -> Result<(), ulev_codes::Error>) -> Result<()> {
        self.codes.iter().try_for_each(|(at, code)| take(code).with_context(|| self.place(*at)))
    }

    /// Taking this for the right length puts the blame on the odd line, even if it is the first.
    pub fn commonest_length(&self) -> Option<usize> {
        let mut tallies = HashMap::new();
        for (at, code) in &self.codes {
            tallies.entry(code.chars().count()).or_insert((0, Reverse(at))).0 += 1;
        }
        tallies.into_iter().max_by_key(|&(_, tally)| tally).map(|(length, _)| length)
    }

    /// Each code once, with a note if some repeat.
    pub fn distinct(&self) -> Vec<&str> {
        let (mut firsts, mut repeats) = (HashMap::new(), Vec::new());
        for (at, code) in &self.codes {
            let first = *firsts.entry(code.as_str()).or_insert(*at);
            repeats.extend((first != *at).then_some((*at, code, first)));
        }
        if let [(at, code, first), others @ ..] = &repeats[..] {
            let more = match others.len() {
                0 => String::new(),
                lines => format!("(and {lines} more) "),
            };
            self.note(*at, &format!("{more}repeats {code:?} of line {first}. A code counts once"));
        }
        firsts.into_keys().collect()
    }

    fn note(&self, at: usize, remark: &str) {
        output::tell("note", format_args!("{} {remark}", self.place(at)));
    }

    fn place(&self, at: usize) -> String {
        format!("{}: {} {at}", self.name, self.unit)
    }
}

fn saved_codes(bytes: &[u8]) -> Result<Vec<(usize, String)>> {
    let numbered = |((word, _), at): ((&[u8], u64), usize)| {
        Ok((at, String::from_utf8(word.into()).with_context(|| format!("entry {at}"))?))
    };
    Lexicon::from_bytes(bytes)?.iter().zip(1..).map(numbered).collect()
}
