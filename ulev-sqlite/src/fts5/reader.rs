//! An FTS5 table during one search: its terms, postings and row lengths.

use hashbrown::HashMap;
use ulev_core::Distance;
use ulev_repair::engine::Doc;

use super::cache::{Loan, TableCache};
use super::postings::{Buffers, List, POSTINGS_PER_CHECK, PostingStore, TermKey};
use super::rows::{LengthCursor, Rows};
use super::segments::{Doclist, Segments, Shadow, TermQuery};
use super::table::Fts5Table;
use crate::error::Result;
use crate::ffi::Connection;
use crate::session::Session;

/// A search offers to be interrupted many times in each millisecond, and a check runs a statement.
/// So only one in this many offers is taken.
const OFFERS_PER_CHECK: u32 = 16;

/// An FTS5 table during one search, which may last for many callbacks.
pub(crate) struct OpenTable {
    pub table: Fts5Table,
    connection: Connection,
    loan: Loan,
    /// The [spellings](super::spelling) that have been found.
    spellings: HashMap<Vec<u8>, Vec<u8>>,
}

impl OpenTable {
    /// Finds a table by the name of its vocabulary. Its tokenizer will be given `locale`.
    pub fn new(session: &Session, vocabulary: &str, locale: &[u8]) -> Result<OpenTable> {
        let connection = session.connection;
        let table = Fts5Table::open(connection, vocabulary, locale)?;
        session.share_memory();
        let loan = session.fts5_caches.lend(format!("{} {}", table.vocabulary, table.sql_name("")));
        Ok(OpenTable { table, connection, loan, spellings: HashMap::new() })
    }

    /// The reader for the first callback of the search.
    pub fn begin(&mut self) -> Result<Reader<'_>> {
        let mut reader = self.resume();
        reader.cache.begin(&mut reader.shadow)?;
        reader.is_locked = true;
        Ok(reader)
    }

    /// The reader for a later callback. It runs no SQL until it needs something that is not cached.
    pub fn resume(&mut self) -> Reader<'_> {
        Reader {
            table: &self.table,
            spellings: &mut self.spellings,
            cache: &mut self.loan.cache,
            length_cursor: LengthCursor::default(),
            shadow: Shadow::new(self.connection, &self.table),
            buffers: Buffers::default(),
            is_locked: false,
            offers: 0,
        }
    }
}

/// An open table during one callback.
pub(crate) struct Reader<'a> {
    pub table: &'a Fts5Table,
    pub(super) spellings: &'a mut HashMap<Vec<u8>, Vec<u8>>,
    cache: &'a mut TableCache,
    length_cursor: LengthCursor,
    shadow: Shadow<'a>,
    buffers: Buffers,
    /// Whether the segments have been brought up to date during this callback.
    is_locked: bool,
    /// The number of calls of [`offer_interrupt`](Self::offer_interrupt).
    offers: u32,
}

impl<'a> Reader<'a> {
    pub fn connection(&self) -> Connection {
        self.shadow.connection
    }

    fn lock(&mut self) -> Result<()> {
        if !self.is_locked {
            self.cache.resume(&mut self.shadow)?;
            self.is_locked = true;
        }
        Ok(())
    }

    /// Fails soon after the application has called `sqlite3_interrupt`, if it is called often.
    #[inline]
    pub fn offer_interrupt(&mut self) -> Result<()> {
        self.offers = self.offers.wrapping_add(1);
        if self.offers.is_multiple_of(OFFERS_PER_CHECK) {
            self.shadow.check_interrupt()?;
        }
        Ok(())
    }

    /// Like [`offer_interrupt`](Reader::offer_interrupt), but always checks after a long list.
    #[inline]
    pub fn offer_interrupt_after(&mut self, postings: usize) -> Result<()> {
        if postings >= POSTINGS_PER_CHECK {
            return self.shadow.check_interrupt();
        }
        self.offer_interrupt()
    }

    /// Gives `found` each term that `query` asks for, `is_wanted` accepts and a row holds. They come
    /// in order, and without their token data.
    pub fn terms_near(
        &mut self,
        query: &TermQuery<'_>,
        is_wanted: impl Fn(&[u8], Distance) -> bool,
        mut found: impl FnMut(&[u8], Distance, TermKey),
    ) -> Result<()> {
        self.lock()?;
        let mut loader = self.loader();
        let terms = loader.segments.search(query, loader.shadow)?;
        loader.postings.reserve(terms.len());
        for (term, distance) in terms {
            if is_wanted(term, distance)
                && let Some(key) = loader.find(term)?
            {
                found(term, distance, key);
            }
        }
        Ok(())
    }

