//! What each repair costs.
//!
//! Costs are whole hundredths, so that every engine adds them up to the same number. A cost grows
//! like the negative logarithm of a probability: the costs of independent slips add up.

use ulev_core::Distance;

/// A cost in hundredths.
pub(crate) type Cost = u32;

/// Answering a word with one of its synonyms. The user asked for it, so it is the cheapest repair.
pub(crate) const SYNONYM: Cost = 10;

/// Completing the unfinished word. Someone who is still typing has made no mistake.
pub(crate) const COMPLETION: Cost = 20;

/// Each typed character past the end of a stem that the unfinished word is taken to inflect.
pub(crate) const PAST_STEM: Cost = 4;

/// What any word with a typo pays, on top of its edits.
pub(crate) const TYPO: Cost = 30;

/// One ordinary edit. A likelier one, such as a doubled letter, costs its share of this.
pub(crate) const EDIT: Cost = 70;

/// The least that a typo costs for each edit, however likely. The search relies on it: it need not
/// look for terms that are n edits away while it has documents that cost less than n times this.
pub(crate) const LEAST_PER_EDIT: Cost = 55;

/// Putting in a space, or taking one out.
pub(crate) const SPACE: Cost = 60;

/// The halves of a split word do not stand together in the document.
pub(crate) const HALVES_APART: Cost = 50;

/// Leaving a word out. It is dearer than two typos, so that a document with every word wins.
pub(crate) const LEFT_OUT: Cost = 220;

/// Each word that does not follow the word before it in the document. This is the discount for
/// words that stand together, written as a charge so that no cost is negative.
pub(crate) const APART: Cost = 9;

/// A cost as the decimal number that users see.
pub(crate) fn decimal(cost: Cost) -> Distance {
    Distance::try_from(f64::from(cost) / 100.0).unwrap_or(Distance::INFINITE)
}
