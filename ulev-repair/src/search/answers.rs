//! Connects the steps of the lattice with the documents that hold their terms.

use std::ops::Range;

use super::lists::Lists;
use crate::Repair;
use crate::engine::{Doc, Postings, Repairer, Zone};
use crate::lattice::{ANYWHERE, Lattice, Step, TermId};

/// A step, and the documents that hold all of its terms in one zone.
pub(super) struct Answer {
    pub step: usize,
    pub zone: Zone,
    /// The list of the step's first term.
    pub list: usize,
    /// The list of its second term, if that may be [`ANYWHERE`], even in another zone.
    pub list_apart: Option<usize>,
    /// The documents, in [`Lists::docs`]. For a step of one term, they are that term's list.
    pub entries: Range<usize>,
}

/// What has been read about a term.
#[derive(Clone)]
pub(super) struct ReadTerm {
    pub lists: Range<usize>,
    /// The number of documents in the whole index that hold it, once that has been counted.
    pub documents: Option<u64>,
}

/// The answers of all steps so far, and the posting lists that they refer to.
#[derive(Default)]
pub(super) struct Answers {
    pub all: Vec<Answer>,
    pub lists: Lists,
    /// The terms, indexed by id. A term is read when a step first needs it.
    pub terms: Vec<Option<ReadTerm>>,
    /// The number of steps that have been looked at.
    steps: usize,
}

impl Answers {
    pub fn docs(&self, answer: &Answer) -> &[Doc] {
        &self.lists.docs[answer.entries.clone()]
    }

    /// Adds the answers of the steps that are new in the lattice.
    pub fn extend<P: Postings>(
        &mut self,
        repairer: &Repairer,
        lattice: &Lattice<P::Key>,
        engine: &mut P,
    ) -> Result<(), P::Error> {
        // A completion adds thousands of steps at once, and most have one list and one answer.
        let new_steps = lattice.steps.len() - self.steps;
        self.all.reserve(new_steps);
        self.lists.all.reserve(new_steps);
        self.terms.resize(lattice.terms.len(), None);
        for (number, step) in lattice.steps.iter().enumerate().skip(self.steps) {
            let parts = lattice.parts_of(step);
            let corrects = Repair::corrects(step.price.kind, step.price.edits);
            let lists = self.read(parts[0].term, lattice, engine)?;
            let lists_apart = match parts {
                [_, second] if second.offset == ANYWHERE => {
                    Some(self.read(second.term, lattice, engine)?)
                }
                _ => None,
            };
            let is_allowed = |zone: Zone| !(corrects && repairer.fields[zone.field].is_exact);
            for list in lists {
                let zone = self.lists.all[list].zone;
                let answer =
                    |list_apart, entries| Answer { step: number, zone, list, list_apart, entries };
                match lists_apart.clone() {
                    _ if !is_allowed(zone) => {}
                    Some(others) => {
                        for other in others {
                            if is_allowed(self.lists.all[other].zone) {
                                let entries = self.lists.add_intersection(list, &[other]);
                                self.add(answer(Some(other), entries));
                            }
                        }
                    }
                    None if parts.len() == 1 => {
                        self.add(answer(None, self.lists.all[list].entries.clone()))
                    }
                    None => {
                        let entries = self.docs_with_all(step, list, lattice, engine)?;
                        self.add(answer(None, entries));
                    }
                }
            }
        }
        self.steps = lattice.steps.len();
        Ok(())
    }

    fn add(&mut self, answer: Answer) {
        self.all.extend(Some(answer).filter(|answer| !answer.entries.is_empty()));
    }

    /// The numbers of a term's posting lists. They are read from the engine on first use.
    fn read<P: Postings>(
        &mut self,
        term: TermId,
        lattice: &Lattice<P::Key>,
        engine: &mut P,
    ) -> Result<Range<usize>, P::Error> {
        if let Some(read) = &self.terms[term.index()] {
            return Ok(read.lists.clone());
        }
        let first = self.lists.all.len();
        for key in lattice.terms.key_numbers(term) {
            self.lists.key = key;
            engine.read(lattice.terms.text(term), lattice.terms.key(key), &mut self.lists)?;
        }
        let lists = first..self.lists.all.len();
        self.terms[term.index()] = Some(ReadTerm { lists: lists.clone(), documents: None });
        Ok(lists)
    }

    /// The number of a term's list in a zone. Returns `None` if there is none, or the term is
    /// unread.
    pub fn list_in(&self, term: TermId, zone: Zone) -> Option<usize> {
        let mut lists = self.terms[term.index()].as_ref()?.lists.clone();
        lists.find(|&list| self.lists.all[list].zone == zone)
    }

    /// Intersects the list `first` with the lists of the step's other terms in the same zone, and
    /// returns where the result is stored.
    fn docs_with_all<P: Postings>(
        &mut self,
        step: &Step,
        first: usize,
        lattice: &Lattice<P::Key>,
        engine: &mut P,
    ) -> Result<Range<usize>, P::Error> {
        let (zone, mut others) = (self.lists.all[first].zone, Vec::new());
        for part in &lattice.parts_of(step)[1..] {
            self.read(part.term, lattice, engine)?;
            let Some(list) = self.list_in(part.term, zone) else { return Ok(0..0) };
            others.push(list);
        }
        Ok(self.lists.add_intersection(first, &others))
    }
}
