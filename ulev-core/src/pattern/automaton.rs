//! The byte-level interface through which any dictionary can be searched.

use crate::Distance;

/// A deterministic automaton over the bytes of a word, which knows the distance of what it accepts.
///
/// Walk a trie or a sorted list with it, and leave a branch as soon as its state is not live.
///
/// ```
/// use ulev_core::{Automaton, Metric, Pattern};
///
/// let pattern = Pattern::new("helo", 1, &Metric::levenshtein())?;
/// let after = |text: &str| text.bytes().fold(pattern.initial(), |at, b| pattern.step(&at, b));
/// assert_eq!(pattern.distance_at(&after("hello")), Some(1.into()));
/// assert!(!pattern.is_live(&after("xy")));
/// # Ok::<(), ulev_core::Error>(())
/// ```
pub trait Automaton {
    /// The state after some bytes. It is meaningful only to the automaton that made it.
    type State: Clone;

    /// The state before any byte.
    fn initial(&self) -> Self::State;

    /// The state after one more byte. Every byte is allowed in every state, even if it is not
    /// UTF-8.
    fn step(&self, state: &Self::State, byte: u8) -> Self::State;

    /// Whether the bytes read, or some continuation of them, may match.
    ///
    /// If this is `false`, nothing below this state matches, and it stays `false` after every
    /// further step. An implementation may return `true` when in doubt, which only costs time.
    fn is_live(&self, state: &Self::State) -> bool;

    /// The next byte, from `first` on, that is worth following. In a sorted list, seek to it.
    ///
    /// The state after that byte is live, and no match continues with a byte that was skipped.
    /// `None` means that no match continues with any byte from `first` on.
    fn next_live_byte(&self, state: &Self::State, first: u8) -> Option<u8> {
        (first..=u8::MAX).find(|&byte| self.is_live(&self.step(state, byte)))
    }

    /// The distance of a word that ends here, if it matches.
    fn distance_at(&self, state: &Self::State) -> Option<Distance>;

    /// Whether the bytes read and every continuation of them match.
    ///
    /// An implementation may return `false` when in doubt. After `true`, a longer word may still
    /// have a smaller distance.
    fn always_matches(&self, _state: &Self::State) -> bool {
        false
    }
}
