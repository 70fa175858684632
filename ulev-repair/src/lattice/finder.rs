//! Asks the vocabulary for terms, and adds steps. The kinds of step are in the sibling modules.

use std::ops::{Range, RangeInclusive};

use super::spellings::phrase_of;
use super::{Part, Price, Step, TermId, Terms, Typed};
use crate::RepairKind;
use crate::cost;
use crate::engine::{Lookup, Repairer, Sieve, Vocabulary};
use crate::sort::sort;
use crate::typos::{Extent, Sweep};

/// A text of more bytes than this is no word, so it is looked up only as it is. A tokenizer that
/// keeps values whole makes one term of a pasted page.
const LONGEST_SEARCHED: usize = 2048;

/// Borrows the parts of a lattice, and the engine, while steps are added.
pub(crate) struct Finder<'a, V: Vocabulary> {
    pub repairer: &'a Repairer,
    pub engine: &'a mut V,
    pub typed: &'a Typed,
    pub terms: &'a mut Terms<V::Key>,
    pub steps: &'a mut Vec<Step>,
    pub parts: &'a mut Vec<Part>,
}

/// The typed words that a step is for, and the tokenizer whose terms answer them.
#[derive(Clone)]
pub(crate) struct Slot {
    pub words: Range<usize>,
    pub tokenizer: usize,
}

