//! The exact distances of many words at once, with no branch that depends on a word.
//!
//! This is Myers' bit-parallel algorithm with one word in each lane of a vector. The bits of a lane
//! stand for the word's characters, and the loop runs over the typed text, which is the same for
//! all lanes.
//!
//! A batch is 512 bytes, with one byte for each character: 32 words of up to 16 characters, 16 of
//! up to 32, or 8 of up to 64. Comparing all its bytes with one typed character gives 512 bits,
//! which are the *characteristic vectors* (Myers' `Eq`) of all lanes. For the typed text `cat`,
//! with the lowest bit on the left:
//!
//! ```text
//!      lane 0   lane 1
//!      coat     act
//! c    1000     010
//! a    0010     100
//! t    0001     001
//! ```
//!
//! To fit in one byte, characters are *narrowed*. An ASCII character is its own byte. Any other
//! only has to be compared with the typed ones. So the non-ASCII typed characters are numbered from
//! 128 on, and all the rest become [`UNTYPED`].

use std::hint::select_unpredictable as select;

use crate::Pattern;
use crate::engine::myers::{Columns, Word};
use crate::engine::{Cost, ones};
use crate::lexicon::Scored;
use crate::lexicon::index::words::{Kind, Text};
use crate::simd::wide::{GROUP, Simd};
use crate::text::{Fold, Symbol, Symbols};
use crate::universal::Edits;

const BATCH_BYTES: usize = 512;
/// The bytes of a batch that one comparison covers.
const CHUNK: usize = 64;
/// The byte of every character beyond ASCII that was not typed.
const UNTYPED: u8 = 0xff;
/// The byte of the first typed character beyond ASCII.
const FIRST_NON_ASCII: u8 = 0x80;
/// The bytes of text that [`Simd::characters`] reads.
const SPLIT_BYTES: usize = 64;

/// An unsigned integer with one bit for each character of a word.
pub(super) trait Lane: Word {
    fn from_le_slice(bytes: &[u8]) -> Self;
}

macro_rules! lanes {
    ($($integer:ty),*) => {$(
        impl Lane for $integer {
            #[inline(always)]
            fn from_le_slice(bytes: &[u8]) -> Self {
                bytes.first_chunk().map_or(0, |bytes| Self::from_le_bytes(*bytes))
            }
        }
    )*};
}
lanes!(u16, u32, u64);

/// The narrowed typed text, and the table that narrows words in the same way.
struct Typed<const WIDTH: usize> {
    bytes: [u8; WIDTH],
    len: usize,
    /// The distinct characters beyond ASCII, packed, each with its byte.
    others: [(u32, u32); WIDTH],
    other_count: usize,
    fold: Fold,
}

impl<const WIDTH: usize> Typed<WIDTH> {
    #[inline(always)]
    fn new(typed: &[Symbol], fold: Fold) -> Self {
        let mut new = Typed {
            bytes: [0; WIDTH],
            len: typed.len(),
            others: [(0, 0); WIDTH],
            other_count: 0,
            fold,
        };
        for (position, &symbol) in typed.iter().enumerate() {
            new.bytes[position] = new.byte(symbol);
            if new.bytes[position] == UNTYPED {
                new.bytes[position] = FIRST_NON_ASCII + new.other_count as u8;
                new.others[new.other_count] = (symbol.packed(), new.bytes[position].into());
                new.other_count += 1;
            }
        }
        new
    }

    /// Narrows one character.
    #[inline(always)]
    fn byte(&self, symbol: Symbol) -> u8 {
        if let Some(ascii) = symbol.as_ascii() {
            return ascii;
        }
        let mut byte = UNTYPED.into();
        for &(other, number) in &self.others[..self.other_count] {
            byte = select(other == symbol.packed(), number, byte);
        }
        byte as u8
    }

