//! Which cells a text is sent to. A cell is the share of a join that one task does.
//!
//! Most keys are hashed to one of the *plain* cells. A sample shows which keys are popular, and
//! each of those is spread out in one of two ways:
//!
//! - A very popular key is *split*: it is replaced by the keys of what remains of the text.
//! - Otherwise it gets a *grid* of cells. A left text goes to every cell of one row, and a right
//!   text to every cell of one column, so each pair meets in exactly one cell.
//!
//! Every layout is exact. A misleading sample only makes the cells uneven.

use std::collections::{HashMap, HashSet};

use pyo3::prelude::*;

use super::keys::{Cutter, Key, Reach, Remainders, Segment, Side, hash};

/// A key that would fill more than this share of a cell does not go to a plain cell.
const POPULAR_SHARE: f64 = 0.5;
/// The most rounds of splitting. Each round multiplies the copies of a text.
const MAX_DEPTH: usize = 3;
/// A key counts as popular only if at least this many sampled texts have it.
const LEAST_EVIDENCE: usize = 8;

pub type Cell = u32;

/// The assignment of keys to cells. Python sends it to the executors as a dict.
#[derive(Default, FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Layout {
    /// The number of all cells. The plain ones come last.
    cells: Cell,
    plain_cells: Cell,
    /// The keys that are split. The value is true to use the remainder after the piece, and false
    /// to use the one before it.
    splits: HashMap<Key, bool>,
    /// For each key that has a grid: the grid's first cell, and its numbers of rows and columns.
    grids: HashMap<Key, (Cell, Cell, Cell)>,
}

/// Some distinct texts of one side.
pub struct Sample {
    pub cutter: Cutter,
    pub texts: Vec<Vec<char>>,
    /// How many texts of the side each one stands for.
    pub weight: f64,
}

/// What the samples show of one key.
#[derive(Default)]
struct Tally<'a> {
    /// The sampled texts that have it, on the left and on the right.
    texts: [usize; 2],
    /// The last text that was counted, as its side and number.
    last: Option<(usize, usize)>,
    /// The remainders before the piece and after it.
    remainders: Vec<[Segment<'a>; 2]>,
}

impl Layout {
    /// A layout whose cells get about `cell_size` texts each.
    pub fn new(samples: &[Sample; 2], reach: Reach, cell_size: f64) -> Layout {
        let mut layout = Layout::default();
        let loads = |tally: &Tally<'_>| [0, 1].map(|s| tally.texts[s] as f64 * samples[s].weight);
        let is_evident = |tally: &Tally<'_>| tally.texts[0] + tally.texts[1] >= LEAST_EVIDENCE;

        let mut tallies = layout.tally(samples, reach);
        for _ in 0..MAX_DEPTH {
            let known = layout.splits.len();
            for (&key, tally) in tallies.iter().filter(|(_, tally)| is_evident(tally)) {
                let ([left, right], (rows, columns)) =
                    (loads(tally), grid(loads(tally), cell_size));
                let copies = (left * f64::from(columns) + right * f64::from(rows)) / (left + right);
                let Some(first) = tally.remainders.first() else { continue };
                // The remainder with more distinct values spreads the texts better.
                let variety = |index: usize| {
                    let texts = tally.remainders.iter().map(|pair| pair[index].text);
                    texts.collect::<HashSet<_>>().len()
                };
                let is_after = variety(1) > variety(0);
                // A remainder within n edits has about n² + 1 keys, each of which is a copy. So a
                // split pays when the grid would make more copies than that.
                let Segment { text, reach, .. } = first[usize::from(is_after)];
                if copies > (reach.edits(text.len()).pow(2) + 1) as f64 {
                    layout.splits.insert(key, is_after);
                }
            }
            if layout.splits.len() == known {
                break;
            }
            tallies = layout.tally(samples, reach);
        }

        let mut plain_load = 0.0;
        // The keys are sorted so that the same samples always give the same layout.
        let mut tallies: Vec<_> = tallies.into_iter().collect();
        tallies.sort_unstable_by_key(|&(key, _)| key);
        for (key, tally) in tallies {
            let load: f64 = loads(&tally).iter().sum();
            if is_evident(&tally) && load > POPULAR_SHARE * cell_size {
                let (rows, columns) = grid(loads(&tally), cell_size);
                layout.grids.insert(key, (layout.cells, rows, columns));
                layout.cells += rows * columns;
            } else {
                plain_load += load;
            }
        }
        // A text is sent to a cell only once, so all texts together may fit one cell.
        let all: f64 = samples.iter().map(|sample| sample.texts.len() as f64 * sample.weight).sum();
        if all <= cell_size {
            return Layout { cells: 1, plain_cells: 1, ..Layout::default() };
        }
        layout.plain_cells = (plain_load / cell_size).ceil().max(1.0) as Cell;
        layout.cells += layout.plain_cells;
        layout
    }

