//! Values on their way in and out.

use std::borrow::Cow;
use std::ffi::c_int;
use std::marker::PhantomData;

use super::api::{self, Api, RawContext, RawValue};
use crate::error::{Error, Result};

const INTEGER: c_int = 1;
const REAL: c_int = 2;
const BLOB: c_int = 4;
const NULL: c_int = 5;

/// A value that SQLite lends for `'a`.
#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    api: Api,
    raw: *mut RawValue,
    lent: PhantomData<&'a RawValue>,
}

impl<'a> Value<'a> {
    /// # Safety
    ///
    /// `raw` is a protected value of this host that stays unchanged for `'a`.
    #[inline(always)]
    pub(super) unsafe fn new(api: Api, raw: *mut RawValue) -> Self {
        Value { api, raw, lent: PhantomData }
    }

    #[inline(always)]
    fn kind(self) -> c_int {
        // SAFETY: the value is live.
        unsafe { self.api.value_type(self.raw) }
    }

    pub fn is_null(self) -> bool {
        self.kind() == NULL
    }

    /// The value, if it is stored as a number.
    #[inline]
    pub fn number(self) -> Option<f64> {
        // SAFETY: the value is live.
        matches!(self.kind(), INTEGER | REAL).then(|| unsafe { self.api.value_double(self.raw) })
    }

    /// A BLOB's bytes, or else the value's text in UTF-8. `None` for NULL.
    #[inline(always)]
    pub fn bytes(self) -> Result<Option<&'a [u8]>> {
        let kind = self.kind();
        // SAFETY: the value is live, and is only ever asked for one encoding, so the bytes stay.
        unsafe {
            let start = match kind {
                NULL => return Ok(None),
                BLOB => self.api.value_blob(self.raw),
                _ => self.api.value_text(self.raw),
            };
            let len = self.api.value_bytes(self.raw) as usize;
            match start.is_null() {
                false => Ok(Some(std::slice::from_raw_parts(start, len))),
                true if kind == BLOB && len == 0 => Ok(Some(&[])),
                true => Err(Error::no_memory()),
            }
        }
    }
}

/// What a function returns.
pub(crate) enum Output<'a> {
    Null,
    Integer(i64),
    Real(f64),
    Text(Cow<'a, [u8]>),
}

/// # Safety
///
/// `context` is that of a running callback of this host.
#[inline(always)]
pub(super) unsafe fn set_result(api: Api, context: *mut RawContext, result: Result<Output<'_>>) {
    // SAFETY: the context is live, and SQLite copies every text before it returns.
    unsafe {
        match result {
            Ok(Output::Null) => api.result_null(context),
            Ok(Output::Integer(value)) => api.result_int64(context, value),
            Ok(Output::Real(value)) => api.result_double(context, value),
            Ok(Output::Text(text)) => {
                let len = text.len() as u64;
                api.result_text64(context, text.as_ptr(), len, api::TRANSIENT, api::UTF8);
            }
            Err(Error { code, message }) => {
                let len = message.len().try_into().unwrap_or(c_int::MAX);
                api.result_error(context, message.as_ptr().cast(), len);
                api.result_error_code(context, code);
            }
        }
    }
}