    /// Narrows the first `WIDTH` characters of `text` into `out`, and returns the number of
    /// characters. If the text has more than that, it returns some number over `WIDTH`.
    #[inline(always)]
    fn narrow(&self, simd: impl Simd, text: Text, out: &mut [u8; WIDTH]) -> usize {
        if let Some(bytes) = text.padded.first_chunk().filter(|_| text.kind == Kind::Ascii) {
            *out = *bytes;
            return text.len.min(WIDTH + 1);
        }
        // A short text that needs no folding is split into characters by vector code.
        if text.needs_no_table(self.fold)
            && let Some(bytes) = text.padded.first_chunk().filter(|_| text.len <= SPLIT_BYTES)
            && let (characters, len @ ..=GROUP) = simd.characters(bytes, text.len)
        {
            let mut narrowed = [0; GROUP];
            for (byte, &character) in narrowed.iter_mut().zip(&characters) {
                *byte = character.min(UNTYPED.into());
            }
            for &(other, number) in &self.others[..self.other_count] {
                for (byte, &character) in narrowed.iter_mut().zip(&characters) {
                    *byte = if character == other { number } else { *byte };
                }
            }
            for (place, byte) in out.iter_mut().zip(narrowed) {
                *place = byte as u8;
            }
            return len;
        }
        self.decode(text.bytes(), out)
    }

    /// Like [`narrow`](Typed::narrow), for any text, one character at a time.
    #[inline(never)]
    fn decode(&self, text: &[u8], out: &mut [u8; WIDTH]) -> usize {
        let mut len = 0;
        for symbol in Symbols::new(text, self.fold) {
            let Some(slot) = out.get_mut(len) else { return WIDTH + 1 };
            *slot = self.byte(symbol);
            len += 1;
        }
        len
    }
}

/// Some words, and their characteristic vectors.
#[repr(C, align(64))]
struct Batch<const WIDTH: usize, const WORDS: usize> {
    bytes: [u8; BATCH_BYTES],
    /// For each typed character, a bitmap of the entries of `bytes` that equal it.
    equal: [[[u8; CHUNK / 8]; BATCH_BYTES / CHUNK]; WIDTH],
    /// The number of characters in each word, as [`Typed::narrow`] returned it.
    lengths: [u32; WORDS],
}

/// Like [`verify`](super::verify::verify), in batches of `WORDS` lanes of `WIDTH` bits each.
///
/// `typed` stands in for the pattern's own text. The pattern must have unit costs, and the length of
/// `typed` plus the bound must be at most `WIDTH`.
#[inline(always)]
pub(super) fn verify_in_lanes<'a, L: Lane, const WIDTH: usize, const WORDS: usize>(
    simd: impl Simd,
    pattern: &Pattern,
    typed: &[Symbol],
    candidates: impl Iterator<Item = (u32, Text<'a>)>,
    found: &mut Vec<Scored>,
) {
    const { assert!(WIDTH == 8 * size_of::<L>() && WIDTH * WORDS == BATCH_BYTES) };
    debug_assert!(typed.len() + pattern.bound as usize <= WIDTH);
    simd.run(
        #[inline(always)]
        move || {
            let typed = Typed::<WIDTH>::new(typed, pattern.metric.fold);
            let mut batch = Batch::<WIDTH, WORDS> {
                bytes: [0; BATCH_BYTES],
                equal: [Default::default(); WIDTH],
                lengths: [0; WORDS],
            };
            let mut candidates = candidates;
            let mut ranks = [0; WORDS];
            let mut filled = WORDS;
            while filled == WORDS {
                filled = 0;
                let words = batch.bytes.as_chunks_mut().0;
                while filled < WORDS
                    && let Some((rank, text)) = candidates.next()
                {
                    batch.lengths[filled] = typed.narrow(simd, text, &mut words[filled]) as u32;
                    ranks[filled] = rank;
                    filled += 1;
                }
                if filled == 0 {
                    return;
                }
                if typed.fold.includes(Fold::CASE) {
                    batch.bytes.make_ascii_lowercase();
                }
                batch.compare(simd, filled, &typed.bytes[..typed.len]);
                let costs = match pattern.metric.edits {
                    Edits::Hamming => batch.mismatches::<L>(typed.len, pattern),
                    _ => batch.distances::<L>(typed.len, pattern),
                };

                let mut matches = 0;
                for (index, group) in costs.chunks(GROUP).enumerate() {
                    let mut whole = [0; GROUP];
                    whole[..group.len()].copy_from_slice(group);
                    matches |= u64::from(simd.at_most(&whole, pattern.bound)) << (index * GROUP);
                }
                for lane in ones(matches & ((1 << filled) - 1)) {
                    found.push(Scored::new(costs[lane % WORDS], ranks[lane % WORDS]));
                }
            }
        },
    );
}

