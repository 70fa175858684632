//! A walk that steps before it decodes, and skips edges that no state wants.
//!
//! It takes many nodes of one depth at a time. First it finds the wanted edges of all, and then it
//! follows them. So no branch depends on whether a node leads anywhere, and many reads overlap.

use std::hint::select_unpredictable as select;

use super::node::{Edge, GROUP, Nodes};
use crate::engine::{AnyEngine, Banded, Cost, Engine, Table, Weighted, ones};
use crate::pattern::{Cursor, Reader};
use crate::{Error, Pattern};

/// What a visit reports.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    Word,
    /// Every word that starts with the bytes given. The value is the least of theirs.
    Completions,
}

/// Takes the bytes, the value and the cost of a match. The walk is compiled once for all callers.
type Visit<'a> = dyn FnMut(&[u8], u64, Cost, Extent) + 'a;

/// A node with the automaton in a live state.
struct Reached<S> {
    /// Its address, and the sum of the outputs on the way to it.
    path: Edge,
    cursor: Cursor<S>,
    parent: usize,
    input: u8,
}

/// Reached nodes of one depth. They end where the next level starts.
#[derive(Clone, Copy)]
struct Level {
    start: usize,
    /// The first that has not been entered.
    next: usize,
}

/// A group of the edges of a reached node, the number of edges after it, and its wanted lanes.
#[derive(Clone, Copy, Default)]
struct Fork {
    inputs: [u8; GROUP],
    parent: usize,
    after: u32,
    wanted: u32,
}

/// The buffers of a walk, for each engine.
#[derive(Default)]
pub(crate) struct Walker {
    word: Vec<u8>,
    levels: Vec<Level>,
    forks: Vec<Fork>,
    table: Vec<Reached<<Table as Engine>::State>>,
    banded: Vec<Reached<<Banded as Engine>::State>>,
    weighted: Vec<Reached<<Weighted as Engine>::State>>,
}

impl Walker {
    /// Visits the matches that start with `head`, in any order, in extents up to `widest`.
    pub fn walk(
        &mut self,
        pattern: &Pattern,
        fst: &[u8],
        head: &[u8],
        widest: Extent,
        visit: &mut Visit<'_>,
    ) -> Result<(), Error> {
        let (nodes, root) = Nodes::open(fst).ok_or(Error::DamagedFst { address: 0 })?;
        let mut path = Edge { target: root, output: 0 };
        for &byte in head {
            let Some(edge) = nodes.find(path.target, byte).ok_or_else(|| damaged(path))? else {
                return Ok(());
            };
            path = extend(path, edge);
        }
        let Walker { word, levels, forks, table, banded, weighted } = self;
        word.clear();
        word.reserve(64);
        word.extend(head);

        macro_rules! run {
            ($engine:ident, $reached:ident, $batch:literal) => {{
                let (reader, head) = (Reader::new($engine, &pattern.metric), head.len());
                forks.resize($batch + NODE_FORKS, Fork::default());
                let reached = $reached;
                Walk { reader, nodes, widest, visit, word, head, levels, forks, reached }.run(path)
            }};
        }
        // The larger the states, the fewer of them stay in the cache.
        match &pattern.engine {
            AnyEngine::Table(engine) => run!(engine, table, 128),
            AnyEngine::Banded(engine) => run!(engine, banded, 64),
            AnyEngine::Weighted(engine) => run!(engine, weighted, 8),
        }
    }
}

/// The most forks of one node.
const NODE_FORKS: usize = 256 / GROUP;
/// A batch stays in memory until all below it is done, so from this depth on it is one node.
const DEEP: usize = 128;

struct Walk<'a, E: Engine> {
    reader: Reader<'a, E>,
    nodes: Nodes<'a>,
    widest: Extent,
    visit: &'a mut Visit<'a>,
    /// Starts with `head` bytes that every match has.
    word: &'a mut Vec<u8>,
    head: usize,
    levels: &'a mut Vec<Level>,
    forks: &'a mut [Fork],
    /// A stack of levels, which each come from one batch of the level before.
    reached: &'a mut Vec<Reached<E::State>>,
}

