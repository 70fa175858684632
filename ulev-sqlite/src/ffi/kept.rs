//! Statements that the extension keeps from one call to the next.
//!
//! `sqlite3_next_stmt` shows the host every statement of a connection, ours included, and some
//! hosts finalize them all before they close it. A kept statement must notice that, or it would
//! be used after it is freed. So a pointer is bound to its first parameter, and SQLite calls that
//! pointer's destructor when the statement is finalized.

use std::cell::Cell;
use std::ffi::{CStr, c_void};
use std::mem::ManuallyDrop;
use std::rc::Rc;

use super::{Connection, Statement};
use crate::error::Result;

/// The SQL of every kept statement starts with this, which distinguishes it from the application's.
pub(super) const MARK: &str = "/* kept by ulev";

/// A statement that stays safe to hold while the host is in control.
pub(crate) struct KeptStatement {
    statement: ManuallyDrop<Statement>,
    /// The SQL, with a comment that no other live statement has.
    sql: String,
    /// Set once the host has finalized the statement or cleared its bindings.
    is_unbound: Rc<Cell<bool>>,
}

impl KeptStatement {
    /// Prepares `sql`, which must mention the parameter `?1`. That parameter reads as NULL, and
    /// must not be bound again.
    pub fn new(connection: Connection, sql: &str) -> Result<KeptStatement> {
        unsafe extern "C" fn unbound(flag: *mut c_void) {
            // SAFETY: this is the count that was given away below, and SQLite releases it once.
            unsafe { Rc::from_raw(flag.cast::<Cell<bool>>()) }.set(true);
        }
        let is_unbound = Rc::new(Cell::new(false));
        let sql = format!("{MARK} for {is_unbound:p} */ {sql}");
        let statement = connection.prepare(&*sql)?;
        let flag = Rc::into_raw(is_unbound.clone()).cast_mut().cast();
        // SAFETY: the statement is live, and SQLite owns the count from here, even on failure.
        connection.check(unsafe {
            connection.api.bind_pointer(statement.raw, 1, flag, c"ulev".as_ptr(), Some(unbound))
        })?;
        Ok(KeptStatement { statement: ManuallyDrop::new(statement), sql, is_unbound })
    }

    /// The statement, unless the host may have finalized it.
    pub fn get(&mut self) -> Option<&mut Statement> {
        (!self.is_unbound.get()).then_some(&mut self.statement)
    }

    /// Whether the connection still lists the statement. A newer statement can have the address
    /// of a finalized one, so the SQL is compared too.
    fn is_listed(&self) -> bool {
        let Statement { connection, raw } = *self.statement;
        connection.statements().any(|listed| {
            // SAFETY: a listed statement is live, and so is its SQL, if it has any.
            listed == raw
                && unsafe {
                    let sql = connection.api.sql(listed);
                    !sql.is_null() && CStr::from_ptr(sql).to_bytes() == self.sql.as_bytes()
                }
        })
    }
}

impl Drop for KeptStatement {
    fn drop(&mut self) {
        // The pointer's destructor also runs if the host only clears the bindings. The statement is
        // then still listed, and still has to be finalized.
        if !self.is_unbound.get() || self.is_listed() {
            // SAFETY: the host has not finalized the statement, and it is not used again.
            unsafe { ManuallyDrop::drop(&mut self.statement) }
        }
    }
}
