//! Visits the matching documents of one segment in order, and skips those that cannot be hits.
//!
//! The caller raises a *threshold* as it collects hits. Each stage reads more about fewer documents:
//!
//! 1. [`Candidates`] drops most documents, by quick upper bounds on their scores.
//! 2. The postings of each that is left are added up exactly.
//! 3. Positions are read for just those that could win if their words stood together.

use super::alignment::{Aligner, Alignment};
use super::answers::{Answer, Held};
use super::candidates::Candidates;
use super::class::Class;
use super::estimate::{Bar, ROUNDING};
use super::lists::TermLists;
use super::matches::{Match, Matcher, Occurrences};
use super::plan::Plan;
use super::score::{Formula, Lengths, Score, Totals};
use super::{Hit, Rank, totals};
use crate::engine::{Doc, Postings};
use crate::sort::sort;

/// A cursor over the documents of one segment that answer a [`Plan`], in ascending order.
///
/// Every call must be given the engine that started the scan.
pub struct Scan<Key> {
    plan: Plan<Key>,
    lists: TermLists,
    candidates: Candidates,
    /// The worst class of documents that are hits.
    limit: Class,
    /// What a document must beat, if anything.
    threshold: Option<Threshold>,
    /// The least document that has not been visited.
    next: usize,
    /// The score of the current document, if it has been worked out.
    score: Option<f32>,
    /// The postings of the document that is being scored, the last word's first.
    held: Vec<Held>,
    occurrences: Occurrences,
    aligner: Aligner,
    /// The matches of the document that is being aligned.
    matches: Vec<Match>,
}

#[derive(Clone, Copy)]
struct Threshold {
    score: f32,
    /// A document with that very score wins only if its id is lower than this.
    id: i64,
}

impl<Key> Scan<Key> {
    pub(super) fn new<P: Postings<Key = Key>>(
        plan: Plan<Key>,
        mut lists: TermLists,
        engine: &mut P,
    ) -> Result<Self, P::Error> {
        Ok(Scan {
            candidates: Candidates::read(&plan.0, &mut lists, engine)?,
            lists,
            limit: plan.0.limit,
            threshold: None,
            next: 0,
            score: None,
            held: Vec::new(),
            occurrences: Occurrences::default(),
            aligner: Aligner::new(&plan.0.lattice.typed.words),
            matches: Vec::new(),
            plan,
        })
    }

    /// The plan that it carries out.
    pub fn plan(&self) -> &Plan<Key> {
        &self.plan
    }

    /// Goes back to before the first document, with no threshold.
    pub(super) fn restart(&mut self) {
        self.threshold = None;
        self.candidates.restart(Bar::new(&self.plan.0.formula, self.limit, 0.0));
        self.next = 0;
    }

    /// From now on, skips the documents that score no more than this. It must never fall.
    pub fn must_beat(&mut self, score: f32) {
        self.must_beat_with_ties(score, i64::MIN);
    }

    /// Like [`must_beat`](Scan::must_beat), but an equal score wins if its id is lower than `id`.
    pub(super) fn must_beat_with_ties(&mut self, score: f32, id: i64) {
        self.threshold = Some(Threshold { score, id });
        self.candidates.raise(Bar::new(&self.plan.0.formula, self.limit, score));
    }

    /// Goes back to before the first document, and from then on skips those of a worse class.
    pub fn limit_to(&mut self, class: Class) {
        self.limit = class.min(self.plan.0.limit);
        self.restart();
    }

    /// The best class of the segment's documents, or `None` if none matches. It restarts the scan.
    ///
    /// # Errors
    ///
    /// An error from the engine is passed on.
    pub fn best_class<P: Postings<Key = Key>>(
        &mut self,
        engine: &mut P,
    ) -> Result<Option<Class>, P::Error> {
        // A class admits every better one, so this is a binary search. Each try ends at its first
        // match.
        let worst = self.plan.0.limit.min(Class::lacking(self.plan.0.lattice.typed.words.len()));
        let mut undecided = 0..worst.0 + 1;
        while !undecided.is_empty() {
            let middle = undecided.start.midpoint(undecided.end - 1);
            self.limit_to(Class(middle));
            if self.advance(engine)?.is_some() {
                undecided.end = middle;
            } else {
                undecided.start = middle + 1;
            }
        }
        self.limit_to(worst);
        Ok(Some(Class(undecided.start)).filter(|&best| best <= worst))
    }

