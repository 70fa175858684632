//! Reads the nodes of versions 1 to 3 of the `fst` format.
//!
//! `fst`'s own `Node` hides the array of input bytes, which the walk compares all at once, and
//! panics on damaged data. A node's address is that of its last byte, and it is read backwards.
//!
//! A *link* is a node with one edge that is not final: `OneTrans` or `OneTransNext` in `fst`. The
//! two high bits of a last byte are 00 for a plain node, 01 for a final one, and 1x for a link.

use std::hint::select_unpredictable as select;

use crate::simd::prefetch;

/// The address of the final node that has no edges and no output. It takes no space.
const LEAF: usize = 0;
/// Since version 2, a node with more edges than this also has a 256-byte index.
const MOST_EDGES_WITHOUT_INDEX: usize = 32;
/// The inputs that a link can name in its last byte, from 1. The dots are padding, so that each can
/// be read as the last lane of a group.
const COMMON_INPUTS: &[u8; GROUP + 63] =
    b"................te/oasripcnw.hlm-du012g=:bf3y5&_4v9678k%?xCDASFIBEjPTzRNM+LOqHG";

/// The edges whose inputs are read at once.
pub(super) const GROUP: usize = 16;

/// The bytes of an FST. Every read is checked, and `None` means damage.
#[derive(Clone, Copy)]
pub(super) struct Nodes<'a> {
    bytes: &'a [u8],
    index_len: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub target: usize,
    pub output: u64,
}

/// A node is its final output, outputs, targets and inputs, and then a few bytes that give their
/// number and sizes. Edges are in falling order.
pub(super) struct Node<'a> {
    pub is_final: bool,
    pub edges: usize,
    /// Ends with the input of each edge.
    inputs: &'a [u8],
    targets_end: usize,
    /// The bytes of a target in the high half, and those of an output in the low half.
    sizes: u8,
    /// Its one edge leads to the node just before it, and takes no space.
    leads_on: bool,
}

/// Where a node has its outputs and targets.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    start: usize,
    outputs: usize,
    targets: usize,
    output_size: usize,
    target_size: usize,
    leads_on: bool,
}

impl<'a> Node<'a> {
    /// The inputs of the edges before `end`, in the last lanes. The file's header keeps the read
    /// in range.
    #[inline(always)]
    pub fn inputs_before(&self, end: usize) -> Option<&'a [u8; GROUP]> {
        self.inputs.get(..self.inputs.len().wrapping_sub(self.edges - end))?.last_chunk()
    }

    #[inline(always)]
    pub fn layout(&self) -> Option<Layout> {
        let (target_size, output_size) =
            (usize::from(self.sizes >> 4), usize::from(self.sizes & 15));
        let start = self.targets_end.checked_sub(
            self.edges * (target_size + output_size) + select(self.is_final, output_size, 0),
        )?;
        let targets = self.targets_end - self.edges * target_size;
        let outputs = targets - self.edges * output_size;
        Some(Layout { start, outputs, targets, output_size, target_size, leads_on: self.leads_on })
    }
}

impl<'a> Nodes<'a> {
    /// The nodes, and the address of the root.
    pub fn open(bytes: &'a [u8]) -> Option<(Self, usize)> {
        let version = u64::from_le_bytes(*bytes.first_chunk()?);
        let (index_len, checksum_len) = match version {
            1 => (0, 0),
            2 => (256, 0),
            3 => (256, 4),
            _ => return None,
        };
        let root = bytes.get(..bytes.len().checked_sub(checksum_len)?)?.last_chunk()?;
        Some((Nodes { bytes, index_len }, u64::from_le_bytes(*root).try_into().ok()?))
    }

    /// Starts to read the end of a node, where its inputs are.
    #[inline(always)]
    pub fn prefetch(self, address: usize) {
        prefetch(self.bytes, address);
    }

