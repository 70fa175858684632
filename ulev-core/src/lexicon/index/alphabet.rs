//! The coarse view of characters on which the filter works: codes and signatures.
//!
//! Each character has a five-bit *code*, which the tries branch on, and one of a few dozen
//! *counters*, which make up a word's signature. Many characters share each. Merging characters can
//! only bring two texts closer, so texts that are far apart in this view are far apart in truth,
//! however the characters were assigned. A good assignment only makes a search faster.
//!
//! # Signatures
//!
//! A signature holds a text's length and how often each counter's characters occur in it. Each
//! number is a Johnson counter, in which adding one always flips exactly one bit:
//!
//! ```text
//! count   0    1    2    3    4    5    6    7
//! bits   000  001  011  111  110  100  000  001
//! ```
//!
//! A substitution changes two counts by one, and an insertion changes one count and the length. So
//! n edits flip at most 2n bits. The counters wrap around and never saturate, so the digits in
//! `customer0012345@example-shop.com` tell addresses apart as well as they would on their own.
//!
//! For example, with two-bit counters for `a`, `c`, `o` and `t`:
//!
//! ```text
//!         a    c    o    t    length   bits that differ from `cat`
//! cat     01   01   00   01   00111
//! cot     00   01   01   01   00111    2
//! coat    01   01   01   01   01111    2
//! tot     00   00   01   11   00111    4, so it is more than one edit away
//! ```

use std::cmp::Reverse;

use crate::engine::Cost;
use crate::lexicon::memory::array::Array;
use crate::text::{Fold, Folded, Symbol, Symbols};
use crate::universal::Edits;

/// What a trie sees of a character, from 1 to 31.
pub(crate) type Code = u8;

/// The number of codes, [`END`] included.
pub(in crate::lexicon) const CODES: usize = 32;
/// The code of no character, which marks the end of a key.
pub(in crate::lexicon) const END: Code = 0;

/// The size of the table of classes. A character's *slot* is its folded code point modulo this.
const SLOTS: usize = 4096;
/// The size of the table of counters. A signature cannot have more counters than it has bits.
const COUNTERS: usize = 64;
/// The low bits of a signature, which count the length.
const LENGTH_BITS: u32 = 5;
/// The remaining bits of a signature, which the counters share.
const COUNTING_BITS: usize = (u64::BITS - LENGTH_BITS) as usize;
/// The most bits of one counter. A wider one would only help with counts that differ by more than
/// eight.
const WIDEST_COUNTER: usize = 8;
/// The alphabet is fitted to about this many texts, taken at even intervals.
const SAMPLE: usize = 1 << 15;

/// A character's code and the number of its counter.
pub(in crate::lexicon) type Class = [u8; 2];

/// Assigns every character its code and its counter.
#[derive(Clone, Default)]
pub(crate) struct Alphabet {
    /// The class of the characters in each slot.
    pub(in crate::lexicon) classes: Array<Class>,
    /// For each counter, a mask of the adjacent bits that it occupies in a signature.
    pub(in crate::lexicon) counters: Array<u64>,
}

impl Alphabet {
    /// Makes the alphabet that best tells these texts apart.
    pub fn new<'a>(texts: impl ExactSizeIterator<Item = &'a [u8]>) -> Alphabet {
        let stride = texts.len().div_ceil(SAMPLE).max(1);
        let usage = Usage::of(texts.step_by(stride));

        // Hand out the bits greedily, one at a time. A counter is useful if its count varies
        // between texts, and each further bit helps less: bit b is valued at the variance over b².
        let by_variance = descending(usage.clone(), |usage| usage.variance);
        let variance = |counter: usize| by_variance.get(counter).map_or(0, |used| used.variance);
        let mut widths = [0; COUNTING_BITS];
        for _ in 0..COUNTING_BITS {
            let worth = |counter: &usize| {
                let bit = widths[*counter] as u64 + 1;
                (variance(*counter) / (bit * bit), Reverse((bit, *counter)))
            };
            let open = (0..COUNTING_BITS).filter(|&counter| widths[counter] < WIDEST_COUNTER);
            widths[open.max_by_key(worth).unwrap_or(0)] += 1;
        }
        let mut counters = vec![0; COUNTERS];
        let mut next_bit = LENGTH_BITS;
        let widths = widths.iter().take_while(|&&width| width > 0);
        for (bits, &width) in counters.iter_mut().zip(widths.clone()) {
            *bits = ((1 << width) - 1) << next_bit;
            next_bit += width as u32;
        }
        debug_assert_eq!(next_bit, u64::BITS);

        // Characters that the sample lacks are spread evenly, for words that are added later.
        let codes = CODES - 1;
        let in_use = widths.count();
        let spread = |slot: usize| [(1 + slot % codes) as Code, (slot % in_use) as u8];
        let mut classes: Vec<Class> = (0..SLOTS).map(spread).collect();
        for (slot, counter) in balance(by_variance.iter().map(|u| (u.slot, u.variance)), in_use) {
            classes[slot][1] = counter;
        }
        let by_count = descending(usage, |usage| usage.count);
        for (slot, code) in balance(by_count.iter().map(|u| (u.slot, u.count)), codes) {
            classes[slot][0] = 1 + code;
        }
        Alphabet { classes: classes.into(), counters: counters.into() }
    }

    /// Whether both tables have their full size.
    #[cfg(feature = "save")]
    pub fn is_consistent(&self) -> bool {
        (self.classes.len(), self.counters.len()) == (SLOTS, COUNTERS)
    }

    /// The most bits in which the signatures of two texts within `bound` can differ.
    #[inline(always)]
    pub fn flips(edits: Edits, bound: Cost) -> u32 {
        // A merge or a split changes three counts and the length. A swap changes nothing.
        if edits == Edits::MergeSplit { 4 * bound } else { 2 * bound }
    }

    #[inline(always)]
    pub(in crate::lexicon) fn class(&self, symbol: Symbol) -> Class {
        self.classes[slot(symbol)]
    }

    /// Returns the signature of a text, and calls `each` with the code of each character.
    ///
    /// Two signatures are comparable only if their symbols were folded by the same flags.
    #[inline(always)]
    pub fn signature(&self, symbols: impl Iterator<Item = Symbol>, each: impl FnMut(Code)) -> u64 {
        let classes = &self.classes[..SLOTS];
        self.signature_of_classes(symbols.map(|symbol| classes[slot(symbol) % SLOTS]), each)
    }

    /// Like [`signature`](Alphabet::signature), for characters whose classes are already known.
    #[inline(always)]
    pub(in crate::lexicon) fn signature_of_classes(
        &self,
        classes: impl Iterator<Item = Class>,
        mut each: impl FnMut(Code),
    ) -> u64 {
        let counters = &self.counters[..COUNTERS];
        let mut signature = 0;
        let mut len = 0u32;
        for [code, counter] in classes {
            each(code % CODES as Code);
            // The counter shifts up by one, and takes in the inverse of the bit that falls out.
            let bits = counters[usize::from(counter) % COUNTERS];
            let lowest = bits & bits.wrapping_neg();
            let highest = bits & !(bits >> 1);
            let incoming = if signature & highest == 0 { lowest } else { 0 };
            signature = signature & !bits | (signature & bits) << 1 & bits | incoming;
            len += 1;
        }
        // The length is a Johnson counter too. Its value is computed directly, as a run of ones
        // that slides through the low bits: 3 is 00111, 5 is 11111 and 7 is 11100.
        let ones = (1 << LENGTH_BITS) - 1;
        signature | ones << (len % (2 * LENGTH_BITS)) >> LENGTH_BITS & ones
    }
}

