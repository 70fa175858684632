//! Groups the words that have to be read together.
//!
//! Only a join connects the readings of two words. It needs an unknown word, and single spaces
//! between its words. So a stretch is some unknown words, with the known ones that a join could
//! reach. Each stretch is read alone, and the known words between stretches are not read at all.
//!
//! A join reaches two words to either side. With `K` for a known word and `u` for an unknown one,
//! the brackets are the stretches:
//!
//! ```text
//! K [K K u K K K u K K] K [K K u]
//! ```

use std::iter::Peekable;

use super::dictionary::Dictionary;
use super::words::{Standing, Word, Words};

/// The most typed words that are joined into one, as in `in for mation`.
pub(super) const MAX_JOINED: usize = 3;

/// How many words to either side of an unknown one a join can take in.
const REACH: usize = MAX_JOINED - 1;

/// A stretch is cut after this many words, to bound its memory. No join reaches across that cut.
const LONGEST_STRETCH: usize = 10_000;

pub(super) struct Stretches<'a> {
    text: &'a str,
    words: Peekable<Words<'a>>,
    /// The words that have been read but not yet returned. They are separated by single spaces.
    pending: Vec<Word>,
}

impl<'a> Stretches<'a> {
    pub fn new(text: &'a str, dictionary: &'a Dictionary<'a>) -> Stretches<'a> {
        Stretches { text, words: Words::new(text, dictionary).peekable(), pending: Vec::new() }
    }
}

impl Iterator for Stretches<'_> {
    type Item = Vec<Word>;

    fn next(&mut self) -> Option<Vec<Word>> {
        let Stretches { text, words, pending } = self;
        loop {
            pending.push(words.next()?);
            let end = pending[pending.len() - 1].span.end;
            let goes_on = words.peek().is_some_and(|next| &text[end..next.span.start] == " ");
            let is_known = |word: &&Word| matches!(word.standing, Standing::Known(_));
            let known_at_end = pending.iter().rev().take_while(is_known).count();

            // The last words are held back if the next unknown word could be joined to them.
            let held = if goes_on { known_at_end.min(REACH) } else { 0 };
            if known_at_end == pending.len() {
                pending.drain(..pending.len() - held);
            } else if !goes_on || known_at_end == 2 * REACH || pending.len() == LONGEST_STRETCH {
                return Some(pending.drain(..pending.len() - held).collect());
            }
        }
    }
}
