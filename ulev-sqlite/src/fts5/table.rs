//! What the schema says about an FTS5 table: its columns, its options and its tokenizer.

use std::ffi::CString;
use std::ops::RangeInclusive;

use ulev_repair::engine::Field;

use crate::error::{Error, Result};
use crate::ffi::{Connection, Output, Token, Tokenizer};
use crate::schema::{Table, quoted};

/// The column of `PRAGMA table_info` that has the names.
const COLUMN_NAME: usize = 1;

/// The versions of FTS5's file format that [`segments`](super::segments) reads. A table has the
/// second once `secure-delete` has removed a row from it.
const FORMATS: RangeInclusive<i64> = 4..=5;

/// What an FTS5 table records about each token, by its `detail` option.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Detail {
    Positions,
    Columns,
    Rows,
}

/// The FTS5 table behind an `fts5vocab` table.
pub(crate) struct Fts5Table {
    /// The name of its database, as it is and as SQL.
    pub(super) schema: CString,
    pub(super) sql_schema: String,
    pub(super) name: String,
    /// The `fts5vocab` table, as SQL.
    pub(super) vocabulary: String,
    pub(super) columns: Vec<String>,
    pub detail: Detail,
    pub(super) has_content: bool,
    pub(super) has_lengths: bool,
    /// With `tokendata=1`, a term may go on with a NUL and data of the tokenizer's own. FTS5 stores
    /// that part, but ignores it in a query.
    pub(super) has_token_data: bool,
    tokenizer: Tokenizer,
}

impl Fts5Table {
    /// Finds the table by the name of its vocabulary. Its tokenizer will be given `locale`.
    pub fn open(connection: Connection, vocabulary: &str, locale: &[u8]) -> Result<Fts5Table> {
        let found = Table::find(connection, vocabulary)?;
        let found = found.ok_or_else(|| Error::new(format!("no such table: {vocabulary}")))?;
        let (schema, name) = found.vocabulary_of().ok_or_else(|| {
            Error::new(format!(
                "{vocabulary} is not an fts5vocab table; make one with \
                 CREATE VIRTUAL TABLE temp.vocab USING fts5vocab(main, your_fts5_table, row)"
            ))
        })?;
        let missing = || Error::new(format!("no such fts5 table: {schema}.{name}"));
        let documents = Table::in_schema(connection, schema, name)?;
        let module = documents.as_ref().and_then(|it| it.module("fts5")).ok_or_else(missing)?;
        let option = |name| module.fts5_option(name).map(str::to_ascii_lowercase);
        let sql_schema = quoted(schema);
        let columns = format!("PRAGMA {sql_schema}.table_info({})", quoted(name));
        Ok(Fts5Table {
            tokenizer: Tokenizer::new(connection, &module.tokenizer())?.with_locale(locale),
            schema: CString::new(schema).map_err(|_| missing())?,
            sql_schema,
            name: name.to_owned(),
            vocabulary: format!("{}.{}", quoted(&found.schema), quoted(&found.name)),
            columns: connection.texts(&columns, COLUMN_NAME)?,
            // FTS5 accepts any prefix of `none`, `column` and `full`.
            detail: match option("detail") {
                Some(detail) if detail.starts_with('n') => Detail::Rows,
                Some(detail) if detail.starts_with('c') => Detail::Columns,
                _ => Detail::Positions,
            },
            has_content: option("content").as_deref() != Some(""),
            has_lengths: option("columnsize").as_deref() != Some("0"),
            has_token_data: option("tokendata").as_deref() == Some("1"),
        })
    }

    /// The table, or its shadow table with this suffix, as SQL.
    pub(super) fn sql_name(&self, suffix: &str) -> String {
        format!("{}.{}", self.sql_schema, quoted(&format!("{}{suffix}", self.name)))
    }

    /// A value of the table's configuration, as text.
    fn setting(&self, connection: Connection, key: &str) -> Result<Option<String>> {
        let sql = format!("SELECT v FROM {} WHERE k = '{key}'", self.sql_name("_config"));
        Ok(connection.texts(&sql, 0)?.pop())
    }

