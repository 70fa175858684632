//! Finds the start and the end that a typed text shares with all its candidates.
//!
//! Removing them changes no distance, and what is left may fit a narrower lane, in fewer steps:
//!
//! ```text
//! typed       customer00 | 12345 | @example-shop.com
//! candidate   customer00 | 12845 | @example-shop.com
//! candidate   customer00 | 7234  | @example-shop.com
//! ```

use crate::lexicon::index::words::Text;

/// The numbers of characters to remove from each end of a text. They are all ASCII, and so one byte
/// each.
#[derive(Clone, Copy, Default)]
pub(super) struct Trim {
    pub start: usize,
    pub end: usize,
}

impl Trim {
    /// What all `texts` share with `typed`, which must be ASCII. The two ends overlap in no text.
    #[inline(always)]
    pub fn shared<'a>(typed: &[u8], texts: impl Iterator<Item = Text<'a>>) -> Trim {
        debug_assert!(typed.is_ascii());
        let mut start = typed;
        let mut end = typed;
        let mut shortest = typed.len();
        for text in texts {
            let word = text.bytes();
            start = &start[..common_prefix(start, word)];
            end = &end[end.len() - common_suffix(end, word)..];
            shortest = shortest.min(word.len());
            if start.is_empty() && end.is_empty() {
                break;
            }
        }
        Trim { start: start.len(), end: end.len().min(shortest - start.len()) }
    }

    /// What is left of one of the texts.
    #[inline(always)]
    pub fn apply(self, text: Text<'_>) -> Text<'_> {
        let padded = text.padded.get(self.start..).unwrap_or_default();
        Text { padded, len: text.len.saturating_sub(self.start + self.end), ..text }
    }
}

/// The length in bytes of the longest common prefix.
#[inline(always)]
pub(super) fn common_prefix(one: &[u8], other: &[u8]) -> usize {
    let mut equal = 0;
    for (one, other) in one.as_chunks().0.iter().zip(other.as_chunks().0) {
        let difference = u64::from_le_bytes(*one) ^ u64::from_le_bytes(*other);
        if difference != 0 {
            return equal + difference.trailing_zeros() as usize / 8;
        }
        equal += size_of::<u64>();
    }
    equal + one[equal..].iter().zip(&other[equal..]).take_while(|(a, b)| a == b).count()
}

/// The length in bytes of the longest common suffix.
#[inline(always)]
fn common_suffix(one: &[u8], other: &[u8]) -> usize {
    let mut equal = 0;
    for (one, other) in one.as_rchunks().1.iter().rev().zip(other.as_rchunks().1.iter().rev()) {
        let difference = u64::from_le_bytes(*one) ^ u64::from_le_bytes(*other);
        if difference != 0 {
            return equal + difference.leading_zeros() as usize / 8;
        }
        equal += size_of::<u64>();
    }
    let one = one[..one.len() - equal].iter().rev();
    let other = other[..other.len() - equal].iter().rev();
    equal + one.zip(other).take_while(|(a, b)| a == b).count()
}
