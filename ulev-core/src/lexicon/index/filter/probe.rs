//! Finds the words that start with one end of the typed text, give or take a few edits.

use std::ops::Range;

use super::alphabet::{CODES, KEY_LEN, code_at};
use super::trie::{Path, Trie};
use crate::engine::universal::TableState;
use crate::engine::{Cost, ones};
use crate::simd::prefetch;
use crate::universal::Edits;

/// One end of the typed text, and the edits that it may take.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub key: u64,
    pub len: usize,
    pub bound: Cost,
    /// A second code that the last place accepts.
    pub or_last: Option<usize>,
}

/// A node that has been reached with the automaton in a live state.
pub(super) type Reached = (u32, TableState);

impl Probe {
    /// Like [`run`](Probe::run) for no edit, where the `path` of the key has the answer.
    #[inline(always)]
    pub fn run_exactly(self, trie: &Trie, path: &Path, found: &mut Vec<Range<u32>>) {
        let node = path.node(self.len);
        found.push(node.words());
        if let Some(code) = self.or_last {
            let other = trie.descend(path.node(self.len - 1), code).words();
            found.extend((other != node.words()).then_some(other));
        }
    }

    /// Adds ranges of `trie` that hold every word with a prefix within the bound.
    #[inline(always)]
    pub fn run(
        self,
        trie: &Trie,
        edits: Edits,
        queue: &mut Vec<Reached>,
        found: &mut Vec<Range<u32>>,
    ) {
        // The padded probe, both ways round: the codes at each place, and the places of each code.
        let (mut codes, mut places) = ([0u32; 32], [0u32; CODES]);
        let own = (0..self.len.min(KEY_LEN)).map(|depth| (depth, code_at(self.key, depth)));
        for (depth, code) in own.chain(self.or_last.map(|code| (self.len - 1, code))) {
            codes[depth + self.bound as usize] |= 1 << code;
            places[code] |= 1 << (depth + self.bound as usize);
        }
        let (width, end) = (2 * self.bound as usize + 1, self.len + self.bound as usize);

        // Breadth first, so that the reads of many nodes are under way at once.
        queue.clear();
        queue.push((0, TableState::start(edits, self.bound)));
        let mut next = 0;
        while let Some(&(index, state)) = queue.get(next) {
            next += 1;
            let (node, depth) = (trie.node(index), state.depth());
            // No word that ends here matches unless the probe does, so code 0 is never wanted.
            let wanted = state.wanted().map_or(!1, |wanted| {
                let at =
                    |place: usize| codes[(depth + place) % 32] * u32::from(wanted >> place & 1);
                (0..width).fold(0, |codes, place| codes | at(place))
            });
            let has_matched = (depth >= end) | state.cost(end.wrapping_sub(depth)).is_some();
            if has_matched | node.is_leaf() {
                if has_matched | (node.codes & wanted != 0) {
                    prefetch(&trie.signatures, node.words().start as usize);
                    prefetch(&trie.signatures, node.words().start as usize + 8);
                    found.push(node.words());
                }
                continue;
            }
            for code in ones((node.codes & wanted).into()) {
                let vector = places[code % CODES] >> depth & ((1 << width) - 1);
                prefetch(&trie.nodes, node.child(code) as usize);
                queue.push((node.child(code), state.next(vector as u8)));
            }
        }
    }
}
