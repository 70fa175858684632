//! Reads the nodes of versions 1 to 3 of the `fst` format.
//!
//! `fst`'s own `Node` hides the array of input bytes, which the walk compares all at once, and
//! panics on damaged data. A node's address is that of its last byte, and it is read backwards.

/// The address of the final node that has no edges and no output. It takes no space.
const LEAF: usize = 0;
/// Since version 2, a node with more edges than this also has a 256-byte index.
const MOST_EDGES_WITHOUT_INDEX: usize = 32;
/// The inputs that a node with one edge can name in its last byte, from 1.
const COMMON_INPUTS: &[u8; 64] =
    b"\0te/oasripcnw.hlm-du012g=:bf3y5&_4v9678k%?xCDASFIBEjPTzRNM+LOqHG";

/// The bytes of an FST. Every read is checked, and `None` means damage.
#[derive(Clone, Copy)]
pub(super) struct Nodes<'a> {
    bytes: &'a [u8],
    index_len: usize,
}

pub(super) enum Node {
    Leaf,
    /// Not final, and with one edge.
    Link(u8, Edge),
    Branch(Branch),
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub target: usize,
    pub output: u64,
}

/// A node laid out as: final output, outputs, targets, inputs. Edges are in falling order.
pub(super) struct Branch {
    pub is_final: bool,
    pub edges: usize,
    start: usize,
    outputs: usize,
    targets: usize,
    inputs: usize,
    output_size: usize,
    target_size: usize,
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

    #[inline(always)]
    pub fn node(self, address: usize) -> Option<Node> {
        if address == LEAF {
            return Some(Node::Leaf);
        }
        // The file's header is before the first node, so three bytes can always be read.
        let &[third, second, last] = self.bytes.get(..=address)?.last_chunk()?;
        // The low bits hold the input or the number of edges. If they are 0, the next byte does.
        let low = last & 0x3f;
        let (end, sizes) = if low == 0 { (address - 1, third) } else { (address, second) };
        let (target_size, output_size) = (usize::from(sizes >> 4), usize::from(sizes & 0xf));

        if last & 0x80 != 0 {
            let input = if low == 0 { second } else { COMMON_INPUTS[usize::from(low)] };
            if last & 0x40 != 0 {
                return Some(Node::Link(input, Edge { target: end - 1, output: 0 }));
            }
            let start = end.checked_sub(1 + target_size + output_size)?;
            let target = self.target(start, start + output_size, target_size)?;
            return Some(Node::Link(input, Edge { target, output: self.int(start, output_size)? }));
        }

        let edges = match (low, second) {
            (0, 1) => 256,
            (0, edges) | (edges, _) => usize::from(edges),
        };
        let is_final = last & 0x40 != 0;
        let index_len = if edges > MOST_EDGES_WITHOUT_INDEX { self.index_len } else { 0 };
        let final_size = if is_final { output_size } else { 0 };
        let len = final_size + edges * (output_size + target_size + 1) + index_len + 1;
        let start = end.checked_sub(len)?;
        let outputs = start + final_size;
        let targets = outputs + edges * output_size;
        let inputs = targets + edges * target_size;
        Some(Node::Branch(Branch {
            is_final,
            edges,
            start,
            outputs,
            targets,
            inputs,
            output_size,
            target_size,
        }))
    }

    /// The edge that leaves a node on `byte`, if there is one.
    pub fn find(self, address: usize, byte: u8) -> Option<Option<Edge>> {
        Some(match self.node(address)? {
            Node::Leaf => None,
            Node::Link(input, edge) => (input == byte).then_some(edge),
            Node::Branch(branch) => {
                let inputs = self.bytes.get(branch.inputs..branch.inputs + branch.edges)?;
                match inputs.iter().position(|&input| input == byte) {
                    Some(index) => Some(self.edge(&branch, index)?),
                    None => None,
                }
            }
        })
    }

    /// The inputs of 16 edges from `first` on. The file's footer keeps the read in range.
    #[inline(always)]
    pub fn inputs(self, branch: &Branch, first: usize) -> Option<&'a [u8; 16]> {
        self.bytes.get(branch.inputs + first..)?.first_chunk()
    }

    #[inline(always)]
    pub fn edge(self, branch: &Branch, index: usize) -> Option<Edge> {
        let Branch { start, outputs, targets, output_size, target_size, .. } = *branch;
        let target = self.target(start, targets + index * target_size, target_size)?;
        Some(Edge { target, output: self.int(outputs + index * output_size, output_size)? })
    }

    #[inline(always)]
    pub fn final_output(self, branch: &Branch) -> Option<u64> {
        self.int(branch.start, branch.output_size)
    }

    /// A target is stored as its distance before the node, so no walk can loop.
    #[inline(always)]
    fn target(self, node_start: usize, at: usize, size: usize) -> Option<usize> {
        match self.int(at, size)? {
            0 => Some(LEAF),
            distance => node_start.checked_sub(distance.try_into().ok()?),
        }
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
