//! Positions: the states of the nondeterministic automaton.

use super::{Edits, Vector};

/// Whether a position is in the middle of an edit that reads two input characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    Usual,
    /// The first half of a swap has been read (subscript t).
    Swapping,
    /// The first half of a split has been read (subscript s).
    Splitting,
}

/// A place in the typed text, and the number of edits spent to reach it (i#e).
///
/// The place is an offset from the anchor of the state that holds the position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Position {
    pub offset: i8,
    pub errors: i8,
    pub kind: Kind,
}

impl Position {
    pub fn usual(offset: i8, errors: i8) -> Position {
        Position { offset, errors, kind: Kind::Usual }
    }

    /// Whether `self` accepts every input that `other` accepts, which makes `other` redundant (<ₛ).
    ///
    /// That is so if the edits that `self` has saved are enough to move it to the place of `other`.
    pub fn subsumes(self, other: Position) -> bool {
        let place = other.offset + i8::from(other.kind == Kind::Swapping);
        self.kind == Kind::Usual
            && self.errors < other.errors
            && (place - self.offset).abs() <= other.errors - self.errors
    }

    /// The positions after one input character (δᴰₑ).
    ///
    /// `ahead` is the part of the character's vector that starts at this position. It has one place
    /// for each unspent edit and one more, unless the typed text ends sooner.
    pub fn successors(self, edits: Edits, bound: i8, ahead: Vector) -> Vec<Position> {
        debug_assert!(self.errors <= bound);
        let advance = |places, cost| Position::usual(self.offset + places, self.errors + cost);
        let begin = |kind| Position { kind, ..advance(0, 1) };
        let first_match = ahead.first_match();

        // The cases with at most one successor: a half-read edit, a match, or no edits left.
        match (self.kind, first_match) {
            (Kind::Swapping, Some(0)) => return vec![advance(2, 0)],
            (Kind::Swapping, _) => return vec![],
            (Kind::Splitting, _) | (Kind::Usual, Some(0)) => return vec![advance(1, 0)],
            (Kind::Usual, _) if self.errors == bound => return vec![],
            (Kind::Usual, _) => {}
        }

        let insertion = advance(0, 1);
        if ahead.len() == 0 {
            return vec![insertion];
        }
        let substitution = advance(1, 1);
        let mut next = vec![insertion, substitution];
        if edits == Edits::MergeSplit {
            next.push(begin(Kind::Splitting));
            // A merge. It also subsumes every run of deletions that ends in a match.
            next.extend((ahead.len() >= 2).then(|| advance(2, 1)));
        } else if let Some(deleted) = first_match {
            // Delete typed characters up to the first one that matches.
            next.push(advance(deleted + 1, deleted));
            if edits == Edits::Transposition && deleted == 1 {
                next.push(begin(Kind::Swapping));
            }
        }
        next
    }
}
