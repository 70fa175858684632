//! The cursor of a table-valued function, which runs one call at a time and returns its rows.

use std::cell::Cell;
use std::ffi::{c_char, c_int};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::{Table, TableFunction, notify};
use crate::error::Error;
use crate::ffi::api::{self, RawContext, RawValue};
use crate::ffi::value::set_result;
use crate::ffi::{Output, Value, guarded, slice};
use crate::search::Sources;

/// A cursor. The first field is `sqlite3_vtab_cursor`, and the others are ours.
#[repr(C)]
pub(super) struct Cursor<F> {
    table: *mut Table,
    rows: Option<F>,
    row: usize,
    /// The fingerprint of the current call, once a rowid has been asked for.
    call: Cell<Option<i64>>,
}

/// `xOpen`
pub(super) unsafe extern "C" fn open<F>(table: *mut Table, out: *mut *mut Cursor<F>) -> c_int {
    // SAFETY: the table is live, and `out` is ours to set.
    unsafe {
        *out = Box::into_raw(Box::new(Cursor { table, rows: None, row: 0, call: Cell::new(None) }));
        (*table).open_cursors.update(|count| count + 1);
        notify(Sources::cursor_opened, &(*table).session)
    }
}

/// `xClose`
pub(super) unsafe extern "C" fn close<F>(cursor: *mut Cursor<F>) -> c_int {
    // SAFETY: this is the box from `open`, which SQLite gives back once, before its table goes.
    let table = unsafe { &*Box::from_raw(cursor).table };
    table.open_cursors.update(|count| count - 1);
    if table.open_cursors.get() == 0 {
        table.first_call.set(None);
    }
    notify(Sources::cursor_closed, &table.session)
}

/// `xFilter`, which starts a call. `given` has a bit for each argument that is among `values`.
pub(super) unsafe extern "C" fn filter<F: TableFunction>(
    cursor: *mut Cursor<F>,
    given: c_int,
    _: *const c_char,
    count: c_int,
    values: *mut *mut RawValue,
) -> c_int {
    // SAFETY: the cursor, its table and the values are live. A call may run statements that use
    // the table too, so only its session is borrowed meanwhile.
    unsafe {
        let table = (*cursor).table;
        let session = &(*table).session;
        let api = session.connection.api;
        let mut values = slice(values, count).iter().map(|&raw| Value::new(api, raw));
        let argument = |index| if given >> index & 1 == 1 { values.next() } else { None };
        let arguments: Vec<_> = (0..F::ARGUMENTS.len()).map(argument).collect();
        ((*cursor).rows, (*cursor).row) = (None, 0);
        (*cursor).call.set(None);
        match guarded(|| F::call(session, &arguments)) {
            Ok(rows) => (*cursor).rows = rows,
            Err(error) => return fail::<F>(table, error),
        }
        find_next_row(cursor)
    }
}

/// `xNext`
pub(super) unsafe extern "C" fn next<F: TableFunction>(cursor: *mut Cursor<F>) -> c_int {
    // SAFETY: the cursor and its table are live.
    unsafe {
        (*cursor).row += 1;
        find_next_row(cursor)
    }
}

/// # Safety
///
/// The cursor and its table are live.
unsafe fn find_next_row<F: TableFunction>(cursor: *mut Cursor<F>) -> c_int {
    // SAFETY: the function may run statements that use the table too, but none uses this cursor.
    unsafe {
        let (table, Some(rows)) = ((*cursor).table, &mut (*cursor).rows) else { return api::OK };
        let session = &(*table).session;
        guarded(|| rows.find_next_row(session))
            .map_or_else(|error| fail::<F>(table, error), |()| api::OK)
    }
}

/// Stores an error's message in the table, where SQLite looks for it, and returns its code.
///
/// # Safety
///
/// The table is live.
unsafe fn fail<F: TableFunction>(table: *mut Table, error: Error) -> c_int {
    let error = error.within(F::NAME);
    // SAFETY: the old message is null or from SQLite's allocator.
    unsafe {
        let session = &(*table).session;
        session.connection.api.free((*table).message.cast());
        (*table).message = session.connection.api.owned_message(&error.message);
    }
    error.code
}

/// `xEof`
pub(super) extern "C" fn is_at_end<F: TableFunction>(cursor: &Cursor<F>) -> c_int {
    (cursor.row >= cursor.rows.as_ref().map_or(0, F::len)).into()
}

/// `xColumn`
pub(super) unsafe extern "C" fn column<F: TableFunction>(
    cursor: &Cursor<F>,
    context: *mut RawContext,
    column: c_int,
) -> c_int {
    let rows = cursor.rows.as_ref();
    let value = guarded(|| Ok(rows.map_or(Output::Null, |rows| rows.get(cursor.row, column as _))));
    // SAFETY: the table and the context are live.
    unsafe {
        let session = &(*cursor.table).session;
        set_result(session.connection.api, context, value);
    }
    api::OK
}

/// `xRowid`. Returns a number that identifies the current row among those of all calls.
///
/// For `a OR b`, SQLite makes a call for each side and drops the rows whose rowid it has seen. So
/// calls with the same arguments must give the same rowids, and other calls must give other ones.
/// Each call therefore numbers its rows from a 64-bit hash of its arguments, which needs no memory
/// of earlier calls. The first call's hash is subtracted, so that a lone call gives 1, 2, 3.
pub(super) unsafe extern "C" fn rowid<F: TableFunction>(
    cursor: &Cursor<F>,
    rowid: *mut i64,
) -> c_int {
    let Some(rows) = &cursor.rows else { return crate::error::ERROR };
    let call = match cursor.call.get().map_or_else(|| guarded(|| Ok(fingerprint(rows))), Ok) {
        Ok(call) => call,
        Err(error) => return error.code,
    };
    cursor.call.set(Some(call));
    // SAFETY: the table is live, and `rowid` is ours to set.
    unsafe {
        let first_call = &(*cursor.table).first_call;
        let first = first_call.get().unwrap_or(call);
        first_call.set(Some(first));
        *rowid = call.wrapping_sub(first).wrapping_add(cursor.row as i64 + 1);
    }
    api::OK
}

/// A hash of the arguments of a call that has at least one row.
fn fingerprint<F: TableFunction>(rows: &F) -> i64 {
    let mut hasher = DefaultHasher::new();
    for argument in F::ARGUMENTS.map(|column| rows.get(0, column)) {
        std::mem::discriminant(&argument).hash(&mut hasher);
        match argument {
            Output::Null => {}
            Output::Integer(value) => value.hash(&mut hasher),
            Output::Real(value) => value.to_bits().hash(&mut hasher),
            Output::Text(bytes) | Output::Blob(bytes) => bytes.hash(&mut hasher),
        }
    }
    hasher.finish() as i64
}
