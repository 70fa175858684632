//! A set from the matches of a pattern.

use std::hash::{Hash, Hasher};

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
    pub fn matching(&mut self, pattern: &Pattern, length: usize) -> Result<Set> {
        Error::check_length(length)?;
        let matches = Matches { pattern, alphabet: self.alphabet.clone() };
        let start = Named::new(pattern.initial());
        self.compute(length, |store| unfold(store, &matches, start, length))
    }
}

struct Matches<'a> {
    pattern: &'a Pattern,
    alphabet: Alphabet,
}

impl Machine for Matches<'_> {
    type State = Named;

    fn step(&self, from: &Named, _: usize, symbol: Symbol) -> Option<Named> {
        let mut state = from.state.clone();
        for byte in self.alphabet.character(symbol).encode_utf8(&mut [0; 4]).bytes() {
            state = self.pattern.step(&state, byte);
        }
        self.pattern.is_live(&state).then(|| Named::new(state))
    }

    fn accepts(&self, named: &Named) -> bool {
        self.pattern.distance_at(&named.state).is_some()
    }

    fn heap_size(&self, named: &Named) -> usize {
        2 * named.name.capacity()
    }
}

/// A state that can be recognized when it comes again, without which every match would be visited.
///
/// A [`PatternState`] has no equality, but its debug form shows all of it.
struct Named {
    state: PatternState,
    name: String,
}

impl Named {
    fn new(state: PatternState) -> Named {
        Named { name: format!("{state:?}"), state }
    }
}

impl PartialEq for Named {
    fn eq(&self, other: &Named) -> bool {
        self.name == other.name
    }
}

impl Eq for Named {}

impl Hash for Named {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.name.hash(hasher);
    }
}
