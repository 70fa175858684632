//! Reads the nodes of an FST, in versions 1 to 3 of the `fst` crate's format.
//!
//! The crate's own `Node` type does not expose the array of input bytes, which our walk compares
//! all at once, and it panics on damaged data. Here every read is checked.
//!
//! # The format
//!
//! An FST is a graph whose edges each have an input byte and an integer output. A key is the inputs
//! on a path from the root to a final node. Its value is the sum of the outputs on that path, plus
//! the final output of that node.
//!
//! The file is a 16-byte header, the nodes with children before parents, and a footer that holds
//! the address of the root. The address of a node is that of its *last* byte, and the node is
//! decoded backwards from there. That byte tells the kind of node:
//!
//! | Last byte | Kind | Name in `fst` | Low six bits |
//! |---|---|---|---|
//! | `00nnnnnn` | general, not final | `AnyTrans` | the number of edges |
//! | `01nnnnnn` | general, final | `AnyTrans` | the number of edges |
//! | `10cccccc` | single edge, not final | `OneTrans` | a code for one of 63 common inputs |
//! | `11cccccc` | single edge to the previous node | `OneTransNext` | the same |
//!
//! If the low bits are 0, the number or the input is in the byte before. In order of address, a
//! node has these fields, of which those in brackets may be absent:
//!
//! ```text
//! general   [final output]  outputs  targets  inputs  [index]  sizes  [number]  last byte
//! single                    output   target                    sizes  [input]   last byte
//! single, to the previous node                                        [input]   last byte
//! ```
//!
//! - `sizes` gives the bytes in each target (high four bits) and in each output (low four bits).
//! - The outputs, targets and inputs are parallel arrays, in descending order of input.
//! - A target is the distance back from the node's first byte. A distance of 0 means [`LEAF`].
//! - The index maps an input to its edge. We skip it, and compare the inputs instead.
//!
//! A node's [`Shape`] says where its fields are.
//!
//! # An example
//!
//! The map `{"cat": 5, "cot": 7}` has three stored nodes:
//!
//! ```text
//! root 30 --c/5--> 26 --a/0--> 18 --t/0--> LEAF
//!                     --o/2-->
//!
//! addresses   outputs   targets   inputs   sizes   last byte
//! 16 to 18              00                 10      81          single, code 1 is `t`
//! 19 to 26    02 00     01 01     o a      11      02          general, 2 edges
//! 27 to 30    05        01                 11      8a          single, code 10 is `c`
//! ```

use std::borrow::Cow;
use std::hint::select_unpredictable as select;

use super::shape::{GROUP, LEAF_SHAPE, MAX_EDGES, SHAPES, Shape, last_lanes};
use crate::simd::{equal_bytes, prefetch};

/// The address of the final node that has no edges and no output. It takes no space.
const LEAF: usize = 0;
/// Since version 3, the file ends with a checksum of this many bytes.
const CHECKSUM_LEN: usize = 4;

/// The bytes of an FST. Its methods return `None` where the bytes are damaged.
///
/// They read a node's edges a [`GROUP`] at a time, from the last on. A group is named by the number
/// of edges that come after it.
#[derive(Clone, Copy)]
pub(super) struct Nodes<'a> {
    bytes: &'a [u8],
    /// The length of a large node's index in this version of the format.
    index_len: usize,
}

/// A decoded edge: the address that it leads to, and its output.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub target: usize,
    pub output: u64,
}

/// The inputs of one group of edges.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    /// The inputs are in the last lanes. Any lanes before them hold other bytes.
    pub bytes: &'a [u8; GROUP],
    /// A mask of the lanes that hold inputs.
    pub lanes: u32,
}

/// Where the targets and outputs of one group of edges are.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// The node's first byte, which is where the final output is.
    start: usize,
    outputs: Integers,
    targets: Integers,
    targets_previous: bool,
}

/// An array of little-endian integers, with one for each lane of a group.
#[derive(Clone, Copy)]
struct Integers {
    /// Where the integer of lane 0 would be. If that lane holds no edge, this may have wrapped.
    start: usize,
    /// The bytes in each integer.
    size: usize,
    /// The bits of that many bytes.
    mask: u64,
}

