//! Rejects most ASCII words without a branch, before any automaton runs.

use crate::Metric;
use crate::engine::Cost;
use crate::simd::count_unmatched;
use crate::text::{Fold, Symbol};
use crate::universal::Edits;

const MAX_BOUND: usize = 4;
/// The characters sampled from each end of a word.
const END: usize = 8;
/// Equal to no ASCII character.
const OTHER: u8 = 0xff;
const ONES: u64 = u64::MAX / 0xff;

/// For each length of word, the sampled bytes that repeat no earlier one, as 1.
const DISTINCT: [[u8; 16]; 17] = {
    let (mut distinct, mut index) = ([[0; 16]; 17], 4 * 16);
    while index < 17 * 16 {
        let (len, lane) = (index / 16, index % 16);
        let head = if len < END { 4 } else { END };
        distinct[len][lane] = (lane < head || lane + len >= 16 + head) as u8;
        index += 1;
    }
    distinct
};

/// A lower bound on the distance, from the characters of a word that have no equal one nearby.
///
/// Within n edits, a character that is kept moves at most n places from either end. An edit
/// spoils one character of the longer text, or two if it is a merge or a split.
#[derive(Clone, Debug)]
pub(crate) struct Sieve {
    /// The two ends of the typed text, with `MAX_BOUND` places on either side.
    ends: [[u8; END + 2 * MAX_BOUND]; 2],
    len: usize,
    bound: usize,
    spoiled: usize,
    nocase: bool,
}

impl Sieve {
    /// How far `bound` edits can move a character, and how many characters they can spoil.
    #[inline]
    pub fn harm(edits: Edits, bound: Cost) -> [usize; 2] {
        [bound, if edits == Edits::MergeSplit { 2 * bound } else { bound }]
            .map(|most| most as usize)
    }

    /// `None` where the lower bound would not hold, or would reject too little.
    #[inline]
    pub fn new<T: Copy>(
        typed: &[T],
        symbol: impl Fn(T) -> Symbol,
        [bound, spoiled]: [usize; 2],
        metric: &Metric,
    ) -> Option<Sieve> {
        let len = typed.len();
        if metric.prefix || bound > MAX_BOUND {
            return None;
        }
        let byte =
            |index: usize| typed.get(index).and_then(|&c| symbol(c).as_ascii()).unwrap_or(OTHER);
        let ends = [0, len.wrapping_sub(END)].map(|start| {
            std::array::from_fn(|place| byte(start.wrapping_add(place).wrapping_sub(MAX_BOUND)))
        });
        Some(Sieve { ends, len, bound, spoiled, nocase: metric.fold.includes(Fold::CASE) })
    }

    /// If true, `word` is not within the bound.
    #[inline(always)]
    pub fn rejects(&self, word: &[u8]) -> bool {
        let len = word.len();
        if len < 4 {
            return len + self.bound < self.len;
        }
        // Overlapping reads avoid a branch on the length.
        let four =
            |at: usize| u64::from(word[at..].first_chunk().map_or(0, |b| u32::from_le_bytes(*b)));
        let inner = (len - 4).min(4);
        let mut ends = [four(0) | four(inner) << 32, four(len - 4 - inner) | four(len - 4) << 32];
        let is_ascii = (ends[0] | ends[1]) & (ONES * 0x80) == 0;
        if self.nocase {
            ends = ends.map(lowercase);
        }
        let shifts = MAX_BOUND - self.bound..MAX_BOUND + self.bound + 1;
        let unmatched = count_unmatched(ends, &DISTINCT[len.min(16)], &self.ends, shifts) as usize;
        // Bytes that are not sampled may be fewer characters.
        let (missing, extra) = (self.len.saturating_sub(len), len.min(16).saturating_sub(self.len));
        is_ascii & ((unmatched + missing > self.spoiled) | (missing + extra > self.bound))
    }
}

/// Lowers the case of eight ASCII bytes.
#[inline(always)]
fn lowercase(bytes: u64) -> u64 {
    let at_least = |byte: u8| bytes.wrapping_add(ONES * u64::from(0x80 - byte));
    bytes | (at_least(b'A') & !at_least(b'Z' + 1) & (ONES * 0x80)) >> 2
}
