//! Cuts texts into words.
//!
//! The words are stored with nothing between them, so that glued neighbours are a slice too:
//!
//! ```text
//! text      sony ps-lx350h
//! letters   sonypslx350h
//! words     0..4  4..6  6..12
//! codes     4..12
//! ```

use super::table::Table;
use crate::Error;
use crate::join::list::{List, TextId};
use crate::join::word_breaks::{fold_invalid, for_each_word};

/// The most neighbouring words that are glued.
pub(super) const MAX_GLUED: usize = 4;

/// A loop over texts or terms checks for an interruption after this many.
pub(super) const CHECK_INTERVAL: usize = 256;

/// Fails if the join has been interrupted.
pub(super) type Check<'a> = dyn Fn() -> Result<(), Error> + 'a;

/// Some bytes of [`Words::letters`].
#[derive(Clone, Copy, Default)]
pub(super) struct Slice {
    pub start: usize,
    pub end: usize,
}

/// The words of all texts of a list.
pub(super) struct Words {
    letters: String,
    /// The words of each text, in order.
    pub by_text: Table<Slice>,
    /// Words that hold a digit and have only punctuation between them, such as `ps-lx350h`.
    pub codes: Vec<Slice>,
}

impl Words {
    #[inline]
    pub fn text(&self, slice: Slice) -> &str {
        &self.letters[slice.start..slice.end]
    }

    /// Appends the words of a folded text.
    fn push(&mut self, text: &str, words: &mut Vec<Slice>) {
        words.clear();
        for token in text.split_whitespace() {
            let start = self.letters.len();
            let earlier_words = words.len();
            for_each_word(token, |word| {
                let start = self.letters.len();
                self.letters.push_str(word);
                words.push(Slice { start, end: self.letters.len() });
            });
            let count = words.len() - earlier_words;
            if (2..=MAX_GLUED).contains(&count) && token.contains(char::is_numeric) {
                self.codes.push(Slice { start, end: self.letters.len() });
            }
        }
        self.by_text.push(words);
    }
}

/// Cuts each text of a list.
pub(super) fn list(list: &List, check: &Check<'_>) -> Result<Words, Error> {
    let mut words = Words { letters: String::new(), by_text: Table::new(), codes: Vec::new() };
    let mut buffer = Vec::new();
    for id in 0..list.text_count() {
        if id % CHECK_INTERVAL == 0 {
            check()?;
        }
        let text = list.text(id as TextId);
        match str::from_utf8(text) {
            Ok(folded) => words.push(folded, &mut buffer),
            Err(_) => words.push(&fold_invalid(text), &mut buffer),
        }
    }
    Ok(words)
}
