//! Registering functions with a connection.

use std::ffi::{CStr, c_int, c_void};
use std::ptr::null_mut;
use std::rc::Rc;
use std::sync::atomic::{AtomicPtr, Ordering};

use super::api::{self, Api, Callback, Finish, RawContext, RawValue};
use super::table::Module;
use super::{Aggregate, Connection, Reach, Scalar, TableFunction, aggregate, call, drop_box};
use crate::error::{Error, Result};
use crate::session::Session;

/// `SQLITE_DETERMINISTIC`, `SQLITE_DIRECTONLY` and `SQLITE_INNOCUOUS`.
const DETERMINISTIC: c_int = 0x800;
const DIRECT_ONLY: c_int = 0x8_0000;
const INNOCUOUS: c_int = 0x20_0000;

/// The table of routines of each copy of SQLite that has loaded the extension.
///
/// A process can hold several copies, as Python does with `sqlite3` and `apsw`. A callback cannot
/// ask SQLite which copy is calling, because asking already takes that copy's table. So each
/// callback is compiled once for each slot here, and a copy is given the callbacks of its own slot.
static HOSTS: [AtomicPtr<*const c_void>; 4] = [const { AtomicPtr::new(null_mut()) }; 4];

/// The variant of a callback for the host in this slot.
macro_rules! for_host {
    ($slot:expr, $callback:ident::<$F:ty>) => {
        Some(
            [$callback::<$F, 0>, $callback::<$F, 1>, $callback::<$F, 2>, $callback::<$F, 3>][$slot],
        )
    };
}

/// The callback of a scalar function, or the two of an aggregate.
type Callbacks = (Option<Callback>, Option<Callback>, Option<Finish>);

impl Connection {
    pub fn add_scalar<F: Scalar>(self, session: &Rc<Session>) -> Result<()> {
        let callbacks = (for_host!(self.host()?, scalar::<F>), None, None);
        for count in F::ARGUMENTS {
            self.add(F::NAME, count, F::REACH, callbacks, session)?;
        }
        Ok(())
    }

    pub fn add_aggregate<F: Aggregate>(self, session: &Rc<Session>) -> Result<()> {
        let host = self.host()?;
        let callbacks = (None, for_host!(host, step::<F>), for_host!(host, finish::<F>));
        self.add(F::NAME, F::ARGUMENTS, Reach::Arguments, callbacks, session)
    }

    pub fn add_table<F: TableFunction>(self, session: &Rc<Session>) -> Result<()> {
        let module: &'static Module<F> = &Module::<F>::METHODS;
        // SAFETY: the connection is open, and SQLite owns the box from here, even on failure.
        let code = unsafe {
            self.api.create_module_v2(
                self.db,
                F::NAME.as_ptr(),
                std::ptr::from_ref(module).cast(),
                Box::into_raw(Box::new(session.clone())).cast(),
                drop_box::<Rc<Session>>,
            )
        };
        self.check(code).map_err(|error| error.within(F::NAME))
    }

    fn add(
        self,
        name: &CStr,
        arguments: usize,
        reach: Reach,
        (call, step, finish): Callbacks,
        session: &Rc<Session>,
    ) -> Result<()> {
        let flags = match reach {
            Reach::Arguments => DETERMINISTIC | INNOCUOUS,
            Reach::Connection => DIRECT_ONLY,
        };
        // SAFETY: the connection is open, and SQLite owns the box from here, even on failure.
        let code = unsafe {
            self.api.create_function_v2(
                self.db,
                name.as_ptr(),
                arguments as c_int,
                c_int::from(api::UTF8) | flags,
                Box::into_raw(Box::new(session.clone())).cast(),
                call,
                step,
                finish,
                drop_box::<Rc<Session>>,
            )
        };
        self.check(code).map_err(|error| error.within(name))
    }

    /// The slot of this connection's host in [`HOSTS`]. A new host takes the first free one.
    fn host(self) -> Result<usize> {
        let table = self.api.0.cast_mut();
        let claim = |slot: &AtomicPtr<_>| {
            let claimed =
                slot.compare_exchange(null_mut(), table, Ordering::AcqRel, Ordering::Acquire);
            claimed.is_ok() || claimed == Err(table)
        };
        let crowded =
            || Error::new(format!("over {} copies of SQLite in one process", HOSTS.len()));
        HOSTS.iter().position(claim).ok_or_else(crowded)
    }
}

#[inline(always)]
fn api_of(host: usize) -> Api {
    Api(HOSTS[host].load(Ordering::Acquire))
}

unsafe extern "C" fn scalar<F: Scalar, const HOST: usize>(
    context: *mut RawContext,
    count: c_int,
    arguments: *mut *mut RawValue,
) {
    // SAFETY: this callback is registered only with the host that claimed this slot.
    unsafe { call::invoke::<F>(api_of(HOST), context, count, arguments) }
}

unsafe extern "C" fn step<F: Aggregate, const HOST: usize>(
    context: *mut RawContext,
    count: c_int,
    arguments: *mut *mut RawValue,
) {
    // SAFETY: as for `scalar`.
    unsafe { aggregate::step::<F>(api_of(HOST), context, super::slice(arguments, count)) }
}

unsafe extern "C" fn finish<F: Aggregate, const HOST: usize>(context: *mut RawContext) {
    // SAFETY: as for `scalar`.
    unsafe { aggregate::finish::<F>(api_of(HOST), context) }
}
