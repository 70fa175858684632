//! An FTS5 auxiliary function that returns the positions of a query's phrase in the current row.
//!
//! SQL alone can list the rows of a term, but not its positions. `fts5vocab` can, as an `instance`
//! table, but making one would change the user's schema.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::null;

use super::api::{Api, Destructor, OK, RawContext, RawValue};
use super::tokenizer::find_fts5;
use super::value::set_result;
use super::{Connection, Output, guarded};
use crate::error::{Error, Result};

/// `ulev_fts5_positions(table)` gives a BLOB that [`decode`] reads. With any second argument it
/// gives only the columns, which is all that a table with `detail=column` records.
pub(crate) const POSITIONS: &CStr = c"ulev_fts5_positions";

/// `Fts5Context`
enum Row {}

/// `Fts5PhraseIter`
type Cursor = [*const u8; 2];

/// The start of `Fts5ExtensionApi`.
#[repr(C)]
pub(super) struct Auxiliary {
    version: c_int,
    user_data: unsafe extern "C" fn(*mut Row) -> *mut c_void,
    /// From `xColumnCount` to `xTokenize`.
    about_the_table: [*const c_void; 4],
    phrase_count: unsafe extern "C" fn(*mut Row) -> c_int,
    /// From `xPhraseSize` to `xGetAuxdata`.
    about_the_row: [*const c_void; 9],
    first: unsafe extern "C" fn(*mut Row, c_int, *mut Cursor, *mut c_int, *mut c_int) -> c_int,
    next: unsafe extern "C" fn(*mut Row, *mut Cursor, *mut c_int, *mut c_int),
    first_column: unsafe extern "C" fn(*mut Row, c_int, *mut Cursor, *mut c_int) -> c_int,
    next_column: unsafe extern "C" fn(*mut Row, *mut Cursor, *mut c_int),
}

/// `fts5_extension_function`
type Function =
    unsafe extern "C" fn(&Auxiliary, *mut c_void, *mut RawContext, c_int, *mut *mut RawValue);

/// `xCreateFunction`
pub(super) type AddFunction = unsafe extern "C" fn(
    *mut c_void,
    *const c_char,
    *mut c_void,
    Function,
    Option<Destructor>,
) -> c_int;

impl Connection {
    /// Registers the function. It is not done on loading, because FTS5 may be loaded later, or
    /// never.
    pub fn add_positions_function(self) -> Result<()> {
        let fts5 = find_fts5(self)?;
        // SAFETY: FTS5 lives as long as the connection, and the host's routines as long as the
        // process.
        self.check(unsafe {
            let routines = self.api.0.cast_mut().cast();
            ((*fts5).add_function)(fts5.cast(), POSITIONS.as_ptr(), routines, positions, None)
        })
    }
}

/// The column and the position of each token in a result of the function, in their order.
pub(crate) fn decode(blob: &[u8]) -> impl Iterator<Item = (usize, u32)> {
    let pairs = blob.as_chunks::<4>().0.as_chunks::<2>().0.iter();
    pairs.map(|&[column, position]| {
        (u32::from_ne_bytes(column) as usize, u32::from_ne_bytes(position))
    })
}

unsafe extern "C" fn positions(
    auxiliary: &Auxiliary,
    row: *mut c_void,
    context: *mut RawContext,
    further_arguments: c_int,
    _: *mut *mut RawValue,
) {
    let (row, only_columns) = (row.cast::<Row>(), further_arguments > 0);
    let blob = guarded(|| {
        let (mut blob, mut cursor, mut column, mut position) = (Vec::new(), [null(); 2], -1, 0);
        // SAFETY: FTS5 lends the row for this call, and sets the column to -1 after the last token.
        // Older versions do not check that the phrase exists, so that comes first.
        unsafe {
            if (auxiliary.phrase_count)(row) < 1 {
                return Err(Error::new("there is no MATCH phrase").within(POSITIONS));
            }
            let code = match only_columns {
                true => (auxiliary.first_column)(row, 0, &mut cursor, &mut column),
                false => (auxiliary.first)(row, 0, &mut cursor, &mut column, &mut position),
            };
            if code != OK {
                return Err(Error {
                    code,
                    message: "cannot read the positions of a term".to_owned(),
                });
            }
            while column >= 0 {
                blob.extend([column.to_ne_bytes(), position.to_ne_bytes()].as_flattened());
                match only_columns {
                    true => (auxiliary.next_column)(row, &mut cursor, &mut column),
                    false => (auxiliary.next)(row, &mut cursor, &mut column, &mut position),
                }
            }
        }
        Ok(Output::Blob(blob.into()))
    });
    // SAFETY: the function was registered with the host's routines, and the call is still running.
    unsafe { set_result(Api((auxiliary.user_data)(row).cast_const().cast()), context, blob) }
}
