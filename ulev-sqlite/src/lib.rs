//! A loadable SQLite extension for exact typo-tolerant matching.
//!
//! | Function | Result |
//! |---|---|
//! | `ulev_match(word, candidate, n [, chi])` | 1 if `word` is within `n` edits, else 0 |
//! | `ulev_distance(word, candidate [, chi])` | the exact distance |
//! | `ulev_version()` | the version of the extension |
//!
//! `chi` is the string form of a [`ulev_core::Metric`].
//!
//! The crate builds as a shared library for any host. A Rust program with its own SQLite links it
//! as an ordinary dependency, and registers [`init`]:
//!
//! ```
//! // SAFETY: `init` is an extension entry point, and it opens no connection.
//! unsafe { rusqlite::auto_extension::register_auto_extension(ulev_sqlite::init)? };
//!
//! let db = rusqlite::Connection::open_in_memory()?;
//! let sql = "SELECT ulev_match('hello', 'helo', 1, 't')";
//! assert!(db.query_row(sql, [], |row| row.get::<_, bool>(0))?);
//! # Ok::<(), rusqlite::Error>(())
//! ```

mod convert;
mod error;
mod ffi;
mod functions;
mod matcher;
mod session;

use std::rc::Rc;

pub use ffi::init;

fn register(connection: ffi::Connection) -> error::Result<()> {
    let session = Rc::default();
    connection.add_scalar::<functions::Match>(&session)?;
    connection.add_scalar::<functions::Distance>(&session)?;
    connection.add_scalar::<functions::Version>(&session)
}