impl Integers {
    /// The array whose last lane ends just before `end`. `size` has four bits.
    #[inline(always)]
    fn before(end: usize, size: usize) -> Integers {
        /// The mask for each size. One over 8 occurs only in a damaged FST.
        const MASKS: [u64; 16] = {
            let mut masks = [0; 16];
            let mut size = 0;
            while size < 16 {
                masks[size] = !u64::MAX.unbounded_shl(8 * size as u32);
                size += 1;
            }
            masks
        };
        Integers { start: end.wrapping_sub(GROUP * size), size, mask: MASKS[size] }
    }
}

impl<'a> Nodes<'a> {
    /// Reads the header and the footer, and returns the nodes and the address of the root.
    pub fn open(bytes: &'a [u8]) -> Option<(Self, usize)> {
        let version = u64::from_le_bytes(*bytes.first_chunk()?);
        let (index_len, checksum_len) = match version {
            1 => (0, 0),
            2 => (MAX_EDGES, 0),
            3 => (MAX_EDGES, CHECKSUM_LEN),
            _ => return None,
        };
        let root = bytes.get(..bytes.len().checked_sub(checksum_len)?)?.last_chunk()?;
        Some((Nodes { bytes, index_len }, u64::from_le_bytes(*root).try_into().ok()?))
    }

    /// Asks the CPU to load the end of a node, where its inputs are, into the cache.
    #[inline(always)]
    pub fn prefetch(self, address: usize) {
        prefetch(self.bytes, address);
    }

    /// A first look at a node, without a branch on its kind. For most nodes, a walk needs nothing
    /// else.
    ///
    /// Returns a group that ends with the inputs, and the node's [`Shape::traits`]. Here `None` only
    /// means that the caller must use [`Nodes::shape`].
    #[inline(always)]
    pub fn peek(self, address: usize) -> Option<(&'a [u8; GROUP], u32)> {
        /// The inputs, the sizes and the last byte.
        const TAIL: usize = GROUP + 2;
        // One node in ten is the leaf. Reading some other bytes for it avoids a branch.
        let is_leaf = address == LEAF;
        let end = select(is_leaf, TAIL - 1, address);
        let tail: &[u8; TAIL] = self.bytes.get(..=end)?.last_chunk()?;
        let last = usize::from(tail[TAIL - 1]);
        let shape = &SHAPES[select(is_leaf, LEAF_SHAPE, last)];
        // A general node's inputs end two bytes before its address, because the sizes come between.
        // A single-edge node's input is one byte later, and the high bit of `last` is that offset.
        let stored = tail[last >> 7..].first_chunk()?;
        Some((select(shape.has_code, &shape.coded_input, stored), shape.traits))
    }

