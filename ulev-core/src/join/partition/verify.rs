//! The exact distances of candidate pairs, with one pair in each lane of [Myers' recurrence].
//!
//! The lexicon verifies many words against one typed text. Here both texts differ from lane to
//! lane, so `Eq` is made in another way. A match keeps to a few diagonals of the matrix, and one
//! vector comparison of the two texts, with one of them shifted, gives all of `Eq` on one diagonal.
//! Each column then picks its bit from each diagonal. Equal characters off those diagonals are
//! missed, which can only raise a distance that is over the bound already.
//!
//! [Myers' recurrence]: crate::engine::myers

use std::ops::RangeInclusive;

use super::Task;
use super::class::{Class, MARGIN, Member};
use crate::Error;
use crate::engine::myers::{Columns, Word};
use crate::engine::{Cost, ones};
use crate::join::found::Collector;
use crate::simd::hamming::{self, Job, Near};
use crate::simd::{equal_lanes, prefetch};
use crate::universal::Edits;

/// The pairs that are verified together.
const LANES: usize = 32;

/// Candidates are verified once there are this many.
const BATCH: usize = 512;

/// The most characters in the shorter text of a pair, for it to fit a lane.
const LONGEST: usize = 64;

/// The most edits that lanes are used for. The diagonals then stay within the margin of a class.
const MAX_BOUND: usize = 30;
const MAX_DIAGONALS: usize = MAX_BOUND + 3;
const _: () = assert!(LONGEST + MAX_DIAGONALS <= MARGIN);

/// The pairs of members that wait to be verified.
#[derive(Default)]
pub(super) struct Candidates {
    slots: Vec<[Member; 2]>,
    len: usize,
}

impl Candidates {
    /// Room for `count` more, of which [`add`](Candidates::add) then takes the first few.
    pub fn spare_slots(&mut self, count: usize) -> &mut [[Member; 2]] {
        if self.slots.len() < self.len + count {
            self.slots.resize(self.len + count, [0; 2]);
        }
        &mut self.slots[self.len..]
    }

    pub fn add(
        &mut self,
        count: usize,
        task: &Task<'_>,
        collector: &mut Collector<'_>,
    ) -> Result<(), Error> {
        self.len += count;
        if self.len >= BATCH { self.verify_all(task, collector) } else { Ok(()) }
    }

    /// Passes the matches to the collector, and leaves no candidates.
    pub fn verify_all(
        &mut self,
        task: &Task<'_>,
        collector: &mut Collector<'_>,
    ) -> Result<(), Error> {
        let pairs = &self.slots[..std::mem::take(&mut self.len)];
        let [one, other] = task.classes;
        if one.length.min(other.length) > LONGEST || task.bound > MAX_BOUND {
            let control = collector.control();
            let mut pairs = pairs.iter().take_while(|_| !control.is_stopped());
            return pairs.try_for_each(|&pair| verify_one(task, pair, collector));
        }
        let is_lossy = task.alphabet.has_shared_codes();
        for (index, batch) in pairs.chunks(LANES).enumerate() {
            for pair in pairs.iter().skip((index + 1) * LANES).take(LANES) {
                prefetch(&one.codes, one.start(pair[0]));
                prefetch(&other.codes, other.start(pair[1]));
            }
            let (mut costs, mut matches) = ([0; LANES], 0);
            hamming::dispatch(Measure { task, batch, costs: &mut costs, matches: &mut matches });
            for lane in ones(matches) {
                let [first, second] = batch[lane];
                // A shared code can only hide a difference if both texts have one.
                if is_lossy
                    && task.alphabet.is_ambiguous(one.text(first))
                    && task.alphabet.is_ambiguous(other.text(second))
                {
                    verify_one(task, batch[lane], collector)?;
                } else {
                    collector.push(
                        one.ids[first as usize],
                        other.ids[second as usize],
                        costs[lane],
                    );
                }
            }
        }
        Ok(())
    }
}

/// Measures a pair on its texts, and not on their codes.
fn verify_one(
    task: &Task<'_>,
    pair: [Member; 2],
    collector: &mut Collector<'_>,
) -> Result<(), Error> {
    let comparison = task.comparison;
    let [typed, word] = [0, 1].map(|side| task.classes[side].ids[pair[side] as usize]);
    let texts = (comparison.words.list.text(word), comparison.typed.list.text(typed));
    // For long texts, the bounded test gives up on most pairs far sooner than the distance ends.
    let is_worth_testing = task.classes[0].length > LONGEST && task.bound <= MAX_BOUND;
    if is_worth_testing && !comparison.metric.is_within(texts.0, texts.1, task.bound as u32)? {
        return Ok(());
    }
    let cost = comparison.metric.distance(texts.0, texts.1)?.floor();
    if cost <= task.bound as u64 {
        collector.push(typed, word, cost as Cost);
    }
    Ok(())
}

