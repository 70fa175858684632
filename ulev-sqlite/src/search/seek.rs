//! Searches a sorted column, and skips the ranges of it that cannot hold a match.
//!
//! A prefix is *live* if some string that starts with it matches the pattern. From the key of the
//! current row, the search computes the next live prefix in byte order, and seeks to it. For `cat`
//! within one edit:
//!
//! | Current key | Its longest live prefix | Seek to | Because |
//! |---|---|---|---|
//! | `dba` | `d` | `dc` | `db` is dead, and `dcat` would match |
//! | `dog` | `d` | `e` | nothing after `do` is live under `d`, and `eat` would match |

use ulev_core::{Automaton, Pattern, PatternState};

use super::found::{Found, Matches};
use crate::error::Result;
use crate::ffi::{Kind, Output, Rows};

/// The most bytes in a prefix to seek to, which bounds the automaton states that are held. Keys
/// that are still live at this length are tested one by one.
const MAX_PREFIX_LEN: usize = 256;

/// The kind of sorted access that a column has.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Index {
    /// An index in the order of UTF-8 bytes, with numbers before it and BLOBs after it.
    BTree,
    /// The terms of an `fts5vocab` table.
    Vocabulary,
}

/// Adds the texts and BLOBs that match, and returns the number of seeks.
///
/// `rows` is a statement that selects the values from its parameter on, in order. After each seek,
/// the next `steps_per_seek` rows are tested one by one, because matches tend to be adjacent and a
/// step costs far less than a seek.
pub(super) fn search(
    mut rows: Rows<'_>,
    pattern: &Pattern,
    index: Index,
    steps_per_seek: usize,
    matches: &mut Matches,
) -> Result<u64> {
    let mut target = Target::new(pattern);
    let mut target_kind = Kind::Text;
    let mut seeks = 1;
    let mut steps = 0;
    rows.restart(&[target.parameter(target_kind)])?;
    while let Some(row) = rows.next()? {
        let value = row.get(0);
        let kind = value.kind();
        let key = value.bytes()?.unwrap_or_default();
        if let Some(distance) = pattern.distance(key) {
            matches.insert(Found { distance, word: value.copy()? });
        }
        steps += 1;
        // Never seek from a key that is before the target, which could go backward. Such keys occur
        // because a seek can land short of its target, and a view can put numbers among these rows.
        if steps <= steps_per_seek || (kind, key) < (target_kind, &target.bytes[..]) {
            continue;
        }
        steps = 0;
        if !target.set_to_prefix_of(key) {
            continue;
        }
        // When no text is left that can match, start again from the empty prefix for the BLOBs.
        target_kind = match target.advance_past(key) {
            true => kind,
            false if kind == Kind::Text && index == Index::BTree => Kind::Blob,
            false => break,
        };
        rows.restart(&[target.parameter(target_kind)])?;
        seeks += 1;
    }
    Ok(seeks)
}

/// The live prefix to seek to. All matches that sort before it have been found.
struct Target<'a> {
    pattern: &'a Pattern,
    bytes: Vec<u8>,
    /// `states[i]` is the automaton's state after the first `i` bytes.
    states: Vec<PatternState>,
}

impl<'a> Target<'a> {
    fn new(pattern: &'a Pattern) -> Self {
        Target { pattern, bytes: Vec::new(), states: vec![pattern.initial()] }
    }

    fn state(&self) -> &PatternState {
        debug_assert_eq!(self.states.len(), self.bytes.len() + 1);
        &self.states[self.bytes.len()]
    }

    /// Appends `byte` if the prefix stays live, and returns whether it did.
    #[inline]
    fn push(&mut self, byte: u8) -> bool {
        let state = self.pattern.step(self.state(), byte);
        let is_live = self.pattern.is_live(&state);
        if is_live {
            self.states.push(state);
            self.bytes.push(byte);
        }
        is_live
    }

    /// Appends the least byte, from `first` on, that keeps the prefix live. Returns whether there
    /// is one.
    fn push_from(&mut self, first: u8) -> bool {
        self.pattern.next_live_byte(self.state(), first).is_some_and(|byte| self.push(byte))
    }

    fn truncate(&mut self, len: usize) {
        self.bytes.truncate(len);
        self.states.truncate(len + 1);
    }

    /// Sets the target to the longest live prefix of `key`. Returns `false` if that reaches
    /// [`MAX_PREFIX_LEN`].
    fn set_to_prefix_of(&mut self, key: &[u8]) -> bool {
        let shared = self.bytes.iter().zip(key).take_while(|(ours, its)| ours == its).count();
        self.truncate(shared);
        for &byte in key.iter().take(MAX_PREFIX_LEN).skip(shared) {
            if !self.push(byte) {
                break;
            }
        }
        self.bytes.len() < MAX_PREFIX_LEN
    }

    /// Advances to the next live prefix that sorts after `key`, which must just have been passed to
    /// [`set_to_prefix_of`](Self::set_to_prefix_of). If there is none, returns `false` and leaves
    /// the target empty.
    fn advance_past(&mut self, key: &[u8]) -> bool {
        let mut first = key.get(self.bytes.len()).map_or(Some(0), |dead| dead.checked_add(1));
        while !first.is_some_and(|first| self.push_from(first)) {
            let Some(&last) = self.bytes.last() else { return false };
            self.truncate(self.bytes.len() - 1);
            first = last.checked_add(1);
        }
        true
    }

    /// The value to bind for a seek: the target, or a text that sorts just before it.
    fn parameter(&self, kind: Kind) -> Output<'_> {
        match self.bytes[..] {
            _ if kind == Kind::Blob => Output::Blob(self.bytes[..].into()),
            // A column with numeric affinity would convert the text "12" to a number. So seek to
            // "11\xff", which sorts just before it and stays text.
            [ref head @ .., last] if last > 0 => {
                Output::Text([head, &[last - 1, 0xff]].concat().into())
            }
            _ => Output::text(&self.bytes),
        }
    }
}

#[cfg(test)]
mod tests {
    use ulev_core::Metric;

    use super::*;

    #[test]
    fn the_target_is_the_next_live_prefix() {
        let pattern = Pattern::new("cat", 1, &Metric::levenshtein()).unwrap();
        let mut target = Target::new(&pattern);
        for (key, next) in [("dba", "dc"), ("dog", "e")] {
            assert!(target.set_to_prefix_of(key.as_bytes()));
            assert_eq!(target.bytes, b"d");
            assert!(target.advance_past(key.as_bytes()));
            assert_eq!(target.bytes, next.as_bytes());
        }
    }
}
