//! The boundary with SQLite. All of the crate's unsafe code is here.
//!
//! The extension links to no SQLite. It calls its host through the table of function pointers
//! that the host hands to every extension. `docs/design.md` says why no binding crate is used.

#![allow(unsafe_code)]

mod api;
mod call;
mod connection;
mod entry;
mod value;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub(crate) use api::{ERROR, NO_MEMORY};
pub(crate) use call::{Call, Scalar};
pub(crate) use connection::Connection;
pub use entry::init;
pub(crate) use value::{Output, Value};

use crate::error::{Error, Result};

/// Runs a callback's work so that a panic becomes an SQL error and never unwinds into C.
#[inline(always)]
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(Error::new("internal error")))
}

/// The destructor that SQLite calls for a pointer from `Box::<T>::into_raw`.
unsafe extern "C" fn drop_box<T>(pointer: *mut std::ffi::c_void) {
    // SAFETY: each registration passes a box of this type, and SQLite destroys it once.
    drop(unsafe { Box::from_raw(pointer.cast::<T>()) });
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_becomes_an_error() {
        let error = super::guarded::<()>(|| panic!("on purpose")).unwrap_err();
        assert_eq!(error.message, "internal error");
    }
}
