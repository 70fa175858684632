//! The states of the deterministic automaton: sets of positions, none of which subsumes another.

use std::fmt;

use super::position::{Kind, Position};
use super::{Edits, Vector};

/// What the offsets of a state's positions count from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Anchor {
    /// The number of input characters read (I).
    Input,
    /// The end of the typed text (M).
    End,
}

/// A state of a universal automaton. It prints in Mitankin's notation, as `{I-1#1, I#1}`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    anchor: Anchor,
    positions: Vec<Position>,
}

impl State {
    pub(super) fn initial() -> State {
        State { anchor: Anchor::Input, positions: vec![Position::usual(0, 0)] }
    }

    /// The distance of an input that ends in this state, or `None` if it is not a match.
    ///
    /// The accepting states are those that print with `M`, whose positions count from the end of
    /// the typed text.
    pub fn distance(&self) -> Option<u32> {
        (self.anchor == Anchor::End).then(|| self.cost_to_reach(0))
    }

    /// The fewest edits that bring one of the positions to `offset` without further input.
    pub(crate) fn cost_to_reach(&self, offset: i8) -> u32 {
        let cost = |position: Position| position.errors + (offset - position.offset).abs();
        self.usual().map(cost).min().map_or(u32::MAX, |cost| cost as u32)
    }

    /// The positions that are not in the middle of an edit.
    fn usual(&self) -> impl Iterator<Item = Position> {
        self.positions.iter().copied().filter(|position| position.kind == Kind::Usual)
    }

    /// Whether a vector of `len` places can follow this state for some typed text (∇ₐ).
    ///
    /// A short vector means that the typed text ends soon, which must agree with the positions.
    pub(super) fn admits(&self, edits: Edits, bound: i8, len: i8) -> bool {
        let mut positions = self.positions.iter().copied();
        match self.anchor {
            // Without insertions, each input character needs a typed character at the same place.
            anchor if edits == Edits::Hamming => anchor == Anchor::Input && len > bound,
            Anchor::Input if *self == State::initial() => len >= bound,
            Anchor::Input => positions.all(|p| len > 2 * bound + p.offset - p.errors),
            Anchor::End => {
                let base = Position::usual((bound - len).min(0), (bound - len).max(0));
                positions.all(|p| p == base || base.subsumes(p))
            }
        }
    }

    /// The state after one input character, unless no position survives it (δ).
    pub(super) fn next(&self, edits: Edits, bound: i8, vector: Vector) -> Option<State> {
        if edits == Edits::Hamming {
            return self.next_without_gaps(bound, vector);
        }
        // `origin` is the place of the anchor in the vector. The anchor I advances with each input
        // character, so offsets from it fall by one. The anchor M stays where it is.
        let (origin, offset_change) = match self.anchor {
            Anchor::Input => (bound, -1),
            Anchor::End => (vector.len(), 0),
        };
        let mut reached = Vec::new();
        for position in &self.positions {
            let ahead = vector.slice(origin + position.offset, bound - position.errors + 1);
            reached.extend(position.successors(edits, bound, ahead));
        }
        reached.sort_unstable();
        reached.dedup();
        let needed = |p: &Position| !reached.iter().any(|other| other.subsumes(*p));
        let positions = reached.iter().copied().filter(needed).collect();

        let mut next = State { anchor: self.anchor, positions }.shifted(offset_change);
        let rightmost = next.usual().max_by_key(|p| p.offset - p.errors)?;
        if next.crosses_diagonal(rightmost, bound, vector.len()) {
            next = next.with_other_anchor(bound, vector.len());
        }
        Some(next)
    }

    /// The step under [`Edits::Hamming`], where a state is a single position with offset 0.
    fn next_without_gaps(&self, bound: i8, vector: Vector) -> Option<State> {
        debug_assert_eq!(self.positions.len(), 1);
        let is_equal = vector.slice(bound, 1).first_match().is_some();
        let errors = self.positions[0].errors + i8::from(!is_equal);
        let is_last_character = vector.len() == bound + 1;
        let anchor = if is_last_character { Anchor::End } else { Anchor::Input };
        (errors <= bound).then(|| State { anchor, positions: vec![Position::usual(0, errors)] })
    }

    /// Whether the state must change its anchor, because the end of the typed text has come within
    /// the bound, or has gone out of it (fₙ). `rightmost` is the position that can reach furthest.
    fn crosses_diagonal(&self, rightmost: Position, bound: i8, len: i8) -> bool {
        let Position { offset, errors, .. } = rightmost;
        match self.anchor {
            Anchor::Input => len <= 2 * bound + 1 && errors <= offset + 2 * bound + 1 - len,
            Anchor::End => errors > offset + bound,
        }
    }

    /// The same places, counted from the other anchor (mₙ).
    fn with_other_anchor(self, bound: i8, len: i8) -> State {
        let gap = bound + 1 - len;
        match self.anchor {
            Anchor::Input => State { anchor: Anchor::End, ..self.shifted(gap) },
            Anchor::End => State { anchor: Anchor::Input, ..self.shifted(-gap) },
        }
    }

    fn shifted(mut self, places: i8) -> State {
        self.positions.iter_mut().for_each(|position| position.offset += places);
        self
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let anchor = if self.anchor == Anchor::Input { "I" } else { "M" };
        let show = |position: &Position| {
            let Position { offset, errors, kind } = *position;
            let kind = match kind {
                Kind::Usual => "",
                Kind::Swapping => "t",
                Kind::Splitting => "s",
            };
            let offset = if offset == 0 { String::new() } else { format!("{offset:+}") };
            format!("{anchor}{kind}{offset}#{errors}")
        };
        write!(f, "{{{}}}", self.positions.iter().map(show).collect::<Vec<_>>().join(", "))
    }
}
