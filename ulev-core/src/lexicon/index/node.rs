//! A node of a trie, and the step from it on one code.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::alphabet::Code;

/// The bit of [`Node::link`] that marks a leaf.
const LEAF: u32 = 1 << 31;

/// One aligned read that tells which codes follow, and where the children and the slots are.
///
/// A leaf has no children, but knows something of the next two codes of its keys. So it can take
/// two more [steps](Node::step), each of which may rule it out before its slots are read:
///
/// | State | `codes` | `link` |
/// |---|---|---|
/// | inner node | the next codes | the index of the first child |
/// | leaf | the next codes | [`LEAF`], and a bit for the hash of each next two codes |
/// | leaf after one step | the codes that pass that hash | [`LEAF`] |
/// | *settled*: leaf after two steps, or no keys | all | [`LEAF`] |
///
/// A trie stores only the first two kinds.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
pub(in crate::lexicon) struct Node {
    /// Bit c is set if a key may go on with code c. The children are adjacent, in this order.
    pub codes: u32,
    pub link: u32,
    /// The range of slots.
    pub start: u32,
    pub end: u32,
}

/// Two codes hash to the second plus this, modulo 32. So one rotation tests every second code.
#[inline(always)]
fn rotation(first: Code) -> u32 {
    7 * u32::from(first)
}

impl Node {
    /// A leaf without keys, whose slots will begin at `start`.
    pub fn leaf(start: u32) -> Node {
        Node { codes: 0, link: LEAF, start, end: start }
    }

    /// Extends a leaf by one slot, for a key that goes on with these two codes.
    pub fn add_key(&mut self, first: Code, second: Code) {
        debug_assert!(self.is_leaf());
        self.codes |= 1 << first;
        self.link |= (1u32 << second).rotate_left(rotation(first));
        // A leaf with keys must not look as if it had taken a step, so it gets at least one bit.
        self.link |= u32::from(self.link == LEAF);
        self.end += 1;
    }

    #[inline(always)]
    pub fn is_leaf(self) -> bool {
        self.link & LEAF != 0
    }

    /// Whether this is a leaf that one more step will settle, or that is settled already.
    #[inline(always)]
    pub fn has_stepped(self) -> bool {
        self.link == LEAF
    }

    /// Whether no further step can change the node.
    #[inline(always)]
    pub fn is_settled(self) -> bool {
        self.has_stepped() & (self.codes == u32::MAX)
    }

    #[inline(always)]
    pub fn has(self, code: Code) -> bool {
        self.codes.wrapping_shr(code.into()) & 1 == 1
    }

    /// The number of keys below the node.
    #[inline(always)]
    pub fn len(self) -> usize {
        self.end.wrapping_sub(self.start) as usize
    }

    /// The index of an inner node's child on `code`, or of the next child if there is none.
    #[inline(always)]
    pub fn child(self, code: Code) -> usize {
        let before = self.codes & !u32::MAX.wrapping_shl(code.into());
        self.link.wrapping_add(before.count_ones()) as usize
    }

    /// The indexes of the children of an inner node.
    #[inline(always)]
    pub fn children(self) -> Range<usize> {
        self.link as usize..self.link.wrapping_add(self.codes.count_ones()) as usize
    }

    /// A node that has all those keys of this one that go on with `code`. It takes no branch.
    #[inline(always)]
    pub fn step(self, code: Code, nodes: &[Node]) -> Node {
        let (has, has_child) = (self.has(code), self.has(code) & !self.is_leaf());
        let child = nodes.get(select(has_child, self.child(code), 0)).copied().unwrap_or_default();
        let stays_open = has & !self.has_stepped();
        let codes = select(stays_open, self.first_step_of_leaf(code).codes, u32::MAX);
        Node {
            codes: select(has_child, child.codes, codes),
            link: select(has_child, child.link, LEAF),
            start: select(has_child, child.start, self.start),
            end: select(has_child, child.end, select(has, self.end, self.start)),
        }
    }

    /// The [`step`](Node::step) of a leaf that has `code` and has not taken a step yet.
    #[inline(always)]
    pub fn first_step_of_leaf(self, code: Code) -> Node {
        Node { codes: self.link.rotate_right(rotation(code)), link: LEAF, ..self }
    }
}
