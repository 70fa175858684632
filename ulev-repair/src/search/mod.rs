//! The best-first search for the documents that answer a text.
//!
//! Finding a document's exact cost takes its positions, which are slow to read. So a document
//! passes through three pools, each of which knows more about fewer documents:
//!
//! | Pool | Knows | From |
//! |---|---|---|
//! | [`bounds`] | a lower bound on its cost | which terms it holds |
//! | `candidates` | that, and its [`relevance`] | term frequencies and lengths |
//! | `aligned` | its exact cost, by [`alignment`] | positions |
//!
//! An aligned document is returned once nothing can beat it: neither a document in an earlier pool,
//! nor a step that the [lattice](crate::lattice) has yet to find. Until then, the best documents of
//! an earlier pool move to the next, in batches that double in size. When only the unknown steps
//! stand in the way, the lattice grows, for just the word that is in doubt (see [`bounds`]), or for
//! every word once starting over has become [costly](COSTLY_MATCHES).
//!
//! For `helo world`, no document is exact and nothing can be completed. Those with `world` are in
//! doubt about `helo`, which grows by one mistake. Now the documents with `hello` and `world` have
//! the bound 0.58. Those in which the two are neighbours cost just that, and come out by relevance.
//! If they are enough, no typo of `world` is ever looked for.

mod alignment;
mod answers;
mod bounds;
mod lists;
mod matches;
mod rank;
mod relevance;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ulev_core::Distance;

use self::alignment::Aligner;
use self::answers::Answers;
use self::bounds::Bounds;
pub use self::lists::Lists;
use self::matches::{Match, Matcher};
use self::rank::{Level, Rank};
use crate::cost::{self, Cost};
use crate::engine::{Doc, Postings, Repairer};
use crate::lattice::{Lattice, Price, Reach, Step};
use crate::{Reading, RepairKind};

/// The size of the first batch. It is a little more than a page of hits.
const FIRST_BATCH: usize = 16;

/// The size of a batch when every document is wanted. It bounds the memory for their positions.
const LARGEST_BATCH: usize = 1 << 14;

/// Growing the lattice discards the matches that have been found since it last grew. This many take
/// some milliseconds, which is longer than looking for typos of every word. So after that many,
/// all words grow at once. A long query of common words would otherwise start again for each word.
const COSTLY_MATCHES: usize = 1 << 15;

/// A lazy search, which returns its hits best first and does only the work that the next hit needs.
///
/// Every call must be given the [`Repairer`] and the engine that started the search.
pub struct Search<Key> {
    lattice: Lattice<Key>,
    answers: Answers,
    bounds: Bounds,
    aligner: Aligner,
    candidates: BinaryHeap<Reverse<Rank>>,
    aligned: BinaryHeap<Reverse<Hit>>,
    /// The sizes of the next batches: from `bounds` to `candidates`, and from `candidates` to
    /// `aligned`.
    batches: [usize; 2],
    /// The number of matches that have been found since the lattice last grew.
    matches_found: usize,
}

/// A document that matches a text. Hits are ordered so that the better one compares as less.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hit {
    rank: Rank,
    matches: Vec<Match>,
}

impl Hit {
    /// The document.
    pub fn doc(&self) -> Doc {
        self.rank.doc
    }

    /// The [cost](Reading::cost) of the document.
    pub fn cost(&self) -> Distance {
        cost::decimal(self.rank.level.cost())
    }

    /// The field weights and BM25 of its words, which order documents of equal cost.
    pub fn relevance(&self) -> f32 {
        self.rank.relevance()
    }

    /// Its cost and relevance combined into one number between 0 and 1. Higher is better.
    pub fn score(&self) -> f32 {
        self.rank.score()
    }
}

impl<Key> Search<Key> {
    pub(crate) fn new(repairer: &Repairer, lattice: Lattice<Key>) -> Self {
        let aligner = Aligner::new(&lattice.typed.words, repairer.max_left_out);
        Search {
            bounds: Bounds::new(&lattice.typed.words, aligner.max_left_out()),
            answers: Answers::default(),
            aligner,
            lattice,
            candidates: BinaryHeap::new(),
            aligned: BinaryHeap::new(),
            batches: [FIRST_BATCH; 2],
            matches_found: 0,
        }
    }

