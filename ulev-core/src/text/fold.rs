//! Folding: the flags `nocase`, `noaccent` and `fold`, as one table look-up for each character.
//!
//! The rest of the crate relies on three properties:
//!
//! - A character folds in the same way wherever it stands, so a text can be folded as it is read.
//! - Folding a text that is already folded changes nothing.
//! - An ASCII character folds to itself, or to its small letter.

use super::{Partial, Symbol};

// `build/folding.rs` generates a two-level table from `build/folding.txt`. The entry of a code
// point is `BLOCKS[INDEXES[folding][code / BLOCK_LEN]][code % BLOCK_LEN]`, and is one of:
//
// - `UNCHANGED`;
// - the bytes `[TEXT_TAG, length, low offset, high offset]`, which refer to a slice of `TEXTS`;
// - the `Symbol` that the character folds to.
include!(concat!(env!("OUT_DIR"), "/folding.rs"));

/// Which differences between characters are ignored, as a set of bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Fold(u8);

/// What one character folds to.
#[derive(Clone, Copy)]
pub(crate) enum Folded {
    One(Symbol),
    /// The UTF-8 of the result if it is empty, or under [`Fold::FULL`] several characters long. It
    /// is already folded.
    Text(&'static [u8]),
}

impl Fold {
    pub const NONE: Fold = Fold(0);
    /// The flag `nocase`.
    pub const CASE: Fold = Fold(0b001);
    /// The flag `noaccent`.
    pub const ACCENTS: Fold = Fold(0b010);
    /// The flag `fold`, which includes the other two. Only it turns one character into several.
    pub const FULL: Fold = Fold(0b111);

    /// The number of distinct foldings.
    pub const COUNT: usize = 5;
    /// Every distinct folding.
    #[cfg(feature = "lexicon")]
    pub const ALL: [Fold; Fold::COUNT] =
        [Fold::NONE, Fold::CASE, Fold::ACCENTS, Fold::CASE.and(Fold::ACCENTS), Fold::FULL];

    /// The folding that ignores what either of the two ignores.
    pub const fn and(self, other: Fold) -> Fold {
        Fold(self.0 | other.0)
    }

    #[inline]
    pub fn includes(self, other: Fold) -> bool {
        self.0 & other.0 == other.0
    }

    /// An index below [`Fold::COUNT`] that is different for each folding. [`Fold::NONE`] has 0.
    #[inline]
    pub fn number(self) -> usize {
        usize::from(self.0).min(Fold::COUNT - 1)
    }

    /// The most characters that a text of this many bytes can fold to.
    ///
    /// The densest cases under `fold` are characters such as `Ⅷ`, whose three bytes give four.
    #[inline]
    pub fn most_characters(self, bytes: usize) -> usize {
        if self == Fold::FULL { bytes.saturating_add(bytes / 3) } else { bytes }
    }

    /// The fewest bytes of a text that folds to this many characters. It is the inverse of
    /// [`Fold::most_characters`].
    #[inline]
    pub fn fewest_bytes(self, characters: usize) -> usize {
        if self == Fold::FULL { characters - characters / 4 } else { characters }
    }

    /// For each block of code points, its index in `BLOCKS`, where block 0 changes nothing. The
    /// slice is empty for [`Fold::NONE`].
    fn index(self) -> &'static [u16] {
        INDEXES.get(self.number().wrapping_sub(1)).map_or(&[], |index| index)
    }

    #[inline(always)]
    pub fn apply(self, symbol: Symbol) -> Folded {
        match symbol.as_ascii() {
            _ if self == Fold::NONE => Folded::One(symbol),
            Some(ascii) => Folded::One(Symbol::from_byte(self.apply_to_ascii(ascii))),
            None => self.look_up(symbol),
        }
    }

    #[inline(always)]
    pub fn apply_to_ascii(self, ascii: u8) -> u8 {
        debug_assert!(ascii.is_ascii());
        if self.includes(Fold::CASE) { ascii.to_ascii_lowercase() } else { ascii }
    }

    #[inline]
    fn look_up(self, symbol: Symbol) -> Folded {
        let entry = symbol.code_point().and_then(|code| {
            let block = *self.index().get(code as usize / BLOCK_LEN)?;
            Some(BLOCKS[usize::from(block)][code as usize % BLOCK_LEN])
        });
        let Some(entry) = entry.filter(|&entry| entry != UNCHANGED) else {
            return Folded::One(symbol);
        };
        match entry.to_le_bytes() {
            [TEXT_TAG, len, low, high] => {
                Folded::Text(&TEXTS[u16::from_le_bytes([low, high]).into()..][..len.into()])
            }
            _ => Folded::One(Symbol(entry)),
        }
    }

    /// Whether folding may change a character that starts with these bytes. It looks only at whole
    /// blocks, so it can be true needlessly.
    #[inline]
    pub fn may_change(self, partial: Partial) -> bool {
        self != Fold::NONE && {
            let (first, last) = partial.code_points().into_inner();
            let blocks = self.index().iter().take(last as usize / BLOCK_LEN + 1);
            blocks.skip(first as usize / BLOCK_LEN).any(|&block| block != 0)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Symbols;

    #[test]
    fn the_bounds_on_length_hold_for_every_character() {
        for c in char::MIN..=char::MAX {
            let len = Symbols::new(c.encode_utf8(&mut [0; 4]).as_bytes(), Fold::FULL).count();
            assert!(len <= Fold::FULL.most_characters(c.len_utf8()), "{c:?}");
        }
        for bytes in 0..100 {
            assert_eq!(Fold::FULL.fewest_bytes(Fold::FULL.most_characters(bytes)), bytes);
        }
    }
}
