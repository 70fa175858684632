//! The coarse view of a word that the filter indexes: five-bit codes, and a signature.
//!
//! Case and accents are folded away, and several characters may share a code. That can only bring
//! two words closer, so whatever is far apart in codes is far apart under every flag.

use std::cmp::Reverse;

use crate::text::{Fold, Symbols};

/// The number of codes. Code 0 marks the end of a word.
pub(super) const CODES: usize = 32;
pub(super) const CODE_BITS: usize = 5;
/// The codes that fit a key, which is as deep as a trie goes.
pub(super) const KEY_LEN: usize = 12;
/// Code points that are equal modulo this have the same code.
pub(in crate::lexicon) const SLOTS: usize = 4096;

const LENGTH_BITS: usize = 16;
/// Every word shorter than this has the same length in a signature.
const SHORTEST: usize = 2;

/// For each code, the bits of a signature that count it. Frequent codes come first and get more.
const COUNTERS: [u64; CODES] = {
    let (mut counters, mut code, mut used) = ([0; CODES], 1, LENGTH_BITS);
    while code < CODES {
        let bits = 1 + (code <= 3) as usize + (code <= 14) as usize;
        counters[code] = ((1 << bits) - 1) << used;
        (code, used) = (code + 1, used + bits);
    }
    counters
};

/// The code of each slot.
#[derive(Clone, Default)]
pub(in crate::lexicon) struct Alphabet(pub Vec<u8>);

/// All that the filter knows about a word.
#[derive(Clone, Copy, Default)]
pub(super) struct Sketch {
    /// The first codes, and the last codes in reverse. The one at the word's end is highest.
    pub keys: [u64; 2],
    /// The length and the count of each code, in unary. So an edit flips at most two bits, a swap
    /// none, and a merge or split four.
    pub signature: u64,
    pub len: usize,
}

impl Alphabet {
    /// Gives each slot, from the most frequent down, the code that is least used so far.
    pub fn new<'a>(words: impl Iterator<Item = &'a [u8]>) -> Alphabet {
        let mut counts = vec![0u64; SLOTS];
        words.flat_map(slots).for_each(|slot| counts[slot] += 1);
        let mut order: Vec<usize> = (0..SLOTS).filter(|&slot| counts[slot] > 0).collect();
        order.sort_by_key(|&slot| Reverse(counts[slot]));

        let (mut codes, mut loads) = (vec![0; SLOTS], [0; CODES]);
        let least_used = |loads: &[u64]| (1..CODES).min_by_key(|&code| loads[code]).unwrap_or(1);
        for slot in order {
            let code = least_used(&loads);
            loads[code] += counts[slot];
            codes[slot] = code as u8;
        }
        let spare = least_used(&loads) as u8;
        codes.iter_mut().filter(|code| **code == 0).for_each(|code| *code = spare);
        Alphabet(codes)
    }

    #[inline(always)]
    pub(super) fn sketch(&self, word: &[u8]) -> Sketch {
        const TOP: usize = CODE_BITS * (KEY_LEN - 1);
        let (mut sketch, mut shift) = (Sketch::default(), 1 << TOP);
        for slot in slots(word) {
            let code = usize::from(self.0[slot]) % CODES;
            let Sketch { keys: [first, last], signature, len } = &mut sketch;
            *first |= code as u64 * shift;
            *last = *last >> CODE_BITS | (code as u64) << TOP;
            let counter = COUNTERS[code];
            *signature |= (*signature << 1 | counter & counter.wrapping_neg()) & counter;
            *len += 1;
            shift >>= CODE_BITS;
        }
        sketch.signature |= (1 << sketch.len.saturating_sub(SHORTEST).min(LENGTH_BITS)) - 1;
        sketch
    }
}

/// The code at `depth` in a key.
#[inline(always)]
pub(super) fn code_at(key: u64, depth: usize) -> usize {
    (key >> (CODE_BITS * (KEY_LEN - 1 - depth))) as usize % CODES
}

#[inline(always)]
fn slots(word: &[u8]) -> impl Iterator<Item = usize> {
    let symbols = Symbols::new(word, Fold::CASE.and(Fold::ACCENTS));
    symbols.map(|symbol| symbol.code_point().unwrap_or(0) as usize % SLOTS)
}
