//! The steps that put a space into a word, or take the spaces out from between words.

use std::ops::RangeInclusive;

use super::finder::{Finder, Slot};
use super::{ANYWHERE, Part, Price, TermId};
use crate::RepairKind;
use crate::cost;
use crate::engine::Vocabulary;
use crate::typos::Extent;

/// The most characters in a word that is split. A longer run is unlikely to be two words, and
/// trying each position in it would be slow.
const LONGEST_SPLIT: usize = 48;

/// The most typed words that are joined into one, as in `data base d`.
pub(super) const MAX_JOINED: usize = 3;

/// The fewest characters in an *anchor*: the exact half of a split whose other half has a typo or
/// is unfinished. Nearly any one or two letters are a term of a large index, so they prove nothing.
const SHORTEST_ANCHOR: usize = 3;

/// The fewest characters in each half, if the halves are not adjacent. A single letter somewhere in
/// the document proves little.
const SHORTEST_HALF_APART: usize = 2;

/// The fewest characters in a second half that is completed. A single letter would match a large
/// part of the vocabulary.
const SHORTEST_UNFINISHED_HALF: usize = 2;

/// The most mistakes that a split of this word can have: the space, and in a word that is long
/// enough, also a typo or halves that stand apart.
fn most_mistakes(word: &str) -> u32 {
    match word.chars().count() {
        0 | 1 => 0,
        length if length <= SHORTEST_ANCHOR + 1 => 1,
        _ => 2,
    }
}

/// One place at which a word may be two.
struct Split<'a> {
    slot: Slot,
    halves: [Half<'a>; 2],
}

/// A half of a word as it was typed, and its term unless the tokenizer drops it.
type Half<'a> = (&'a str, Option<String>);

