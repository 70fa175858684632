//! Hunspell dictionaries: a `.dic` file of stems, and an `.aff` file of rules that inflect them.
//!
//! ```text
//! en.dic        en.aff                      The list
//! 2             PFX U Y 1                   try, tries, untry, untries, cat
//! try/SU        PFX U 0 un .
//! cat           SFX S Y 1
//!               SFX S y ies [^aeiou]y
//! ```
//!
//! The first line of a `.dic` file is roughly its number of stems. The flags after a slash name the
//! rules that apply to a stem.

mod affixes;
mod charset;
mod derivation;
mod expansion;
mod flags;
mod forms;
mod rule;
mod spelling;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

pub use affixes::Affixes;
pub use expansion::expand;

use super::List;
use super::distinct::DistinctList;
use super::fields::trim;
use super::notes::Notes;

/// The `.aff` file that belongs to a `.dic` file, if there is one. Either may be gzipped.
pub fn affix_file(dictionary: &Path) -> Option<PathBuf> {
    sibling(dictionary, "dic", "aff")
}

/// The `.dic` file that belongs to an `.aff` file, if there is one.
pub fn dictionary_file(affixes: &Path) -> Option<PathBuf> {
    sibling(affixes, "aff", "dic")
}

fn sibling(path: &Path, own: &str, other: &str) -> Option<PathBuf> {
    let has =
        |path: &Path, ending| path.extension().is_some_and(|e| e.eq_ignore_ascii_case(ending));
    let unpacked = if has(path, "gz") { path.with_extension("") } else { path.to_owned() };
    let endings = [other.to_owned(), other.to_uppercase(), format!("{other}.gz")];
    let mut candidates = endings.iter().map(|ending| unpacked.with_extension(ending));
    candidates.find(|candidate| has(&unpacked, own) && candidate.is_file())
}

/// A line of a `.dic` file.
struct Stem<'a> {
    line: usize,
    word: Cow<'a, str>,
    flags: &'a str,
}

/// The number of stems, if this is the line that states it. A comment may follow the number.
fn stated_count(line: &str) -> Option<usize> {
    let line = trim(line);
    let number = line.split(['\t', '#', '/']).next()?.trim_end();
    // A zero in front makes it a code, as in a list of postcodes.
    number.parse().ok().filter(|_| number.starts_with(|c| matches!(c, '1'..='9')))
}

/// The stems of a text whose lines end in LF.
fn stems(text: &str) -> impl Iterator<Item = Stem<'_>> {
    let mut lines = text.lines().zip(1..).skip_while(|(line, _)| trim(line).is_empty()).peekable();
    lines.next_if(|(line, _)| stated_count(line).is_some());
    lines.filter_map(|(text, line)| {
        // A tab starts a comment or morphological fields, and so does a field such as ` po:noun`.
        let entry = text.split('\t').next()?;
        let starts_field = |&at: &usize| entry.as_bytes().get(at + 3) == Some(&b':');
        let fields = entry.match_indices(' ').map(|(at, _)| at).find(starts_field);
        let entry = trim(&entry[..fields.unwrap_or(entry.len())]);

        let mut slashes = entry.match_indices('/').map(|(at, _)| at);
        let (word, flags) = match slashes.find(|&at| !entry[..at].ends_with('\\')) {
            Some(at) => (trim(&entry[..at]), entry[at + 1..].split(' ').next()?),
            None => (entry, ""),
        };
        let word: Cow<'_, str> =
            if word.contains('\\') { word.replace("\\/", "/").into() } else { word.into() };
        (!word.is_empty() && !word.starts_with('#')).then_some(Stem { line, word, flags })
    })
}

/// Whether a text that comes without an `.aff` file is a Hunspell dictionary.
///
/// It must start with a number and have flags. But a plain list may start with `1984` and hold
/// `AC/DC`. So the number must also be within about half of the real count, unless over a third of
/// the stems have flags, as they do in a dictionary that has been cut short.
pub fn is_dictionary(text: &str) -> bool {
    let Some(stated) = trim(text).lines().next().and_then(stated_count) else { return false };
    let mut count = 0;
    let mut flagged = 0;
    for stem in stems(text) {
        count += 1;
        flagged += usize::from(!stem.flags.is_empty() && stem.word.contains(char::is_alphabetic));
    }
    flagged > 0 && (stated.abs_diff(count) <= 1 + count / 2 || 3 * flagged > count)
}

/// The stems of a dictionary that has no `.aff` file.
pub fn stems_only(text: &str, notes: &mut Notes) -> List {
    let remark = "starts a Hunspell dictionary. Only its stems are read, because no .aff file is \
                  beside it to add the inflected words. For a plain list, use --separator none";
    let (first, line) = text.lines().zip(1..).find(|(l, _)| !trim(l).is_empty()).unwrap_or(("", 1));
    notes.add(line, first, remark);
    let mut list = DistinctList::with_capacity(text.lines().count());
    for stem in stems(text) {
        list.insert(stem.line, &stem.word);
    }
    list.finish()
}
