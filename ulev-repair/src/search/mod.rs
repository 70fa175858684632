//! Ranks the documents that answer a text.
//!
//! | Module | Job |
//! |---|---|
//! | [`score`] | the formula: BM25 over the repairs, and the bonuses on top of it |
//! | [`weights`] | what each step of the lattice is worth to its word |
//! | [`plan`], [`field`] | the lattice and its weights, which hold for the whole index |
//! | [`lists`], [`answers`] | the posting lists of one segment, arranged by typed word |
//! | [`conditions`] | the documents that quotes and minus signs rule out |
//! | [`window`] | sorts the postings of a range of documents by document |
//! | [`estimate`], [`totals`] | add up a document's postings: quickly for a bound, and exactly |
//! | [`losers`] | remembers the documents that lost, to skip those that are like them |
//! | [`candidates`] | skips the documents that cannot beat a threshold |
//! | [`scan`] | visits the others in order, and scores them |
//! | [`matches`](mod@matches), [`alignment`] | read positions, and choose one document's reading |
//!
//! This file puts the hits of a scan in order, a page at a time.

mod alignment;
mod answers;
mod candidates;
mod class;
mod conditions;
mod estimate;
mod field;
mod lists;
mod losers;
mod matches;
mod plan;
mod scan;
mod score;
mod totals;
mod weights;
mod window;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ulev_core::Distance;

pub use self::class::Class;
pub use self::lists::Lists;
use self::lists::TermLists;
use self::matches::Match;
pub use self::plan::Plan;
pub use self::scan::Scan;
use crate::Reading;
use crate::cost::{self, Cost};
use crate::engine::{Doc, Postings, Repairer};

/// The hits that are ranked at first, unless the caller [expects](Search::expect) another number.
const FIRST_PAGE: usize = 10;

/// Each page takes a scan of its own, so each is this many times as large as the one before.
const PAGE_GROWTH: usize = 16;

/// A search of one engine, which returns its hits best first.
///
/// Every call must be given the [`Repairer`] and the engine that started the search.
pub struct Search<Key> {
    scan: Scan<Key>,
    /// The hits that are ranked and not yet returned. The best is last.
    page: Vec<Rank>,
    /// The worst hit of the latest page. The next page starts after it.
    last: Option<Rank>,
    /// The size of the next page, or 0 if no hit is left for it.
    page_size: usize,
}

/// The place of a document in the order of hits. Less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// The bits of a float that is not negative, which sort as the float does.
    score: Reverse<u32>,
    id: i64,
    doc: Doc,
}

impl Rank {
    fn new(score: f32, id: i64, doc: Doc) -> Rank {
        debug_assert!(score >= 0.0);
        Rank { score: Reverse(score.to_bits()), id, doc }
    }

    fn score(&self) -> f32 {
        f32::from_bits(self.score.0)
    }
}

/// A document that matches a text. Hits are ordered so that the better one compares as less.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hit {
    rank: Rank,
    /// The bits of a float, so that hits can be compared.
    relevance: u32,
    cost: Cost,
    /// The matches of its cheapest reading.
    matches: Vec<Match>,
}

impl Hit {
    /// The document.
    pub fn doc(&self) -> Doc {
        self.rank.doc
    }

    /// The [cost](Reading::cost) of the document.
    pub fn cost(&self) -> Distance {
        cost::decimal(self.cost)
    }

    /// The BM25 of its words, with the field weights, the discounts for repairs and the bonuses.
    pub fn relevance(&self) -> f32 {
        f32::from_bits(self.relevance)
    }

    /// Its relevance as a number between 0 and 1, by which hits are ordered. Higher is better. It
    /// is at least 0.5 if the document holds every word as it was typed, and otherwise less.
    pub fn score(&self) -> f32 {
        self.rank.score()
    }
}

impl<Key> Search<Key> {
    pub(crate) fn new<P: Postings<Key = Key>>(
        repairer: &Repairer,
        text: &str,
        engine: &mut P,
    ) -> Result<Self, P::Error> {
        let mut lists = TermLists::default();
        let plan = Plan::for_engine(repairer, text, engine, &mut lists)?;
        let mut scan = Scan::new(plan.clone(), lists, engine)?;
        if plan.wants_best_class()
            && let Some(class) = scan.best_class(engine)?
        {
            scan.limit_to(class);
        }
        Ok(Search { scan, page: Vec::new(), last: None, page_size: FIRST_PAGE })
    }

