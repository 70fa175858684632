//! The compiled steps of the partitioned plan of `ulev.spark.join`.
//!
//! Each text is sent to a few [cells](layout), by [keys] that any matching pair shares. A task runs
//! the ordinary join on the texts of one cell. Two texts can meet in several cells, so the task
//! keeps a pair only if its cell is the first that they share.

mod keys;
mod layout;

use std::collections::BTreeMap;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use ulev_core::MAX_CHARS;
use ulev_core::universal::Edits;

use crate::column::Texts;
use crate::join::{Settings, Threshold};
use crate::pairs::{Collected, Pairs};
use keys::{Cutter, MAX_EDITS, Reach, Side};
use layout::{Cell, Layout, Sample};

/// Below this similarity, a piece has under three characters, and most texts share some key.
const LEAST_SIMILARITY: f64 = 0.75;

/// The most characters of a text that an error message quotes.
const QUOTED_CHARS: usize = 60;

/// Sends texts to cells, and joins the texts of a cell. Only `ulev.spark` uses it.
///
/// Raises `ValueError`, with the reason, for a join that cannot be partitioned.
#[pyclass(frozen, module = "ulev._ulev")]
pub struct Router {
    settings: Settings,
    edits: Edits,
    reach: Reach,
}

impl Router {
    fn cutter(&self, side: Side) -> Cutter {
        Cutter { side, edits: self.edits }
    }

    /// The characters of a text as the join compares them: folded, and sorted by word on request.
    fn characters(&self, text: Option<&[u8]>) -> PyResult<Vec<char>> {
        let text = text.ok_or_else(|| PyValueError::new_err("a null has no cell"))?;
        let text = str::from_utf8(text).map_err(|_| {
            let start: String = String::from_utf8_lossy(text).chars().take(QUOTED_CHARS).collect();
            PyValueError::new_err(format!("the text {start:?} is not valid UTF-8"))
        })?;
        let text = self.settings.metric.normalize(text);
        let characters: Vec<char> = if self.settings.any_order {
            let mut words: Vec<&str> = text.split_whitespace().collect();
            words.sort_unstable();
            words.join(" ").chars().collect()
        } else {
            text.chars().collect()
        };
        if characters.len() > MAX_CHARS {
            let length = characters.len();
            let message = format!("a text of {length} characters is over the limit of {MAX_CHARS}");
            return Err(PyValueError::new_err(message));
        }
        Ok(characters)
    }

    fn cells_of(&self, layout: &Layout, side: Side, text: Option<&[u8]>) -> PyResult<Vec<Cell>> {
        Ok(layout.cells_of(self.cutter(side), &self.characters(text)?, self.reach))
    }
}

#[pymethods]
impl Router {
    #[new]
    #[pyo3(signature = (*, n, similarity, chi, any_order))]
    fn new(n: Option<f64>, similarity: Option<f64>, chi: &str, any_order: bool) -> PyResult<Self> {
        // Spark gives each task one core.
        let settings = Settings::new(n, similarity, chi, any_order, Some(1))?;
        let refuse = |reason: &str| Err(PyValueError::new_err(reason.to_owned()));
        let Some(edits) = settings.metric.edits() else {
            return refuse(
                "under a cost model, many cheap edits can leave no piece of a text whole",
            );
        };
        if !settings.metric.is_symmetric() {
            return refuse("under prefix, a text can match texts of any greater length");
        }
        let reach = match settings.threshold {
            Threshold::Bound(bound) if bound.floor() <= MAX_EDITS as u64 => {
                Reach::Edits(bound.floor() as usize)
            }
            // With d edits the longer text has at most l + d characters, if the left one has l.
            // So d ≤ (1 − least) × (l + d), which is d ≤ l × (1 − least) ÷ least.
            Threshold::Similarity(least) if (LEAST_SIMILARITY..=1.0).contains(&least) => {
                Reach::PerCharacter((1.0 - least) / least)
            }
            _ => {
                return refuse(&format!(
                    "beyond {MAX_EDITS} edits, or below a similarity of {LEAST_SIMILARITY}, most \
                     texts share a key"
                ));
            }
        };
        Ok(Router { settings, edits, reach })
    }

    /// Plans cells of about `cell_size` texts, from a sample of distinct texts of each side.
    /// `weights` say how many texts a sampled one stands for.
    fn lay_out(
        &self,
        left: &Bound<'_, PyAny>,
        right: &Bound<'_, PyAny>,
        weights: (f64, f64),
        cell_size: std::num::NonZeroUsize,
    ) -> PyResult<Layout> {
        let sample = |column, side, weight| -> PyResult<Sample> {
            let texts = Texts::read(column, "the sample")?;
            let texts = texts.iter().map(|text| self.characters(text)).collect::<PyResult<_>>()?;
            Ok(Sample { cutter: self.cutter(side), texts, weight })
        };
        let samples =
            [sample(left, Side::Left, weights.0)?, sample(right, Side::Right, weights.1)?];
        Ok(left.py().detach(|| Layout::new(&samples, self.reach, cell_size.get() as f64)))
    }

    /// Each cell that receives any of the texts, with the row numbers of those texts. The numbers
    /// are packed as 32-bit integers in native byte order.
    fn route<'py>(
        &self,
        layout: Layout,
        texts: &Bound<'py, PyAny>,
        is_left: bool,
    ) -> PyResult<Vec<(Cell, Bound<'py, PyBytes>)>> {
        let py = texts.py();
        let texts = Texts::read(texts, "texts")?;
        let side = if is_left { Side::Left } else { Side::Right };
        let mut rows: BTreeMap<Cell, Vec<u8>> = BTreeMap::new();
        py.detach(|| {
            (0u32..).zip(texts.iter()).try_for_each(|(row, text)| -> PyResult<()> {
                for cell in self.cells_of(&layout, side, text)? {
                    rows.entry(cell).or_default().extend(row.to_ne_bytes());
                }
                Ok(())
            })
        })?;
        Ok(rows.into_iter().map(|(cell, rows)| (cell, PyBytes::new(py, &rows))).collect())
    }

    /// Joins the texts of one cell, and leaves out the pairs that also meet in an earlier cell.
    fn join(
        &self,
        py: Python<'_>,
        layout: Layout,
        cell: Cell,
        left: &Bound<'_, PyAny>,
        right: &Bound<'_, PyAny>,
    ) -> PyResult<Pairs> {
        let left = Texts::read(left, "left")?;
        let right = Texts::read(right, "right")?;
        py.detach(|| {
            // The earlier cells of each text are worked out when it first has a match.
            let mut earlier = [left.len(), right.len()].map(|rows| vec![None; rows]);
            let mut pairs = Collected::default();
            self.settings.for_each_pair(&left, Some(&right), |pair| {
                let sides = [(Side::Left, &left, pair.left), (Side::Right, &right, pair.right)];
                for (known, (side, texts, row)) in earlier.iter_mut().zip(sides) {
                    if known[row].is_none() {
                        let mut cells = self.cells_of(&layout, side, texts.get(row))?;
                        cells.retain(|&other| other < cell);
                        known[row] = Some(cells);
                    }
                }
                let right_cells = earlier[1][pair.right].as_deref().unwrap_or_default();
                let mut left_cells = earlier[0][pair.left].iter().flatten();
                if left_cells.any(|other| right_cells.binary_search(other).is_ok()) {
                    Ok(())
                } else {
                    pairs.push(pair)
                }
            })?;
            pairs.finish(&self.settings.metric)
        })
    }
}
