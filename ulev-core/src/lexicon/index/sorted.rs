//! The words in byte order: an FST to walk with any pattern, and the best ranks of any range.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::words::Words;
use crate::engine::Cost;
use crate::lexicon::Scored;

#[derive(Clone, Default)]
pub(in crate::lexicon) struct Sorted {
    /// Maps each word to its place in byte order.
    pub fst: Vec<u8>,
    /// A binary tree in an array. The second half is the ranks in byte order, and each node before
    /// it is the lesser of its children.
    pub tree: Vec<u32>,
}

/// Nodes of the tree, with the one that holds the best match on top.
pub(in crate::lexicon) type Frontier = BinaryHeap<Reverse<(Scored, usize)>>;

impl Sorted {
    /// `ranks` are in the byte order of their words, which are distinct.
    pub fn new(words: &Words, ranks: &[u32]) -> Sorted {
        let places = ranks.iter().map(|&rank| words.text(rank)).zip(0..);
        let fst = fst::raw::Fst::from_iter_map(places).map(fst::raw::Fst::into_inner);
        // Building in memory fails only on keys out of order. An empty FST reads as damaged.
        let mut fst = fst.unwrap_or_default();
        fst.shrink_to_fit();

        let mut tree = ranks.repeat(2);
        for node in (1..ranks.len()).rev() {
            tree[node] = tree[2 * node].min(tree[2 * node + 1]);
        }
        Sorted { fst, tree }
    }

    /// The ranks in byte order.
    #[inline]
    pub fn ranks(&self) -> &[u32] {
        &self.tree[self.tree.len() / 2..]
    }

    /// The places of the words that start with `prefix`, of which the first is at `first`.
    pub fn completions(&self, words: &Words, prefix: &[u8], first: usize) -> Range<usize> {
        let rest = self.ranks().get(first..).unwrap_or_default();
        let completes = |rank: &u32| words.text(*rank).starts_with(prefix);
        let mut reach = 1;
        while rest.get(reach).is_some_and(completes) {
            reach *= 2;
        }
        first..first + reach / 2 + rest[reach / 2..reach.min(rest.len())].partition_point(completes)
    }

    /// Adds the few nodes that cover `places`, whose words all match at `cost`.
    pub fn cover(&self, places: Range<usize>, cost: Cost, frontier: &mut Frontier) {
        let leaves = self.tree.len() / 2;
        let (mut low, mut high) = (leaves + places.start, leaves + places.end);
        while low < high {
            if low % 2 == 1 {
                frontier.push(self.offer(low, cost));
            }
            if high % 2 == 1 {
                frontier.push(self.offer(high - 1, cost));
            }
            (low, high) = (low.div_ceil(2), high / 2);
        }
    }

    /// Takes the best word from under the frontier, and looks at none of the others.
    pub fn pop(&self, frontier: &mut Frontier) -> Option<Scored> {
        let Reverse((best, mut node)) = frontier.pop()?;
        while node < self.tree.len() / 2 {
            node = 2 * node + usize::from(self.tree[2 * node] != best.rank());
            frontier.push(self.offer(node ^ 1, best.cost()));
        }
        Some(best)
    }

    fn offer(&self, node: usize, cost: Cost) -> Reverse<(Scored, usize)> {
        Reverse((Scored::new(cost, self.tree[node]), node))
    }
}
