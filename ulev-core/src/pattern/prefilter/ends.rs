//! Counts the characters at the ends of a word that have no equal one nearby in the typed text.
//!
//! Within n edits, a character that is kept moves by at most n places, counted from either end. So
//! a character without an equal one that near must have been edited, and too many of those rule the
//! word out. The typed text is stored once for each shift, and one vector comparison tests a shift
//! at all places:
//!
//! ```text
//! word             c a s t l e
//! typed, shift −1  a n d l e .
//! typed, shift  0  c a n d l e
//! typed, shift +1  . c a n d l
//! no equal one     . . x x . .     two characters, so `castle` is not within one edit of `candle`
//! ```

use std::array::from_fn;

use crate::simd::count_unmatched;
use crate::text::Fold;

/// The bytes sampled from each end of a word.
const END: usize = 8;
/// Stands for a place beyond the text, or for a character that is not ASCII.
pub(super) const OTHER: u8 = 0xff;
const ONES: u64 = u64::MAX / 0xff;

/// The bytes of a sample.
pub(super) const BOTH: usize = 2 * END;
/// The bytes that one read takes, and so the fewest that can be sampled.
const READ: usize = 4;

/// The reads of a short word overlap. For each length of word, this has a 1 in each byte of the
/// sample that is not a repeat of an earlier one, so that no character is counted twice.
const DISTINCT: [[u64; 2]; BOTH + 1] = {
    let (mut distinct, mut index) = ([[0; 2]; BOTH + 1], READ * BOTH);
    while index < (BOTH + 1) * BOTH {
        let (len, lane) = (index / BOTH, index % BOTH);
        // The first lanes hold the word's first `head` bytes, and the last lane its last byte.
        let head = if len < END { READ } else { END };
        let is_new = lane < head || lane + len >= BOTH + head;
        distinct[len][lane / END] |= (is_new as u64) << (8 * (lane % END));
        index += 1;
    }
    distinct
};

/// The first and the last bytes of a word.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    bytes: [u64; 2],
    /// The length of the word.
    len: usize,
}

impl Sample {
    /// `None` for a word under four bytes.
    #[inline(always)]
    pub fn of(word: &[u8]) -> Option<Sample> {
        // Overlapping reads avoid a branch on the length.
        let eight = |end: &[u8]| {
            let [low, high] =
                [end.first_chunk()?, end.last_chunk()?].map(|b| u32::from_le_bytes(*b));
            Some(u64::from(low) | u64::from(high) << 32)
        };
        let (len, end) = (word.len(), word.len().min(END));
        Some(Sample { bytes: [eight(&word[..end])?, eight(&word[len - end..])?], len })
    }

    #[inline(always)]
    fn distinct(self) -> [u64; 2] {
        DISTINCT[self.len.min(BOTH)]
    }

    #[inline(always)]
    pub fn is_ascii(self) -> bool {
        (self.bytes[0] | self.bytes[1]) & (ONES * 0x80) == 0
    }
}

/// The two ends of the typed text, moved each way by each number of places that edits can.
#[derive(Clone, Debug)]
pub(super) struct Ends<const ROWS: usize> {
    /// One row for each shift. If there are fewer shifts, the last is repeated, which is cheaper
    /// than a loop of varying length.
    rows: [[u8; BOTH]; ROWS],
    /// Set in every byte on both sides. Under `nocase`, it is the case of an ASCII letter.
    ignored: [u8; BOTH],
}

impl<const ROWS: usize> Ends<ROWS> {
    /// `text` has a byte for each place. `None` if there are too few rows.
    #[inline(always)]
    pub fn new(text: &[u8], moved: usize, fold: Fold) -> Option<Self> {
        const PAD: usize = 8;
        const { assert!(ROWS / 2 <= PAD) };
        if moved > ROWS / 2 {
            return None;
        }
        let (mut padded, kept) = ([[OTHER; END + 2 * PAD]; 2], text.len().min(END + PAD));
        padded[0][PAD..][..kept].copy_from_slice(&text[..kept]);
        padded[1][END + PAD - kept..][..kept].copy_from_slice(&text[text.len() - kept..]);
        let ignored = if fold.includes(Fold::CASE) { 0x20 } else { 0 };
        let rows = from_fn(|row| {
            let start = PAD - moved + row.min(2 * moved);
            from_fn(|lane| padded[lane / END][start + lane % END] | ignored)
        });
        Some(Ends { rows, ignored: [ignored; BOTH] })
    }

    /// The characters of an ASCII sample that are not kept in any match.
    #[inline(always)]
    pub fn spoiled_ascii(&self, sample: Sample) -> usize {
        count_unmatched(sample.bytes, sample.distinct(), &self.rows, &self.ignored)
    }

    /// The same for any sample, where a place is a byte. It is 0 if a character has over two bytes.
    #[inline(always)]
    pub fn spoiled_narrow(&self, sample: Sample) -> usize {
        let Sample { bytes, .. } = sample;
        let weights = from_fn(|end| sample.distinct()[end] & last_bytes(bytes[end]));
        let is_narrow = !(has_longer_character(bytes[0]) | has_longer_character(bytes[1]));
        count_unmatched(bytes, weights, &self.rows, &self.ignored) * usize::from(is_narrow)
    }
}

/// Sets the low bit of each byte that is ASCII, or that follows the first byte of a sequence and
/// is none itself. That is at most one for each character.
#[inline(always)]
fn last_bytes(bytes: u64) -> u64 {
    let firsts = bytes & bytes << 1;
    (!bytes | firsts << 8 & !firsts) >> 7
}

/// Whether a character of three or four bytes starts among these.
#[inline(always)]
fn has_longer_character(bytes: u64) -> bool {
    bytes & bytes << 1 & bytes << 2 & (ONES * 0x80) != 0
}
