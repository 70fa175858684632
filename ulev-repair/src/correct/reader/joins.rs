//! The readings that take out the spaces between words, or move one.

use std::ops::Range;

use super::Reader;
use crate::correct::dictionary::TOKENIZER;
use crate::correct::prices;
use crate::correct::stretches::MAX_JOINED;
use crate::correct::words::Standing;
use crate::lattice::Slot;
use crate::{Error, RepairKind};

/// The most bytes in the words of a join, with their spaces. A longer text is not one word.
const LONGEST_JOIN: usize = 200;

impl Reader<'_, '_> {
    /// Proposes the joins of each run of neighbours that has an unknown word.
    pub fn joins(&mut self) -> Result<(), Error> {
        for length in 2..=MAX_JOINED {
            for words in (length..=self.words.len()).map(|end| end - length..end) {
                if self.may_join(&words) {
                    self.join(words)?;
                }
            }
        }
        Ok(())
    }

    fn may_join(&self, words: &Range<usize>) -> bool {
        let standings = || self.words[words.clone()].iter().map(|word| word.standing);
        let typed = self.typed(words);
        // A capital starts a new word, unless the whole text is in capitals.
        let has_later_capital = || typed.chars().skip(1).any(char::is_uppercase);
        standings().any(|it| matches!(it, Standing::Unknown { .. }))
            && !standings().any(|it| matches!(it, Standing::Guarded { .. }))
            && typed.len() <= LONGEST_JOIN
            && !(has_later_capital() && typed.contains(char::is_lowercase))
    }

    /// Proposes the word that these words spell together. If there is none, and they are two, it
    /// tries moving the space, and then a join with a typo.
    fn join(&mut self, words: Range<usize>) -> Result<(), Error> {
        let joined = self.typed(&words).replace(' ', "");
        let spaces = prices::JOIN * (words.len() - 1) as f64;
        if let Some(rarity) = self.corrector.dictionary.cost_of_guess(&joined) {
            self.propose(&words, RepairKind::Join, joined, rarity + spaces);
            return Ok(());
        }
        let [first, second] = &self.words[words.clone()] else { return Ok(()) };
        if [first, second].iter().all(|word| matches!(word.standing, Standing::Unknown { .. })) {
            // The space may stand in the wrong place, as in `th equick`.
            self.segmentation(&words, &joined, spaces)?;
        }
        if !self.may_have_second_mistake(&words) {
            return Ok(());
        }
        self.finder.join(&Slot { words: words.clone(), tokenizer: TOKENIZER })?;
        for step in std::mem::take(self.finder.steps) {
            let term = self.finder.parts[step.parts.start].term;
            if !self.drops_a_word(&words, self.finder.terms.text(term)) {
                self.propose_step(&step, self.rarity(term) + spaces)?;
            }
        }
        Ok(())
    }

    /// Whether a join with a typo would only swallow or replace a word of one letter, as reading
    /// `option x` as `option` or `options` does.
    fn drops_a_word(&self, words: &Range<usize>, meant: &str) -> bool {
        let typed = self.typed(words).to_lowercase();
        let Some((first, second)) = typed.split_once(' ') else { return false };
        let is_letter = |word: &str| word.chars().count() == 1;
        (is_letter(first) && !meant.starts_with(first))
            || (is_letter(second) && !meant.ends_with(second))
    }
}
