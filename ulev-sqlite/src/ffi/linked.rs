//! The fallback for a SQLite that gives its extensions no table of routines.
//!
//! A build with `SQLITE_OMIT_LOAD_EXTENSION` still runs automatic extensions, but passes them a
//! null table: it expects them to be linked with it and to call it directly. The extension then
//! makes its own table from the linker's symbols, so that the rest of the crate sees no difference.

use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};

use super::api::{Api, TABLE_LEN, linked_routines};

/// Whether the symbols are weak references on this target. A weak reference is null if nothing
/// defines it, so it does not force a program, or the shared library, to link with SQLite.
pub(super) const IS_WEAK: bool =
    cfg!(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")));

/// The address of the function `sqlite3_$name`.
macro_rules! address_of {
    ($name:ident) => {{
        unsafe extern "C" {
            #[link_name = concat!("sqlite3_", stringify!($name))]
            fn $name();
        }
        #[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
        // SAFETY: this is a directive to the assembler, and no instruction.
        unsafe {
            std::arch::asm!(concat!(".weak sqlite3_", stringify!($name)), options(nomem, nostack));
        }
        // The compiler assumes that a function's address is never null, but a weak one can be.
        std::hint::black_box($name as *mut std::ffi::c_void)
    }};
}
pub(super) use address_of;

static TABLE: [AtomicPtr<c_void>; TABLE_LEN] = [const { AtomicPtr::new(null_mut()) }; TABLE_LEN];

/// The routines of the SQLite that is linked into the program. `None` if any is missing.
///
/// This is inlined so that only the code that calls it refers to the symbols.
#[inline(always)]
pub(super) fn api() -> Option<Api> {
    // Every thread stores the same addresses, so it does not matter which comes first.
    for (position, address) in linked_routines() {
        if address.is_null() {
            return None;
        }
        if TABLE[position].load(Ordering::Acquire).is_null() {
            _ = TABLE[position].compare_exchange(
                null_mut(),
                address,
                Ordering::AcqRel,
                Ordering::Acquire,
            );
        }
    }
    Some(Api(TABLE.as_ptr().cast()))
}