    /// The shape of the node at `address`.
    #[inline(always)]
    pub fn shape(self, address: usize) -> Option<Cow<'static, Shape>> {
        let last = *self.bytes.get(address)?;
        let shape = &SHAPES[select(address == LEAF, LEAF_SHAPE, last.into())];
        if !shape.is_rare {
            return Some(Cow::Borrowed(shape));
        }
        let before_last = *self.bytes.get(address - 1)?;
        Some(Cow::Owned(shape.complete(before_last, self.index_len)))
    }

    /// The inputs of one group of a node's edges.
    ///
    /// The header makes sure that there are enough bytes before even the first node.
    #[inline(always)]
    pub fn inputs(
        self,
        address: usize,
        shape: &'a Shape,
        edges_after: usize,
    ) -> Option<Inputs<'a>> {
        let end = address.checked_sub(usize::from(shape.to_inputs_end) + edges_after)?;
        let stored = self.bytes.get(..end)?.last_chunk()?;
        let bytes = select(shape.has_code, &shape.coded_input, stored);
        Some(Inputs { bytes, lanes: last_lanes(usize::from(shape.edges) - edges_after) })
    }

    /// Locates the targets and outputs of one group of a node's edges.
    #[inline(always)]
    pub fn layout(self, address: usize, shape: &Shape, edges_after: usize) -> Option<Layout> {
        let edges = usize::from(shape.edges);
        let sizes = *self.bytes.get(address.wrapping_sub(shape.to_sizes.into()))?;
        let sizes = usize::from(select(shape.targets_previous, 0, sizes));
        let target_size = sizes >> 4;
        let output_size = sizes & 0x0f;

        // These distances back from the address each add one field to the one before.
        let to_targets_end = usize::from(shape.to_targets_end);
        let to_outputs_end = to_targets_end + edges * target_size;
        let to_start = to_outputs_end + (edges + usize::from(shape.is_final())) * output_size;
        let start = address.checked_sub(to_start)?;
        let group = |to_end, size| Integers::before(address - to_end - edges_after * size, size);
        Some(Layout {
            start,
            outputs: group(to_outputs_end, output_size),
            targets: group(to_targets_end, target_size),
            targets_previous: shape.targets_previous,
        })
    }

    /// Decodes the edge in one lane of a group.
    #[inline(always)]
    pub fn edge(self, layout: &Layout, lane: usize) -> Option<Edge> {
        // Every target lies before its node, so no walk can loop, even in a damaged FST. Where no
        // target is stored, the read gives 0, and the previous node is at distance 1.
        let distance = self.read(layout.targets, lane)? | u64::from(layout.targets_previous);
        let stored_at = layout.start.checked_sub(distance.try_into().ok()?)?;
        let target = select(distance == 0, LEAF, stored_at);
        Some(Edge { target, output: self.read(layout.outputs, lane)? })
    }

    /// The edge that leaves a node on `byte`. It is `Some(None)` if the node has no such edge.
    pub fn find(self, address: usize, byte: u8) -> Option<Option<Edge>> {
        let shape = &*self.shape(address)?;
        for edges_after in (0..shape.edges.into()).step_by(GROUP) {
            let inputs = self.inputs(address, shape, edges_after)?;
            let found = equal_bytes(inputs.bytes, byte) & inputs.lanes;
            if found != 0 {
                let layout = self.layout(address, shape, edges_after)?;
                return self.edge(&layout, found.trailing_zeros() as usize).map(Some);
            }
        }
        Some(None)
    }

    /// What a final node adds to the value of the key that ends in it.
    #[inline(always)]
    pub fn final_output(self, address: usize, shape: &Shape) -> Option<u64> {
        if address == LEAF {
            return Some(0);
        }
        let Layout { start, outputs, .. } = self.layout(address, shape, 0)?;
        self.read(Integers { start, ..outputs }, 0)
    }

    /// Reads the integer of one lane.
    ///
    /// It loads eight bytes and masks them. The footer makes sure that there are enough bytes after
    /// even the last node.
    #[inline(always)]
    fn read(self, array: Integers, lane: usize) -> Option<u64> {
        let at = array.start.wrapping_add(lane * array.size);
        // Written like this, the check of the bounds is one comparison.
        if at > self.bytes.len().checked_sub(size_of::<u64>())? {
            return None;
        }
        let bytes = self.bytes[at..].first_chunk()?;
        Some(u64::from_le_bytes(*bytes) & array.mask)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_documented_example_is_what_fst_writes() {
        let map = ::fst::Map::from_iter([("cat", 5), ("cot", 7)]).unwrap();
        let bytes = map.as_fst().as_bytes();
        assert_eq!(bytes[16..=18], [0, 0x10, 0x81]);
        assert_eq!(bytes[19..=26], [2, 0, 1, 1, b'o', b'a', 0x11, 2]);
        assert_eq!(bytes[27..=30], [5, 1, 0x11, 0x8a]);

        let (nodes, root) = Nodes::open(bytes).unwrap();
        let edge = |from, byte| nodes.find(from, byte)?.map(|edge| (edge.target, edge.output));
        assert_eq!(edge(root, b'c'), Some((26, 5)));
        assert_eq!(edge(26, b'o'), Some((18, 2)));
        assert_eq!(edge(18, b't'), Some((LEAF, 0)));
    }
}
