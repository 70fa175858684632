//! A file of codes: a word list, a saved lexicon, or samples with their barcodes.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Context, Result, bail};
use ulev_core::Lexicon;

use super::Common;
use crate::input::{
    Codes, List, ReadOptions, Sample, Samples, Source, are_bases, is_dna, wildcard,
};
use crate::output;

/// Shorter bare codes, such as `CAT` and `NUT`, may consist of the letters of bases by chance.
const SHORTEST_BARCODE: usize = 4;

/// What a file is a list of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    BareCodes,
    Samples,
    /// Samples in a file that is meant for a sequencer.
    Sheet,
}

pub struct CodeFile {
    pub name: String,
    pub kind: Kind,
    /// What messages call a position in the file: `line`, or `entry` in a saved lexicon.
    unit: &'static str,
    /// A bare code is a sample of which nothing else is known.
    samples: Vec<Sample>,
}

/// The samples of a file, with the rows that merely repeat another listed separately.
pub struct Distinct<'a> {
    /// A sample that has a row for each of its lanes comes once, with all those lanes.
    pub samples: Vec<Sample>,
    /// Each repeat, and the line of the row that it repeats.
    pub repeats: Vec<(&'a Sample, usize)>,
}

impl CodeFile {
    pub fn read(path: &Path, common: &Common, options: &ReadOptions) -> Result<CodeFile> {
        let mut source = Source::open(path)?;
        let name = source.name.clone();
        if Lexicon::is_saved(&source.peek()?) {
            let samples = saved_codes(&source.bytes()?).context(name.clone())?;
            return Ok(CodeFile { name, kind: Kind::BareCodes, unit: "entry", samples });
        }
        Ok(match source.codes(options, common.names.map(|column| usize::from(column) - 1))? {
            Codes::Bare(list) => CodeFile::of_list(name, &list),
            Codes::Samples(Samples { samples, is_sheet }) => {
                let kind = if is_sheet { Kind::Sheet } else { Kind::Samples };
                CodeFile { name, kind, unit: "line", samples }
            }
        })
    }

    fn of_list(name: String, list: &List) -> CodeFile {
        let samples = list.entries().map(|entry| bare(entry.line, entry.text.into())).collect();
        let file = CodeFile { name, kind: Kind::BareCodes, unit: "line", samples };
        // Read as a word list, the part number "AB 123" is the word "AB" with a count.
        if let Some(entry) = list.entries().find(|entry| entry.count != 1) {
            let remark = format!(
                "is read as the code {:?} and a count, which is ignored. If the number belongs to \
                 the code, use --separator none. If it is the code, use --names 1 --columns 2",
                entry.text
            );
            file.note(entry.line, &remark);
        }
        let with = |case| file.samples.iter().find(|sample| sample.code.contains(case));
        if file.is_dna()
            && with(char::is_uppercase as fn(char) -> bool).is_some()
            && let Some(lower) = with(char::is_lowercase)
        {
            let remark = "has lower case, which counts as different from the file's upper case. \
                          If these are bases, convert them first";
            file.note(lower.line, remark);
        }
        file
    }

    pub fn is_dna(&self) -> bool {
        self.samples.iter().all(|sample| is_dna(&sample.code))
    }

    /// Fails if bare codes are bases that cannot be compared letter by letter: with a wildcard, or
    /// with both `T` and `U`.
    pub fn check_bases_are_definite(&self) -> Result<()> {
        let codes = self.samples.iter().map(|sample| sample.code.as_str());
        if !are_bases(codes.clone()) || codes.clone().any(|code| code.len() < SHORTEST_BARCODE) {
            return Ok(());
        }
        let has_t = codes.clone().any(|code| code.contains(['T', 't']));
        for Sample { line, code, .. } in &self.samples {
            let fault = match wildcard(code) {
                Some(letter) => format!("{letter}, which stands for several bases"),
                None if has_t && code.contains(['U', 'u']) => "U, which is the base T".into(),
                None => continue,
            };
            bail!(
                "{}: the code {code:?} has {fault}. Write it in A, C, G and T, or if these are \
                 not bases, list the letters with --alphabet",
                self.place(*line)
            );
        }
        Ok(())
    }

    /// Calls `take` with each code, and adds the line to any error that it returns. For a sample
    /// with two indexes, only the first is passed.
    pub fn each(&self, mut take: impl FnMut(&str) -> Result<(), ulev_codes::Error>) -> Result<()> {
        let mut samples = self.samples.iter();
        samples.try_for_each(|sample| take(&sample.code).with_context(|| self.place(sample.line)))
    }

    /// The most common length of the codes. With this as the expected length, an error names the
    /// line that differs from the rest, even if that is the first line.
    pub fn commonest_length(&self) -> Option<usize> {
        let mut tallies = HashMap::new();
        for Sample { line, code, .. } in &self.samples {
            tallies.entry(code.chars().count()).or_insert((0, Reverse(line))).0 += 1;
        }
        tallies.into_iter().max_by_key(|&(_, tally)| tally).map(|(length, _)| length)
    }

    /// The first sample with an index of another length than the first sample has.
    pub fn first_of_another_length(&self) -> Option<&Sample> {
        let lengths = |s: &Sample| [&s.code, &s.second_code].map(|code| code.chars().count());
        self.samples.iter().find(|sample| lengths(sample) != lengths(&self.samples[0]))
    }

    pub fn distinct(&self) -> Distinct<'_> {
        let mut distinct = Distinct { samples: Vec::new(), repeats: Vec::new() };
        let mut places = HashMap::new();
        let mut rows = HashSet::new();
        for sample in &self.samples {
            let identity = (&sample.name, &sample.details, &sample.code, &sample.second_code);
            let is_new_row = rows.insert((identity, &sample.lanes));
            match places.entry(identity) {
                Entry::Vacant(place) => {
                    place.insert(distinct.samples.len());
                    distinct.samples.push(sample.clone());
                }
                Entry::Occupied(place) => {
                    let first = &mut distinct.samples[*place.get()];
                    if !is_new_row {
                        distinct.repeats.push((sample, first.line));
                    } else if first.lanes.is_empty() || sample.lanes.is_empty() {
                        first.lanes.clear();
                    } else {
                        first.lanes.extend(&sample.lanes);
                    }
                }
            }
        }
        distinct
    }

    pub fn note(&self, at: usize, remark: &str) {
        output::tell("note", format_args!("{} {remark}", self.place(at)));
    }

    fn place(&self, at: usize) -> String {
        format!("{}: {} {at}", self.name, self.unit)
    }
}

fn bare(line: usize, code: String) -> Sample {
    Sample { line, code, ..Sample::default() }
}

fn saved_codes(bytes: &[u8]) -> Result<Vec<Sample>> {
    let numbered = |((word, _), at): ((&[u8], u64), usize)| {
        Ok(bare(at, String::from_utf8(word.into()).with_context(|| format!("entry {at}"))?))
    };
    Lexicon::from_bytes(bytes)?.iter().zip(1..).map(numbered).collect()
}
