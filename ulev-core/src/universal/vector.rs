//! The input alphabet of a universal automaton.

use std::fmt;

/// A characteristic vector: where one input character occurs in a window of the typed text.
///
/// For the bound n, the i-th input character is compared with the typed characters from `i − n` to
/// `i + n + 1`. The text is padded on the left. On the right it is not, so the vector gets shorter
/// as the window reaches the end of the text. It prints as 0s and 1s, with the leftmost place
/// first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Vector {
    bits: u16,
    len: u8,
}

impl Vector {
    /// Every vector of one length, in the order of their bits.
    pub(super) fn all(len: i8) -> impl Iterator<Item = Vector> {
        (0..1 << len).map(move |bits| Vector { bits, len: len as u8 })
    }

    /// The bits, with the leftmost place of the window lowest.
    pub fn bits(self) -> u32 {
        self.bits.into()
    }

    /// The number of places in the window.
    pub fn width(self) -> usize {
        self.len.into()
    }

    pub(super) fn len(self) -> i8 {
        self.len as i8
    }

    /// At most `len` places, from `start` on.
    pub(super) fn slice(self, start: i8, len: i8) -> Vector {
        let len = len.min(self.len() - start).max(0);
        Vector { bits: (self.bits >> start) & ((1 << len) - 1), len: len as u8 }
    }

    /// The leftmost place that holds the input character.
    pub(super) fn first_match(self) -> Option<i8> {
        (self.bits != 0).then(|| self.bits.trailing_zeros() as i8)
    }
}

impl fmt::Display for Vector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.len).try_for_each(|place| write!(f, "{}", self.bits >> place & 1))
    }
}
