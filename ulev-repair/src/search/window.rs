//! Sorts the postings of a range of documents by document.
//!
//! Within a window, each document has a slot in a small array. Adding a word is then a plain loop
//! over its postings, with no heap of cursors. Most documents have one posting, and that is all
//! that is noted. A document with several gets an [`Estimate`] and a linked list of its postings,
//! which is followed only if the estimate is good enough.
//!
//! ```text
//! firsts   doc 3: `red`      doc 8: `red`
//! slots    doc 3: link 1
//! links    0: `red` in 3     1: `car` in 3, and before it link 0
//! ```

use super::answers::{Answer, Held, WINDOW, WordLists};
use super::estimate::Estimate;
use super::lists::Lists;
use crate::engine::Doc;

/// A list is searched for the candidates, and not read, if it is this many times as long as they.
const SEARCH_RATIO: usize = 16;

/// The end of a list of links. No window has this many.
const NO_LINK: u32 = u32::MAX;

/// A set of the documents of a window, by their offsets.
#[derive(Clone, Copy, Default)]
pub(super) struct Offsets([u64; WINDOW / 64]);

impl Offsets {
    #[inline]
    fn insert(&mut self, offset: usize) {
        self.0[offset / 64] |= 1 << (offset % 64);
    }

    #[inline]
    fn remove(&mut self, offset: usize) {
        self.0[offset / 64] &= !(1 << (offset % 64));
    }

    #[inline]
    pub fn contains(&self, offset: usize) -> bool {
        self.0[offset / 64] >> (offset % 64) & 1 == 1
    }

    /// The offsets that are at least `from`, in ascending order.
    #[inline(always)]
    pub fn iter_from(&self, from: usize) -> impl Iterator<Item = usize> {
        let mut block = from / 64;
        let mut bits = self.0[block] & u64::MAX << (from % 64);
        std::iter::from_fn(move || {
            while bits == 0 {
                block += 1;
                bits = *self.0.get(block)?;
            }
            let offset = block * 64 + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(offset % WINDOW)
        })
    }
}

#[derive(Clone, Copy)]
struct Link {
    held: Held,
    /// The link that was added for the same document before this one.
    earlier: u32,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    estimate: Estimate,
    latest: u32,
}

/// The documents of one window.
pub(super) struct Window {
    /// The window covers the documents from `number * WINDOW`.
    pub number: usize,
    /// The documents that may still be hits.
    pub candidates: Offsets,
    /// Their number.
    len: usize,
    /// The first posting of each candidate.
    firsts: Vec<Held>,
    /// The candidates with more postings than that. Only their slots mean anything.
    with_several: Offsets,
    slots: Vec<Slot>,
    links: Vec<Link>,
}

impl Window {
    /// A window for a segment whose documents are all below `document_limit`.
    pub fn new(document_limit: usize) -> Window {
        let size = WINDOW.min(document_limit);
        Window {
            number: 0,
            candidates: Offsets::default(),
            len: 0,
            firsts: vec![Held::default(); size],
            with_several: Offsets::default(),
            slots: vec![Slot::default(); size],
            links: Vec::with_capacity(size),
        }
    }

    /// Moves to a window, which has no candidates yet.
    pub fn start(&mut self, number: usize) {
        self.number = number;
        self.candidates = Offsets::default();
        self.len = 0;
        self.with_several = Offsets::default();
        self.links.clear();
    }

    #[inline]
    pub fn doc(&self, offset: usize) -> Doc {
        (self.number * WINDOW + offset) as Doc
    }

    /// The number of candidates.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// A candidate's posting, if it has only one.
    #[inline(always)]
    pub fn only_posting(&self, offset: usize) -> Option<Held> {
        (!self.with_several.contains(offset)).then(|| self.firsts[offset])
    }

    #[inline(always)]
    pub fn estimate(&self, offset: usize, answers: &[Answer]) -> Estimate {
        match self.only_posting(offset) {
            Some(held) => held.estimate(answers),
            None => self.slots[offset].estimate,
        }
    }

