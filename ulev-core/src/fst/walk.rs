//! Finds the keys of an FST that match a pattern.
//!
//! The `fst` crate's stream decodes every edge of a node, and only then asks the automaton about
//! it. This walk asks first. It compares up to 16 input bytes at once with those that the automaton
//! wants, and decodes only the edges that lead to a live state.
//!
//! Over half of the nodes reached have no wanted edge, and the CPU cannot predict which. So the
//! walk takes a *batch* of nodes of the same depth, in two passes:
//!
//! 1. [`Walk::find_wanted_edges`] reports the nodes that match, and lists the wanted edges of all.
//!    It does not branch on whether a node has any.
//! 2. [`follow_edges`] steps the automaton along those edges, and prefetches their targets,
//!    so that the cache misses overlap.
//!
//! The targets form a new *level* on a stack. That level is finished before the next batch of its
//! parents is taken, so the search is depth-first over batches, and matches come in no particular
//! order.
//!
//! ```text
//! reached:  | root | a b c d e f | children of a, b and c |
//!                    ^     ^       ^
//!                    start next    start and next of the top level
//! ```

use super::node::{Edge, Layout, Nodes};
use super::shape::{GROUP, IS_FINAL, IS_LARGE, LANES, MAX_EDGES};
use crate::Error;
use crate::engine::{Cost, Engine, ones};
use crate::pattern::{ByteStepper, Cursor};
use crate::simd::wide::Simd;

/// A batch ends only between nodes, so it can exceed its size by this many groups.
const MAX_GROUPS_PER_NODE: usize = MAX_EDGES / GROUP;

/// From this depth on, a batch ends at the first node that has a wanted edge. Each batch stays in
/// memory until its whole subtree is done, which would add up if there were many long keys.
const MAX_BATCHED_DEPTH: usize = 128;

/// Which keys one report of a match stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// Only the reported key.
    Word,
    /// Every key that starts with the reported bytes. They all match at the same cost, which
    /// happens under a `prefix` metric. The reported value is the least of their values.
    Completions,
}

/// Receives the bytes, the value, the cost and the extent of a match.
///
/// It is a trait object, so that the walk is compiled once and not for each caller.
pub(super) type Visit<'a> = dyn FnMut(&[u8], u64, Cost, Extent) + 'a;

/// A node that the walk has reached with the automaton in a live state.
#[derive(Clone)]
pub(super) struct Reached<S> {
    /// The whole path from the root as one edge: the node's address, and the sum of the outputs.
    path: Edge,
    cursor: Cursor<S>,
    /// The index of the node before it in [`Walk::reached`].
    parent: usize,
    /// The byte on the edge from that parent.
    input: u8,
}

/// A run of [`Walk::reached`] whose nodes have the same depth. It ends where the next level starts.
#[derive(Clone, Copy)]
struct Level {
    start: usize,
    /// The first node that has not been part of a batch yet.
    next: usize,
}

/// Up to [`GROUP`] consecutive edges of one node, of which at least one is wanted.
#[derive(Clone, Copy, Default)]
struct EdgeGroup {
    /// Their input bytes, in the last lanes.
    inputs: [u8; GROUP],
    /// The index of the node in [`Walk::reached`].
    parent: usize,
    /// The number of the node's edges that come after this group.
    edges_after: u32,
    /// One bit for each lane whose edge is wanted.
    wanted: u32,
}

/// The buffers of a walk that are the same for every engine.
#[derive(Default)]
pub(super) struct Buffers {
    /// The key that is being reported. Its first `head` bytes are the same for every match.
    word: Vec<u8>,
    head: usize,
    levels: Vec<Level>,
    /// Where the top level ends.
    end: usize,
    /// The wanted edges of the current batch.
    groups: Vec<EdgeGroup>,
}

impl Buffers {
    /// Prepares for a walk below `head`, with about `batch` groups of edges in each batch.
    pub fn reset(&mut self, head: &[u8], batch: usize) {
        self.word.clear();
        self.word.extend(head);
        self.head = head.len();
        self.levels.clear();
        self.end = 0;
        self.groups.resize(batch + MAX_GROUPS_PER_NODE, EdgeGroup::default());
    }

    /// Whether some walk has followed a very long key.
    pub fn has_gone_deep(&self) -> bool {
        self.levels.capacity() > MAX_BATCHED_DEPTH
    }
}

