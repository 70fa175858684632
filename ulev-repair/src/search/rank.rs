//! The order of hits.

use std::cmp::Reverse;

use crate::MAX_WORDS;
use crate::cost::Cost;
use crate::engine::Doc;

/// The levels below this are for documents that need no repair.
const EXACT_LEVELS: u32 = MAX_WORDS as u32;

/// A score is about 1/2 at this level, 1/3 at twice this level, and so on. The value only keeps
/// scores in a readable range.
const LEVELS_PER_UNIT: f64 = 100.0;

/// A relevance of this much earns half of the most that relevance can add to a score. Typical
/// values are near it, which makes the best use of the few bits that a score has left for them.
const TYPICAL_RELEVANCE: f64 = 10.0;

/// What orders documents before their relevance does.
///
/// Documents that need no repair come first, by how many of their words stand apart. The others
/// follow by cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Level(u32);

impl Level {
    pub fn exact(words_apart: u32) -> Level {
        debug_assert!(words_apart < EXACT_LEVELS);
        Level(words_apart)
    }

    /// The level of a document with this cost, or for a cost of 0 the best of its levels.
    pub fn least_of(cost: Cost) -> Level {
        Level(if cost == 0 { 0 } else { EXACT_LEVELS.saturating_add(cost) })
    }

    pub fn cost(self) -> Cost {
        self.0.saturating_sub(EXACT_LEVELS)
    }
}

/// The place of a document in the order of hits. Less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub level: Level,
    /// The bits of a float that is not negative, which sort as the float does.
    pub relevance: Reverse<u32>,
    pub id: i64,
    pub doc: Doc,
}

impl Rank {
    pub fn new(level: Level, relevance: f32, id: i64, doc: Doc) -> Rank {
        debug_assert!(relevance >= 0.0);
        Rank { level, relevance: Reverse(relevance.to_bits()), id, doc }
    }

    pub fn relevance(&self) -> f32 {
        f32::from_bits(self.relevance.0)
    }

    /// The rank as one number between 0 and 1. Higher is better.
    ///
    /// Relevance is squeezed into half of the gap between two levels, so that it cannot lift a
    /// document to a better level, even after rounding to the 24 bits of an `f32`.
    ///
    /// For example, a cost of 0.58 is level 32 + 58 = 90, and a relevance of 10 gives a shortfall
    /// of 0.25. The score is 1 / (1 + 90.25 / 100) = 0.526.
    pub fn score(&self) -> f32 {
        let shortfall = 0.5 / (1.0 + f64::from(self.relevance()) / TYPICAL_RELEVANCE);
        (1.0 / (1.0 + (f64::from(self.level.0) + shortfall) / LEVELS_PER_UNIT)) as f32
    }
}