/// The index of a character in the table of classes.
///
/// Characters that a flag can make equal share a slot, so that a word seldom needs a second key.
#[inline(always)]
fn slot(symbol: Symbol) -> usize {
    match symbol.as_ascii() {
        Some(ascii) => ascii.to_ascii_lowercase().into(),
        None => slot_beyond_ascii(symbol),
    }
}

fn slot_beyond_ascii(symbol: Symbol) -> usize {
    let folded = match Fold::FULL.apply(symbol) {
        Folded::One(folded) => folded,
        Folded::Text(text) => Symbol::split_first(text).map_or(symbol, |(first, _)| first),
    };
    folded.code_point().unwrap_or(folded.byte(0).into()) as usize % SLOTS
}

/// How a sample of texts uses the characters of one slot.
#[derive(Clone, Copy)]
struct Usage {
    slot: usize,
    /// The occurrences in all texts together.
    count: u64,
    /// The variance of the occurrences in one text, multiplied by the number of texts.
    variance: u64,
}

impl Usage {
    /// Returns the usage of each slot that occurs in the texts.
    fn of<'a>(texts: impl Iterator<Item = &'a [u8]>) -> Vec<Usage> {
        /// Only this many characters of a text are counted, so that one huge text cannot dominate.
        const LONGEST: usize = 256;

        #[derive(Clone, Copy, Default)]
        struct Tally {
            sum: u64,
            squares: u64,
            last_text: u32,
            in_last_text: u32,
        }
        let mut tallies = vec![Tally::default(); SLOTS];
        let mut number = 0;
        for text in texts {
            number += 1;
            for symbol in Symbols::new(text, Fold::NONE).take(LONGEST) {
                let tally = &mut tallies[slot(symbol)];
                let before = if tally.last_text == number { tally.in_last_text } else { 0 };
                tally.sum += 1;
                // The count in this text goes from n to n + 1, so its square grows by 2n + 1.
                tally.squares += 2 * u64::from(before) + 1;
                tally.last_text = number;
                tally.in_last_text = before + 1;
            }
        }
        let used = tallies.iter().enumerate().filter(|(_, tally)| tally.sum > 0);
        used.map(|(slot, &Tally { sum, squares, .. })| Usage {
            slot,
            count: sum,
            variance: squares - sum * sum / u64::from(number),
        })
        .collect()
    }
}

/// Sorts by a falling key. `key` is not generic, so that a program has the code of only one sort.
fn descending(mut usage: Vec<Usage>, key: fn(&Usage) -> u64) -> Vec<Usage> {
    usage.sort_by_key(|usage| Reverse(key(usage)));
    usage
}

/// Spreads slots over bins by weight, and yields each slot with its bin.
///
/// The slots must come heaviest first. Each goes into the bin that is lightest so far.
fn balance(
    slots: impl Iterator<Item = (usize, u64)>,
    bins: usize,
) -> impl Iterator<Item = (usize, u8)> {
    let mut loads = vec![0; bins];
    slots.map(move |(slot, weight)| {
        let lightest = (0..bins).min_by_key(|&bin| loads[bin]).unwrap_or(0);
        // Adding 1 spreads out the slots whose weight is 0.
        loads[lightest] += weight + 1;
        (slot, lightest as u8)
    })
}