impl<V: Vocabulary> Finder<'_, V> {
    pub fn add(&mut self, slot: &Slot, parts: &[Part], price: Price) {
        debug_assert!(!parts.is_empty());
        let start = self.parts.len();
        self.parts.extend_from_slice(parts);
        let Slot { words, tokenizer } = slot.clone();
        self.steps.push(Step { words, tokenizer, parts: start..self.parts.len(), price });
    }

    /// Adds a step for each of the terms.
    pub fn add_each(&mut self, slot: &Slot, terms: impl IntoIterator<Item = (TermId, Price)>) {
        let terms = terms.into_iter();
        self.steps.reserve(terms.size_hint().0);
        self.parts.reserve(terms.size_hint().0);
        for (term, price) in terms {
            self.add(slot, &[Part { term, offset: 0 }], price);
        }
    }

    /// A slot for these words with each tokenizer.
    pub fn slots(&self, words: Range<usize>) -> impl Iterator<Item = Slot> + use<V> {
        let tokenizers = 0..self.repairer.term_kinds.len();
        tokenizers.map(move |tokenizer| Slot { words: words.clone(), tokenizer })
    }

    /// Whether the settings let these words be corrected, split or joined.
    pub fn may_correct(&self, slot: &Slot) -> bool {
        self.repairer.is_tolerant(slot.tokenizer)
            && self.typed.words[slot.words.clone()].iter().all(|word| !word.is_exact)
    }

    /// The terms that a tokenizer makes of a text, each with its position relative to the first.
    /// The vocabulary need not hold them.
    pub fn tokenize(
        &mut self,
        tokenizer: usize,
        text: &str,
    ) -> Result<Vec<(String, u32)>, V::Error> {
        Ok(phrase_of(self.engine.tokens(tokenizer, text)?))
    }

    /// Looks up one term exactly. Returns `None` if the vocabulary does not hold it.
    pub fn term(&mut self, tokenizer: usize, text: &str) -> Result<Option<TermId>, V::Error> {
        let (id, is_new) = self.terms.intern(tokenizer, text);
        if is_new {
            for key in self.engine.get(tokenizer, text)? {
                self.terms.add_key(id, key);
            }
        }
        Ok(self.terms.exists(id).then_some(id))
    }

    /// Looks up several terms exactly. Returns `None` if one is missing, or `terms` is empty.
    pub fn phrase(
        &mut self,
        tokenizer: usize,
        terms: &[(String, u32)],
    ) -> Result<Option<Vec<Part>>, V::Error> {
        let mut parts = Vec::new();
        for (text, offset) in terms {
            let Some(term) = self.term(tokenizer, text)? else { return Ok(None) };
            parts.push(Part { term, offset: *offset });
        }
        Ok(Some(parts).filter(|parts| !parts.is_empty()))
    }

    /// The terms whose number of edits from `typed` is in a range, each with its price.
    pub fn near(
        &mut self,
        tokenizer: usize,
        typed: &str,
        edits: RangeInclusive<u32>,
        extent: Extent,
    ) -> Result<Vec<(TermId, Price)>, V::Error> {
        let found = self.search(tokenizer, typed, edits.clone(), extent)?;
        let pricer = if found.iter().any(|&(_, edits)| edits > 0) {
            Some(self.repairer.typos.pricer(typed, *edits.end(), extent)?)
        } else {
            None
        };
        let is_completed = extent == Extent::Prefix;
        let priced = found.into_iter().map(|(term, edits)| {
            let (kind, typo) = match pricer.as_ref().filter(|_| edits > 0) {
                Some(pricer) => (RepairKind::Typo, pricer.price(self.terms.text(term), edits)),
                None => (RepairKind::Exact, 0),
            };
            let price = match extent {
                Extent::Whole => Price::flat(kind, typo),
                Extent::Prefix => Price::flat(RepairKind::Completion, typo + cost::COMPLETION),
            };
            (term, Price { edits, is_completed, ..price })
        });
        Ok(priced.collect())
    }

    /// The terms whose number of edits from `typed` is in a range, each once, with that number.
    pub fn search(
        &mut self,
        tokenizer: usize,
        typed: &str,
        edits: RangeInclusive<u32>,
        extent: Extent,
    ) -> Result<Vec<(TermId, u32)>, V::Error> {
        self.search_where(tokenizer, typed, edits, extent, |_| true)
    }

    /// Like [`search`](Finder::search), for only the terms that `is_wanted` accepts.
    pub fn search_where(
        &mut self,
        tokenizer: usize,
        typed: &str,
        edits: RangeInclusive<u32>,
        extent: Extent,
        is_wanted: impl Fn(&str) -> bool + Sync,
    ) -> Result<Vec<(TermId, u32)>, V::Error> {
        if typed.len() > LONGEST_SEARCHED {
            let exact = self.term(tokenizer, typed)?.filter(|_| edits.contains(&0));
            return Ok(exact.map(|term| (term, 0)).into_iter().collect());
        }
        let typos = &self.repairer.typos;
        let terms = &mut *self.terms;
        let metric = typos.metric(extent);
        let filter = typos.filter(typed, extent);
        let mut found = Vec::new();
        // The terms that an earlier search found too. These come once for each field.
        let mut found_again = Vec::new();
        for Sweep { edits, exact_start } in typos.sweeps(typed, edits) {
            let bound = typos.bound(*edits.end())?;
            // A rule of a cost model may span the first character and the second. So the engine
            // gets the hint only for unit-cost edits, and otherwise has to compare the whole text.
            let hint = metric.edits().and(exact_start).map_or(0, char::len_utf8);
            let is_useful = |text: &str, distance| {
                let count = typos.edits(distance);
                edits.contains(&count)
                    && exact_start.is_none_or(|first| text.starts_with(first))
                    && (count == 0 || filter.allows(text))
                    && is_wanted(text)
            };
            let sieve = Sieve(&is_useful);
            let lookup = Lookup { tokenizer, typed, exact_start: hint, bound, metric, sieve };
            let known = terms.len();
            self.engine.search(lookup, &mut |text, distance, key| {
                if is_useful(text, distance) {
                    let (id, is_new) = terms.intern(tokenizer, text);
                    // A term from an earlier call has all of its keys already.
                    let is_earlier = id.index() < known;
                    if !is_earlier {
                        terms.add_key(id, key);
                    }
                    if is_new {
                        found.push((id, typos.edits(distance)));
                    } else if is_earlier {
                        found_again.push((id, typos.edits(distance)));
                    }
                }
            })?;
        }
        sort(&mut found_again);
        found_again.dedup();
        found.splice(..0, found_again);
        Ok(found)
    }
}
