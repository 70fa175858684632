//! Reads files as people save them.
//!
//! Bytes become [`Lines`] of composed Unicode, a `layout` is chosen from all the lines, and the
//! lines become a [`List`]. `hunspell`, `samples` and `records` read what is more than a list.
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
mod records;
mod samples;
mod source;
mod survey;
#[cfg(test)]
mod tests;
mod unnamed;

use std::borrow::Cow;
use std::convert::Infallible;
use std::ffi::OsStr;

pub use lines::Lines;
pub use list::List;
pub use options::ReadOptions;
pub use records::Table;
pub use samples::{Sample, Samples, is_dna};
pub use source::{Codes, STDIN, Source, is_stdin};

/// A text from the command line, with its accents composed like those of a file.
pub fn argument(text: &OsStr) -> Vec<u8> {
    match text.to_str() {
        Some(text) => lines::composed(text.into()).into_owned().into_bytes(),
        None => text.as_encoded_bytes().to_vec(),
    }
}

/// The same for an argument that must be UTF-8, in the form of a clap value parser.
pub fn text_argument(text: &str) -> Result<String, Infallible> {
    Ok(lines::composed(text.into()).into_owned())
}

/// What a line stands for in a plain list, unless it is blank.
pub fn plain_entry(line: &str) -> Option<Cow<'_, str>> {
    (!fields::trim(line).is_empty()).then(|| fields::unquoted(line))
}
