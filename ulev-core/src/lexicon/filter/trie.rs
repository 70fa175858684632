//! The words in the order of one of their ends, under a shallow trie of codes.

use std::ops::Range;

use super::alphabet::{KEY_LEN, code_at};
use crate::simd::hamming::GROUP;

/// A node with this many words or fewer has no children, because a scan beats a step.
const LEAF_WORDS: usize = 16;

/// A node is one aligned read: the codes that follow it as bits, its first child or 0, and its words.
pub(in crate::lexicon) type PackedNode = [u32; 4];

#[derive(Clone, Default)]
pub(in crate::lexicon) struct Trie {
    /// In breadth-first order, so that the children of a node are adjacent.
    pub nodes: Vec<PackedNode>,
    /// The signature of each word, and one more group to read past the end.
    pub signatures: Vec<u64>,
    pub ranks: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub codes: u32,
    first_child: u32,
    start: u32,
    end: u32,
}

impl From<PackedNode> for Node {
    #[inline(always)]
    fn from([codes, first_child, start, end]: PackedNode) -> Node {
        Node { codes, first_child, start, end }
    }
}

impl Node {
    #[inline(always)]
    pub fn is_leaf(self) -> bool {
        self.first_child == 0
    }

    #[inline(always)]
    pub fn words(self) -> Range<u32> {
        self.start..self.end
    }

    /// The index of the child on a code that the node has.
    #[inline(always)]
    pub fn child(self, code: usize) -> u32 {
        self.first_child + (self.codes & ((1 << code) - 1)).count_ones()
    }
}

impl Trie {
    /// `keys` and `signatures` are in the order of the ranks.
    pub(super) fn new(keys: Vec<u64>, signatures: &[u64]) -> Trie {
        let mut sorted: Vec<(u64, u32)> = keys.into_iter().zip(0..).collect();
        sorted.sort_unstable();

        let (mut nodes, mut level) = (vec![[0, 0, 0, sorted.len() as u32]], 0..1);
        for depth in 0..KEY_LEN {
            for index in level.clone() {
                let words = Node::from(nodes[index]).words();
                let is_leaf = words.len() <= LEAF_WORDS;
                let first_child = if is_leaf { 0 } else { nodes.len() as u32 };
                let (mut codes, mut start) = (0, words.start);
                let below = &sorted[words.start as usize..words.end as usize];
                for run in below.chunk_by(|a, b| code_at(a.0, depth) == code_at(b.0, depth)) {
                    codes |= 1 << code_at(run[0].0, depth);
                    nodes.extend((!is_leaf).then_some([
                        u32::MAX,
                        0,
                        start,
                        start + run.len() as u32,
                    ]));
                    start += run.len() as u32;
                }
                nodes[index] = [codes, first_child, words.start, words.end];
            }
            level = level.end..nodes.len();
        }
        nodes.shrink_to_fit();

        let ranks: Vec<u32> = sorted.iter().map(|&(_, rank)| rank).collect();
        drop(sorted);
        let in_order = ranks.iter().map(|&rank| signatures[rank as usize]);
        Trie { nodes, signatures: in_order.chain([0; GROUP]).collect(), ranks }
    }

    #[inline(always)]
    pub(super) fn node(&self, index: u32) -> Node {
        self.nodes[index as usize].into()
    }

    /// For each length, the number of words that start with so many codes of `key`, or of a leaf.
    #[inline(always)]
    pub(super) fn counts(&self, key: u64) -> [u32; KEY_LEN + 1] {
        let (mut counts, mut node) = ([0; KEY_LEN + 1], self.node(0));
        counts[0] = node.words().len() as u32;
        for depth in 0..KEY_LEN {
            let code = code_at(key, depth);
            if node.is_leaf() || node.codes >> code & 1 == 0 {
                break;
            }
            node = self.node(node.child(code));
            counts[depth + 1] = node.words().len() as u32;
        }
        counts
    }

    /// Whether every index in the trie is in range for a lexicon of `len` words.
    #[cfg(feature = "save")]
    pub fn is_consistent(&self, len: usize) -> bool {
        let fits = |&node: &PackedNode| {
            let Node { codes, first_child, start, end } = node.into();
            let children =
                u64::from(first_child) + u64::from(codes.count_ones() * first_child.min(1));
            (start <= end) & (end as usize <= len) & (children <= self.nodes.len() as u64)
        };
        (self.ranks.len(), self.signatures.len()) == (len, len + GROUP)
            && !self.nodes.is_empty()
            && self.nodes.iter().all(fits)
            && super::super::all_below(&self.ranks, len)
    }
}
