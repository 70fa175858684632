//! The distances of 32 pairs at once, with one pair in each lane of [Myers' recurrence].
//!
//! The lexicon verifies many words against one typed text. Here both texts differ from lane to
//! lane, so `Eq` is made in another way. A match keeps to a few diagonals of the matrix, and one
//! vector comparison of the two texts, with one of them shifted, gives all of `Eq` on one diagonal.
//! Each column then picks its bit from each diagonal. Equal characters off those diagonals are
//! missed, which can only raise a distance that is over the bound already.
//!
//! [Myers' recurrence]: crate::engine::myers

use super::Task;
use super::class::{Class, MARGIN, Member};
use crate::engine::Cost;
use crate::engine::myers::{Columns, Word};
use crate::simd::equal_lanes;
use crate::universal::Edits;

/// The pairs that are measured together.
pub(super) const LANES: usize = 32;

/// The most rows of a lane.
pub(super) const LONGEST: usize = 64;

/// The most edits that lanes are used for. The diagonals then stay within the margin of a class.
pub(super) const MAX_BOUND: usize = 62;
const MAX_DIAGONALS: usize = MAX_BOUND + 2;
const _: () = assert!(LONGEST + MAX_DIAGONALS <= MARGIN);

/// Measures pairs of one task, in words `W` that have a bit for each row.
pub(super) struct Lanes<'a, W> {
    edits: Edits,
    /// The side whose texts are shorter. They give the rows, so that the narrowest word will do.
    short_side: usize,
    short: &'a Class,
    long: &'a Class,
    rows: usize,
    columns: usize,
    /// A pair passes at up to this cost.
    limit: Cost,
    /// The diagonals, as column less row, are the `diagonals` numbers from `-outside` on.
    outside: usize,
    diagonals: usize,
    /// For each diagonal d and lane, bit i tells whether row i equals column i + d.
    equal: [[W; LANES]; MAX_DIAGONALS],
}

impl<'a, W: Word> Lanes<'a, W> {
    #[inline(always)]
    pub fn new(task: &Task<'a>) -> Self {
        let Task { classes, bound, .. } = *task;
        let short_side = usize::from(classes[1].length < classes[0].length);
        let (short, long, edits) = (classes[short_side], classes[1 - short_side], task.edits());
        let gap = long.length - short.length;
        debug_assert!(gap <= bound && bound <= MAX_BOUND);

        // A match goes from diagonal 0 to diagonal `gap`. Each step outside of those two takes an
        // edit, and another to come back. A swap is an edit, and compares beside its own diagonal.
        let outside = match edits {
            Edits::Hamming => 0,
            Edits::Transposition => (bound - gap).div_ceil(2),
            _ => (bound - gap) / 2,
        };
        // Costs never fall along a diagonal. So if the texts are too long for a lane, the cell on
        // the last diagonal in the last row that fits is still within the bound for any match.
        let rows = short.length.min(W::BITS as usize);
        let (columns, limit, diagonals) = (rows + gap, bound as Cost, gap + 2 * outside + 1);
        let equal = [[W::ZERO; LANES]; MAX_DIAGONALS];
        Lanes { edits, short_side, short, long, rows, columns, limit, outside, diagonals, equal }
    }

    /// The costs of up to [`LANES`] pairs, and a bit for each pair that passes.
    ///
    /// If the shorter texts have no more characters than `W` has bits, exactly the matches pass, and
    /// their costs are exact. Otherwise every match passes, and so may other pairs.
    #[inline(always)]
    pub fn measure(&mut self, members: [&[Member]; 2]) -> ([Cost; LANES], u64) {
        let members = [members[self.short_side], members[1 - self.short_side]];
        self.compare_plane::<true>(0, members);
        for plane in 1..self.short.planes.len() {
            self.compare_plane::<false>(plane, members);
        }

        let mut costs = [0; LANES];
        if self.edits == Edits::Hamming {
            for (cost, &equal) in costs.iter_mut().zip(&self.equal[0]) {
                *cost = (!equal & W::first_bits(self.rows as u32)).count_ones();
            }
        } else {
            let mut matrix = Columns::<W, LANES>::first();
            for column in 0..self.columns {
                matrix.step(&self.eq_of(column), self.edits);
            }
            for (lane, cost) in costs.iter_mut().enumerate() {
                *cost = matrix.distance(lane, self.rows as u32, self.columns as u32);
            }
        }
        let mut passed = 0;
        for (lane, &cost) in costs.iter().enumerate() {
            passed |= u32::from(cost <= self.limit) << lane;
        }
        (costs, u64::from(passed) & !(u64::MAX << members[0].len()))
    }

    /// Sets `equal` from the first plane of the codes, or narrows it by a further one.
    #[inline(always)]
    fn compare_plane<const IS_FIRST: bool>(&mut self, plane: usize, members: [&[Member]; 2]) {
        let (short, long) = (&self.short.planes[plane][..], &self.long.planes[plane][..]);
        let (bytes, equal) = (W::BITS as usize, &mut self.equal[..self.diagonals]);
        for (lane, (&one, &other)) in (0..LANES).zip(members[0].iter().zip(members[1])) {
            let rows = &short[self.short.start(one)..][..bytes];
            let columns = &long[self.long.start(other) - self.outside..][..bytes + equal.len() - 1];
            for (diagonal, columns) in equal.iter_mut().zip(columns.windows(bytes)) {
                let bits = equal_codes(rows, columns);
                diagonal[lane] = if IS_FIRST { bits } else { diagonal[lane] & bits };
            }
        }
    }

    /// `Eq` of a column in each lane.
    #[inline(always)]
    fn eq_of(&self, column: usize) -> [W; LANES] {
        // Bits past the last row do no harm, because no row depends on a later one.
        let mut bit = 1u128 << (column + self.outside);
        let mut eq = [W::ZERO; LANES];
        for diagonal in &self.equal[..self.diagonals] {
            let row = W::from_low_bits(bit as u64);
            for lane in 0..LANES {
                eq[lane] = eq[lane] | diagonal[lane] & row;
            }
            bit >>= 1;
        }
        eq
    }
}

/// Bit i tells whether the codes at i are equal. Both slices have a code for each bit.
#[inline(always)]
fn equal_codes<W: Word>(one: &[u8], other: &[u8]) -> W {
    let (one, other, mut bits) = (one.as_chunks().0, other.as_chunks().0, 0);
    for index in 0..W::BITS as usize / 16 {
        bits |= u64::from(equal_lanes(&one[index], &other[index])) << (16 * index);
    }
    W::from_low_bits(bits)
}
