//! Finds the documents of one segment that may be hits, from their postings and lengths alone.
//!
//! This is MaxScore (Turtle and Flood, 1995), a [window](super::window) at a time. A document is
//! dropped as soon as an upper bound on its score is under the [`Bar`]:
//!
//! 1. The words are in the order of what they can score. The last few cannot reach the bar even all
//!    together, and the others are *essential*. Only the documents that hold an essential word
//!    become candidates.
//! 2. The other words are looked up for just those candidates.
//! 3. A candidate is passed on only if its [estimate](super::estimate) reaches the bar.
//!
//! # An example
//!
//! For `reset the router`, suppose that `router` can score 9, `reset` 7 and `the` 0.2. Once the
//! tenth best hit has 8, a document without `router` has at most 7.2, so only `router` is
//! essential. The long list of `the` is then only searched for a few documents in each window.

use super::answers::{self, Answer, Held, WINDOW, WordLists};
use super::conditions::RuledOut;
use super::estimate::Bar;
use super::lists::{Lists, TermLists};
use super::losers::Losers;
use super::plan::Prepared;
use super::score::{Lengths, Totals};
use super::window::Window;
use crate::engine::{Doc, Postings};

/// The candidates are sifted before the other words are looked up, if those have more than this
/// many postings for each candidate. Otherwise that takes longer than it saves.
const POSTINGS_WORTH_SIFTING: usize = 10;

pub(super) struct Candidates {
    pub answers: Vec<Answer>,
    pub ruled_out: RuledOut,
    /// The lists of each group of the plan.
    words: Vec<WordLists>,
    /// For each group, the most that it and all later groups can add to a document.
    rest: Vec<Totals>,
    /// Every document in the lists has a number under this.
    document_limit: usize,
    bar: Bar,
    losers: Losers,
    window: Window,
    /// Whether the window has been filled under the present bar, or a lower one.
    is_filled: bool,
}

impl Candidates {
    /// Reads the postings of a plan into `lists`.
    pub fn read<P: Postings>(
        plan: &Prepared<P::Key>,
        lists: &mut TermLists,
        engine: &mut P,
    ) -> Result<Candidates, P::Error> {
        let (words, answers) = answers::read(plan, lists, engine)?;
        let document_limit = lists.lists.document_limit();
        let nothing = Totals { whole_fields: u32::MAX, ..Totals::default() };
        let mut rest = vec![nothing; words.len() + 1];
        for (number, word) in words.iter().enumerate().rev() {
            rest[number] = rest[number + 1];
            rest[number] += &word.most;
        }
        rest.pop();
        Ok(Candidates {
            losers: Losers::new(answers.len()),
            answers,
            ruled_out: RuledOut::read(plan, lists, engine)?,
            words,
            rest,
            document_limit,
            bar: Bar::new(&plan.formula, plan.limit, 0.0),
            window: Window::new(document_limit),
            is_filled: false,
        })
    }

    /// Starts anew, with any bar.
    pub fn restart(&mut self, bar: Bar) {
        self.bar = bar;
        self.losers.forget();
        self.is_filled = false;
    }

    /// Goes on with a bar that is no lower than the present one.
    pub fn raise(&mut self, bar: Bar) {
        self.bar = bar;
    }

    /// The first candidate whose number is at least `from`.
    ///
    /// `can_win` says whether a document with at most some totals could be a hit.
    pub fn next_from<P: Postings>(
        &mut self,
        mut from: usize,
        (plan, lists): (&Prepared<P::Key>, &Lists),
        engine: &mut P,
        can_win: impl Fn(&Totals) -> bool,
    ) -> Result<Option<Doc>, P::Error> {
        while from < self.document_limit {
            let number = from / WINDOW;
            if !self.is_filled || self.window.number != number {
                let essential = self.rest.partition_point(&can_win);
                self.fill_window(number, essential, (plan, lists), engine)?;
            }
            if let Some(doc) = self.next_in_window(from % WINDOW, plan, engine)? {
                return Ok(Some(doc));
            }
            from = (number + 1).saturating_mul(WINDOW);
        }
        Ok(None)
    }

    /// Fills `held` with the postings of any document, the last word's first.
    #[inline]
    pub fn look_up(&self, doc: Doc, lists: &Lists, held: &mut Vec<Held>) {
        held.clear();
        let offset = doc as usize % WINDOW;
        let is_in_window = self.is_filled && self.window.doc(offset) == doc;
        if is_in_window && self.window.candidates.contains(offset) {
            self.window.look_up(offset, held);
        } else {
            self.words.iter().rev().for_each(|word| word.look_up(doc, lists, held));
        }
    }

    /// The first two stages, for a query whose first so many words are essential.
    fn fill_window<P: Postings>(
        &mut self,
        number: usize,
        essential: usize,
        (plan, lists): (&Prepared<P::Key>, &Lists),
        engine: &mut P,
    ) -> Result<(), P::Error> {
        engine.check_interrupt()?;
        self.is_filled = false;
        self.window.start(number);
        for word in &mut self.words[..essential] {
            self.window.add_essential(word, &self.answers, lists);
        }

        let windows = self.document_limit.div_ceil(WINDOW);
        let unread: usize = self.words[essential..].iter().map(|word| word.postings).sum();
        if unread / windows > POSTINGS_WORTH_SIFTING * self.window.len() {
            self.sift(self.rest[essential], plan, engine)?;
        }
        for word in &mut self.words[essential..] {
            self.window.add_to_candidates(word, &self.answers, lists);
        }
        self.is_filled = true;
        Ok(())
    }

    /// Drops the candidates that cannot reach the bar, if their other words add at most `rest`.
    fn sift<P: Postings>(
        &mut self,
        rest: Totals,
        plan: &Prepared<P::Key>,
        engine: &mut P,
    ) -> Result<(), P::Error> {
        self.window.retain(&self.answers, |doc, estimate| {
            if engine.is_excluded(doc) {
                return Ok(false);
            }
            let lengths = || Lengths::read(doc, &plan.fields, engine);
            Ok(self.bar.missed_at(&plan.formula, estimate, &rest, lengths)?.is_none())
        })
    }

    /// The third stage, from an offset in the window on.
    #[inline(never)]
    fn next_in_window<P: Postings>(
        &mut self,
        from: usize,
        Prepared { formula, fields, .. }: &Prepared<P::Key>,
        engine: &mut P,
    ) -> Result<Option<Doc>, P::Error> {
        for offset in self.window.candidates.iter_from(from) {
            let doc = self.window.doc(offset);
            let once = self.window.only_posting(offset).filter(|held| held.frequency == 1);
            let losers = once.and_then(|held| self.losers.of(held.answer));
            if losers.is_some_and(|losers| losers.are_all())
                || self.ruled_out.contains(doc)
                || engine.is_excluded(doc)
            {
                continue;
            }
            if let Some(losers) = losers
                && losers.include(Lengths::read(doc, fields, engine)?)
            {
                continue;
            }
            let estimate = self.window.estimate(offset, &self.answers);
            let lengths = || Lengths::read(doc, fields, engine);
            match self.bar.missed_at(formula, &estimate, &Totals::default(), lengths)? {
                Some(lengths) => once.iter().for_each(|it| self.losers.add(it.answer, lengths)),
                None => return Ok(Some(doc)),
            }
        }
        Ok(None)
    }
}
