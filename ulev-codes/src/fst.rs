//! A set as a filter for the sets and maps of the `fst` crate.

use crate::View;
use crate::store::{Language, Node};

/// The state of a [`View`] as an `fst::Automaton`.
#[derive(Clone, Copy, Debug)]
pub struct ViewState {
    rest: Language,
    /// The bytes of an unfinished character, and how many there are.
    bytes: [u8; 4],
    read: usize,
}

impl ViewState {
    fn between_characters(rest: Option<Language>) -> ViewState {
        ViewState { rest: rest.unwrap_or(Node::NONE.at(0)), bytes: [0; 4], read: 0 }
    }
}

/// Matches the keys that are codes of the set.
///
/// ```
/// use fst::{Automaton, IntoStreamer};
/// use ulev_codes::{Alphabet, Table};
/// use ulev_core::{Metric, Pattern};
///
/// let keys = fst::Set::from_iter(["10115", "10117", "101170", "20117"])?;
/// let mut table = Table::new(Alphabet::new('0'..='9')?);
/// let region = table.template("1????")?;
/// let typed = Pattern::new("10117", 1, &Metric::levenshtein())?;
///
/// let found = keys.search(table.view(region)?.intersection(&typed));
/// assert_eq!(found.into_stream().into_strs()?, ["10115", "10117"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
impl ::fst::Automaton for View<'_> {
    type State = ViewState;

    fn start(&self) -> ViewState {
        ViewState::between_characters(Some(self.language))
    }

    fn is_match(&self, state: &ViewState) -> bool {
        state.rest == Node::ALL.at(0) && state.read == 0
    }

    fn can_match(&self, state: &ViewState) -> bool {
        state.rest.node != Node::NONE
    }

    fn accept(&self, state: &ViewState, byte: u8) -> ViewState {
        let mut next = ViewState { read: state.read + 1, ..*state };
        next.bytes[state.read] = byte;
        ViewState::between_characters(match std::str::from_utf8(&next.bytes[..next.read]) {
            Ok(whole) => whole.chars().try_fold(state.rest, |rest, c| self.after(rest, c)),
            Err(error) if error.error_len().is_none() => return next,
            Err(_) => None,
        })
    }
}
