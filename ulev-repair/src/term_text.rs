//! The terms of an index as one text, with a filter that says where a word may be inside them.
//!
//! The text is cut into blocks of whole terms. Each block has a signature, with a bit set for the
//! hash of each *trigram*, or three bytes in a row, that it holds. A block can hold `hose` only if
//! it has the bits of both `hos` and `ose`, and nearly all others are never read.
//!
//! The signatures of 64 blocks are stored sliced: one number has the same bit of each block. So one
//! AND for each trigram of a word tests 64 blocks. The numbers of one bit lie in a row, so a trigram
//! costs few cache misses.

use std::fmt;

/// The character after each term in a [`TermText`].
pub const TERM_SEPARATOR: char = '\0';

/// A block ends with the first term that makes it this many bytes long.
const BLOCK_BYTES: usize = 512;

/// The bits in a signature. At most a quarter of them are then set, and the signatures take half as
/// much memory as the text.
const SIGNATURE_BITS: usize = 2048;

/// The blocks whose signatures are stored together.
const GROUP: usize = u64::BITS as usize;

/// A list of terms, in which those that hold some word are quickly found.
///
/// ```
/// use ulev_repair::engine::TermText;
///
/// let mut terms = TermText::default();
/// terms.push("gartenschlauch");
/// let mut is_found = false;
/// terms.scan("schlauch", &mut |text| is_found |= text.contains("schlauch"));
/// assert!(is_found);
/// ```
#[derive(Clone, Default)]
pub struct TermText {
    text: String,
    /// Where each block starts in `text`.
    starts: Vec<usize>,
    /// A row for each bit of a signature. It has a number for each group of blocks, with the blocks
    /// that have that bit.
    slices: Vec<u64>,
}

impl TermText {
    /// Appends a term, and [`TERM_SEPARATOR`] after it.
    pub fn push(&mut self, term: &str) {
        if self.starts.last().is_none_or(|start| self.text.len() - start >= BLOCK_BYTES) {
            self.starts.push(self.text.len());
            if self.starts.len() > self.row_len() * GROUP {
                self.lengthen_rows();
            }
        }
        let block = self.starts.len() - 1;
        let row_len = self.row_len();
        for bit in signature(term) {
            self.slices[bit * row_len + block / GROUP] |= 1 << (block % GROUP);
        }
        self.text.push_str(term);
        self.text.push(TERM_SEPARATOR);
    }

    /// All terms, in the order in which they were added.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Gives `visit` runs of whole terms, among which is every term that holds `word`.
    pub fn scan(&self, word: &str, visit: &mut dyn FnMut(&str)) {
        let bits: Vec<_> = signature(word).collect();
        if bits.is_empty() {
            return visit(&self.text);
        }
        let row_len = self.row_len();
        for group in 0..self.starts.len().div_ceil(GROUP) {
            let slices = bits.iter().map(|&bit| self.slices[bit * row_len + group]);
            let mut blocks = slices.fold(u64::MAX, |blocks, slice| blocks & slice);
            while blocks != 0 {
                let block = group * GROUP + blocks.trailing_zeros() as usize;
                let end = self.starts.get(block + 1).copied().unwrap_or(self.text.len());
                visit(&self.text[self.starts[block]..end]);
                blocks &= blocks - 1;
            }
        }
    }

    fn row_len(&self) -> usize {
        self.slices.len() / SIGNATURE_BITS
    }

    /// Makes room for a quarter more groups, and for at least one.
    fn lengthen_rows(&mut self) {
        let old_len = self.row_len();
        let new_len = old_len + old_len / 4 + 1;
        let mut slices = vec![0; new_len * SIGNATURE_BITS];
        for (bit, row) in slices.chunks_mut(new_len).enumerate() {
            row[..old_len].copy_from_slice(&self.slices[bit * old_len..][..old_len]);
        }
        self.slices = slices;
    }
}

impl fmt::Debug for TermText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TermText").field("bytes", &self.text.len()).finish_non_exhaustive()
    }
}

/// The bit of each trigram of a text, by Fibonacci hashing.
fn signature(text: &str) -> impl Iterator<Item = usize> {
    /// 2³² divided by the golden ratio.
    const MULTIPLIER: u32 = 0x9e37_79b9;

    text.as_bytes().windows(3).map(|bytes| {
        let trigram = u32::from_le_bytes([bytes[0], bytes[1], bytes[2], 0]);
        (trigram.wrapping_mul(MULTIPLIER) >> (u32::BITS - SIGNATURE_BITS.ilog2())) as usize
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scan_visits_every_term_with_the_word_and_skips_most_others() {
        let mut rng = fastrand::Rng::with_seed(1);
        let letters: Vec<_> = ('a'..='z').chain('а'..='я').collect();
        let mut word = |length| -> String {
            (0..rng.usize(0..=length)).map(|_| letters[rng.usize(..letters.len())]).collect()
        };
        let terms: Vec<_> = (0..20_000).map(|_| word(12)).collect();
        let mut text = TermText::default();
        terms.iter().for_each(|term| text.push(term));

        for term in terms.iter().step_by(200) {
            let part: String = term.chars().skip(2).collect();
            let holds_part = |term: &&str| !term.is_empty() && term.contains(&part);
            let mut visited = String::new();
            text.scan(&part, &mut |terms| visited += terms);
            let found: Vec<_> = visited.split(TERM_SEPARATOR).filter(holds_part).collect();
            let expected: Vec<_> = terms.iter().map(String::as_str).filter(holds_part).collect();
            assert_eq!(found, expected);
            assert!(part.chars().count() < 6 || visited.len() < text.as_str().len() / 10);
        }
    }
}
