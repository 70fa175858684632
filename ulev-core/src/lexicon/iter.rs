//! Iterating over a lexicon.

use std::iter::FusedIterator;
use std::ops::Range;

use super::{Lexicon, WordId};

/// The words of a [`Lexicon`] with their frequencies, in the order of their ids.
///
/// ```
/// let lexicon = ulev_core::Lexicon::new(["to", "be", "to"])?;
/// let mut total = 0;
/// for (_word, frequency) in &lexicon {
///     total += frequency;
/// }
/// assert_eq!(total, 3);
/// # Ok::<(), ulev_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LexiconIter<'a> {
    lexicon: &'a Lexicon,
    ids: Range<u32>,
    remaining: usize,
}

impl<'a> IntoIterator for &'a Lexicon {
    type Item = (&'a [u8], u64);
    type IntoIter = LexiconIter<'a>;

    fn into_iter(self) -> LexiconIter<'a> {
        LexiconIter { lexicon: self, ids: 0..self.ids, remaining: self.len }
    }
}

impl<'a> Iterator for LexiconIter<'a> {
    type Item = (&'a [u8], u64);

    fn next(&mut self) -> Option<Self::Item> {
        self.remaining = self.remaining.checked_sub(1)?;
        let entry = self.ids.find_map(|id| self.lexicon.entry_of_id(WordId(id)))?;
        Some((entry.text, entry.frequency))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining, Some(self.remaining))
    }
}

impl ExactSizeIterator for LexiconIter<'_> {}

impl FusedIterator for LexiconIter<'_> {}
