//! The entry points.

use std::ffi::{c_char, c_int, c_void};

use super::api::{self, Api};
use super::{Connection, guarded, linked};
use crate::error::{ERROR, Error};

/// Adds ulev to a connection. This is the entry point of an SQLite extension.
///
/// It is generic over the two C types, so that it fits the bindings of any version of rusqlite or
/// libsqlite3-sys. Pass it to `sqlite3_auto_extension`, as the [crate's example](crate) does.
///
/// It also works in a SQLite that is built with `SQLITE_OMIT_LOAD_EXTENSION`.
///
/// # Errors
///
/// Returns an SQLite error code, with a message where SQLite can allocate one, if SQLite is older
/// than 3.34, a function cannot be registered, or four other copies of SQLite in this process have
/// already loaded the extension.
///
/// # Safety
///
/// Only SQLite may call this, with the arguments that it gives to an extension. If that SQLite is
/// built with `SQLITE_OMIT_LOAD_EXTENSION`, it must be the one that the program is linked with.
pub unsafe extern "C" fn init<Db, Routines>(
    db: *mut Db,
    message: *mut *mut c_char,
    routines: *const Routines,
) -> c_int {
    let api = if routines.is_null() { linked::api() } else { Some(Api(routines.cast())) };
    // SAFETY: the caller's promise is passed on.
    unsafe { load(api, db.cast(), message) }
}

/// # Safety
///
/// `db` and `message` are an extension's arguments, from the host whose routines these are.
unsafe fn load(api: Option<Api>, db: *mut api::RawDb, message: *mut *mut c_char) -> c_int {
    // An error message must be allocated by SQLite, so none can be given without its routines.
    let Some(api) = api else { return ERROR };
    let loaded = guarded(|| {
        // SAFETY: the table of every version has this routine.
        let version = unsafe { api.libversion_number() };
        if version < api::OLDEST_VERSION {
            // The number is major * 1,000,000 + minor * 1,000 + patch.
            let found = format!("{}.{}", version / 1_000_000, version / 1000 % 1000);
            return Err(Error::new(format!("ulev needs SQLite 3.34 or later, not {found}")));
        }
        // SAFETY: SQLite drops all that is registered before it closes the connection.
        crate::register(unsafe { Connection::new(api, db) })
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
            unsafe {
                // The shared library must load without SQLite's symbols, so it may refer to them
                // only weakly. The condition is a constant, and the other branch is not compiled.
                if linked::IS_WEAK {
                    init(db, error, api)
                } else {
                    load((!api.is_null()).then_some(Api(api.cast())), db.cast(), error)
                }
            }
        }
    )*};
}

entry_points!(sqlite3_ulevsqlite_init, sqlite3_ulev_init);
