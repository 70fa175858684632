//! Arrow's C interface, through the capsules that pandas, Polars and PyArrow exchange.
//!
//! This module trusts an object to follow the "Arrow PyCapsule Interface" once it returns capsules
//! with the names that this specification reserves.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::NonNull;

use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi};
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{ArrayRef, RecordBatch, RecordBatchIterator, make_array};
use arrow_schema::ArrowError;
use pyo3::exceptions::{PyImportError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

const STREAM: &CStr = c"arrow_array_stream";

/// The C type `ArrowArrayStream`. We declare it ourselves because the arrow crate reads only
/// streams of tables, and a column is a stream of plain arrays.
#[repr(C)]
struct Stream {
    get_schema: Option<unsafe extern "C" fn(*mut Stream, *mut FFI_ArrowSchema) -> c_int>,
    get_next: Option<unsafe extern "C" fn(*mut Stream, *mut FFI_ArrowArray) -> c_int>,
    get_last_error: Option<unsafe extern "C" fn(*mut Stream) -> *const c_char>,
    release: Option<unsafe extern "C" fn(*mut Stream)>,
    private_data: *mut c_void,
}

/// The chunks of a column, or `None` if the object is not an Arrow column.
pub fn import(column: &Bound<'_, PyAny>) -> PyResult<Option<Vec<ArrayRef>>> {
    if let Some(export) = column.getattr_opt("__arrow_c_array__")? {
        let (schema, array) = export.call0()?.extract()?;
        return Ok(Some(vec![import_array(&schema, &array)?]));
    }
    let Some(export) = column.getattr_opt("__arrow_c_stream__")? else { return Ok(None) };
    match export.call0() {
        // pandas has the method even when PyArrow, which it needs for it, is not installed.
        Err(error) if error.is_instance_of::<PyImportError>(column.py()) => Ok(None),
        capsule => import_stream(capsule?.cast()?),
    }
}

fn import_array(schema: &Bound<'_, PyCapsule>, array: &Bound<'_, PyCapsule>) -> PyResult<ArrayRef> {
    let schema = schema.pointer_checked(Some(c"arrow_schema"))?.cast::<FFI_ArrowSchema>();
    let array = array.pointer_checked(Some(c"arrow_array"))?.cast::<FFI_ArrowArray>();
    // SAFETY: capsules of these names hold an array and its schema, and both outlive this call.
    // `from_raw` marks the capsule's array as released, so that it is freed only once.
    unsafe { convert(FFI_ArrowArray::from_raw(array.as_ptr()), schema.as_ref()) }
}

/// Reads a stream to its end. The capsule keeps the stream, and releases it. `None` if its type
/// is not one of Arrow's.
fn import_stream(capsule: &Bound<'_, PyCapsule>) -> PyResult<Option<Vec<ArrayRef>>> {
    let stream = capsule.pointer_checked(Some(STREAM))?.cast::<Stream>().as_ptr();
    // SAFETY: a capsule of this name holds a stream.
    let Stream {
        get_schema: Some(get_schema),
        get_next: Some(get_next),
        get_last_error: Some(get_last_error),
        release: Some(_),
        ..
    } = (unsafe { stream.read() })
    else {
        return Err(PyValueError::new_err("the Arrow stream has already been consumed"));
    };
    let check = |code: c_int| {
        if code == 0 {
            return Ok(());
        }
        // SAFETY: the last call on the stream failed, so it gives a C string or null.
        let reason = unsafe {
            NonNull::new(get_last_error(stream).cast_mut())
                .map(|text| CStr::from_ptr(text.as_ptr()).to_string_lossy())
        };
        let reason = reason.unwrap_or_else(|| format!("error {code}").into());
        Err(PyValueError::new_err(format!("the Arrow stream failed: {reason}")))
    };

    let mut schema = FFI_ArrowSchema::empty();
    let mut chunks = Vec::new();
    // SAFETY: the stream is not released, and the schema is an empty one for it to fill.
    check(unsafe { get_schema(stream, &mut schema) })?;
    // Polars has formats of its own, such as `_pli128` for its widest integers.
    if schema.format().starts_with('_') {
        return Ok(None);
    }
    loop {
        let mut array = FFI_ArrowArray::empty();
        // SAFETY: the stream is not released, and the array is an empty one for it to fill.
        check(unsafe { get_next(stream, &mut array) })?;
        if array.is_released() {
            return Ok(Some(chunks));
        }
        // SAFETY: each array of a stream has the stream's schema.
        chunks.push(unsafe { convert(array, &schema) }?);
    }
}

/// Takes ownership of a C array, as an array of the arrow crate.
///
/// # Safety
///
/// The array must follow the C data interface, and have this schema.
unsafe fn convert(array: FFI_ArrowArray, schema: &FFI_ArrowSchema) -> PyResult<ArrayRef> {
    // The format `n` is the null type. Such an array has only a length, but Polars gives it a
    // buffer that the arrow crate refuses.
    if schema.format() == "n" {
        return Ok(std::sync::Arc::new(arrow_array::NullArray::new(array.len())));
    }
    // SAFETY: the caller guarantees that the array is valid and has this schema.
    unsafe { from_ffi(array, schema) }.map(make_array).map_err(exception)
}

/// A table as the capsule that `__arrow_c_stream__` returns. Its columns are shared, not copied.
pub fn export(py: Python<'_>, table: RecordBatch) -> PyResult<Bound<'_, PyCapsule>> {
    let schema = table.schema();
    let reader = RecordBatchIterator::new([Ok(table)], schema);
    PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(reader)), STREAM)
}

pub fn exception(error: ArrowError) -> PyErr {
    PyValueError::new_err(error.to_string())
}