    /// The best document that has not been returned yet, or `None` if there are no more.
    ///
    /// # Errors
    ///
    /// An error from the engine is passed on. [`Error::Matcher`](crate::Error::Matcher) means that
    /// no pattern could be compiled for a term, as in [`Repairer::repairs`].
    pub fn next<P: Postings<Key = Key>>(
        &mut self,
        repairer: &Repairer,
        engine: &mut P,
    ) -> Result<Option<Hit>, P::Error> {
        loop {
            // A reading with a step that is still unknown costs at least this.
            let ceiling = self.bounds.doubt().map_or(Cost::MAX, |doubt| doubt.cost);
            let least_bound = self.bounds.least().filter(|&bound| bound < ceiling);
            // Every document that is neither a candidate nor aligned has at least this level.
            let horizon = Level::least_of(least_bound.unwrap_or(ceiling));
            let candidate = self.candidates.peek().map(|Reverse(rank)| *rank);
            let candidate = candidate.filter(|rank| rank.level < horizon);
            let is_certain = self.aligned.peek().is_some_and(|Reverse(hit)| {
                hit.rank.level < horizon && candidate.is_none_or(|rank| hit.rank < rank)
            });
            if is_certain {
                let hit = self.aligned.pop().map(|Reverse(hit)| hit);
                hit.iter().for_each(|hit| self.bounds.exclude(hit.doc()));
                return Ok(hit);
            } else if candidate.is_some() {
                let batch = self.best_candidates(horizon);
                let hits = self.align(repairer, engine, &batch)?;
                // An unknown step may still undercut the reading that was found.
                batch.iter().for_each(|rank| self.bounds.check(rank.doc, cost_in(&hits, rank.doc)));
                self.aligned.extend(hits.into_iter().map(Reverse));
            } else if least_bound.is_some() {
                let batch = self.bounds.take(self.batches[0]);
                if !batch.is_empty() {
                    next_size(&mut self.batches[0]);
                    let ranks = self.rank(repairer, engine, &batch)?;
                    self.candidates.extend(ranks.into_iter().map(Reverse));
                }
            } else {
                match self.bounds.doubt().map(|doubt| doubt.word) {
                    None => return Ok(None),
                    Some(None) => self.grow_as_a_whole(repairer, engine)?,
                    Some(Some(word)) => self.grow_for(word, repairer, engine)?,
                }
                self.take_in_new_steps(repairer, engine)?;
            }
        }
    }

    /// Gives `found` every document that answers the text, in the order of their numbers.
    ///
    /// # Errors
    ///
    /// As for [`next`](Search::next). `found` may already have been called for some documents.
    pub fn for_each<P: Postings<Key = Key>>(
        mut self,
        repairer: &Repairer,
        engine: &mut P,
        mut found: impl FnMut(Hit),
    ) -> Result<(), P::Error> {
        self.complete(repairer, engine)?;
        for batch in self.bounds.take(usize::MAX).chunks(LARGEST_BATCH) {
            let ranks = self.rank(repairer, engine, batch)?;
            self.align(repairer, engine, &ranks)?.into_iter().for_each(&mut found);
        }
        Ok(())
    }

    /// The hit for one document, if it matches. This does not change what [`next`](Search::next)
    /// returns.
    ///
    /// # Errors
    ///
    /// As for [`next`](Search::next).
    pub fn hit<P: Postings<Key = Key>>(
        &mut self,
        repairer: &Repairer,
        engine: &mut P,
        doc: Doc,
    ) -> Result<Option<Hit>, P::Error> {
        self.complete(repairer, engine)?;
        let ranks = self.rank(repairer, engine, &[(doc, 0)])?;
        Ok(self.align(repairer, engine, &ranks)?.pop())
    }

    /// How the text was read for a hit of this search.
    pub fn reading(&self, hit: &Hit) -> Reading {
        let (mut repairs, mut matches) = (Vec::new(), hit.matches.iter().peekable());
        let (words, mut word) = (&self.lattice.typed.words, 0);
        let used = alignment::tokenizers_of(&hit.matches);
        while word < words.len() {
            let found = matches.next_if(|found| usize::from(found.first_word) == word);
            let answer = found.and_then(|found| self.answers.all.get(found.answer as usize));
            let step = answer.map(|answer| self.lattice.steps[answer.step].clone());
            let step = step.unwrap_or_else(|| {
                let price = match words[word].dropped_by & used {
                    0 => Price::flat(RepairKind::LeftOut, cost::LEFT_OUT),
                    _ => Price::flat(RepairKind::Ignored, 0),
                };
                Step { words: word..word + 1, tokenizer: 0, parts: 0..0, price }
            });
            let field = answer.map(|answer| answer.zone.field);
            repairs.push(crate::Repair { field, ..self.lattice.repair(&step) });
            word = step.words.end;
        }
        Reading { cost: hit.cost(), repairs }
    }

    /// Grows the lattice until a stage finds a step or no stage is left. A stage that finds nothing
    /// cannot lower any document's bound.
    fn grow_as_a_whole<P: Postings<Key = Key>>(
        &mut self,
        repairer: &Repairer,
        engine: &mut P,
    ) -> Result<(), P::Error> {
        let known = self.lattice.steps.len();
        while self.lattice.steps.len() == known && self.lattice.floor().is_some() {
            self.lattice.grow(repairer, engine)?;
        }
        Ok(())
    }

