//! The result of a join, as columns.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int64Type};
use arrow_array::{ArrayRef, Float64Array, Int64Array, RecordBatch};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{IntoPyDict, PyBytes, PyCapsule, PyIterator, PySlice, PyTuple};
use ulev_core::Metric;
use ulev_core::join::Pair;

use crate::arrow;

const COLUMNS: [&str; 4] = ["left", "right", "distance", "similarity"];
const LEFT: usize = 0;
const RIGHT: usize = 1;
const DISTANCE: usize = 2;
const SIMILARITY: usize = 3;

/// The number of pairs that `repr` shows.
const SHOWN_PAIRS: usize = 5;

/// A pair with its similarity.
#[derive(Clone, Copy)]
pub struct Match {
    pub left: usize,
    pub right: usize,
    distance: f64,
    similarity: f64,
}

impl Match {
    pub fn new(pair: Pair, pairs: &ulev_core::join::Pairs<'_>) -> Match {
        let Pair { left, right, distance, .. } = pair;
        Match { left, right, distance: distance.as_f64(), similarity: pairs.similarity(pair) }
    }
}

/// Collects pairs without the GIL.
#[derive(Default)]
pub struct Collected {
    left: Vec<i64>,
    right: Vec<i64>,
    distance: Vec<f64>,
    similarity: Vec<f64>,
}

impl Collected {
    pub fn len(&self) -> usize {
        self.left.len()
    }

    /// The number of left rows that have a pair.
    pub fn left_rows(&self) -> usize {
        self.left.chunk_by(i64::eq).count()
    }

    pub fn push(&mut self, pair: Match) -> PyResult<()> {
        let room = self.left.try_reserve(1).and(self.right.try_reserve(1));
        let room = room.and(self.distance.try_reserve(1)).and(self.similarity.try_reserve(1));
        room.map_err(|_| {
            let held = self.len();
            PyMemoryError::new_err(format!("the join has more than the {held} pairs that fit"))
        })?;
        self.left.push(pair.left as i64);
        self.right.push(pair.right as i64);
        self.distance.push(pair.distance);
        self.similarity.push(pair.similarity);
        Ok(())
    }

    /// The result of a join by letters. The metric decides whether the distances are integers.
    pub fn finish(self, metric: &Metric) -> PyResult<Pairs> {
        self.into_pairs(if metric.edits().is_some() { Kind::Edits } else { Kind::Costs })
    }

    pub fn finish_by_words(self) -> PyResult<Pairs> {
        self.into_pairs(Kind::Words)
    }

    fn into_pairs(self, kind: Kind) -> PyResult<Pairs> {
        let integers = |values: Vec<i64>| Arc::new(Int64Array::from(values)) as ArrayRef;
        let floats = |values: Vec<f64>| Arc::new(Float64Array::from(values)) as ArrayRef;
        let distance = match kind {
            Kind::Edits => integers(self.distance.into_iter().map(|edits| edits as i64).collect()),
            Kind::Costs | Kind::Words => floats(self.distance),
        };
        let columns =
            [integers(self.left), integers(self.right), distance, floats(self.similarity)];
        let table = RecordBatch::try_from_iter(COLUMNS.into_iter().zip(columns));
        let arrays = COLUMNS.map(|_| PyOnceLock::new());
        Ok(Pairs { kind, table: table.map_err(arrow::exception)?, arrays })
    }
}

/// What a join measured. A pickle holds its number.
#[derive(Clone, Copy)]
enum Kind {
    Edits = 0,
    Costs = 1,
    Words = 2,
}

/// The pairs that `join` found, by left row and then by right row.
///
/// Rows are positions, counted from 0, and not the labels of a pandas index. Iterating and indexing
/// give tuples of the left row, the right row and their distance. In a join by words, the
/// similarity takes the place of the distance, there and in the frames.
///
/// >>> pairs = join(["colour", "flavour"], ["flavor", "color"], n=1)
/// >>> len(pairs), pairs.right.tolist(), list(pairs), pairs[-1]
/// (2, [1, 0], [(0, 1, 1), (1, 0, 1)], (1, 0, 1))
#[pyclass(frozen, module = "ulev")]
pub struct Pairs {
    kind: Kind,
    table: RecordBatch,
    /// Each column as an `array.array`, once it has been asked for.
    arrays: [PyOnceLock<Py<PyAny>>; 4],
}

impl Pairs {
    /// The columns that tuples and frames have.
    fn shown(&self) -> [usize; 3] {
        [LEFT, RIGHT, if matches!(self.kind, Kind::Words) { SIMILARITY } else { DISTANCE }]
    }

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

    /// One pair as a tuple.
    fn pair<'py>(&self, py: Python<'py>, row: usize) -> PyResult<Bound<'py, PyTuple>> {
        let value = |index: usize| match self.table.column(index).as_primitive_opt::<Int64Type>() {
            Some(integers) => integers.value(row).into_bound_py_any(py),
            None => self
                .table
                .column(index)
                .as_primitive::<Float64Type>()
                .value(row)
                .into_bound_py_any(py),
        };
        PyTuple::new(py, self.shown().into_iter().map(value).collect::<PyResult<Vec<_>>>()?)
    }
}

