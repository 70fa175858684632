//! One call of a scalar function, and the state that it keeps from row to row.
//!
//! SQLite lets a function attach *auxiliary data* to an argument, and keeps that data for the next
//! row only if the argument is a constant. On the first row, the same `Rc` is attached to every
//! argument. On later rows, any argument that still has it provides the state, and those that still
//! have it are thereby known to be constants.

use std::cell::{OnceCell, RefCell};
use std::ffi::{CStr, c_int, c_void};
use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::api::{Api, RawContext, RawValue};
use super::value::set_result;
use super::{Output, Value, guarded, slice};
use crate::error::Result;
use crate::session::Session;

/// What a function's result depends on, which decides where SQLite allows the function.
pub(crate) enum Reach {
    /// Its arguments alone. Indexes and the schemas of untrusted databases may use it.
    Arguments,
    /// The connection. No stored view or trigger may use it.
    Connection,
}

/// A scalar SQL function.
pub(crate) trait Scalar: Sized {
    const NAME: &'static CStr;
    const ARGUMENTS: RangeInclusive<usize>;
    const REACH: Reach = Reach::Arguments;

    /// What one use of the function in a statement keeps from row to row.
    type Memory: Default;

    fn call(call: &Call<'_, Self>) -> Result<Output<'static>>;
}

/// The arguments of a call of `F`, with access to the state from earlier rows.
pub(crate) struct Call<'a, F> {
    api: Api,
    context: *mut RawContext,
    arguments: &'a [*mut RawValue],
    function: PhantomData<F>,
}

impl<'a, F: Scalar> Call<'a, F> {
    /// The argument at `index`, unless the call has fewer.
    #[inline(always)]
    pub fn argument(&self, index: usize) -> Option<Value<'a>> {
        // SAFETY: SQLite lends the arguments for the call.
        self.arguments.get(index).map(|&raw| unsafe { Value::new(self.api, raw) })
    }

    /// The bytes of an argument. One that is left out is empty, and NULL is `None`.
    #[inline(always)]
    pub fn bytes(&self, index: usize) -> Result<Option<&'a [u8]>> {
        self.argument(index).map_or(Ok(Some(&[])), Value::bytes)
    }

    pub fn session(&self) -> &Session {
        // SAFETY: every function is registered with a boxed `Rc<Session>`, which outlives its
        // calls.
        unsafe { &*self.api.user_data(self.context).cast::<Rc<Session>>() }
    }

    /// The auxiliary data of an argument. SQLite drops it whenever the argument may have changed.
    #[inline(always)]
    fn attached(&self, index: usize) -> Option<&Attached<F::Memory>> {
        // SAFETY: only `attach` sets this function's data, to this type. It stays for this call,
        // because `attach` never replaces any.
        unsafe { self.api.get_auxdata(self.context, index as c_int).cast::<Attached<_>>().as_ref() }
    }

    /// Runs `work` with the state from earlier rows. If no argument has kept it, the state is new.
    ///
    /// `likely_constant` is the argument that is checked first.
    #[inline(always)]
    pub fn with_memory<T>(
        &self,
        likely_constant: usize,
        work: impl FnOnce(&mut F::Memory, Constants) -> T,
    ) -> T {
        let any = || (0..self.arguments.len()).find_map(|index| self.attached(index));
        let fresh;
        let (attached, constants) = match self.attached(likely_constant).or_else(any) {
            Some(attached) => (attached, *attached.constants.get_or_init(|| self.constants())),
            None => {
                fresh = self.attach();
                (&*fresh, Constants(0))
            }
        };
        work(&mut attached.memory.borrow_mut(), constants)
    }

    #[cold]
    fn constants(&self) -> Constants {
        let varying = (0..self.arguments.len()).filter(|&index| self.attached(index).is_none());
        Constants(!varying.fold(0, |bits, index| bits | 1 << index))
    }

    /// Makes a new state, and attaches it to every argument.
    #[cold]
    fn attach(&self) -> Rc<Attached<F::Memory>> {
        unsafe extern "C" fn release<T>(attached: *mut c_void) {
            // SAFETY: this is one of the counts given away below, and SQLite releases it once.
            drop(unsafe { Rc::from_raw(attached.cast::<T>()) });
        }
        let attached = Rc::<Attached<F::Memory>>::default();
        for index in 0..self.arguments.len() as c_int {
            let count = Rc::into_raw(attached.clone()).cast_mut().cast();
            // SAFETY: the context is live. A connection is used by one thread at a time.
            unsafe {
                self.api.set_auxdata(self.context, index, count, release::<Attached<F::Memory>>);
            }
        }
        attached
    }
}

#[derive(Default)]
struct Attached<M> {
    memory: RefCell<M>,
    /// Set on the second row. It cannot change, because SQLite decides which arguments are
    /// constants when it compiles the statement.
    constants: OnceCell<Constants>,
}

/// A bit for each argument that is left out, or is known to have the same value as in earlier rows.
#[derive(Clone, Copy)]
pub(crate) struct Constants(u32);

impl Constants {
    #[inline(always)]
    pub fn contain(self, index: usize) -> bool {
        self.0 >> index & 1 == 1
    }
}

/// # Safety
///
/// The last three arguments are those that this host gave to a callback registered for `F`.
pub(super) unsafe fn invoke<F: Scalar>(
    api: Api,
    context: *mut RawContext,
    count: c_int,
    arguments: *mut *mut RawValue,
) {
    // SAFETY: SQLite passes `count` values.
    let arguments = unsafe { slice(arguments, count) };
    let call = Call::<F> { api, context, arguments, function: PhantomData };
    let result = guarded(|| F::call(&call)).or_else(|error| {
        // A NULL argument gives NULL, whatever is wrong with the others.
        if (0..arguments.len()).filter_map(|index| call.argument(index)).any(Value::is_null) {
            Ok(Output::Null)
        } else {
            Err(error.within(F::NAME))
        }
    });
    // SAFETY: the callback is still running.
    unsafe { set_result(api, context, result) }
}
