//! Errors on their way to SQL.

use std::ffi::{CStr, c_int};

pub(crate) const ERROR: c_int = 1;
const NO_MEMORY: c_int = 7;
/// An authorizer refused.
pub(crate) const DENIED: c_int = 23;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// An SQLite result code with its message.
#[derive(Debug)]
pub(crate) struct Error {
    pub code: c_int,
    pub message: String,
}

impl Error {
    #[cold]
    pub fn new(message: impl Into<String>) -> Error {
        Error { code: ERROR, message: message.into() }
    }

    #[cold]
    pub fn no_memory() -> Error {
        Error { code: NO_MEMORY, message: "out of memory".to_owned() }
    }

    /// Whether this is the primary code, which is the low byte of an extended one.
    pub fn is(&self, code: c_int) -> bool {
        self.code & 0xff == code
    }

    /// Names the function in which the error arose.
    #[cold]
    pub fn within(self, function: &CStr) -> Error {
        Error { message: format!("{}: {}", function.to_string_lossy(), self.message), ..self }
    }
}

impl From<ulev_core::Error> for Error {
    fn from(error: ulev_core::Error) -> Error {
        Error::new(error.to_string())
    }
}

impl From<ulev_repair::Error> for Error {
    fn from(error: ulev_repair::Error) -> Error {
        Error::new(error.to_string())
    }
}
