//! The words themselves, by rank: most frequent first, and then in byte order.
//!
//! Everything else in a lexicon refers to a word by its rank, so that ordering matches is a sort
//! of integers, and the words that are asked for most lie together.

use std::ops::Range;

use crate::lexicon::WordId;

/// Where the word's text starts, its id, and the two halves of its frequency.
pub(in crate::lexicon) type Entry = [u32; 4];

#[derive(Clone, Default)]
pub(in crate::lexicon) struct Words {
    pub text: Vec<u8>,
    /// One for each word, and one more for the end of the text.
    pub entries: Vec<Entry>,
    /// The rank of each id.
    pub ranks: Vec<u32>,
}

impl Words {
    /// `ranked` has `text_len` bytes of text, and each id below its length once.
    pub fn new<'a>(
        ranked: impl ExactSizeIterator<Item = (&'a [u8], u32, u64)>,
        text_len: usize,
    ) -> Words {
        let mut words = Words {
            text: Vec::with_capacity(text_len),
            entries: Vec::with_capacity(ranked.len() + 1),
            ranks: vec![0; ranked.len()],
        };
        for (rank, (word, id, frequency)) in (0..).zip(ranked) {
            words.entries.push([
                words.text.len() as u32,
                id,
                frequency as u32,
                (frequency >> 32) as u32,
            ]);
            words.text.extend(word);
            words.ranks[id as usize] = rank;
        }
        words.entries.push([words.text.len() as u32, 0, 0, 0]);
        words
    }

    pub fn len(&self) -> usize {
        self.ranks.len()
    }

    /// Where the word is in the text.
    #[inline(always)]
    pub fn span(&self, rank: u32) -> Range<usize> {
        self.entries[rank as usize][0] as usize..self.entries[rank as usize + 1][0] as usize
    }

    #[inline(always)]
    pub fn text(&self, rank: u32) -> &[u8] {
        &self.text[self.span(rank)]
    }

    #[inline(always)]
    pub fn id(&self, rank: u32) -> WordId {
        WordId(self.entries[rank as usize][1])
    }

    #[inline(always)]
    pub fn frequency(&self, rank: u32) -> u64 {
        let [_, _, low, high] = self.entries[rank as usize];
        u64::from(high) << 32 | u64::from(low)
    }

    /// Whether every offset and rank is in range.
    #[cfg(feature = "save")]
    pub fn is_consistent(&self) -> bool {
        self.entries.len() == self.len() + 1
            && self.entries.is_sorted_by_key(|entry| entry[0])
            && self.entries[self.len()][0] as usize == self.text.len()
            && crate::lexicon::all_below(&self.ranks, self.len())
    }
}
