//! The entries of `sqlite3_api_routines` that the extension uses.
//!
//! SQLite only ever appends to that table, so a position in `sqlite3ext.h` never changes.

use std::ffi::{c_char, c_int, c_void};

use super::linked::address_of;

/// SQLite 3.34.0, which has every routine below.
pub(super) const OLDEST_VERSION: c_int = 3_034_000;

/// The number of entries in that version's table.
pub(super) const TABLE_LEN: usize = 253;
/// The position of `vtab_config`, which is variadic and so does not fit the macro below.
const VTAB_CONFIG: usize = 177;

pub(super) const OK: c_int = 0;
pub(super) const UTF8: u8 = 1;
/// As a destructor, this asks SQLite to copy the bytes.
pub(super) const TRANSIENT: isize = -1;

pub(super) enum RawDb {}
pub(super) enum RawContext {}
pub(super) enum RawStatement {}
pub(super) enum RawValue {}

pub(super) type Callback = unsafe extern "C" fn(*mut RawContext, c_int, *mut *mut RawValue);
pub(super) type Finish = unsafe extern "C" fn(*mut RawContext);
pub(super) type Destructor = unsafe extern "C" fn(*mut c_void);

/// A host's table of routines, which lives as long as the host's code.
#[derive(Clone, Copy)]
pub(super) struct Api(pub *const *const c_void);

macro_rules! routines {
    ($($position:literal => $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {
        /// The position of each routine, and its address in the SQLite that the program links with.
        #[inline(always)]
        pub(super) fn linked_routines() -> Vec<(usize, *mut c_void)> {
            vec![$(($position, address_of!($name)),)* (VTAB_CONFIG, address_of!(vtab_config))]
        }

        #[allow(clippy::too_many_arguments)]
        impl Api {$(
            /// # Safety
            ///
            /// That of the C function of this name.
            #[inline(always)]
            pub unsafe fn $name(self, $($argument: $type),*) $(-> $result)? {
                type Routine = unsafe extern "C" fn($($type),*) $(-> $result)?;
                // SAFETY: the table has a function of this type at this position.
                unsafe { (*self.0.add($position).cast::<Routine>())($($argument),*) }
            }
        )*}
    };
}

routines! {
    0 => aggregate_context(context: *mut RawContext, size: c_int) -> *mut c_void;
    3 => bind_double(statement: *mut RawStatement, index: c_int, value: f64) -> c_int;
    5 => bind_int64(statement: *mut RawStatement, index: c_int, value: i64) -> c_int;
    6 => bind_null(statement: *mut RawStatement, index: c_int) -> c_int;
    39 => column_value(statement: *mut RawStatement, index: c_int) -> *mut RawValue;
    50 => declare_vtab(db: *mut RawDb, sql: *const c_char) -> c_int;
    53 => errmsg(db: *mut RawDb) -> *const c_char;
    57 => finalize(statement: *mut RawStatement) -> c_int;
    58 => free(pointer: *mut c_void);
    61 => get_auxdata(context: *mut RawContext, argument: c_int) -> *mut c_void;
    67 => libversion_number() -> c_int;
    68 => malloc(size: c_int) -> *mut c_void;
    77 => reset(statement: *mut RawStatement) -> c_int;
    79 => result_double(context: *mut RawContext, value: f64);
    80 => result_error(context: *mut RawContext, message: *const c_char, len: c_int);
    83 => result_int64(context: *mut RawContext, value: i64);
    84 => result_null(context: *mut RawContext);
    92 => set_auxdata(context: *mut RawContext, argument: c_int, data: *mut c_void, drop: Destructor);
    94 => step(statement: *mut RawStatement) -> c_int;
    97 => total_changes(db: *mut RawDb) -> c_int;
    101 => user_data(context: *mut RawContext) -> *mut c_void;
    102 => value_blob(value: *mut RawValue) -> *const u8;
    103 => value_bytes(value: *mut RawValue) -> c_int;
    105 => value_double(value: *mut RawValue) -> f64;
    107 => value_int64(value: *mut RawValue) -> i64;
    109 => value_text(value: *mut RawValue) -> *const u8;
    113 => value_type(value: *mut RawValue) -> c_int;
    116 => prepare_v2(
        db: *mut RawDb, sql: *const c_char, len: c_int, statement: *mut *mut RawStatement,
        tail: *mut *const c_char
    ) -> c_int;
    119 => create_module_v2(
        db: *mut RawDb, name: *const c_char, module: *const c_void, data: *mut c_void, drop: Destructor
    ) -> c_int;
    127 => file_control(db: *mut RawDb, schema: *const c_char, request: c_int, out: *mut c_void) -> c_int;
    146 => result_error_code(context: *mut RawContext, code: c_int);
    152 => next_stmt(db: *mut RawDb, after: *mut RawStatement) -> *mut RawStatement;
    153 => sql(statement: *mut RawStatement) -> *const c_char;
    162 => create_function_v2(
        db: *mut RawDb, name: *const c_char, arguments: c_int, flags: c_int, data: *mut c_void,
        call: Option<Callback>, step: Option<Callback>, finish: Option<Finish>, drop: Destructor
    ) -> c_int;
    165 => db_status(
        db: *mut RawDb, counter: c_int, current: *mut c_int, highest: *mut c_int, reset: c_int
    ) -> c_int;
    170 => stmt_status(statement: *mut RawStatement, counter: c_int, reset: c_int) -> c_int;
    184 => stmt_busy(statement: *mut RawStatement) -> c_int;
    185 => stmt_readonly(statement: *mut RawStatement) -> c_int;
    193 => bind_blob64(statement: *mut RawStatement, index: c_int, blob: *const u8, len: u64, drop: isize) -> c_int;
    194 => bind_text64(
        statement: *mut RawStatement, index: c_int, text: *const u8, len: u64, drop: isize, encoding: u8
    ) -> c_int;
    201 => result_blob64(context: *mut RawContext, blob: *const u8, len: u64, drop: isize);
    202 => result_text64(context: *mut RawContext, text: *const u8, len: u64, drop: isize, encoding: u8);
    219 => bind_pointer(
        statement: *mut RawStatement, index: c_int, pointer: *mut c_void, kind: *const c_char,
        drop: Option<Destructor>
    ) -> c_int;
    252 => txn_state(db: *mut RawDb, schema: *const c_char) -> c_int;
}

impl Api {
    /// # Safety
    ///
    /// That of the C function, for an option that takes no further argument.
    pub unsafe fn vtab_config(self, db: *mut RawDb, option: c_int) -> c_int {
        type Routine = unsafe extern "C" fn(*mut RawDb, c_int, ...) -> c_int;
        // SAFETY: the table has a function of this type at this position.
        unsafe { (*self.0.add(VTAB_CONFIG).cast::<Routine>())(db, option) }
    }

    /// A copy of `text` for SQLite to free, or null if there is no memory.
    pub fn owned_message(self, text: &str) -> *mut c_char {
        let Ok(size) = c_int::try_from(text.len() + 1) else { return std::ptr::null_mut() };
        // SAFETY: a successful allocation has room for the text and its terminator.
        unsafe {
            let copy = self.malloc(size).cast::<u8>();
            if !copy.is_null() {
                copy.copy_from_nonoverlapping(text.as_ptr(), text.len());
                copy.add(text.len()).write(0);
            }
            copy.cast()
        }
    }
}
