//! The exact distances of many words at once, with no branch that depends on a word.
//!
//! Each word is the bit vector of Myers' recurrence, in one lane of a vector, and the loop runs over
//! the typed text, which is the same for all. A batch is 512 bytes with one byte for each character:
//! 32 words of up to 16 characters, 16 of up to 32, or 8 of up to 64. Comparing all its bytes with a
//! typed character gives 512 bits, which are the characteristic vectors of all the lanes.
//!
//! An ASCII character is its own byte. Any other character only has to be told apart from the typed
//! ones, so its byte is 128 plus its first position in the typed text, or 192 if it is not there.

use std::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

use crate::Pattern;
use crate::engine::Cost;
use crate::lexicon::Scored;
use crate::lexicon::index::words::Text;
use crate::simd::wide::Simd;
use crate::simd::{LANES, characteristic_vector};
use crate::text::{Fold, Symbol, Symbols};
use crate::universal::Edits;

const BATCH_BYTES: usize = 512;

/// An unsigned integer with one bit for each character of a word.
pub(super) trait Lane:
    Copy
    + Ord
    + From<u8>
    + Into<u64>
    + Not<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<Self, Output = Self>
    + Shr<Self, Output = Self>
{
    fn from_le_slice(bytes: &[u8]) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn ones(self) -> Self;
}

macro_rules! lanes {
    ($($integer:ty),*) => {$(
        impl Lane for $integer {
            #[inline(always)]
            fn from_le_slice(bytes: &[u8]) -> Self {
                bytes.first_chunk().map_or(0, |bytes| Self::from_le_bytes(*bytes))
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }
            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }
            #[inline(always)]
            fn ones(self) -> Self {
                self.count_ones() as Self
            }
        }
    )*};
}
lanes!(u16, u32, u64);

/// The typed text, and the way in which words are narrowed to bytes for it.
struct Typed<const WIDTH: usize> {
    /// Filled up with [`Symbol::PAD`].
    symbols: [Symbol; WIDTH],
    len: usize,
    fold: Fold,
}

impl<const WIDTH: usize> Typed<WIDTH> {
    #[inline(always)]
    fn byte(&self, symbol: Symbol) -> u8 {
        symbol.as_ascii().unwrap_or_else(
            #[inline(always)]
            || {
                let symbols = &self.symbols[..self.len.next_multiple_of(LANES)];
                0x80 + characteristic_vector(symbols, symbol).trailing_zeros() as u8
            },
        )
    }

    /// Writes a byte for each of the first characters of `text`, and returns their number. For a
    /// text that does not fit, that is more than `WIDTH`.
    #[inline(always)]
    fn narrow(&self, text: Text, out: &mut [u8; WIDTH]) -> usize {
        if let Some(bytes) = text.padded.first_chunk().filter(|_| text.is_ascii) {
            *out = *bytes;
            return text.len.min(WIDTH + 1);
        }
        let mut len = 0;
        for symbol in Symbols::new(text.bytes(), self.fold) {
            let Some(slot) = out.get_mut(len) else { return WIDTH + 1 };
            *slot = self.byte(symbol);
            len += 1;
        }
        len
    }
}

#[repr(align(64))]
struct Batch([u8; BATCH_BYTES]);

impl Batch {
    /// For each word, the positions at which it has `byte`.
    #[inline(always)]
    fn equal<L: Lane, const WORDS: usize>(&self, simd: impl Simd, byte: u8) -> [L; WORDS] {
        let mut bits = [[0; 8]; BATCH_BYTES / 64];
        for (bits, bytes) in bits.iter_mut().zip(self.0.as_chunks().0) {
            *bits = simd.equal(bytes, byte).to_le_bytes();
        }
        let mut lanes = [L::from(0); WORDS];
        for (index, lane) in lanes.iter_mut().enumerate() {
            *lane = L::from_le_slice(&bits.as_flattened()[index * size_of::<L>()..]);
        }
        lanes
    }
}