    /// Says how many more hits will be read. It changes only the time that they take.
    pub fn expect(&mut self, hits: usize) {
        if self.page_size > 0 {
            self.page_size = hits.max(1);
        }
    }

    /// The best document that has not been returned yet, or `None` if there are no more.
    ///
    /// # Errors
    ///
    /// An error from the engine is passed on.
    pub fn next<P: Postings<Key = Key>>(
        &mut self,
        _repairer: &Repairer,
        engine: &mut P,
    ) -> Result<Option<Hit>, P::Error> {
        while let Some((doc, _)) = self.next_document(engine)? {
            if let Some(hit) = self.scan.hit(engine, doc)? {
                return Ok(Some(hit));
            }
        }
        Ok(None)
    }

    /// Like [`next`](Search::next), but gives only the document and its [score](Hit::score). That
    /// saves working out its cost.
    ///
    /// # Errors
    ///
    /// An error from the engine is passed on.
    pub fn next_document<P: Postings<Key = Key>>(
        &mut self,
        engine: &mut P,
    ) -> Result<Option<(Doc, f32)>, P::Error> {
        if self.page.is_empty() && self.page_size > 0 {
            self.rank_next_page(engine)?;
        }
        Ok(self.page.pop().map(|rank| (rank.doc, rank.score())))
    }

    /// The number of documents that answer the text. It scores none of them.
    ///
    /// # Errors
    ///
    /// An error from the engine is passed on.
    pub fn count<P: Postings<Key = Key>>(&mut self, engine: &mut P) -> Result<u64, P::Error> {
        self.scan.restart();
        let mut count = 0;
        while self.scan.advance(engine)?.is_some() {
            count += 1;
        }
        Ok(count)
    }

    /// Gives `found` every document that answers the text, in the order of their numbers.
    ///
    /// # Errors
    ///
    /// As for [`next`](Search::next). `found` may already have been called for some documents.
    pub fn for_each<P: Postings<Key = Key>>(
        mut self,
        _repairer: &Repairer,
        engine: &mut P,
        mut found: impl FnMut(Hit),
    ) -> Result<(), P::Error> {
        self.scan.restart();
        while let Some(doc) = self.scan.advance(engine)? {
            self.scan.hit(engine, doc)?.into_iter().for_each(&mut found);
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
        _repairer: &Repairer,
        engine: &mut P,
        doc: Doc,
    ) -> Result<Option<Hit>, P::Error> {
        self.scan.hit(engine, doc)
    }

    /// How the text was read for a hit of this search.
    pub fn reading(&self, hit: &Hit) -> Reading {
        self.scan.plan().reading(hit)
    }

    fn rank_next_page<P: Postings<Key = Key>>(&mut self, engine: &mut P) -> Result<(), P::Error> {
        self.scan.restart();
        self.page = self.scan.best_after(engine, self.page_size, self.last)?;
        self.page.reverse();
        self.last = self.page.first().copied();
        let is_full = self.page.len() == self.page_size;
        self.page_size = if is_full { self.page_size.saturating_mul(PAGE_GROWTH) } else { 0 };
        Ok(())
    }
}

impl<Key> Scan<Key> {
    /// Scans to the end, and gives up to `count` of the best documents, best first.
    ///
    /// # Errors
    ///
    /// An error from the engine is passed on.
    pub fn best<P: Postings<Key = Key>>(
        &mut self,
        engine: &mut P,
        count: usize,
    ) -> Result<Vec<Doc>, P::Error> {
        Ok(self.best_after(engine, count, None)?.iter().map(|rank| rank.doc).collect())
    }

    /// Keeps the best documents that rank after `last` in a heap, whose top is the worst of them.
    /// Once the heap is full, that one sets the threshold.
    fn best_after<P: Postings<Key = Key>>(
        &mut self,
        engine: &mut P,
        count: usize,
        last: Option<Rank>,
    ) -> Result<Vec<Rank>, P::Error> {
        let mut best = BinaryHeap::new();
        while let Some(doc) = self.advance(engine)? {
            let rank = Rank::new(self.score(engine)?, engine.id(doc), doc);
            if last.is_some_and(|last| rank <= last) {
                continue;
            }
            best.push(rank);
            if best.len() > count {
                best.pop();
            }
            if let Some(worst) = best.peek().filter(|_| best.len() == count) {
                self.must_beat_with_ties(worst.score(), worst.id);
            }
        }
        Ok(best.into_sorted_vec())
    }
}
