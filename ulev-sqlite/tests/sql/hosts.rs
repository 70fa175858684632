//! Hosts that are built or behave in unusual ways.

use std::ptr::{null, null_mut};

use rusqlite::{Connection, ffi};

use crate::{fill, open, value, warm};

/// The statements of a connection, newest first.
fn statements(db: &Connection) -> Vec<*mut ffi::sqlite3_stmt> {
    // SAFETY: the connection is open, and no statement is finalized meanwhile.
    let after = |statement| Some(unsafe { ffi::sqlite3_next_stmt(db.handle(), statement) });
    let all = std::iter::successors(after(null_mut()), |&statement| after(statement));
    all.take_while(|statement| !statement.is_null()).collect()
}

fn finalize_all(db: &Connection) {
    for statement in statements(db) {
        // SAFETY: rusqlite holds no statement, so each is the extension's or the test's own.
        unsafe { ffi::sqlite3_finalize(statement) };
    }
}

fn words() -> Connection {
    let db = open(&format!("CREATE TABLE t(w); CREATE TABLE u(w); {}{}", fill("t"), fill("u")));
    assert!(warm(&db, "t") && warm(&db, "u"));
    db
}

#[test]
fn a_host_may_finalize_every_statement() {
    let db = words();
    finalize_all(&db);
    // The new statements are likely to get the addresses of the finalized ones.
    assert!(warm(&db, "u") && warm(&db, "t"));
    assert_eq!(statements(&db).len(), 2);
    finalize_all(&db);
    db.close().unwrap();
}

#[test]
fn a_host_may_finalize_every_statement_while_one_is_paused() {
    for is_oldest_first in [false, true] {
        let db = words();
        db.execute_batch("BEGIN IMMEDIATE").unwrap();
        let sql = c"SELECT ulev_method FROM u, ulev_search('t', 'w', u.w, 0)";
        let mut paused = null_mut();
        // SAFETY: the connection is open, and each statement is finalized once by this test.
        unsafe {
            ffi::sqlite3_prepare_v2(db.handle(), sql.as_ptr(), -1, &mut paused, null_mut());
            assert!((0..300).all(|_| ffi::sqlite3_step(paused) == ffi::SQLITE_ROW));
            let mut all = statements(&db);
            if is_oldest_first {
                all.reverse();
            }
            while !all.is_empty() {
                assert_eq!(statements(&db).len(), all.len(), "the extension finalized one too");
                ffi::sqlite3_finalize(all.remove(0));
            }
        }
        db.close().unwrap();
    }
}

#[test]
fn a_host_may_clear_the_bindings_of_every_statement() {
    let db = words();
    for statement in statements(&db) {
        // SAFETY: the statement is live.
        unsafe { ffi::sqlite3_clear_bindings(statement) };
    }
    assert!(warm(&db, "t"));
    // This fails if a statement has been left behind.
    db.close().unwrap();
}

/// `.ci/checks/sqlite.sh` does the same with a real `SQLITE_OMIT_LOAD_EXTENSION` build.
#[test]
fn a_host_may_pass_no_table_of_routines() {
    let db = Connection::open_in_memory().unwrap();
    // SAFETY: these are the arguments that such a build passes, and it is linked into this test.
    let code = unsafe { ulev_sqlite::init(db.handle(), &mut null_mut(), null::<()>()) };
    assert_eq!(code, ffi::SQLITE_OK);
    db.execute_batch(&format!("CREATE TABLE t(w); {}", fill("t"))).unwrap();
    assert!(warm(&db, "t"));
    assert_eq!(value::<i64>(&db, "ulev_distance('hello', 'helo')"), 1);
    db.close().unwrap();
}
