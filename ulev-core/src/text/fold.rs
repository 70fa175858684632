//! The flags `nocase`, `noaccent` and `fold`, as one table look-up for each character.
//!
//! A character folds in the same way wherever it stands, so a text can be folded as it is read.
//! Folding what is already folded changes nothing, and an ASCII character at most loses its case.

use super::{Partial, Symbol};

// `BLOCKS[INDEXES[flags][code / 64]][code % 64]` is the entry of a code point. The build script
// makes these from `build/folding.txt`.
include!(concat!(env!("OUT_DIR"), "/folding.rs"));

/// Which differences between characters are ignored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Fold(u8);

/// What one character folds to.
#[derive(Clone, Copy)]
pub(crate) enum Folded {
    One(Symbol),
    /// The UTF-8 of no characters, or under [`Fold::FULL`] of several. They are already folded.
    Text(&'static [u8]),
}

impl Fold {
    pub const NONE: Fold = Fold(0);
    /// The flag `nocase`.
    pub const CASE: Fold = Fold(1);
    /// The flag `noaccent`.
    pub const ACCENTS: Fold = Fold(2);
    /// The flag `fold`, which includes the other two. Only it turns one character into several.
    pub const FULL: Fold = Fold(7);

    /// The number of distinct foldings.
    pub const COUNT: usize = 5;
    /// Every distinct folding.
    #[cfg(feature = "lexicon")]
    pub const ALL: [Fold; Fold::COUNT] =
        [Fold::NONE, Fold::CASE, Fold::ACCENTS, Fold::CASE.and(Fold::ACCENTS), Fold::FULL];

    pub const fn and(self, other: Fold) -> Fold {
        Fold(self.0 | other.0)
    }

    #[inline]
    pub fn includes(self, other: Fold) -> bool {
        self.0 & other.0 == other.0
    }

    /// A different number below [`Fold::COUNT`] for each folding.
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

    /// The fewest bytes of a text that folds to this many characters.
    #[inline]
    pub fn fewest_bytes(self, characters: usize) -> usize {
        if self == Fold::FULL { characters - characters / 4 } else { characters }
    }

    /// For each block of 64 code points, its place in `BLOCKS`. Block 0 changes nothing.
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
        if self.includes(Fold::CASE) { ascii.to_ascii_lowercase() } else { ascii }
    }

    #[inline]
    fn look_up(self, symbol: Symbol) -> Folded {
        let entry = symbol.code_point().and_then(|code| {
            let block = *self.index().get(code as usize / 64)?;
            Some(BLOCKS[usize::from(block)][code as usize % 64])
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
