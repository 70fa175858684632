//! The ways in which a list of nodes moves through the trie: by a match, an edit or a swap.
//!
//! A match is made in two halves. [`Moves::select`] keeps the nodes that have the typed character,
//! and [`Moves::descend`] replaces each by what follows it.
//!
//! Where the next characters of a word and of the typed text are equal, some optimal alignment
//! matches them. So an edit never follows the child that a match would follow, which avoids most
//! duplicates.
//!
//! Nor does an insertion directly follow a substitution or a deletion. For the typed `cat` and the
//! word `spat`, substituting `s` and inserting `p` reaches the same node as inserting `s` and
//! substituting `p`. And a deletion followed by an insertion is one substitution.

use std::hint::select_unpredictable;

use super::layer::{Layer, Place};
use crate::lexicon::index::alphabet::{Code, END};
use crate::lexicon::index::node::Node;
use crate::lexicon::index::trie::Trie;
use crate::lexicon::query::scan::{Span, Spans};
use crate::lexicon::query::stack::Stack;
use crate::simd::prefetch;
use crate::simd::wide::Simd;
use crate::universal::Edits;

/// Tells [`Stack::keep`] not to skip any index.
const NONE_SKIPPED: usize = usize::MAX;

/// The moves of one typed text in one trie.
#[derive(Clone, Copy)]
pub(in crate::lexicon::query) struct Moves<'a, S> {
    pub(super) simd: S,
    nodes: &'a [Node],
    /// The codes of the typed text, reversed for the backward trie.
    pub(super) typed: &'a [Code],
    pub(super) edits: Edits,
}

/// The lists between the two halves of a match.
#[derive(Default)]
pub(super) struct Step {
    /// The nodes that have the typed character.
    pub passed: Stack<Node>,
    /// One entry for each inner node among those.
    loads: Stack<Load>,
}

/// A child that has been prefetched, and is still to be copied from the trie.
#[derive(Clone, Copy, Default)]
struct Load {
    /// Its index in the trie.
    from: u32,
    /// Its index in the next list of active nodes.
    to: u32,
}

/// The children of an inner node that an edit may follow.
struct Children<'a> {
    /// All of them, except the one on [`END`].
    nodes: &'a [Node],
    /// The index of the child that a match follows instead. It is out of range if there is none.
    matched: usize,
}

/// A set of codes, as in [`Node::codes`], that has only this one.
#[inline(always)]
fn only(code: Code) -> u32 {
    1u32.wrapping_shl(code.into())
}

