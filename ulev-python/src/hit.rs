//! Hits as Python objects. Making them takes about as long as finding them, so it is tuned.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyList, PyTuple, PyType};
use ulev_core::{Hit, Metric};

use crate::metric::Number;

/// The named tuple `ulev.Hit`.
static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
/// `tuple.__new__`, which skips the named tuple's own constructor. That one is written in Python.
static NEW_TUPLE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();

/// Converts hits to a list of `ulev.Hit`. The metric decides whether distances are ints or floats.
pub fn list_of_hits<'py>(
    py: Python<'py>,
    hits: &[Hit<'_>],
    metric: &Metric,
) -> PyResult<Bound<'py, PyList>> {
    let class = CLASS.import(py, "ulev._hit", "Hit")?;
    let find_constructor = || py.get_type::<PyTuple>().getattr("__new__").map(Bound::unbind);
    let new_tuple = NEW_TUPLE.get_or_try_init(py, find_constructor)?.bind(py);
    let list = PyList::empty(py);
    for hit in hits {
        let fields = (hit.text(), Number::new(hit.distance, metric), hit.frequency, hit.id.index());
        let hit = new_tuple.call1((class, fields))?;
        // A text and three numbers cannot be part of a cycle. Python stops tracking a plain tuple
        // of such values, but its garbage collector would visit a named tuple again and again.
        #[allow(unsafe_code)]
        // SAFETY: the hit is a live instance of a class that supports garbage collection.
        unsafe {
            pyo3::ffi::PyObject_GC_UnTrack(hit.as_ptr().cast());
        }
        list.append(hit)?;
    }
    Ok(list)
}
