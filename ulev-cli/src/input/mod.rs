//! Reads files as people save them.
//!
//! Bytes become [`Lines`] of composed Unicode, a `layout` is chosen from all the lines, and the
//! lines become a [`List`]. `hunspell` and `samples` read the formats that are more than a list.
//!
//! What had to be guessed or left out becomes a note on standard error. What cannot be guessed is
//! an error. Both name the line, and the option that settles it.

mod archive;
mod csv;
mod encoding;
mod fields;
mod header;
mod hunspell;
mod layout;
mod lines;
mod list;
mod notes;
mod number;
mod options;
mod samples;
mod source;
mod survey;
#[cfg(test)]
mod tests;
mod unnamed;

use std::borrow::Cow;
use std::ffi::OsStr;

pub use lines::Lines;
pub use list::List;
pub use options::ReadOptions;
pub use samples::{Sample, Samples, is_dna};
pub use source::{Codes, STDIN, Source, is_stdin};

/// A text from the command line, with its accents composed like those of a file.
pub fn argument(text: &OsStr) -> Vec<u8> {
    match text.to_str() {
        Some(text) => lines::composed(text.into()).into_owned().into_bytes(),
        None => text.as_encoded_bytes().to_vec(),
    }
}

/// What a line stands for in a plain list, unless it is blank.
pub fn plain_entry(line: &str) -> Option<Cow<'_, str>> {
    (!fields::trim(line).is_empty()).then(|| fields::unquoted(line))
}