/// Like [`verify`](super::verify::verify), for a pattern with unit costs whose typed text and bound
/// together are at most `WIDTH`, the bits of `L`. `WORDS` of those make up a batch.
#[inline(always)]
pub(super) fn verify_in_lanes<'a, L: Lane, const WIDTH: usize, const WORDS: usize>(
    simd: impl Simd,
    pattern: &Pattern,
    mut candidates: impl Iterator<Item = (u32, Text<'a>)>,
    found: &mut Vec<Scored>,
) {
    const { assert!(WIDTH == 8 * size_of::<L>() && WIDTH * WORDS == BATCH_BYTES) };
    simd.run(
        #[inline(always)]
        || {
            let (symbols, fold) = (pattern.engine.typed(), pattern.metric.fold);
            let mut typed = Typed { symbols: [Symbol::PAD; WIDTH], len: symbols.len(), fold };
            typed.symbols[..symbols.len()].copy_from_slice(symbols);
            let mut bytes = [0; WIDTH];
            for (byte, &symbol) in bytes.iter_mut().zip(symbols) {
                *byte = typed.byte(symbol);
            }

            let mut batch = Batch([0; BATCH_BYTES]);
            let (mut lengths, mut ranks) = ([L::from(0); WORDS], [0; WORDS]);
            loop {
                let (words, mut filled) = (batch.0.as_chunks_mut().0, 0);
                while filled < WORDS
                    && let Some((rank, text)) = candidates.next()
                {
                    lengths[filled] = L::from(typed.narrow(text, &mut words[filled]) as u8);
                    ranks[filled] = rank;
                    filled += 1;
                }
                if filled == 0 {
                    return;
                }
                if fold.includes(Fold::CASE) {
                    batch.0.make_ascii_lowercase();
                }

                let bytes = &bytes[..typed.len];
                let costs = match pattern.metric.edits {
                    Edits::Hamming => mismatches(simd, &batch, &lengths, bytes, pattern),
                    _ => distances::<L, WIDTH, WORDS>(simd, &batch, &lengths, bytes, pattern),
                };
                let mut kept = found.len();
                found.extend([Scored::new(0, 0); WORDS]);
                for (&cost, &rank) in costs.iter().zip(&ranks).take(filled) {
                    found[kept] = Scored::new(cost.into() as Cost, rank);
                    kept += usize::from(cost.into() <= pattern.bound.into());
                }
                found.truncate(kept);
            }
        },
    );
}

/// The distance of each word in the batch, or anything over the bound if it is no match.
#[inline(always)]
fn distances<L: Lane, const WIDTH: usize, const WORDS: usize>(
    simd: impl Simd,
    batch: &Batch,
    lengths: &[L; WORDS],
    typed: &[u8],
    pattern: &Pattern,
) -> [L; WORDS] {
    let (none, one, all) = (L::from(0), L::from(1), !L::from(0));
    let swaps = if pattern.metric.edits == Edits::Transposition { all } else { none };
    let merges = if pattern.metric.edits == Edits::MergeSplit { all } else { none };
    let (mut rises, mut falls) = ([all; WORDS], [none; WORDS]);
    let (mut equal_before, mut level_before, mut grew_before) =
        ([none; WORDS], [none; WORDS], [none; WORDS]);
    for &byte in typed {
        let equal: [L; WORDS] = batch.equal(simd, byte);
        for lane in 0..WORDS {
            let (equal, up, down) = (equal[lane], rises[lane], falls[lane]);
            let swapped = (equal & !level_before[lane]) << one & equal_before[lane];
            let free = equal | swapped & swaps | (up << one | grew_before[lane]) & merges;
            let level = ((free & up).plus(up) ^ up) | free | down;
            let (grew, shrank) = ((down | !(level | up)) << one | one, (level & up) << one);
            (rises[lane], falls[lane]) = (shrank | !(level | grew), level & grew);
            (equal_before[lane], level_before[lane], grew_before[lane]) = (equal, level, grew);
        }
    }

    // The last column holds the distance to every prefix of a word. Only these lengths can match.
    let bound = pattern.bound as usize;
    let mut costs = [all; WORDS];
    for len in typed.len().saturating_sub(bound)..typed.len() + bound + 1 {
        let rows = if len == 0 { none } else { all >> L::from((WIDTH - len) as u8) };
        let (len, start) = (L::from(len as u8), L::from(typed.len() as u8));
        let longest = if pattern.metric.prefix { all } else { len };
        for lane in 0..WORDS {
            let cost = start.plus((rises[lane] & rows).ones()).minus((falls[lane] & rows).ones());
            let counts = (len <= lengths[lane]) & (lengths[lane] <= longest);
            costs[lane] = costs[lane].min(if counts { cost } else { all });
        }
    }
    costs
}

/// Like [`distances`], where only substitutions are allowed.
#[inline(always)]
fn mismatches<L: Lane, const WORDS: usize>(
    simd: impl Simd,
    batch: &Batch,
    lengths: &[L; WORDS],
    typed: &[u8],
    pattern: &Pattern,
) -> [L; WORDS] {
    let (len, all) = (L::from(typed.len() as u8), !L::from(0));
    let longest = if pattern.metric.prefix { all } else { len };
    let mut costs = [len; WORDS];
    for (position, &byte) in typed.iter().enumerate() {
        let equal: [L; WORDS] = batch.equal(simd, byte);
        for lane in 0..WORDS {
            costs[lane] = costs[lane].minus(equal[lane] >> L::from(position as u8) & L::from(1));
        }
    }
    for lane in 0..WORDS {
        let counts = (len <= lengths[lane]) & (lengths[lane] <= longest);
        costs[lane] = if counts { costs[lane] } else { all };
    }
    costs
}
