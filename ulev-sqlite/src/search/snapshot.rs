//! A column's values as a lexicon in memory.

use std::collections::{BTreeSet, HashMap};

use ulev_core::Lexicon;

use super::Query;
use super::column::{Column, Work};
use super::found::{Found, Matches, compare};
use crate::error::Result;
use crate::ffi::{Kind, Output};

/// The work of making a snapshot: in all, for each row, and for each character.
/// It errs on the high side, because a snapshot that comes too early can be wasted.
pub(super) const BASE_WORK: Work = 100_000;
pub(super) const ROW_WORK: Work = 700;
pub(super) const CHARACTER_WORK: Work = 70;

/// Building a lexicon briefly takes some 60 bytes for each byte of its longest word.
const LONGEST_VALUE: usize = 64 << 10;

/// About what a word adds to a lexicon, so that one far over the limit is never begun.
fn bytes_in_lexicon(word: &[u8]) -> usize {
    24 + 3 * word.len()
}

/// About what a number or a BLOB takes beside the lexicon.
fn bytes_in_map(word: &[u8]) -> usize {
    96 + 2 * word.len()
}

pub(super) struct Snapshot {
    /// Every spelling. One that is stored as text has a frequency.
    lexicon: Lexicon,
    /// The numbers and BLOBs, by spelling.
    others: HashMap<Box<[u8]>, Vec<Output<'static>>>,
    others_bytes: usize,
}

impl Snapshot {
    /// `None` if the values would take more than `limit` bytes, or no lexicon holds them.
    pub fn read(column: &Column, limit: usize) -> Result<Option<Snapshot>> {
        let (mut texts, mut lexicon_bytes) = (BTreeSet::<Box<[u8]>>::new(), 0);
        let (mut others, mut others_bytes) = (HashMap::<Box<[u8]>, Vec<_>>::new(), 0);
        let mut statement = column.connection.prepare(column.select(""))?;
        let mut rows = statement.run(&[])?;
        while let Some(row) = rows.next()? {
            let value = row.get(0);
            let Some(spelling) = value.bytes()? else { continue };
            if spelling.len() > LONGEST_VALUE {
                return Ok(None);
            }
            if value.kind() != Kind::Text {
                let (word, known) = (value.copy()?, others.entry(spelling.into()).or_default());
                if !known.iter().any(|other| compare(other, &word).is_eq()) {
                    known.reserve_exact(1);
                    known.push(word);
                    others_bytes += bytes_in_map(spelling);
                    lexicon_bytes += bytes_in_lexicon(spelling);
                }
            } else if texts.insert(spelling.into()) {
                lexicon_bytes += bytes_in_lexicon(spelling);
            }
            if lexicon_bytes + others_bytes > limit {
                return Ok(None);
            }
        }
        let entries = texts.iter().map(|text| (text, 1)).chain(others.keys().map(|key| (key, 0)));
        let lexicon = Lexicon::with_frequencies(entries).ok();
        Ok(lexicon.map(|lexicon| Snapshot { lexicon, others, others_bytes }))
    }

    pub fn memory_usage(&self) -> usize {
        self.lexicon.memory_usage() + self.others_bytes
    }

    pub fn search(&self, query: &Query<'_>) -> Result<Matches> {
        let hits = self.lexicon.search(query.typed, query.bound, query.metric)?;
        let found = hits.iter().flat_map(|hit| {
            let text = (hit.frequency > 0).then(|| Output::Text(hit.word.to_vec().into()));
            let others = self.others.get(hit.word).into_iter().flatten().cloned();
            text.into_iter().chain(others).map(|word| Found { distance: hit.distance, word })
        });
        Ok(found.collect())
    }
}
