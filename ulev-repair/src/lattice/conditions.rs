//! The steps that decide whether a document has a quoted phrase or an excluded word.

use std::ops::Range;

use super::finder::{Finder, Slot};
use super::inside::Reach;
use super::operators::Condition;
use super::spellings::{Spelling, fragment};
use super::{Part, Price};
use crate::RepairKind;
use crate::engine::Vocabulary;
use crate::sort::sort_by_key;
use crate::typos::Extent;

/// The most ways to spell one phrase with terms that are equal after folding.
const MAX_SPELLINGS: usize = 64;

/// A document meets a condition if it holds one of these steps, or if it holds none.
pub(crate) struct ConditionSteps {
    pub steps: Range<usize>,
    pub is_required: bool,
}

impl<V: Vocabulary> Finder<'_, V> {
    /// Adds the steps of a condition, which answer no typed word. Returns `None` for a text that
    /// every tokenizer drops, because the index cannot tell which documents have that.
    pub fn condition(&mut self, condition: &Condition) -> Result<Option<ConditionSteps>, V::Error> {
        let first = self.steps.len();
        let text = condition.text.trim();
        let mut is_indexed = false;
        for slot in self.slots(0..0) {
            let mut spelling =
                Spelling::new(0..0, slot.tokenizer, self.tokenize(slot.tokenizer, text)?);
            if spelling.terms.is_empty() && self.repairer.term_kinds[slot.tokenizer].is_grams() {
                spelling = fragment(0..0, slot.tokenizer, text, self.engine)?;
            }
            is_indexed |= !spelling.terms.is_empty();
            self.folded_phrases(&slot, &spelling.terms)?;
            self.inside(&spelling, Reach::WholeWords)?;
        }
        let steps = first..self.steps.len();
        Ok(is_indexed.then_some(ConditionSteps { steps, is_required: condition.is_required }))
    }

    /// Adds each phrase whose terms equal these after folding.
    fn folded_phrases(&mut self, slot: &Slot, terms: &[(String, u32)]) -> Result<(), V::Error> {
        let mut phrases = vec![Vec::new()];
        for (text, offset) in terms {
            let mut equals = self.search(slot.tokenizer, text, 0..=0, Extent::Whole)?;
            // The phrase as it was typed comes first, so it is never among those that are cut off.
            sort_by_key(&mut equals, |&(term, _)| self.terms.text(term) != text);
            let longer = phrases.iter().flat_map(|phrase: &Vec<Part>| {
                equals
                    .iter()
                    .map(|&(term, _)| [&phrase[..], &[Part { term, offset: *offset }]].concat())
            });
            phrases = longer.take(MAX_SPELLINGS).collect();
        }
        for parts in phrases.iter().filter(|parts| !parts.is_empty()) {
            self.add(slot, parts, Price::flat(RepairKind::Exact, 0));
        }
        Ok(())
    }
}
