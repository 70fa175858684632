//! Mitankin's universal Levenshtein automata, for study and for drawing.
//!
//! A universal automaton never sees characters. It reads one [`Vector`] for each character of a
//! word, so it depends on the bound and the [`Edits`] alone. Searching needs nothing from this
//! module: the tables behind [`Pattern`](crate::Pattern) are made from it at compile time.
//!
//! ```
//! use ulev_core::universal::{Edits, UniversalAutomaton};
//!
//! let automaton = UniversalAutomaton::new(Edits::Levenshtein, 1)?;
//! assert_eq!(automaton.states().len(), 14);
//! assert_eq!(automaton.states()[0].to_string(), "{I#0}");
//! # Ok::<(), ulev_core::Error>(())
//! ```
//!
//! The construction is that of Petar Mitankin, *Universal Levenshtein Automata: Building and
//! Properties* (2005).

mod construction;
mod edits;
mod position;
mod state;
mod vector;

pub use construction::{Transition, UniversalAutomaton};
pub use edits::Edits;
pub use state::State;
pub use vector::Vector;

use crate::Error;

/// Each further edit multiplies the transitions by about 35, and 4 edits have 12 million.
const MAX_BUILT_BOUND: u32 = 4;

impl UniversalAutomaton {
    /// Builds the automaton for a bound of at most 4.
    pub fn new(edits: Edits, bound: u32) -> Result<Self, Error> {
        if bound > MAX_BUILT_BOUND {
            return Err(Error::BoundOverLimit { bound: bound.into(), limit: MAX_BUILT_BOUND });
        }
        let bound = bound as i8;
        Ok(Self::explore(edits, bound, 1..=2 * bound + 2))
    }
}
