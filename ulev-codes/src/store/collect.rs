//! Garbage collection of the nodes that were only intermediate results.
//!
//! A node points only to older nodes. So the nodes made since a [`Mark`] can be dropped or moved
//! without affecting any handle from before it.

use super::{Header, Node, Run, Store, hash_of};
use crate::Result;

/// A collection clears the memoized results, so it runs only if more than this many nodes are new.
const MIN_GROWTH: usize = 1 << 16;
/// Under a low node limit, it runs sooner: once the limit divided by this many nodes are new.
const GROWTH_DIVISOR: usize = 64;
/// Memoized results count toward the node limit. Those of earlier operations are dropped once there
/// are more than the limit divided by this, to leave room for the next operation's own.
const MEMO_DIVISOR: usize = 8;

/// The sizes of a store at some moment, which separate the older nodes from the newer ones.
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

    /// Runs `work`, which returns its result nodes. Any other nodes that it has made may be
    /// collected, and the results renumbered. If it fails, all its nodes are dropped.
    pub fn transact<const N: usize>(
        &mut self,
        work: impl FnOnce(&mut Store) -> Result<[Node; N]>,
    ) -> Result<[Node; N]> {
        let mark = self.mark();
        if self.memo.len() > self.limit / MEMO_DIVISOR {
            self.memo.clear();
        }
        let mut result = work(self);
        match &mut result {
            Ok(roots) if self.has_grown(mark) => self.collect(mark, roots),
            Ok(_) => {}
            Err(_) => {
                self.pending.clear();
                self.collect(mark, &mut []);
            }
        }
        result
    }

    /// Whether enough has been made since `mark` for a collection to pay.
    fn has_grown(&self, mark: Mark) -> bool {
        self.size() - mark.size > MIN_GROWTH.min(self.limit / GROWTH_DIVISOR)
    }

    /// Whether the store has grown to twice its size at `mark`, or halfway from there to the limit.
    pub fn has_doubled(&self, mark: Mark) -> bool {
        self.has_grown(mark) && self.size() > (2 * mark.size).min(mark.size.midpoint(self.limit))
    }

    /// Drops the nodes made since `mark` that cannot be reached from `roots`. The others are moved
    /// down to close the gaps, and `roots` is updated with their new ids.
    pub fn collect(&mut self, mark: Mark, roots: &mut [Node]) {
        self.memo.clear();
        let mut new_ids = self.reachable(mark, roots);
        let new_id =
            |new_ids: &[Node], node: Node| mark.offset(node).map_or(node, |at| new_ids[at]);

        // A node's hash depends on its children's ids, so all newer nodes leave the hash table.
        for (index, &header) in self.headers.iter().enumerate().skip(mark.nodes) {
            let hash = hash_of(header, &self.runs, &self.hasher);
            if let Ok(entry) = self.unique.find_entry(hash, |node| node.index() == index) {
                entry.remove();
            }
        }
        // Add the reachable ones again, oldest first, so that children get their new ids before
        // their parents need them.
        let mut free = mark.runs;
        for (at, header) in self.headers.split_off(mark.nodes).into_iter().enumerate() {
            if new_ids[at] == Node::NONE {
                continue;
            }
            let first_run = free as u32;
            for old in header.span() {
                let Run { end, child } = self.runs[old];
                self.runs[free] = Run { end, child: new_id(&new_ids, child) };
                free += 1;
            }
            new_ids[at] = self.push(Header { first_run, ..header });
        }
        self.runs.truncate(free);
        roots.iter_mut().for_each(|root| *root = new_id(&new_ids, *root));
    }

    /// For each node since `mark`, itself if `roots` lead to it, and otherwise [`Node::NONE`].
    fn reachable(&self, mark: Mark, roots: &[Node]) -> Vec<Node> {
        let mut reachable = vec![Node::NONE; self.len() - mark.nodes];
        let keep = |reachable: &mut [Node], node: Node| {
            if let Some(at) = mark.offset(node) {
                reachable[at] = node;
            }
        };
        roots.iter().for_each(|&root| keep(&mut reachable, root));
        // Parents come after their children, so one pass from the newest node reaches them all.
        for at in (0..reachable.len()).rev() {
            self.runs(reachable[at]).iter().for_each(|run| keep(&mut reachable, run.child));
        }
        reachable
    }
}

impl Mark {
    /// The index of `node` among the nodes made since this mark. `None` if it is older.
    fn offset(self, node: Node) -> Option<usize> {
        node.index().checked_sub(self.nodes)
    }
}
