//! Searches a sorted column by skipping from one live prefix to the next.

use ulev_core::{Automaton, Pattern, PatternState};

use super::found::{Found, Matches};
use crate::error::Result;
use crate::ffi::{Kind, Output, Rows};

/// Keys are told apart by this many bytes. Longer ones that are still live are each tested.
const DEPTH: usize = 256;

/// The order in which a column can be read from any point.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Index {
    /// An index in the order of UTF-8 bytes, with numbers before it and BLOBs after it.
    BTree,
    /// The terms of an `fts5vocab` table.
    Vocabulary,
}

/// Adds the texts and BLOBs that match, and gives the number of seeks.
///
/// `rows` are the values from its parameter on, in order. After each seek, `patience` more rows are
/// tested one by one, because matches cluster and a step costs far less.
pub(super) fn search(
    mut rows: Rows<'_>,
    pattern: &Pattern,
    index: Index,
    patience: usize,
    matches: &mut Matches,
) -> Result<u64> {
    let (mut target, mut target_kind) = (Target::new(pattern), Kind::Text);
    let (mut seeks, mut steps) = (1, 0);
    rows.restart(&[target.parameter(target_kind)])?;
    while let Some(row) = rows.next()? {
        let value = row.get(0);
        let (kind, key) = (value.kind(), value.bytes()?.unwrap_or_default());
        if let Some(distance) = pattern.distance(key) {
            matches.insert(Found { distance, word: value.copy()? });
        }
        steps += 1;
        // A seek can land short of its target, and a view can put numbers among these rows.
        if steps <= patience || (kind, key) < (target_kind, &target.bytes[..]) {
            continue;
        }
        steps = 0;
        if !target.follow(key) {
            continue;
        }
        target_kind = match target.pass(key) {
            true => kind,
            false if kind == Kind::Text && index == Index::BTree => Kind::Blob,
            false => break,
        };
        rows.restart(&[target.parameter(target_kind)])?;
        seeks += 1;
    }
    Ok(seeks)
}

/// A live prefix, before which no match is left.
struct Target<'a> {
    pattern: &'a Pattern,
    bytes: Vec<u8>,
    /// The state after each number of bytes, from none to all.
    states: Vec<PatternState>,
}

impl<'a> Target<'a> {
    fn new(pattern: &'a Pattern) -> Self {
        Target { pattern, bytes: Vec::new(), states: vec![pattern.initial()] }
    }

    fn state(&self) -> &PatternState {
        &self.states[self.bytes.len()]
    }

    /// Appends `byte` if that is live.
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

    /// Appends the next byte from `first` on that can lead to a match, if there is one.
    fn push_from(&mut self, first: u8) -> bool {
        self.pattern.next_live_byte(self.state(), first).is_some_and(|byte| self.push(byte))
    }

    fn truncate(&mut self, len: usize) {
        self.bytes.truncate(len);
        self.states.truncate(len + 1);
    }

    /// Becomes the longest live prefix of `key`, or gives `false` if that is too long to hold.
    fn follow(&mut self, key: &[u8]) -> bool {
        let shared = self.bytes.iter().zip(key).take_while(|(ours, its)| ours == its).count();
        self.truncate(shared);
        for &byte in key.iter().take(DEPTH).skip(shared) {
            if !self.push(byte) {
                break;
            }
        }
        self.bytes.len() < DEPTH
    }

    /// Moves on from the key just followed. If no later key can match, gives `false` and is empty.
    fn pass(&mut self, key: &[u8]) -> bool {
        let mut first = key.get(self.bytes.len()).map_or(Some(0), |dead| dead.checked_add(1));
        while !first.is_some_and(|first| self.push_from(first)) {
            let Some(&last) = self.bytes.last() else { return false };
            self.truncate(self.bytes.len() - 1);
            first = last.checked_add(1);
        }
        true
    }

    /// The target as a value to seek, or one just before it.
    fn parameter(&self, kind: Kind) -> Output<'_> {
        match self.bytes[..] {
            _ if kind == Kind::Blob => Output::Blob(self.bytes[..].into()),
            // A column with numeric affinity would take "12" for a number, but not "11\xff".
            [ref head @ .., last] if last > 0 => {
                Output::Text([head, &[last - 1, 0xff]].concat().into())
            }
            _ => Output::text(&self.bytes),
        }
    }
}
