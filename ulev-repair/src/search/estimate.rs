//! A quick upper bound on the score of a document, which rules out nearly all of them.
//!
//! The exact [`Totals`] keep the words apart. An [`Estimate`] adds them all up, and is then scored
//! as one single word. That gives no less than scoring the words apart, because BM25 is concave.
//!
//! For example, take two words of strength 1, which occur once and three times in a document whose
//! half saturation is 1. Apart they score 2.2 × (1/2 + 3/4) = 2.75. As one word of strength 2 that
//! occurs twice, they score 2.2 × 2 × 2/3 = 2.93. For a document with one posting, as most have,
//! the two are equal.

use super::class::Class;
use super::score::{self, Formula, LeastRelevance, Lengths, Totals};
use crate::cost::Cost;

/// An upper bound adds its words in another order than a score does. This allows for the rounding.
pub(super) const ROUNDING: f32 = 1.001;

/// Sums over the words of a document. A repeated word counts once for each copy.
#[derive(Clone, Copy, Default)]
pub(super) struct Estimate {
    /// Their strengths.
    pub strength: f32,
    /// The strengths of all their occurrences.
    pub occurrences: f32,
    /// Their [links](super::weights::Group::link), but for that of one of them.
    pub together: f32,
    pub saving: Cost,
    /// Their number.
    pub words: u16,
    /// The number of those that need no repair.
    pub exact: u16,
}

impl Estimate {
    /// The estimate of a document that has this one's only term so many times.
    #[inline(always)]
    pub fn times(&self, frequency: u8) -> Estimate {
        Estimate { occurrences: self.occurrences * f32::from(frequency), ..*self }
    }

    #[inline(always)]
    fn bm25(&self, lengths: Lengths) -> f32 {
        score::bm25(self.strength, self.occurrences, lengths.half_saturation)
    }

    /// Adds the first posting of another word, whose link is `link`.
    #[inline(always)]
    pub fn add_word(&mut self, posting: &Estimate, link: f32) {
        self.strength += posting.strength;
        self.occurrences += posting.occurrences;
        self.together += posting.together + link;
        self.saving = self.saving.saturating_add(posting.saving);
        self.words += posting.words;
        self.exact += posting.exact;
    }

    /// Adds a further posting of the word that `previous` was added for. A word counts at its best
    /// posting, so this adds what the new one has more than that.
    #[inline(always)]
    pub fn add_to_word(&mut self, posting: &Estimate, previous: &Estimate) {
        let gain = posting.strength - previous.strength;
        self.strength += if gain > 0.0 { gain } else { 0.0 };
        self.occurrences += posting.occurrences;
        self.saving = self.saving.saturating_add(posting.saving.saturating_sub(previous.saving));
        self.exact = self.words.min(self.exact + posting.exact.saturating_sub(previous.exact));
    }
}

/// What a document must reach to be a hit.
#[derive(Clone, Copy)]
pub(super) struct Bar {
    /// The fewest words that it must answer.
    words: u16,
    relevance: LeastRelevance,
}

impl Bar {
    /// The bar for a class of documents, and for a score that they must at least equal.
    pub fn new(formula: &Formula, limit: Class, score: f32) -> Bar {
        let words = formula.needed().saturating_sub(limit.max_left_out() as u16);
        Bar { words, relevance: LeastRelevance::for_score(score) }
    }

    /// `None` if a document may reach the bar, with unread words that add at most `rest`. Otherwise
    /// the lengths at which it does not: its own, or the best if even those are not enough.
    ///
    /// `lengths` is called only if the answer depends on them, since an engine may have to fetch
    /// them.
    #[inline(always)]
    pub fn missed_at<E>(
        &self,
        formula: &Formula,
        estimate: &Estimate,
        rest: &Totals,
        lengths: impl FnOnce() -> Result<Lengths, E>,
    ) -> Result<Option<Lengths>, E> {
        let words = estimate.words + rest.answered;
        if words < self.words {
            return Ok(Some(Lengths::BEST));
        }
        let is_exact = formula.is_all(estimate.exact + rest.exact);
        let least = if is_exact { self.relevance.if_exact } else { self.relevance.otherwise };
        if least <= 0.0 {
            return Ok(None);
        }
        let closeness = formula.closeness(estimate.saving.saturating_add(rest.saving));
        let for_order = ROUNDING * formula.for_order(estimate.together + rest.links);
        let has_every_word = words >= formula.needed();
        let for_whole = for_order * score::for_closeness(closeness, has_every_word);
        let for_part = for_order * score::for_closeness(closeness, false);
        if (estimate.bm25(Lengths::BEST) + rest.bm25) * for_whole < least {
            return Ok(Some(Lengths::BEST));
        }
        let lengths = lengths()?;
        let bonus = if lengths.whole_fields != 0 { for_whole } else { for_part };
        Ok(((estimate.bm25(lengths) + rest.bm25) * bonus < least).then_some(lengths))
    }
}
