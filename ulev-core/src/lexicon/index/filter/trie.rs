//! The words in the order of one of their ends, under a shallow trie of codes.

use std::ops::Range;

use super::alphabet::{KEY_LEN, code_at};
use crate::engine::ones;
use crate::simd::hamming::GROUP;
use crate::simd::prefetch;

/// A node with this many words or fewer has no children, because a scan beats a step.
const LEAF_WORDS: usize = 32;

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

/// The nodes that the codes of a key lead to, down to a leaf.
pub(super) struct Path {
    nodes: [Node; KEY_LEN + 1],
    last: usize,
}

impl Path {
    /// A node that holds every word that starts with `len` codes of the key.
    #[inline(always)]
    pub fn node(&self, len: usize) -> Node {
        self.nodes[len.min(self.last)]
    }

    #[inline(always)]
    pub fn count(&self, len: usize) -> u64 {
        u64::from(self.node(len).end - self.node(len).start) >> (2 * len.saturating_sub(self.last))
    }
}

/// The default is a leaf without words.
#[derive(Clone, Copy, Default)]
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

    /// The node whose words go on with `code`. A leaf stands for all that is below it.
    #[inline(always)]
    pub(super) fn descend(&self, node: Node, code: usize) -> Node {
        match node.is_leaf() {
            true => node,
            false if node.codes >> code & 1 == 0 => Node::default(),
            false => self.node(node.child(code)),
        }
    }

    #[inline(always)]
    pub(super) fn path(&self, key: u64) -> Path {
        let mut path = Path { nodes: [self.node(0); KEY_LEN + 1], last: 0 };
        while path.last < KEY_LEN && !path.nodes[path.last].is_leaf() {
            path.nodes[path.last + 1] =
                self.descend(path.nodes[path.last], code_at(key, path.last));
            path.last += 1;
        }
        path
    }

    /// Adds the ranks of the words in `ranges` whose signatures `test` sets a bit for.
    #[inline(always)]
    pub(super) fn scan(
        &self,
        ranges: &[Range<u32>],
        test: impl Fn(&[u64; GROUP]) -> u32,
        groups: &mut Vec<(u32, u32)>,
        ranks: &mut Vec<u32>,
    ) {
        // First the groups that have a hit, without a branch on it. Their ranks arrive meanwhile.
        let most: usize = ranges.iter().map(|range| range.len().div_ceil(GROUP)).sum();
        if groups.len() < most {
            groups.resize(most, (0, 0));
        }
        let mut kept = 0;
        for range in ranges {
            let (mut start, end) = (range.start as usize, range.end as usize);
            while start < end
                && let Some(group) = self.signatures[start..].first_chunk()
            {
                let hits = test(group) & ((1 << (end - start).min(GROUP)) - 1);
                groups[kept] = (start as u32, hits);
                kept += usize::from(hits != 0);
                prefetch(
                    &self.ranks,
                    (start + hits.trailing_zeros() as usize) * usize::from(hits != 0),
                );
                start += GROUP;
            }
        }
        for &(start, hits) in &groups[..kept] {
            ones(hits.into()).for_each(|lane| ranks.push(self.ranks[start as usize + lane]));
        }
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
            && crate::lexicon::all_below(&self.ranks, len)
    }
}