    /// Allows one more mistake in the word that is in doubt, or in every word if starting over has
    /// become [costly](COSTLY_MATCHES).
    fn grow_for<P: Postings<Key = Key>>(
        &mut self,
        word: usize,
        repairer: &Repairer,
        engine: &mut P,
    ) -> Result<(), P::Error> {
        let mut words = match self.matches_found < COSTLY_MATCHES {
            true => word..word + 1,
            false => 0..self.lattice.typed.words.len(),
        };
        words.try_for_each(|it| self.lattice.grow_word(it, Reach::OneMoreMistake, repairer, engine))
    }

    fn complete<P: Postings<Key = Key>>(
        &mut self,
        repairer: &Repairer,
        engine: &mut P,
    ) -> Result<(), P::Error> {
        self.lattice.complete(repairer, engine)?;
        self.take_in_new_steps(repairer, engine)
    }

    /// Reads the postings of the new steps, and updates the bounds.
    ///
    /// A new step can lower the cost of any document that has not been returned, so all of those go
    /// back to the first pool.
    fn take_in_new_steps<P: Postings<Key = Key>>(
        &mut self,
        repairer: &Repairer,
        engine: &mut P,
    ) -> Result<(), P::Error> {
        let known = self.answers.all.len();
        self.answers.extend(repairer, &self.lattice, engine)?;
        self.bounds.make_room(self.answers.lists.document_limit());
        for answer in &self.answers.all[known..] {
            let step = &self.lattice.steps[answer.step];
            self.bounds.lower(step.words.clone(), step.price.cost, self.answers.docs(answer));
        }
        self.bounds.restart(self.lattice.floor(), |word| self.lattice.floor_of(word));
        (self.batches, self.matches_found) = ([FIRST_BATCH; 2], 0);
        self.candidates.clear();
        self.aligned.clear();
        Ok(())
    }

    /// Takes the next batch of candidates whose level is below `horizon`, sorted by document.
    fn best_candidates(&mut self, horizon: Level) -> Vec<Rank> {
        let (size, mut batch) = (next_size(&mut self.batches[1]), Vec::new());
        while batch.len() < size
            && let Some(&Reverse(rank)) = self.candidates.peek()
            && rank.level < horizon
        {
            batch.push(rank);
            self.candidates.pop();
        }
        batch.sort_unstable_by_key(|rank| rank.doc);
        batch
    }

    /// Gives each document of a batch the best rank that its bound allows.
    fn rank<P: Postings<Key = Key>>(
        &mut self,
        repairer: &Repairer,
        engine: &mut P,
        batch: &[(Doc, Cost)],
    ) -> Result<Vec<Rank>, P::Error> {
        let docs: Vec<Doc> = batch.iter().map(|&(doc, _)| doc).collect();
        debug_assert!(docs.is_sorted());
        let relevance = relevance::of(&docs, repairer, &self.lattice, &mut self.answers, engine)?;
        let ranks = batch.iter().zip(relevance).map(|(&(doc, bound), relevance)| {
            Rank::new(Level::least_of(bound), relevance, engine.id(doc), doc)
        });
        Ok(ranks.collect())
    }

    /// Finds the exact rank of each document of a batch, and drops those that have no valid
    /// reading.
    fn align<P: Postings<Key = Key>>(
        &mut self,
        repairer: &Repairer,
        engine: &mut P,
        batch: &[Rank],
    ) -> Result<Vec<Hit>, P::Error> {
        let docs: Vec<Doc> = batch.iter().map(|rank| rank.doc).collect();
        debug_assert!(docs.is_sorted());
        let matches = Matcher { repairer, lattice: &self.lattice, answers: &self.answers, engine }
            .matches(&docs)?;
        self.matches_found += matches.len();
        let by_doc = matches.chunk_by(|a, b| a.doc == b.doc);
        let hits = by_doc.filter_map(|matches| {
            let bound = batch[matches[0].doc as usize];
            let (level, matches) = self.aligner.align(matches)?;
            debug_assert!(level >= bound.level, "a bound is never over the true cost");
            Some(Hit { rank: Rank { level, ..bound }, matches })
        });
        Ok(hits.collect())
    }
}

/// The cost of `doc`, if it is among `hits`, which must be sorted by document.
fn cost_in(hits: &[Hit], doc: Doc) -> Option<Cost> {
    hits.binary_search_by_key(&doc, Hit::doc).ok().map(|at| hits[at].rank.level.cost())
}

/// Gives the size of the next batch, and doubles it for the one after.
fn next_size(size: &mut usize) -> usize {
    std::mem::replace(size, LARGEST_BATCH.min(*size * 2))
}