/// One walk in progress, with a concrete engine and instruction set.
pub(super) struct Walk<'a, E: Engine, S> {
    pub simd: S,
    pub stepper: ByteStepper<'a, E>,
    pub nodes: Nodes<'a>,
    pub widest: Extent,
    pub visit: &'a mut Visit<'a>,
    pub buffers: &'a mut Buffers,
    /// The nodes of all levels. Each level holds the children of one batch of the level before it.
    /// What follows the top level is stale, and only serves as room.
    pub reached: &'a mut Vec<Reached<E::State>>,
}

impl<E: Engine, S: Simd> Walk<'_, E, S> {
    /// Walks everything below the end of `path`.
    pub fn run(mut self, path: Edge) -> Result<(), Error> {
        self.make_room(1);
        self.reached[0] = Reached { path, cursor: self.stepper.start(), parent: 0, input: 0 };
        self.buffers.end = 1;
        self.buffers.levels.push(Level { start: 0, next: 0 });
        while let Some(Level { start, mut next }) = self.buffers.levels.pop() {
            let end = self.buffers.end;
            debug_assert!(start <= next && next <= end);
            if next == end {
                self.buffers.end = start;
                continue;
            }
            if self.stepper.has_flags() {
                self.take_batch::<true>(&mut next)?;
            } else {
                self.take_batch::<false>(&mut next)?;
            }
            self.buffers.levels.extend([Level { start, next }, Level { start: end, next: end }]);
        }
        Ok(())
    }

    /// Makes sure that `count` more nodes fit after the top level.
    fn make_room(&mut self, count: usize) {
        let len = self.buffers.end + count;
        if self.reached.len() < len {
            let path = Edge { target: 0, output: 0 };
            let unused = Reached { path, cursor: self.stepper.dead(), parent: 0, input: 0 };
            self.reached.resize(len, unused);
        }
    }

    /// Runs both passes over the nodes of the top level from `next` on, and advances `next`.
    fn take_batch<const HAS_FLAGS: bool>(&mut self, next: &mut usize) -> Result<(), Error> {
        let count = self.simd.run(
            #[inline(always)]
            || self.find_wanted_edges::<HAS_FLAGS>(next),
        );
        let count = count.ok_or_else(|| damaged(self.reached[*next].path))?;
        self.make_room(count * GROUP);

        let Walk { simd, stepper, nodes, .. } = *self;
        let groups = &self.buffers.groups[..count];
        let (reached, room) = self.reached.split_at_mut(self.buffers.end);
        self.buffers.end += simd.run(
            #[inline(always)]
            move || follow_edges(stepper.specialized::<HAS_FLAGS>(), nodes, groups, reached, room),
        )?;
        Ok(())
    }

    /// The first pass over a batch. It takes nodes of the top level from `next` on, reports those
    /// that match, and collects their wanted edges in `groups` until the batch is full.
    ///
    /// Returns the number of groups, with `next` advanced past the batch. Returns `None` if the
    /// node at `next` is damaged.
    #[inline(always)]
    fn find_wanted_edges<const HAS_FLAGS: bool>(&mut self, next: &mut usize) -> Option<usize> {
        let is_batched = self.buffers.levels.len() < MAX_BATCHED_DEPTH;
        let batch = if is_batched { self.buffers.groups.len() - MAX_GROUPS_PER_NODE } else { 0 };
        let mut count = 0;
        loop {
            count = self.take_small_nodes::<HAS_FLAGS>(next, count, batch);
            if count > batch || *next == self.buffers.end {
                return Some(count);
            }
            count = self.take_any_node::<HAS_FLAGS>(*next, count)?;
            *next += 1;
        }
    }

    /// The fast path of the first pass. It takes nodes for as long as each has one group of edges
    /// and no match, and there are at most `batch` groups. Returns the new `count` of groups.
    #[inline(always)]
    fn take_small_nodes<const HAS_FLAGS: bool>(
        &mut self,
        next: &mut usize,
        mut count: usize,
        batch: usize,
    ) -> usize {
        let Walk { nodes, widest, .. } = *self;
        let stepper = self.stepper.specialized::<HAS_FLAGS>();
        let reached = &self.reached[..self.buffers.end];
        let groups = &mut self.buffers.groups[..=batch];
        let mut parent = *next;
        while let Some(Reached { path, cursor, .. }) = reached.get(parent)
            && let Some(group) = groups.get_mut(count)
            && (widest == Extent::Word || stepper.settled_cost(cursor).is_none())
            && let Some((inputs, traits)) = nodes.peek(path.target)
        {
            let (wanted, may_match) = stepper.look_ahead(cursor, inputs);
            // Whether a node is final is unpredictable, so it must not have a branch of its own.
            let slow_traits = IS_LARGE | (u32::from(may_match) * IS_FINAL);
            if traits & slow_traits != 0 {
                break;
            }
            // Always write the group, and keep it only if it is wanted. That needs no branch.
            let wanted = wanted & traits & LANES;
            *group = EdgeGroup { inputs: *inputs, parent, edges_after: 0, wanted };
            count += usize::from(wanted != 0);
            parent += 1;
        }
        *next = parent;
        count
    }

    /// The first pass for one node. Returns the new `count` of groups, or `None` if it is damaged.
    #[inline(always)]
    fn take_any_node<const HAS_FLAGS: bool>(
        &mut self,
        parent: usize,
        mut count: usize,
    ) -> Option<usize> {
        let stepper = self.stepper.specialized::<HAS_FLAGS>();
        let Buffers { word, head, levels, groups, .. } = &mut *self.buffers;
        let Reached { path, ref cursor, .. } = self.reached[parent];
        let mut report = |value, cost, extent| {
            word.resize(*head + levels.len(), 0);
            write_key(self.reached, parent, &mut word[*head..]);
            (self.visit)(word, value, cost, extent);
        };
        if self.widest == Extent::Completions
            && let Some(cost) = stepper.settled_cost(cursor)
        {
            report(path.output, cost, Extent::Completions);
            return Some(count);
        }
        let shape = &*self.nodes.shape(path.target)?;
        if let Some(cost) = stepper.cost(cursor).filter(|_| shape.is_final()) {
            let value = path.output.wrapping_add(self.nodes.final_output(path.target, shape)?);
            report(value, cost, Extent::Word);
        }
        let mut edges_after = 0;
        while edges_after < u32::from(shape.edges) {
            let inputs = self.nodes.inputs(path.target, shape, edges_after as usize)?;
            let wanted = stepper.wanted_among(cursor, inputs.bytes) & inputs.lanes;
            groups[count] = EdgeGroup { inputs: *inputs.bytes, parent, edges_after, wanted };
            count += usize::from(wanted != 0);
            edges_after += GROUP as u32;
        }
        Some(count)
    }
}

