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
//! branches, whose cache misses overlap. The nodes that arrive in the last layer by an edit are the
//! bulk, and nearly all of them fail the next step. So they are never stored, but are tested where
//! they lie in the trie.
//!
//! Where the next characters of a word and of the typed text are equal, some best alignment matches
//! them. So an edit never follows the child that a match would follow, which avoids most duplicates.
//!
//! A probe can stop at any position. It then knows how many words it would leave to be scanned, and
//! so the caller can decide where to cut the typed text while it goes.

use std::hint::select_unpredictable as select;

use super::cut::Part;
use super::scan::{Span, Spans};
use super::stack::Stack;
use crate::lexicon::index::alphabet::{Code, END};
use crate::lexicon::index::node::Node;
use crate::lexicon::index::trie::Trie;
use crate::simd::prefetch;
use crate::simd::wide::Simd;
use crate::universal::Edits;

/// The most edits that one probe may spend. Beyond that, it would visit most of a trie.
pub(super) const MAX_BUDGET: usize = 3;

/// An edit reaches two positions back at most, and one more position is being written.
const POSITIONS: usize = 4;
/// Only a repetitive text makes duplicates pile up, so they are removed at this interval.
const DEDUPLICATION_INTERVAL: usize = 16;

/// The nodes of one layer at the latest positions, by position modulo [`POSITIONS`].
type Layer = [Stack<Node>; POSITIONS];

/// For [`Stack::keep`], the index of no node.
const NONE_SKIPPED: usize = usize::MAX;

/// The memory of a probe, which is used again for the next search.
#[derive(Default)]
pub(super) struct Buffers {
    layers: [Layer; MAX_BUDGET + 1],
    /// The nodes that have the code of the current step.
    passed: Stack<Node>,
    /// For the inner nodes among those, where their child goes and where it is in the trie.
    children: Stack<(u32, u32)>,
}

pub(super) struct Probe<'a, S> {
    walk: Walk<'a, S>,
    trie: &'a Trie,
    buffers: &'a mut Buffers,
    spans: &'a mut Spans,
    /// The number of typed characters read.
    position: usize,
    weight: usize,
}

/// What stays the same during a probe.
#[derive(Clone, Copy)]
struct Walk<'a, S> {
    simd: S,
    nodes: &'a [Node],
    /// In the direction of the trie.
    typed: &'a [Code],
    edits: Edits,
    budget: usize,
}

/// Where a [`Layer`] has its nodes of `back` positions before `position`.
#[inline(always)]
fn at(position: usize, back: usize) -> usize {
    position.wrapping_sub(back) % POSITIONS
}

#[inline(always)]
fn bit(code: Code) -> u32 {
    1u32.wrapping_shl(code.into())
}

#[inline(always)]
fn weight_of(nodes: &[Node]) -> usize {
    nodes.iter().fold(0u32, |sum, node| sum.wrapping_add(node.len() as u32)) as usize
}

