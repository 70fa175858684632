//! Join, pre and post, on nodes. A pair of symbols is two steps down a relation.
//!
//! Places that matter to neither operand do not matter to the result, so each function starts at
//! the first place that does.

use crate::Result;
use crate::store::{Node, Store, Task};

/// The union over a, b and c of (a, c) followed by the join of r⁽ᵃᵇ⁾ and s⁽ᵇᶜ⁾.
pub(super) fn join(store: &mut Store, r: Node, s: Node) -> Result<Node> {
    let height = 2 * pairs_in(store, r).max(pairs_in(store, s));
    if let Some(node) = trivial(r, s) {
        return Ok(node);
    }
    store.memoized(Task::Join(r, s), |store| {
        store.map(height, r.at(height), |store, r_a| {
            store.gather([r_a, s.at(height)], |store, r_ab, s_b| {
                store.map(height - 1, s_b, |store, s_bc| join(store, r_ab.node, s_bc.node))
            })
        })
    })
}

/// The union over a and b of a followed by the pre-image of setᵇ under r⁽ᵃᵇ⁾.
pub(super) fn pre(store: &mut Store, r: Node, set: Node) -> Result<Node> {
    let length = pairs_in(store, r).max(store.height(set));
    if let Some(node) = trivial(r, set) {
        return Ok(node);
    }
    store.memoized(Task::Pre(r, set), |store| {
        store.map(length, r.at(2 * length), |store, r_a| {
            store.gather([r_a, set.at(length)], |store, r_ab, b| pre(store, r_ab.node, b.node))
        })
    })
}

/// The union over a and b of b followed by the image of setᵃ under r⁽ᵃᵇ⁾.
pub(super) fn post(store: &mut Store, r: Node, set: Node) -> Result<Node> {
    let length = pairs_in(store, r).max(store.height(set));
    if let Some(node) = trivial(r, set) {
        return Ok(node);
    }
    store.memoized(Task::Post(r, set), |store| {
        store.gather([r.at(2 * length), set.at(length)], |store, r_a, a| {
            store.map(length, r_a, |store, r_ab| post(store, r_ab.node, a.node))
        })
    })
}

/// The result of any of the three, if an operand is empty or both are everything.
fn trivial(a: Node, b: Node) -> Option<Node> {
    match (a, b) {
        (Node::NONE, _) | (_, Node::NONE) => Some(Node::NONE),
        (Node::ALL, Node::ALL) => Some(Node::ALL),
        _ => None,
    }
}

/// The pairs from the first that matters to a relation, even if only its second symbol does.
fn pairs_in(store: &Store, relation: Node) -> usize {
    store.height(relation).div_ceil(2)
}
