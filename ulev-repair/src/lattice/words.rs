//! The steps that leave the spaces alone: exact words, synonyms and typos.

use std::ops::RangeInclusive;

use super::Price;
use super::finder::{Finder, Slot};
use super::spellings::Spelling;
use crate::RepairKind;
use crate::cost;
use crate::engine::Vocabulary;
use crate::tokenizer::TermKind;
use crate::typos::Extent;

impl<V: Vocabulary> Finder<'_, V> {
    /// Adds the steps that match each spelling as it was typed.
    pub fn exact_words(&mut self) -> Result<(), V::Error> {
        for spelling in self.typed.spellings.iter().filter(|spelling| !spelling.is_fragment) {
            self.add_exact(&spelling.slot(), &spelling.terms, |exact| spelling.price(exact))?;
        }
        Ok(())
    }

    /// Adds the steps for terms that need no edit. `adjust` turns their zero price into the final
    /// one, as for a join or a synonym.
    ///
    /// A single term is searched for under the metric, whose flags may make others equal to it.
    pub fn add_exact(
        &mut self,
        slot: &Slot,
        terms: &[(String, u32)],
        adjust: impl Fn(Price) -> Price,
    ) -> Result<(), V::Error> {
        if let [(typed, _)] = terms {
            for (term, price) in self.near(slot.tokenizer, typed, 0..=0, Extent::Whole)? {
                let text = self.terms.text(term);
                let is_folded = text != typed && text.to_lowercase() != typed.to_lowercase();
                self.add_each(slot, [(term, adjust(Price { is_folded, ..price }))]);
            }
        } else if let Some(parts) = self.phrase(slot.tokenizer, terms)? {
            self.add(slot, &parts, adjust(Price::flat(RepairKind::Exact, 0)));
        }
        Ok(())
    }

    /// Adds the steps for the synonyms of each run of words.
    pub fn synonyms(&mut self) -> Result<(), V::Error> {
        let repairer = self.repairer;
        for (words, key) in self.typed.keys(repairer) {
            if words.len() == 1 && self.typed.words[words.start].original != words.start {
                continue;
            }
            for meant in repairer.synonyms.get(&key).into_iter().flatten() {
                for tokenizer in 0..repairer.term_kinds.len() {
                    let terms = self.tokenize(tokenizer, meant)?;
                    let slot = Slot { words: words.clone(), tokenizer };
                    let price = Price::flat(RepairKind::Synonym, cost::SYNONYM);
                    self.add_exact(&slot, &terms, |_| price)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the typos of a spelling whose number of edits is in `edits`, and is allowed at its
    /// length.
    pub fn typos(
        &mut self,
        spelling: &Spelling,
        edits: RangeInclusive<u32>,
    ) -> Result<(), V::Error> {
        let slot = spelling.slot();
        if edits.is_empty() || spelling.is_trimmed || !self.may_correct(&slot) {
            return Ok(());
        }
        for (text, allowed) in self.misspelt(spelling) {
            let edits = *edits.start()..=allowed.min(*edits.end());
            let found = self.near(slot.tokenizer, &text, edits, Extent::Whole)?;
            self.add_each(&slot, found);
        }
        if edits.contains(&1) {
            self.respellings(spelling)?;
            if let Some(start) =
                self.start_of(spelling).filter(|_| self.typed.is_unfinished(&slot.words))
            {
                let edits = self.repairer.typos.edits_beside_another_repair(&start);
                let found = self.near(slot.tokenizer, &start, edits, Extent::Prefix)?;
                self.add_each(&slot, found);
            }
        }
        Ok(())
    }

    /// The texts to search near for a spelling, each with the most edits that it may have.
    ///
    /// A typo can make a stemmer cut off what it should have kept, so both the stem and the typed
    /// word are tried.
    fn misspelt(&self, spelling: &Spelling) -> Vec<(String, u32)> {
        let typos = &self.repairer.typos;
        let kind = self.repairer.term_kinds[spelling.tokenizer];
        let Some(term) = spelling.term().filter(|_| !kind.is_grams()) else { return Vec::new() };
        let mut texts = vec![(term.to_owned(), typos.edits_in(term))];
        if kind == TermKind::Stems {
            let word = self.typed.text_of(spelling.words.clone()).to_lowercase();
            let edits = typos.edits_in(&word);
            texts.extend(Some((word, edits)).filter(|(word, _)| word != term));
        }
        texts
    }
}
