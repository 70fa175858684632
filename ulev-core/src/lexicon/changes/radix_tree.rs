//! A radix tree over the bytes of the changed words: to them what the FST is to the index.
//!
//! A node stores no label. It names one word that lies below it, and its own depth in that word.
//! With `team`, `test` and `te`, inserted in that order:
//!
//! ```text
//! root --t--> ("te", 2) --a--> ("team", 4)
//!                       --s--> ("test", 4)
//! ```

use crate::lexicon::index::words::{NO_RANK, Rank, Words};

/// The edges whose bytes are compared at once.
pub(super) const EDGES: usize = 16;

pub(super) const ROOT: u32 = 0;

#[derive(Clone)]
pub(super) struct Node {
    /// A word whose first `depth` bytes lead to this node. If a word ends here, it is that word.
    pub rank: Rank,
    pub depth: u32,
    /// No word at or below this node is more frequent. It is not lowered when a word changes.
    pub highest_frequency: u64,
    pub edges: Vec<Edges>,
}

/// Some edges of a node, in no order.
#[derive(Clone, Default)]
pub(super) struct Edges {
    /// The first byte of each label.
    pub bytes: [u8; EDGES],
    pub targets: [u32; EDGES],
    pub len: usize,
}

impl Node {
    /// The bytes from the root to this node.
    pub fn path<'a>(&self, words: &'a Words) -> &'a [u8] {
        &words.text(self.rank)[..self.depth as usize]
    }

    /// The word that ends at this node.
    pub fn word(&self, words: &Words) -> Option<Rank> {
        let ends_here = self.rank != NO_RANK && words.text(self.rank).len() == self.depth as usize;
        ends_here.then_some(self.rank)
    }

    pub fn children(&self) -> impl Iterator<Item = u32> {
        self.edges.iter().flat_map(|edges| &edges.targets[..edges.len]).copied()
    }

    /// The group and the lane of the edge on `byte`.
    fn edge(&self, byte: u8) -> Option<(usize, usize)> {
        self.edges.iter().enumerate().find_map(|(group, edges)| {
            Some((group, edges.bytes[..edges.len].iter().position(|&first| first == byte)?))
        })
    }

    fn add_edge(&mut self, byte: u8, target: u32) {
        if self.edges.last().is_none_or(|edges| edges.len == EDGES) {
            self.edges.reserve_exact(1);
            self.edges.push(Edges::default());
        }
        if let Some(edges) = self.edges.last_mut() {
            (edges.bytes[edges.len], edges.targets[edges.len]) = (byte, target);
            edges.len += 1;
        }
    }
}

#[derive(Clone)]
pub(super) struct RadixTree {
    nodes: Vec<Node>,
}

impl RadixTree {
    pub fn new() -> RadixTree {
        let root = Node { rank: NO_RANK, depth: 0, highest_frequency: 0, edges: Vec::new() };
        RadixTree { nodes: vec![root] }
    }

    pub fn node(&self, index: u32) -> &Node {
        &self.nodes[index as usize]
    }

    pub fn find(&self, words: &Words, word: &[u8]) -> Option<Rank> {
        // Only the first byte of each label is compared on the way, and the whole word at the end.
        let mut node = self.node(ROOT);
        while let Some(&byte) = word.get(node.depth as usize) {
            let (group, lane) = node.edge(byte)?;
            node = self.node(node.edges[group].targets[lane]);
        }
        node.word(words).filter(|&rank| words.text(rank) == word)
    }

    /// Adds the word with this rank, or takes note of its new frequency if it is there.
    pub fn insert(&mut self, words: &Words, rank: Rank) {
        let (word, frequency) = (words.text(rank), words.record(rank).frequency());
        let mut index = ROOT as usize;
        loop {
            let (new, node) = (self.nodes.len() as u32, &mut self.nodes[index]);
            node.highest_frequency = node.highest_frequency.max(frequency);
            let depth = node.depth as usize;
            let Some(&byte) = word.get(depth) else {
                node.rank = rank;
                return;
            };
            let Some((group, lane)) = node.edge(byte) else {
                node.add_edge(byte, new);
                let (depth, edges) = (word.len() as u32, Vec::new());
                self.nodes.push(Node { rank, depth, highest_frequency: frequency, edges });
                return;
            };

            let target = node.edges[group].targets[lane];
            let (child, path) = (self.node(target), self.node(target).path(words));
            let shared = depth
                + path[depth..].iter().zip(&word[depth..]).take_while(|(a, b)| a == b).count();
            if shared == path.len() {
                index = target as usize;
                continue;
            }
            // The word leaves the edge, or ends, within its label. A new node goes in at that point.
            let mut fork = Node { depth: shared as u32, edges: Vec::new(), ..*child };
            fork.add_edge(path[shared], target);
            self.nodes.push(fork);
            self.nodes[index].edges[group].targets[lane] = new;
            index = new as usize;
        }
    }

    pub fn memory_usage(&self) -> usize {
        let edges: usize = self.nodes.iter().map(|node| size_of_val(&node.edges[..])).sum();
        self.nodes.capacity() * size_of::<Node>() + edges
    }
}