impl<'a, S: Simd> Probe<'a, S> {
    #[inline(always)]
    pub fn new(
        simd: S,
        (trie, roots): (&'a Trie, &[Node]),
        typed: &'a [Code],
        (edits, budget): (Edits, usize),
        (buffers, spans): (&'a mut Buffers, &'a mut Spans),
    ) -> Self {
        buffers.layers[..=budget].as_flattened_mut().iter_mut().for_each(Stack::clear);
        roots.iter().for_each(|&root| buffers.layers[0][0].push(root));
        let walk = Walk { simd, nodes: &trie.nodes, typed, edits, budget };
        Probe { walk, trie, buffers, spans, position: 0, weight: weight_of(roots) }
    }

    /// Where a layer has its part of the cover: nodes that have every active node at or below them.
    ///
    /// The nodes with an edit to spare are taken from before the last character, because anything
    /// may replace it. Under merges, anything may replace the last two.
    #[inline(always)]
    fn cover(&self, spent: usize) -> usize {
        let back = self.position.min(if self.walk.edits == Edits::MergeSplit { 2 } else { 1 });
        at(self.position, if spent < self.walk.budget { back } else { 0 })
    }

    /// Completes the layers at the current position, and moves them all past the next character.
    #[inline(always)]
    fn step(&mut self) {
        let (walk, position, spans) = (self.walk, self.position, &mut *self.spans);
        let Buffers { layers, passed, children } = &mut *self.buffers;
        let code = walk.typed[position];
        for spent in 0..walk.budget + 1 {
            let (below, [layer, ..]) = layers.split_at_mut(spent) else { break };
            let (below, spare) = (below.last(), walk.budget - spent);
            let active = &mut layer[at(position, 0)];
            if spare > 0 {
                if let Some(below) = below {
                    walk.edit(below, position, spare, None, active, spans);
                }
                report_leaves(active, position, spare, spans);
            }
            // Two edits reach the same node in either order.
            if spare > 0 && spent >= 2 || (position + 1) % DEDUPLICATION_INTERVAL == 0 {
                active.deduplicate();
            }

            passed.clear();
            passed.keep(walk.simd, active, bit(code), NONE_SKIPPED);
            if let Some(below) = below.filter(|_| spare == 0) {
                walk.edit(below, position, 0, Some(code), passed, spans);
            }
            let next = &mut layer[at(position + 1, 0)];
            next.clear();
            walk.descend((passed, children), code, position, next, spans);
            if let Some(below) = below.filter(|_| walk.edits == Edits::Transposition) {
                walk.swap(below, position, spare, next, spans);
            }
        }
        self.position += 1;
        self.weight = 0;
        for spent in 0..walk.budget + 1 {
            self.weight += weight_of(&self.buffers.layers[spent][self.cover(spent)]);
        }
    }

    /// Takes the last step again, on the next character and then on the last one.
    #[inline(always)]
    fn step_out_of_order(&mut self) {
        let (walk, Buffers { layers, passed, children }) = (self.walk, &mut *self.buffers);
        let Some(position) = self.position.checked_sub(1) else { return };
        let Some(&code) = walk.typed.get(position + 1) else { return };
        if code == walk.typed[position] {
            return;
        }
        // The layers with an edit to spare are covered already.
        let (below, [layer, ..]) = layers.split_at_mut(walk.budget) else { return };
        passed.clear();
        passed.keep(walk.simd, &layer[at(position, 0)], bit(code), NONE_SKIPPED);
        if let Some(below) = below.last() {
            walk.edit(below, position, 0, Some(code), passed, self.spans);
        }
        // The layer has no more use for its oldest nodes, so their place serves for the way.
        let (halfway, last) = (&mut layer[at(position, 2)], walk.typed[position]);
        halfway.clear();
        walk.descend((passed, children), code, position, halfway, self.spans);
        passed.clear();
        passed.keep(walk.simd, halfway, bit(last), NONE_SKIPPED);
        walk.descend(
            (passed, children),
            last,
            position,
            &mut layer[at(self.position, 0)],
            self.spans,
        );
    }
}

impl<S: Simd> Part for Probe<'_, S> {
    #[inline(always)]
    fn weight(&self) -> usize {
        self.weight
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.walk.simd.run(
            #[inline(always)]
            || self.step(),
        );
    }

    #[inline(always)]
    fn swap_across_the_cut(&mut self) {
        self.walk.simd.run(
            #[inline(always)]
            || self.step_out_of_order(),
        );
    }

    #[inline(always)]
    fn finish(self) {
        let first = self.spans.list.len();
        for spent in 0..self.walk.budget + 1 {
            for &node in self.buffers.layers[spent][self.cover(spent)].iter() {
                self.spans.add_below(self.trie, node);
            }
        }
        // With more than one edit, many of these nodes lie below others.
        if self.walk.budget > 1 {
            self.spans.drop_nested(first);
        }
    }
}

