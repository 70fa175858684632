//! Converts the errors of `ulev-core` to Python exceptions, and checks for Ctrl-C.

use std::cell::Cell;
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;
use ulev_core::Error;

/// The exception that a Python programmer expects for an error.
pub fn exception(error: Error) -> PyErr {
    match &error {
        // Given an errno, `OSError` picks a subclass such as `FileNotFoundError`. On Windows the
        // number is a system code instead, which is passed as the fourth argument.
        Error::Io { path, source, .. } => match source.raw_os_error() {
            Some(code) => {
                let message = source.to_string();
                let path = path.clone().into_os_string();
                PyOSError::new_err((code, message, path, cfg!(windows).then_some(code)))
            }
            None => PyOSError::new_err(error.to_string()),
        },
        // Core's message counts rows from 1, and Python counts them from 0.
        Error::RowOverLimit { list, row, length, limit, .. } => PyValueError::new_err(format!(
            "row {row} of {list} has {length} characters, over the limit of {limit}"
        )),
        Error::TooManyPairs { .. } => PyMemoryError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// Runs Python's signal handlers now and then, during work that has released the GIL.
pub struct Signals {
    last_check: Cell<Instant>,
}

impl Signals {
    /// Short enough to feel immediate. It is ten times Python's switch interval, which is how long
    /// a check may wait for the GIL.
    const INTERVAL: Duration = Duration::from_millis(50);

    pub fn new() -> Signals {
        Signals { last_check: Cell::new(Instant::now()) }
    }

    /// Runs the handlers if the interval has passed. Returns any exception that one raised, such as
    /// `KeyboardInterrupt` after Ctrl-C.
    pub fn check(&self) -> PyResult<()> {
        if self.last_check.get().elapsed() < Signals::INTERVAL {
            return Ok(());
        }
        self.last_check.set(Instant::now());
        Python::attach(|py| py.check_signals())
    }
}
