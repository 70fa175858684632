//! The score of a document.
//!
//! ```text
//! relevance = BM25 × (1 + closeness × (CLOSE + WHOLE if a field is just the query))
//!                  × (1 + TOGETHER × the share of words that stand together)
//! ```
//!
//! *BM25* is the sum over the typed words. Each word counts its terms in all fields as one text, at
//! the [strength](super::weights) of their repairs.
//!
//! *Closeness* is 1 if the document has the likeliest reading of every word. It falls exponentially
//! with what the document's repairs cost beyond that, missing words included. So it decides a query
//! of a few words, which some document answers whole. No document comes close to a question or a
//! paragraph, and those are left to BM25.
//!
//! A document that holds every word as it was typed comes first, whatever its relevance.
//!
//! Every part of the formula rises with the [`Totals`] of a document. So a scan gets an upper bound
//! by adding the most that each unread word could bring.

use std::ops::AddAssign;
use std::sync::LazyLock;

use super::field::FieldPlan;
use crate::cost::Cost;
use crate::engine::{Doc, Postings};

/// BM25's saturation of term frequencies, as in tantivy and FTS5.
const K1: f32 = 1.2;

/// BM25's normalization by length. It is below the usual 0.75, which ranks judged queries worse
/// here.
const B: f32 = 0.6;

/// The bonus for having the likeliest reading of every word.
const CLOSE: f32 = 20.0;

/// The further bonus if one of the heaviest fields holds the query and nothing else.
const WHOLE: f32 = 60.0;

/// The bonus if all words stand together in the document, in the order of the query.
const TOGETHER: f32 = 0.75;

/// Closeness falls by a factor of e for this much cost.
const CLOSENESS_SCALE: f32 = 70.0;

/// From this much cost on, closeness counts as 0. Its bonus is under half a percent by then.
const FARTHEST: usize = 600;

/// The closeness at each cost below [`FARTHEST`].
static CLOSENESS: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let step = (-1.0 / CLOSENESS_SCALE).exp();
    std::iter::successors(Some(1.0), |closeness| Some(closeness * step)).take(FARTHEST).collect()
});

/// A relevance of this much gets half of the range of scores. It only keeps scores readable.
const TYPICAL_RELEVANCE: f32 = 100.0;

/// Documents that hold every word as it was typed score at least this, and all others less.
const EXACT_SCORE: f32 = 0.5;

/// What is known of a document without its positions: sums over the typed words that it answers.
///
/// The counts are upper bounds if the document [is contested](Totals::is_contested).
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Totals {
    pub bm25: f32,
    /// What its repairs cost less than leaving their words out.
    pub saving: Cost,
    /// The [links](super::weights::Group::link) of its words.
    pub links: f32,
    /// The largest of those.
    pub largest_link: f32,
    /// A bit for each field that may be just the query: it is short enough, and has each word that
    /// has been added so far.
    pub whole_fields: u32,
    /// The words that it answers, of those that no tokenizer drops.
    pub answered: u16,
    /// Those of them that need no correction.
    pub unmistaken: u16,
    /// Those of them that need no repair at all.
    pub exact: u16,
    /// Whether two typed words may need the same token, which only an alignment can settle.
    pub is_contested: bool,
}

impl AddAssign<&Totals> for Totals {
    #[inline]
    fn add_assign(&mut self, word: &Totals) {
        self.bm25 += word.bm25;
        self.saving += word.saving;
        self.links += word.links;
        self.largest_link = self.largest_link.max(word.largest_link);
        self.whole_fields &= word.whole_fields;
        self.answered += word.answered;
        self.unmistaken += word.unmistaken;
        self.exact += word.exact;
        self.is_contested |= word.is_contested;
    }
}

impl Totals {
    /// The most that its words can earn by standing together. Each pair of neighbours earns the
    /// smaller of their links, so the largest link is never earned.
    #[inline]
    pub fn most_together(&self) -> f32 {
        (self.links - self.largest_link).max(0.0)
    }
}

/// The result of the formula.
#[derive(Clone, Copy)]
pub(super) struct Score {
    pub relevance: f32,
    pub value: f32,
}

/// The parts of the formula that depend on the query.
pub(super) struct Formula {
    /// The number of words that no tokenizer drops.
    needed: u16,
    /// The saving of a document that has the likeliest reading of every word.
    best_saving: Cost,
    /// [`TOGETHER`], divided by what a document earns if all words stand together.
    order_scale: f32,
    /// The contents of [`CLOSENESS`].
    closeness: &'static [f32],
}

impl Formula {
    /// `best` has the totals of a document with the likeliest reading of every word.
    pub fn new(best: &Totals) -> Formula {
        Formula {
            needed: best.answered,
            best_saving: best.saving,
            order_scale: TOGETHER / best.most_together().max(f32::MIN_POSITIVE),
            closeness: &CLOSENESS,
        }
    }

    /// The number of words that no tokenizer drops.
    #[inline]
    pub fn needed(&self) -> u16 {
        self.needed
    }

    /// Whether this many of those words are all of them.
    #[inline]
    pub fn is_all(&self, words: u16) -> bool {
        self.needed > 0 && words >= self.needed
    }