#[pymethods]
impl Pairs {
    /// The left row of each pair, as an `array.array`.
    #[getter]
    fn left(&self, py: Python<'_>) -> PyResult<&Py<PyAny>> {
        self.array(py, LEFT)
    }

    /// The right row of each pair, as an `array.array`.
    #[getter]
    fn right(&self, py: Python<'_>) -> PyResult<&Py<PyAny>> {
        self.array(py, RIGHT)
    }

    /// The distance of each pair, as an `array.array` of ints, or of floats under a cost model.
    /// In a join by words, it is 1 less the similarity.
    #[getter]
    fn distance(&self, py: Python<'_>) -> PyResult<&Py<PyAny>> {
        self.array(py, DISTANCE)
    }

    /// The similarity of each pair from 0 to 1, as an `array.array` of floats. In a join by
    /// letters, it is 1 less the distance divided by the longer length.
    #[getter]
    fn similarity(&self, py: Python<'_>) -> PyResult<&Py<PyAny>> {
        self.array(py, SIMILARITY)
    }

    /// A `pandas.DataFrame` with the columns `left`, `right`, and `distance` or `similarity`.
    fn to_pandas<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        // Going through NumPy spares pandas' users an installation of PyArrow.
        let pandas = py.import("pandas")?;
        let numpy = py.import("numpy")?;
        let mut columns = Vec::new();
        for index in self.shown() {
            let values = numpy.call_method1("asarray", (self.new_array(py, index)?,))?;
            columns.push((COLUMNS[index], values));
        }
        let options = [("copy", false)].into_py_dict(py)?;
        pandas.call_method("DataFrame", (columns.into_py_dict(py)?,), Some(&options))
    }

    /// A `polars.DataFrame` with the columns `left`, `right`, and `distance` or `similarity`.
    fn to_polars<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("polars")?.call_method1("DataFrame", (this,))
    }

    /// A `pyarrow.Table` with the columns `left`, `right`, and `distance` or `similarity`.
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
        arrow::export(py, self.table.project(&self.shown()).map_err(arrow::exception)?)
    }

    fn __len__(&self) -> usize {
        self.table.num_rows()
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        let [left, right, measure] = self.shown().map(|index| self.array(py, index));
        let columns = (left?, right?, measure?);
        py.import("builtins")?.call_method1("zip", columns)?.try_iter()
    }

    /// A pair, or a list of them for a slice.
    fn __getitem__<'py>(&self, index: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let py = index.py();
        let len = self.table.num_rows() as isize;
        if let Ok(slice) = index.cast::<PySlice>() {
            let indices = slice.indices(len)?;
            let rows =
                (0..indices.slicelength as isize).map(|step| indices.start + step * indices.step);
            let pairs = rows.map(|row| self.pair(py, row as usize));
            return pairs.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py);
        }
        let index: isize = index.extract()?;
        let row = if index < 0 { index + len } else { index };
        if !(0..len).contains(&row) {
            return Err(PyIndexError::new_err(format!("index {index} is outside the {len} pairs")));
        }
        Ok(self.pair(py, row as usize)?.into_any())
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyTuple>> {
        let py = this.py();
        let pairs = this.get();
        let columns = (0..COLUMNS.len()).map(|index| pairs.new_array(py, index));
        let columns = columns.collect::<PyResult<Vec<_>>>()?;
        let arguments = (
            pairs.kind as u8,
            &columns[LEFT],
            &columns[RIGHT],
            &columns[DISTANCE],
            &columns[SIMILARITY],
        );
        (this.getattr("_unpickle")?, arguments).into_pyobject(py)
    }

    /// The inverse of `__reduce__`. It fails if the columns differ in length.
    #[staticmethod]
    fn _unpickle(
        kind: u8,
        left: Vec<i64>,
        right: Vec<i64>,
        distance: Vec<f64>,
        similarity: Vec<f64>,
    ) -> PyResult<Pairs> {
        let known =
            [Kind::Edits, Kind::Costs, Kind::Words].into_iter().find(|&it| it as u8 == kind);
        let kind = known.ok_or_else(|| PyValueError::new_err("the pickle is from a later ulev"))?;
        Collected { left, right, distance, similarity }.into_pairs(kind)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let len = self.table.num_rows();
        let names = self.shown().map(|index| COLUMNS[index]).join(", ");
        let mut text = format!("<ulev.Pairs of length {len}, as ({names})");
        for row in 0..len.min(SHOWN_PAIRS) {
            text += &format!("\n {}", self.pair(py, row)?.repr()?);
        }
        Ok(text + if len > SHOWN_PAIRS { "\n ...>" } else { ">" })
    }
}