/// The second pass over a batch. It steps the automaton along the wanted edges of the groups, writes
/// every target that is live into `room`, and returns their number.
#[inline(always)]
fn follow_edges<E: Engine>(
    stepper: ByteStepper<'_, E>,
    nodes: Nodes,
    groups: &[EdgeGroup],
    reached: &[Reached<E::State>],
    room: &mut [Reached<E::State>],
) -> Result<usize, Error> {
    let mut count = 0;
    for &EdgeGroup { ref inputs, parent, edges_after, wanted } in groups {
        let Reached { path: from, cursor: before, .. } = &reached[parent];
        let shape = nodes.shape(from.target).ok_or_else(|| damaged(*from))?;
        let layout = nodes.layout(from.target, &shape, edges_after as usize);
        let layout = layout.ok_or_else(|| damaged(*from))?;
        for lane in ones((wanted & LANES).into()) {
            let input = inputs[lane % GROUP];
            // If the two kinds of step shared one write, the cursor would pass through memory, and
            // reading it back would stall the CPU.
            if let Some(cursor) = stepper.common_step(before, input) {
                if stepper.is_live(&cursor) {
                    let path = follow(nodes, from, &layout, lane)?;
                    room[count] = Reached { path, cursor, parent, input };
                    count += 1;
                }
            } else {
                let cursor = stepper.rare_step(before.clone(), input);
                if stepper.is_live(&cursor) {
                    let path = follow(nodes, from, &layout, lane)?;
                    room[count] = Reached { path, cursor, parent, input };
                    count += 1;
                }
            }
        }
    }
    Ok(count)
}

/// `path`, continued by one edge of the node at its end. The target is prefetched.
#[inline(always)]
fn follow(nodes: Nodes, path: &Edge, layout: &Layout, lane: usize) -> Result<Edge, Error> {
    let edge = nodes.edge(layout, lane).ok_or_else(|| damaged(*path))?;
    nodes.prefetch(edge.target);
    Ok(extend(*path, edge))
}

/// Fills `word` with the inputs on the path to `reached[index]`, by following its parents.
fn write_key<S>(reached: &[Reached<S>], mut index: usize, word: &mut [u8]) {
    for byte in word.iter_mut().rev() {
        *byte = reached[index].input;
        index = reached[index].parent;
    }
}

/// `path`, continued by `edge`. The outputs of a damaged FST may overflow, so the sum wraps.
#[inline(always)]
pub(super) fn extend(path: Edge, edge: Edge) -> Edge {
    Edge { target: edge.target, output: path.output.wrapping_add(edge.output) }
}

pub(super) fn damaged(path: Edge) -> Error {
    Error::DamagedFst { address: path.target }
}
