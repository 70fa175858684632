//! Finds the values of a column that are near a query, and caches columns that are searched often.
//!
//! | Module | Job |
//! |---|---|
//! | [`column`](mod@column) | searches through SQL, by a scan or with an index, and counts the work |
//! | [`seek`] | the search with an index |
//! | [`snapshot`] | a copy of the column's values in a lexicon, which is the cache |
//! | [`source`] | decides for one column when a snapshot is worth making |
//! | [`sources`] | holds the columns of a connection within its memory limit |
//! | [`freshness`], [`guard`], [`footprint`] | make sure that a stale snapshot is never used |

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
    /// The string form of `metric`, for passing it on in SQL.
    pub chi: &'a [u8],
    pub metric: &'a Metric,
}

impl Query<'_> {
    fn pattern(&self) -> Result<Pattern> {
        Ok(Pattern::new(self.typed, self.bound, self.metric)?)
    }
}

/// How a search was answered. SQL sees it as the column `ulev_method`.
#[derive(Clone, Copy)]
pub(crate) enum Method {
    Scan,
    Index,
    Lexicon,
}
