//! Table-valued functions, as eponymous virtual tables.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::ptr::{null, null_mut};
use std::rc::Rc;

use super::api::{self, RawContext, RawDb, RawValue};
use super::value::set_result;
use super::{Output, Value, guarded, slice};
use crate::error::{Error, Result};
use crate::session::Session;

/// `SQLITE_VTAB_DIRECTONLY`
const DIRECT_ONLY: c_int = 3;
/// `SQLITE_INDEX_CONSTRAINT_EQ`
const EQUALS: u8 = 2;
/// `SQLITE_CONSTRAINT`, which makes the planner try another order of the tables.
const UNUSABLE_PLAN: c_int = 19;

/// The planner's estimates for a call: it costs like scanning a small table, and gives few rows.
const CALL_COST: f64 = 1e3;
const CALL_ROWS: i64 = 10;
/// The cost of a call without an optional argument that the statement mentions. It may be given on
/// each side of an `OR`, and then only the plan that makes a call for each side is right.
const DOUBTFUL_COST: f64 = 1e15;
/// The cost of a call without a required argument, which can only fail.
const FAILING_COST: f64 = 1e30;

/// A table-valued function, as the rows of one call. No stored view or trigger may use it.
pub(crate) trait TableFunction: Sized + 'static {
    const NAME: &'static CStr;
    /// A `CREATE TABLE` statement with the columns.
    const SCHEMA: &'static CStr;
    /// The hidden columns that take the arguments, and how many of them must be given.
    const ARGUMENTS: Range<usize>;
    const REQUIRED: usize;
    /// A column by which the rows come in rising order, so that SQLite need not sort them by it.
    const RISING_COLUMN: Option<usize> = None;

    /// An argument that is not given is `None`. A result of `None` has no rows.
    fn call(session: &Session, arguments: &[Option<Value<'_>>]) -> Result<Option<Self>>;
    /// Called before each row is read. A function that finds its rows one at a time adds one here,
    /// if there is one, so that a `LIMIT` spares it the rest.
    fn find_next_row(&mut self, _session: &Session) -> Result<()> {
        Ok(())
    }
    /// The number of rows that have been found.
    fn len(&self) -> usize;
    /// An argument's column must give that argument, or NULL if it was left out. SQLite reads it
    /// to check some joins, and [rowids](rowid) are made from it.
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
    open_cursors: Cell<usize>,
    /// The fingerprint of the call whose rowids start at 1. It is fixed while any cursor is open.
    first_call: Cell<Option<i64>>,
}

/// `sqlite3_vtab_cursor`, and then our part.
#[repr(C)]
struct Cursor<F> {
    table: *mut Table,
    rows: Option<F>,
    row: usize,
    /// The fingerprint of the current call, once a rowid has been asked for.
    call: Cell<Option<i64>>,
}

/// The start of `sqlite3_index_info`.
#[repr(C)]
struct Plan {
    constraint_count: c_int,
    constraints: *const Constraint,
    order_count: c_int,
    orders: *const Order,
    usages: *mut Usage,
    /// Ours to define: a bit for each argument that is given.
    given: c_int,
    label: *mut c_char,
    owns_label: c_int,
    is_ordered: c_int,
    cost: f64,
    rows: i64,
    flags: c_int,
    /// A bit for each column that the statement mentions.
    used_columns: u64,
}

#[repr(C)]
struct Constraint {
    column: c_int,
    operator: u8,
    is_usable: u8,
    term: c_int,
}

#[repr(C)]
struct Order {
    column: c_int,
    is_descending: u8,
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
    next: unsafe extern "C" fn(*mut Cursor<F>) -> c_int,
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
            let new = Table {
                module: null(),
                references: 0,
                message: null_mut(),
                session,
                open_cursors: Cell::new(0),
                first_call: Cell::new(None),
            };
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
    let mut cost = CALL_COST;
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
            // SQLite also asks about each side of an OR alone, so this is no error yet.
            None if argument < F::REQUIRED => cost = FAILING_COST,
            None if plan.used_columns >> column & 1 == 1 => cost = cost.max(DOUBTFUL_COST),
            None => {}
        }
    }
    (plan.cost, plan.rows) = (cost, CALL_ROWS);
    // SAFETY: SQLite passes that many terms of `ORDER BY`.
    if let [Order { column, is_descending: 0 }] = unsafe { slice(plan.orders, plan.order_count) } {
        plan.is_ordered = F::RISING_COLUMN.is_some_and(|rising| rising as c_int == *column).into();
    }
    api::OK
}

unsafe extern "C" fn open<F: TableFunction>(table: *mut Table, out: *mut *mut Cursor<F>) -> c_int {
    // SAFETY: the table is live, and `out` is ours to set.
    unsafe {
        *out = Box::into_raw(Box::new(Cursor { table, rows: None, row: 0, call: Cell::new(None) }));
        (*table).open_cursors.update(|count| count + 1);
        notify(F::cursor_opened, &(*table).session)
    }
}

unsafe extern "C" fn close<F: TableFunction>(cursor: *mut Cursor<F>) -> c_int {
    // SAFETY: this is the box from `open`, which SQLite gives back once, before its table goes.
    let table = unsafe { &*Box::from_raw(cursor).table };
    table.open_cursors.update(|count| count - 1);
    if table.open_cursors.get() == 0 {
        table.first_call.set(None);
    }
    notify(F::cursor_closed, &table.session)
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
        (*cursor).call.set(None);
        match guarded(|| F::call(session, &arguments)) {
            Ok(rows) => (*cursor).rows = rows,
            Err(error) => return fail::<F>(table, error),
        }
        find_next_row(cursor)
    }
}

unsafe extern "C" fn next<F: TableFunction>(cursor: *mut Cursor<F>) -> c_int {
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

/// Leaves an error's message where SQLite looks for it, and gives its code.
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

/// Gives a number that identifies the current row among those of all calls.
///
/// For `a OR b`, SQLite makes a call for each side and drops the rows whose rowid it has seen. So
/// calls with the same arguments must give the same rowids, and other calls must give other ones.
/// Each call therefore numbers its rows from a 64-bit hash of its arguments, which needs no memory
/// of earlier calls. The first call's hash is subtracted, so that a lone call gives 1, 2, 3.
unsafe extern "C" fn rowid<F: TableFunction>(cursor: &Cursor<F>, rowid: *mut i64) -> c_int {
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
