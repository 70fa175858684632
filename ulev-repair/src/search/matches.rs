//! Finds where in a document the terms of each step stand.

use std::ops::Range;

use super::lists::{MOST_FREQUENT, TermLists};
use super::plan::Prepared;
use crate::MAX_WORDS;
use crate::cost::Cost;
use crate::engine::{Doc, Postings};
use crate::lattice::{Part, TermId};

/// The documents whose positions are held at once while a phrase is looked for.
const BATCH: usize = 1024;

/// The most typed words between two matches that still count as standing together.
pub(super) const MAX_SKIPPED: usize = 32;

/// Each copy of a repeated word is matched with each of its occurrences, as long as that makes no
/// more pairs than this. Beyond it, the nth copy is matched only with occurrences near the nth.
const MAX_PAIRS: usize = 1 << 14;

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

/// A step in one zone.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub step: u32,
    pub field: u32,
    /// The list of the step's first term.
    pub list: u32,
    /// The list of its second term, if that may be anywhere, even in another zone.
    pub list_apart: Option<u32>,
}

impl Source {
    pub fn new(step: usize, field: usize, list: usize) -> Source {
        Source { step: step as u32, field: field as u32, list: list as u32, list_apart: None }
    }
}

/// One place in a document at which a step's terms stand. Matches sort by word, and then by place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Match {
    /// The typed words are `first_word..end_word`.
    first_word: u16,
    pub place: Place,
    /// The place of the second half of a split, if the halves are apart. Otherwise it equals
    /// `place`.
    last_place: Place,
    pub cost: Cost,
    end_word: u16,
    pub step: u32,
    pub field: u32,
    /// The step's term, if it has only one.
    term: Option<TermId>,
    pub tokenizer: u8,
    /// The number of positions between two adjacent words.
    pub gap: u8,
    pub corrects: bool,
    /// Whether other matches may use its token too.
    is_shareable: bool,
}

impl Match {
    pub fn words(&self) -> Range<usize> {
        self.first_word.into()..self.end_word.into()
    }

    /// Whether the two cannot be in one reading, because they need the same token.
    pub fn shares_a_token_with(&self, other: &Match) -> bool {
        let is_in_other =
            |place: Place| place.overlaps(other.place) || place.overlaps(other.last_place);
        (is_in_other(self.place) || is_in_other(self.last_place)) && !self.can_coincide(other)
    }

    /// Whether the two may have the same position. A tokenizer that splits compounds puts all parts
    /// of `dampfschiff` at one position, and each is a token of its own.
    fn can_coincide(&self, other: &Match) -> bool {
        let are_other_terms = self.term.zip(other.term).is_some_and(|(own, other)| own != other);
        are_other_terms || (self.is_shareable && other.is_shareable)
    }

    /// Whether `next` counts as directly following this match in the document.
    ///
    /// For each typed word that is skipped between the two, one token may lie between them, as a
    /// stop word does. Nothing follows a split whose halves are apart.
    pub fn is_followed_by(&self, next: &Match) -> bool {
        let skipped = next.words().start.checked_sub(self.words().end);
        let Some(skipped) = skipped.filter(|&words| words <= MAX_SKIPPED) else { return false };
        if self.place.zone != next.place.zone || self.place != self.last_place {
            return false;
        }
        match next.place.start.checked_sub(self.place.end) {
            Some(tokens) => tokens as usize <= skipped + usize::from(self.gap),
            None => self.place == next.place && self.can_coincide(next),
        }
    }
}

/// An occurrence of a step in one of a list of documents.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Occurrence {
    /// The document's index in that list.
    doc: usize,
    place: Place,
    last_place: Place,
}

/// A buffer for the occurrences of one step.
#[derive(Default)]
pub(super) struct Occurrences(Vec<Occurrence>);

/// Borrows the state of a scan, and the engine, while positions are read.
pub(super) struct Matcher<'a, P: Postings> {
    pub plan: &'a Prepared<P::Key>,
    pub lists: &'a TermLists,
    pub engine: &'a mut P,
}

