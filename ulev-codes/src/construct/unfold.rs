//! Turns a deterministic automaton into the diagram of the strings of one length that it accepts.
//!
//! The automaton is explored depth first, and each state is visited once for each place. A node is
//! made only after its children, so the store can merge equal ones, and the result is minimal.

use std::hash::Hash;

use hashbrown::HashMap;

use crate::Result;
use crate::store::{Node, Run, Store, Symbol};

/// A deterministic automaton whose states are computed as they are needed.
pub(crate) trait Machine {
    /// Equal states must accept the same strings.
    type State: Eq + Hash;

    /// The state after the symbol at `place`, or `None` if nothing that starts so is accepted.
    fn step(&self, state: &Self::State, place: usize, symbol: Symbol) -> Option<Self::State>;

    fn accepts(&self, state: &Self::State) -> bool;

    /// The bytes that a state holds on the heap.
    fn heap_size(&self, _state: &Self::State) -> usize {
        0
    }
}

/// Toward the node limit, a visited state counts as one node, plus one for every this many bytes
/// that it has on the heap.
const BYTES_PER_NODE: usize = 32;

pub(crate) fn unfold<M: Machine>(
    store: &mut Store,
    machine: &M,
    start: M::State,
    length: usize,
) -> Result<Node> {
    let seen = (0..length).map(|_| HashMap::new()).collect();
    Unfolding { machine, seen, size: 0 }.node(store, start, 0)
}

struct Unfolding<'a, M: Machine> {
    machine: &'a M,
    /// For each place, the language of each state that was met there.
    seen: Vec<HashMap<M::State, Node>>,
    /// What `seen` counts as, in nodes.
    size: usize,
}

impl<M: Machine> Unfolding<'_, M> {
    fn node(&mut self, store: &mut Store, state: M::State, place: usize) -> Result<Node> {
        let Some(seen) = self.seen.get(place) else {
            return Ok(if self.machine.accepts(&state) { Node::ALL } else { Node::NONE });
        };
        if let Some(&node) = seen.get(&state) {
            return Ok(node);
        }
        self.size += 1 + self.machine.heap_size(&state).div_ceil(BYTES_PER_NODE);
        store.check_limit(self.size)?;
        let node = store.build(self.seen.len() - place, |store, symbol| {
            let child = match self.machine.step(&state, place, symbol) {
                Some(next) => self.node(store, next, place + 1)?,
                None => Node::NONE,
            };
            Ok(Run { end: symbol + 1, child })
        })?;
        self.seen[place].insert(state, node);
        Ok(node)
    }
}