    /// Appends the postings of a candidate, the last word's first.
    #[inline]
    pub fn look_up(&self, offset: usize, held: &mut Vec<Held>) {
        if let Some(only) = self.only_posting(offset) {
            return held.push(only);
        }
        let mut next = self.slots[offset].latest;
        while let Some(link) = self.links.get(next as usize) {
            held.push(link.held);
            next = link.earlier;
        }
    }

    /// Keeps only the candidates whose estimate `may_win` accepts.
    #[inline]
    pub fn retain<E>(
        &mut self,
        answers: &[Answer],
        mut may_win: impl FnMut(Doc, &Estimate) -> Result<bool, E>,
    ) -> Result<(), E> {
        let candidates = self.candidates;
        for offset in candidates.iter_from(0) {
            if !may_win(self.doc(offset), &self.estimate(offset, answers))? {
                self.candidates.remove(offset);
                self.len -= 1;
            }
        }
        Ok(())
    }

    /// Adds a word, and makes a candidate of every document that holds it.
    pub fn add_essential(&mut self, word: &mut WordLists, answers: &[Answer], lists: &Lists) {
        for posting in word.merged_in(self.number) {
            self.insert(usize::from(posting.offset) % WINDOW, posting.held(), answers);
        }
        for list in &mut word.long {
            let entries = list.entries_in(self.number, &lists.docs);
            let frequencies = &lists.frequencies[entries.clone()];
            for (&doc, &frequency) in lists.docs[entries].iter().zip(frequencies) {
                let held = Held { answer: list.answer, frequency };
                self.insert(doc as usize % WINDOW, held, answers);
            }
        }
    }

    /// Adds a word to those candidates that hold it.
    pub fn add_to_candidates(&mut self, word: &mut WordLists, answers: &[Answer], lists: &Lists) {
        if self.len == 0 {
            return;
        }
        for posting in word.merged_in(self.number) {
            let offset = usize::from(posting.offset) % WINDOW;
            if self.candidates.contains(offset) {
                self.add(offset, posting.held(), answers);
            }
        }
        for list in &mut word.long {
            let entries = list.entries_in(self.number, &lists.docs);
            let docs = &lists.docs[entries.clone()];
            let frequencies = &lists.frequencies[entries];
            let held = |entry: usize| Held { answer: list.answer, frequency: frequencies[entry] };
            if docs.len() > SEARCH_RATIO * self.len {
                let candidates = self.candidates;
                for offset in candidates.iter_from(0) {
                    if let Ok(entry) = docs.binary_search(&self.doc(offset)) {
                        self.add(offset, held(entry), answers);
                    }
                }
            } else {
                for (entry, &doc) in docs.iter().enumerate() {
                    if self.candidates.contains(doc as usize % WINDOW) {
                        self.add(doc as usize % WINDOW, held(entry), answers);
                    }
                }
            }
        }
    }

    /// Adds a posting, and makes its document a candidate if it is not one yet.
    #[inline(always)]
    fn insert(&mut self, offset: usize, held: Held, answers: &[Answer]) {
        if self.candidates.contains(offset) {
            self.add(offset, held, answers);
        } else {
            self.candidates.insert(offset);
            self.len += 1;
            self.firsts[offset] = held;
        }
    }

    /// Adds a posting to a candidate.
    #[inline(always)]
    fn add(&mut self, offset: usize, held: Held, answers: &[Answer]) {
        if let Some(first) = self.only_posting(offset) {
            self.with_several.insert(offset);
            let latest = self.links.len() as u32;
            self.slots[offset] = Slot { estimate: first.estimate(answers), latest };
            self.links.push(Link { held: first, earlier: NO_LINK });
        }
        let slot = &mut self.slots[offset];
        let answer = &answers[held.answer as usize];
        let previous = &answers[self.links[slot.latest as usize].held.answer as usize];
        if previous.word == answer.word {
            slot.estimate.add_to_word(&held.estimate(answers), &previous.estimate);
        } else {
            slot.estimate.add_word(&held.estimate(answers), answer.link);
        }
        let earlier = std::mem::replace(&mut slot.latest, self.links.len() as u32);
        self.links.push(Link { held, earlier });
    }
}