impl<'a, S: Simd> Moves<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, trie: &'a Trie, typed: &'a [Code], edits: Edits) -> Self {
        Moves { simd, nodes: &trie.nodes, typed, edits }
    }

    /// The typed code at `position`, or [`END`] outside the text.
    #[inline(always)]
    pub(super) fn code(self, position: usize) -> Code {
        self.typed.get(position).copied().unwrap_or(END)
    }

    /// Begins a step with those of `nodes` that have `code`.
    #[inline(always)]
    pub(super) fn select(self, nodes: &[Node], code: Code, step: &mut Step) {
        step.passed.clear();
        step.passed.keep(self.simd, nodes, only(code), NONE_SKIPPED);
    }

    /// Finishes a step on `code`, and appends the results to `next`. A leaf that takes its second
    /// step, which only happens in the last layer, is reported instead.
    #[inline(always)]
    pub(super) fn descend(
        self,
        step: &mut Step,
        code: Code,
        position: usize,
        next: &mut Stack<Node>,
        spans: &mut Spans,
    ) {
        let nodes = &step.passed[..];
        debug_assert!(nodes.iter().all(|node| node.has(code)));
        let active = next.room(nodes.len());
        let reported = spans.list.room(nodes.len());
        let loads = step.loads.room(nodes.len());
        let mut active_count = 0;
        let mut load_count = 0;
        // The kind of a node is unpredictable. So each is written to all three lists, and only the
        // lists that it belongs in grow.
        for (index, &node) in nodes.iter().enumerate() {
            active[active_count] = node.first_step_of_leaf(code);
            reported[index - active_count] = Span::new(node, position.wrapping_sub(1), 0);
            loads[load_count] = Load { from: node.child(code) as u32, to: active_count as u32 };
            prefetch(self.nodes, select_unpredictable(node.is_leaf(), 0, node.child(code)));
            active_count += usize::from(!node.has_stepped());
            load_count += usize::from(!node.is_leaf());
        }
        // The inner nodes were stepped as if they were leaves. Their children now take their places.
        for load in &loads[..load_count] {
            let child = self.nodes.get(load.from as usize);
            active[load.to as usize] = child.copied().unwrap_or_default();
        }
        next.commit(active_count);
        spans.list.commit(nodes.len() - active_count);
    }

    /// Appends to `out` the nodes that arrive at `place` by one edit from the layer `below`.
    ///
    /// That layer has no leaves, because [`report_leaves`] has removed them. If a code is `wanted`,
    /// only the nodes that have it are kept.
    #[inline(always)]
    pub(super) fn edit(
        self,
        below: &Layer,
        place: Place,
        wanted: Option<Code>,
        out: &mut Stack<Node>,
        spans: &mut Spans,
    ) {
        self.insert_merge_or_split(below, place, wanted, out, spans);
        self.delete_or_substitute(below, place, wanted, out);
    }

    /// The edits of [`edit`](Moves::edit) that an insertion may follow directly.
    #[inline(always)]
    pub(super) fn insert_merge_or_split(
        self,
        below: &Layer,
        place: Place,
        wanted: Option<Code>,
        out: &mut Stack<Node>,
        spans: &mut Spans,
    ) {
        let wanted_codes = wanted.map_or(u32::MAX, only);
        if self.edits != Edits::Hamming {
            let open = below.open_to_insertion(place.position);
            self.skip_character(open, place.position, wanted_codes, out);
        }
        if self.edits == Edits::MergeSplit {
            self.skip_character(below.at(place.back(2)), place.back(2), wanted_codes, out);
            self.split(below, place, wanted_codes, out, spans);
        }
    }

    /// The other edits of [`edit`](Moves::edit).
    #[inline(always)]
    pub(super) fn delete_or_substitute(
        self,
        below: &Layer,
        place: Place,
        wanted: Option<Code>,
        out: &mut Stack<Node>,
    ) {
        let wanted_codes = wanted.map_or(u32::MAX, only);
        let start = place.back(1);
        // Of two equal typed characters, it is the second that counts as deleted.
        if self.edits != Edits::Hamming && wanted != Some(self.code(start)) {
            out.keep(self.simd, below.at(start), wanted_codes, NONE_SKIPPED);
        }
        self.skip_character(below.at(start), start, wanted_codes, out);
    }

    /// Consumes one character of the word, which is any but the typed one at `position`. An
    /// insertion, a substitution and a merge all do that.
    #[inline(always)]
    fn skip_character(
        self,
        nodes: &[Node],
        position: usize,
        wanted_codes: u32,
        out: &mut Stack<Node>,
    ) {
        let code = self.code(position);
        for &node in nodes {
            let children = self.children(node, code);
            out.keep(self.simd, children.nodes, wanted_codes, children.matched);
        }
    }

    /// The part of [`edit`](Moves::edit) for splits, which consume two characters of the word and
    /// one typed character.
    #[inline(always)]
    fn split(
        self,
        below: &Layer,
        place: Place,
        wanted_codes: u32,
        out: &mut Stack<Node>,
        spans: &mut Spans,
    ) {
        let start = place.back(1);
        for &node in below.at(start) {
            let children = self.children(node, self.code(start));
            for (index, &child) in children.nodes.iter().enumerate() {
                if index == children.matched {
                    continue;
                }
                if child.is_leaf() {
                    report_halfway(child, place, spans);
                } else {
                    let grandchildren = self.children(child, END).nodes;
                    out.keep(self.simd, grandchildren, wanted_codes, NONE_SKIPPED);
                }
            }
        }
    }

    /// Appends to `next` the nodes that are reached from the layer `below` by the typed character
    /// at `place`, and then the one before it.
    #[inline(always)]
    pub(super) fn swap(
        self,
        below: &Layer,
        place: Place,
        next: &mut Stack<Node>,
        spans: &mut Spans,
    ) {
        let first = self.code(place.position);
        let second = self.code(place.back(1));
        if first == second {
            return;
        }
        for node in below.at(place.back(1)).iter().filter(|node| node.has(first)) {
            let halfway = node.step(first, self.nodes);
            if !halfway.has(second) {
                continue;
            }
            if halfway.is_leaf() {
                report_halfway(halfway, place, spans);
            } else {
                next.push(halfway.step(second, self.nodes));
            }
        }
    }

    /// The children of an inner node, where `code` is the typed character that could match.
    #[inline(always)]
    fn children(self, node: Node, code: Code) -> Children<'a> {
        debug_assert!(!node.is_leaf());
        let first = node.child(END + 1);
        let matched =
            if node.has(code) { node.child(code).wrapping_sub(first) } else { NONE_SKIPPED };
        let nodes = self.nodes.get(first..node.children().end).unwrap_or_default();
        Children { nodes, matched }
    }
}

/// Reports a leaf that was reached in the middle of a swap or a split. The scan knows nothing of
/// half an edit, so it is allowed one more.
#[inline(always)]
fn report_halfway(leaf: Node, place: Place, spans: &mut Spans) {
    spans.list.push(Span::new(leaf, place.position, place.spare + 1));
}

/// Moves the leaves among `nodes`, from index `first` on, to the spans. With an edit to spare, any of
/// their keys may match.
#[inline(always)]
pub(super) fn report_leaves(
    nodes: &mut Stack<Node>,
    first: usize,
    place: Place,
    spans: &mut Spans,
) {
    let all = &mut nodes[first..];
    let leaves = spans.list.room(all.len());
    let mut inner = 0;
    // Each node is written to both lists, so that the loop has no branch. Only one of them grows.
    for index in 0..all.len() {
        let node = all[index];
        all[inner] = node;
        leaves[index - inner] = Span::new(node, place.position, place.spare);
        inner += usize::from(!node.is_leaf());
    }
    spans.list.commit(all.len() - inner);
    nodes.truncate(first + inner);
}
