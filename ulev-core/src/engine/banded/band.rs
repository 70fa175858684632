//! The universal step computed on the fly: [Myers' recurrence](crate::engine::myers) on a band.
//!
//! A cell that is more than n rows from the main diagonal costs more than n, so only a band of each
//! column matters. The band moves down one row with each column, and so bit k always stands for the
//! same diagonal. Where the plain recurrence shifts `HP` and `HN` down a row, this one therefore
//! shifts `D0` up.

use crate::engine::{Cost, myers};
use crate::universal::Edits;

/// The 2n + 1 cells of one column of the distance matrix that can be within the bound n.
///
/// Cell k is the distance between the characters read and the typed text up to place k of the
/// window. Neighbours differ by at most one, so the band is one cost and two sets of bits. No cell
/// ever falls along its diagonal, so the first cell within the bound only moves right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Band {
    /// Bit k: cell k + 1 is one more than cell k.
    vp: u64,
    /// Bit k: cell k + 1 is one less than cell k.
    vn: u64,
    /// Bit k: a swap, merge or split that is already paid for can end on diagonal k.
    pending: u64,
    /// The first cell within the bound.
    first: u8,
    /// Its cost.
    cost: u8,
    bound: u8,
    edits: Edits,
}

impl Band {
    pub const DEAD: Band =
        Band { vp: 0, vn: 0, pending: 0, first: 1, cost: 1, bound: 0, edits: Edits::Levenshtein };

    /// `bound` is at most 31, so that the band fits a word.
    #[inline]
    pub fn new(edits: Edits, bound: Cost) -> Band {
        let vp = u64::MAX << bound;
        let pending = if edits == Edits::MergeSplit { vp << 1 } else { 0 };
        let bound = bound as u8;
        if edits == Edits::Hamming {
            return Band { vp: 0, vn: 0, pending, first: bound, cost: 0, bound, edits };
        }
        Band { vp, vn: !vp, pending, first: 0, cost: bound, bound, edits }
    }

    #[inline]
    pub fn is_dead(&self) -> bool {
        self.cost > self.bound
    }

    /// The band after a character with the given characteristic vector.
    #[inline(always)]
    pub fn step(&self, equal: u64) -> Band {
        let Band { vp, vn, pending, edits, .. } = *self;
        let free = match edits {
            Edits::Hamming => return self.step_on_main_diagonal(equal),
            Edits::Levenshtein => equal,
            Edits::Transposition => equal | pending & equal << 1,
            Edits::MergeSplit => equal | pending,
        };
        let (d0, hp, hn) = myers::horizontal(free, vp, vn);
        let (vp, vn) = myers::vertical(d0 >> 1, hp, hn);
        // The terms for edits of two characters, as far as this column decides them.
        let pending = match edits {
            Edits::Levenshtein | Edits::Hamming => 0,
            Edits::Transposition => equal >> 1 & !d0,
            Edits::MergeSplit => vp << 1 | hp,
        };

        let cost = self.cost + (!d0 >> self.first & 1) as u8;
        let mut next = Band { vp, vn, pending, cost, ..*self };
        while next.cost > next.bound {
            if next.first >= 2 * next.bound {
                return Band::DEAD;
            }
            next.cost = next.cost_after(next.first, next.cost);
            next.first += 1;
        }
        next
    }

    /// The step under `hamming`, where the middle cell is the only one that can be reached.
    #[inline(always)]
    fn step_on_main_diagonal(&self, equal: u64) -> Band {
        let cost = self.cost + (!equal >> self.first & 1) as u8;
        if cost > self.bound { Band::DEAD } else { Band { cost, ..*self } }
    }

    /// The last cell that can be within the bound.
    #[inline(always)]
    fn last(&self) -> u8 {
        if self.edits == Edits::Hamming { self.bound } else { 2 * self.bound }
    }

    /// The cost of the cell after `cell`, which costs `cost`.
    #[inline(always)]
    fn cost_after(&self, cell: u8, cost: u8) -> u8 {
        cost + (self.vp >> cell & 1) as u8 - (self.vn >> cell & 1) as u8
    }

    /// The cost of a cell, if it is within the bound.
    #[inline]
    pub fn cost(&self, cell: usize) -> Option<Cost> {
        if !(self.first.into()..=usize::from(self.last())).contains(&cell) {
            return None;
        }
        let between = (1 << cell) - (1 << self.first);
        let cost = Cost::from(self.cost) + (self.vp & between).count_ones()
            - (self.vn & between).count_ones();
        (cost <= self.bound.into()).then_some(cost)
    }

    /// The places of the window whose characters keep the band alive, or `None` if any does.
    #[inline]
    pub fn wanted(&self) -> Option<u64> {
        let (mut live, mut cost) = (0, self.cost);
        for cell in self.first..=self.last() {
            if cost < self.bound {
                return None;
            }
            live |= u64::from(cost == self.bound) << cell;
            cost = self.cost_after(cell, cost);
        }
        match (self.edits, live & self.pending) {
            (Edits::MergeSplit, 1..) => None,
            (_, swapping) => Some(live | swapping >> 1),
        }
    }
}