/// The distances of up to [`LANES`] pairs, as work that is compiled for the CPU's instructions.
struct Measure<'a> {
    task: &'a Task<'a>,
    batch: &'a [[Member; 2]],
    costs: &'a mut [Cost; LANES],
    /// Gets a bit for each pair that is within the bound. Only those have an exact cost.
    matches: &'a mut u64,
}

impl Job for Measure<'_> {
    #[inline(always)]
    fn run(mut self, _: impl Near) {
        // The shorter text gives the rows, so that the narrowest lanes will do.
        let [one, other] = self.task.classes;
        let rows = usize::from(other.length < one.length);
        match one.length.min(other.length) {
            0..=16 => self.measure::<u16>(rows),
            17..=32 => self.measure::<u32>(rows),
            _ => self.measure::<u64>(rows),
        }
        let mut matches = 0;
        for lane in 0..LANES {
            matches |= u64::from(self.costs[lane] <= self.task.bound as Cost) << lane;
        }
        *self.matches = matches & !(u64::MAX << self.batch.len());
    }
}

impl Measure<'_> {
    /// `rows` is the side whose texts give the rows.
    #[inline(always)]
    fn measure<W: Word>(&mut self, rows: usize) {
        let (short, long) = (self.task.classes[rows], self.task.classes[1 - rows]);
        let edits = self.task.edits();
        // On the diagonal d, bit i tells whether row i equals column i + d.
        let offsets = diagonals(short, long, self.task.bound, edits);
        let mut equal = [[W::ZERO; LANES]; MAX_DIAGONALS];
        let bytes = W::BITS as usize;
        for (lane, pair) in self.batch.iter().enumerate().take(LANES) {
            let row_codes = &short.codes[short.start(pair[rows])..][..bytes];
            let first = long.start(pair[1 - rows]).wrapping_add_signed(*offsets.start());
            let columns = &long.codes[first..][..bytes + offsets.end().abs_diff(*offsets.start())];
            for (diagonal, column_codes) in equal.iter_mut().zip(columns.windows(bytes)) {
                diagonal[lane] = equal_codes(row_codes, column_codes);
            }
        }

        if edits == Edits::Hamming {
            for (cost, &equal) in self.costs.iter_mut().zip(&equal[0]) {
                *cost = (!equal & W::first_bits(short.length as u32)).count_ones();
            }
            return;
        }
        let mut matrix = Columns::<W, LANES>::first();
        for column in 0..long.length as isize {
            let mut eq = [W::ZERO; LANES];
            for (diagonal, offset) in equal.iter().zip(*offsets.start()..*offsets.end() + 1) {
                let row = column - offset;
                let is_inside = (0..short.length as isize).contains(&row);
                let bit = W::from(is_inside) << (row as u32 % W::BITS);
                for lane in 0..LANES {
                    eq[lane] = eq[lane] | diagonal[lane] & bit;
                }
            }
            matrix.step(&eq, edits);
        }
        for lane in 0..LANES {
            self.costs[lane] = matrix.distance(lane, short.length as u32, long.length as u32);
        }
    }
}

/// The diagonals, as column less row, on which a match can have equal characters.
///
/// A match goes from diagonal 0 to the difference of the lengths. Each step outside of those two
/// takes an edit, and another to come back. A swap also compares on the diagonals beside its own.
#[inline(always)]
fn diagonals(short: &Class, long: &Class, bound: usize, edits: Edits) -> RangeInclusive<isize> {
    let gap = long.length - short.length;
    let outside = match edits {
        Edits::Hamming => 0,
        // The swap is one of the edits.
        Edits::Transposition => (bound - gap).div_ceil(2),
        _ => (bound - gap) / 2,
    };
    -(outside as isize)..=(gap + outside) as isize
}

/// Bit i tells whether the codes at i are equal. Both slices have a code for each bit.
#[inline(always)]
fn equal_codes<W: Word>(one: &[u8], other: &[u8]) -> W {
    let (one, other, mut bits) = (one.as_chunks().0, other.as_chunks().0, W::ZERO);
    for index in 0..W::BITS as usize / 16 {
        bits =
            bits | W::from(equal_lanes(&one[index], &other[index]) as u16) << (16 * index as u32);
    }
    bits
}
