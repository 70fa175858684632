//! A depth-first walk that steps before it decodes, and skips edges that no state wants.

use super::node::{Branch, Edge, Node, Nodes};
use crate::engine::{AnyEngine, Cost, Engine, Lazy, Table, Weighted, ones};
use crate::reader::{Cursor, Reader};
use crate::simd::equal_bytes;
use crate::{Error, Pattern};

/// A live node that has not been entered yet.
struct Pending<S> {
    /// Its address, and the sum of the outputs on the way to it.
    path: Edge,
    cursor: Cursor<S>,
    /// The length of its parent's word.
    depth: usize,
    input: u8,
}

/// What a visit reports.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    Word,
    /// Every word that starts with the bytes given. The value is the least of theirs.
    Completions,
}

/// Takes the bytes, the value and the cost of a match. The walk is compiled once for all callers.
type Visit<'a> = dyn FnMut(&[u8], u64, Cost, Extent) + 'a;

/// The buffers of a walk, for each engine.
#[derive(Default)]
pub(crate) struct Walker {
    word: Vec<u8>,
    table: Vec<Pending<<Table as Engine>::State>>,
    lazy: Vec<Pending<<Lazy as Engine>::State>>,
    weighted: Vec<Pending<<Weighted as Engine>::State>>,
}

impl Walker {
    /// Visits the matches that start with `head`, in the FST's order, in extents up to `widest`.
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
            let edge =
                nodes.find(path.target, byte).ok_or(Error::DamagedFst { address: path.target })?;
            let Some(edge) = edge else { return Ok(()) };
            path = follow(path, edge);
        }
        let word = &mut self.word;
        word.clear();
        word.reserve(64);
        word.extend(head);

        macro_rules! run {
            ($engine:ident, $stack:expr) => {{
                let reader = Reader::new($engine, &pattern.metric);
                Walk { reader, nodes, widest, visit, word, stack: &mut $stack }.run(path)
            }};
        }
        match &pattern.engine {
            AnyEngine::Table(engine) => run!(engine, self.table),
            AnyEngine::Lazy(engine) => run!(engine, self.lazy),
            AnyEngine::Weighted(engine) => run!(engine, self.weighted),
        }
    }
}

struct Walk<'a, E: Engine> {
    reader: Reader<'a, E>,
    nodes: Nodes<'a>,
    widest: Extent,
    visit: &'a mut Visit<'a>,
    word: &'a mut Vec<u8>,
    stack: &'a mut Vec<Pending<E::State>>,
}

impl<E: Engine> Walk<'_, E> {
    #[inline(never)]
    fn run(mut self, mut path: Edge) -> Result<(), Error> {
        self.stack.clear();
        self.stack.reserve(128);
        let mut cursor = self.reader.start();
        loop {
            self.enter(path, cursor).ok_or(Error::DamagedFst { address: path.target })?;
            let Some(next) = self.stack.pop() else { return Ok(()) };
            self.word.truncate(next.depth);
            self.word.push(next.input);
            (path, cursor) = (next.path, next.cursor);
        }
    }

    /// Follows single edges from `path`, up to a leaf or a branch. `None` means damage.
    #[inline(always)]
    fn enter(&mut self, mut path: Edge, mut cursor: Cursor<E::State>) -> Option<()> {
        loop {
            if self.widest == Extent::Completions
                && let Some(cost) = self.reader.settled_cost(&cursor)
            {
                (self.visit)(self.word, path.output, cost, Extent::Completions);
                return Some(());
            }
            match self.nodes.node(path.target)? {
                Node::Link(input, edge) => {
                    cursor = self.reader.step(&cursor, input);
                    if !self.reader.is_live(&cursor) {
                        return Some(());
                    }
                    self.word.push(input);
                    path = follow(path, edge);
                }
                Node::Leaf => {
                    if let Some(cost) = self.reader.cost(&cursor) {
                        (self.visit)(self.word, path.output, cost, Extent::Word);
                    }
                    return Some(());
                }
                Node::Branch(branch) => return self.expand(&branch, path, &cursor),
            }
        }
    }

    /// Reports the branch if it matches, and stacks its live children with the smallest on top.
    #[inline(always)]
    fn expand(&mut self, branch: &Branch, path: Edge, cursor: &Cursor<E::State>) -> Option<()> {
        if let Some(cost) = self.reader.cost(cursor)
            && branch.is_final
        {
            let value = path.output.wrapping_add(self.nodes.final_output(branch)?);
            (self.visit)(self.word, value, cost, Extent::Word);
        }
        let mut first = 0;
        while first < branch.edges {
            let inputs = self.nodes.inputs(branch, first)?;
            let present = (1 << (branch.edges - first).min(16)) - 1;
            let wanted = self.reader.find_wanted(cursor, |byte| equal_bytes(inputs, byte));
            for index in ones((wanted.unwrap_or(u32::MAX) & present).into()) {
                let input = inputs[index % 16];
                let cursor = self.reader.step(cursor, input);
                if self.reader.is_live(&cursor) {
                    let path = follow(path, self.nodes.edge(branch, first + index)?);
                    self.stack.push(Pending { path, cursor, depth: self.word.len(), input });
                }
            }
            first += 16;
        }
        Some(())
    }
}

#[inline(always)]
fn follow(path: Edge, edge: Edge) -> Edge {
    Edge { target: edge.target, output: path.output.wrapping_add(edge.output) }
}
