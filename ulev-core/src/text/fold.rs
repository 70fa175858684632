//! The `nocase` and `noaccent` flags, as one table look-up for each character.

use super::{Partial, Symbol};

include!(concat!(env!("OUT_DIR"), "/folding.rs"));

/// Which differences between characters are ignored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Fold(u8);

impl Fold {
    pub const NONE: Fold = Fold(0);
    pub const CASE: Fold = Fold(1);
    pub const ACCENTS: Fold = Fold(2);

    pub const fn and(self, other: Fold) -> Fold {
        Fold(self.0 | other.0)
    }

    #[inline]
    pub fn includes(self, other: Fold) -> bool {
        self.0 & other.0 == other.0
    }

    /// One of 0 to 3.
    #[inline]
    pub fn number(self) -> usize {
        self.0.into()
    }

    /// For each block of 64 code points, its place in `BLOCKS`. Block 0 changes nothing.
    fn index(self) -> &'static [u8] {
        INDEXES.get(self.number().wrapping_sub(1)).map_or(&[], |index| index)
    }

    /// The character that stands for `symbol`, or `None` for an accent that is ignored.
    #[inline(always)]
    pub fn apply(self, symbol: Symbol) -> Option<Symbol> {
        match symbol.as_ascii() {
            _ if self == Fold::NONE => Some(symbol),
            Some(ascii) => Some(Symbol::from_byte(self.apply_to_ascii(ascii))),
            None => self.look_up(symbol),
        }
    }

    #[inline(always)]
    pub fn apply_to_ascii(self, ascii: u8) -> u8 {
        if self.includes(Fold::CASE) { ascii.to_ascii_lowercase() } else { ascii }
    }

    #[inline]
    fn look_up(self, symbol: Symbol) -> Option<Symbol> {
        let entry = symbol.code_point().and_then(|code| {
            let block = *self.index().get(code as usize / 64)?;
            Some(BLOCKS[usize::from(block)][code as usize % 64])
        });
        match entry {
            None | Some(UNCHANGED) => Some(symbol),
            Some(DROPPED) => None,
            Some(folded) => Some(Symbol(folded)),
        }
    }

    /// Whether folding changes any character that starts with these bytes.
    #[inline]
    pub fn may_change(self, partial: Partial) -> bool {
        self != Fold::NONE && {
            let (first, last) = partial.code_points().into_inner();
            let blocks = self.index().iter().take(last as usize / 64 + 1);
            blocks.skip(first as usize / 64).any(|&block| block != 0)
        }
    }
}
