//! Adds up what one document holds of each typed word.

use super::answers::{Answer, Held};
use super::lists::MOST_FREQUENT;
use super::score::{self, Lengths, Totals};
use super::weights::Group;
use crate::cost::Cost;

/// The totals of a document. `held` has its postings, and those of one word stand together.
#[inline]
pub(super) fn of_document(
    held: &[Held],
    groups: &[Group],
    answers: &[Answer],
    lengths: Lengths,
) -> Totals {
    let mut totals = Totals { whole_fields: lengths.whole_fields, ..Totals::default() };
    let answer = |held: &Held| &answers[held.answer as usize];
    for of_word in held.chunk_by(|a, b| answer(a).word == answer(b).word) {
        let word = usize::from(answer(&of_word[0]).word);
        let mut holding = Holding::NONE;
        of_word.iter().for_each(|held| holding.add(answer(held), held.frequency));
        totals += &holding.totals(&groups[word], lengths.half_saturation);
    }
    totals
}

/// What one document holds of one typed word.
#[derive(Clone, Copy)]
struct Holding {
    /// The strengths of the occurrences. An `f64` adds them without rounding, so the order of the
    /// lists, which differs between engines, does not change the score.
    sum: f64,
    strongest: f32,
    /// The least cost of mistakes so far. Only the answers with this cost count in BM25.
    mistakes: Cost,
    saving: Cost,
    whole_fields: u32,
    /// The copies of the word that it may answer.
    copies: u8,
    is_exact: bool,
    is_contested: bool,
}

impl Holding {
    const NONE: Holding = Holding {
        sum: 0.0,
        strongest: 0.0,
        mistakes: Cost::MAX,
        saving: 0,
        whole_fields: 0,
        copies: 0,
        is_exact: false,
        is_contested: false,
    };

    #[inline]
    fn add(&mut self, answer: &Answer, frequency: u8) {
        if answer.mistakes < self.mistakes {
            self.mistakes = answer.mistakes;
            self.sum = 0.0;
            self.strongest = 0.0;
            self.whole_fields = 0;
        }
        if answer.mistakes == self.mistakes {
            self.sum += f64::from(answer.strength) * f64::from(frequency);
            self.strongest = self.strongest.max(answer.strength);
            self.whole_fields |= answer.whole_bit;
        }
        self.saving = self.saving.max(answer.saving);
        self.copies = self.copies.saturating_add(frequency.max(answer.least_copies));
        self.is_exact |= answer.is_exact;
        self.is_contested |= answer.is_contested;
    }

    #[inline]
    fn totals(&self, group: &Group, half_saturation: f32) -> Totals {
        let copies = match self.copies {
            MOST_FREQUENT => group.copies(),
            copies => group.copies().min(copies.into()),
        };
        let needed = if group.is_needed { copies } else { 0 };
        let of_one = score::bm25(self.strongest, self.sum as f32, half_saturation);
        Totals {
            bm25: of_one * f32::from(group.copies()),
            saving: self.saving * Cost::from(copies),
            links: group.link * f32::from(copies),
            largest_link: group.link,
            whole_fields: if group.is_needed { self.whole_fields } else { u32::MAX },
            answered: needed,
            unmistaken: if self.mistakes == 0 { needed } else { 0 },
            exact: if self.is_exact { needed } else { 0 },
            is_contested: self.is_contested,
        }
    }
}
