//! The words in byte order: an FST to walk with any pattern, and the best ranks of any range.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::words::{NO_RANK, Rank, Words};
use crate::engine::Cost;
use crate::lexicon::Scored;
use crate::lexicon::storage::array::Array;

/// The tree stores one node for this many words. The two levels below are computed when needed.
const WORDS_PER_STORED_NODE: usize = 4;

#[derive(Clone, Default)]
pub(in crate::lexicon) struct Sorted {
    /// Maps each word to its place in byte order.
    pub fst: Array<u8>,
    /// The rank at each place.
    pub ranks: Array<Rank>,
    /// The upper nodes of a segment tree of least ranks. Node i has the children 2i and 2i + 1,
    /// and with n words, node n + p is the leaf for place p.
    pub tree: Array<Rank>,
}

/// Nodes of the tree, with the one that holds the best match on top.
pub(in crate::lexicon) type Subtrees = BinaryHeap<Reverse<(Scored, usize)>>;

impl Sorted {
    /// `ranks` are in the byte order of their words, which are distinct.
    pub fn new(words: &Words, ranks: Vec<Rank>) -> Sorted {
        let places = ranks.iter().map(|&rank| words.text(rank)).zip(0..);
        let fst = fst::raw::Fst::from_iter_map(places).map(fst::raw::Fst::into_inner);
        // Building in memory fails only on keys out of order. An empty FST reads as damaged.
        let fst = fst.unwrap_or_default().into();

        let tree = vec![NO_RANK; ranks.len() / WORDS_PER_STORED_NODE].into();
        let mut sorted = Sorted { fst, ranks: ranks.into(), tree };
        for node in (1..sorted.tree.len()).rev() {
            sorted.tree.to_mut()[node] = sorted.least(2 * node).min(sorted.least(2 * node + 1));
        }
        sorted
    }

    /// Whether the tree has the size that keeps [`least`](Sorted::least) quick.
    #[cfg(feature = "save")]
    pub fn is_consistent(&self) -> bool {
        self.tree.len() == self.ranks.len() / WORDS_PER_STORED_NODE
    }

    pub fn rank_of(&self, word: &[u8]) -> Option<Rank> {
        let place = usize::try_from(crate::fst::value_of(&self.fst, word)?).ok()?;
        self.ranks.get(place).copied()
    }

    /// The places of the words that start with `prefix`, of which the first is at `first`.
    pub fn completions(&self, words: &Words, prefix: &[u8], first: usize) -> Range<usize> {
        let rest = self.ranks.get(first..).unwrap_or_default();
        let completes = |rank: &Rank| words.text(*rank).starts_with(prefix);
        // Most ranges are short, so the end is sought by doubling before it is bisected.
        let mut reach = 1;
        while rest.get(reach).is_some_and(completes) {
            reach *= 2;
        }
        first..first + reach / 2 + rest[reach / 2..reach.min(rest.len())].partition_point(completes)
    }

    /// Adds the few subtrees that together cover `places`, whose words all match at `cost`.
    pub fn cover(&self, places: Range<usize>, cost: Cost, subtrees: &mut Subtrees) {
        let (mut low, mut high) = (self.ranks.len() + places.start, self.ranks.len() + places.end);
        while low < high {
            if low % 2 == 1 {
                subtrees.push(self.offer(low, cost));
            }
            if high % 2 == 1 {
                subtrees.push(self.offer(high - 1, cost));
            }
            (low, high) = (low.div_ceil(2), high / 2);
        }
    }

    /// Takes the best word out of the subtrees, without looking at the other words.
    pub fn pop(&self, subtrees: &mut Subtrees) -> Option<Scored> {
        let Reverse((best, mut node)) = subtrees.pop()?;
        // The way down to the best word is dropped, and each sibling beside it is kept.
        while node < self.ranks.len() {
            node = 2 * node + usize::from(self.least(2 * node) != best.rank());
            subtrees.push(self.offer(node ^ 1, best.cost()));
        }
        Some(best)
    }

    fn offer(&self, node: usize, cost: Cost) -> Reverse<(Scored, usize)> {
        Reverse((Scored::new(cost, self.least(node)), node))
    }

    /// The least rank below a node of the tree.
    fn least(&self, node: usize) -> Rank {
        debug_assert!((1..2 * self.ranks.len()).contains(&node));
        match (node.checked_sub(self.ranks.len()), self.tree.get(node)) {
            (Some(place), _) => self.ranks[place],
            (None, Some(&stored)) => stored,
            (None, None) => self.least(2 * node).min(self.least(2 * node + 1)),
        }
    }
}
