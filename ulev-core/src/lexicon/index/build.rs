//! From words in any order to a lexicon.

use std::cmp::Reverse;

use super::filter::Filter;
use super::sorted::Sorted;
use super::words::Words;
use crate::Error;
use crate::error::excerpt;
use crate::lexicon::storage::huge_pages;
use crate::lexicon::{Lexicon, arrays};
use crate::text::has_accent_marks;

/// Offsets and ranks are 32 bits, and a trie has up to two nodes for each word.
const MAX_BYTES: usize = u32::MAX as usize;
const MAX_WORDS: usize = 1 << 30;
/// Building the FST takes some 65 bytes for each byte of the longest word.
const MAX_WORD_BYTES: usize = 1 << 20;

/// The entries as they were given.
#[derive(Default)]
pub(in crate::lexicon) struct Input {
    text: Vec<u8>,
    ends: Vec<u32>,
    frequencies: Vec<u64>,
}

impl Input {
    pub fn push(&mut self, word: &[u8], frequency: u64) -> Result<(), Error> {
        if word.len() > MAX_WORD_BYTES {
            let start = excerpt(&String::from_utf8_lossy(&word[..256]));
            return Err(Error::WordOverLimit { start, bytes: word.len(), limit: MAX_WORD_BYTES });
        }
        if word.len() > MAX_BYTES - self.text.len() || self.ends.len() == MAX_WORDS {
            return Err(Error::LexiconOverLimit { words: MAX_WORDS, bytes: MAX_BYTES });
        }
        self.text.extend(word);
        self.ends.push(self.text.len() as u32);
        self.frequencies.push(frequency);
        Ok(())
    }

    fn word(&self, entry: u32) -> &[u8] {
        let start = entry.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start as usize..self.ends[entry as usize] as usize]
    }

    /// The first entry of each distinct word, in byte order. It takes the others' frequencies.
    fn merge_duplicates(&mut self) -> Vec<u32> {
        let mut entries: Vec<u32> = (0..self.ends.len() as u32).collect();
        entries.sort_by_key(|&entry| self.word(entry));
        entries.dedup_by(|&mut later, &mut first| {
            let is_repeat = self.word(later) == self.word(first);
            if is_repeat {
                let (first, added) = (first as usize, self.frequencies[later as usize]);
                self.frequencies[first] = self.frequencies[first].saturating_add(added);
            }
            is_repeat
        });
        entries
    }

    /// The words by rank, and their ranks in byte order.
    fn rank(mut self) -> (Words, Vec<u32>) {
        let entries = self.merge_duplicates();
        let mut ids = vec![0; self.ends.len()];
        entries.iter().for_each(|&entry| ids[entry as usize] = 1);
        let mut firsts = 0;
        ids.iter_mut().for_each(|id| firsts += std::mem::replace(id, firsts));

        let mut ranked = entries.clone();
        ranked.sort_by_key(|&entry| Reverse(self.frequencies[entry as usize]));
        let text_len = entries.iter().map(|&entry| self.word(entry).len()).sum();
        let describe = |&entry: &u32| {
            (self.word(entry), ids[entry as usize], self.frequencies[entry as usize])
        };
        let words = Words::new(ranked.iter().map(describe), text_len);
        let ranks =
            entries.iter().map(|&entry| words.ranks[ids[entry as usize] as usize]).collect();
        (words, ranks)
    }

    pub fn build(self) -> Lexicon {
        let (words, in_byte_order) = self.rank();
        let sorted = Sorted::new(&words, &in_byte_order);
        let filter = Filter::new(&words);
        let mut lexicon =
            Lexicon { has_marks: has_accent_marks(&words.text), words, sorted, filter };
        macro_rules! rehouse {
            ($($array:expr),*) => {{ $(huge_pages::rehouse(&mut $array);)* }};
        }
        arrays!(lexicon, rehouse);
        lexicon
    }
}
