//! Fills a lattice, and decides how hard to look for the repairs of each word.
//!
//! A word that the index does not hold is surely mistyped, or else of no use. A word that it holds
//! was probably meant, and the longer the query, the less one wrong word matters.
//!
//! | The word is in | Short query | Long query |
//! |---|---|---|
//! | no document | every repair | every repair |
//! | a few documents | every repair | one edit, parts and completions |
//! | under fifty | one edit, parts and completions; in a small index, every repair | none |
//! | more | one edit, or one space | none |
//!
//! An unfinished word also counts the documents of its completions.
//!
//! Synonyms, other forms and exact joins are cheap, and are always looked for. Looking inside the
//! terms takes a scan of them all, so that is done only for a word that few documents hold by
//! itself, or in a query with a script that has no spaces.

use std::ops::Range;

use super::finder::Finder;
use super::inside::Reach;
use super::separators::MAX_PIECES;
use super::spaces::MAX_JOINED;
use super::{Price, Step, TermId, Terms};
use crate::RepairKind;
use crate::cost;
use crate::engine::{Tokenizers, Vocabulary};
use crate::language::is_unspaced;

/// A query of up to this many words is short.
const SHORT_QUERY: usize = 4;

/// A term in up to this many documents may itself be a misspelling that the documents share.
pub(crate) const FEW_DOCUMENTS: u64 = 2;

/// A larger index has each misspelling more often, so it allows one more for this many documents.
const DOCUMENTS_PER_MISSPELLING: u64 = 20_000;

/// An index of this many documents has some term within two edits of nearly any word. For a word
/// that several of them hold, those terms are coincidences.
const LARGE_INDEX: u64 = 2_000;

/// A word that is in this many documents fills some pages without any repair.
const MANY_DOCUMENTS: u64 = 50;

/// The same for a word of several n-grams, each of which is in this many documents.
const MANY_WITH_EACH_GRAM: u64 = 500;

/// Gives the number of documents that hold a term.
type Frequency<'a, V> = dyn FnMut(&mut V, &Terms<Key<V>>, TermId) -> Result<u64, Failure<V>> + 'a;
type Key<V> = <V as Vocabulary>::Key;
type Failure<V> = <V as Tokenizers>::Error;

/// The statistics of an index, as far as a lattice needs them.
pub(crate) struct Counter<'a, V: Vocabulary> {
    pub frequency: &'a mut Frequency<'a, V>,
    /// The number of documents in the index.
    pub documents: u64,
    /// Whether it also counts terms that the vocabulary lacks.
    pub has_other_shards: bool,
}

/// Which mistakes are looked for in a word.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effort {
    None,
    OneEdit,
    Full,
}

/// The state of filling one lattice.
pub(super) struct Growth<'a, 'f, 'c, V: Vocabulary> {
    pub finder: &'a mut Finder<'f, V>,
    pub counter: Counter<'c, V>,
}

