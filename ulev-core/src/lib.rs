//! Exact typo-tolerant lookup, on universal Levenshtein automata.
//!
//! A [`Metric`] says what counts as an edit. A [`Pattern`] joins it with a typed text and a bound,
//! and then finds every word within that bound, in any script. One precomputed automaton serves
//! every typed text, so a pattern costs next to nothing to make.
//!
//! ```
//! use ulev_core::Pattern;
//!
//! let pattern = Pattern::new("CAFÉ", 1, &"t,nocase,noaccent".parse()?)?;
//! assert_eq!(pattern.distance("cafe"), Some(0.into()));
//! assert_eq!(pattern.distance("caef"), Some(1.into()));
//! assert_eq!(pattern.distance("coffee"), None);
//! # Ok::<(), ulev_core::Error>(())
//! ```
//!
//! | To search | Use |
//! |---|---|
//! | one pair of texts | [`Metric::distance`], [`Metric::is_within`] |
//! | words one at a time | [`Pattern::is_match`], [`Pattern::distance`], [`Pattern::find`] |
//! | a word list, fastest (feature `lexicon`) | `Lexicon`, with a `Lookup` |
//! | every near pair of two lists (feature `lexicon`) | `Join` |
//! | an `fst::Set` or `fst::Map` (feature `fst`) | `Pattern::search_fst`, or `set.search(&pattern)` |
//! | a dictionary of your own | the [`Automaton`] trait |
//!
//! A character is a Unicode scalar value. Texts are taken as bytes, and each byte of an invalid
//! UTF-8 sequence counts as one character that equals only the same byte.

mod costs;
mod distance;
mod engine;
mod error;
#[cfg(feature = "save")]
mod file;
#[cfg(feature = "fst")]
mod fst;
#[cfg(feature = "lexicon")]
pub mod join;
#[cfg(feature = "lexicon")]
mod lexicon;
mod metric;
mod pairwise;
mod pattern;
#[cfg(feature = "json")]
mod serialization;
mod simd;
mod text;
pub mod universal;

#[cfg(feature = "fst")]
pub use crate::fst::FstMatch;
pub use costs::{CostModel, CostModelBuilder, Side};
pub use distance::Distance;
pub use error::Error;
#[cfg(feature = "lexicon")]
pub use join::Join;
#[cfg(feature = "save")]
pub use lexicon::BorrowedLexicon;
#[cfg(feature = "lexicon")]
pub use lexicon::{Hit, Lexicon, LexiconIter, Lookup, Searcher, WordId};
pub use metric::Metric;
pub use pattern::{Automaton, Match, Pattern, PatternState};

/// The most edits that a pattern allows.
pub const MAX_EDITS: u32 = 30;

/// The most characters in the typed text of a pattern, or on either side of an unbounded distance.
pub const MAX_CHARS: usize = 10_000;