impl<const WIDTH: usize, const WORDS: usize> Batch<WIDTH, WORDS> {
    /// Fills `equal` by comparing the first `words` words with each typed byte. The second half of
    /// the batch is skipped if it holds no word.
    ///
    /// All the bits are stored before any is used. Going through memory is the fastest way to turn
    /// the masks that comparisons produce into the vectors that the recurrence needs.
    #[inline(always)]
    fn compare(&mut self, simd: impl Simd, words: usize, typed: &[u8]) {
        let chunks = self.bytes.as_chunks::<CHUNK>().0;
        let half = chunks.len() / 2;
        for first in (0..(words * WIDTH).div_ceil(CHUNK)).step_by(half) {
            for (equal, &byte) in self.equal.iter_mut().zip(typed) {
                for index in first % chunks.len()..first % chunks.len() + half {
                    equal[index] = simd.equal(&chunks[index], byte).to_le_bytes();
                }
            }
        }
    }

    /// For each word, the positions at which it has the typed character at `position`.
    #[inline(always)]
    fn equal<L: Lane>(&self, position: usize) -> [L; WORDS] {
        let bits = self.equal[position].as_flattened();
        let mut lanes = [L::ZERO; WORDS];
        for (index, lane) in lanes.iter_mut().enumerate() {
            *lane = L::from_le_slice(&bits[index * size_of::<L>()..]);
        }
        lanes
    }

    /// The distance of each word from the typed text, which has `typed` characters. A word that
    /// does not match gets some cost over the bound.
    #[inline(always)]
    fn distances<L: Lane>(&self, typed: usize, pattern: &Pattern) -> [Cost; WORDS] {
        let mut columns = Columns::<L, WORDS>::first();
        for position in 0..typed {
            columns.step(&self.equal(position), pattern.metric.edits);
        }

        // The last column holds the distance to every prefix of a word, and so to the whole word.
        let typed = typed as u32;
        let mut costs = [Cost::MAX; WORDS];
        if !pattern.metric.prefix {
            for (lane, (cost, &len)) in costs.iter_mut().zip(&self.lengths).enumerate() {
                let whole = columns.distance(lane, len.min(L::BITS), typed);
                *cost = if len <= L::BITS { whole } else { Cost::MAX };
            }
            return costs;
        }
        // Only prefixes of these lengths can match.
        for len in typed.saturating_sub(pattern.bound)..typed + pattern.bound + 1 {
            for (lane, cost) in costs.iter_mut().enumerate() {
                let here = columns.distance(lane, len, typed);
                *cost = (*cost).min(if len <= self.lengths[lane] { here } else { Cost::MAX });
            }
        }
        costs
    }

    /// Like [`distances`](Batch::distances), where only substitutions are allowed.
    #[inline(always)]
    fn mismatches<L: Lane>(&self, typed: usize, pattern: &Pattern) -> [Cost; WORDS] {
        let mut diagonals = [L::ZERO; WORDS];
        for position in 0..typed {
            let place = L::from(true) << position as u32;
            for (diagonal, equal) in diagonals.iter_mut().zip(self.equal::<L>(position)) {
                *diagonal = *diagonal | equal & place;
            }
        }
        let typed = typed as u32;
        let mut costs = [Cost::MAX; WORDS];
        let longest = if pattern.metric.prefix { u32::MAX } else { typed };
        for (lane, cost) in costs.iter_mut().enumerate() {
            let here = typed - diagonals[lane].count_ones();
            *cost = if (typed..=longest).contains(&self.lengths[lane]) { here } else { Cost::MAX };
        }
        costs
    }
}
