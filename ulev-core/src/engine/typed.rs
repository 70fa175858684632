//! The typed text, padded so that every window is a plain slice.

use super::ones;
use crate::simd::LANES;
use crate::text::{Fold, Symbol, Symbols};
use crate::{Error, MAX_CHARS};

/// The typed text as the unit-cost engines read it.
///
/// After `depth` characters of a word, place k of the window holds typed character
/// `depth + k - bound`. The last window is that of the longest word that can match.
#[derive(Clone, Debug)]
pub(crate) struct Typed {
    pub(super) padded: Vec<Symbol>,
    len: usize,
    bound: usize,
}

impl Typed {
    #[inline]
    pub fn new(
        text: &[u8],
        fold: Fold,
        bound: u32,
        mut padded: Vec<Symbol>,
    ) -> Result<Typed, Error> {
        let bound = bound as usize;
        let width = Typed::window_width(bound);
        let size = bound + fold.most_characters(text.len()).min(MAX_CHARS) + width;
        if padded.capacity() < size {
            padded = Vec::with_capacity(size);
        }
        padded.clear();
        padded.resize(size, Symbol::PAD);
        let slots = padded[bound..].iter_mut().take(MAX_CHARS);
        let len = if text.is_ascii() {
            slots
                .zip(text)
                .for_each(|(slot, &c)| *slot = Symbol::from_byte(fold.apply_to_ascii(c)));
            text.len()
        } else {
            let mut symbols = Symbols::new(text, fold);
            slots.zip(&mut symbols).map(|(slot, symbol)| *slot = symbol).count() + symbols.count()
        };
        Error::check_length(len)?;
        padded.truncate(bound + len + width - 1);
        Ok(Typed { padded, len, bound })
    }

    /// The 2n + 1 places of a window, rounded up to whole vectors.
    #[inline]
    pub fn window_width(bound: usize) -> usize {
        (2 * bound + 1).next_multiple_of(LANES)
    }

    #[inline]
    pub fn symbols(&self) -> &[Symbol] {
        &self.padded[self.bound..][..self.len]
    }

    /// The window for the character after `depth`, unless a word that long cannot match.
    #[inline(always)]
    pub fn window(&self, depth: usize, width: usize) -> Option<&[Symbol]> {
        self.padded.get(depth..depth + width)
    }

    /// The place in the window at which the typed text ends.
    #[inline(always)]
    pub fn end(&self, depth: usize) -> usize {
        (self.len + self.bound).wrapping_sub(depth)
    }

    /// The characters at the given places of the window.
    #[inline(always)]
    pub fn select(&self, depth: usize, places: u64) -> impl Iterator<Item = Symbol> {
        ones(places).filter_map(move |place| self.padded.get(depth + place).copied())
    }
}
