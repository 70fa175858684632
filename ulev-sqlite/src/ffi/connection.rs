//! A connection, and what it tells about its state.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};

use super::api::{self, Api, RawDb};
use crate::error::{Error, Result};

const VFS_POINTER: c_int = 27;
const DATA_VERSION: c_int = 35;
const WRITE_TRANSACTION: c_int = 2;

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
    /// only while the database is being read.
    ///
    /// `None` if the contents can change while the number stays: in a write transaction, and in a
    /// database from `sqlite3_deserialize`, which an older SQLite replaces without notice.
    pub fn data_version(self, schema: &CStr) -> Option<u32> {
        let (mut version, mut vfs) = (0, null::<Vfs>());
        // SAFETY: each request gets a place of its type, and a VFS outlives its databases.
        unsafe {
            let ask = |request, out: *mut c_void| {
                self.api.file_control(self.db, schema.as_ptr(), request, out) == api::OK
            };
            let is_known = self.api.txn_state(self.db, schema.as_ptr()) != WRITE_TRANSACTION
                && ask(DATA_VERSION, (&raw mut version).cast())
                && ask(VFS_POINTER, (&raw mut vfs).cast())
                && CStr::from_ptr(vfs.as_ref()?.name) != c"memdb";
            is_known.then_some(version)
        }
    }

    /// The SQL of each statement that is running and writes. `None` for an open BLOB handle.
    pub fn running_writers(self) -> Vec<Option<Vec<u8>>> {
        let (mut writers, mut statement) = (Vec::new(), null_mut());
        loop {
            // SAFETY: no statement is finalized during this loop.
            unsafe {
                statement = self.api.next_stmt(self.db, statement);
                if statement.is_null() {
                    return writers;
                }
                if self.api.stmt_busy(statement) != 0 && self.api.stmt_readonly(statement) == 0 {
                    let sql = self.api.sql(statement);
                    writers.push((!sql.is_null()).then(|| CStr::from_ptr(sql).to_bytes().to_vec()));
                }
            }
        }
    }
}
