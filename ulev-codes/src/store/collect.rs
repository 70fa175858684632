//! Giving back the nodes that were only steps on the way.
//!
//! Nodes never point to later ones, so those after a [`Mark`] can be dropped or moved without
//! disturbing any handle that is older.

use super::{Header, Node, Run, Store, hash_of};
use crate::Result;

/// Fewer new nodes than this are not worth collecting, unless the limit is near their number.
const WORTHWHILE: usize = 1 << 16;

/// A moment in the life of a store.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    nodes: usize,
    runs: usize,
    size: usize,
}

impl Store {
    pub fn mark(&self) -> Mark {
        Mark { nodes: self.len(), runs: self.runs.len(), size: self.size() }
    }

    /// Runs `work`. Of the nodes that it makes, only those of its result are sure to stay.
    pub fn transact<const N: usize>(
        &mut self,
        work: impl FnOnce(&mut Store) -> Result<[Node; N]>,
    ) -> Result<[Node; N]> {
        let mark = self.mark();
        if self.memo.len() > self.limit / 8 {
            self.memo.clear();
        }
        let mut result = work(self);
        match &mut result {
            Ok(roots) if self.has_grown(mark) => self.collect(mark, roots),
            Ok(_) => {}
            Err(_) => {
                self.open.clear();
                self.collect(mark, &mut []);
            }
        }
        result
    }

    /// Whether enough has been made since `mark` for a collection to pay.
    fn has_grown(&self, mark: Mark) -> bool {
        self.size() - mark.size > WORTHWHILE.min(self.limit / 64)
    }

    /// Whether the store has grown to twice its size at `mark`, or halfway from there to the limit.
    pub fn has_doubled(&self, mark: Mark) -> bool {
        self.has_grown(mark) && self.size() > (2 * mark.size).min(mark.size.midpoint(self.limit))
    }

    /// Drops the nodes since `mark` that `roots` do not need, and renames the others.
    pub fn collect(&mut self, mark: Mark, roots: &mut [Node]) {
        self.memo.clear();
        let mut names = self.needed(mark, roots);
        let rename = |names: &[Node], node: Node| mark.offset(node).map_or(node, |at| names[at]);

        for (index, &header) in self.headers.iter().enumerate().skip(mark.nodes) {
            let hash = hash_of(header, &self.runs, &self.hasher);
            if let Ok(entry) = self.unique.find_entry(hash, |node| node.index() == index) {
                entry.remove();
            }
        }
        let mut free = mark.runs;
        for (at, header) in self.headers.split_off(mark.nodes).into_iter().enumerate() {
            if names[at] == Node::NONE {
                continue;
            }
            let first_run = free as u32;
            for old in header.span() {
                let Run { end, child } = self.runs[old];
                self.runs[free] = Run { end, child: rename(&names, child) };
                free += 1;
            }
            names[at] = self.push(Header { first_run, ..header });
        }
        self.runs.truncate(free);
        roots.iter_mut().for_each(|root| *root = rename(&names, *root));
    }

    /// For each node since `mark`, itself if `roots` lead to it, and otherwise [`Node::NONE`].
    fn needed(&self, mark: Mark, roots: &[Node]) -> Vec<Node> {
        let mut needed = vec![Node::NONE; self.len() - mark.nodes];
        let keep = |needed: &mut [Node], node: Node| {
            if let Some(at) = mark.offset(node) {
                needed[at] = node;
            }
        };
        roots.iter().for_each(|&root| keep(&mut needed, root));
        for at in (0..needed.len()).rev() {
            self.runs(needed[at]).iter().for_each(|run| keep(&mut needed, run.child));
        }
        needed
    }
}

impl Mark {
    /// How many nodes were made between the mark and `node`, unless it is older.
    fn offset(self, node: Node) -> Option<usize> {
        node.index().checked_sub(self.nodes)
    }
}
