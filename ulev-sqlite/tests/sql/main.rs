//! The built library, loaded into a real SQLite.

#![allow(unsafe_code)]

mod scalars;

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};

use rusqlite::Connection;
use rusqlite::types::FromSql;

/// Cargo builds the library beside the test.
fn library() -> PathBuf {
    std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}ulev_sqlite{DLL_SUFFIX}"))
}

fn load(db: Connection, library: &Path) -> Connection {
    // SAFETY: the library is this crate, and no SQL runs while loading is on.
    unsafe {
        db.load_extension_enable().unwrap();
        db.load_extension(library, None::<&str>).unwrap();
    }
    db.load_extension_disable().unwrap();
    db
}

fn open(setup: &str) -> Connection {
    let db = load(Connection::open_in_memory().unwrap(), &library());
    db.execute_batch(setup).unwrap();
    db
}

fn column<T: FromSql>(db: &Connection, sql: &str) -> Vec<T> {
    let mut statement = db.prepare(sql).unwrap();
    statement.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
}

fn value<T: FromSql>(db: &Connection, expression: &str) -> T {
    column(db, &format!("SELECT {expression}")).remove(0)
}

fn error(db: &Connection, sql: &str) -> String {
    db.query_row(sql, [], |_| Ok(())).unwrap_err().to_string()
}

#[test]
fn it_loads_under_its_short_name() {
    let folder = tempfile::tempdir().unwrap();
    let renamed = folder.path().join(format!("ulev{DLL_SUFFIX}"));
    std::fs::copy(library(), &renamed).unwrap();
    let db = load(Connection::open_in_memory().unwrap(), &renamed);
    assert_eq!(value::<String>(&db, "ulev_version()"), env!("CARGO_PKG_VERSION"));
}
