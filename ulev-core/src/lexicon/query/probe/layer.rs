//! The active nodes that have spent the same number of edits.

use crate::lexicon::index::node::Node;
use crate::lexicon::query::stack::Stack;

/// The positions that a layer keeps: the current one, the two before it, which an edit can start
/// from, and the next one, which is being written.
const POSITIONS: usize = 4;

/// A ring of lists: the nodes that were active at each of the latest positions.
#[derive(Default)]
pub(super) struct Layer {
    lists: [Stack<Node>; POSITIONS],
    /// How many nodes at the start of the current list an insertion may follow. The others arrived
    /// by a deletion or a substitution.
    pub open: usize,
}

impl Layer {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.lists.iter_mut().for_each(Stack::clear);
    }

    /// The nodes after `position` typed characters. A position that has wrapped around to just
    /// below 0 has none.
    #[inline(always)]
    pub fn at(&self, position: usize) -> &[Node] {
        &self.lists[position % POSITIONS]
    }

    /// Those of the nodes at the current `position` that an insertion may follow.
    #[inline(always)]
    pub fn open_to_insertion(&self, position: usize) -> &[Node] {
        let nodes = self.at(position);
        &nodes[..self.open.min(nodes.len())]
    }

    #[inline(always)]
    pub fn at_mut(&mut self, position: usize) -> &mut Stack<Node> {
        &mut self.lists[position % POSITIONS]
    }
}

/// Where in a probe some nodes are.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// The number of typed characters read.
    pub position: usize,
    /// The edits that the nodes have left.
    pub spare: usize,
}

impl Place {
    /// The position that is `count` characters earlier. Before the text, it wraps around.
    #[inline(always)]
    pub fn back(self, count: usize) -> usize {
        self.position.wrapping_sub(count)
    }
}
