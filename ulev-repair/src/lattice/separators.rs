//! The steps that add or remove many separators at once, as in codes, names and abbreviations.
//!
//! | Typed | Finds | Because |
//! |---|---|---|
//! | `coldbrewcoffee` | `cold brew coffee` | each piece is a word of some length |
//! | `getXValue` | `get x value` | the capitals show the seams |
//! | `doa` | `D.O.A.` | a short word may be initials |
//! | `5550142778` | `555-014-2778` | a long number may be in groups |
//! | `555-014-2778`, `u.n.h.c.r` | `5550142778`, `unhcr` | the same, the other way round |
//!
//! Every piece must be a term as it is, so no digit ever changes.

use std::ops::Range;

use super::finder::{Finder, Slot};
use super::{Part, Price};
use crate::RepairKind;
use crate::cost::{self, Cost};
use crate::engine::Vocabulary;
use crate::typos::{self, Extent};

/// The most pieces that a word is split into, or joined from.
pub(super) const MAX_PIECES: usize = 8;

/// The most characters in a word that is split.
const LONGEST_WORD: usize = 48;

/// The fewest letters in a piece with no seam. Nearly any two are a term of a large index.
const SHORTEST_PIECE: usize = 3;

/// The most letters in a word that is read as initials.
const MOST_INITIALS: usize = 6;

/// A number of fewer digits, such as a year, is not written in groups.
const SHORTEST_GROUPED_NUMBER: usize = 6;

/// The most digits before a group of one digit, unless that is the last.
const LONGEST_NUMBER_PREFIX: usize = 3;

/// The most splits of one word that are kept, and the most pieces that are tried to find them. In
/// an index with every short number, a long one has thousands of splits.
const MAX_SPLITS: usize = 256;
const MAX_TRIES: usize = 4096;

/// The state of a depth-first search for the splits of one text.
struct Splitting<'a> {
    slot: &'a Slot,
    text: &'a str,
    /// The pieces so far. A stop word has no part.
    parts: Vec<Part>,
    found: Vec<(Vec<Part>, Cost)>,
    tries_left: usize,
}

