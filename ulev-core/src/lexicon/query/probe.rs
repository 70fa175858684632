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

use super::scan::Span;
use super::stack::Stack;
use crate::lexicon::index::alphabet::{Code, END};
use crate::lexicon::index::trie::{Layout, Node, Trie};
use crate::universal::Edits;

/// The most edits that one probe may spend. Beyond that, it would visit most of a trie.
pub(super) const MAX_BUDGET: usize = 3;

/// An edit reaches two positions back at most, and one more position is being written.
const POSITIONS: usize = 4;
/// Only a repetitive text makes duplicates pile up, so they are removed at this interval.
const DEDUPLICATION_INTERVAL: usize = 16;

/// The nodes of one layer at the latest positions, by position modulo [`POSITIONS`].
type Layer = [Stack<Node>; POSITIONS];

/// The memory of a probe, which is used again for the next search.
#[derive(Default)]
pub(super) struct Buffers {
    layers: [Layer; MAX_BUDGET + 1],
    /// The nodes that have the code of the current step.
    passed: Stack<Node>,
    /// The result: the slots that have to be scanned.
    pub spans: Stack<Span>,
}

pub(super) struct Probe<'a> {
    walk: Walk<'a>,
    layout: Layout,
    buffers: &'a mut Buffers,
    /// The number of typed characters read.
    pub position: usize,
    /// The number of keys that [`finish`](Probe::finish) would add to the spans.
    pub weight: usize,
}

/// What stays the same during a probe.
#[derive(Clone, Copy)]
struct Walk<'a> {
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
pub(super) fn weight_of(nodes: &[Node]) -> usize {
    nodes.iter().fold(0, |sum, node| sum.wrapping_add(node.len()))
}

impl<'a> Probe<'a> {
    #[inline(always)]
    pub fn new(
        (trie, roots): (&'a Trie, &[Node]),
        typed: &'a [Code],
        (edits, budget): (Edits, usize),
        buffers: &'a mut Buffers,
    ) -> Probe<'a> {
        buffers.layers[..=budget].as_flattened_mut().iter_mut().for_each(Stack::clear);
        buffers.spans.clear();
        buffers.layers[0][0].extend_where(roots, |_, root| root.len() > 0);
        let walk = Walk { nodes: &trie.nodes, typed, edits, budget };
        Probe { walk, layout: trie.layout, buffers, position: 0, weight: weight_of(roots) }
    }

    /// Reads the next typed character.
    #[inline(always)]
    pub fn advance(&mut self) {
        let (walk, position) = (self.walk, self.position);
        let Buffers { layers, passed, spans } = &mut *self.buffers;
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
            passed.extend_where(active, |_, node| node.has(code));
            if let Some(below) = below.filter(|_| spare == 0) {
                walk.edit(below, position, 0, Some(code), passed, spans);
            }
            let next = &mut layer[at(position + 1, 0)];
            next.clear();
            walk.descend(passed, code, position, next, spans);
            if let Some(below) = below.filter(|_| walk.edits == Edits::Transposition) {
                walk.swap(below, position, spare, next, spans);
            }
        }
        self.position += 1;
        self.weight = self.cover().fold(0, |sum, nodes| sum.wrapping_add(weight_of(nodes)));
    }

    /// Nodes that have every active node at or below them.
    ///
    /// The nodes with an edit to spare are taken from before the last character, because anything
    /// may replace it. Under merges, anything may replace the last two.
    #[inline(always)]
    fn cover(&self) -> impl Iterator<Item = &[Node]> {
        let Walk { edits, budget, .. } = self.walk;
        let back = self.position.min(if edits == Edits::MergeSplit { 2 } else { 1 });
        self.buffers.layers[..budget + 1].iter().enumerate().map(move |(spent, layer)| {
            &layer[at(self.position, if spent < budget { back } else { 0 })][..]
        })
    }

    /// Also reports the words in which the last character read has changed places with the next
    /// one, which lies beyond the cut. That swap is paid for by neither probe.
    #[inline(always)]
    pub fn swap_across_the_cut(&mut self) {
        let (walk, Buffers { layers, passed, spans }) = (self.walk, &mut *self.buffers);
        let Some(position) = self.position.checked_sub(1) else { return };
        let Some(&code) = walk.typed.get(position + 1) else { return };
        if code == walk.typed[position] {
            return;
        }
        // The layers with an edit to spare are covered already.
        let (below, [layer, ..]) = layers.split_at_mut(walk.budget) else { return };
        passed.clear();
        passed.extend_where(&layer[at(position, 0)], |_, node| node.has(code));
        if let Some(below) = below.last() {
            walk.edit(below, position, 0, Some(code), passed, spans);
        }
        walk.descend(passed, code, position, &mut layer[at(self.position, 0)], spans);
    }

    /// Cuts the typed text here, and completes the spans.
    #[inline(always)]
    pub fn finish(self) {
        let mut pending = std::mem::take(&mut self.buffers.passed);
        pending.clear();
        for nodes in self.cover() {
            pending.extend_where(nodes, |_, _| true);
        }
        let spans = &mut self.buffers.spans;
        if self.walk.budget > 1 {
            drop_nested(&mut pending, self.layout);
        }
        let mut next = 0;
        while let Some(&node) = pending.get(next) {
            next += 1;
            if node.is_leaf() || self.layout == Layout::Packed {
                spans.push(Span::new(node, self.position, self.walk.budget));
            } else {
                pending.extend_where(&self.walk.nodes[node.children()], |_, _| true);
            }
        }
        self.buffers.passed = pending;
    }
}