impl<E: Engine> Walk<'_, E> {
    fn run(mut self, path: Edge) -> Result<(), Error> {
        self.reached.clear();
        self.reached.reserve(4 * self.forks.len());
        self.reached.push(Reached { path, cursor: self.reader.start(), parent: 0, input: 0 });
        self.levels.clear();
        self.levels.reserve(32);
        self.levels.push(Level { start: 0, next: 0 });
        while let Some(Level { start, mut next }) = self.levels.pop() {
            let end = self.reached.len();
            if next == end {
                self.reached.truncate(start);
                continue;
            }
            let forks = self
                .enter(self.levels.len(), &mut next)
                .ok_or_else(|| damaged(self.reached[next].path))?;
            self.follow(forks)?;
            self.levels.extend([Level { start, next }, Level { start: end, next: end }]);
        }
        Ok(())
    }

    /// Reports the nodes from `next` on that match, until their forks fill a batch. Gives the number
    /// of forks, or `None` if node `next` is damaged.
    #[inline(never)]
    fn enter(&mut self, depth: usize, next: &mut usize) -> Option<usize> {
        let (reader, nodes, reached) = (self.reader, self.nodes, &self.reached[..]);
        let mut report = |index, value, cost, extent| {
            self.word.resize(self.head + depth, 0);
            spell(reached, index, &mut self.word[self.head..]);
            (self.visit)(self.word, value, cost, extent);
        };
        let (forks, mut count) = (&mut *self.forks, 0);
        let batch = if depth < DEEP { forks.len() - NODE_FORKS } else { 0 };
        for (parent, Reached { path, cursor, .. }) in reached.iter().enumerate().skip(*next) {
            *next = parent;
            if count > batch {
                return Some(count);
            }
            if let Some(cost) = reader.settled_cost(cursor)
                && self.widest == Extent::Completions
            {
                report(parent, path.output, cost, Extent::Completions);
                continue;
            }
            if let Some((&inputs, lanes, is_final)) = nodes.glance(path.target)
                && !select(is_final, reader.may_end(cursor), false)
            {
                let wanted = reader.wanted_among(cursor, &inputs) & lanes;
                forks[count] = Fork { inputs, parent, after: 0, wanted };
                count += usize::from(wanted != 0);
                continue;
            }
            let node = nodes.node(path.target)?;
            if let Some(cost) = reader.cost(cursor).filter(|_| node.is_final) {
                let value = path.output.wrapping_add(nodes.final_output(node.layout()?)?);
                report(parent, value, cost, Extent::Word);
            }
            let mut end = node.edges;
            while end > 0 {
                let (inputs, rest) = (*node.inputs_before(end)?, end.saturating_sub(GROUP));
                let lanes = u16::MAX << (GROUP - (end - rest));
                let wanted = reader.wanted_among(cursor, &inputs) & u32::from(lanes);
                forks[count] = Fork { inputs, parent, after: (node.edges - end) as u32, wanted };
                count += usize::from(wanted != 0);
                end = rest;
            }
        }
        *next = reached.len();
        Some(count)
    }

    /// Stacks the live nodes that the first `count` forks lead to.
    #[inline(never)]
    fn follow(&mut self, count: usize) -> Result<(), Error> {
        let (reader, nodes) = (self.reader, self.nodes);
        for &Fork { ref inputs, parent, after, wanted } in &self.forks[..count] {
            let from = self.reached[parent].path;
            let node = nodes.node(from.target).ok_or_else(|| damaged(from))?;
            let layout = node.layout().ok_or_else(|| damaged(from))?;
            let end = node.edges - after as usize;
            for lane in ones(wanted.into()) {
                let input = inputs[lane % GROUP];
                let cursor = reader.step(&self.reached[parent].cursor, input);
                if reader.is_live(&cursor) {
                    let edge = nodes.edge(layout, end + lane - GROUP);
                    let path = extend(from, edge.ok_or_else(|| damaged(from))?);
                    nodes.prefetch(path.target);
                    self.reached.push(Reached { path, cursor, parent, input });
                }
            }
        }
        Ok(())
    }
}

/// Fills `word` with the inputs on the way to a reached node.
fn spell<S>(reached: &[Reached<S>], mut index: usize, word: &mut [u8]) {
    for byte in word.iter_mut().rev() {
        (*byte, index) = (reached[index].input, reached[index].parent);
    }
}

#[inline(always)]
fn extend(path: Edge, edge: Edge) -> Edge {
    Edge { target: edge.target, output: path.output.wrapping_add(edge.output) }
}

fn damaged(path: Edge) -> Error {
    Error::DamagedFst { address: path.target }
}
