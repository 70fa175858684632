//! A pattern as the automaton that tantivy's term dictionaries take.

use ulev_core::{Automaton, Pattern, PatternState};

/// Accepts the terms that start with `head` exactly, and whose rest matches `pattern`.
pub(crate) struct TermAutomaton {
    pub head: Vec<u8>,
    pub pattern: Pattern,
}

#[derive(Clone)]
pub(crate) enum TermState {
    /// This many bytes of the head have been read.
    Head(usize),
    Rest(PatternState),
    Dead,
}

impl TermAutomaton {
    fn after_head(&self, len: usize) -> TermState {
        match len == self.head.len() {
            true => TermState::Rest(self.pattern.initial()),
            false => TermState::Head(len),
        }
    }
}

impl tantivy_fst::Automaton for TermAutomaton {
    type State = TermState;

    fn start(&self) -> TermState {
        self.after_head(0)
    }

    #[inline]
    fn is_match(&self, state: &TermState) -> bool {
        matches!(state, TermState::Rest(state) if self.pattern.distance_at(state).is_some())
    }

    #[inline]
    fn can_match(&self, state: &TermState) -> bool {
        match state {
            TermState::Head(_) => true,
            TermState::Rest(state) => self.pattern.is_live(state),
            TermState::Dead => false,
        }
    }

    #[inline]
    fn will_always_match(&self, state: &TermState) -> bool {
        matches!(state, TermState::Rest(state) if self.pattern.always_matches(state))
    }

    #[inline]
    fn accept(&self, state: &TermState, byte: u8) -> TermState {
        match state {
            TermState::Rest(state) => TermState::Rest(self.pattern.step(state, byte)),
            TermState::Head(len) if self.head.get(*len) == Some(&byte) => self.after_head(len + 1),
            _ => TermState::Dead,
        }
    }
}
