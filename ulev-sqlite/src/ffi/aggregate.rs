//! Aggregate functions.

use std::ffi::{CStr, c_int};

use super::api::{Api, RawContext, RawValue};
use super::value::set_result;
use super::{Output, Value, guarded};
use crate::error::{Error, Result};

/// An aggregate SQL function. A value of this type is the state of one group.
pub(crate) trait Aggregate: Default {
    const NAME: &'static CStr;
    const ARGUMENTS: usize;

    fn add(&mut self, row: &[Value<'_>]) -> Result<()>;
    fn finish(self) -> Result<Output<'static>>;
}

/// The slot that SQLite keeps for the current group's state. Fails if SQLite is out of memory.
///
/// # Safety
///
/// `context` is that of a running callback of this host, registered for `F`.
unsafe fn state<'a, F>(api: Api, context: *mut RawContext) -> Result<&'a mut Option<Box<F>>> {
    let size = size_of::<Option<Box<F>>>() as c_int;
    // SAFETY: the place is aligned and starts as zeros, which is `None`.
    unsafe { api.aggregate_context(context, size).cast::<Option<Box<F>>>().as_mut() }
        .ok_or_else(Error::no_memory)
}

/// # Safety
///
/// The last two arguments are those that this host gave to a callback registered for `F`.
pub(super) unsafe fn step<F: Aggregate>(api: Api, context: *mut RawContext, row: &[*mut RawValue]) {
    // SAFETY: the context and the values are live during the callback.
    unsafe {
        let row: Vec<_> = row.iter().map(|&raw| Value::new(api, raw)).collect();
        if let Err(error) = guarded(|| state::<F>(api, context)?.get_or_insert_default().add(&row))
        {
            set_result(api, context, Err(error.within(F::NAME)));
        }
    }
}

/// SQLite calls this once for each group, also after an error, so no state leaks.
///
/// # Safety
///
/// `context` is what this host gave to a callback registered for `F`.
pub(super) unsafe fn finish<F: Aggregate>(api: Api, context: *mut RawContext) {
    // SAFETY: the context is live during the callback.
    unsafe {
        let result = guarded(|| state::<F>(api, context)?.take().unwrap_or_default().finish());
        set_result(api, context, result.map_err(|error| error.within(F::NAME)));
    }
}
