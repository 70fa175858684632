//! The typed text, padded so that the unit-cost engines can read every window as a plain slice.
//!
//! Within n edits, character i of a word can only be matched with the typed characters i − n to i +
//! n. Those 2n + 1 places are the *window*, and it moves one place to the right with each character
//! read. The *characteristic vector* of a character has one bit for each place of the window, set
//! where the typed character is equal to it. It is all that a step needs to know.
//!
//! With the typed text `cart`, n = 1 and `$` for padding, the word `cat` reads:
//!
//! ```text
//! depth   character   $ c a r t $ $    vector, place 0 first
//! 0       c           $ c a            0 1 0
//! 1       a             c a r          0 1 0
//! 2       t               a r t        0 0 1
//! ```

use super::ones;
use crate::simd::LANES;
use crate::text::{Fold, Symbol, Symbols};
use crate::{Error, MAX_CHARS};

/// The folded typed text, between two runs of [`Symbol::PAD`].
///
/// After `depth` characters of a word, place k of the window holds typed character
/// `depth + k - bound`.
#[derive(Clone, Debug)]
pub(crate) struct Typed {
    /// `bound` pads, the text, and then just enough pads for the last window of the longest word
    /// that can match.
    pub(super) padded: Vec<Symbol>,
    /// The number of characters in the text.
    len: usize,
    bound: usize,
}

impl Typed {
    /// Decodes and folds `text`, reusing the buffer `padded`. It fails if the text is over
    /// [`MAX_CHARS`].
    #[inline]
    pub fn new(
        text: &[u8],
        fold: Fold,
        bound: u32,
        mut padded: Vec<Symbol>,
    ) -> Result<Typed, Error> {
        let bound = bound as usize;
        debug_assert!(2 * bound < u64::BITS as usize, "a characteristic vector fits a u64");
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

    /// The 2n + 1 places of a window, rounded up to a whole number of SIMD vectors.
    #[inline]
    pub fn window_width(bound: usize) -> usize {
        (2 * bound + 1).next_multiple_of(LANES)
    }

    #[inline]
    pub fn symbols(&self) -> &[Symbol] {
        &self.padded[self.bound..][..self.len]
    }

    /// The window for the next character after `depth` characters, or `None` if that character
    /// makes the word too long to match.
    #[inline(always)]
    pub fn window(&self, depth: usize, width: usize) -> Option<&[Symbol]> {
        self.padded.get(depth..depth + width)
    }

    /// The place in the window just after the last typed character. If the window has moved past
    /// it, the result wraps to a huge number, which callers treat like any other place out of
    /// range.
    #[inline(always)]
    pub fn end(&self, depth: usize) -> usize {
        (self.len + self.bound).wrapping_sub(depth)
    }

    /// The characters of the window at the places whose bits are set in `places`.
    #[inline(always)]
    pub fn select(&self, depth: usize, places: u64) -> impl Iterator<Item = Symbol> {
        ones(places).filter_map(move |place| self.padded.get(depth + place).copied())
    }
}