    /// The inputs of a node with 1 to 16 edges, the lanes that hold them, and whether it is final.
    /// For most nodes, a walk needs no more.
    #[inline(always)]
    pub fn glance(self, address: usize) -> Option<(&'a [u8; GROUP], u32, bool)> {
        const LANES: [u16; 256] = {
            let (mut lanes, mut last) = ([0; 256], 0);
            while last < 256 {
                if let edges @ 1..=GROUP = if last >= 0x80 { 1 } else { last & 0x3f } {
                    lanes[last] = u16::MAX << (GROUP - edges);
                }
                last += 1;
            }
            lanes
        };
        let tail: &[u8; GROUP + 2] = self.bytes.get(..=address)?.last_chunk()?;
        let last = usize::from(tail[GROUP + 1]);
        // A plain node's inputs end before its sizes, and a link's own is next to its last byte.
        let (own, common) =
            (tail[last >> 7..].first_chunk()?, COMMON_INPUTS[last & 0x3f..].first_chunk()?);
        let names_its_input = last & 0xbf > 0x80;
        let inputs = select(names_its_input, common, own);
        (LANES[last] != 0).then_some((inputs, LANES[last].into(), last >> 6 == 1))
    }

    /// Reads the common nodes without a branch on their kind, which no CPU can guess.
    #[inline(always)]
    pub fn node(self, address: usize) -> Option<Node<'a>> {
        if address == LEAF {
            let (edges, targets_end, sizes) = (0, 0, 0);
            return Some(Node {
                is_final: true,
                edges,
                inputs: &[],
                targets_end,
                sizes,
                leads_on: false,
            });
        }
        // The file's header is before the first node, so three bytes can always be read.
        let &[third, second, last] = self.bytes.get(..=address)?.last_chunk()?;
        let (is_link, is_final, leads_on) = (last >= 0x80, last >> 6 == 1, last >= 0xc0);
        // The low bits hold the input of a link, or else the number of edges. If they are 0, the
        // next byte does.
        let low = usize::from(last & 0x3f);
        let sizes = select(leads_on, 0, select(low == 0, third, second));
        let sizes_at = address - usize::from(low == 0) - usize::from(!leads_on);

        let mut edges = select(is_link, 1, low);
        let mut inputs_end = address - usize::from(!is_link);
        if !(1..=MOST_EDGES_WITHOUT_INDEX).contains(&edges) {
            edges = match (low, second) {
                (0, 1) => 256,
                (0, edges) => edges.into(),
                _ => edges,
            };
            let index_len = if edges > MOST_EDGES_WITHOUT_INDEX { self.index_len } else { 0 };
            inputs_end = sizes_at.checked_sub(index_len + edges)? + edges;
        }
        let common = &COMMON_INPUTS[..GROUP + low];
        let inputs = select(is_link & (low != 0), common, self.bytes.get(..inputs_end)?);
        let targets_end = select(is_link, sizes_at, inputs_end.saturating_sub(edges));
        Some(Node { is_final, edges, inputs, targets_end, sizes, leads_on })
    }

    /// The edge that leaves a node on `byte`, if there is one.
    pub fn find(self, address: usize, byte: u8) -> Option<Option<Edge>> {
        let node = self.node(address)?;
        let inputs = node.inputs.get(node.inputs.len().checked_sub(node.edges)?..)?;
        match inputs.iter().position(|&input| input == byte) {
            Some(index) => self.edge(node.layout()?, index).map(Some),
            None => Some(None),
        }
    }

    #[inline(always)]
    pub fn edge(self, layout: Layout, index: usize) -> Option<Edge> {
        let Layout { start, outputs, targets, output_size, target_size, leads_on } = layout;
        // A target is stored as its distance before the node, so no walk can loop.
        let distance = self.int(targets + index * target_size, target_size)? | u64::from(leads_on);
        let target = select(distance == 0, LEAF, start.checked_sub(distance.try_into().ok()?)?);
        Some(Edge { target, output: self.int(outputs + index * output_size, output_size)? })
    }

    /// What a final node adds to the value of the key that ends in it.
    #[inline(always)]
    pub fn final_output(self, layout: Layout) -> Option<u64> {
        self.int(layout.start, layout.output_size)
    }

    /// A little-endian integer of up to 8 bytes.
    #[inline(always)]
    fn int(self, at: usize, size: usize) -> Option<u64> {
        const MASKS: [u64; 9] = {
            let (mut masks, mut size) = ([0; 9], 1);
            while size <= 8 {
                masks[size] = u64::MAX >> (64 - 8 * size);
                size += 1;
            }
            masks
        };
        Some(u64::from_le_bytes(*self.bytes.get(at..)?.first_chunk()?) & MASKS.get(size)?)
    }
}