    /// The number of words that a document lacks.
    #[inline]
    pub fn left_out(&self, totals: &Totals) -> usize {
        self.needed.saturating_sub(totals.answered).into()
    }

    /// Whether a document answers every word without a correction.
    #[inline]
    pub fn has_no_mistake(&self, totals: &Totals) -> bool {
        totals.unmistaken >= self.needed
    }

    /// Whether a document holds every word as it was typed.
    #[inline]
    pub fn is_exact(&self, totals: &Totals) -> bool {
        self.is_all(totals.exact)
    }

    /// Whether a document has a field that is just the query.
    #[inline]
    pub fn is_whole(&self, totals: &Totals) -> bool {
        totals.whole_fields != 0 && totals.answered >= self.needed
    }

    /// Whether a document is near enough to the query for its exact reading to change its score.
    #[inline]
    pub fn is_close(&self, totals: &Totals) -> bool {
        self.is_exact(totals) || self.closeness(totals.saving) > 0.0
    }

    /// The closeness of a document with this [saving](Totals::saving).
    #[inline]
    pub fn closeness(&self, saving: Cost) -> f32 {
        let excess = self.best_saving.saturating_sub(saving);
        self.closeness.get(excess as usize).copied().unwrap_or(0.0)
    }

    /// Scores a document whose neighbouring words have earned `together`.
    #[inline]
    pub fn score(&self, totals: &Totals, together: f32) -> Score {
        let for_closeness = for_closeness(self.closeness(totals.saving), self.is_whole(totals));
        // `max` turns the NaN of a damaged index into a number.
        let relevance = (totals.bm25 * for_closeness * self.for_order(together)).max(0.0);
        // Each operation is monotonic, even after rounding, so a bound stays a bound.
        let share = EXACT_SCORE / (1.0 + TYPICAL_RELEVANCE / relevance);
        let value = if self.is_exact(totals) {
            EXACT_SCORE + share
        } else {
            share.min(EXACT_SCORE.next_down())
        };
        Score { relevance, value }
    }

    /// The factor for a document whose neighbouring words have earned `together`.
    #[inline]
    pub fn for_order(&self, together: f32) -> f32 {
        1.0 + self.order_scale * together
    }
}

/// The factor that a document earns by its closeness.
#[inline(always)]
pub(super) fn for_closeness(closeness: f32, is_whole: bool) -> f32 {
    1.0 + closeness * if is_whole { CLOSE + WHOLE } else { CLOSE }
}

/// The inverse of [`Formula::score`]: with less relevance, a document scores less than some score.
#[derive(Clone, Copy)]
pub(super) struct LeastRelevance {
    /// For a document that holds every word as it was typed.
    pub if_exact: f32,
    pub otherwise: f32,
}

impl LeastRelevance {
    pub fn for_score(score: f32) -> LeastRelevance {
        let for_share = |share: f32| {
            // Near the top of the range, one unit of rounding in a score is much relevance.
            let shortfall = EXACT_SCORE / share - 1.0 + 4.0 * f32::EPSILON;
            if share > 0.0 { TYPICAL_RELEVANCE / shortfall.max(0.0) } else { 0.0 }
        };
        LeastRelevance {
            if_exact: for_share(score.next_down() - EXACT_SCORE),
            otherwise: for_share(score.next_down()),
        }
    }
}

/// What the lengths of a document's fields mean for its score.
#[derive(Clone, Copy)]
pub(super) struct Lengths {
    /// The frequency at which BM25 gives half of its most.
    pub half_saturation: f32,
    /// A bit for each field that is as long as the query.
    pub whole_fields: u32,
}

impl Lengths {
    /// No document has better lengths than these.
    pub const BEST: Lengths = Lengths { half_saturation: K1 * (1.0 - B), whole_fields: u32::MAX };

    #[inline(always)]
    pub fn read<P: Postings>(
        doc: Doc,
        fields: &[FieldPlan],
        engine: &mut P,
    ) -> Result<Lengths, P::Error> {
        let mut whole_fields = 0;
        let mut length = 0.0;
        for (number, field) in fields.iter().enumerate() {
            let relative = engine.relative_length(number, doc)?;
            length += relative * field.share;
            let is_as_long = field.whole_lengths.contains(&relative);
            whole_fields |= if is_as_long { field.whole_bit } else { 0 };
        }
        Ok(Lengths { half_saturation: K1 * (1.0 - B + B * length), whole_fields })
    }
}

/// BM25's inverse document frequency, for a term in `holders` of `total` documents.
pub(super) fn rarity(holders: f32, total: f32) -> f32 {
    (((total - holders).max(0.0) + 0.5) / (holders + 0.5)).ln().max(0.0)
}

/// The BM25 of one typed word in a document.
///
/// `strongest` is the largest strength of the word's terms there, and `sum` adds up the strength of
/// each occurrence. So an occurrence at half of that strength counts as half an occurrence.
#[inline(always)]
pub(super) fn bm25(strongest: f32, sum: f32, half_saturation: f32) -> f32 {
    let saturation = sum / (sum + half_saturation * strongest + f32::MIN_POSITIVE);
    most_bm25(strongest) * saturation
}

/// The limit of [`bm25`] as the occurrences grow in number.
#[inline]
pub(super) fn most_bm25(strongest: f32) -> f32 {
    (K1 + 1.0) * strongest
}
