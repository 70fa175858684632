//! Searches with tantivy's own term stream and an automaton. This works on any dictionary.

use tantivy::termdict::TermDictionary;
use ulev_core::{Automaton, Pattern, PatternState};

use super::{Matcher, Visit};

pub(super) fn search(
    matcher: &Matcher,
    terms: &TermDictionary,
    visit: Visit<'_>,
) -> tantivy::Result<()> {
    let automaton = TermAutomaton { head: matcher.head(), pattern: &matcher.pattern };
    let mut stream = terms.search(automaton).into_stream()?;
    while let Some((key, info)) = stream.next() {
        if let Some(distance) = matcher.distance(key) {
            visit(key, distance, info);
        }
    }
    Ok(())
}

/// Accepts the terms that start with `head` exactly, and whose rest matches `pattern`.
///
/// The sstable dictionary calls `accept` without checking `can_match` first, so `accept` must
/// handle every byte in every state, dead ones included.
struct TermAutomaton<'a> {
    head: &'a [u8],
    pattern: &'a Pattern,
}

#[derive(Clone)]
enum TermState {
    /// This many bytes of the head have been read.
    Head(usize),
    Rest(PatternState),
    Dead,
}

impl TermAutomaton<'_> {
    fn after_head(&self, len: usize) -> TermState {
        if len == self.head.len() {
            TermState::Rest(self.pattern.initial())
        } else {
            TermState::Head(len)
        }
    }
}

impl tantivy_fst::Automaton for TermAutomaton<'_> {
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
