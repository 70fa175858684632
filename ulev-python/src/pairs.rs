//! The result of a join, as three columns.

use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, Int64Array, RecordBatch};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{IntoPyDict, PyBytes, PyCapsule, PyIterator};
use ulev_core::Metric;
use ulev_core::join::Pair;

use crate::arrow;

const COLUMNS: [&str; 3] = ["left", "right", "distance"];

/// Collects pairs without the GIL.
#[derive(Default)]
pub struct Collected {
    left: Vec<i64>,
    right: Vec<i64>,
    distance: Vec<f64>,
}

impl Collected {
    pub fn len(&self) -> usize {
        self.left.len()
    }

    pub fn push(&mut self, pair: Pair) -> PyResult<()> {
        let room = self.left.try_reserve(1).and(self.right.try_reserve(1));
        room.and(self.distance.try_reserve(1)).map_err(|_| {
            let held = self.len();
            PyMemoryError::new_err(format!("the join has more than the {held} pairs that fit"))
        })?;
        self.left.push(pair.left as i64);
        self.right.push(pair.right as i64);
        self.distance.push(pair.distance.as_f64());
        Ok(())
    }

    /// Builds the Arrow table. The metric decides whether the distances are integers.
    pub fn finish(self, metric: &Metric) -> PyResult<Pairs> {
        let integers = |values: Vec<i64>| Arc::new(Int64Array::from(values)) as ArrayRef;
        let distance = match metric.edits() {
            Some(_) => integers(self.distance.into_iter().map(|edits| edits as i64).collect()),
            None => Arc::new(Float64Array::from(self.distance)),
        };
        let columns = [integers(self.left), integers(self.right), distance];
        let table = RecordBatch::try_from_iter(COLUMNS.into_iter().zip(columns));
        let arrays = COLUMNS.map(|_| PyOnceLock::new());
        Ok(Pairs { table: table.map_err(arrow::exception)?, arrays })
    }
}

/// The pairs that `join` found, by left row and then by right row.
///
/// Rows are positions, counted from 0, and not the labels of a pandas index. Iterating gives tuples
/// of the left row, the right row and their distance.
///
/// >>> pairs = join(["colour", "flavour"], ["flavor", "color"], n=1)
/// >>> len(pairs), pairs.right.tolist(), list(pairs)
/// (2, [1, 0], [(0, 1, 1), (1, 0, 1)])
#[pyclass(frozen, module = "ulev")]
pub struct Pairs {
    table: RecordBatch,
    /// Each column as an `array.array`, once it has been asked for.
    arrays: [PyOnceLock<Py<PyAny>>; 3],
}

impl Pairs {
    /// Copies a column into a new `array.array`, of 64-bit integers (`q`) or floats (`d`).
    fn new_array<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Bound<'py, PyAny>> {
        let column = self.table.column(index).to_data();
        let type_code = if column.data_type().is_integer() { "q" } else { "d" };
        let bytes = PyBytes::new(py, column.buffers()[0].as_slice());
        py.import("array")?.call_method1("array", (type_code, bytes))
    }

    /// A column as an `array.array`, which is made on first use.
    fn array(&self, py: Python<'_>, index: usize) -> PyResult<&Py<PyAny>> {
        self.arrays[index].get_or_try_init(py, || self.new_array(py, index).map(Bound::unbind))
    }
}

#[pymethods]
impl Pairs {
    /// The left row of each pair, as an `array.array`.
    #[getter]
    fn left(&self, py: Python<'_>) -> PyResult<&Py<PyAny>> {
        self.array(py, 0)
    }

    /// The right row of each pair, as an `array.array`.
    #[getter]
    fn right(&self, py: Python<'_>) -> PyResult<&Py<PyAny>> {
        self.array(py, 1)
    }

    /// The distance of each pair, as an `array.array` of ints, or of floats under a cost model.
    #[getter]
    fn distance(&self, py: Python<'_>) -> PyResult<&Py<PyAny>> {
        self.array(py, 2)
    }

    /// A `pandas.DataFrame` with the columns `left`, `right` and `distance`.
    fn to_pandas<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        // Going through NumPy spares pandas' users an installation of PyArrow.
        let (pandas, numpy) = (py.import("pandas")?, py.import("numpy")?);
        let mut columns = Vec::new();
        for (index, name) in COLUMNS.into_iter().enumerate() {
            columns.push((name, numpy.call_method1("asarray", (self.new_array(py, index)?,))?));
        }
        let options = [("copy", false)].into_py_dict(py)?;
        pandas.call_method("DataFrame", (columns.into_py_dict(py)?,), Some(&options))
    }

    /// A `polars.DataFrame` with the columns `left`, `right` and `distance`.
    fn to_polars<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("polars")?.call_method1("DataFrame", (this,))
    }

    /// A `pyarrow.Table` with the columns `left`, `right` and `distance`.
    fn to_arrow<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("pyarrow")?.call_method1("table", (this,))
    }

    /// Exports the table through the Arrow PyCapsule interface, always in its own schema.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        arrow::export(py, self.table.clone())
    }

    fn __len__(&self) -> usize {
        self.table.num_rows()
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        let columns = (self.left(py)?, self.right(py)?, self.distance(py)?);
        py.import("builtins")?.call_method1("zip", columns)?.try_iter()
    }

    fn __repr__(&self) -> String {
        format!("<ulev.Pairs of length {}>", self.table.num_rows())
    }
}