impl<V: Vocabulary> Finder<'_, V> {
    /// Adds the splits of a word into more than two terms, and of a long number into groups.
    pub fn split_many(&mut self, slot: &Slot) -> Result<(), V::Error> {
        let word = self.typed.text_of(slot.words.clone());
        if !self.may_respace(slot) || word.chars().count() > LONGEST_WORD {
            return Ok(());
        }
        self.initials(slot, word)?;
        self.add_splits(slot, word)
    }

    /// Adds the term that several words spell together, if they look like the pieces of a code.
    pub fn join_many(&mut self, slot: &Slot) -> Result<(), V::Error> {
        let text = self.typed.text_of(slot.words.clone());
        let words = || slot.words.clone().map(|word| self.typed.text_of(word..word + 1));
        let is_piece = |word: &str| word.contains(char::is_numeric) || word.chars().count() == 1;
        if (text.contains(char::is_whitespace) && !words().all(is_piece)) || !self.may_respace(slot)
        {
            return Ok(());
        }
        let joined: String = words().collect();
        let joins_numbers = words()
            .zip(words().skip(1))
            .any(|(left, right)| !self.repairer.typos.allows_space_between(left, right));
        let is_grouped = digits(&joined) >= SHORTEST_GROUPED_NUMBER;
        // Fewer words are an ordinary join, unless they are the groups of a number.
        let is_new =
            if joins_numbers { is_grouped } else { slot.words.len() > super::spaces::MAX_JOINED };
        if !is_new {
            return Ok(());
        }
        let join = |price: Price| price.with_spaces(RepairKind::Join, 1);
        let terms = self.tokenize(slot.tokenizer, &joined)?;
        if let Some(parts) = self.phrase(slot.tokenizer, &terms)? {
            self.add(slot, &parts, join(Price::flat(RepairKind::Exact, 0)));
        }
        if self.typed.is_unfinished(&slot.words) {
            let found = self.near(slot.tokenizer, &joined.to_lowercase(), 0..=0, Extent::Prefix)?;
            self.add_each(slot, found.into_iter().map(|(term, price)| (term, join(price))));
        }
        if joins_numbers && self.is_whole_number(&slot.words) && joined.len() <= LONGEST_WORD {
            // The document may group the same digits differently.
            self.add_splits(slot, &joined)?;
        }
        Ok(())
    }

    /// To n-grams, a separator is an ordinary character, so a missing one is a typo.
    fn may_respace(&self, slot: &Slot) -> bool {
        self.may_correct(slot) && !self.repairer.term_kinds[slot.tokenizer].is_grams()
    }

    /// Whether no further group of digits stands before or after these words.
    fn is_whole_number(&self, words: &Range<usize>) -> bool {
        let is_number = |word: usize| {
            word < self.typed.words.len() && digits(self.typed.text_of(word..word + 1)) > 0
        };
        !is_number(words.end) && !words.start.checked_sub(1).is_some_and(is_number)
    }

    fn initials(&mut self, slot: &Slot, word: &str) -> Result<(), V::Error> {
        let letters: Vec<_> = word.chars().map(String::from).collect();
        if (SHORTEST_PIECE..=MOST_INITIALS).contains(&letters.len()) && digits(word) == 0 {
            let terms = self.tokenize(slot.tokenizer, &letters.join(" "))?;
            if let Some(parts) = self.phrase(slot.tokenizer, &terms)?.filter(|it| it.len() > 1) {
                self.add(slot, &parts, Price::flat(RepairKind::Split, cost::SPACE));
            }
        }
        Ok(())
    }

    fn add_splits(&mut self, slot: &Slot, text: &str) -> Result<(), V::Error> {
        let mut splitting =
            Splitting { slot, text, parts: Vec::new(), found: Vec::new(), tries_left: MAX_TRIES };
        self.split_from(&mut splitting, 0, 0, 0)?;
        for (parts, cost) in splitting.found {
            self.add(slot, &parts, Price::flat(RepairKind::Split, cost));
        }
        Ok(())
    }

    /// Tries each piece that starts at a byte, longest first. So far there are `pieces` pieces, and
    /// `guesses` of the cuts between them have no seam.
    fn split_from(
        &mut self,
        splitting: &mut Splitting<'_>,
        start: usize,
        pieces: u32,
        guesses: Cost,
    ) -> Result<(), V::Error> {
        let text = splitting.text;
        if start == text.len() {
            // Two pieces are an ordinary split, unless they are the groups of a number.
            let is_new = pieces > 2 || digits(text) >= SHORTEST_GROUPED_NUMBER;
            if is_new && splitting.parts.len() > 1 && splitting.found.len() < MAX_SPLITS {
                // Seams that the text shows, or the groups of a number, are one slip between them.
                splitting.found.push((splitting.parts.clone(), cost::SPACE * guesses.clamp(1, 2)));
            }
            return Ok(());
        }
        let ends = text[start..].char_indices().map(|(at, c)| start + at + c.len_utf8());
        for end in ends.rev().filter(|&end| is_plausible(text, start..end)) {
            if pieces as usize == MAX_PIECES || splitting.tries_left == 0 {
                break;
            }
            splitting.tries_left -= 1;
            let known = splitting.parts.len();
            match &self.tokenize(splitting.slot.tokenizer, &text[start..end])?[..] {
                [] if pieces > 0 => {}
                [(term, _)] => match self.term(splitting.slot.tokenizer, term)? {
                    Some(term) => splitting.parts.push(Part { term, offset: pieces }),
                    None => continue,
                },
                _ => continue,
            }
            let is_guess = !has_seam_at(text, end) && !text[end..].starts_with(char::is_numeric);
            self.split_from(splitting, end, pieces + 1, guesses + Cost::from(is_guess))?;
            splitting.parts.truncate(known);
        }
        Ok(())
    }
}

fn digits(text: &str) -> usize {
    typos::digits(text).count()
}

/// Whether a text ends at this byte, or changes there between letters and digits, or has a capital
/// that starts a word, as `V` does in `getValue` and in `XValue`.
fn has_seam_at(text: &str, at: usize) -> bool {
    let mut after = text[at..].chars();
    let Some((left, right)) = text[..at].chars().next_back().zip(after.next()) else { return true };
    let starts_word = left.is_lowercase() || after.next().is_some_and(char::is_lowercase);
    left.is_numeric() != right.is_numeric() || (right.is_uppercase() && starts_word)
}

/// Whether these bytes of a text could be one of its pieces.
fn is_plausible(text: &str, bytes: Range<usize>) -> bool {
    let piece = &text[bytes.clone()];
    let length = piece.chars().count();
    let rest = text[bytes.end..].chars().count();
    let cuts_number = !has_seam_at(text, bytes.end) && piece.ends_with(char::is_numeric);
    if piece == text || (cuts_number && digits(text) < SHORTEST_GROUPED_NUMBER) {
        false
    } else if has_seam_at(text, bytes.start) && has_seam_at(text, bytes.end) {
        true
    } else if digits(piece) == length {
        // A single digit is a group only near either end, as in `978-3-16-148410-0`.
        length > 1 || digits(&text[..bytes.start]) <= LONGEST_NUMBER_PREFIX || rest == 0
    } else {
        // The last letters must be enough for a piece too.
        length >= SHORTEST_PIECE
            && (has_seam_at(text, bytes.end) || cuts_number || rest >= SHORTEST_PIECE)
    }
}
