//! Finds typos when the vocabulary holds stems or n-grams instead of whole words.
//!
//! `runnign` is one edit from `running`, but four from its stem `run`. And `conect` has the
//! trigrams `con one nec ect`, where `connect` has `con onn nne nec ect`. No search of the
//! vocabulary connects the two. So this module writes out every text that is one edit from the
//! word, some 500 of them, tokenizes each, and keeps those whose terms all exist.

use hashbrown::HashMap;
use ulev_core::Pattern;

use super::finder::Finder;
use super::spellings::Spelling;
use super::{Part, Price, TermId};
use crate::engine::Vocabulary;
use crate::sort::sort;
use crate::tokenizer::TermKind;
use crate::typos::Extent;
use crate::{Error, RepairKind};

/// The work grows with the square of the length, and longer runs of letters are hardly words.
const LONGEST_WORD: usize = 32;

/// The small letters of an alphabetic script lie within one aligned block of this many code points.
const SCRIPT_BLOCK: u32 = 128;

impl<V: Vocabulary> Finder<'_, V> {
    /// Adds the steps with one edit for a spelling. It skips a spelling that is a single whole-word
    /// term, because an ordinary search of the vocabulary finds its typos.
    pub fn respellings(&mut self, spelling: &Spelling) -> Result<(), V::Error> {
        let is_needed = match spelling.terms.len() {
            _ if spelling.is_fragment => false,
            0 => false,
            1 => self.repairer.term_kinds[spelling.tokenizer] != TermKind::Words,
            _ => true,
        };
        if !is_needed {
            return Ok(());
        }
        let word = self.typed.text_of(spelling.words.clone()).to_lowercase();
        if self.repairer.typos.edits_in(&word) > 0 && word.chars().count() <= LONGEST_WORD {
            self.respell(spelling, &word)
        } else {
            Ok(())
        }
    }

    /// The texts at one edit from a spelling's term that the vocabulary lacks, with their prices.
    pub fn missing_variants(
        &mut self,
        spelling: &Spelling,
    ) -> Result<Vec<(TermId, Price)>, V::Error> {
        let typos = &self.repairer.typos;
        let may_have_typo =
            |word: &&str| typos.edits_in(word) > 0 && word.chars().count() <= LONGEST_WORD;
        let word =
            spelling.term().filter(may_have_typo).filter(|_| self.may_correct(&spelling.slot()));
        let Some(word) = word else { return Ok(Vec::new()) };
        let near = Pattern::new(word, typos.bound(1)?, typos.metric(Extent::Whole));
        let near = near.map_err(Error::from)?;
        let pricer = typos.pricer(word, 1, Extent::Whole)?;
        let mut missing = Vec::new();
        for variant in variants(word, &self.alphabet(spelling, word)?) {
            if near.is_match(&variant)
                && typos.filter(word, Extent::Whole).allows(&variant)
                && self.term(spelling.tokenizer, &variant)?.is_none()
            {
                let (term, _) = self.terms.intern(spelling.tokenizer, &variant);
                let price = Price::flat(RepairKind::Typo, pricer.price(&variant, 1));
                missing.push((term, Price { edits: 1, ..price }));
            }
        }
        Ok(missing)
    }

    /// Tokenizes each variant of `word`, and adds the cheapest step for each distinct list of
    /// terms.
    fn respell(&mut self, spelling: &Spelling, word: &str) -> Result<(), V::Error> {
        let typos = &self.repairer.typos;
        let tokenizer = spelling.tokenizer;
        let near = Pattern::new(word, typos.bound(1)?, typos.metric(Extent::Whole));
        let near = near.map_err(Error::from)?;
        let pricer = typos.pricer(word, 1, Extent::Whole)?;
        let mut cheapest: HashMap<Vec<Part>, _> = HashMap::new();
        for variant in variants(word, &self.alphabet(spelling, word)?) {
            let terms = self.tokenize(tokenizer, &variant)?;
            // A variant that is its own term is found by searching near the word.
            let is_new = terms != spelling.terms
                && (self.repairer.term_kinds[tokenizer].is_grams()
                    || !matches!(&terms[..], [(term, _)] if *term == variant));
            if is_new
                && let Some(parts) = self.phrase(tokenizer, &terms)?
                && near.is_match(&variant)
                && typos.filter(word, Extent::Whole).allows(&variant)
            {
                let cost = pricer.price(&variant, 1);
                cheapest.entry(parts).and_modify(|it| *it = cost.min(*it)).or_insert(cost);
            }
        }
        // The order of the steps decides between equally cheap readings, so it must not be random.
        let mut cheapest: Vec<_> = cheapest.into_iter().collect();
        sort(&mut cheapest);
        for (parts, cost) in cheapest {
            let price = Price { edits: 1, ..Price::flat(RepairKind::Typo, cost) };
            self.add(&spelling.slot(), &parts, price);
        }
        Ok(())
    }

    /// The characters to try in insertions and substitutions.
    ///
    /// For n-grams, these are the characters of the indexed grams that are one edit from a gram of
    /// the word. Stems say nothing about the endings that were cut off, so for other terms they are
    /// all the lower-case letters of the word's script.
    fn alphabet(&mut self, spelling: &Spelling, word: &str) -> Result<Vec<char>, V::Error> {
        let mut alphabet: Vec<char> = word.chars().collect();
        if self.repairer.term_kinds[spelling.tokenizer].is_grams() {
            for (gram, _) in &spelling.terms {
                for (term, _) in self.search(spelling.tokenizer, gram, 1..=1, Extent::Whole)? {
                    alphabet.extend(self.terms.text(term).chars());
                }
            }
        } else {
            let mut blocks: Vec<_> = word.chars().map(|c| u32::from(c) / SCRIPT_BLOCK).collect();
            sort(&mut blocks);
            blocks.dedup();
            let codes = blocks.iter().flat_map(|at| at * SCRIPT_BLOCK..(at + 1) * SCRIPT_BLOCK);
            let letters = codes.filter_map(char::from_u32);
            alphabet.extend(letters.filter(|c| c.is_alphabetic() && !c.is_uppercase()));
        }
        sort(&mut alphabet);
        alphabet.dedup();
        Ok(alphabet)
    }
}

/// Every text that one deletion, swap, substitution or insertion makes of a word.
fn variants(word: &str, alphabet: &[char]) -> Vec<String> {
    let mut variants = Vec::new();
    for at in word.char_indices().map(|(at, _)| at).chain([word.len()]) {
        let (head, tail) = word.split_at(at);
        let mut add = |middle: &[char], rest: &str| {
            let mut variant = String::with_capacity(word.len() + char::MAX.len_utf8());
            variant.push_str(head);
            variant.extend(middle);
            variant.push_str(rest);
            variants.push(variant);
        };
        alphabet.iter().for_each(|&new| add(&[new], tail));
        let mut rest = tail.chars();
        let Some(first) = rest.next() else { continue };
        add(&[], rest.as_str());
        alphabet.iter().for_each(|&new| add(&[new], rest.as_str()));
        if let Some(second) = rest.next() {
            add(&[second, first], rest.as_str());
        }
    }
    variants
}