impl<S: Simd> Walk<'_, S> {
    /// The typed code at `position`, or [`END`] outside the text.
    #[inline(always)]
    fn code(self, position: usize) -> Code {
        self.typed.get(position).copied().unwrap_or(END)
    }

    /// Appends to `out` the nodes that arrive at `position` by one edit from the layer `below`,
    /// which has no leaves. With a `wanted` code, only the nodes that have it are kept.
    #[inline(always)]
    fn edit(
        self,
        below: &Layer,
        position: usize,
        spare: usize,
        wanted: Option<Code>,
        out: &mut Stack<Node>,
        spans: &mut Spans,
    ) {
        let (has_gaps, has_merges) =
            (self.edits != Edits::Hamming, self.edits == Edits::MergeSplit);
        let (previous, before) = (&below[at(position, 1)], self.code(position.wrapping_sub(1)));
        let wanted_codes = wanted.map_or(u32::MAX, bit);
        // A deletion. Of two equal typed characters, it is the second that counts as deleted.
        if has_gaps && wanted != Some(before) {
            out.keep(self.simd, previous, wanted_codes, NONE_SKIPPED);
        }
        // An insertion, a substitution and a merge each pass one character of the word, and
        // replace none, one and two of the typed text.
        for replaced in usize::from(!has_gaps)..2 + usize::from(has_merges) {
            let matching = self.code(position.wrapping_sub(replaced));
            for &node in below[at(position, replaced)].iter() {
                let (children, skipped) = self.children(node, matching);
                out.keep(self.simd, children, wanted_codes, skipped);
            }
        }
        // A split passes two characters of the word for one.
        for &node in if has_merges { &previous[..] } else { &[] } {
            let (children, skipped) = self.children(node, before);
            for (_, &child) in children.iter().enumerate().filter(|(index, _)| *index != skipped) {
                if child.is_leaf() {
                    spans.list.push(Span::new(child, position, spare + 1));
                } else {
                    out.keep(self.simd, self.children(child, END).0, wanted_codes, NONE_SKIPPED);
                }
            }
        }
    }

    /// The children of an inner node that stand for a character, and the index among them of the
    /// one on `code`, which is out of range if there is none.
    #[inline(always)]
    fn children(&self, node: Node, code: Code) -> (&[Node], usize) {
        let first = node.child(END + 1);
        let index =
            if node.has(code) { node.child(code).wrapping_sub(first) } else { NONE_SKIPPED };
        (self.nodes.get(first..node.children().end).unwrap_or_default(), index)
    }

    /// Steps from nodes that all have `code`, and appends the results to `next`. A leaf that takes
    /// its second step, which only happens in the last layer, is reported instead.
    #[inline(always)]
    fn descend(
        self,
        (nodes, children): (&[Node], &mut Stack<(u32, u32)>),
        code: Code,
        position: usize,
        next: &mut Stack<Node>,
        spans: &mut Spans,
    ) {
        // First every node is treated as a leaf, while the children of the others are requested.
        let (active, settled) = (next.room(nodes.len()), spans.list.room(nodes.len()));
        let (children, mut kept, mut inner) = (children.room(nodes.len()), 0, 0);
        for (index, &node) in nodes.iter().enumerate() {
            active[kept] = node.first_step_of_leaf(code);
            settled[index - kept] = Span::new(node, position.wrapping_sub(1), 0);
            children[inner] = (kept as u32, node.child(code) as u32);
            prefetch(self.nodes, select(node.is_leaf(), 0, node.child(code)));
            kept += usize::from(!node.has_stepped());
            inner += usize::from(!node.is_leaf());
        }
        for &(place, child) in &children[..inner] {
            active[place as usize] = self.nodes.get(child as usize).copied().unwrap_or_default();
        }
        next.commit(kept);
        spans.list.commit(nodes.len() - kept);
    }

    /// Appends to `next` the nodes that have the character at `position` and the one before it in
    /// the other order.
    #[inline(always)]
    fn swap(
        self,
        below: &Layer,
        position: usize,
        spare: usize,
        next: &mut Stack<Node>,
        spans: &mut Spans,
    ) {
        let (first, second) = (self.code(position), self.code(position.wrapping_sub(1)));
        for node in below[at(position, 1)].iter().filter(|node| first != second && node.has(first))
        {
            let halfway = node.step(first, self.nodes);
            match (halfway.has(second), halfway.is_leaf()) {
                (false, _) => {}
                // To a scan, the second half of the swap looks like one more edit.
                (true, true) => spans.list.push(Span::new(halfway, position, spare + 1)),
                (true, false) => next.push(halfway.step(second, self.nodes)),
            }
        }
    }
}

/// Moves the leaves among `nodes` to the spans. With an edit to spare, any of their keys may match.
#[inline(always)]
fn report_leaves(nodes: &mut Stack<Node>, position: usize, spare: usize, spans: &mut Spans) {
    let (leaves, all, mut inner) = (spans.list.room(nodes.len()), &mut nodes[..], 0);
    for index in 0..all.len() {
        let node = all[index];
        (all[inner], leaves[index - inner]) = (node, Span::new(node, position, spare));
        inner += usize::from(!node.is_leaf());
    }
    spans.list.commit(all.len() - inner);
    nodes.truncate(inner);
}