    /// Fails if the index is in a format that a later SQLite has introduced.
    pub(super) fn check_format(&self, connection: Connection) -> Result<()> {
        let version = self.setting(connection, "version")?.unwrap_or_default();
        if version.parse().is_ok_and(|version| FORMATS.contains(&version)) {
            return Ok(());
        }
        let (first, last) = FORMATS.into_inner();
        Err(Error::new(format!(
            "the FTS5 index of {} has format {version:?}, and this ulev reads formats {first} to \
             {last}; upgrade ulev, or search the table with MATCH",
            self.name
        )))
    }

    /// The weights of the first columns, if the table's `rank` is set to a call such as
    /// `bm25(10.0, 1.0)`.
    pub fn rank_weights(&self, connection: Connection) -> Result<Vec<(&str, f32)>> {
        let rank = self.setting(connection, "rank")?.unwrap_or_default();
        let call =
            rank.split_once('(').filter(|(name, _)| name.trim().eq_ignore_ascii_case("bm25"));
        let arguments = call.and_then(|(_, rest)| Some(rest.rsplit_once(')')?.0));
        let Some(arguments) = arguments.filter(|it| !it.trim().is_empty()) else {
            return Ok(Vec::new());
        };
        // The arguments are SQL literals, and `bm25` takes one that is not a number as 0.
        let weights = arguments.split(',').map(|argument| {
            let weight = argument.trim().trim_matches('\'').parse::<f32>().unwrap_or(0.0);
            if weight > 0.0 { weight.min(f32::MAX) } else { 0.0 }
        });
        Ok(self.columns.iter().map(String::as_str).zip(weights).collect())
    }

    /// A field for each column. Where the index cannot tell them apart, all are one field.
    pub fn fields(&self) -> Vec<Field> {
        let is_one = self.detail == Detail::Rows;
        let names = if is_one { std::slice::from_ref(&self.name) } else { &self.columns };
        let field = |name| {
            let mut field = Field::new(name, 0);
            field.has_positions = self.detail == Detail::Positions;
            field.has_frequencies = self.detail == Detail::Positions;
            field.is_stored = self.has_content;
            field
        };
        names.iter().map(field).collect()
    }

    pub(super) fn field_count(&self) -> usize {
        if self.detail == Detail::Rows { 1 } else { self.columns.len() }
    }

    pub(super) fn field_of(&self, column: usize) -> usize {
        if self.detail == Detail::Rows { 0 } else { column }
    }

    /// The texts of a row's field.
    pub fn texts(&self, connection: Connection, rowid: i64, field: usize) -> Result<Vec<String>> {
        let own = (0..self.columns.len()).filter(|&column| self.field_of(column) == field);
        let columns: Vec<_> = own.map(|it| format!("t.{}", quoted(&self.columns[it]))).collect();
        let table = self.sql_name("");
        let sql = format!("SELECT {} FROM {table} AS t WHERE t.rowid = ?1", columns.join(", "));
        let rows = connection.prepare(sql)?.map(&[Output::Integer(rowid)], |row| {
            (0..columns.len())
                .map(|at| Ok(row.get(at).text()?.into_owned()))
                .collect::<Result<Vec<_>>>()
        })?;
        Ok(rows.concat())
    }

    /// The tokens that FTS5 makes of a string in a query, without their token data.
    pub fn tokens(&self, text: &[u8]) -> Result<Vec<Token>> {
        let mut tokens = self.tokenizer.tokens(text)?;
        for token in &mut tokens {
            token.term.truncate(self.without_token_data(&token.term).len());
        }
        Ok(tokens)
    }

    /// The part of a term that a query is compared with.
    #[inline]
    pub(super) fn without_token_data<'a>(&self, term: &'a [u8]) -> &'a [u8] {
        if self.has_token_data { before_nul(term) } else { term }
    }
}

pub(super) fn before_nul(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}
