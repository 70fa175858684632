//! Finds out from the write-ahead log which rows other connections may have written.
//!
//! SQLite tells only that another connection has committed. That commit may have rebuilt an index
//! so that one byte of one page differs, and then only reading every page would show it. But in WAL
//! mode, each page that a commit writes is appended to the log, and a leaf of a table shows which
//! rowids it holds.
//!
//! The connection reads a state of the database that may be older than the end of the log, and
//! SQLite does not say which. But a new state is at least as new as the end was at the look before.
//! So the log is read from there, and each commit is seen twice:
//!
//! | Look | The log ends at frame | The connection reads the state at | Frames to read |
//! |---|---|---|---|
//! | 1 | 10 | 10 or earlier | |
//! | 2 | 13 | 10 to 13 | not known |
//! | 3 | 15 | 13 to 15 | 10 to 15 |
//! | 4 | 19 | 15 to 19 | 13 to 19 |

use std::ops::RangeInclusive;

use super::segments::{Shadow, take_varint};
use crate::ffi::{FRAME_HEADER_LEN, Wal, WalEnd};

/// No more frames than this are read. SQLite starts the log again at about this length.
const MOST_FRAMES: u32 = 1000;

/// The first byte of each kind of page of a B-tree.
const INDEX_INTERIOR: u8 = 2;
const TABLE_INTERIOR: u8 = 5;
const INDEX_LEAF: u8 = 10;
const TABLE_LEAF: u8 = 13;

/// A page that continues a long row starts with the number of the next, in four bytes. In a database
/// of this many pages, its first byte could be one of those.
const TOO_MANY_PAGES: u32 = (INDEX_INTERIOR as u32) << 24;

/// A leaf has the number of its rows at the first of these offsets. From the second on, it has the
/// offset of each row. All are numbers of 16 bits.
const ROW_COUNT: usize = 3;
const ROW_OFFSETS: usize = 8;

/// A frame starts with the number of its page. The first page holds only the schema.
const FIRST_PAGE: &[u8] = &1u32.to_be_bytes();

/// For each leaf that was written, in any table, the range of its rowids.
pub(super) type Rowids = Vec<RangeInclusive<i64>>;

/// Follows the log of one table's database.
#[derive(Default)]
pub(super) struct WalWatcher {
    /// Identifies the state that the connection read at the last look.
    version: Option<u32>,
    /// A place in the log that is not after that state.
    earliest: Option<WalEnd>,
    /// The end of the log when that state was first seen.
    latest: Option<WalEnd>,
}

impl WalWatcher {
    /// Moves on to the state that the connection now reads, which must be [locked](Shadow::lock).
    /// If that is a new one, returns the part of the log that has all commits since the last call.
    pub fn look(&mut self, shadow: &Shadow<'_>) -> Option<Commits> {
        let table = shadow.table;
        let version = shadow.connection.commits(&table.schema);
        if std::mem::replace(&mut self.version, version) == version {
            return None;
        }
        let start = self.earliest;
        self.earliest = self.latest.take();
        // With `sqlite3_snapshot_open`, a connection can go back to an older state.
        let has_snapshots = "SELECT sqlite_compileoption_used('ENABLE_SNAPSHOT')";
        if shadow.connection.integer(has_snapshots).ok()? != Some(0) {
            return None;
        }
        let wal = Wal::open(shadow.connection, &table.schema, &table.sql_schema)?;
        self.latest = wal.end();
        Some(Commits { wal, start: start?, end: self.latest? })
    }
}

/// A part of the log.
pub(super) struct Commits {
    wal: Wal,
    start: WalEnd,
    end: WalEnd,
}

impl Commits {
    /// The rows that may have been written. `None` if the log does not show them all.
    pub fn rowids(self) -> Option<Rowids> {
        let Commits { wal, start, end } = self;
        let frames = end.frames.checked_sub(start.frames).filter(|&it| it <= MOST_FRAMES)?;
        // A commit without a frame comes from a program that writes to the database file itself.
        if !(1..=frames).contains(&end.commits.wrapping_sub(start.commits)) {
            return None;
        }
        if end.database_pages >= TOO_MANY_PAGES {
            return None;
        }
        let mut rowids = Rowids::new();
        let mut frame = vec![0; end.frame_len()];
        for number in start.frames..end.frames {
            wal.read(number, &mut frame)?;
            if !frame.starts_with(FIRST_PAGE) {
                add_rowids(&frame[FRAME_HEADER_LEN..], &mut rowids)?;
            }
        }
        // If the log has started again, even just now, these were not the frames of the commits.
        (wal.end()?.salts == start.salts).then_some(rowids)
    }
}

/// Adds the rowids that a page holds. Returns `None` if it may hold a part of any row.
fn add_rowids(page: &[u8], rowids: &mut Rowids) -> Option<()> {
    let number_at = |offset: usize| {
        let bytes = page.get(offset..)?.first_chunk()?;
        Some(usize::from(u16::from_be_bytes(*bytes)))
    };
    let rowid = |row: usize| {
        let mut bytes = page.get(number_at(ROW_OFFSETS + row * size_of::<u16>())?..)?;
        let _row_len = take_varint(&mut bytes).ok()?;
        Some(take_varint(&mut bytes).ok()? as i64)
    };
    match *page.first()? {
        INDEX_INTERIOR | TABLE_INTERIOR | INDEX_LEAF => {}
        TABLE_LEAF => {
            if let Some(last) = number_at(ROW_COUNT)?.checked_sub(1) {
                rowids.push(rowid(0)?..=rowid(last)?);
            }
        }
        // Such a page may continue a long row, and nothing in it says which.
        _ => return None,
    }
    Some(())
}
