//! The prefilter for at most one edit, which leaves either the start or the end of a text as it was.
//!
//! A word within one edit of `elephant` starts with `elep` or ends with `hant`. Each of the two is
//! one comparison of four bytes.

use crate::text::{Fold, Symbol};
use crate::universal::Edits;

/// Up to four bytes from each half of the typed text. The default rejects nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Anchors {
    /// The bytes, as a word's first four and last four would have them.
    bytes: [u32; 2],
    /// The bits that are compared. They leave out missing bytes, and the case of a letter if the
    /// metric ignores it.
    masks: [u32; 2],
    /// Under a folding flag, the high bit of each byte. A character beyond ASCII may fold to
    /// anything, so a word that has one at an end is never rejected.
    unknown: u32,
}

impl Anchors {
    pub fn new(typed: &[Symbol], edits: Edits, fold: Fold) -> Anchors {
        let (head, rest) = typed.split_at(typed.len() / 2);
        // A swap or a merge can span the cut, so one character there belongs to neither half.
        let tail = rest.get(usize::from(edits != Edits::Levenshtein)..).unwrap_or_default();
        // An ASCII letter has its case in one bit.
        let counts = if fold.includes(Fold::CASE) { !0x20 } else { 0xff };
        let [mut bytes, mut masks] = [[[0; 4]; 2]; 2];
        for (place, byte) in (0..4).zip(head.iter().flat_map(|symbol| symbol.bytes())) {
            (bytes[0][place], masks[0][place]) = (byte, counts);
        }
        for (place, byte) in (0..4).rev().zip(tail.iter().flat_map(|symbol| symbol.bytes()).rev()) {
            (bytes[1][place], masks[1][place]) = (byte, counts);
        }
        Anchors {
            bytes: bytes.map(u32::from_le_bytes),
            masks: masks.map(u32::from_le_bytes),
            unknown: if fold == Fold::NONE { 0 } else { 0x8080_8080 },
        }
    }

    /// If true, `word` is more than one edit away.
    #[inline(always)]
    pub fn rejects(&self, word: &[u8]) -> bool {
        let (Some(first), Some(last)) = (word.first_chunk(), word.last_chunk()) else {
            return false;
        };
        let ends = [*first, *last].map(u32::from_le_bytes);
        let differs = |end: usize| (ends[end] ^ self.bytes[end]) & self.masks[end] != 0;
        differs(0) && differs(1) && (ends[0] | ends[1]) & self.unknown == 0
    }
}