impl<V: Vocabulary> Growth<'_, '_, '_, V> {
    /// Adds every step. Returns the number of documents that hold each word as it was typed.
    pub fn run(mut self) -> Result<Vec<u64>, V::Error> {
        let typed = self.finder.typed;
        self.finder.exact_words()?;
        let is_unspaced = typed.text.contains(is_unspaced);
        for spelling in &typed.spellings {
            if spelling.is_fragment || (is_unspaced && spelling.words.len() == 1) {
                self.finder.inside(spelling, Reach::WholeWords)?;
            }
        }
        let holders = self.holders()?;
        self.finder.synonyms()?;
        let first_completion = self.finder.steps.len();
        self.finder.completions()?;
        let finders = self.with_completions(&holders, first_completion)?;
        let efforts: Vec<_> = (0..holders.len()).map(|it| self.effort(it, finders[it])).collect();
        for word in typed.originals() {
            self.mistakes(word, efforts[word], finders[word])?;
            if efforts[word] > Effort::None && finders[word] < MANY_DOCUMENTS {
                let reach = if finders[word] == 0 { Reach::AnyParts } else { Reach::Parts };
                self.guesses(word, reach)?;
            }
            for spelling in typed.spellings_of(&(word..word + 1)) {
                if let Some(term) = spelling.term().filter(|_| !spelling.is_trimmed) {
                    self.finder.forms(&spelling.slot(), term, Price::flat(RepairKind::Exact, 0))?;
                }
            }
        }
        self.runs(&efforts)?;
        self.layouts(&finders, &efforts)?;
        Ok(holders)
    }

    /// Tries the unknown words in other layouts. If one of them is then found, so may the others be.
    fn layouts(&mut self, holders: &[u64], efforts: &[Effort]) -> Result<(), V::Error> {
        let mut chunks = self.finder.typed.chunks();
        chunks.retain(|it| efforts[it.words.clone()].iter().any(|&effort| effort > Effort::None));
        let (unknown, known): (Vec<_>, Vec<_>) =
            chunks.iter().partition(|chunk| holders[chunk.words.clone()].contains(&0));
        let steps_before = self.finder.steps.len();
        unknown.iter().try_for_each(|chunk| self.finder.layouts(chunk))?;
        if self.finder.steps.len() > steps_before {
            known.iter().try_for_each(|chunk| self.finder.layouts(chunk))?;
        }
        Ok(())
    }

    /// For each word, the number of documents that hold it, by itself or among other words in one
    /// term. The steps so far must be just those.
    fn holders(&mut self) -> Result<Vec<u64>, V::Error> {
        let typed = self.finder.typed;
        let originals = |words: Range<usize>| typed.words[words].iter().map(|word| word.original);
        let mut alone = vec![0; typed.words.len()];
        let mut inside = vec![0; typed.words.len()];
        for step in self.finder.steps.clone() {
            let documents = self.documents_with(&step)?;
            for word in originals(step.words) {
                if step.price.is_occurrence() {
                    inside[word] += documents;
                } else if step.price.cost == 0 {
                    alone[word] = documents.max(alone[word]);
                }
            }
        }
        for spelling in &typed.spellings {
            if let Some(term) = spelling.term().filter(|_| self.counter.has_other_shards) {
                // A look-up gives the term its keys, if the vocabulary has it.
                self.finder.term(spelling.tokenizer, term)?;
                let (term, _) = self.finder.terms.intern(spelling.tokenizer, term);
                let documents = self.frequency(term)?;
                originals(spelling.words.clone())
                    .for_each(|it| alone[it] = documents.max(alone[it]));
            }
        }
        Ok(originals(0..typed.words.len()).map(|word| alone[word] + inside[word]).collect())
    }

    /// Adds the documents of the steps from `first` on that just complete a word to its `holders`,
    /// as far as that can change its effort.
    fn with_completions(&mut self, holders: &[u64], first: usize) -> Result<Vec<u64>, V::Error> {
        let mut holders = holders.to_vec();
        for number in first..self.finder.steps.len() {
            let step = self.finder.steps[number].clone();
            let is_plain = step.words.len() == 1 && step.price.cost == cost::COMPLETION;
            if is_plain && holders[step.words.start] < MANY_DOCUMENTS {
                holders[step.words.start] += self.documents_with(&step)?;
            }
        }
        Ok(holders)
    }

    /// The number of documents that hold the rarest term of a step.
    fn documents_with(&mut self, step: &Step) -> Result<u64, V::Error> {
        let mut fewest = u64::MAX;
        for part in step.parts.clone() {
            fewest = fewest.min(self.frequency(self.finder.parts[part].term)?);
        }
        Ok(fewest)
    }

    fn frequency(&mut self, term: TermId) -> Result<u64, V::Error> {
        (self.counter.frequency)(self.finder.engine, self.finder.terms, term)
    }

    /// Chooses from the table at the top of this file.
    fn effort(&self, word: usize, holders: u64) -> Effort {
        let typed = self.finder.typed;
        let is_piece = typed.is_attached(word) || typed.is_attached(word + 1);
        if is_piece && typed.text_of(word..word + 1).contains(is_unspaced) {
            // The cut was chosen so that terms hold the piece. A typo is sought in the whole run.
            return Effort::None;
        }
        let original = typed.words[word].original;
        let words = original..original + 1;
        // That the index holds each n-gram of a word does not show that it holds the word.
        let is_in_pieces = typed.spellings_of(&words).iter().any(|it| it.terms.len() > 1);
        let few = FEW_DOCUMENTS + self.counter.documents / DOCUMENTS_PER_MISSPELLING;
        let few = if is_in_pieces { MANY_WITH_EACH_GRAM } else { few };
        if typed.words.len() <= SHORT_QUERY {
            let is_large = self.counter.documents >= LARGE_INDEX;
            let is_trusted = holders >= MANY_DOCUMENTS || (is_large && holders > few);
            if is_trusted { Effort::OneEdit } else { Effort::Full }
        } else if typed.words[word].is_function_word {
            Effort::None
        } else if holders == 0 {
            Effort::Full
        } else if holders <= few {
            Effort::OneEdit
        } else {
            Effort::None
        }
    }

    /// Adds the typos and splits of one word, which is in `holders` documents.
    fn mistakes(&mut self, word: usize, effort: Effort, holders: u64) -> Result<(), V::Error> {
        let most = match effort {
            Effort::None => return Ok(()),
            Effort::OneEdit => 1,
            Effort::Full => u32::MAX,
        };
        let first_step = self.finder.steps.len();
        for spelling in self.finder.typed.spellings_of(&(word..word + 1)) {
            self.finder.typos(spelling, 1..=most)?;
        }
        if holders == 0 && self.counter.has_other_shards {
            self.typos_in_other_shards(word)?;
        }
        if holders == 0 && self.finder.repairer.inflects_corrections {
            self.forms_of_likeliest(first_step..self.finder.steps.len())?;
        }
        self.finder.splits(word, 1..=most)
    }

    /// Adds the steps that take a word for a part of a term, or for many terms.
    fn guesses(&mut self, word: usize, reach: Reach) -> Result<(), V::Error> {
        let typed = self.finder.typed;
        let may_be_unfinished = self.finder.repairer.typeahead && word + 1 < typed.words.len();
        let is_spaced = !typed.text_of(word..word + 1).contains(is_unspaced);
        for spelling in typed.spellings_of(&(word..word + 1)) {
            if is_spaced && !spelling.is_fragment && !spelling.is_trimmed {
                self.finder.inside(spelling, reach)?;
                if may_be_unfinished && !spelling.terms.is_empty() {
                    self.finder.early_completions(spelling)?;
                }
            }
        }
        self.finder.slots(word..word + 1).try_for_each(|slot| self.finder.split_many(&slot))
    }

    /// Adds the terms at one edit from a word that only other shards hold. No document here has
    /// them, but every shard must measure its own corrections against the same likeliest one.
    fn typos_in_other_shards(&mut self, word: usize) -> Result<(), V::Error> {
        for spelling in self.finder.typed.spellings_of(&(word..word + 1)) {
            for (term, price) in self.finder.missing_variants(spelling)? {
                if self.frequency(term)? > 0 {
                    self.finder.add_each(&spelling.slot(), [(term, price)]);
                }
            }
        }
        Ok(())
    }

    /// Adds the other forms of the likeliest correction among some steps: the cheapest typo, and of
    /// several the most common.
    fn forms_of_likeliest(&mut self, steps: Range<usize>) -> Result<(), V::Error> {
        let is_typo = |step: &&Step| step.price.kind == RepairKind::Typo && step.parts.len() == 1;
        let typos = self.finder.steps[steps].iter().filter(is_typo);
        let least = typos.clone().map(|step| step.price.cost).min();
        let cheapest: Vec<_> = typos.filter(|it| Some(it.price.cost) == least).cloned().collect();
        let mut ranked = Vec::new();
        for step in cheapest {
            let text = self.finder.terms.text(self.finder.parts[step.parts.start].term).to_owned();
            ranked.push((self.documents_with(&step)?, text, step));
        }
        match ranked.iter().max_by_key(|(documents, text, _)| (documents, text)) {
            Some((_, text, step)) => self.finder.forms(&step.slot(), text, step.price),
            None => Ok(()),
        }
    }

    /// Adds the steps over several words: joins, and the typos of terms such as `black & decker`.
    fn runs(&mut self, efforts: &[Effort]) -> Result<(), V::Error> {
        let effort = |words: &Range<usize>| efforts[words.clone()].iter().copied().max();
        let typed = self.finder.typed;
        for length in 2..=MAX_PIECES {
            for words in (length..=efforts.len()).map(|end| end - length..end) {
                for slot in self.finder.slots(words) {
                    self.finder.join_many(&slot)?;
                    match effort(&slot.words) {
                        Some(Effort::None) if length == 2 => self.finder.exact_join(&slot)?,
                        Some(Effort::None) => {}
                        _ if length <= MAX_JOINED => self.finder.join(&slot)?,
                        _ => {}
                    }
                }
            }
        }
        let is_cut_word = |words: &Range<usize>| {
            let is_whole = !typed.is_attached(words.start) && !typed.is_attached(words.end);
            is_whole && words.clone().skip(1).all(|word| typed.is_attached(word))
        };
        for spelling in typed.spellings.iter().filter(|it| it.words.len() > 1) {
            if effort(&spelling.words) > Some(Effort::None) || is_cut_word(&spelling.words) {
                self.finder.typos(spelling, 1..=u32::MAX)?;
            }
        }
        Ok(())
    }
}
