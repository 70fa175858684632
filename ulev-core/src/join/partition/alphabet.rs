//! A byte for each character of a join, and a signature of the bytes that a text holds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::join::list::List;
use crate::simd::equal_bytes;
use crate::text::{Fold, Symbol, Symbols};

const CODES: usize = 256;
const SIGNATURE_BITS: usize = 64;

/// Stray bytes take the place of the surrogates, which are no characters.
const FIRST_STRAY: usize = 0xd800;

/// The byte, or code, of each character, and the signature bits that count each code.
///
/// With more than 256 characters, the rare ones share codes. That can only bring two texts closer,
/// so no match is lost, and verification measures such texts again.
///
/// A signature holds a cyclic counter for each frequent code. A counter of w bits, where w is a
/// power of two, sets its bit j if `(count + j) & w` is not zero. For w = 2, the counts 0 to 4 give
/// 00, 01, 11, 10, 00. Each character that is added or removed thus flips exactly one bit, and
/// unlike a count in unary, the counter still tells texts apart when they are long.
pub(in crate::join) struct Alphabet {
    fold: Fold,
    /// By code point. Only the characters of the lists have a meaningful entry.
    codes: Vec<u8>,
    is_shared: [bool; CODES],
    /// For each code, a 1 at each bit of its counter.
    increments: Vec<[u8; SIGNATURE_BITS]>,
    /// For each bit, its j and the w of its counter.
    offsets: [u8; SIGNATURE_BITS],
    widths: [u8; SIGNATURE_BITS],
}

impl Alphabet {
    pub fn new<'a>(lists: impl Iterator<Item = &'a List>, fold: Fold) -> Alphabet {
        let mut counts = vec![0; CODES];
        lists.for_each(|list| count_characters(list, fold, &mut counts));
        let mut slots: Vec<usize> = (0..counts.len()).filter(|&slot| counts[slot] > 0).collect();
        slots.sort_by_key(|&slot| Reverse(counts[slot]));

        // From the most frequent down, each character takes the code that is least used so far.
        let (mut codes, mut is_shared) = (vec![0; counts.len()], [false; CODES]);
        let mut loads: BinaryHeap<_> = (0..=u8::MAX).map(|code| Reverse((0, code))).collect();
        for slot in slots {
            let Some(mut least) = loads.peek_mut() else { break };
            let Reverse((load, code)) = &mut *least;
            is_shared[usize::from(*code)] = *load > 0;
            *load += counts[slot];
            codes[slot] = *code;
        }

        let mut alphabet = Alphabet {
            fold,
            codes,
            is_shared,
            increments: vec![[0; SIGNATURE_BITS]; CODES],
            offsets: [0; SIGNATURE_BITS],
            widths: [0; SIGNATURE_BITS],
        };
        let by_falling_load = loads.into_sorted_vec().into_iter().map(|Reverse(entry)| entry);
        alphabet
            .lay_out_counters(&by_falling_load.filter(|&(load, _)| load > 0).collect::<Vec<_>>());
        alphabet
    }

    /// Shares the bits of a signature among the codes, which are given with their falling loads.
    ///
    /// A count varies by about the square root of its mean, so that is how widths grow with loads.
    fn lay_out_counters(&mut self, loads: &[(u64, u8)]) {
        let (mut widths, mut spare) = (vec![0usize; loads.len()], SIGNATURE_BITS);
        // A counter grows from no bits to one, and then doubles. The first bit is worth the most.
        let gain = |load: u64, width: usize| load * 16 / (2 * width as u64).max(1).pow(2);
        while let Some(next) = (0..loads.len())
            .filter(|&index| widths[index].max(1) <= spare)
            .max_by_key(|&index| (gain(loads[index].0, widths[index]), Reverse(index)))
        {
            spare -= widths[next].max(1);
            widths[next] += widths[next].max(1);
        }

        let (mut counters, mut used) = (Vec::new(), 0);
        for &width in widths.iter().take_while(|&&width| width > 0) {
            for offset in 0..width {
                (self.offsets[used + offset], self.widths[used + offset]) =
                    (offset as u8, width as u8);
            }
            counters.push(used..used + width);
            used += width;
        }
        // The codes that have no counter of their own join those of the rarest codes that do.
        let counters = counters.iter().chain(counters.iter().rev().cycle());
        for (&(_, code), bits) in loads.iter().zip(counters) {
            self.increments[usize::from(code)][bits.clone()].fill(1);
        }
    }

    /// Writes the codes of a text of the lists, which has exactly as many characters.
    #[inline]
    pub fn encode(&self, text: &[u8], codes: &mut [u8]) {
        if text.is_ascii() {
            let table = &self.codes[..CODES];
            codes.iter_mut().zip(text).for_each(|(code, &byte)| *code = table[usize::from(byte)]);
        } else {
            let symbols = Symbols::new(text, self.fold);
            codes.iter_mut().zip(symbols).for_each(|(code, c)| *code = self.codes[slot(c)]);
        }
    }

    #[inline]
    pub fn signature(&self, codes: &[u8]) -> u64 {
        let (mut sums, increments) = (self.offsets, &self.increments[..CODES]);
        for &code in codes {
            let increment = &increments[usize::from(code)];
            (0..SIGNATURE_BITS).for_each(|bit| sums[bit] = sums[bit].wrapping_add(increment[bit]));
        }
        (0..SIGNATURE_BITS).for_each(|bit| sums[bit] &= self.widths[bit]);
        let quarters = sums.as_chunks().0.iter();
        quarters.fold(0, |bits, quarter| bits << 16 | u64::from(!equal_bytes(quarter, 0) as u16))
    }

    /// Whether some code stands for several characters.
    pub fn has_shared_codes(&self) -> bool {
        self.is_shared.contains(&true)
    }

    /// Whether one of these codes stands for several characters.
    #[inline]
    pub fn is_ambiguous(&self, codes: &[u8]) -> bool {
        codes.iter().any(|&code| self.is_shared[usize::from(code)])
    }
}

/// Adds to `counts`, which is indexed by [`slot`] and grows as needed.
fn count_characters(list: &List, fold: Fold, counts: &mut Vec<u64>) {
    if list.bytes().is_ascii() {
        let counts = &mut counts[..CODES];
        return list.bytes().iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    }
    let texts = (0..list.text_count() as u32).map(|id| list.text(id));
    for slot in texts.flat_map(|text| Symbols::new(text, fold)).map(slot) {
        if slot >= counts.len() {
            counts.resize(slot + 1, 0);
        }
        counts[slot] += 1;
    }
}

/// A number that is different for each character and each stray byte.
#[inline]
fn slot(symbol: Symbol) -> usize {
    symbol.code_point().map_or(FIRST_STRAY + usize::from(symbol.byte(0)), |code| code as usize)
}
