//! A column's values as a lexicon in memory.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use ulev_core::Lexicon;

use super::Query;
use super::column::{Column, Work};
use super::found::{Found, Matches, compare};
use crate::error::Result;
use crate::ffi::{Kind, Output};
use crate::search_box::PostingsCache;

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
    lexicon: Rc<Lexicon>,
    /// The numbers and BLOBs, by spelling.
    others: HashMap<Box<[u8]>, Vec<Output<'static>>>,
    others_bytes: usize,
    /// If the column is the vocabulary of an FTS5 table, what the search box has read of that
    /// table. It is kept here because any change that makes the terms stale makes it stale too.
    postings_cache: Rc<RefCell<PostingsCache>>,
    /// The bytes of the memory limit that are left for `postings_cache`.
    postings_limit: usize,
}

impl Snapshot {
    /// Reads the whole column. `None` if its values would take more than `limit` bytes, or if they
    /// are over the limits of a lexicon.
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
        let lexicon = Lexicon::with_frequencies(entries).ok().map(Rc::new);
        Ok(lexicon.map(|lexicon| {
            let postings_limit = limit.saturating_sub(lexicon.memory_usage() + others_bytes);
            let postings_cache =
                Rc::new(RefCell::new(PostingsCache::new(lexicon.clone(), postings_limit)));
            Snapshot { lexicon, others, others_bytes, postings_cache, postings_limit }
        }))
    }

    pub fn memory_usage(&self) -> usize {
        let postings_bytes = self.postings_cache.borrow().memory_usage().min(self.postings_limit);
        self.lexicon.memory_usage() + self.others_bytes + postings_bytes
    }

    pub fn postings_cache(&self) -> Rc<RefCell<PostingsCache>> {
        self.postings_cache.clone()
    }

    /// Replaces the postings cache with an empty one, if a search has made it grow beyond its
    /// limit.
    pub fn trim(&mut self) {
        if self.postings_cache.borrow().memory_usage() > self.postings_limit {
            self.postings_cache = Rc::new(RefCell::new(PostingsCache::new(
                self.lexicon.clone(),
                self.postings_limit,
            )));
        }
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
