//! Follows one end of the typed text through a trie, with a small budget of edits.
//!
//! A probe reads the typed text a character at a time. At each position it holds the *active*
//! nodes: those whose path is within the budget of the characters read. They are kept in one layer
//! for each number of edits spent. With a budget of 1, after `ca` of `cart`:
//!
//! ```text
//! layer 0   ca
//! layer 1   ba  la  sca  a     arrived by matching the a
//!           c  co  cu  cat     arrived by an edit: deleted, substituted or inserted
//! ```
//!
//! All nodes then take the same step, here on `r`. That is one tight loop without unpredictable
//! branches, whose cache misses overlap. Most active nodes arrive in the last layer by an edit, and
//! nearly all of those fail the next step. So they are not copied into the layer first, but are
//! tested directly in the trie's array of nodes.
//!
//! A probe can stop at any position. It always knows how many keys would then have to be scanned,
//! so the caller can choose the cut while the probe runs.
//!
//! # The life of a node
//!
//! The trie ends in leaves of a few dozen keys, and does not store the rest of those keys. A leaf
//! only knows which characters may come next, and which after those. To *report* a node is to add
//! its keys to the [`Spans`] that will be scanned, after which the probe forgets it.
//!
//! ```text
//! inner node --steps--> leaf --step--> stepped leaf --step--> reported
//!                        |
//!                        +--> reported at once, if it has an edit to spare
//! ```
//!
//! | The node is | On a character that it has, it | Test |
//! |---|---|---|
//! | an inner node | becomes its child | not [`Node::is_leaf`] |
//! | a leaf | becomes a stepped leaf, which has the characters that may follow | [`Node::is_leaf`] |
//! | a stepped leaf | is reported, because it knows no more | [`Node::has_stepped`] |
//!
//! On a character that it does not have, a node is dropped. A probe never holds the *settled* leaves
//! of a [`Path`](super::path::Path), because it reports them instead.
//!
//! This file decides which layer moves when. [`moves`] has the moves themselves, and [`layer`] the
//! lists that they work on.

mod layer;
mod moves;

use layer::{Layer, Place};
pub(super) use moves::Moves;
use moves::{Step, report_leaves};

use super::cut::Part;
use super::scan::Spans;
use crate::lexicon::index::node::Node;
use crate::lexicon::index::trie::Trie;
use crate::simd::wide::Simd;
use crate::universal::Edits;

/// The most edits that one probe may spend. Beyond that, it would visit most of a trie.
pub(super) const MAX_BUDGET: usize = 3;

/// Duplicate nodes are removed after this many characters. Only a repetitive text has many.
const DEDUPLICATION_INTERVAL: usize = 16;

/// The buffers of a probe, which the next search reuses.
#[derive(Default)]
pub(super) struct Buffers {
    /// The active nodes, by the number of edits that they have spent.
    layers: [Layer; MAX_BUDGET + 1],
    step: Step,
}

/// A [`Part`] with a budget of edits.
pub(super) struct Probe<'a, S> {
    moves: Moves<'a, S>,
    trie: &'a Trie,
    budget: usize,
    buffers: &'a mut Buffers,
    spans: &'a mut Spans,
    /// The number of typed characters read.
    position: usize,
    weight: usize,
}

/// The total number of keys below some nodes.
#[inline(always)]
fn weight_of(nodes: &[Node]) -> usize {
    nodes.iter().fold(0u32, |sum, node| sum.wrapping_add(node.len() as u32)) as usize
}

impl<'a, S: Simd> Probe<'a, S> {
    /// Starts a probe at some roots of the trie on which `moves` works.
    #[inline(always)]
    pub fn new(
        moves: Moves<'a, S>,
        trie: &'a Trie,
        roots: &[Node],
        budget: usize,
        buffers: &'a mut Buffers,
        spans: &'a mut Spans,
    ) -> Self {
        buffers.layers[..=budget].iter_mut().for_each(Layer::clear);
        for &root in roots {
            buffers.layers[0].at_mut(0).push(root);
        }
        Probe { moves, trie, budget, buffers, spans, position: 0, weight: weight_of(roots) }
    }

    /// Moves every layer past the next character, from the fewest edits to the most.
    #[inline(always)]
    fn step(&mut self) {
        for spent in 0..self.budget + 1 {
            self.step_layer(spent);
        }
        self.position += 1;
        self.weight = 0;
        for spent in 0..self.budget + 1 {
            self.weight += weight_of(self.buffers.layers[spent].at(self.cover(spent)));
        }
    }

