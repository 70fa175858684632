//! What the last byte of a [node](super::node) says about it.
//!
//! The CPU cannot predict which kind of node comes next. So the kinds are not told apart by
//! branches, but by a table with one entry for each last byte.

/// The number of inputs that one vector comparison tests. Each position in a group is a *lane*.
pub(super) const GROUP: usize = 16;
/// The most edges of a node, one for each byte value. It is also the length of an index.
pub(super) const MAX_EDGES: usize = 256;
/// Since version 2, a node with more edges than this also has an index.
const MOST_EDGES_WITHOUT_INDEX: usize = 32;

/// In [`Shape::traits`]: the lanes that hold the node's inputs, unless it is large.
pub(super) const LANES: u32 = (1 << GROUP) - 1;
/// In [`Shape::traits`]: the node has more than [`GROUP`] edges, or is rare.
pub(super) const IS_LARGE: u32 = 1 << GROUP;
/// In [`Shape::traits`]: a key ends in the node.
pub(super) const IS_FINAL: u32 = 2 << GROUP;

/// A last byte from this value on belongs to a single-edge node.
const SINGLE: u8 = 0b1000_0000;
/// A last byte from this value on belongs to a single-edge node that leads to the previous node.
const SINGLE_TO_PREVIOUS: u8 = 0b1100_0000;
/// In the last byte of a general node, the bit that makes it final.
const FINAL: u8 = 0b0100_0000;
/// The bits of a last byte that hold the number of edges, or the code of the input.
const LOW_BITS: u8 = 0b0011_1111;
/// The 63 inputs that a single-edge node can give as a code in its last byte. The format fixes
/// them. Code 1 is `t`, and the dot before it stands for 0, which is not a code.
const COMMON_INPUTS: &[u8; 64] =
    b".te/oasripcnw.hlm-du012g=:bf3y5&_4v9678k%?xCDASFIBEjPTzRNM+LOqHG";

/// The index in [`SHAPES`] of the final node that has no edges and takes no space.
pub(super) const LEAF_SHAPE: usize = 256;

/// The shape for each last byte, and then that of the leaf.
pub(super) static SHAPES: [Shape; LEAF_SHAPE + 1] = {
    let mut shapes = [Shape::general(0, 1, 0); LEAF_SHAPE + 1];
    let mut last = 0;
    while last < LEAF_SHAPE {
        shapes[last] = Shape::of(last as u8);
        last += 1;
    }
    shapes[LEAF_SHAPE].traits = IS_FINAL;
    shapes
};

/// The kind of a node, and how far back from its address its fields are.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Shape {
    /// The number of edges.
    pub edges: u16,
    /// The bits [`LANES`], [`IS_LARGE`] and [`IS_FINAL`].
    pub traits: u32,
    /// Whether the node has an index, or the number of its edges in a byte of its own. This entry of
    /// the table must then be [completed](Shape::complete).
    pub is_rare: bool,
    /// Whether its only input is given as a code, and so is not stored.
    pub has_code: bool,
    /// A group that ends with the input of that code.
    pub coded_input: [u8; GROUP],
    /// Whether its only edge leads to the previous node, and so has no stored target or output.
    pub targets_previous: bool,
    /// The distance to the sizes.
    pub to_sizes: u8,
    /// The distance to the byte just after the inputs.
    pub to_inputs_end: u16,
    /// The distance to the byte just after the targets.
    pub to_targets_end: u16,
}

impl Shape {
    #[inline(always)]
    pub fn is_final(&self) -> bool {
        self.traits & IS_FINAL != 0
    }

    /// The true shape of a rare node. `before_last` is the byte before its last one, and `index_len`
    /// is the length of an index in this version of the format.
    pub fn complete(&self, before_last: u8, index_len: usize) -> Shape {
        let has_number = self.edges == 0;
        let edges = match before_last {
            _ if !has_number => self.edges.into(),
            // 256 does not fit a byte, so the format writes it as 1, which the low bits could hold.
            1 => MAX_EDGES,
            number => number.into(),
        };
        let index_len = if edges > MOST_EDGES_WITHOUT_INDEX { index_len } else { 0 };
        let to_sizes = 1 + u8::from(has_number);
        Shape { traits: self.traits, ..Shape::general(edges, to_sizes, index_len) }
    }

    /// The shape of a node with this last byte.
    const fn of(last: u8) -> Shape {
        if last >= SINGLE {
            return Shape::single(last);
        }
        let edges = (last & LOW_BITS) as usize;
        let mut shape = Shape::general(edges, 1, 0);
        shape.is_rare = edges == 0 || edges > MOST_EDGES_WITHOUT_INDEX;
        if shape.is_rare || edges > GROUP {
            shape.traits = IS_LARGE;
        }
        if last & FINAL != 0 {
            shape.traits |= IS_FINAL;
        }
        shape
    }

    const fn single(last: u8) -> Shape {
        let code = (last & LOW_BITS) as usize;
        let mut shape = Shape::general(1, 0, 0);
        shape.has_code = code != 0;
        shape.coded_input[GROUP - 1] = COMMON_INPUTS[code];
        shape.targets_previous = last >= SINGLE_TO_PREVIOUS;
        shape.to_sizes = !shape.has_code as u8 + !shape.targets_previous as u8;
        shape.to_targets_end = shape.to_sizes as u16;
        shape
    }

    const fn general(edges: usize, to_sizes: u8, index_len: usize) -> Shape {
        let to_inputs_end = to_sizes as usize + index_len;
        Shape {
            edges: edges as u16,
            traits: last_lanes(edges),
            is_rare: false,
            has_code: false,
            coded_input: [0; GROUP],
            targets_previous: false,
            to_sizes,
            to_inputs_end: to_inputs_end as u16,
            to_targets_end: (to_inputs_end + edges) as u16,
        }
    }
}

/// A mask of the last `count` lanes of a group, or of all if it has fewer.
#[inline(always)]
pub(super) const fn last_lanes(count: usize) -> u32 {
    LANES ^ LANES.unbounded_shr(count as u32)
}
