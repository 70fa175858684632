//! Columns of texts and of counts, copied out of Python so that the GIL can be released.

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef};
use arrow_schema::DataType;
use pyo3::exceptions::{PyMemoryError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyString};

use crate::arrow;

mod counts;

pub use counts::counts;

/// The number of Python objects that are read between two checks for Ctrl-C.
const ROWS_PER_CHECK: usize = 1 << 16;

/// A column of texts, some of which may be null.
#[derive(Default)]
pub struct Texts {
    /// The texts, one after another.
    bytes: Vec<u8>,
    /// Where each row ends in `bytes`.
    ends: Vec<usize>,
    is_null: Vec<bool>,
}

impl Texts {
    /// Reads an Arrow column or any iterable. `name` is the name of the argument, for error
    /// messages.
    pub fn read(column: &Bound<'_, PyAny>, name: &str) -> PyResult<Texts> {
        let mut texts = Texts::default();
        if let Some(chunks) = arrow_chunks(column)? {
            let copy = || chunks.iter().try_for_each(|chunk| texts.push_array(chunk, name));
            column.py().detach(copy)?;
            return Ok(texts);
        }
        for (row, item) in iterate(column, name)?.enumerate() {
            if row % ROWS_PER_CHECK == 0 {
                column.py().check_signals()?;
            }
            texts.push(text_of(&item?, row, name)?)?;
        }
        Ok(texts)
    }

    fn push_array(&mut self, array: &ArrayRef, name: &str) -> PyResult<()> {
        match array.data_type() {
            DataType::Utf8 => self.extend(array.as_string::<i32>()),
            DataType::LargeUtf8 => self.extend(array.as_string::<i64>()),
            DataType::Utf8View => self.extend(array.as_string_view()),
            DataType::Binary => self.extend(array.as_binary::<i32>()),
            DataType::LargeBinary => self.extend(array.as_binary::<i64>()),
            DataType::BinaryView => self.extend(array.as_binary_view()),
            // A column without any value has whatever type its library guessed, often float.
            _ if array.logical_null_count() == array.len() => {
                self.extend(std::iter::repeat_n(None::<&[u8]>, array.len()))
            }
            DataType::Dictionary(..) => {
                let dictionary = array.as_any_dictionary();
                let mut values = Texts::default();
                values.push_array(dictionary.values(), name)?;
                let keys = dictionary.normalized_keys().into_iter().enumerate();
                self.extend(keys.map(|(row, key)| values.get(key).filter(|_| array.is_valid(row))))
            }
            DataType::Struct(_) => Err(table_error(name)),
            other => Err(PyTypeError::new_err(format!("{name} must hold texts, not {other}"))),
        }
    }

    fn extend(&mut self, rows: impl IntoIterator<Item = Option<impl AsRef<[u8]>>>) -> PyResult<()> {
        rows.into_iter().try_for_each(|text| self.push(text.as_ref().map(AsRef::as_ref)))
    }

    fn push(&mut self, text: Option<&[u8]>) -> PyResult<()> {
        let bytes = text.unwrap_or_default();
        (self.bytes.try_reserve(bytes.len()).and(self.ends.try_reserve(1)))
            .map_err(|_| PyMemoryError::new_err("the column does not fit in memory"))?;
        self.bytes.extend_from_slice(bytes);
        self.ends.push(self.bytes.len());
        self.is_null.push(text.is_none());
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The text of a row, or `None` if it is null.
    pub fn get(&self, row: usize) -> Option<&[u8]> {
        let start = row.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        (!self.is_null[row]).then(|| &self.bytes[start..self.ends[row]])
    }

    pub fn iter(&self) -> impl Iterator<Item = Option<&[u8]>> {
        (0..self.len()).map(|row| self.get(row))
    }
}

/// The text of one Python object, or `None` for None, NaN and pandas' own missing values.
fn text_of<'a>(item: &'a Bound<'_, PyAny>, row: usize, name: &str) -> PyResult<Option<&'a [u8]>> {
    if let Ok(text) = item.cast::<PyString>() {
        let invalid = |error| PyValueError::new_err(format!("row {row} of {name}: {error}"));
        return Ok(Some(text.to_str().map_err(invalid)?.as_bytes()));
    }
    if let Ok(bytes) = item.cast::<PyBytes>() {
        return Ok(Some(bytes.as_bytes()));
    }
    if item.is_none() || item.cast::<PyFloat>().is_ok_and(|number| number.value().is_nan()) {
        return Ok(None);
    }
    match item.get_type().name()?.to_str()? {
        "NAType" | "NaTType" => Ok(None),
        kind => {
            Err(PyTypeError::new_err(format!("row {row} of {name} must be a text, not {kind}")))
        }
    }
}

/// The Arrow chunks of a column, or `None` if it should be read by iterating.
fn arrow_chunks(column: &Bound<'_, PyAny>) -> PyResult<Option<Vec<ArrayRef>>> {
    // A pandas column of the type `object` holds Python objects already, so converting it would
    // only add a copy.
    if let Some(dtype) = column.getattr_opt("dtype")?
        && dtype.str()? == "object"
    {
        return Ok(None);
    }
    arrow::import(column)
}

/// Iterates over a column. It refuses a single text, which would yield its characters, and a table,
/// which would yield the names of its columns.
fn iterate<'py>(
    column: &Bound<'py, PyAny>,
    name: &str,
) -> PyResult<impl Iterator<Item = PyResult<Bound<'py, PyAny>>>> {
    // This asks the type, because a pandas Series has an attribute for each label of its index.
    if column.get_type().hasattr("columns")? {
        return Err(table_error(name));
    }
    let is_text = column.is_instance_of::<PyString>() || column.is_instance_of::<PyBytes>();
    match column.try_iter() {
        Ok(rows) if !is_text => Ok(rows),
        Err(error) if !error.is_instance_of::<PyTypeError>(column.py()) => Err(error),
        _ => Err(PyTypeError::new_err(format!(
            "{name} must be a list or a column, not {}",
            column.get_type().name()?
        ))),
    }
}

fn table_error(name: &str) -> PyErr {
    PyTypeError::new_err(format!("{name} is a table: pass one of its columns"))
}
