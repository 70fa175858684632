//! Follows both ends of the typed text through their tries without any edit.
//!
//! This does the work of two [`Probe`](super::probe::Probe)s with a budget of 0, and is all that a
//! search within one edit needs. A path has only one node at each position, so the time goes into
//! waiting for memory. Both paths are therefore followed in one loop, as far as they go, so that
//! their cache misses overlap. The cut is chosen afterwards.

use std::hint::select_unpredictable as select;

use super::cut::Part;
use super::scan::Spans;
use super::stack::Stack;
use crate::lexicon::index::alphabet::Code;
use crate::lexicon::index::node::Node;
use crate::lexicon::index::trie::{ROOTS, Trie};

/// The paths in the forward trie, which is side 0, and in the backward trie, which is side 1.
#[derive(Default)]
pub(super) struct Paths {
    /// `nodes[root][position][side]` is the node after `position` characters. A path stops early
    /// once both sides are settled, and its last entry then stands for all later positions.
    nodes: [Stack<[Node; 2]>; ROOTS],
    /// The number of roots in use.
    roots: usize,
    /// By position, the number of keys on each side that another character may still rule out.
    weights: Vec<[u32; 2]>,
}

impl Paths {
    /// Follows each side's text from each of its roots. The two texts must have the same length.
    #[inline(always)]
    pub fn follow(&mut self, tries: [&Trie; 2], roots: [&[Node]; 2], typed: [&[Code]; 2]) {
        debug_assert_eq!(typed[0].len(), typed[1].len());
        let all_nodes = [&tries[0].nodes[..], &tries[1].nodes[..]];
        let len = typed[0].len();
        self.roots = roots[0].len().min(roots[1].len());
        self.weights.clear();
        self.weights.resize(len + 1, [0; 2]);
        for ((path, &forward), &backward) in self.nodes.iter_mut().zip(roots[0]).zip(roots[1]) {
            path.clear();
            let room = path.room(len + 1);
            let mut here = [forward, backward];
            let mut position = 0;
            loop {
                room[position] = here;
                for (weight, node) in self.weights[position].iter_mut().zip(here) {
                    *weight = weight.wrapping_add(select(node.is_settled(), 0, node.len() as u32));
                }
                if position == len || here[0].is_settled() & here[1].is_settled() {
                    break;
                }
                for side in 0..2 {
                    here[side] = here[side].step(typed[side][position], all_nodes[side]);
                }
                position += 1;
            }
            path.commit(position + 1);
        }
    }

    /// The weight of a side after `position` characters.
    #[inline(always)]
    pub fn weight(&self, side: usize, position: usize) -> usize {
        self.weights[position][side] as usize
    }

    /// The nodes of a side after `position` characters.
    #[inline(always)]
    fn nodes(&self, side: usize, position: usize) -> impl Iterator<Item = Node> {
        self.nodes[..self.roots].iter().map(move |path| path[position.min(path.len() - 1)][side])
    }
}

/// One side of [`Paths`] as a [`Part`]. Its nodes are already known, so advancing only counts.
pub(super) struct Path<'a> {
    paths: &'a Paths,
    side: usize,
    trie: &'a Trie,
    typed: &'a [Code],
    spans: &'a mut Spans,
    position: usize,
}

impl<'a> Path<'a> {
    #[inline(always)]
    pub fn new(
        paths: &'a Paths,
        side: usize,
        trie: &'a Trie,
        typed: &'a [Code],
        spans: &'a mut Spans,
    ) -> Path<'a> {
        Path { paths, side, trie, typed, spans, position: 0 }
    }
}

impl Part for Path<'_> {
    #[inline(always)]
    fn weight(&self) -> usize {
        self.paths.weight(self.side, self.position)
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.position += 1;
    }

    #[inline(always)]
    fn swap_across_the_cut(&mut self) {
        let Some(before) = self.position.checked_sub(1) else { return };
        let Some(&code) = self.typed.get(self.position) else { return };
        for node in self.paths.nodes(self.side, before) {
            // The keys of a leaf that has the last character are reported anyway.
            let last = self.typed[before];
            let is_covered = code == last || node.is_leaf() && node.has(last);
            if !is_covered {
                let swapped = node.step(code, &self.trie.nodes).step(last, &self.trie.nodes);
                self.spans.add_below(self.trie, swapped);
            }
        }
    }

    /// If both parts are paths, the bound is 1. A merge is then the only edit, so the whole rest of
    /// the text can be followed exactly.
    #[inline(always)]
    fn takes_merges(&self) -> bool {
        true
    }

    #[inline(always)]
    fn merge_across_the_cut(&mut self) {
        let Some(before) = self.position.checked_sub(1) else { return };
        let Some(rest) = self.typed.get(self.position + 1..) else { return };
        let nodes = &self.trie.nodes[..];
        for node in self.paths.nodes(self.side, before) {
            if node.is_leaf() {
                self.spans.add_below(self.trie, node);
                continue;
            }
            // Any character of the word can stand for the two typed ones, so try each child.
            for &child in nodes.get(node.children()).unwrap_or_default() {
                let mut reached = child;
                let mut codes = rest.iter();
                while let Some(&code) = codes.next().filter(|_| !reached.is_settled()) {
                    reached = reached.step(code, nodes);
                }
                self.spans.add_below(self.trie, reached);
            }
        }
    }

    #[inline(always)]
    fn finish(self) {
        for node in self.paths.nodes(self.side, self.position) {
            self.spans.add_below(self.trie, node);
        }
    }
}
