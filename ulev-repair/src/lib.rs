//! Works out what a typed text could have meant, and which documents match it best.
//!
//! A *repair* is one change that turns typed words into terms of a vocabulary: a typo corrected, a
//! word completed, split, joined or left out. Each has a cost. A document's cost is that of the
//! cheapest repairs that turn the whole text into words of that document. Documents are ranked by
//! BM25 over the repairs, each discounted by its cost.
//!
//! Most programs reach this crate through the search box of `ulev-tantivy` or `ulev-sqlite`, and
//! need only [`Settings`] and, to explain a hit, [`Reading`].
//!
//! ```
//! use ulev_repair::Settings;
//!
//! let built = Settings::default().typeahead(true).weight("title", 2.0);
//! let parsed: Settings = r#"{"typeahead": true, "weights": {"title": 2}}"#.parse()?;
//! assert_eq!(built, parsed);
//! # Ok::<(), ulev_repair::Error>(())
//! ```
//!
//! The module [`index`] has a search box of its own, over records in memory.
//!
//! A [`Corrector`] makes the same repairs to whole texts, with the words of a lexicon.
//!
//! The module [`engine`] is for those who connect another search engine.

mod correct;
mod cost;
pub mod engine;
mod error;
mod highlight;
pub mod index;
mod language;
mod lattice;
mod reading;
mod repairer;
mod search;
mod settings;
mod sort;
mod suggest;
mod term_text;
mod tokenizer;
mod typos;

pub use correct::{Alternative, Change, Changes, Corrector, Speller};
pub use error::Error;
pub use reading::{Reading, Repair, RepairKind};
pub use settings::{Matches, Settings};

/// The most words in a query.
pub const MAX_WORDS: usize = 1024;

/// The most bytes in a query.
pub const MAX_BYTES: usize = 65_536;
