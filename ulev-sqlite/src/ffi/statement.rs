//! The extension's own statements.

use std::ffi::{CString, c_int};
use std::ptr::null_mut;

use super::api::{self, RawStatement};
use super::{Connection, Output, Value};
use crate::error::{Error, Result};

/// `SQLITE_ROW` and `SQLITE_DONE`, the two results of a successful step.
const ROW: c_int = 100;
const DONE: c_int = 101;
/// `SQLITE_STMTSTATUS_VM_STEP` and `SQLITE_STMTSTATUS_REPREPARE`.
pub(super) const INSTRUCTIONS: c_int = 4;
const RECOMPILATIONS: c_int = 5;

/// A prepared statement. While one exists, its connection cannot close.
///
/// One that outlives the callback that prepared it must be a
/// [`KeptStatement`](super::KeptStatement).
pub(crate) struct Statement {
    pub(super) connection: Connection,
    pub(super) raw: *mut RawStatement,
}

impl Connection {
    pub fn prepare(self, sql: impl Into<Vec<u8>>) -> Result<Statement> {
        let sql = CString::new(sql).map_err(|_| Error::new("a name contains a NUL character"))?;
        let mut raw = null_mut();
        // SAFETY: the connection is open, and the text is terminated.
        self.check(unsafe {
            self.api.prepare_v2(self.db, sql.as_ptr(), -1, &mut raw, null_mut())
        })?;
        Ok(Statement { connection: self, raw })
    }

    /// The statement in `slot`, which is prepared on first use.
    #[inline]
    pub fn prepare_once(
        self,
        slot: &mut Option<Statement>,
        sql: impl FnOnce() -> String,
    ) -> Result<&mut Statement> {
        match slot {
            Some(statement) => Ok(statement),
            None => Ok(slot.insert(self.prepare(sql())?)),
        }
    }

    /// Runs a statement once, and gives the first value of its first row.
    pub fn integer(self, sql: &str) -> Result<Option<i64>> {
        Ok(self.prepare(sql)?.next()?.map(|row| row.get(0).integer()))
    }

    /// Runs a statement once, and gives the text of one column.
    pub fn texts(self, sql: &str, column: usize) -> Result<Vec<String>> {
        self.prepare(sql)?.map(&[], |row| Ok(row.get(column).text()?.into_owned()))
    }
}

impl Statement {
    pub fn run(&mut self, parameters: &[Output<'_>]) -> Result<Rows<'_>> {
        let mut rows = Rows { statement: self };
        rows.restart(parameters)?;
        Ok(rows)
    }

    /// Runs to the end, and collects what `read` makes of each row.
    pub fn map<T>(
        &mut self,
        parameters: &[Output<'_>],
        mut read: impl FnMut(Row<'_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut rows = self.run(parameters)?;
        let mut all = Vec::new();
        while let Some(row) = rows.next()? {
            all.push(read(row)?);
        }
        Ok(all)
    }

    /// Goes to the next row, and tells whether there is one. Unlike [`run`](Self::run), this leaves
    /// the statement running until it is [`reset`](Self::reset).
    #[inline]
    pub fn step(&mut self) -> Result<bool> {
        // SAFETY: the statement is live, and no row is borrowed.
        match unsafe { self.connection.api.step(self.raw) } {
            ROW => Ok(true),
            DONE => Ok(false),
            code => self.connection.check(code).map(|()| false),
        }
    }

    /// Goes back to before the first row, with new parameters.
    #[inline]
    pub fn restart(&mut self, parameters: &[Output<'_>]) -> Result<()> {
        let Statement { connection, raw } = *self;
        let (api, copy) = (connection.api, api::TRANSIENT);
        // SAFETY: the statement is live, no row is borrowed, and SQLite copies the bytes.
        unsafe {
            api.reset(raw);
            parameters.iter().zip(1..).try_for_each(|(parameter, index)| {
                connection.check(match parameter {
                    Output::Null => api.bind_null(raw, index),
                    Output::Integer(value) => api.bind_int64(raw, index, *value),
                    Output::Real(value) => api.bind_double(raw, index, *value),
                    Output::Text(text) => api.bind_text64(
                        raw,
                        index,
                        text.as_ptr(),
                        text.len() as u64,
                        copy,
                        api::UTF8,
                    ),
                    Output::Blob(blob) => {
                        api.bind_blob64(raw, index, blob.as_ptr(), blob.len() as u64, copy)
                    }
                })
            })
        }
    }

    /// Like [`step`](Self::step), but gives the row.
    #[inline]
    pub fn next(&mut self) -> Result<Option<Row<'_>>> {
        Ok(self.step()?.then_some(Row { statement: self }))
    }

    /// Ends the current run, if there is one, and releases its locks.
    pub fn reset(&mut self) {
        // SAFETY: the statement is live, and no row is borrowed.
        unsafe { self.connection.api.reset(self.raw) };
    }

    /// The bytecode instructions run so far, which measure work.
    pub fn instructions(&self) -> u64 {
        self.counter(INSTRUCTIONS).into()
    }

    fn counter(&self, counter: c_int) -> u32 {
        // SAFETY: the statement is live.
        unsafe { self.connection.api.stmt_status(self.raw, counter, 0) as u32 }
    }
}

impl Drop for Statement {
    fn drop(&mut self) {
        // SAFETY: the statement is live, and its connection cannot have closed.
        unsafe { self.connection.api.finalize(self.raw) };
    }
}

/// A run of a statement. From its first row until it is dropped, it holds its read locks.
pub(crate) struct Rows<'a> {
    statement: &'a mut Statement,
}

impl Rows<'_> {
    /// Goes back to before the first row, with new parameters.
    #[inline]
    pub fn restart(&mut self, parameters: &[Output<'_>]) -> Result<()> {
        self.statement.restart(parameters)
    }

    #[inline]
    pub fn next(&mut self) -> Result<Option<Row<'_>>> {
        self.statement.next()
    }

    /// Whether SQLite has had to compile the statement again, as it does when a schema changes.
    pub fn was_recompiled(&self) -> bool {
        self.statement.counter(RECOMPILATIONS) > 0
    }
}

impl Drop for Rows<'_> {
    fn drop(&mut self) {
        self.statement.reset();
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    statement: &'a Statement,
}

impl<'a> Row<'a> {
    /// The value in a column, or NULL if there is no such column.
    #[inline]
    pub fn get(self, column: usize) -> Value<'a> {
        let Statement { connection: Connection { api, .. }, raw } = *self.statement;
        // SAFETY: the value stays until the next step, and the connection's mutex is held.
        unsafe { Value::new(api, api.column_value(raw, column as c_int)) }
    }
}
