//! One edit of a cost model.

use std::fmt;

use crate::error::excerpt;

/// The most characters on one side of a rule.
pub(crate) const LONGEST_SIDE: usize = 8;

/// One side of a rule: either a given text, or a given number of arbitrary characters.
///
/// The methods that take a side also accept a `&str`, a `String` or a number.
///
/// ```
/// use ulev_core::Side;
///
/// assert_eq!(Side::from("ph"), Side::Text("ph".to_owned()));
/// assert_eq!(Side::from(2), Side::Any(2));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Side {
    /// This many characters, whichever they are.
    Any(usize),
    /// Exactly this text.
    Text(String),
}

impl Side {
    /// The number of characters, before folding.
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
/// A rule that allows `typed` where `meant` is stored.
///
/// `C` is `f64` for a cost as the user gave it, and `Distance` once it is checked and rounded.
pub(super) struct Rule<C> {
    pub typed: Side,
    pub meant: Side,
    #[cfg_attr(feature = "json", serde(deserialize_with = "super::json::cost"))]
    pub cost: C,
}
