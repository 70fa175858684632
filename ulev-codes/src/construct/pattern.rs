//! A set from the matches of a pattern.

use ulev_core::{Automaton, Pattern, PatternState};

use super::{Machine, unfold};
use crate::store::Symbol;
use crate::{Alphabet, Error, Result, Set, Table};

impl Table {
    /// The strings of a length that `pattern` matches, under whatever metric it has.
    ///
    /// The typed text may have any length and any characters. Beyond three edits the pattern
    /// has many states, so prefer [`near`](Table::near) where it applies.
    ///
    /// ```
    /// use ulev_codes::{Alphabet, Table};
    /// use ulev_core::{Metric, Pattern};
    ///
    /// let mut table = Table::new(Alphabet::new("ACGT".chars())?);
    /// let shortened = table.matching(&Pattern::new("gatt", 1, &"nocase".parse()?)?, 3)?;
    /// assert_eq!(table.view(shortened)?.iter().collect::<Vec<_>>(), ["ATT", "GAT", "GTT"]);
    /// # Ok::<(), ulev_codes::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `length` is over [`MAX_LENGTH`](crate::MAX_LENGTH), or the node limit is exceeded.
    pub fn matching(&mut self, pattern: &Pattern, length: usize) -> Result<Set> {
        Error::check_length(length)?;
        let matches = Matches { pattern, alphabet: self.alphabet.clone() };
        self.compute(length, |store| unfold(store, &matches, pattern.initial(), length))
    }
}

struct Matches<'a> {
    pattern: &'a Pattern,
    alphabet: Alphabet,
}

impl Machine for Matches<'_> {
    type State = PatternState;

    fn step(&self, from: &PatternState, _: usize, symbol: Symbol) -> Option<PatternState> {
        let mut state = from.clone();
        for byte in self.alphabet.character(symbol).encode_utf8(&mut [0; 4]).bytes() {
            state = self.pattern.step(&state, byte);
        }
        self.pattern.is_live(&state).then_some(state)
    }

    fn accepts(&self, state: &PatternState) -> bool {
        self.pattern.distance_at(state).is_some()
    }

    /// A generous estimate. A pattern's state allocates only beyond three edits or under a cost
    /// model.
    fn heap_size(&self, _: &PatternState) -> usize {
        512
    }
}
