//! Registering with a connection.

use std::ffi::{c_int, c_void};
use std::ptr::null_mut;
use std::rc::Rc;
use std::sync::atomic::{AtomicPtr, Ordering};

use super::api::{self, Api, Callback, RawContext, RawDb, RawValue};
use super::call::invoke;
use super::{Scalar, drop_box};
use crate::error::{Error, Result};
use crate::session::Session;

const DETERMINISTIC: c_int = 0x800;
const INNOCUOUS: c_int = 0x20_0000;

/// The tables of the copies of SQLite that have loaded the extension.
///
/// A process can hold several, as Python does with `sqlite3` and `apsw`. A callback cannot ask
/// which one is calling without already knowing, so each copy gets callbacks of its own.
static HOSTS: [AtomicPtr<*const c_void>; 4] = [const { AtomicPtr::new(null_mut()) }; 4];

/// A database connection of the host.
#[derive(Clone, Copy)]
pub(crate) struct Connection {
    api: Api,
    db: *mut RawDb,
    host: usize,
}

impl Connection {
    /// # Safety
    ///
    /// `db` is a connection of this host that stays open while the result is used.
    pub(super) unsafe fn new(api: Api, db: *mut RawDb) -> Result<Connection> {
        let table = api.0.cast_mut();
        let claim = |slot: &AtomicPtr<_>| {
            let claimed =
                slot.compare_exchange(null_mut(), table, Ordering::AcqRel, Ordering::Acquire);
            claimed.is_ok() || claimed == Err(table)
        };
        let crowded =
            || Error::new(format!("over {} copies of SQLite in one process", HOSTS.len()));
        Ok(Connection { api, db, host: HOSTS.iter().position(claim).ok_or_else(crowded)? })
    }

    pub fn add_scalar<F: Scalar>(self, session: &Rc<Session>) -> Result<()> {
        let callbacks: [Callback; HOSTS.len()] =
            [scalar::<F, 0>, scalar::<F, 1>, scalar::<F, 2>, scalar::<F, 3>];
        for arguments in F::ARGUMENTS {
            // SAFETY: the connection is open, and SQLite owns the box from here, even on failure.
            let code = unsafe {
                self.api.create_function_v2(
                    self.db,
                    F::NAME.as_ptr(),
                    arguments as c_int,
                    c_int::from(api::UTF8) | DETERMINISTIC | INNOCUOUS,
                    Box::into_raw(Box::new(session.clone())).cast(),
                    Some(callbacks[self.host]),
                    None,
                    None,
                    drop_box::<Rc<Session>>,
                )
            };
            if code != api::OK {
                return Err(Error::new(format!("cannot register: error {code}")).within(F::NAME));
            }
        }
        Ok(())
    }
}

unsafe extern "C" fn scalar<F: Scalar, const HOST: usize>(
    context: *mut RawContext,
    count: c_int,
    arguments: *mut *mut RawValue,
) {
    // SAFETY: this callback is registered only with the host that claimed this slot.
    unsafe { invoke::<F>(Api(HOSTS[HOST].load(Ordering::Acquire)), context, count, arguments) }
}
