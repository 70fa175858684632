//! Protects a snapshot from the changes that SQLite does not count.
//!
//! Under a [`Stamp::Running`](super::freshness::Stamp), a snapshot lasts for one run of a
//! statement. But the application regains control whenever that statement returns a row, and
//! three things that it can then do move neither the data version nor `total_changes`:
//!
//! - a rollback, of the transaction or to a savepoint;
//! - `sqlite3_blob_write`;
//! - a write that has not ended, such as `INSERT … RETURNING` after its first row.
//!
//! A [`Guard`] is set when the snapshot is made, and is checked before each use of it.

use std::ffi::CString;

use crate::ffi::{Connection, KeptStatement, Progress};

/// What has to stay as it was for a snapshot to be used.
pub(super) enum Guard {
    /// The source's [`Tripwire`] must be untouched, and the same statements must be writing. The
    /// latter matters for FTS5, which holds new terms in memory before it touches any page.
    Tripwire { writers: Vec<Option<Vec<u8>>> },
    /// Used where no tripwire works. One of two things must hold: the application has not been in
    /// control since the guard was set (`progress`), or no database has been written (`versions`).
    Undisturbed { progress: Progress, versions: Option<Vec<(CString, Option<u32>)>> },
}

impl Guard {
    pub fn set(connection: Connection, tripwire: Option<&mut Tripwire>) -> Guard {
        if tripwire.is_some_and(|tripwire| tripwire.set(connection)) {
            return Guard::Tripwire { writers: connection.running_writers() };
        }
        Guard::Undisturbed { progress: connection.progress(), versions: versions(connection) }
    }

    /// Whether the values are certainly still those from when the guard was set.
    pub fn holds(&self, connection: Connection, tripwire: Option<&mut Tripwire>) -> bool {
        match self {
            Guard::Tripwire { writers } => {
                tripwire.is_some_and(|tripwire| tripwire.is_untouched(connection))
                    && *writers == connection.running_writers()
            }
            Guard::Undisturbed { progress, versions } => {
                let is_unwritten = versions.as_ref().is_some_and(|versions| {
                    !connection.is_writing()
                        && versions.iter().all(|(schema, was)| connection.commits(schema) == *was)
                });
                is_unwritten || *progress == connection.progress()
            }
        }
    }
}

/// The data version of every database. `None` if they cannot prove that nothing was written.
fn versions(connection: Connection) -> Option<Vec<(CString, Option<u32>)>> {
    if connection.is_writing() || connection.texts("PRAGMA read_uncommitted", 0).ok()? != ["0"] {
        return None;
    }
    // The list leaves out `temp` until something is stored there.
    let schemas = connection.texts("PRAGMA database_list", 1).ok()?.into_iter();
    let with_version = |schema: String| {
        let schema = CString::new(schema).ok()?;
        let version = connection.commits(&schema);
        Some((schema, version))
    };
    schemas.chain(["temp".to_owned()]).map(with_version).collect()
}

/// A statement that is kept paused on the first row of a table, to detect any change to the table.
///
/// Before SQLite changes a B-tree or rolls anything back, it makes every other cursor on that tree
/// let go of its pages. Such a cursor has to fetch them again for its next step, whereas one that
/// was left alone steps within the page that it holds. The connection counts page fetches, so the
/// two cases can be told apart:
///
/// | Since the first row was read | Pages fetched by the next step |
/// |---|---|
/// | nothing, or writes to other tables | 0 |
/// | a write to this table, by SQL or through a BLOB handle | 1 or more |
/// | `ROLLBACK` or `ROLLBACK TO` | 1 or more, or the step fails |
///
/// Pages that are memory-mapped are not counted, so a mapped database gets no tripwire.
pub(super) struct Tripwire {
    /// The database and the table, as SQL.
    schema: String,
    table: String,
    /// Prepared when it is first needed.
    statement: Option<KeptStatement>,
}

impl Tripwire {
    pub fn new(schema: String, table: String) -> Tripwire {
        Tripwire { schema, table, statement: None }
    }

    /// Steps to the first row. Returns `false` if a tripwire cannot work on this table.
    fn set(&mut self, connection: Connection) -> bool {
        let Tripwire { schema, table, statement } = self;
        // A database in memory gives no row for this pragma.
        let mapped = connection.texts(&format!("PRAGMA {schema}.mmap_size"), 0);
        if !mapped.is_ok_and(|sizes| sizes.iter().all(|size| size == "0")) {
            return false;
        }
        if statement.as_mut().and_then(KeptStatement::get).is_none() {
            let sql = format!("SELECT ?1 FROM {schema}.{table} NOT INDEXED");
            *statement = KeptStatement::new(connection, &sql).ok();
        }
        // Try it once. If the second row is on another page than the first, even an undisturbed
        // step fetches a page, and the tripwire is of no use.
        self.rewind(connection) && self.is_untouched(connection)
    }

    /// Whether the table is as it was when the tripwire was set. If so, it is set again.
    fn is_untouched(&mut self, connection: Connection) -> bool {
        let is_untouched = self.step(connection).is_some_and(|(_, has_fetched)| !has_fetched);
        if !is_untouched {
            self.release();
        }
        is_untouched && self.rewind(connection)
    }

    /// Restarts the statement, and steps to the first row. Returns `false` if there is none, or if
    /// that counted no page fetch, which would mean that the counters do not work.
    fn rewind(&mut self, connection: Connection) -> bool {
        self.release();
        self.step(connection) == Some((true, true))
    }

    /// Steps once. Returns whether there was a row and whether a page was fetched, or `None` on an
    /// error.
    fn step(&mut self, connection: Connection) -> Option<(bool, bool)> {
        let before = connection.page_fetches();
        let has_row = self.statement.as_mut()?.get()?.step().ok()?;
        Some((has_row, connection.page_fetches() != before))
    }

    /// Resets the statement, which releases its lock on the database.
    pub fn release(&mut self) {
        if let Some(statement) = self.statement.as_mut().and_then(KeptStatement::get) {
            statement.reset();
        }
    }
}
