//! A column's values as a lexicon in memory.

use std::collections::{BTreeSet, HashMap};

use ulev_core::Lexicon;

use super::Query;
use super::column::{Column, Work};
use super::found::{Found, Matches, compare};
use crate::error::Result;
use crate::ffi::{Kind, Output};

/// The work of making a snapshot: a fixed part, a part for each row, and one for each character.
/// The estimate errs on the high side, because a snapshot that is made too early may never pay off.
pub(super) const BASE_WORK: Work = 100_000;
pub(super) const ROW_WORK: Work = 700;
pub(super) const CHARACTER_WORK: Work = 70;

/// A column with a longer value gets no snapshot.
/// Building a lexicon briefly takes some 60 bytes for each byte of its longest word.
const LONGEST_VALUE: usize = 64 << 10;

/// An estimate of the memory that a word adds to a lexicon: its entries in the fixed-size arrays,
/// and its bytes in the text and the tries. It stops the reading of a column that cannot fit.
fn bytes_in_lexicon(word: &[u8]) -> usize {
    24 + 3 * word.len()
}

/// An estimate of the memory that a number or a BLOB takes in `others`: a slot in the map, its
/// allocations, and its bytes in both the key and the value.
fn bytes_in_map(word: &[u8]) -> usize {
    96 + 2 * word.len()
}

pub(super) struct Snapshot {
    /// The spelling of every value. Its frequency is 1 if the column holds it as text, and 0 if it
    /// holds it only as a number or a BLOB.
    lexicon: Lexicon,
    /// The numbers and BLOBs, by spelling.
    others: HashMap<Box<[u8]>, Vec<Output<'static>>>,
    others_bytes: usize,
}

impl Snapshot {
    /// Reads the whole column. `None` if its values would take more than `limit` bytes, or if they
    /// are over the limits of a lexicon.
    pub fn read(column: &Column, limit: usize) -> Result<Option<Snapshot>> {
        let mut texts = BTreeSet::<Box<[u8]>>::new();
        let mut lexicon_bytes = 0;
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
                let word = value.copy()?;
                let known = others.entry(spelling.into()).or_default();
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
