//! Finds where in a document the terms of each step stand.

use super::answers::{Answer, Answers};
use super::lists::{Batch, intersect};
use crate::MAX_WORDS;
use crate::cost::Cost;
use crate::engine::{Doc, Postings, Repairer};
use crate::lattice::{Lattice, Part};
use crate::tokenizer::TermKind;

/// A run of tokens in a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    /// The zone, packed into one number. Positions are comparable only within a zone.
    pub zone: u64,
    /// The positions of the tokens are `start..end`.
    pub start: u32,
    pub end: u32,
}

impl Place {
    fn overlaps(self, other: Place) -> bool {
        self.zone == other.zone && self.start < other.end && other.start < self.end
    }
}

/// One place in a document at which a step's terms stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Match {
    /// The document's index in its batch.
    pub doc: u32,
    pub place: Place,
    /// The place of the second half of a split, if the halves are apart. Otherwise it equals
    /// `place`.
    last_place: Place,
    pub answer: u32,
    pub cost: Cost,
    /// The typed words are `first_word..end_word`.
    pub first_word: u8,
    pub end_word: u8,
    pub tokenizer: u8,
    /// The number of positions between two adjacent words. See [`TermKind::gap`].
    pub gap: u8,
}

impl Match {
    pub fn shares_a_token_with(&self, other: &Match) -> bool {
        let is_in_other =
            |place: Place| place.overlaps(other.place) || place.overlaps(other.last_place);
        is_in_other(self.place) || is_in_other(self.last_place)
    }

    /// Whether `next` counts as directly following this match in the document.
    ///
    /// For each typed word that is skipped between the two, one token may lie between them, as a
    /// stop word does. Nothing follows a split whose halves are apart.
    pub fn is_followed_by(&self, next: &Match) -> bool {
        let (Some(tokens), Some(words)) = (
            next.place.start.checked_sub(self.place.end),
            next.first_word.checked_sub(self.end_word),
        ) else {
            return false;
        };
        self.place.zone == next.place.zone
            && self.place == self.last_place
            && tokens <= u32::from(words) + u32::from(self.gap)
    }

    /// A bit for each typed word that it answers.
    pub fn word_bits(&self) -> u64 {
        (1 << self.end_word) - (1 << self.first_word)
    }
}

/// Borrows the state of a search, and the engine, while positions are read.
pub(super) struct Matcher<'a, P: Postings> {
    pub repairer: &'a Repairer,
    pub lattice: &'a Lattice<P::Key>,
    pub answers: &'a Answers,
    pub engine: &'a mut P,
}

impl<P: Postings> Matcher<'_, P> {
    /// Every match in a sorted batch of documents, ordered by document and then by place.
    pub fn matches(&mut self, batch: &[Doc]) -> Result<Vec<Match>, P::Error> {
        let (filtered, mut matches, mut indexes) = (Batch::new(batch), Vec::new(), Vec::new());
        for (number, answer) in self.answers.all.iter().enumerate() {
            indexes.clear();
            filtered.intersect(self.answers.docs(answer), |_, index| indexes.push(index));
            if indexes.is_empty() {
                continue;
            }
            let docs: Vec<Doc> = indexes.iter().map(|&index| batch[index]).collect();
            let step = &self.lattice.steps[answer.step];
            let gap = self.repairer.term_kinds[step.tokenizer].gap() as u8;
            matches.extend(self.places(answer, &docs)?.into_iter().map(
                |(at, place, last_place)| Match {
                    doc: indexes[at] as u32,
                    place,
                    last_place,
                    answer: number as u32,
                    cost: step.price.cost,
                    first_word: step.words.start as u8,
                    end_word: step.words.end as u8,
                    tokenizer: step.tokenizer as u8,
                    gap,
                },
            ));
        }
        matches.sort_unstable();
        Ok(matches)
    }

    /// The matches of an answer, each as its document's index in `docs`, its `place` and its
    /// `last_place`.
    fn places(
        &mut self,
        answer: &Answer,
        docs: &[Doc],
    ) -> Result<Vec<(usize, Place, Place)>, P::Error> {
        let parts = self.lattice.parts_of(&self.lattice.steps[answer.step]);
        let mut places = self.tokens(parts[0], answer.list, docs)?;
        if let Some(list) = answer.list_apart {
            let (seconds, mut pairs) = (self.tokens(parts[1], list, docs)?, Vec::new());
            for (at, first) in places {
                let in_doc = seconds[seconds.partition_point(|&(other, _)| other < at)..].iter();
                let in_doc = in_doc.take_while(|&&(other, _)| other == at);
                // A reading needs just one second half that no other match uses. Each typed word
                // uses at most two tokens, so with n words one of the first 2n − 1 is free.
                let free = in_doc.filter(|&&(_, second)| second != first);
                let free = free.take(2 * self.lattice.typed.words.len() - 1);
                pairs.extend(free.map(|&(_, second)| (at, first, second)));
            }
            return Ok(pairs);
        }
        for &part in
            parts[1..].iter().filter(|_| self.has_positions(answer.list)).collect::<Vec<_>>()
        {
            let Some(list) = self.answers.list_in(part.term, answer.zone) else {
                return Ok(Vec::new());
            };
            let tokens = self.tokens(part, list, docs)?;
            places.retain_mut(|(at, place)| {
                let start = place.start.saturating_add(part.offset);
                place.end = start.saturating_add(1);
                tokens.binary_search(&(*at, Place { start, ..*place })).is_ok()
            });
        }
        Ok(places.into_iter().map(|(at, place)| (at, place, place)).collect())
    }

    /// The occurrences of a term in `docs`, each as its document's index in `docs` and its place.
    /// `list` is the term's posting list, and holds all of `docs`.
    fn tokens(
        &mut self,
        part: Part,
        list: usize,
        docs: &[Doc],
    ) -> Result<Vec<(usize, Place)>, P::Error> {
        let (Lattice { terms, .. }, lists) = (self.lattice, &self.answers.lists);
        let (zone, mut tokens) = (lists.all[list].zone, Vec::with_capacity(docs.len()));
        if self.has_positions(list) {
            let (term, key, mut at) = (terms.text(part.term), terms.key(lists.all[list].key), 0);
            let zone_number = (zone.field as u64) << 32 | u64::from(zone.path);
            self.engine.positions(term, key, zone, docs, &mut |positions| {
                let place =
                    |start: u32| Place { zone: zone_number, start, end: start.saturating_add(1) };
                tokens.extend(positions.iter().map(|&start| (at, place(start))));
                at += 1;
            })?;
        } else {
            // Without positions, only the frequency is known. Each occurrence gets a made-up zone,
            // so that it has no neighbour. Inverting the bits keeps those apart from the real
            // zones.
            intersect(lists.docs_of(list), docs, |entry, at| {
                let frequency = lists.frequencies[lists.all[list].entries.start + entry] as usize;
                let place =
                    |token| Place { zone: !((list * MAX_WORDS + token) as u64), start: 0, end: 1 };
                tokens.extend((0..frequency.clamp(1, MAX_WORDS)).map(|token| (at, place(token))));
            });
        }
        Ok(tokens)
    }

    fn has_positions(&self, list: usize) -> bool {
        let field = &self.repairer.fields[self.answers.lists.all[list].zone.field].field;
        field.has_positions
            && self.repairer.term_kinds[field.tokenizer] != TermKind::Grams { length: None }
    }
}
