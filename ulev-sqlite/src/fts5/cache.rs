//! What a connection keeps of its FTS5 tables from one search to the next.
//!
//! | Kept | Until |
//! |---|---|
//! | the terms of a segment | that segment is merged or rebuilt |
//! | postings and row lengths | the table may have changed |

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::change::{Change, Watcher};
use super::postings::PostingStore;
use super::rows::Rows;
use super::segments::{Segments, Shadow};
use crate::error::Result;

/// How many tables are remembered. Each keeps one prepared statement.
const MAX_TABLES: usize = 64;

/// What is known about one FTS5 table.
#[derive(Default)]
pub(super) struct TableCache {
    /// The names of the vocabulary and of the table.
    name: String,
    watcher: Watcher,
    pub segments: Segments,
    pub postings: PostingStore,
    pub rows: Rows,
    /// The number of rows and of each column's tokens, from which `rows` was made.
    totals: Vec<u64>,
    /// Whether `postings` and `rows` are certainly those of the committed table that the watcher
    /// saw last.
    is_current: bool,
}

impl TableCache {
    /// Brings everything up to date for a new search.
    pub fn begin(&mut self, shadow: &mut Shadow<'_>) -> Result<()> {
        self.resume(shadow)?;
        if !self.is_current {
            self.totals = shadow.totals()?;
            self.postings = PostingStore::default();
            self.rows = Rows::new(&self.totals, shadow)?;
            // A rollback is not counted, so what is read in a write transaction serves one search.
            self.is_current = !shadow.is_writing();
        }
        Ok(())
    }

    /// Brings the segments up to date for a search that is under way. The application may have
    /// written since the search returned a row, but the search still needs its keys and numbers.
    pub fn resume(&mut self, shadow: &mut Shadow<'_>) -> Result<()> {
        shadow.lock()?;
        let is_same = self.refresh_segments(shadow);
        if is_same.is_err() {
            self.watcher.forget();
        }
        self.is_current &= matches!(is_same, Ok(true));
        is_same.map(drop)
    }

    /// Returns whether the table is certainly as it was.
    fn refresh_segments(&mut self, shadow: &mut Shadow<'_>) -> Result<bool> {
        let change = self.watcher.look(shadow)?;
        if let Change::None = change {
            return Ok(true);
        }
        shadow.table.check_format(shadow.connection)?;
        // `secure-delete` removes a row without a new segment, which only the totals show.
        Ok(self.segments.refresh(&change, shadow)? && shadow.totals()? == self.totals)
    }

    fn memory_usage(&self) -> usize {
        self.segments.memory_usage() + self.postings.memory_usage() + self.rows.memory_usage()
    }

    fn forget_postings(&mut self) {
        self.postings = PostingStore::default();
        self.rows = Rows::default();
        self.is_current = false;
    }

    fn forget_lexicons(&mut self) {
        self.segments.forget_lexicons();
    }

    fn forget_terms(&mut self) {
        self.segments = Segments::default();
        self.watcher.forget();
    }
}

/// The caches of a connection's FTS5 tables, within a limit on their memory.
#[derive(Default)]
pub(crate) struct TableCaches {
    /// From the least to the most recently used. A cache is taken out while a search uses it.
    idle: RefCell<Vec<TableCache>>,
    limit: Cell<usize>,
}

impl TableCaches {
    pub fn clear(&self) {
        drop(self.idle.take());
    }

    /// Sets the bytes that the caches may take together, and frees what is over that. Terms go
    /// last, because every search needs them all.
    ///
    /// This must not finalize any statement. It also runs when a cursor closes, which may be because
    /// the host is finalizing all statements, from a list that it made beforehand.
    pub fn set_limit(&self, limit: usize) {
        self.limit.set(limit);
        let mut idle = self.idle.borrow_mut();
        let mut total: usize = idle.iter().map(TableCache::memory_usage).sum();
        for forget in
            [TableCache::forget_postings, TableCache::forget_lexicons, TableCache::forget_terms]
        {
            for cache in idle.iter_mut() {
                if total <= limit {
                    return;
                }
                total -= cache.memory_usage();
                forget(cache);
                total += cache.memory_usage();
            }
        }
    }

    /// Takes out the cache with this name, or makes an empty one.
    pub(super) fn lend(self: &Rc<Self>, name: String) -> Loan {
        let mut idle = self.idle.borrow_mut();
        let known = idle.iter().rposition(|cache| cache.name == name);
        let cache = match known {
            Some(index) => idle.remove(index),
            None => TableCache { name, ..TableCache::default() },
        };
        let excess = (idle.len() + 1).saturating_sub(MAX_TABLES);
        idle.drain(..excess);
        Loan { cache, owner: self.clone() }
    }
}

/// A cache that one search has to itself. It goes back when the search ends.
pub(super) struct Loan {
    pub cache: TableCache,
    owner: Rc<TableCaches>,
}

impl Drop for Loan {
    fn drop(&mut self) {
        self.owner.idle.borrow_mut().push(std::mem::take(&mut self.cache));
        self.owner.set_limit(self.owner.limit.get());
    }
}
