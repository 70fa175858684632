//! One edit of a cost model.

use std::fmt;

use crate::error::excerpt;

/// The most characters on one side of a rule.
pub(crate) const LONGEST_SIDE: usize = 8;

/// What one side of a rule stands for: a given text, or so many characters of any kind.
///
/// Make one from a `&str`, a `String` or a number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Side {
    /// Any characters, this many.
    Any(usize),
    /// Exactly this text.
    Text(String),
}

impl Side {
    pub(super) fn len(&self) -> usize {
        match self {
            Side::Any(len) => *len,
            Side::Text(text) => text.chars().count(),
        }
    }
}

impl From<usize> for Side {
    fn from(len: usize) -> Side {
        Side::Any(len)
    }
}

impl From<String> for Side {
    fn from(text: String) -> Side {
        Side::Text(text)
    }
}

impl From<&str> for Side {
    fn from(text: &str) -> Side {
        Side::Text(text.to_owned())
    }
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Side::Any(len) => write!(f, "{len}"),
            Side::Text(text) => write!(f, "{:?}", excerpt(text)),
        }
    }
}

/// A rule whose cost is as given (`f64`), or checked and rounded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "json",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields, bound(deserialize = "C: serde::Deserialize<'de>"))
)]
pub(super) struct Rule<C> {
    pub typed: Side,
    pub meant: Side,
    #[cfg_attr(feature = "json", serde(deserialize_with = "super::json::cost"))]
    pub cost: C,
}
