//! Set algebra on codes of one length, such as postcodes, vouchers and DNA barcodes.
//!
//! A [`Table`] holds sets as minimal automata that share their nodes, so it can work with sets far
//! too large to list. A [`Set`] is a handle into its table, and a [`View`] reads it.
//!
//! ```
//! use ulev_codes::{Alphabet, Table};
//! use ulev_core::Metric;
//!
//! let mut table = Table::new(Alphabet::new("ACGT".chars())?);
//! let used = table.list(20, ["ACGTACGTACGTACGTACGT", "TTTTGGGGCCCCAAAATTTT"])?;
//! let near = table.near(used, 2, &Metric::levenshtein())?;
//! let safe = table.complement(near)?;
//!
//! assert!(table.view(safe)?.count() > 1_000_000_000_000);
//! assert!(!table.view(safe)?.contains("CGTACGTACGTACGTACGTA"));
//! # Ok::<(), ulev_codes::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | find the codes that can be mistaken for each other | [`collisions`] |
//! | the same for samples with two indexes, lanes or mixed lengths | [`sample_collisions`] |
//! | count the errors that can be corrected | [`Table::coverage`] |
//! | draw new codes that keep their distance | [`Generator`] |
//! | make a set | [`Table::list`], [`Table::template`], [`Table::matching`], [`Table::determinize`] |
//! | combine sets | [`Table::union`], [`Table::intersection`], [`Table::difference`], [`Table::complement`] |
//! | apply edits to a whole set | [`Table::near`] |
//! | work with pairs of codes | [`Relation`] |
//! | filter an `fst::Set` or `fst::Map` (feature `fst`) | a [`View`], which is an `fst::Automaton` |
//!
//! A character is a Unicode scalar value. Edits are those of the metrics `e`, `t`, `ms` and
//! `hamming`, without flags.

mod alphabet;
mod construct;
mod count;
mod design;
mod error;
#[cfg(feature = "fst")]
mod fst;
mod metric;
mod near;
mod relation;
mod store;
mod table;
mod view;

#[cfg(feature = "fst")]
pub use crate::fst::ViewState;
pub use alphabet::Alphabet;
pub use construct::Nfa;
pub use count::Count;
pub use design::{
    Collision, Coverage, Generator, Sample, SampleCollision, collisions, sample_collisions,
};
pub use error::Error;
pub use relation::Relation;
pub use table::{Set, Table};
pub use view::View;

/// The most characters in a code.
pub const MAX_LENGTH: usize = 256;

/// The most characters in an alphabet.
pub const MAX_ALPHABET: usize = 65_535;

/// The node limit of a new [`Table`]. A table that reaches it takes up to about 1 GB.
pub const DEFAULT_NODE_LIMIT: usize = 10_000_000;

type Result<T> = std::result::Result<T, Error>;
