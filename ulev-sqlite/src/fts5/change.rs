//! Tells what may have been written to a table's database between two searches.
//!
//! A connection's hooks belong to the application, so the extension cannot be notified of a write.
//! It compares SQLite's counters instead, and looks into the [write-ahead log](super::wal).

use super::segments::Shadow;
use super::wal::{Commits, Rowids, WalWatcher};
use crate::error::{DENIED, ERROR, Result};
use crate::ffi::KeptStatement;
use crate::schema::quoted;

/// What may have been written since the last look.
pub(super) enum Change {
    None,
    Limited {
        /// The most rows that this connection has changed or rolled back. The rows of FTS5's shadow
        /// tables count too.
        own_rows: u32,
        /// Other connections have written no row outside these ranges.
        other_rowids: Rowids,
    },
    Unknown,
}

/// SQLite's counters at one moment.
#[derive(Clone, Copy)]
struct Stamp {
    /// `PRAGMA data_version`, which changes with the commits of other connections only.
    others: i64,
    total_changes: i32,
    is_writing: bool,
}

/// Watches the database of one FTS5 table.
#[derive(Default)]
pub(super) struct Watcher {
    /// A statement that reads no row of the table and its vocabulary. SQLite recompiles it whenever
    /// their names may have come to mean something else, as after a change of schema or a `DETACH`.
    /// It also lets an authorizer refuse them, although only the shadow tables are read.
    probe: Option<KeptStatement>,
    /// `None` if the last look cannot be compared with.
    stamp: Option<Stamp>,
    wal: WalWatcher,
}

impl Watcher {
    /// What may have changed since the last call. The database must be [locked](Shadow::lock).
    pub fn look(&mut self, shadow: &Shadow<'_>) -> Result<Change> {
        let mut before = self.stamp.take();
        if !self.run_probe()? {
            before = None;
            self.wal = WalWatcher::default();
            self.probe = Some(new_probe(shadow)?);
        }
        self.stamp = stamp(shadow)?;
        let commits = self.wal.look(shadow);
        let (Some(before), Some(now)) = (before, self.stamp) else { return Ok(Change::Unknown) };
        let own_rows = now.total_changes.wrapping_sub(before.total_changes) as u32;
        Ok(if now.others != before.others {
            match commits.and_then(Commits::rowids) {
                Some(other_rowids) => Change::Limited { own_rows, other_rowids },
                None => Change::Unknown,
            }
        } else if own_rows > 0 || before.is_writing || now.is_writing {
            Change::Limited { own_rows, other_rowids: Rowids::new() }
        } else {
            Change::None
        })
    }

    /// Makes the next look give [`Change::Unknown`].
    pub fn forget(&mut self) {
        self.stamp = None;
    }

    /// Whether the probe still runs as it was compiled.
    fn run_probe(&mut self) -> Result<bool> {
        let Some(probe) = self.probe.as_mut().and_then(KeptStatement::get) else {
            return Ok(false);
        };
        let mut rows = probe.run(&[])?;
        match rows.next() {
            Ok(_) => Ok(!rows.was_recompiled()),
            Err(error) if error.is(ERROR) || error.is(DENIED) => Ok(false),
            Err(error) => Err(error),
        }
    }
}

fn new_probe(shadow: &Shadow<'_>) -> Result<KeptStatement> {
    // A kept statement must be finalized before the connection can close. Only a virtual table is
    // notified in time for that, so connect one by compiling this.
    shadow.connection.prepare("SELECT 1 FROM ulev_search('', '', '', 0)")?;
    let documents = shadow.table.sql_name("");
    let own_column = quoted(&shadow.table.name);
    let vocabulary = &shadow.table.vocabulary;
    let sql =
        format!("SELECT ?1, d.{own_column}, v.term FROM {documents} d, {vocabulary} v WHERE 0");
    KeptStatement::new(shadow.connection, &sql)
}

/// `None` where the counters miss some changes: an older SQLite replaces a database from
/// `sqlite3_deserialize` without notice, and `read_uncommitted` shows writes before their commit.
fn stamp(shadow: &Shadow<'_>) -> Result<Option<Stamp>> {
    let connection = shadow.connection;
    let schema = &shadow.table.schema;
    if connection.is_deserialized(schema)
        || connection.integer("PRAGMA read_uncommitted")? != Some(0)
    {
        return Ok(None);
    }
    let others = connection.integer(&format!("PRAGMA {}.data_version", shadow.table.sql_schema))?;
    let total_changes = connection.total_changes();
    Ok(others.map(|others| Stamp { others, total_changes, is_writing: shadow.is_writing() }))
}
