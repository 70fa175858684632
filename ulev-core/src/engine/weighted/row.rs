//! The state of the weighted engine, in memory that each thread uses again.

use std::cell::RefCell;
use std::ops::Range;

/// The cost of a place that cannot be reached within the bound.
pub(super) const UNREACHED: u64 = u64::MAX;

/// The most rows that a thread keeps for reuse. A walk holds a few for each level of its depth, so
/// this covers all but extreme ones.
const POOLED_ROWS: usize = 4096;
/// A row that has grown past this many cells is freed, so that the pool stays small.
const POOLED_CELLS: usize = 256;

/// A partly matched rule of several characters. Its cost has already been added.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pending {
    /// The place in the typed text after the rule.
    pub place: usize,
    /// The stored characters that the rule still has to read, in the model's tables.
    /// Empty for the second half of a swap.
    pub rest: Range<u32>,
    pub cost: u64,
}

/// One row of the distance matrix, as far as it is within the bound.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Cells {
    /// The place in the typed text of the first cost.
    pub first: usize,
    pub costs: Vec<u64>,
    pub pending: Vec<Pending>,
}

impl Cells {
    /// The places that have been reached, with their costs.
    #[inline]
    pub fn reached(&self) -> impl Iterator<Item = (usize, u64)> + Clone {
        (self.first..).zip(self.costs.iter().copied()).filter(|&(_, cost)| cost != UNREACHED)
    }

    /// Lowers the cost of a place that is not before the first.
    #[inline]
    pub fn relax(&mut self, place: usize, cost: u64) {
        let index = place - self.first;
        while self.costs.len() <= index {
            self.costs.push(UNREACHED);
        }
        self.costs[index] = cost.min(self.costs[index]);
    }
}

/// The cells, unless the state is dead.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Row(pub(super) Option<Box<Cells>>);

// The boxes are what a row takes and gives back, whole.
#[allow(clippy::vec_box)]
type Pool = Vec<Box<Cells>>;

thread_local!(static POOL: RefCell<Pool> = const { RefCell::new(Vec::new()) });

impl Row {
    /// The row that `fill` makes of empty cells that start at `first`.
    #[inline]
    pub(super) fn new(first: usize, fill: impl FnOnce(&mut Cells)) -> Row {
        let pooled = POOL.try_with(|pool| pool.borrow_mut().pop()).ok().flatten();
        let mut cells = pooled.unwrap_or_else(|| {
            Box::new(Cells {
                first,
                costs: Vec::with_capacity(32),
                pending: Vec::with_capacity(32),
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

    /// The places of the typed text that the row refers to.
    pub fn places(&self) -> Range<usize> {
        let Some(cells) = &self.0 else { return 0..0 };
        let places =
            cells.reached().map(|(place, _)| place).chain(cells.pending.iter().map(|p| p.place));
        places.clone().min().unwrap_or(0)..places.max().map_or(0, |last| last + 1)
    }

    /// Renumbers the places after the typed text has lost its first `count` characters.
    pub fn shift(&mut self, count: usize) {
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
            // While the thread ends, there is no pool.
            let _ = POOL.try_with(|pool| {
                let mut pool = pool.borrow_mut();
                if pool.len() < POOLED_ROWS {
                    pool.push(cells);
                }
            });
        }
    }
}
