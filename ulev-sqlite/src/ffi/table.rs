//! Table-valued functions, as eponymous virtual tables.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ops::Range;
use std::ptr::{null, null_mut};
use std::rc::Rc;

use super::api::{self, RawContext, RawDb, RawValue};
use super::value::set_result;
use super::{Output, Value, guarded, slice};
use crate::error::Result;
use crate::session::Session;

const DIRECT_ONLY: c_int = 3;
const EQUALS: u8 = 2;
const UNUSABLE_PLAN: c_int = 19;

/// A table-valued function, as the rows of one call. No stored view or trigger may use it.
pub(crate) trait TableFunction: Sized + 'static {
    const NAME: &'static CStr;
    /// A `CREATE TABLE` statement with the columns.
    const SCHEMA: &'static CStr;
    /// The hidden columns that take the arguments, and how many of them must be given.
    const ARGUMENTS: Range<usize>;
    const REQUIRED: usize;

    /// An argument that is not given is `None`. A result of `None` has no rows.
    fn call(session: &Session, arguments: &[Option<Value<'_>>]) -> Result<Option<Self>>;
    fn len(&self) -> usize;
    fn get(&self, row: usize, column: usize) -> Output<'_>;

    fn cursor_opened(session: &Session);
    fn cursor_closed(session: &Session);
    /// The connection may be closing, so every statement that was kept must go.
    fn disconnected(session: &Session);
}

/// `sqlite3_vtab`, and then our part.
#[repr(C)]
struct Table {
    module: *const c_void,
    references: c_int,
    message: *mut c_char,
    session: Rc<Session>,
}

/// `sqlite3_vtab_cursor`, and then our part.
#[repr(C)]
struct Cursor<F> {
    table: *mut Table,
    rows: Option<F>,
    row: usize,
}

/// The start of `sqlite3_index_info`.
#[repr(C)]
struct Plan {
    constraint_count: c_int,
    constraints: *const Constraint,
    order_count: c_int,
    orders: *const c_void,
    usages: *mut Usage,
    /// Ours to define: a bit for each argument that is given.
    given: c_int,
    label: *mut c_char,
    owns_label: c_int,
    is_ordered: c_int,
    cost: f64,
    rows: i64,
}

#[repr(C)]
struct Constraint {
    column: c_int,
    operator: u8,
    is_usable: u8,
    term: c_int,
}

#[repr(C)]
struct Usage {
    argument: c_int,
    is_checked: u8,
}

type Connect = unsafe extern "C" fn(
    *mut RawDb,
    *mut c_void,
    c_int,
    *const *const c_char,
    *mut *mut Table,
    *mut *mut c_char,
) -> c_int;
type Filter<F> =
    unsafe extern "C" fn(*mut Cursor<F>, c_int, *const c_char, c_int, *mut *mut RawValue) -> c_int;

/// Version 1 of `sqlite3_module`.
#[repr(C)]
pub(super) struct Module<F> {
    version: c_int,
    create: Option<Connect>,
    connect: Connect,
    plan: unsafe extern "C" fn(*mut Table, &mut Plan) -> c_int,
    disconnect: unsafe extern "C" fn(*mut Table) -> c_int,
    destroy: unsafe extern "C" fn(*mut Table) -> c_int,
    open: unsafe extern "C" fn(*mut Table, *mut *mut Cursor<F>) -> c_int,
    close: unsafe extern "C" fn(*mut Cursor<F>) -> c_int,
    filter: Filter<F>,
    next: extern "C" fn(&mut Cursor<F>) -> c_int,
    is_at_end: extern "C" fn(&Cursor<F>) -> c_int,
    column: unsafe extern "C" fn(&Cursor<F>, *mut RawContext, c_int) -> c_int,
    rowid: unsafe extern "C" fn(&Cursor<F>, *mut i64) -> c_int,
    for_writing: [*const c_void; 7],
}

impl<F: TableFunction> Module<F> {
    pub const METHODS: Self = Module {
        version: 1,
        create: None,
        connect: connect::<F>,
        plan: plan::<F>,
        disconnect: disconnect::<F>,
        destroy: disconnect::<F>,
        open: open::<F>,
        close: close::<F>,
        filter: filter::<F>,
        next: next::<F>,
        is_at_end: is_at_end::<F>,
        column: column::<F>,
        rowid: rowid::<F>,
        for_writing: [null(); 7],
    };
}

/// Tells `F` of an event, and gives SQLite's code.
fn notify(event: fn(&Session), session: &Session) -> c_int {
    let notified = guarded(|| {
        event(session);
        Ok(())
    });
    notified.map_or_else(|error| error.code, |()| api::OK)
}

unsafe extern "C" fn connect<F: TableFunction>(
    db: *mut RawDb,
    data: *mut c_void,
    _: c_int,
    _: *const *const c_char,
    table: *mut *mut Table,
    _: *mut *mut c_char,
) -> c_int {
    // SAFETY: the module is registered with a boxed `Rc<Session>`, and `table` is ours to set.
    unsafe {
        let session = (*data.cast::<Rc<Session>>()).clone();
        let api = session.connection.api;
        let code = match api.declare_vtab(db, F::SCHEMA.as_ptr()) {
            api::OK => api.vtab_config(db, DIRECT_ONLY),
            code => code,
        };
        if code == api::OK {
            let new = Table { module: null(), references: 0, message: null_mut(), session };
            *table = Box::into_raw(Box::new(new));
        }
        code
    }
}

unsafe extern "C" fn disconnect<F: TableFunction>(table: *mut Table) -> c_int {
    // SAFETY: this is the box from `connect`, and SQLite gives it back once.
    let table = unsafe { Box::from_raw(table) };
    notify(F::disconnected, &table.session)
}

unsafe extern "C" fn plan<F: TableFunction>(_: *mut Table, plan: &mut Plan) -> c_int {
    // SAFETY: SQLite passes that many constraints.
    let constraints = unsafe { slice(plan.constraints, plan.constraint_count) };
    plan.given = 0;
    for (argument, column) in F::ARGUMENTS.enumerate() {
        let gives =
            |given: &Constraint| given.column == column as c_int && given.operator == EQUALS;
        match constraints.iter().position(|given| gives(given) && given.is_usable != 0) {
            Some(index) => {
                plan.given |= 1 << argument;
                let usage = Usage { argument: plan.given.count_ones() as c_int, is_checked: 1 };
                // SAFETY: there is a usage for each constraint.
                unsafe { plan.usages.add(index).write(usage) };
            }
            None if constraints.iter().any(gives) => return UNUSABLE_PLAN,
            None => {}
        }
    }
    // SQLite also asks about each side of an OR alone, so a missing argument is no error yet.
    let is_whole = plan.given.trailing_ones() as usize >= F::REQUIRED;
    (plan.cost, plan.rows) = (if is_whole { 1e3 } else { 1e30 }, 10);
    api::OK
}

unsafe extern "C" fn open<F: TableFunction>(table: *mut Table, out: *mut *mut Cursor<F>) -> c_int {
    // SAFETY: the table is live, and `out` is ours to set.
    unsafe {
        *out = Box::into_raw(Box::new(Cursor { table, rows: None, row: 0 }));
        notify(F::cursor_opened, &(*table).session)
    }
}

unsafe extern "C" fn close<F: TableFunction>(cursor: *mut Cursor<F>) -> c_int {
    // SAFETY: this is the box from `open`, which SQLite gives back once, before its table goes.
    unsafe { notify(F::cursor_closed, &(*Box::from_raw(cursor).table).session) }
}

unsafe extern "C" fn filter<F: TableFunction>(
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
        match guarded(|| F::call(session, &arguments)) {
            Ok(rows) => (*cursor).rows = rows,
            Err(error) => {
                let error = error.within(F::NAME);
                api.free((*table).message.cast());
                (*table).message = api.owned_message(&error.message);
                return error.code;
            }
        }
        api::OK
    }
}

extern "C" fn next<F>(cursor: &mut Cursor<F>) -> c_int {
    cursor.row += 1;
    api::OK
}

extern "C" fn is_at_end<F: TableFunction>(cursor: &Cursor<F>) -> c_int {
    (cursor.row >= cursor.rows.as_ref().map_or(0, F::len)).into()
}

unsafe extern "C" fn column<F: TableFunction>(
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

unsafe extern "C" fn rowid<F>(cursor: &Cursor<F>, rowid: *mut i64) -> c_int {
    // SAFETY: `rowid` is ours to set.
    unsafe { *rowid = cursor.row as i64 + 1 };
    api::OK
}
