//! Composition of relations (`join`), pre-image (`pre`) and image (`post`), on nodes.
//!
//! A relation is a language of interleaved pairs, so one place of its two codes takes two levels of
//! the diagram. Below, `r_a` is what follows the symbol a in `r`, and `r_ab` is what follows a and
//! then b. Each function handles the first place, and recurses on the rest.
//!
//! Leading places that matter to neither operand do not matter to the result. So the functions need
//! no length, and start at the first place that matters to either.

use crate::Result;
use crate::store::{Node, Store, Task};

/// The pairs (x, z) for which some y has (x, y) in `r` and (y, z) in `s`.
///
/// It is the union, over all symbols a, b and c, of `a c` followed by `join(r_ab, s_bc)`.
pub(super) fn join(store: &mut Store, r: Node, s: Node) -> Result<Node> {
    let height = 2 * pairs_in(store, r).max(pairs_in(store, s));
    if let Some(node) = trivial(r, s) {
        return Ok(node);
    }
    store.memoized(Task::Join(r, s), |store| {
        store.map_children(height, r.at(height), |store, r_a| {
            store.union_over_edges([r_a, s.at(height)], |store, r_ab, s_b| {
                store.map_children(height - 1, s_b, |store, s_bc| join(store, r_ab.node, s_bc.node))
            })
        })
    })
}

/// The strings x for which some y in `set` has (x, y) in `r`.
///
/// It is the union, over all symbols a and b, of `a` followed by `pre(r_ab, set_b)`.
pub(super) fn pre(store: &mut Store, r: Node, set: Node) -> Result<Node> {
    let length = pairs_in(store, r).max(store.height(set));
    if let Some(node) = trivial(r, set) {
        return Ok(node);
    }
    store.memoized(Task::Pre(r, set), |store| {
        store.map_children(length, r.at(2 * length), |store, r_a| {
            store.union_over_edges([r_a, set.at(length)], |store, r_ab, b| {
                pre(store, r_ab.node, b.node)
            })
        })
    })
}

/// The strings y for which some x in `set` has (x, y) in `r`.
///
/// It is the union, over all symbols a and b, of `b` followed by `post(r_ab, set_a)`.
pub(super) fn post(store: &mut Store, r: Node, set: Node) -> Result<Node> {
    let length = pairs_in(store, r).max(store.height(set));
    if let Some(node) = trivial(r, set) {
        return Ok(node);
    }
    store.memoized(Task::Post(r, set), |store| {
        store.union_over_edges([r.at(2 * length), set.at(length)], |store, r_a, a| {
            store.map_children(length, r_a, |store, r_ab| post(store, r_ab.node, a.node))
        })
    })
}

/// The result of any of the three operations, if an operand is empty or both hold every string.
fn trivial(a: Node, b: Node) -> Option<Node> {
    match (a, b) {
        (Node::NONE, _) | (_, Node::NONE) => Some(Node::NONE),
        (Node::ALL, Node::ALL) => Some(Node::ALL),
        _ => None,
    }
}

/// The number of places from the first that matters to a relation. It rounds up, because a place
/// matters even if only its second symbol does.
fn pairs_in(store: &Store, relation: Node) -> usize {
    store.height(relation).div_ceil(2)
}