    /// Moves to the next document that matches and beats the threshold.
    ///
    /// # Errors
    ///
    /// An error from the engine is passed on.
    pub fn advance<P: Postings<Key = Key>>(
        &mut self,
        engine: &mut P,
    ) -> Result<Option<Doc>, P::Error> {
        while let Some(doc) = self.next_candidate(engine)? {
            if self.is_hit(doc, engine)? {
                return Ok(Some(doc));
            }
        }
        Ok(None)
    }

    /// An upper bound on the number of documents that match.
    pub fn most_documents(&self) -> usize {
        self.lists.lists.docs.len().min(self.lists.lists.document_limit())
    }

    /// Makes [`advance`](Scan::advance) skip the documents before `doc`.
    pub fn skip_to(&mut self, doc: Doc) {
        self.next = self.next.max(doc as usize);
    }

    /// The [score](Hit::score) of the document that [`advance`](Scan::advance) returned last.
    ///
    /// # Errors
    ///
    /// An error from the engine is passed on.
    pub fn score<P: Postings<Key = Key>>(&mut self, engine: &mut P) -> Result<f32, P::Error> {
        if self.score.is_none() {
            let doc = self.next.saturating_sub(1) as Doc;
            self.look_up(doc);
            let totals = self.totals(Lengths::read(doc, &self.plan.0.fields, engine)?);
            self.score = self.settle(doc, &totals, engine)?.map(|it| it.value);
        }
        Ok(self.score.unwrap_or(0.0))
    }

    /// The hit for any document, if it matches. This does not move the scan.
    ///
    /// # Errors
    ///
    /// An error from the engine is passed on.
    pub fn hit<P: Postings<Key = Key>>(
        &mut self,
        engine: &mut P,
        doc: Doc,
    ) -> Result<Option<Hit>, P::Error> {
        let plan = self.plan.clone();
        self.look_up(doc);
        if self.held.is_empty()
            || self.candidates.ruled_out.contains(doc)
            || engine.is_excluded(doc)
        {
            return Ok(None);
        }
        let totals = self.totals(Lengths::read(doc, &plan.0.fields, engine)?);
        let needs_alignment = self.needs_alignment(&totals);
        let Some(alignment) = self.align(doc, engine)? else { return Ok(None) };
        let score = if needs_alignment {
            plan.0.score_aligned(&totals, &alignment)
        } else {
            plan.0.formula.score(&totals, 0.0)
        };
        Ok(Some(Hit {
            rank: Rank::new(score.value, engine.id(doc), doc),
            relevance: score.relevance.to_bits(),
            cost: alignment.cost,
            matches: alignment.matches.to_vec(),
        }))
    }

    /// Moves to the next candidate.
    fn next_candidate<P: Postings<Key = Key>>(
        &mut self,
        engine: &mut P,
    ) -> Result<Option<Doc>, P::Error> {
        let plan = &*self.plan.0;
        let can_win = |totals: &Totals| {
            let most = Totals { bm25: totals.bm25 * ROUNDING, ..*totals };
            let bound = || plan.formula.score(&most, most.most_together()).value;
            is_within(self.limit, &plan.formula, &most)
                && self.threshold.is_none_or(|it| bound() >= it.score)
        };
        let found =
            self.candidates.next_from(self.next, (plan, &self.lists.lists), engine, can_win);
        // An error ends the scan, so that a caller that ignores it does not loop.
        self.next = match found {
            Ok(Some(doc)) => doc as usize + 1,
            _ => usize::MAX,
        };
        found
    }

    /// Puts the postings of a document in `self.held`.
    #[inline]
    fn look_up(&mut self, doc: Doc) {
        self.candidates.look_up(doc, &self.lists.lists, &mut self.held);
    }

    /// The totals of the document that was looked up last.
    #[inline]
    fn totals(&self, lengths: Lengths) -> Totals {
        totals::of_document(&self.held, &self.plan.0.groups, &self.candidates.answers, lengths)
    }

