//! One list of a join: its distinct texts, and the rows that hold each.
//!
//! Equal rows are compared only once, so most of a join works on texts and not on rows:
//!
//! ```text
//! row     0     1     2         3
//!         cat   dog   missing   cat
//!
//! text 0 is cat, with the rows 0 and 3
//! text 1 is dog, with the row 1
//! ```

use std::hash::{BuildHasher, RandomState};

use super::word_breaks::has_words;
use super::{Join, Row};
use crate::simd::prefetch;
use crate::text::{Fold, Symbols};
use crate::{Error, MAX_CHARS};

/// The most rows of a list. Twice as many still fit a `u32`.
const MAX_ROWS: usize = 1 << 30;

/// How many items ahead the loops of a join prefetch.
pub(super) const LOOKAHEAD: usize = 16;

/// The number of a distinct text in its list. Texts are numbered in the order of their first rows.
pub(super) type TextId = u32;

/// Stands for the text of a missing row, and for an empty slot of the hash table.
const NO_TEXT: TextId = TextId::MAX;

/// A list as the join compares it: folded, and with the words of each row sorted if
/// [`any_order`](Join::any_order) is set.
#[derive(Default)]
pub(super) struct List {
    /// The distinct texts, one after another.
    bytes: Vec<u8>,
    /// Where each text starts in `bytes`, and where the last one ends.
    starts: Vec<usize>,
    /// The characters in each text.
    lengths: Vec<u16>,
    /// The text of each row.
    text_of_row: Vec<TextId>,
    /// The rows that are not missing, by text and then in order.
    rows: Vec<u32>,
    /// Where the rows of each text start in `rows`, and where those of the last end.
    row_starts: Vec<u32>,
}

impl List {
    /// Reads and normalizes the rows, and merges the equal ones. `name` identifies the list in
    /// errors.
    pub fn read(
        rows: impl IntoIterator<Item = impl Row>,
        join: &Join<'_>,
        name: &'static str,
    ) -> Result<List, Error> {
        let mut list = List { starts: vec![0], ..List::default() };
        let seed = RandomState::new().hash_one(());
        for (number, row) in rows.into_iter().enumerate() {
            if number == MAX_ROWS {
                return Err(Error::JoinOverLimit { list: name, limit: MAX_ROWS });
            }
            let Some(text) = row.text() else {
                list.text_of_row.push(NO_TEXT);
                continue;
            };
            let length = list.append(text, join);
            if length > MAX_CHARS {
                let limit = MAX_CHARS;
                return Err(Error::RowOverLimit { list: name, row: number, length, limit });
            }
            let id = list.lengths.len() as TextId;
            if join.by_words && !has_words(list.text(id)) {
                list.bytes.truncate(list.starts[id as usize]);
                list.starts.pop();
                list.text_of_row.push(NO_TEXT);
                continue;
            }
            list.text_of_row.push(id);
            list.lengths.push(length as u16);
        }
        let ids = 0..list.text_count() as TextId;
        let mut hashes: Vec<u32> = ids.map(|id| hash(list.text(id), seed)).collect();
        list.merge_equal_texts(&mut hashes);
        list.index_rows();
        Ok(list)
    }

    /// Adds the text as the join compares it, and returns the number of its characters.
    #[inline]
    fn append(&mut self, text: &[u8], join: &Join<'_>) -> usize {
        let start = self.bytes.len();
        let fold = join.metric.fold;
        let length = if text.is_ascii() && !join.any_order {
            self.bytes.extend_from_slice(text);
            if fold.includes(Fold::CASE) {
                self.bytes[start..].make_ascii_lowercase();
            }
            text.len()
        } else {
            match str::from_utf8(text).map(|text| join.metric.normalize(text)) {
                Ok(text) if join.any_order => {
                    self.append_sorted(text.split_whitespace().map(str::as_bytes));
                }
                Ok(text) => self.bytes.extend_from_slice(text.as_bytes()),
                // Dropping an accent between stray bytes could fuse them into a character. So such
                // a text stays as it is, and is folded each time that it is read.
                Err(_) if join.any_order => {
                    let words = text.split(u8::is_ascii_whitespace);
                    self.append_sorted(words.filter(|word| !word.is_empty()));
                }
                Err(_) => self.bytes.extend_from_slice(text),
            }
            Symbols::new(&self.bytes[start..], fold).count()
        };
        self.starts.push(self.bytes.len());
        length
    }

