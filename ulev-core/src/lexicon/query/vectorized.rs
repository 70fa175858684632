//! The exact distances of many words at once, with no branch that depends on a word.
//!
//! Each word is the bit vector of Myers' recurrence, in one lane of a vector, and the loop runs over
//! the typed text, which is the same for all. A batch is 512 bytes with one byte for each character:
//! 32 words of up to 16 characters, 16 of up to 32, or 8 of up to 64. Comparing all its bytes with a
//! typed character gives 512 bits, which are the characteristic vectors of all the lanes.
//!
//! An ASCII character is its own byte. Any other character only has to be told apart from the typed
//! ones. So those are numbered from 128 on, and all the rest share one byte.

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

/// The typed text, and the way in which words are narrowed to bytes for it.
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
                new.bytes[position] = 0x80 + new.other_count as u8;
                new.others[new.other_count] = (symbol.packed(), new.bytes[position].into());
                new.other_count += 1;
            }
        }
        new
    }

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

    /// Writes a byte for each of the first characters of `text`, and returns their number. For a
    /// text that does not fit, that is more than `WIDTH`.
    #[inline(always)]
    fn narrow(&self, simd: impl Simd, text: Text, out: &mut [u8; WIDTH]) -> usize {
        if let Some(bytes) = text.padded.first_chunk().filter(|_| text.kind == Kind::Ascii) {
            *out = *bytes;
            return text.len.min(WIDTH + 1);
        }
        if text.needs_no_table(self.fold)
            && let Some(bytes) = text.padded.first_chunk().filter(|_| text.len <= 64)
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
    /// For each typed character, a bit for each of the bytes that equals it.
    equal: [[[u8; CHUNK / 8]; BATCH_BYTES / CHUNK]; WIDTH],
    lengths: [u32; WORDS],
}

/// Like [`verify`](super::verify::verify), for a pattern with unit costs whose typed text and bound
/// together are at most `WIDTH`, the bits of `L`. `WORDS` of those make up a batch.
#[inline(always)]
pub(super) fn verify_in_lanes<'a, L: Lane, const WIDTH: usize, const WORDS: usize>(
    simd: impl Simd,
    pattern: &Pattern,
    candidates: impl Iterator<Item = (u32, Text<'a>)>,
    found: &mut Vec<Scored>,
) {
    const { assert!(WIDTH == 8 * size_of::<L>() && WIDTH * WORDS == BATCH_BYTES) };
    simd.run(
        #[inline(always)]
        move || {
            let typed = Typed::<WIDTH>::new(pattern.engine.typed(), pattern.metric.fold);
            let mut batch = Batch::<WIDTH, WORDS> {
                bytes: [0; BATCH_BYTES],
                equal: [Default::default(); WIDTH],
                lengths: [0; WORDS],
            };
            let (mut candidates, mut ranks, mut filled) = (candidates, [0; WORDS], WORDS);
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
    /// Compares the first `words` words with each typed byte.
    ///
    /// All the bits go through memory before any is used. That is the quickest way from the masks
    /// that comparisons give to the vectors that the recurrence takes.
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
        let (bits, mut lanes) = (self.equal[position].as_flattened(), [L::ZERO; WORDS]);
        for (index, lane) in lanes.iter_mut().enumerate() {
            *lane = L::from_le_slice(&bits[index * size_of::<L>()..]);
        }
        lanes
    }

    /// The distance of each word from `typed` characters, or anything over the bound if it is no
    /// match.
    #[inline(always)]
    fn distances<L: Lane>(&self, typed: usize, pattern: &Pattern) -> [Cost; WORDS] {
        let mut columns = Columns::<L, WORDS>::first();
        for position in 0..typed {
            columns.step(&self.equal(position), pattern.metric.edits);
        }

        // The last column holds the distance to every prefix of a word. Only these lengths can match.
        let (typed, mut costs) = (typed as u32, [Cost::MAX; WORDS]);
        for len in typed.saturating_sub(pattern.bound)..typed + pattern.bound + 1 {
            for (lane, cost) in costs.iter_mut().enumerate() {
                let here = columns.distance(lane, len, typed);
                *cost = (*cost).min(if self.counts(lane, len, pattern) { here } else { Cost::MAX });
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
        let (typed, mut costs) = (typed as u32, [Cost::MAX; WORDS]);
        for (lane, cost) in costs.iter_mut().enumerate() {
            let here = typed - diagonals[lane].count_ones();
            *cost = if self.counts(lane, typed, pattern) { here } else { Cost::MAX };
        }
        costs
    }

    /// Whether the pattern may be measured against the first `len` characters of a word.
    #[inline(always)]
    fn counts(&self, lane: usize, len: u32, pattern: &Pattern) -> bool {
        let longest = if pattern.metric.prefix { u32::MAX } else { len };
        (len <= self.lengths[lane]) & (self.lengths[lane] <= longest)
    }
}
