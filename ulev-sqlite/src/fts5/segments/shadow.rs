//! The SQL that reads the shadow tables, in which FTS5 keeps its index.

use std::rc::Rc;

use hashbrown::HashMap;

use super::leaf::{Leaf, MAIN_INDEX};
use super::structure::Extent;
use super::varint::take_varint;
use crate::error::{Error, Result};
use crate::ffi::{Connection, Output, Statement};
use crate::fts5::table::Fts5Table;

/// The ids of two rows of the `_data` table: the totals, and the list of the segments.
const TOTALS: i64 = 1;
const STRUCTURE: i64 = 10;

/// The id of any other row is a segment's id, shifted by this, plus a page number.
const SEGMENT_SHIFT: u32 = 37;

/// The pages of a segment's tombstones are stored under its id plus this.
const TOMBSTONES_OF: u32 = 1 << 16;

/// The id of the row of `_data` that holds a page.
pub(super) fn rowid_of(segment: u32, page: u32) -> i64 {
    (i64::from(segment) << SEGMENT_SHIFT) + i64::from(page)
}

/// The shadow tables of one FTS5 table during one callback. Each statement is prepared on first
/// use. None is kept beyond the callback, because the host might finalize it.
pub(in crate::fts5) struct Shadow<'a> {
    pub connection: Connection,
    pub table: &'a Fts5Table,
    /// It stays paused on the row of `_data` that was read last, because the next is often wanted.
    blocks: Option<Statement>,
    /// The id of that row.
    block_id: Option<i64>,
    /// A statement that is paused on a row, so that all others read the same state of the database.
    lock: Option<Statement>,
    pages_with_terms: Option<Statement>,
    nothing: Option<Statement>,
    /// The page that was read last in each segment. Terms are mostly looked up in order.
    recent: HashMap<u32, (u32, Rc<Leaf>)>,
}

impl<'a> Shadow<'a> {
    pub fn new(connection: Connection, table: &'a Fts5Table) -> Self {
        Shadow {
            connection,
            table,
            lock: None,
            blocks: None,
            block_id: None,
            pages_with_terms: None,
            nothing: None,
            recent: HashMap::new(),
        }
    }

    /// Whether the table's database is in a write transaction.
    pub fn is_writing(&self) -> bool {
        self.connection.is_writing_to(&self.table.schema)
    }

    /// Makes the segments complete, and keeps them as they are for the rest of the callback.
    pub fn lock(&mut self) -> Result<()> {
        // FTS5 holds the latest writes of a transaction in memory. It moves them into a segment
        // whenever its vocabulary is read.
        if self.is_writing() {
            let sql = format!("SELECT 1 FROM {} WHERE term = '' LIMIT 1", self.table.vocabulary);
            self.connection.prepare(sql)?.step()?;
        }
        let sql = format!("SELECT 1 FROM {}", self.table.sql_name("_data"));
        self.lock.insert(self.connection.prepare(sql)?).step()?;
        Ok(())
    }

    /// Fails if the application has called `sqlite3_interrupt`, as every statement then does.
    /// `sqlite3_is_interrupted` would need SQLite 3.41.
    pub fn check_interrupt(&mut self) -> Result<()> {
        let statement =
            self.connection.prepare_once(&mut self.nothing, || "SELECT 1".to_owned())?;
        statement.run(&[])?.next().map(drop)
    }

    /// A row of the `_data` table. It is empty if there is none.
    fn block(&mut self, id: i64) -> Result<&[u8]> {
        let sql = || {
            let table = self.table.sql_name("_data");
            format!("SELECT id, block FROM {table} WHERE id >= ?1 ORDER BY id")
        };
        let statement = self.connection.prepare_once(&mut self.blocks, sql)?;
        if self.block_id.take() != Some(id - 1) {
            statement.restart(&[Output::Integer(id)])?;
        }
        let Some(row) = statement.next()?.filter(|row| row.get(0).integer() == id) else {
            return Ok(&[]);
        };
        self.block_id = Some(id);
        Ok(row.get(1).bytes()?.unwrap_or_default())
    }

    pub(super) fn structure(&mut self) -> Result<Vec<u8>> {
        Ok(self.block(STRUCTURE)?.to_vec())
    }

    /// The number of rows, and then the number of tokens in each column. An empty table has none.
    pub fn totals(&mut self) -> Result<Vec<u64>> {
        let mut bytes = self.block(TOTALS)?;
        let mut totals = Vec::new();
        while !bytes.is_empty() {
            totals.push(take_varint(&mut bytes)?);
        }
        Ok(totals)
    }

    /// The bytes of a page.
    pub(super) fn page(&mut self, segment: u32, page: u32) -> Result<&[u8]> {
        self.block(rowid_of(segment, page))
    }

    pub(super) fn leaf(&mut self, segment: u32, page: u32) -> Result<Rc<Leaf>> {
        if let Some((_, leaf)) = self.recent.get(&segment).filter(|(recent, _)| *recent == page) {
            return Ok(leaf.clone());
        }
        let leaf = Rc::new(Leaf::new(self.page(segment, page)?.to_vec())?);
        self.recent.insert(segment, (page, leaf.clone()));
        Ok(leaf)
    }

    pub(super) fn tombstone_page(&mut self, segment: u32, page: u32) -> Result<Vec<u8>> {
        Ok(self.page(segment + TOMBSTONES_OF, page)?.to_vec())
    }

    /// The pages of a segment on which a term starts, in order. The others only continue long
    /// doclists, and in a large table they are most of the index.
    pub(super) fn pages_with_terms(&mut self, extent: Extent) -> Result<Vec<u32>> {
        let mut pages = vec![extent.first_page];
        if extent.pages() == 1 {
            return Ok(pages);
        }
        // The `_idx` table has a row for each such page. The lowest bit of `pgno` is a flag.
        let sql = || {
            let table = self.table.sql_name("_idx");
            format!("SELECT pgno >> 1 FROM {table} WHERE segid = ?1 AND term < ?2 ORDER BY term")
        };
        let statement = self.connection.prepare_once(&mut self.pages_with_terms, sql)?;
        let after_terms = Output::Blob([MAIN_INDEX + 1][..].into());
        let mut rows = statement.run(&[Output::Integer(extent.id.into()), after_terms])?;
        while let Some(row) = rows.next()? {
            match u32::try_from(row.get(0).integer()) {
                // A merge that is under way leaves the rows of the pages that it has deleted.
                Ok(page) if page <= extent.first_page => {}
                Ok(page) if page <= extent.last_page && Some(&page) > pages.last() => {
                    pages.push(page);
                }
                _ => return Err(Error::damaged("the list of a segment's pages is wrong")),
            }
        }
        Ok(pages)
    }
}