    fn append_sorted<'w>(&mut self, words: impl Iterator<Item = &'w [u8]>) {
        let mut words: Vec<_> = words.collect();
        words.sort_unstable();
        self.bytes.extend(words.join(&b' '));
    }

    /// Keeps the first of each set of equal texts, and renumbers the texts in place.
    fn merge_equal_texts(&mut self, hashes: &mut [u32]) {
        // Linear probing in a table that is at most half full.
        let size = 2 * hashes.len();
        // Maps a hash to `0..size` by a multiplication in place of a division.
        let home = |hash: u32| ((u64::from(hash) * size as u64) >> 32) as usize;
        let mut table = vec![NO_TEXT; size];
        let mut kept = 0;
        for row in 0..self.text_of_row.len() {
            let old = self.text_of_row[row];
            if old == NO_TEXT {
                continue;
            }
            if let Some(&ahead) = hashes.get(old as usize + LOOKAHEAD) {
                prefetch(&table, home(ahead));
            }
            let hash = hashes[old as usize];
            let is_same =
                |id: TextId| hashes[id as usize] == hash && self.text(id) == self.text(old);
            let mut slot = home(hash);
            while table[slot] != NO_TEXT && !is_same(table[slot]) {
                slot = if slot + 1 == size { 0 } else { slot + 1 };
            }
            if table[slot] == NO_TEXT {
                table[slot] = kept as TextId;
                hashes[kept] = hash;
                self.move_text(old as usize, kept);
                kept += 1;
            }
            self.text_of_row[row] = table[slot];
        }
        self.lengths.truncate(kept);
        self.starts.truncate(kept + 1);
        self.bytes.truncate(self.starts[kept]);
        self.bytes.shrink_to_fit();
    }

    /// Moves text `from` down to become text `to`. The texts after `from` are not disturbed.
    fn move_text(&mut self, from: usize, to: usize) {
        debug_assert!(to <= from);
        if from != to {
            let span = self.starts[from]..self.starts[from + 1];
            self.starts[to + 1] = self.starts[to] + span.len();
            self.bytes.copy_within(span, self.starts[to]);
            self.lengths[to] = self.lengths[from];
        }
    }

    /// Fills `rows` and `row_starts` by a counting sort.
    fn index_rows(&mut self) {
        let present =
            || (0..self.text_of_row.len()).filter_map(|row| Some((row, self.text_of(row)?)));
        let mut starts = vec![0; self.text_count() + 1];
        present().for_each(|(_, id)| starts[id as usize] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut rows = vec![0; total as usize];
        for (row, id) in present().rev() {
            starts[id as usize] -= 1;
            rows[starts[id as usize] as usize] = row as u32;
        }
        self.rows = rows;
        self.row_starts = starts;
    }

    pub fn row_count(&self) -> usize {
        self.text_of_row.len()
    }

    pub fn text_count(&self) -> usize {
        self.lengths.len()
    }

    /// Whether each row has a text of its own, so that rows and texts have the same numbers.
    pub fn is_one_to_one(&self) -> bool {
        self.row_count() == self.text_count()
    }

    /// All distinct texts, one after another.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    #[inline]
    pub fn text(&self, id: TextId) -> &[u8] {
        &self.bytes[self.starts[id as usize]..self.starts[id as usize + 1]]
    }

    /// Yields the texts of `ids`. They are scattered in memory, so it prefetches in two stages:
    /// first the offset of a text, and later its bytes.
    pub fn texts_with_lookahead(&self, ids: &[TextId]) -> impl ExactSizeIterator<Item = &[u8]> {
        (0..ids.len()).map(move |index| {
            if let Some(&[near, .., far]) = ids.get(index + LOOKAHEAD..index + 2 * LOOKAHEAD) {
                prefetch(&self.starts, far as usize);
                prefetch(&self.bytes, self.starts[near as usize]);
            }
            self.text(ids[index])
        })
    }

    /// The number of characters in a text.
    #[inline]
    pub fn length(&self, id: TextId) -> usize {
        self.lengths[id as usize].into()
    }

    /// The number of characters in the longest text.
    pub fn longest(&self) -> usize {
        self.lengths.iter().copied().max().unwrap_or(0).into()
    }

    /// The text of a row, or `None` if the row is missing.
    #[inline]
    pub fn text_of(&self, row: usize) -> Option<TextId> {
        Some(self.text_of_row[row]).filter(|&id| id != NO_TEXT)
    }

    /// The rows that hold a text, in order. There is at least one.
    #[inline]
    pub fn rows_of(&self, id: TextId) -> &[u32] {
        &self.rows[self.row_starts[id as usize] as usize..self.row_starts[id as usize + 1] as usize]
    }

    #[inline]
    pub fn last_row_of(&self, id: TextId) -> u32 {
        self.rows[self.row_starts[id as usize + 1] as usize - 1]
    }
}

/// Hashes a text eight bytes at a time. The random seed makes it hard to craft colliding inputs.
fn hash(text: &[u8], seed: u64) -> u32 {
    // Four overlapping reads of four bytes cover a text of 4 to 16 bytes, without a loop whose
    // length would vary. A text of 10 bytes is read at the offsets 0, 4, 2 and 6.
    let quarter = |at: usize| text[at..at + 4].try_into().map_or(0, u32::from_le_bytes);
    let eight = |low: usize, high: usize| u64::from(quarter(low)) | u64::from(quarter(high)) << 32;
    let len = text.len();
    let start = seed ^ text.len() as u64;
    let state = match len {
        0..4 => text.iter().fold(start, |state, &byte| mix(state ^ u64::from(byte))),
        _ => {
            let step = (len - 4).min(4);
            let middle = if len > 16 { &text[8..len - 1] } else { &[] };
            let words = middle.as_chunks().0.iter().map(|word| u64::from_le_bytes(*word));
            let state = words.fold(mix(start ^ eight(0, step)), |state, word| mix(state ^ word));
            mix(state ^ eight(len - 4 - step, len - 4))
        }
    };
    (mix(state) >> 32) as u32
}

/// Multiplies by 2⁶⁴ divided by the golden ratio, and XORs the two halves of the product.
#[inline(always)]
pub(super) fn mix(value: u64) -> u64 {
    let product = u128::from(value) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}