impl<'a, V: Vocabulary> Finder<'a, V> {
    /// Adds the splits of a word whose number of mistakes is in a range. The space is one mistake,
    /// and a typo or halves that stand apart are a second.
    pub fn splits(&mut self, word: usize, mistakes: RangeInclusive<u32>) -> Result<(), V::Error> {
        let most = most_mistakes(self.typed.text_of(word..word + 1));
        let is_wanted = |count| mistakes.contains(&count) && count <= most;
        if !is_wanted(1) && !is_wanted(2) {
            return Ok(());
        }
        let text = self.typed.text_of(word..word + 1);
        for slot in self.slots(word..word + 1) {
            if !self.may_split(&slot) {
                continue;
            }
            for (left, right) in text.char_indices().skip(1).map(|(at, _)| text.split_at(at)) {
                // With one mistake, both halves must be terms, or just the first in an unfinished
                // word. The longer is less likely to be one, so most places take one look-up.
                let starts_left = self.typed.is_unfinished(&slot.words) || left.len() > right.len();
                let needed = if starts_left { left } else { right };
                if !is_wanted(2) && self.is_unknown(slot.tokenizer, needed)? {
                    continue;
                }
                let Some(split) = self.split_into(&slot, left, right)? else { continue };
                if is_wanted(1) {
                    self.exact_halves(&split)?;
                }
                if is_wanted(2) {
                    self.halves_apart(&split)?;
                    self.halves_with_a_typo(&split)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the two neighbouring terms that spell a word. The second may be unfinished.
    fn exact_halves(&mut self, Split { slot, halves }: &Split<'_>) -> Result<(), V::Error> {
        let terms = halves.iter().filter_map(|(_, term)| term.clone()).zip(0..);
        if let Some(parts) = self.phrase(slot.tokenizer, &terms.collect::<Vec<_>>())? {
            self.add(slot, &parts, Price::flat(RepairKind::Split, cost::SPACE));
        }
        let (start, _) = halves[1];
        if self.typed.is_unfinished(&slot.words)
            && start.chars().count() >= SHORTEST_UNFINISHED_HALF
            && let Some(first) = self.anchor(slot.tokenizer, &halves[0])?
        {
            let start = start.to_lowercase();
            for (second, price) in self.near(slot.tokenizer, &start, 0..=0, Extent::Prefix)? {
                self.add_split(slot, [first, second], price);
            }
        }
        Ok(())
    }

    /// Adds the two terms that spell a word, wherever they are in the document. Someone who types
    /// `clojurejava` also wants `Clojure plugin for Java`.
    fn halves_apart(&mut self, Split { slot, halves }: &Split<'_>) -> Result<(), V::Error> {
        let [(left, Some(first)), (right, Some(second))] = halves else { return Ok(()) };
        if left.chars().count().min(right.chars().count()) >= SHORTEST_HALF_APART
            && let Some(parts) =
                self.phrase(slot.tokenizer, &[(first.clone(), 0), (second.clone(), ANYWHERE)])?
        {
            self.add(
                slot,
                &parts,
                Price::flat(RepairKind::Split, cost::SPACE + cost::HALVES_APART),
            );
        }
        Ok(())
    }

    /// Adds each pair of adjacent terms that spells the word with one edit in one of the halves.
    fn halves_with_a_typo(&mut self, Split { slot, halves }: &Split<'_>) -> Result<(), V::Error> {
        for (exact, inexact) in [(0, 1), (1, 0)] {
            let (typed, Some(term)) = &halves[inexact] else { continue };
            let edits = self.repairer.typos.edits_beside_another_repair(typed);
            if edits.is_empty() {
                continue;
            }
            let Some(anchor) = self.anchor(slot.tokenizer, &halves[exact])? else { continue };
            for (near, price) in self.near(slot.tokenizer, term, edits, Extent::Whole)? {
                let mut terms = [anchor; 2];
                terms[inexact] = near;
                self.add_split(slot, terms, price);
            }
        }
        Ok(())
    }

    fn add_split(&mut self, slot: &Slot, [first, second]: [TermId; 2], price: Price) {
        let parts = [Part { term: first, offset: 0 }, Part { term: second, offset: 1 }];
        self.add(slot, &parts, price.with_spaces(RepairKind::Split, 1));
    }

    /// The term of the exact half of a split, if it is long enough and the vocabulary holds it.
    fn anchor(&mut self, tokenizer: usize, half: &Half<'_>) -> Result<Option<TermId>, V::Error> {
        match half {
            (typed, Some(term)) if typed.chars().count() >= SHORTEST_ANCHOR => {
                self.term(tokenizer, term)
            }
            _ => Ok(None),
        }
    }

    /// Whether a word may be cut in two. To an n-gram tokenizer a space is an ordinary character,
    /// so a missing one is a typo.
    fn may_split(&self, slot: &Slot) -> bool {
        let is_dropped = self.typed.words[slot.words.start].dropped_by >> slot.tokenizer & 1 == 1;
        !is_dropped
            && !self.repairer.term_kinds[slot.tokenizer].is_grams()
            && self.may_correct(slot)
            && self.typed.text_of(slot.words.clone()).chars().count() <= LONGEST_SPLIT
    }

    /// Whether a text starts with a term that the vocabulary lacks.
    fn is_unknown(&mut self, tokenizer: usize, text: &str) -> Result<bool, V::Error> {
        match self.tokenize(tokenizer, text)?.first() {
            Some((term, _)) => Ok(self.term(tokenizer, term)?.is_none()),
            None => Ok(false),
        }
    }

    /// The split into these halves, unless one is several terms or the cut is inside a number.
    fn split_into(
        &mut self,
        slot: &Slot,
        left: &'a str,
        right: &'a str,
    ) -> Result<Option<Split<'a>>, V::Error> {
        let mut first = self.tokenize(slot.tokenizer, left)?;
        let mut second = self.tokenize(slot.tokenizer, right)?;
        if first.len() > 1
            || second.len() > 1
            || !self.repairer.typos.allows_space_between(left, right)
        {
            return Ok(None);
        }
        let [first, second] = [first.pop(), second.pop()].map(|it| it.map(|(term, _)| term));
        Ok(Some(Split { slot: slot.clone(), halves: [(left, first), (right, second)] }))
    }

    /// Adds the term that neighbouring words spell together, exactly. This takes one look-up.
    pub fn exact_join(&mut self, slot: &Slot) -> Result<(), V::Error> {
        let Some(joined) = self.joined(slot) else { return Ok(()) };
        let terms = self.tokenize(slot.tokenizer, &joined)?;
        if let Some(parts) = self.phrase(slot.tokenizer, &terms)? {
            let exact = Price::flat(RepairKind::Exact, 0);
            self.add(slot, &parts, exact.with_spaces(RepairKind::Join, slot.words.len() - 1));
        }
        Ok(())
    }

    /// Adds the terms that neighbouring words spell together, or start to spell. Two words may
    /// also have one edit.
    pub fn join(&mut self, slot: &Slot) -> Result<(), V::Error> {
        let Some(joined) = self.joined(slot) else { return Ok(()) };
        let join = |price: Price| price.with_spaces(RepairKind::Join, slot.words.len() - 1);
        let terms = self.tokenize(slot.tokenizer, &joined)?;
        let [(term, _)] = &terms[..] else { return self.add_exact(slot, &terms, join) };
        // An edit could delete the number in `platform 9`.
        let is_number = |word| self.repairer.typos.protects(self.typed.text_of(word..word + 1));
        let edits = match slot.words.len() {
            2 if !slot.words.clone().any(is_number) => {
                *self.repairer.typos.edits_beside_another_repair(&joined).end()
            }
            _ => 0,
        };
        let mut found = self.near(slot.tokenizer, term, 0..=edits, Extent::Whole)?;
        if self.typed.is_unfinished(&slot.words) {
            let start = joined.to_lowercase();
            found.extend(self.near(slot.tokenizer, &start, 0..=0, Extent::Prefix)?);
        }
        self.add_each(slot, found.into_iter().map(|(term, price)| (term, join(price))));
        Ok(())
    }

    /// Concatenates the words of a slot, or returns `None` if they may not be joined.
    fn joined(&self, slot: &Slot) -> Option<String> {
        let mut joined = String::new();
        for word in slot.words.clone().map(|word| self.typed.text_of(word..word + 1)) {
            self.repairer.typos.allows_space_between(&joined, word).then(|| joined += word)?;
        }
        self.may_correct(slot).then_some(joined)
    }
}
