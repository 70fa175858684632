//! The exact distances of sixteen short words at once, with no branch that depends on a word.
//!
//! Each word is the bit vector of Myers' recurrence, in a 16-bit lane, and the loop runs over the
//! typed text, which is the same for all. The distances are symmetric, so the sides may swap.

use crate::engine::Cost;
use crate::engine::myers::Columns;
use crate::simd::equal_bytes;
use crate::text::{Fold, Symbol};
use crate::universal::Edits;

pub(super) const WORDS: usize = 16;
const LONGEST: usize = 16;

/// A word with one byte for each character. Whatever follows its end does no harm.
#[derive(Clone, Copy, Default)]
pub(super) struct Narrow {
    bytes: [u8; LONGEST],
    len: u8,
}

/// A range of characters that differ only in a byte: ASCII, or 256 characters of two bytes each,
/// such as Cyrillic or Arabic.
#[derive(Clone, Copy)]
pub(super) enum Page {
    Ascii(Fold),
    /// The bits that all its characters share, and all are there.
    Wide(u16),
}

const WIDE_BITS: u16 = 0xc0fc;

impl Page {
    /// The page on which the words near this text are likely to be.
    pub fn of(typed: &[Symbol], fold: Fold) -> Page {
        match typed.get(typed.len() / 2).and_then(|symbol| symbol.as_two_bytes()) {
            // The first such page has invalid sequences in it.
            Some(pair) if fold == Fold::NONE && pair & 0xff >= 0xc4 => Page::Wide(pair & WIDE_BITS),
            _ => Page::Ascii(fold),
        }
    }

    #[inline(always)]
    fn byte(self, symbol: Symbol) -> Option<u8> {
        match self {
            Page::Ascii(_) => symbol.as_ascii(),
            Page::Wide(shared) => {
                symbol.as_two_bytes().filter(|pair| pair & WIDE_BITS == shared).map(low_byte)
            }
        }
    }

    /// The word of `len` bytes that starts `text`, if it is short and all on this page.
    #[inline(always)]
    pub fn narrow(self, text: &[u8], len: usize) -> Option<Narrow> {
        let (bytes, on_page, len) = match self {
            Page::Ascii(fold) => {
                let bytes: &[u8; LONGEST] = text.first_chunk()?;
                (each_lane(|i| fold.apply_to_ascii(bytes[i])), each_lane(|i| bytes[i] & 0x80), len)
            }
            Page::Wide(shared) => {
                let pairs = text
                    .first_chunk::<{ 2 * LONGEST }>()
                    .filter(|_| len.is_multiple_of(2))?
                    .as_chunks()
                    .0;
                let pair = |i: usize| u16::from_le_bytes(pairs[i]);
                (
                    each_lane(|i| low_byte(pair(i))),
                    each_lane(|i| u8::from(pair(i) & WIDE_BITS != shared)),
                    len / 2,
                )
            }
        };
        (len <= equal_bytes(&on_page, 0).trailing_ones() as usize)
            .then_some(Narrow { bytes, len: len as u8 })
    }
}

/// The low byte of the code point of a two-byte character.
#[inline(always)]
fn low_byte(pair: u16) -> u8 {
    (pair << 6 | pair >> 8 & 0x3f) as u8
}

#[inline(always)]
pub(super) fn distances(
    words: &[Narrow; WORDS],
    page: Page,
    typed: &[Symbol],
    edits: Edits,
) -> [Cost; WORDS] {
    let mut columns = Columns::<u16, WORDS>::first();
    for &symbol in typed {
        let equal: [u16; WORDS] = match page.byte(symbol) {
            Some(byte) => each_lane(|lane| equal_bytes(&words[lane].bytes, byte) as u16),
            None => [0; WORDS],
        };
        columns.step(&equal, edits);
    }
    each_lane(|lane| columns.distance(lane, words[lane].len.into(), typed.len() as Cost))
}

/// `std::array::from_fn` is not always inlined, and would then miss the caller's instructions.
#[inline(always)]
fn each_lane<T: Copy + Default>(value: impl Fn(usize) -> T) -> [T; 16] {
    let mut lanes = [T::default(); 16];
    for (lane, slot) in lanes.iter_mut().enumerate() {
        *slot = value(lane);
    }
    lanes
}
