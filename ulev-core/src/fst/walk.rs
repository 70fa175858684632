//! A depth-first walk that steps before it decodes, and skips edges that no state wants.

use super::node::{Branch, Edge, Node, Nodes};
use crate::Error;
use crate::engine::{Cost, Engine, ones};
use crate::reader::{Cursor, Reader};
use crate::simd::equal_bytes;

/// A live node that has not been entered yet.
struct Pending<S> {
    /// Its address, and the sum of the outputs on the way to it.
    path: Edge,
    cursor: Cursor<S>,
    /// The length of its parent's word.
    depth: usize,
    input: u8,
}

struct Walk<'a, E: Engine, V> {
    reader: &'a Reader<'a, E>,
    nodes: Nodes<'a>,
    visit: V,
    word: Vec<u8>,
    stack: Vec<Pending<E::State>>,
}

/// Calls `visit` with the word, value and cost of each match under `head`, in the FST's order.
pub(super) fn walk<E: Engine>(
    reader: &Reader<'_, E>,
    fst: &[u8],
    head: &[u8],
    visit: impl FnMut(&[u8], u64, Cost),
) -> Result<(), Error> {
    let (nodes, root) = Nodes::open(fst).ok_or(Error::DamagedFst { address: 0 })?;
    let mut path = Edge { target: root, output: 0 };
    for &byte in head {
        let edge =
            nodes.find(path.target, byte).ok_or(Error::DamagedFst { address: path.target })?;
        let Some(edge) = edge else { return Ok(()) };
        path = follow(path, edge);
    }

    let (mut word, stack) = (Vec::with_capacity(64), Vec::with_capacity(128));
    word.extend(head);
    let mut walk = Walk { reader, nodes, visit, word, stack };
    let mut cursor = reader.start();
    loop {
        if walk.enter(path, cursor).is_none() {
            return Err(Error::DamagedFst { address: path.target });
        }
        let Some(next) = walk.stack.pop() else { return Ok(()) };
        walk.word.truncate(next.depth);
        walk.word.push(next.input);
        (path, cursor) = (next.path, next.cursor);
    }
}

impl<E: Engine, V: FnMut(&[u8], u64, Cost)> Walk<'_, E, V> {
    /// Follows single edges from `path`, up to a leaf or a branch. `None` means damage.
    #[inline(always)]
    fn enter(&mut self, mut path: Edge, mut cursor: Cursor<E::State>) -> Option<()> {
        loop {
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
                        (self.visit)(&self.word, path.output, cost);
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
            (self.visit)(&self.word, value, cost);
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