impl Walk<'_> {
    #[inline(always)]
    fn node(self, index: usize) -> Node {
        self.nodes.get(index).copied().unwrap_or_default()
    }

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
        spans: &mut Stack<Span>,
    ) {
        let wanted_codes = wanted.map_or(u32::MAX, |code| 1u32.wrapping_shl(code.into()));
        let (previous, before) = (&below[at(position, 1)], self.code(position.wrapping_sub(1)));
        // A deletion. Of two equal typed characters, it is the second that counts as deleted.
        let has_gaps = self.edits != Edits::Hamming;
        if has_gaps && wanted != Some(before) {
            out.extend_where(previous, |_, node| node.codes & wanted_codes != 0);
        }
        // An insertion, a substitution and a merge each pass one character of the word, and
        // replace none, one and two of the typed text.
        let has_merges = self.edits == Edits::MergeSplit;
        for replaced in usize::from(!has_gaps)..2 + usize::from(has_merges) {
            let matching = self.code(position.wrapping_sub(replaced));
            for &node in below[at(position, replaced)].iter() {
                let (children, skipped) = self.children(node, matching);
                out.extend_where(children, |index, child| {
                    (index != skipped) & (child.codes & wanted_codes != 0)
                });
            }
        }
        // A split passes two characters of the word for one.
        for &node in if has_merges { &previous[..] } else { &[] } {
            let (children, skipped) = self.children(node, before);
            for (_, &child) in children.iter().enumerate().filter(|(index, _)| *index != skipped) {
                if child.is_leaf() {
                    spans.push(Span::new(child, position, spare + 1));
                } else {
                    let grandchildren = self.children(child, END).0;
                    out.extend_where(grandchildren, |_, node| node.codes & wanted_codes != 0);
                }
            }
        }
    }

    /// The children of an inner node that stand for a character, and the index among them of the
    /// one on `code`, which is out of range if there is none.
    #[inline(always)]
    fn children(&self, node: Node, code: Code) -> (&[Node], usize) {
        let first = node.child(END + 1);
        let index = if node.has(code) { node.child(code).wrapping_sub(first) } else { usize::MAX };
        (self.nodes.get(first..node.children().end).unwrap_or_default(), index)
    }

    /// Steps from nodes that all have `code`: appends their children to `next`, and reports the
    /// leaves among them, which are all in the last layer.
    #[inline(always)]
    fn descend(
        self,
        nodes: &[Node],
        code: Code,
        position: usize,
        next: &mut Stack<Node>,
        spans: &mut Stack<Span>,
    ) {
        let (children, leaves) = (next.room(nodes.len()), spans.room(nodes.len()));
        let mut inner = 0;
        for (index, &node) in nodes.iter().enumerate() {
            // For a leaf this reads one of the first nodes, which is then overwritten.
            children[inner] = self.node(node.child(code));
            leaves[index - inner] = Span::new(node, position, 0);
            inner += usize::from(!node.is_leaf());
        }
        next.commit(inner);
        spans.commit(nodes.len() - inner);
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
        spans: &mut Stack<Span>,
    ) {
        let (first, second) = (self.code(position), self.code(position.wrapping_sub(1)));
        for node in below[at(position, 1)].iter().filter(|node| first != second && node.has(first))
        {
            let halfway = self.node(node.child(first));
            match (halfway.has(second), halfway.is_leaf()) {
                (false, _) => {}
                // To a scan, the second half of the swap looks like one more edit.
                (true, true) => spans.push(Span::new(halfway, position, spare + 1)),
                (true, false) => next.push(self.node(halfway.child(second))),
            }
        }
    }
}

/// Moves the leaves among `nodes` to the spans. With an edit to spare, any of their keys may match.
#[inline(always)]
fn report_leaves(nodes: &mut Stack<Node>, position: usize, spare: usize, spans: &mut Stack<Span>) {
    let (leaves, all, mut inner) = (spans.room(nodes.len()), &mut nodes[..], 0);
    for index in 0..all.len() {
        let node = all[index];
        (all[inner], leaves[index - inner]) = (node, Span::new(node, position, spare));
        inner += usize::from(!node.is_leaf());
    }
    spans.commit(all.len() - inner);
    nodes.truncate(inner);
}

/// Drops each node whose keys are all below another of the nodes, as far as the layout shows that.
#[inline(never)]
fn drop_nested(nodes: &mut Stack<Node>, layout: Layout) {
    if layout == Layout::Growable {
        return nodes.deduplicate();
    }
    nodes.sort_unstable_by_key(|node| u64::from(node.start) << 32 | u64::from(!node.end));
    let (mut kept, mut covered) = (0, 0);
    for index in 0..nodes.len() {
        let node = nodes[index];
        nodes[kept] = node;
        kept += usize::from(node.end > covered);
        covered = covered.max(node.end);
    }
    nodes.truncate(kept);
}
