//! Tells whether a column may have changed since its snapshot was made.
//!
//! A connection has only one update hook and one commit hook, and they belong to the application.
//! So the extension cannot be notified of a change. Instead, each search takes a [`Stamp`] of the
//! state of the data. If that differs from the stamp of the previous search, the snapshot is
//! dropped. When in doubt, no snapshot is kept.
//!
//! | What may change the column | What notices it |
//! |---|---|
//! | a commit, by any connection | the data version in [`Stamp::Committed`] |
//! | a change of schema | the probe of a [`Watch`] |
//! | another statement, or a trigger, in this transaction | the changes in [`Stamp::Running`] |
//! | the searching statement itself | [`footprint`](super::footprint) |
//! | a rollback or a BLOB write, between two rows of that statement | [`guard`](super::guard) |

use std::ffi::CString;

use super::guard::Tripwire;
use crate::error::Result;
use crate::ffi::{Connection, KeptStatement};
use crate::schema::{Definition, Table, quoted};

/// Identifies a state of the data. Two searches may share a snapshot if their stamps are equal.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stamp {
    /// The column depends on one database only, which has this data version and no uncommitted
    /// writes. Such a stamp stays valid across statements, until the next commit.
    Committed { version: u32 },
    /// Used where the data version does not cover every change: in a write transaction, and for a
    /// view or a virtual table. Such a stamp is valid for one [run](Runs) of a statement at most,
    /// and only while the connection's `total_changes` stays the same.
    Running { run: u64, changes: i32 },
}

/// What is needed to detect changes to a column whose values depend on one database only.
pub(super) struct Watch {
    /// The name of that database.
    pub schema: CString,
    /// A statement that reads no row, and is run before each search for two side effects. It takes
    /// the read locks, which brings the data version up to date. And SQLite recompiles it whenever
    /// the table's name may have come to mean something else: after a change of schema, a
    /// `DETACH`, or a new authorizer.
    pub probe: KeptStatement,
    pub tripwire: Tripwire,
}

impl Watch {
    /// `None` for a view or a virtual table, which may depend on anything, the clock included.
    pub fn new(connection: Connection, table: &Table) -> Result<Option<Watch>> {
        let (schema, tripwire_table) = match (&table.definition, table.vocabulary_of()) {
            (Definition::Stored, _) => (&*table.schema, &*table.name),
            // An `fts5vocab` table. No BLOB handle can write its terms, so only rollbacks need to
            // be noticed, and a tripwire on any table of its database does that.
            (_, Some((schema, _))) => (schema, "sqlite_master"),
            _ => return Ok(None),
        };
        // With this setting, other connections' writes to a shared cache show before they commit.
        if connection.texts("PRAGMA read_uncommitted", 0)? == ["1"] {
            return Ok(None);
        }
        // The probe also reads each database that was searched for the name before this one,
        // because a new table there would hide the one that was found.
        let schemas = table.searched.iter().map(String::as_str).chain([schema, "main"]);
        let mut reads: Vec<_> = schemas
            .map(|schema| format!("(SELECT 1 FROM {}.sqlite_master WHERE 0)", quoted(schema)))
            .collect();
        reads.sort();
        reads.dedup();
        let probe = KeptStatement::new(connection, &format!("SELECT ?1, {}", reads.join(", ")))?;
        let tripwire = Tripwire::new(quoted(schema), quoted(tripwire_table));
        Ok(CString::new(schema).ok().map(|schema| Watch { schema, probe, tripwire }))
    }
}

/// Numbers the runs of the statements that search.
///
/// SQLite does not tell a virtual table which statement is using it. But every run of a statement
/// opens a cursor, so a new cursor starts a new run.
///
/// There is one exception. For each row of a correlated subquery, an older SQLite opens a new
/// cursor and at once closes the previous one. An open that is followed directly by a close
/// therefore continues the run.
#[derive(Clone, Copy, Default)]
pub(super) struct Runs {
    /// The number of the latest run.
    pub current: u64,
    pub open_cursors: usize,
    /// Whether the last event was the opening of a cursor.
    has_just_opened: bool,
}

impl Runs {
    pub fn after_open(self) -> Runs {
        Runs {
            current: self.current + 1,
            open_cursors: self.open_cursors + 1,
            has_just_opened: true,
        }
    }

    pub fn after_close(self) -> Runs {
        debug_assert!(self.open_cursors > 0, "only an open cursor is closed");
        // A close directly after an open is the exception above, so that open began no new run.
        let current = self.current - u64::from(self.has_just_opened);
        Runs { current, open_cursors: self.open_cursors - 1, has_just_opened: false }
    }

    pub fn after_search(self) -> Runs {
        Runs { has_just_opened: false, ..self }
    }
}
