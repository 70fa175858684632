//! The entry points.

use std::ffi::{c_char, c_int, c_void};

use super::api::{self, Api};
use super::{Connection, guarded};
use crate::error::{ERROR, Error};

/// Adds ulev to a connection. This is the entry point of an SQLite extension.
///
/// It is generic over the two C types, so that it fits the bindings of any version of rusqlite or
/// libsqlite3-sys. Pass it to `sqlite3_auto_extension`, as the [crate's example](crate) does.
///
/// # Safety
///
/// Only SQLite may call this, with the arguments that it gives to an extension.
pub unsafe extern "C" fn init<Db, Routines>(
    db: *mut Db,
    message: *mut *mut c_char,
    routines: *const Routines,
) -> c_int {
    // A build with SQLITE_OMIT_LOAD_EXTENSION has no table, and so no way to receive a message.
    if routines.is_null() {
        return ERROR;
    }
    let api = Api(routines.cast());
    let loaded = guarded(|| {
        // SAFETY: the table of every version has this routine.
        let version = unsafe { api.libversion_number() };
        if version < api::OLDEST_VERSION {
            let found = format!("{}.{}", version / 1_000_000, version / 1000 % 1000);
            return Err(Error::new(format!("ulev needs SQLite 3.34 or later, not {found}")));
        }
        // SAFETY: SQLite drops all that is registered before it closes the connection.
        crate::register(unsafe { Connection::new(api, db.cast()) })
    });
    let Err(error) = loaded else { return api::OK };
    if !message.is_null() {
        // SAFETY: SQLite passes a place for a message, and frees what it finds there.
        unsafe { *message = api.owned_message(&error.message) };
    }
    error.code
}

/// SQLite derives the entry point from the file name, so each expected name has one.
macro_rules! entry_points {
    ($($name:ident),*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(db: *mut c_void, error: *mut *mut c_char, api: *const c_void) -> c_int {
            // SAFETY: SQLite is the caller.
            unsafe { init(db, error, api) }
        }
    )*};
}

entry_points!(sqlite3_ulevsqlite_init, sqlite3_ulev_init);
