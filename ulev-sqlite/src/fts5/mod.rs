//! FTS5 tables: reading their index, and writing `MATCH` expressions for them.
//!
//! | Module | Job |
//! |---|---|
//! | [`table`], [`typed`] | a table's declaration and tokenizer, and a text with its locale |
//! | [`segments`] | decodes the index, and keeps its terms in memory |
//! | [`postings`], [`rows`] | hold the postings and the row lengths that have been read |
//! | [`cache`], [`change`], [`wal`] | keep all that between searches, and notice when it is out of date |
//! | [`reader`] | what one search asks of a table |
//! | [`spelling`] | writes a term so that `MATCH` finds it |
//! | [`query`] | the function `ulev_fts5_query` |

mod cache;
mod change;
mod postings;
mod query;
mod reader;
mod rows;
mod segments;
mod spelling;
mod table;
mod typed;
mod wal;

pub(crate) use self::cache::TableCaches;
pub(crate) use self::postings::TermKey;
pub(crate) use self::query::Fts5Query;
pub(crate) use self::reader::{OpenTable, Reader};
pub(crate) use self::segments::TermQuery;
pub(crate) use self::table::Detail;
pub(crate) use self::typed::Typed;
