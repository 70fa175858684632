//! Mitankin's universal Levenshtein automata, for study and for drawing.
//!
//! Searching needs nothing from this module. The tables behind [`Pattern`](crate::Pattern) are made
//! from it at compile time.
//!
//! # The idea
//!
//! An ordinary Levenshtein automaton is built for one typed text. Each of its states is a set of
//! *positions* `i#e`, meaning that `i` typed characters have been consumed with `e` edits. Within
//! the bound n, `i` is never more than n from the number of input characters read. And a step
//! depends only on which of the nearby typed characters equal the input character.
//!
//! A universal automaton makes use of both facts. It reads a bit [`Vector`] of those equalities in
//! place of each character, and it stores positions as offsets: from `I`, the number of characters
//! read, or from `M`, the end of the typed text, once that is in reach. It therefore depends only
//! on the bound and the [`Edits`], and serves every typed text.
//!
//! # An example
//!
//! With the typed text `cat` and the bound 1, the word `cut` gives three vectors. The text is
//! padded with `$` on the left.
//!
//! | Character | Window | Vector | State after it |
//! |---|---|---|---|
//! | `c` | `$cat` | `0100` | `{I#0}` |
//! | `u` | `cat` | `000` | `{I-1#1, I#1}`: `u` was inserted, or it replaces `a` |
//! | `t` | `at` | `01` | `{M#1}`: a match with one edit |
//!
//! ```
//! use ulev_core::universal::{Edits, UniversalAutomaton};
//!
//! let automaton = UniversalAutomaton::new(Edits::Levenshtein, 1)?;
//! assert_eq!(automaton.states().len(), 14);
//!
//! let mut at = 0;
//! for (vector, state) in [("0100", "{I#0}"), ("000", "{I-1#1, I#1}"), ("01", "{M#1}")] {
//!     let mut edges = automaton.transitions().iter();
//!     at = edges.find(|edge| edge.from == at && edge.vector.to_string() == vector).unwrap().to;
//!     assert_eq!(automaton.states()[at as usize].to_string(), state);
//! }
//! assert_eq!(automaton.states()[at as usize].distance(), Some(1));
//! # Ok::<(), ulev_core::Error>(())
//! ```
//!
//! The construction is that of Petar Mitankin, *Universal Levenshtein Automata: Building and
//! Properties* (2005). Symbols in parentheses, such as (χ), are the names that it uses.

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

/// The largest bound that can be built. Each further edit multiplies the number of transitions by
/// about 35, and 4 edits already need up to 12 million.
const MAX_BUILT_BOUND: u32 = 4;

impl UniversalAutomaton {
    /// Builds the automaton for a bound of at most 4.
    ///
    /// # Errors
    ///
    /// [`Error::BoundOverLimit`] if the bound is larger.
    pub fn new(edits: Edits, bound: u32) -> Result<Self, Error> {
        if bound > MAX_BUILT_BOUND {
            return Err(Error::BoundOverLimit { bound: bound.into(), limit: MAX_BUILT_BOUND });
        }
        let bound = bound as i8;
        Ok(Self::explore(edits, bound, 1..=2 * bound + 2))
    }
}