    /// Whether a candidate matches and beats the threshold. These are the last two stages.
    #[inline]
    fn is_hit<P: Postings<Key = Key>>(
        &mut self,
        doc: Doc,
        engine: &mut P,
    ) -> Result<bool, P::Error> {
        self.score = None;
        let Some(threshold) = self.threshold else { return self.matches_limit(doc, engine) };
        self.look_up(doc);
        let totals = self.totals(Lengths::read(doc, &self.plan.0.fields, engine)?);
        if !is_within(self.limit, &self.plan.0.formula, &totals) {
            return Ok(false);
        }
        let wins = |score: f32, engine: &P| {
            score > threshold.score || (score == threshold.score && engine.id(doc) < threshold.id)
        };
        if !wins(self.plan.0.formula.score(&totals, totals.most_together()).value, engine) {
            return Ok(false);
        }
        self.score = self.settle(doc, &totals, engine)?.map(|score| score.value);
        Ok(self.score.is_some_and(|score| wins(score, engine)))
    }

    /// Whether a candidate is of a class that the limit admits. This reads no lengths.
    fn matches_limit<P: Postings<Key = Key>>(
        &mut self,
        doc: Doc,
        engine: &mut P,
    ) -> Result<bool, P::Error> {
        if self.admits_any_word() {
            return Ok(true);
        }
        self.look_up(doc);
        let totals = self.totals(Lengths::BEST);
        Ok(is_within(self.limit, &self.plan.0.formula, &totals)
            && (!totals.is_contested || self.align(doc, engine)?.is_some()))
    }

    /// Whether one word, with any repair, is enough for the limit.
    #[inline]
    fn admits_any_word(&self) -> bool {
        let words = self.plan.0.lattice.typed.words.len();
        self.limit.max_left_out() + 1 >= words && self.limit.allows_mistakes()
    }

    /// Whether the score of a document depends on its positions.
    #[inline]
    fn needs_alignment(&self, totals: &Totals) -> bool {
        totals.most_together() > 0.0
            || (totals.is_contested && self.plan.0.formula.is_close(totals))
    }

    /// The score of a candidate, or `None` if it does not match after all.
    fn settle<P: Postings<Key = Key>>(
        &mut self,
        doc: Doc,
        totals: &Totals,
        engine: &mut P,
    ) -> Result<Option<Score>, P::Error> {
        if self.needs_alignment(totals) {
            let plan = self.plan.clone();
            return Ok(self.align(doc, engine)?.map(|it| plan.0.score_aligned(totals, &it)));
        }
        // A contested document may turn out to be of a worse class than its totals say.
        if totals.is_contested && !self.admits_any_word() && self.align(doc, engine)?.is_none() {
            return Ok(None);
        }
        Ok(Some(self.plan.0.formula.score(totals, 0.0)))
    }

    /// Reads the positions of the document that was looked up last, and finds its cheapest reading
    /// within the limit.
    fn align<P: Postings<Key = Key>>(
        &mut self,
        doc: Doc,
        engine: &mut P,
    ) -> Result<Option<Alignment<'_>>, P::Error> {
        engine.check_interrupt()?;
        let plan = &*self.plan.0;
        self.matches.clear();
        let mut matcher = Matcher { plan, lists: &self.lists, engine };
        for held in &self.held {
            let Answer { source, word, .. } = self.candidates.answers[held.answer as usize];
            // A step over several words is among the answers of each, and is taken once.
            let first_word = plan.lattice.steps[source.step as usize].words.start;
            if plan.group_of[first_word] == usize::from(word) {
                matcher.add_matches(source, doc, &mut self.occurrences, &mut self.matches)?;
            }
        }
        sort(&mut self.matches);
        Ok(self.aligner.align(&self.matches, self.limit))
    }
}

/// Whether a document with these totals is of a class that a limit admits.
#[inline]
fn is_within(limit: Class, formula: &Formula, totals: &Totals) -> bool {
    formula.left_out(totals) <= limit.max_left_out()
        && (limit.allows_mistakes() || formula.has_no_mistake(totals))
}
