//! Fuzzy joins on one machine.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ulev_core::join::Pair;
use ulev_core::{Distance, Error, Join, Metric};

use crate::arguments;
use crate::column::Texts;
use crate::error::exception;
use crate::pairs::{Collected, Pairs};

/// The bound when neither `n` nor `similarity` is given. It is the same as in `ulev join`.
const DEFAULT_BOUND: f64 = 2.0;

/// How near two rows must be.
#[derive(Clone, Copy)]
pub enum Threshold {
    Bound(Distance),
    Similarity(f64),
}

/// The arguments of a join, apart from its columns.
pub struct Settings {
    pub threshold: Threshold,
    pub metric: Metric,
    pub any_order: bool,
    pub top: Option<usize>,
    /// Zero stands for all cores.
    pub threads: usize,
}

impl Settings {
    pub fn new(
        n: Option<f64>,
        similarity: Option<f64>,
        chi: &str,
        any_order: bool,
        threads: Option<i64>,
    ) -> PyResult<Settings> {
        let threshold = match (n, similarity) {
            (Some(_), Some(_)) => {
                return Err(PyValueError::new_err("give either n or similarity, not both"));
            }
            (None, Some(least)) => Threshold::Similarity(least),
            (n, None) => Threshold::Bound(arguments::bound(n.unwrap_or(DEFAULT_BOUND))?),
        };
        let threads = arguments::count("threads", threads.unwrap_or(0))?;
        Ok(Settings { threshold, metric: arguments::metric(chi)?, any_order, top: None, threads })
    }

    /// Calls `work` with a join that Ctrl-C interrupts. The GIL must have been released.
    fn run<T>(&self, work: impl FnOnce(Join<'_>) -> Result<T, Error>) -> PyResult<T> {
        let raised = OnceLock::new();
        let progress = |_| match Python::attach(|py| py.check_signals()) {
            Ok(()) => ControlFlow::Continue(()),
            Err(error) => {
                raised.get_or_init(|| error);
                ControlFlow::Break(())
            }
        };
        let mut join = match self.threshold {
            Threshold::Bound(bound) => Join::within(bound, &self.metric),
            Threshold::Similarity(least) => Join::similar(least, &self.metric),
        };
        if self.any_order {
            join = join.any_order();
        }
        if let Some(k) = self.top {
            join = join.best(k);
        }
        let result = work(join.threads(self.threads).progress(&progress));
        raised.into_inner().map_or_else(|| result.map_err(exception), Err)
    }

    /// Passes each pair to `visit`, until that fails. The GIL must have been released.
    pub fn for_each_pair(
        &self,
        left: &Texts,
        right: Option<&Texts>,
        mut visit: impl FnMut(Pair) -> PyResult<()>,
    ) -> PyResult<()> {
        let outcome = self.run(|join| {
            let pairs = match right {
                Some(right) => join.between(left.iter(), right.iter())?,
                None => join.among(left.iter())?,
            };
            pairs.try_for_each(|pair| match visit(pair) {
                Ok(()) => ControlFlow::Continue(()),
                Err(error) => ControlFlow::Break(error),
            })
        })?;
        outcome.break_value().map_or(Ok(()), Err)
    }
}

/// Finds every pair of a left row and a right row within the distance `n`, which is 2 by default.
///
/// Without `right`, it joins `left` with itself, and gives each pair once. A null matches nothing.
///
/// similarity: instead of `n`, the least similarity of a pair, from 0 to 1.
/// chi: the metric. Where it has a direction, the left row is the typed text.
/// top: keeps only this many of each left row's best pairs. The earlier right row wins a tie.
/// any_order: sorts the words of each row first, so that "Berg Anna" equals "Anna Berg".
/// threads: the most threads to use. The default is one for each core.
/// max_pairs: a larger result raises `ValueError`. A pair takes 24 bytes.
///
/// >>> list(join(["BERG ANNA", None], ["Jon Smith", "Ana Berg"], n=1, chi="fold", any_order=True))
/// [(0, 1, 1)]
#[pyfunction]
#[pyo3(signature = (
    left, right = None, *, n = None, similarity = None, chi = "e", top = None, any_order = false,
    threads = None, max_pairs = 100_000_000,
))]
#[allow(clippy::too_many_arguments, reason = "they are keyword arguments in Python")]
pub fn join(
    left: &Bound<'_, PyAny>,
    right: Option<&Bound<'_, PyAny>>,
    n: Option<f64>,
    similarity: Option<f64>,
    chi: &str,
    top: Option<i64>,
    any_order: bool,
    threads: Option<i64>,
    max_pairs: i64,
) -> PyResult<Pairs> {
    let py = left.py();
    let top = top.map(|top| arguments::count("top", top)).transpose()?;
    let settings = Settings { top, ..Settings::new(n, similarity, chi, any_order, threads)? };
    let max_pairs = arguments::count("max_pairs", max_pairs)?;
    let left = Texts::read(left, "left")?;
    let right = right.map(|right| Texts::read(right, "right")).transpose()?;
    py.detach(|| {
        let mut pairs = Collected::default();
        settings.for_each_pair(&left, right.as_ref(), |pair| {
            if pairs.len() == max_pairs {
                return Err(PyValueError::new_err(format!(
                    "the join has more than {max_pairs} pairs: narrow it, give top, drop duplicate \
                     rows, or raise max_pairs"
                )));
            }
            pairs.push(pair)
        })?;
        pairs.finish(&settings.metric)
    })
}

/// The group of each row, where rows are in one group if a chain of near pairs connects them.
///
/// Groups are numbered from 0, in the order of their first rows. A null is a group of its own. The
/// arguments are those of `join`, and there is no limit on the pairs.
///
/// >>> groups(["colour", "flavour", "color", None], n=1)
/// [0, 1, 0, 2]
#[pyfunction]
#[pyo3(signature = (
    rows, *, n = None, similarity = None, chi = "e", any_order = false, threads = None,
))]
pub fn groups(
    rows: &Bound<'_, PyAny>,
    n: Option<f64>,
    similarity: Option<f64>,
    chi: &str,
    any_order: bool,
    threads: Option<i64>,
) -> PyResult<Vec<usize>> {
    let settings = Settings::new(n, similarity, chi, any_order, threads)?;
    let texts = Texts::read(rows, "rows")?;
    rows.py().detach(|| settings.run(|join| join.among(texts.iter())?.groups()))
}