    /// The key of a term, if a row holds it.
    pub fn key_of(&mut self, term: &[u8]) -> Result<Option<TermKey>> {
        self.lock()?;
        self.offer_interrupt()?;
        self.loader().find(term)
    }

    /// Gives `visit` the text of all terms, in long pieces. Some terms may be in no row.
    pub fn all_terms(&mut self, visit: &mut dyn FnMut(&str)) -> Result<()> {
        self.lock()?;
        self.cache.segments.scan(&mut self.shadow, visit)
    }

    /// The postings of a term, as a list for each field that holds it.
    pub fn lists(&mut self, term: &[u8], key: TermKey) -> Result<impl Iterator<Item = List<'_>>> {
        if !self.cache.postings.is_read(key) {
            self.lock()?;
            self.loader().read(term, key)?;
        }
        Ok(self.cache.postings.lists(key))
    }

    fn loader(&mut self) -> Loader<'_, 'a> {
        Loader {
            segments: &self.cache.segments,
            postings: &mut self.cache.postings,
            rows: &mut self.cache.rows,
            buffers: &mut self.buffers,
            shadow: &mut self.shadow,
            doclists: Vec::new(),
        }
    }

    /// The number of tokens in a document's field, divided by its average. It is 1 if the table
    /// keeps no lengths.
    #[inline]
    pub fn length_of(&mut self, doc: Doc, field: usize) -> Result<f32> {
        match self.cache.rows.relative_length(doc, field) {
            Some(length) => Ok(length),
            None if self.table.has_lengths => self.read_length(doc, field),
            None => Ok(1.0),
        }
    }

    #[inline(never)]
    fn read_length(&mut self, doc: Doc, field: usize) -> Result<f32> {
        self.lock()?;
        self.cache.rows.read_lengths(doc, &mut self.length_cursor, &self.shadow)?;
        Ok(self.cache.rows.relative_length(doc, field).unwrap_or(1.0))
    }

    /// The average number of tokens in a field, if the table keeps the lengths of its rows.
    pub fn average_of(&self, field: usize) -> Option<f32> {
        self.table.has_lengths.then(|| self.cache.rows.averages[field])
    }

    pub fn row_count(&self) -> u64 {
        self.cache.rows.count
    }

    #[inline]
    pub fn rowid(&self, doc: Doc) -> i64 {
        self.cache.rows.rowid(doc)
    }

    /// The number of a row. `None` means that the row is in none of the lists that have been read.
    pub fn doc(&self, rowid: i64) -> Option<Doc> {
        self.cache.rows.known_doc(rowid)
    }
}

/// The parts of a [`Reader`] that move postings from the segments into the store.
struct Loader<'r, 'a> {
    segments: &'r Segments,
    postings: &'r mut PostingStore,
    rows: &'r mut Rows,
    buffers: &'r mut Buffers,
    shadow: &'r mut Shadow<'a>,
    /// Those of the term that is being read.
    doclists: Vec<Doclist<'r>>,
}

impl Loader<'_, '_> {
    /// The key of a term, if a row holds it. A term stays in its segment after its last row is
    /// deleted, so only its postings can tell.
    fn find(&mut self, term: &[u8]) -> Result<Option<TermKey>> {
        if let Some(key) = self.postings.key(term) {
            return Ok(self.postings.is_held(key).then_some(key));
        }
        self.segments.find_doclists(term, self.shadow, &mut self.doclists)?;
        let Some(newest) = self.doclists.last() else { return Ok(None) };
        // Long lists wait until they are asked for, if the first posting already gives the answer.
        if self.doclists.iter().any(Doclist::has_more_pages) && newest.starts_live(self.shadow)? {
            return Ok(Some(self.postings.add(term)));
        }
        self.buffers.read(&mut self.doclists, self.rows, self.shadow)?;
        let lists = self.postings.store(self.buffers, self.shadow)?;
        let key = self.postings.add(term);
        self.postings.set(key, lists);
        Ok(self.postings.is_held(key).then_some(key))
    }

    fn read(&mut self, term: &[u8], key: TermKey) -> Result<()> {
        self.segments.find_doclists(term, self.shadow, &mut self.doclists)?;
        self.buffers.read(&mut self.doclists, self.rows, self.shadow)?;
        let lists = self.postings.store(self.buffers, self.shadow)?;
        self.postings.set(key, lists);
        Ok(())
    }
}
