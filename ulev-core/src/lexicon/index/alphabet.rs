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

use std::cmp::Reverse;

use crate::engine::Cost;
use crate::lexicon::storage::array::Array;
use crate::text::{Fold, Folded, Symbol, Symbols};
use crate::universal::Edits;

/// What a trie sees of a character, from 1 to 31.
pub(crate) type Code = u8;

/// The number of codes, [`END`] included.
pub(in crate::lexicon) const CODES: usize = 32;
/// The code of no character, which marks the end of a key.
pub(in crate::lexicon) const END: Code = 0;

/// Code points that are equal modulo this are not told apart.
const SLOTS: usize = 4096;
/// A signature has room for no more counters than it has bits.
const COUNTERS: usize = 64;
/// The low bits of a signature, which count the length.
const LENGTH_BITS: u32 = 5;
const COUNTING_BITS: usize = (u64::BITS - LENGTH_BITS) as usize;
/// A wider counter would only tell apart counts that are more than eight edits from each other.
const WIDEST_COUNTER: usize = 8;
/// The statistics come from about this many texts, evenly spread.
const SAMPLE: usize = 1 << 15;

/// A character's code and the number of its counter.
pub(in crate::lexicon) type Class = [u8; 2];

/// Assigns every character its code and its counter.
#[derive(Clone, Default)]
pub(crate) struct Alphabet {
    /// By slot.
    pub(in crate::lexicon) classes: Array<Class>,
    /// The bits that each counter has in a signature.
    pub(in crate::lexicon) counters: Array<u64>,
}

impl Alphabet {
    /// Makes the alphabet that best tells these texts apart.
    pub fn new<'a>(texts: impl ExactSizeIterator<Item = &'a [u8]>) -> Alphabet {
        let stride = texts.len().div_ceil(SAMPLE).max(1);
        let usage = Usage::of(texts.step_by(stride));

        // A counter is worth what its count varies. Each further bit tells apart rarer counts.
        let mut by_variance = usage.clone();
        by_variance.sort_by_key(|usage| Reverse(usage.variance));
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
        let (mut counters, mut next_bit) = (vec![0; COUNTERS], LENGTH_BITS);
        let widths = widths.iter().take_while(|&&width| width > 0);
        for (bits, &width) in counters.iter_mut().zip(widths.clone()) {
            *bits = ((1 << width) - 1) << next_bit;
            next_bit += width as u32;
        }

        // Characters that the sample lacks are spread evenly, for words that are added later.
        let (codes, in_use) = (CODES - 1, widths.count());
        let spread = |slot: usize| [(1 + slot % codes) as Code, (slot % in_use) as u8];
        let mut classes: Vec<Class> = (0..SLOTS).map(spread).collect();
        for (slot, counter) in balance(by_variance.iter().map(|u| (u.slot, u.variance)), in_use) {
            classes[slot][1] = counter;
        }
        let mut by_count = usage;
        by_count.sort_by_key(|usage| Reverse(usage.count));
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

    /// Returns the signature of a text, and gives each of its codes to `each`.
    ///
    /// Two texts may be compared if their symbols were folded by the same flags.
    #[inline(always)]
    pub fn signature(&self, symbols: impl Iterator<Item = Symbol>, each: impl FnMut(Code)) -> u64 {
        let classes = &self.classes[..SLOTS];
        self.signature_of_classes(symbols.map(|symbol| classes[slot(symbol) % SLOTS]), each)
    }

    #[inline(always)]
    pub(in crate::lexicon) fn signature_of_classes(
        &self,
        classes: impl Iterator<Item = Class>,
        mut each: impl FnMut(Code),
    ) -> u64 {
        let (counters, mut signature, mut len) = (&self.counters[..COUNTERS], 0, 0u32);
        for [code, counter] in classes {
            each(code % CODES as Code);
            // The counter shifts up by one, and takes in the inverse of the bit that falls out.
            let bits = counters[usize::from(counter) % COUNTERS];
            let (lowest, highest) = (bits & bits.wrapping_neg(), bits & !(bits >> 1));
            let incoming = if signature & highest == 0 { lowest } else { 0 };
            signature = signature & !bits | (signature & bits) << 1 & bits | incoming;
            len += 1;
        }
        // The same kind of counter, as a run of ones that slides through the low bits.
        let ones = (1 << LENGTH_BITS) - 1;
        signature | ones << (len % (2 * LENGTH_BITS)) >> LENGTH_BITS & ones
    }
}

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
    count: u64,
    /// Of the count in one text, times the number of texts.
    variance: u64,
}

impl Usage {
    /// The slots that occur in the texts.
    fn of<'a>(texts: impl Iterator<Item = &'a [u8]>) -> Vec<Usage> {
        /// The rest of a text is ignored, so that one huge text does not decide for all.
        const LONGEST: usize = 256;

        #[derive(Clone, Copy, Default)]
        struct Tally {
            sum: u64,
            squares: u64,
            last_text: u32,
            in_last_text: u32,
        }
        let (mut tallies, mut number) = (vec![Tally::default(); SLOTS], 0);
        for text in texts {
            number += 1;
            for symbol in Symbols::new(text, Fold::NONE).take(LONGEST) {
                let tally = &mut tallies[slot(symbol)];
                let before = if tally.last_text == number { tally.in_last_text } else { 0 };
                tally.sum += 1;
                tally.squares += 2 * u64::from(before) + 1;
                (tally.last_text, tally.in_last_text) = (number, before + 1);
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

/// Puts each slot, heaviest first, into the bin that holds the least weight so far.
fn balance(
    slots: impl Iterator<Item = (usize, u64)>,
    bins: usize,
) -> impl Iterator<Item = (usize, u8)> {
    let mut loads = vec![0; bins];
    slots.map(move |(slot, weight)| {
        let lightest = (0..bins).min_by_key(|&bin| loads[bin]).unwrap_or(0);
        loads[lightest] += weight + 1;
        (slot, lightest as u8)
    })
}
