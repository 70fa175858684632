//! The search box: `ulev-repair` on the terms and postings of an FTS5 table.
//!
//! The terms come from the table's vocabulary, through the same snapshot as in `ulev_search`. The
//! postings come from one `MATCH` for each term, and are [cached](cache) for as long as that
//! snapshot is valid.

mod cache;
mod engine;
mod search;
mod storage;
mod suggest;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use ulev_core::Metric;
use ulev_repair::Settings;

pub(crate) use self::cache::PostingsCache;
use self::cache::TermPostings;
pub(crate) use self::search::Fts5Search;
use self::storage::Storage;
pub(crate) use self::suggest::Fts5Suggest;
use crate::error::{Error, Result};
use crate::ffi::Value;
use crate::fts5_index::{Fts5Index, Typed};
use crate::session::Session;

/// The column of an `fts5vocab` table that lists the terms.
const TERM_COLUMN: &str = "term";

/// The arguments of both functions: `(vocab_table, text [, options])`.
struct Request {
    text: String,
    settings: Settings,
    table: OpenTable,
}

/// An FTS5 table during one search, which may last for many callbacks. It holds no statement.
struct OpenTable {
    vocabulary: String,
    locale: Vec<u8>,
    index: Fts5Index,
    storage: Storage,
    cache: Rc<RefCell<PostingsCache>>,
    /// The postings that this search has read. They are held here too, because the cache may evict
    /// them before the search ends.
    read: HashMap<Box<str>, Rc<TermPostings>>,
    /// The metrics used so far, each with its string form, which is slow to produce for a cost
    /// model.
    metrics: Vec<(Metric, String)>,
}

impl Request {
    /// `None` if an argument is NULL.
    fn new(
        session: &Session,
        [vocabulary, text]: [Value<'_>; 2],
        options: Option<Value<'_>>,
    ) -> Result<Option<Request>> {
        let typed = Typed::new(session.connection, text)?;
        let Some(typed) =
            typed.filter(|_| !vocabulary.is_null() && !options.is_some_and(Value::is_null))
        else {
            return Ok(None);
        };
        let text =
            str::from_utf8(typed.text).map_err(|_| Error::new("the text is not valid UTF-8"))?;
        let settings =
            options.map(|json| Ok::<Settings, Error>(json.text()?.parse()?)).transpose()?;
        let vocabulary = vocabulary.text()?.into_owned();
        let index = Fts5Index::open(session.connection, &vocabulary, typed.locale)?;
        let table = OpenTable {
            storage: Storage::new(session.connection, &index)?,
            cache: session
                .sources
                .postings_cache(session.connection, &vocabulary, TERM_COLUMN)?
                .unwrap_or_default(),
            vocabulary,
            locale: typed.locale.to_vec(),
            index,
            read: HashMap::new(),
            metrics: Vec::new(),
        };
        Ok(Some(Request { text: text.to_owned(), settings: settings.unwrap_or_default(), table }))
    }
}