    /// Adds the nodes that arrive in a layer by an edit, and moves it past the next character.
    #[inline(always)]
    fn step_layer(&mut self, spent: usize) {
        let Probe { moves, position, .. } = *self;
        let Buffers { layers, step } = &mut *self.buffers;
        let (lower_layers, [layer, ..]) = layers.split_at_mut(spent) else { return };
        let below = lower_layers.last();
        let place = Place { position, spare: self.budget - spent };
        let code = moves.code(position);

        // The layer above will edit these nodes, so they have to be complete and free of leaves.
        let active = layer.at_mut(position);
        // Those that an insertion may follow come first, and `open` counts them.
        let mut open = 0;
        if place.spare > 0 {
            if let Some(below) = below {
                moves.insert_merge_or_split(below, place, None, active, self.spans);
            }
            report_leaves(active, 0, place, self.spans);
            open = active.len();
            if let Some(below) = below {
                moves.delete_or_substitute(below, place, None, active);
                report_leaves(active, open, place, self.spans);
            }
        }
        // Two edits reach the same node in either order.
        let has_duplicates = place.spare > 0 && spent >= 2;
        if has_duplicates || (position + 1) % DEDUPLICATION_INTERVAL == 0 {
            active.deduplicate();
            // Sorting has mixed the two kinds of node.
            open = active.len();
        }

        // In the last layer, the nodes that arrive by an edit are kept only if they pass this step.
        moves.select(active, code, step);
        layer.open = open;
        if let Some(below) = below.filter(|_| place.spare == 0) {
            moves.edit(below, place, Some(code), &mut step.passed, self.spans);
        }
        let next = layer.at_mut(position + 1);
        next.clear();
        moves.descend(step, code, position, next, self.spans);
        if let Some(below) = below.filter(|_| moves.edits == Edits::Transposition) {
            moves.swap(below, place, next, self.spans);
        }
    }

    /// The position of the nodes that layer `spent` reports if the probe ends here. Over all layers,
    /// these *cover* the active nodes: each active node is one of them, or lies below one.
    ///
    /// A layer with an edit to spare gives its nodes from before the last character, because an
    /// edit may replace that character with anything. With merges, an edit may replace the last
    /// two.
    #[inline(always)]
    fn cover(&self, spent: usize) -> usize {
        let replaceable = if self.moves.edits == Edits::MergeSplit { 2 } else { 1 };
        self.position.saturating_sub(if spent < self.budget { replaceable } else { 0 })
    }

    /// Repeats the last step with two characters swapped: first the one beyond the cut, and then
    /// the last one read. The nodes that this reaches join the last layer.
    #[inline(always)]
    fn step_out_of_order(&mut self) {
        let moves = self.moves;
        let Some(position) = self.position.checked_sub(1) else { return };
        let Some(&[last, beyond]) = moves.typed.get(position..position + 2) else { return };
        if last == beyond {
            return;
        }
        // The layers with an edit to spare are covered already.
        let Buffers { layers, step } = &mut *self.buffers;
        let (lower_layers, [layer, ..]) = layers.split_at_mut(self.budget) else { return };
        moves.select(layer.at(position), beyond, step);
        if let Some(below) = lower_layers.last() {
            let place = Place { position, spare: 0 };
            moves.edit(below, place, Some(beyond), &mut step.passed, self.spans);
        }
        // The layer's oldest nodes are no longer needed, so their list holds the intermediate ones.
        let halfway = layer.at_mut(position.wrapping_sub(2));
        halfway.clear();
        moves.descend(step, beyond, position, halfway, self.spans);
        moves.select(halfway, last, step);
        moves.descend(step, last, position, layer.at_mut(self.position), self.spans);
    }
}

impl<S: Simd> Part for Probe<'_, S> {
    #[inline(always)]
    fn weight(&self) -> usize {
        self.weight
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.moves.simd.run(
            #[inline(always)]
            || self.step(),
        );
    }

    #[inline(always)]
    fn swap_across_the_cut(&mut self) {
        self.moves.simd.run(
            #[inline(always)]
            || self.step_out_of_order(),
        );
    }

    #[inline(always)]
    fn finish(self) {
        let first = self.spans.list.len();
        for spent in 0..self.budget + 1 {
            for &node in self.buffers.layers[spent].at(self.cover(spent)).iter() {
                self.spans.add_below(self.trie, node);
            }
        }
        // With more than one edit, many of these nodes lie below others.
        if self.budget > 1 {
            self.spans.drop_nested(first);
        }
    }
}
