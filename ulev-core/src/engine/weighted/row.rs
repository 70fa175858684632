//! The state of the weighted engine.
//!
//! A walk makes and drops a row at every step. To avoid an allocation each time, a dropped row
//! returns its buffers to a thread-local pool, and a new row takes them from there.

use std::cell::RefCell;
use std::ops::Range;

/// The cost of a place that cannot be reached within the bound.
pub(super) const UNREACHED: u64 = u64::MAX;

/// The most rows that a thread keeps for reuse. A walk holds a few for each level of its depth, so
/// this covers all but extreme ones.
const POOLED_ROWS: usize = 4096;
/// A row that has grown past this many cells is freed, so that the pool stays small.
const POOLED_CELLS: usize = 256;
/// The capacity of a new row's buffers, so that a short row never has to grow.
const INITIAL_CELLS: usize = 32;

/// A partly matched rule of several characters. Its cost has already been added.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pending {
    /// The place in the typed text that the rule leads to once it is complete.
    pub place: usize,
    /// The stored characters that the rule still has to read, as a range of `Tables::meant`. An
    /// empty range marks a swap that waits for its second character.
    pub rest: Range<u32>,
    /// The total cost so far, including this rule.
    pub cost: u64,
}

/// The part of one row of the distance matrix that is within the bound.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Cells {
    /// The place in the typed text that `costs[0]` belongs to.
    pub first: usize,
    /// The cost of each place from `first` on, with [`UNREACHED`] in the gaps.
    pub costs: Vec<u64>,
    pub pending: Vec<Pending>,
}

impl Cells {
    /// The places that have been reached, with their costs.
    #[inline]
    pub fn reached(&self) -> impl Iterator<Item = (usize, u64)> + Clone {
        (self.first..).zip(self.costs.iter().copied()).filter(|&(_, cost)| cost != UNREACHED)
    }

    /// Lowers the cost of `place` to `cost`, unless it is lower already. The row grows as needed.
    #[inline]
    pub fn relax(&mut self, place: usize, cost: u64) {
        debug_assert!(place >= self.first && cost != UNREACHED);
        let index = place - self.first;
        while self.costs.len() <= index {
            self.costs.push(UNREACHED);
        }
        self.costs[index] = cost.min(self.costs[index]);
    }
}

/// A state of the weighted engine. `None` is the dead state.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Row(pub(super) Option<Box<Cells>>);

// A `Row` owns a box, so pooling whole boxes saves that allocation too.
#[allow(clippy::vec_box)]
type Pool = Vec<Box<Cells>>;

thread_local!(static POOL: RefCell<Pool> = const { RefCell::new(Vec::new()) });

impl Row {
    /// Makes a row by calling `fill` on empty cells that start at the place `first`.
    ///
    /// Leading unreached cells are then trimmed, and a row with nothing in it becomes the dead
    /// state.
    #[inline]
    pub(super) fn new(first: usize, fill: impl FnOnce(&mut Cells)) -> Row {
        let pooled = POOL.try_with(|pool| pool.borrow_mut().pop()).ok().flatten();
        let mut cells = pooled.unwrap_or_else(|| {
            Box::new(Cells {
                first,
                costs: Vec::with_capacity(INITIAL_CELLS),
                pending: Vec::with_capacity(INITIAL_CELLS),
            })
        });
        cells.first = first;
        cells.costs.clear();
        cells.pending.clear();
        fill(&mut cells);

        let skipped = cells.costs.iter().take_while(|&&cost| cost == UNREACHED).count();
        cells.first += skipped;
        cells.costs.drain(..skipped);
        let is_live = !(cells.costs.is_empty() && cells.pending.is_empty());
        Some(Row(Some(cells))).filter(|_| is_live).unwrap_or_default()
    }

    /// The smallest range of places that holds every reached cell and the end of every pending
    /// rule.
    pub fn places(&self) -> Range<usize> {
        let Some(cells) = &self.0 else { return 0..0 };
        let places =
            cells.reached().map(|(place, _)| place).chain(cells.pending.iter().map(|p| p.place));
        places.clone().min().unwrap_or(0)..places.max().map_or(0, |last| last + 1)
    }

    /// Renumbers the places after the first `count` characters of the typed text have been removed.
    pub fn shift(&mut self, count: usize) {
        debug_assert!(self.0.is_none() || count <= self.places().start);
        if let Some(cells) = &mut self.0 {
            cells.first = cells.first.saturating_sub(count);
            cells.pending.iter_mut().for_each(|pending| pending.place -= count);
        }
    }
}

impl Clone for Row {
    fn clone(&self) -> Row {
        let Some(cells) = &self.0 else { return Row(None) };
        Row::new(cells.first, |copy| {
            copy.costs.extend(&cells.costs);
            copy.pending.extend_from_slice(&cells.pending);
        })
    }
}

impl Drop for Row {
    #[inline]
    fn drop(&mut self) {
        let is_small =
            |cells: &Cells| cells.costs.capacity().max(cells.pending.capacity()) <= POOLED_CELLS;
        if let Some(cells) = self.0.take().filter(|cells| is_small(cells)) {
            // This fails while the thread is exiting, and the cells are then simply freed.
            let _ = POOL.try_with(|pool| {
                let mut pool = pool.borrow_mut();
                if pool.len() < POOLED_ROWS {
                    pool.push(cells);
                }
            });
        }
    }
}