    /// Counts the keys of the samples, under the splits so far.
    fn tally<'a>(&self, samples: &'a [Sample; 2], reach: Reach) -> HashMap<Key, Tally<'a>> {
        let mut tallies: HashMap<Key, Tally<'a>> = HashMap::new();
        for (side, sample) in samples.iter().enumerate() {
            for (number, text) in sample.texts.iter().enumerate() {
                let whole = Segment { text, reach, parent: 0 };
                self.final_keys(sample.cutter, whole, &mut |key, remainders| {
                    let tally = tallies.entry(key).or_default();
                    if tally.last.replace((side, number)) != Some((side, number)) {
                        tally.texts[side] += 1;
                        tally.remainders.extend(remainders);
                    }
                });
            }
        }
        tallies
    }

    /// Visits the keys of a segment, with each split key replaced by those of its remainder.
    fn final_keys<'a>(
        &self,
        cutter: Cutter,
        segment: Segment<'a>,
        visit: &mut dyn FnMut(Key, Remainders<'a>),
    ) {
        cutter.keys(segment, &mut |key, remainders| match (self.splits.get(&key), remainders) {
            (Some(&is_after), Some(remainders)) => {
                self.final_keys(cutter, remainders[usize::from(is_after)], visit);
            }
            _ => visit(key, remainders),
        });
    }

    /// The cells of a text, in order. A left text and a right text that match share at least one.
    pub fn cells_of(&self, cutter: Cutter, text: &[char], reach: Reach) -> Vec<Cell> {
        let mut cells = Vec::new();
        self.final_keys(cutter, Segment { text, reach, parent: 0 }, &mut |key, _| {
            let Some(&(first, rows, columns)) = self.grids.get(&key) else {
                return cells.push(self.cells - self.plain_cells + pick(key, self.plain_cells));
            };
            let random = hash(key, text.iter().map(|&character| character.into()));
            let cell = |row: Cell, column: Cell| first + row * columns + column;
            match cutter.side {
                Side::Left => cells.extend((0..columns).map(|j| cell(pick(random, rows), j))),
                Side::Right => cells.extend((0..rows).map(|i| cell(i, pick(random, columns)))),
            }
        });
        cells.sort_unstable();
        cells.dedup();
        cells
    }
}

/// Maps a hash to `0..count`, by multiplying its high 32 bits instead of taking a remainder.
fn pick(hash: u64, count: Cell) -> Cell {
    (((hash >> 32) * u64::from(count)) >> 32) as Cell
}

/// The numbers of rows and columns in a grid for this many left and right texts.
///
/// The side that has more texts in a cell is divided further, until a cell is small enough. For 300
/// left texts, 100 right texts and cells of 200, the result is 3 rows and 1 column.
fn grid([left, right]: [f64; 2], cell_size: f64) -> (Cell, Cell) {
    let mut rows = 1;
    let mut columns = 1;
    loop {
        let left = left / f64::from(rows);
        let right = right / f64::from(columns);
        if left + right <= cell_size {
            return (rows, columns);
        }
        *(if left > right { &mut rows } else { &mut columns }) += 1;
    }
}
