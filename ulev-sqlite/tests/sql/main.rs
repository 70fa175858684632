//! The built library, loaded into a real SQLite.

#![allow(unsafe_code)]

mod caching;
mod costs;
mod freshness;
mod fts5;
mod hosts;
mod manual;
mod random;
mod scalars;
mod search;
mod tokenizers;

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

fn open_file(path: &Path) -> Connection {
    load(Connection::open(path).unwrap(), &library())
}

/// A statement that fills the column `w` of `table` with `hello` and 500 words far from it.
fn fill(table: &str) -> String {
    format!(
        "WITH RECURSIVE k(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM k WHERE i < 500)
         INSERT INTO {table}(w) SELECT char(97 + i % 26, 97 + i / 26) || 'zzz' FROM k UNION ALL SELECT 'hello';"
    )
}

/// The way that one search of the column `w` takes.
fn method(db: &Connection, table: &str) -> String {
    value(db, &format!("ulev_method FROM ulev_search('{table}', 'w', 'helo', 2)"))
}

/// Searches the column `w` until a lexicon answers, and tells whether one ever did.
fn warm(db: &Connection, table: &str) -> bool {
    (0..100).any(|_| method(db, table) == "lexicon")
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