impl<P: Postings> Matcher<'_, P> {
    /// Appends the matches of a step in a document that holds it.
    pub fn add_matches(
        &mut self,
        source: Source,
        doc: Doc,
        Occurrences(occurrences): &mut Occurrences,
        matches: &mut Vec<Match>,
    ) -> Result<(), P::Error> {
        self.find_occurrences(source, &[doc], occurrences)?;
        let lattice = &self.plan.lattice;
        let step = &lattice.steps[source.step as usize];
        let field = &self.plan.fields[source.field as usize];
        let term = match lattice.parts_of(step) {
            [part] => Some(part.term),
            _ => None,
        };
        let own_start = [step.words.start];
        let starts = match step.words.len() {
            1 => &self.plan.groups[self.plan.group_of[step.words.start]].words[..],
            _ => &own_start,
        };
        let per_copy = occurrences.len().min(MAX_PAIRS / starts.len());
        for (copy, &start) in starts.iter().enumerate() {
            let first = copy.saturating_sub(per_copy / 2).min(occurrences.len() - per_copy);
            matches.extend(occurrences[first..first + per_copy].iter().map(|occurrence| Match {
                first_word: start as u16,
                place: occurrence.place,
                last_place: occurrence.last_place,
                cost: step.price.cost,
                end_word: (start + step.words.len()) as u16,
                step: source.step,
                field: source.field,
                term,
                tokenizer: step.tokenizer as u8,
                gap: field.gap,
                corrects: step.price.corrects(),
                is_shareable: !field.has_frequencies || step.price.piece.is_some(),
            }));
        }
        Ok(())
    }

    /// The documents that hold a step of several terms, each with the step's frequency there.
    pub fn postings_of_phrase(&mut self, source: Source) -> Result<Vec<(Doc, u8)>, P::Error> {
        let Some(lists) = self.lists_of(source) else { return Ok(Vec::new()) };
        let docs = self.lists.lists.intersection(&lists);
        if source.list_apart.is_some() {
            // The halves of `bonbon` are one term, which must then occur twice.
            let least = if lists[0] == lists[1] { 2 } else { 1 };
            let is_held = |&doc: &Doc| self.lists.lists.frequency(lists[0], doc) >= least;
            return Ok(docs.into_iter().filter(is_held).map(|doc| (doc, 1)).collect());
        }
        let mut postings = Vec::new();
        let mut occurrences = Vec::new();
        for batch in docs.chunks(BATCH) {
            self.engine.check_interrupt()?;
            self.find_occurrences(source, batch, &mut occurrences)?;
            for in_doc in occurrences.chunk_by(|a, b| a.doc == b.doc) {
                postings.push((batch[in_doc[0].doc], in_doc.len().min(MOST_FREQUENT.into()) as u8));
            }
        }
        Ok(postings)
    }

    /// The list of each term of a step, or `None` if one of the terms is not in its zone.
    fn lists_of(&self, source: Source) -> Option<Vec<usize>> {
        let first = source.list as usize;
        if let Some(second) = source.list_apart {
            return Some(vec![first, second as usize]);
        }
        let zone = self.lists.lists.all[first].zone;
        self.parts_of(source).iter().map(|part| self.lists.list_in(part.term, zone)).collect()
    }

    fn parts_of(&self, source: Source) -> &[Part] {
        self.plan.lattice.parts_of(&self.plan.lattice.steps[source.step as usize])
    }

    /// Fills `found` with the occurrences of a step, in order, in documents that hold all of its
    /// terms.
    fn find_occurrences(
        &mut self,
        source: Source,
        docs: &[Doc],
        found: &mut Vec<Occurrence>,
    ) -> Result<(), P::Error> {
        let plan = self.plan;
        let parts = plan.lattice.parts_of(&plan.lattice.steps[source.step as usize]);
        self.find_tokens(parts[0].term, source.list as usize, docs, found)?;
        let mut tokens = Vec::new();
        if let Some(list) = source.list_apart {
            self.find_tokens(parts[1].term, list as usize, docs, &mut tokens)?;
            *found = pairs(found, &tokens, plan.lattice.typed.words.len());
            return Ok(());
        }
        if !plan.fields[source.field as usize].has_positions {
            return Ok(());
        }
        let zone = self.lists.lists.all[source.list as usize].zone;
        for part in &parts[1..] {
            let Some(list) = self.lists.list_in(part.term, zone) else {
                found.clear();
                break;
            };
            self.find_tokens(part.term, list, docs, &mut tokens)?;
            found.retain_mut(|occurrence| {
                let start = occurrence.place.start.saturating_add(part.offset);
                occurrence.place.end = start.saturating_add(1);
                occurrence.last_place = occurrence.place;
                let wanted = (occurrence.doc, start);
                tokens.binary_search_by_key(&wanted, |it| (it.doc, it.place.start)).is_ok()
            });
        }
        Ok(())
    }

    /// Fills `tokens` with the occurrences of one term. `list` is its posting list, and holds all of
    /// `docs`.
    fn find_tokens(
        &mut self,
        term: TermId,
        list: usize,
        docs: &[Doc],
        tokens: &mut Vec<Occurrence>,
    ) -> Result<(), P::Error> {
        let terms = &self.plan.lattice.terms;
        let lists = &self.lists.lists;
        let zone = lists.all[list].zone;
        tokens.clear();
        let mut add = |doc: usize, zone: u64, start: u32| {
            let place = Place { zone, start, end: start.saturating_add(1) };
            tokens.push(Occurrence { doc, place, last_place: place });
        };
        if self.plan.fields[zone.field].has_positions {
            let packed_zone = (zone.field as u64) << 32 | u64::from(zone.path);
            let key = terms.key(lists.all[list].key);
            let mut at = 0;
            self.engine.positions(terms.text(term), key, zone, docs, &mut |positions| {
                positions.iter().for_each(|&start| add(at, packed_zone, start));
                at += 1;
            })?;
        } else {
            // Without positions, only the frequency is known. Each occurrence gets a made-up zone,
            // so that it has no neighbour. Inverting the bits keeps those apart from the real
            // zones.
            let most = 2 * self.plan.lattice.typed.words.len();
            for (at, &doc) in docs.iter().enumerate() {
                for token in 0..usize::from(lists.frequency(list, doc)).clamp(1, most) {
                    add(at, !((list * MAX_WORDS + token) as u64), 0);
                }
            }
        }
        Ok(())
    }
}

/// Pairs the occurrences of the two halves of a split, in one document.
///
/// A reading needs just one second half that no other match uses. Each typed word uses at most two
/// tokens, so with n words one of the first 2n − 1 is free.
fn pairs(firsts: &[Occurrence], seconds: &[Occurrence], words: usize) -> Vec<Occurrence> {
    let with_seconds = |&first: &Occurrence| {
        let free = seconds.iter().filter(move |second| second.place != first.place);
        free.take(2 * words - 1).map(move |it| Occurrence { last_place: it.place, ..first })
    };
    firsts.iter().flat_map(with_seconds).take(MAX_PAIRS).collect()
}
