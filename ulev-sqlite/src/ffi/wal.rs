//! Read access to a database's write-ahead log, through the files that the connection has open.
//!
//! No file is opened here, because closing it would release the process's POSIX locks on it.
//!
//! The layouts are those of SQLite's documents "Database File Format" and "WAL-mode File Format".

use std::ffi::{CStr, c_int, c_void};
use std::ptr::null_mut;
use std::sync::atomic::{Ordering, fence};

use super::{Connection, api};

/// `SQLITE_FCNTL_FILE_POINTER` and `SQLITE_FCNTL_JOURNAL_POINTER`.
const DATABASE_FILE: c_int = 7;
const JOURNAL_FILE: c_int = 28;

/// The VFS of each system. Any other may store the log and its index in a way of its own.
const PLAIN_VFS_NAMES: [&CStr; 2] = [c"unix", c"win32"];

/// A database starts with these bytes, and has at this offset the number of bytes that it reserves
/// in each page. An encrypted one either starts otherwise or reserves some.
const MAGIC: &[u8] = b"SQLite format 3\0";
const RESERVED_BYTES: usize = 20;

/// The log's index is shared memory, which is mapped in regions of this size.
const REGION_BYTES: c_int = 32 << 10;

/// The only version of that index so far.
const INDEX_VERSION: u32 = 3_007_000;

/// The log is a header, and then frames. A frame is a header and a page.
const LOG_HEADER_LEN: i64 = 32;
pub(crate) const FRAME_HEADER_LEN: usize = 24;

/// `sqlite3_file`
#[repr(C)]
struct File {
    methods: *const Methods,
}

/// The start of `sqlite3_io_methods`.
#[repr(C)]
struct Methods {
    version: c_int,
    close: *const c_void,
    read: unsafe extern "C" fn(*mut File, *mut u8, c_int, i64) -> c_int,
}

/// The start of its second version, which adds shared memory.
#[repr(C)]
struct SharingMethods {
    first: Methods,
    others: [*const c_void; 10],
    map: Option<unsafe extern "C" fn(*mut File, c_int, c_int, c_int, *mut *mut c_void) -> c_int>,
}

/// The header of the log's index, which says where the last commit ends.
#[derive(Clone, Copy, PartialEq)]
#[repr(C)]
pub(crate) struct WalEnd {
    version: u32,
    unused: u32,
    /// The number of commits. It wraps around.
    pub commits: u32,
    flags: [u8; 2],
    /// 1 stands for 65,536.
    page_size: u16,
    pub frames: u32,
    pub database_pages: u32,
    frame_checksum: [u32; 2],
    /// These change whenever the log starts again from its first frame.
    pub salts: [u32; 2],
    checksum: [u32; 2],
}

impl WalEnd {
    pub fn frame_len(&self) -> usize {
        FRAME_HEADER_LEN + if self.page_size == 1 { 1 << 16 } else { self.page_size.into() }
    }
}

/// The log of a database that is being read.
pub(crate) struct Wal {
    log: *mut File,
    /// The index starts with two copies of its header.
    headers: *const WalEnd,
}

impl Wal {
    /// `None` unless the database has a log of plain pages that it shares with other connections.
    /// The result must not outlive the callback, and the database must be locked for reading until
    /// then.
    pub fn open(connection: Connection, schema: &CStr, sql_schema: &str) -> Option<Wal> {
        if !PLAIN_VFS_NAMES.contains(&connection.vfs_name(schema)?) {
            return None;
        }
        let pragma = |name| connection.texts(&format!("PRAGMA {sql_schema}.{name}"), 0).ok();
        // In any other mode, asking for the shared memory would create it.
        if pragma("journal_mode")? != ["wal"] || pragma("locking_mode")? != ["normal"] {
            return None;
        }
        let file = |request| {
            let mut file = null_mut::<File>();
            // SAFETY: both requests write a pointer to a file, which has methods if it is open.
            unsafe {
                connection.file_control(schema, request, (&raw mut file).cast());
                file.as_ref().is_some_and(|file| !file.methods.is_null()).then_some(file)
            }
        };
        let database = file(DATABASE_FILE)?;
        let mut start = [0; RESERVED_BYTES + 1];
        // SAFETY: the file is open.
        unsafe { read(database, 0, &mut start) }?;
        if !start.starts_with(MAGIC) || start[RESERVED_BYTES] != 0 {
            return None;
        }
        let mut region = null_mut();
        // SAFETY: the file is open, and its version says which methods it has. A reader of the log
        // has mapped the first region already, so this only asks for its address.
        let code = unsafe {
            let methods = (*database).methods;
            if (*methods).version < 2 {
                return None;
            }
            (*methods.cast::<SharingMethods>()).map?(database, 0, REGION_BYTES, 0, &mut region)
        };
        let is_mapped = code == api::OK && !region.is_null();
        is_mapped.then_some(Wal { log: file(JOURNAL_FILE)?, headers: region.cast() })
    }

    /// The end of the latest commit, which may be later than what the connection sees. `None` while
    /// another connection is changing it.
    pub fn end(&self) -> Option<WalEnd> {
        // SAFETY: the region is mapped and aligned, and any bytes make a header.
        let copy = |number| unsafe { self.headers.add(number).read_volatile() };
        // A writer changes the second copy first, so two equal copies are not torn.
        let first = copy(0);
        fence(Ordering::SeqCst);
        (first == copy(1) && first.version == INDEX_VERSION).then_some(first)
    }

    /// Fills `frame`, which has the [length of a frame](WalEnd::frame_len), with the one that has
    /// this number. They count from 0.
    pub fn read(&self, number: u32, frame: &mut [u8]) -> Option<()> {
        let offset = LOG_HEADER_LEN + i64::from(number) * frame.len() as i64;
        // SAFETY: the log stays open while the database is locked.
        unsafe { read(self.log, offset, frame) }
    }
}

/// Fills `buffer` from a file. Returns `None` if that fails, or if the file is too short.
///
/// # Safety
///
/// The file is open.
unsafe fn read(file: *mut File, offset: i64, buffer: &mut [u8]) -> Option<()> {
    let len = c_int::try_from(buffer.len()).ok()?;
    // SAFETY: an open file has methods, and the buffer has this length.
    let code = unsafe { ((*(*file).methods).read)(file, buffer.as_mut_ptr(), len, offset) };
    (code == api::OK).then_some(())
}
