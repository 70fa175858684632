//! The distance of one pair, and learning a cost model.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ulev_core::{CostModel, Distance, Error, Metric};

use crate::arguments;
use crate::column::{self, Texts};
use crate::error::{Signals, exception};

/// If two texts have at most this many bytes together, comparing them is faster than releasing the
/// GIL.
const SHORT_PAIR: usize = 256;

/// A distance as Python sees it: a number of edits, or a cost. Infinity counts as a cost.
#[derive(IntoPyObject)]
pub enum Number {
    Edits(u64),
    Cost(f64),
}

impl Number {
    pub fn new(distance: Distance, metric: &Metric) -> Number {
        match metric.edits() {
            _ if distance == Distance::INFINITE => Number::Cost(f64::INFINITY),
            Some(_) => Number::Edits(distance.floor()),
            None => Number::Cost(distance.as_f64()),
        }
    }
}

/// Runs `work` on two texts of `bytes` bytes in all, and releases the GIL unless they are short.
fn compare<T: Send>(
    py: Python<'_>,
    bytes: usize,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    if bytes <= SHORT_PAIR { work() } else { py.detach(work) }.map_err(exception)
}

/// The distance between a word and what was typed, under the metric `chi`.
///
/// It is an int, or a float under a cost model, and `math.inf` if no edits join the two. The order
/// of the texts matters only under a cost model or the flag `prefix`.
///
/// >>> distance("World", "wrold", chi="t,nocase")
/// 1
#[pyfunction]
#[pyo3(signature = (word, typed, *, chi = "e"))]
pub fn distance(py: Python<'_>, word: &str, typed: &str, chi: &str) -> PyResult<Number> {
    let metric = arguments::metric(chi)?;
    let distance = compare(py, word.len() + typed.len(), || metric.distance(word, typed))?;
    Ok(Number::new(distance, &metric))
}

/// One minus the distance over the length of the longer text: from 0 to 1.
///
/// >>> similarity("world", "wrold", chi="t")
/// 0.8
#[pyfunction]
#[pyo3(signature = (word, typed, *, chi = "e"))]
pub fn similarity(py: Python<'_>, word: &str, typed: &str, chi: &str) -> PyResult<f64> {
    let metric = arguments::metric(chi)?;
    compare(py, word.len() + typed.len(), || metric.similarity(word, typed))
}

/// Learns a cost model from a column of what was typed and a column of what was meant.
///
/// `counts` says how often each pair was seen. A pair with a null is skipped. The result is the
/// model as JSON, which serves as `chi` here, in SQL and in the command.
///
/// >>> chi = learn(["fone", "grafic"], ["phone", "graphic"], counts=[40, 25])
/// >>> distance("photo", "foto", chi=chi) < distance("moto", "foto", chi=chi)
/// True
#[pyfunction]
#[pyo3(signature = (typed, meant, *, counts = None))]
pub fn learn(
    py: Python<'_>,
    typed: &Bound<'_, PyAny>,
    meant: &Bound<'_, PyAny>,
    counts: Option<&Bound<'_, PyAny>>,
) -> PyResult<String> {
    let typed = Texts::read(typed, "typed")?;
    let meant = Texts::read(meant, "meant")?;
    if typed.len() != meant.len() {
        let message = format!("typed has {} rows, but meant has {}", typed.len(), meant.len());
        return Err(PyValueError::new_err(message));
    }
    let counts = column::counts(counts, "counts", typed.len())?;
    py.detach(|| {
        let signals = Signals::new();
        let mut signalled = Ok(());
        let rows = typed.iter().zip(meant.iter()).zip(counts).take_while(|_| {
            signalled = signals.check();
            signalled.is_ok()
        });
        let model = CostModel::learn(rows.filter_map(|((typed, meant), count)| {
            Some((String::from_utf8_lossy(typed?), String::from_utf8_lossy(meant?), count))
        }));
        signalled?;
        Ok(model.map_err(exception)?.to_string())
    })
}
