//! Finding the values of any column that are near a query.
//!
//! A [`column`](mod@column) is scanned, or searched through its index by [`seek`]. A [`source`]
//! counts what that costs, and in time replaces it with a [`snapshot`], for as long as
//! [`freshness`] allows. The [`Sources`] of a connection share a memory limit.

mod column;
mod footprint;
mod found;
mod freshness;
mod guard;
mod seek;
mod snapshot;
mod source;
mod sources;

use ulev_core::{Distance, Metric, Pattern};

pub(crate) use self::found::Found;
pub(crate) use self::sources::Sources;
use crate::error::Result;

/// What is looked for.
pub(crate) struct Query<'a> {
    pub typed: &'a [u8],
    pub bound: Distance,
    pub chi: &'a [u8],
    pub metric: &'a Metric,
}

impl Query<'_> {
    fn pattern(&self) -> Result<Pattern> {
        Ok(Pattern::new(self.typed, self.bound, self.metric)?)
    }
}

/// The way that a search took.
#[derive(Clone, Copy)]
pub(crate) enum Method {
    Scan,
    Index,
    Lexicon,
}
