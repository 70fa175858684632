//! The boundary with SQLite. All of the crate's unsafe code is here.
//!
//! The extension does not link with SQLite. It calls its *host*, the copy of SQLite that loaded it,
//! through the table of function pointers that every extension is given. `docs/sqlite.md` says why
//! no binding crate is used.

#![allow(unsafe_code)]

mod aggregate;
mod api;
mod call;
mod connection;
mod entry;
mod kept;
mod linked;
mod register;
mod statement;
mod table;
mod tokenizer;
mod value;
mod wal;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub(crate) use aggregate::Aggregate;
pub(crate) use call::{Call, Constants, Reach, Scalar};
pub(crate) use connection::{Connection, Progress};
pub use entry::init;
pub(crate) use kept::KeptStatement;
pub(crate) use statement::{Rows, Statement};
pub(crate) use table::{TableFunction, UsedColumns};
pub(crate) use tokenizer::{Token, Tokenizer};
pub(crate) use value::{Kind, Output, Value};
pub(crate) use wal::{FRAME_HEADER_LEN, Wal, WalEnd};

use crate::error::{Error, Result};

/// Runs a callback's work so that a panic becomes an SQL error and never unwinds into C.
#[inline(always)]
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(Error::new("internal error")))
}

/// # Safety
///
/// `start` points to `len` items that stay valid for `'a`. It may be null if there are none.
#[inline(always)]
unsafe fn slice<'a, T>(start: *const T, len: std::ffi::c_int) -> &'a [T] {
    // SAFETY: the pointer is used only if there is an item.
    if len > 0 { unsafe { std::slice::from_raw_parts(start, len as usize) } } else { &[] }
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
