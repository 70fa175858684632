//! Notes on what a reader guessed or left out. They are collected, and printed when it has
//! finished.

use crate::output::{self, Escaped};

/// One note for each distinct remark, which cites the first line that it applies to.
#[derive(Debug, Default)]
pub struct Notes(pub(super) Vec<Note>);

#[derive(Debug)]
pub(super) struct Note {
    pub line: usize,
    pub text: String,
    pub remark: String,
    /// The number of lines with this remark, the first included.
    pub lines: usize,
}

impl Notes {
    pub(super) fn add(&mut self, line: usize, text: &str, remark: &str) {
        match self.0.iter_mut().find(|note| note.remark == remark) {
            Some(note) => note.lines += 1,
            None => self.0.push(Note { line, text: text.into(), remark: remark.into(), lines: 1 }),
        }
    }

    /// Prints the notes on the file `name`, and forgets them.
    pub fn tell(&mut self, name: &str) {
        for Note { line, text, remark, lines } in self.0.drain(..) {
            let more = if lines > 1 { format!(" (and {} more)", lines - 1) } else { String::new() };
            output::tell("note", format_args!("{name}: {}{more} {remark}", cite(line, &text)));
        }
    }
}

/// The start of a sentence about a line, such as `line 3 "Route 66"`.
pub(super) fn cite(line: usize, text: &str) -> String {
    const MAX_QUOTED_CHARS: usize = 60;
    let cut = text.char_indices().nth(MAX_QUOTED_CHARS).map_or(text.len(), |(at, _)| at);
    let rest = if cut < text.len() { "…" } else { "" };
    format!("line {line} \"{}{rest}\"", Escaped(&text.as_bytes()[..cut]))
}
