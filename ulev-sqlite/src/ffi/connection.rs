//! A connection, and what it tells about its state.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};

use super::api::{self, Api, RawDb, RawStatement};
use super::{kept, statement};
use crate::error::{Error, Result};

/// `SQLITE_FCNTL_VFS_POINTER` and `SQLITE_FCNTL_DATA_VERSION`.
const VFS_POINTER: c_int = 27;
const DATA_VERSION: c_int = 35;
/// `SQLITE_TXN_WRITE`
const WRITE_TRANSACTION: c_int = 2;
/// `SQLITE_DBSTATUS_CACHE_HIT` and `SQLITE_DBSTATUS_CACHE_MISS`.
const PAGE_COUNTERS: [c_int; 2] = [7, 8];

/// The instruction count of each of the application's running statements.
///
/// SQLite updates that count only when a statement returns control to the application. So two equal
/// values show that the application has not been in control in between.
#[derive(PartialEq)]
pub(crate) struct Progress(Vec<(*mut RawStatement, c_int)>);

/// The start of `sqlite3_vfs`.
#[repr(C)]
struct Vfs {
    sizes: [c_int; 3],
    next: *const Vfs,
    name: *const c_char,
}

/// A database connection of the host. It is used only inside callbacks, which hold its mutex.
#[derive(Clone, Copy)]
pub(crate) struct Connection {
    pub(super) api: Api,
    pub(super) db: *mut RawDb,
}

impl Connection {
    /// # Safety
    ///
    /// `db` is a connection of this host that stays open while the result is used.
    pub(super) unsafe fn new(api: Api, db: *mut RawDb) -> Connection {
        Connection { api, db }
    }

    /// Turns the code of the last call into a result with the connection's message.
    #[inline]
    pub(super) fn check(self, code: c_int) -> Result<()> {
        if code == api::OK {
            return Ok(());
        }
        // SAFETY: an open connection always has a message.
        let message = unsafe { CStr::from_ptr(self.api.errmsg(self.db)) };
        Err(Error { code, message: message.to_string_lossy().into_owned() })
    }

    /// The rows changed by finished statements, also those rolled back since. It wraps around.
    pub fn total_changes(self) -> i32 {
        // SAFETY: the connection is open.
        unsafe { self.api.total_changes(self.db) }
    }

    /// A number that changes with each commit to a database, by any connection. It is up to date
    /// only while the database is being read. `None` if the database is not open.
    pub fn commits(self, schema: &CStr) -> Option<u32> {
        let mut version = 0u32;
        // SAFETY: this request writes an `unsigned int`.
        unsafe { self.file_control(schema, DATA_VERSION, (&raw mut version).cast()) }
            .then_some(version)
    }

    /// Like [`commits`](Self::commits), but only if the number identifies the database's contents.
    ///
    /// `None` if the contents can change while the number stays the same: in a write transaction,
    /// and in a database from `sqlite3_deserialize`, which an older SQLite replaces without notice.
    pub fn data_version(self, schema: &CStr) -> Option<u32> {
        let is_reliable = !self.is_writing_to(schema) && !self.is_deserialized(schema);
        if is_reliable { self.commits(schema) } else { None }
    }

    /// Whether a database may be from `sqlite3_deserialize`.
    pub fn is_deserialized(self, schema: &CStr) -> bool {
        self.vfs_name(schema).is_none_or(|name| name == c"memdb")
    }

    /// The name of the VFS through which a database reaches its files.
    pub(super) fn vfs_name(&self, schema: &CStr) -> Option<&CStr> {
        let mut vfs = null::<Vfs>();
        // SAFETY: this request writes a pointer to a VFS, which outlives its databases.
        unsafe {
            self.file_control(schema, VFS_POINTER, (&raw mut vfs).cast());
            vfs.as_ref().map(|vfs| CStr::from_ptr(vfs.name))
        }
    }

    /// Calls `sqlite3_file_control` on a database, and returns whether that succeeded.
    ///
    /// # Safety
    ///
    /// `out` is a place of the type that the request writes.
    pub(super) unsafe fn file_control(
        self,
        schema: &CStr,
        request: c_int,
        out: *mut c_void,
    ) -> bool {
        // SAFETY: the connection is open, and the caller vouches for `out`.
        unsafe { self.api.file_control(self.db, schema.as_ptr(), request, out) == api::OK }
    }

    /// Whether a database is in a write transaction.
    pub fn is_writing_to(self, schema: &CStr) -> bool {
        // SAFETY: the connection is open, and the name is terminated.
        unsafe { self.api.txn_state(self.db, schema.as_ptr()) == WRITE_TRANSACTION }
    }

    /// Whether any database of the connection is in a write transaction.
    pub fn is_writing(self) -> bool {
        // SAFETY: the connection is open, and a null name stands for all databases.
        unsafe { self.api.txn_state(self.db, null()) == WRITE_TRANSACTION }
    }

    /// How often a page was found in the cache, and how often it had to be read. Only a difference
    /// within one callback means anything, because the application may reset these counters.
    pub fn page_fetches(self) -> [c_int; 2] {
        PAGE_COUNTERS.map(|counter| {
            let mut count = 0;
            let mut highest = 0;
            // SAFETY: the connection is open, and both places are integers.
            unsafe { self.api.db_status(self.db, counter, &mut count, &mut highest, 0) };
            count
        })
    }

    /// The SQL of each statement that is running and writes. `None` for an open BLOB handle.
    pub fn running_writers(self) -> Vec<Option<Vec<u8>>> {
        // SAFETY: a listed statement is live.
        let writers =
            self.running().filter(|&(raw, _)| unsafe { self.api.stmt_readonly(raw) } == 0);
        writers.map(|(_, sql)| sql.map(<[u8]>::to_vec)).collect()
    }

    pub fn progress(self) -> Progress {
        let is_ours = |sql: &[u8]| sql.starts_with(kept::MARK.as_bytes());
        let theirs = self.running().filter(|(_, sql)| !sql.is_some_and(is_ours));
        // SAFETY: a listed statement is live.
        let instructions = |raw| unsafe { self.api.stmt_status(raw, statement::INSTRUCTIONS, 0) };
        Progress(theirs.map(|(raw, _)| (raw, instructions(raw))).collect())
    }

    /// The statements that have started and not ended, with their SQL.
    fn running(&self) -> impl Iterator<Item = (*mut RawStatement, Option<&[u8]>)> {
        // SAFETY: a listed statement is live, and so is its SQL, if it has any.
        self.statements().filter_map(|raw| unsafe {
            (self.api.stmt_busy(raw) != 0).then(|| {
                let sql = self.api.sql(raw);
                (raw, (!sql.is_null()).then(|| CStr::from_ptr(sql).to_bytes()))
            })
        })
    }

    /// Every statement of the connection. None may be finalized while the iterator is in use.
    pub(super) fn statements(self) -> impl Iterator<Item = *mut RawStatement> {
        let after = move |statement| {
            // SAFETY: the connection is open, and the statement is null or still listed.
            Some(unsafe { self.api.next_stmt(self.db, statement) }).filter(|next| !next.is_null())
        };
        std::iter::successors(after(null_mut()), move |&statement| after(statement))
    }
}
