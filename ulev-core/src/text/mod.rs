//! From bytes to the characters that edits count.

mod fold;
mod symbol;

#[cfg(feature = "save")]
pub(crate) use fold::FINGERPRINT;
pub(crate) use fold::Fold;
pub(crate) use symbol::{Decoded, Partial, Symbol};

/// Whether the text holds one of U+0300 to U+036F.
#[cfg(feature = "lexicon")]
pub(crate) fn has_accent_marks(text: &[u8]) -> bool {
    !text.is_ascii()
        && text.windows(2).any(|pair| matches!(pair, [0xcc, 0x80..0xc0] | [0xcd, 0x80..0xb0]))
}

/// The characters of a text, folded.
#[derive(Clone)]
pub(crate) struct Symbols<'a> {
    rest: &'a [u8],
    fold: Fold,
}

impl<'a> Symbols<'a> {
    #[inline]
    pub fn new(text: &'a [u8], fold: Fold) -> Self {
        Symbols { rest: text, fold }
    }

    /// Reads past ignored accents, which belong to the character before them.
    #[inline]
    pub fn skip_ignored(&mut self) {
        while self.fold.includes(Fold::ACCENTS)
            && let Some((symbol, rest)) = Symbol::split_first(self.rest)
            && self.fold.apply(symbol).is_none()
        {
            self.rest = rest;
        }
    }

    /// The number of bytes not read yet.
    #[inline]
    pub fn unread(&self) -> usize {
        self.rest.len()
    }
}

impl Iterator for Symbols<'_> {
    type Item = Symbol;

    #[inline(always)]
    fn next(&mut self) -> Option<Symbol> {
        loop {
            let (symbol, rest) = Symbol::split_first(self.rest)?;
            self.rest = rest;
            if let Some(folded) = self.fold.apply(symbol) {
                return Some(folded);
            }
        }
    }
}
