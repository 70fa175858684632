//! An FTS5 table as a query sees it: how it tokenizes text, and how to write a term in a `MATCH`.

use std::collections::BTreeSet;

use ulev_core::{Distance, Metric, Pattern};

use crate::error::{Error, Result};
use crate::ffi::{Connection, Kind, Output, Token, Tokenizer, Value};
use crate::schema::{Module, Table};

/// Endings that are tried on a term until the tokenizer turns it back into that term.
///
/// FTS5 tokenizes the strings of a query again, and stemming a stem can shorten it further:
/// `porter` turns `univers` into `univ`. But it turns `univers` + `e` into `univers`.
const ENDINGS: [&str; 3] = ["", "e", "ness"];

/// A text to search for, and the locale that `fts5_locale()` gave it.
#[derive(Clone, Copy)]
pub(crate) struct Typed<'a> {
    pub text: &'a [u8],
    /// Empty if there is none.
    pub locale: &'a [u8],
}

impl<'a> Typed<'a> {
    /// Reads an argument. `None` for NULL.
    ///
    /// The result of `fts5_locale()` is a BLOB: a header, the locale, a NUL, and the text. The
    /// header is random for each connection, so that no other BLOB is mistaken for one.
    pub fn new(connection: Connection, value: Value<'a>) -> Result<Option<Typed<'a>>> {
        let Some(bytes) = value.bytes()? else { return Ok(None) };
        let localized = || {
            // Learn the header by calling the function. It is missing before SQLite 3.47, and then
            // no BLOB has a locale.
            let sample = with_locale(connection, b"x", b"").ok()?;
            let rest = bytes.strip_prefix(sample.strip_suffix(b"x\0")?)?;
            let locale = before_nul(rest);
            Some(Typed { locale, text: rest.get(locale.len() + 1..)? })
        };
        let localized = (value.kind() == Kind::Blob).then(localized).flatten();
        Ok(Some(localized.unwrap_or(Typed { text: bytes, locale: &[] })))
    }

    /// Makes the right side of `MATCH` from `expression`. It gets this text's locale, because FTS5
    /// tokenizes the expression's strings again.
    pub fn operand(self, connection: Connection, expression: Vec<u8>) -> Result<Output<'static>> {
        Ok(match self.locale {
            [] => Output::Text(expression.into()),
            locale => Output::Blob(with_locale(connection, locale, &expression)?.into()),
        })
    }
}

/// The bytes of `fts5_locale(locale, text)`.
fn with_locale(connection: Connection, locale: &[u8], text: &[u8]) -> Result<Vec<u8>> {
    let mut statement = connection.prepare("SELECT fts5_locale(?1, ?2)")?;
    let mut values = statement.map(&[locale, text].map(Output::text), |row| {
        Ok(row.get(0).bytes()?.unwrap_or_default().to_vec())
    })?;
    Ok(values.pop().unwrap_or_default())
}

/// The FTS5 table behind an `fts5vocab` table.
pub(crate) struct Fts5Index {
    /// The table's database, its name, and its declaration.
    pub schema: String,
    pub name: String,
    pub module: Module,
    tokenizer: Tokenizer,
    /// With `tokendata=1`, a term may go on with a NUL and data of the tokenizer's own. FTS5
    /// ignores that part in a query, but `fts5vocab` lists it.
    pub has_token_data: bool,
}

impl Fts5Index {
    /// Finds the table by the name of its vocabulary. Its tokenizer will be given `locale`.
    pub fn open(connection: Connection, name: &str, locale: &[u8]) -> Result<Fts5Index> {
        let vocabulary = Table::find(connection, name)?;
        let vocabulary = vocabulary.ok_or_else(|| Error::new(format!("no such table: {name}")))?;
        let (schema, table) = vocabulary.vocabulary_of().ok_or_else(|| {
            Error::new(format!(
                "{name} is not an fts5vocab table; make one with \
                 CREATE VIRTUAL TABLE temp.vocab USING fts5vocab(main, your_fts5_table, row)"
            ))
        })?;
        let documents = Table::in_schema(connection, schema, table)?;
        let module = documents.as_ref().and_then(|documents| documents.module("fts5"));
        let module =
            module.ok_or_else(|| Error::new(format!("no such fts5 table: {schema}.{table}")))?;
        Ok(Fts5Index {
            tokenizer: Tokenizer::new(connection, &module.tokenizer())?.with_locale(locale),
            has_token_data: module.fts5_option("tokendata") == Some("1"),
            schema: schema.to_owned(),
            name: table.to_owned(),
            module: module.clone(),
        })
    }

    /// The tokens that FTS5 makes of a string in a query, without their token data.
    pub fn tokens(&self, text: &[u8]) -> Result<Vec<Token>> {
        let mut tokens = self.tokenizer.tokens(text)?;
        for token in &mut tokens {
            token.term.truncate(self.without_data(&token.term).len());
        }
        Ok(tokens)
    }

    /// The terms within a bound of `typed`, closest first, each once and without its token data.
    ///
    /// `search` gives those of the vocabulary table under a metric, closest first.
    pub fn near(
        &self,
        typed: &[u8],
        bound: Distance,
        metric: &Metric,
        search: impl FnOnce(&Metric) -> Result<Vec<(Distance, Vec<u8>)>>,
    ) -> Result<Vec<(Distance, Vec<u8>)>> {
        if !self.has_token_data {
            return search(metric);
        }
        // The part before the data is a prefix of the listed term. So a search for prefixes finds
        // every neighbour, along with longer terms, which measuring that part alone removes.
        let pattern = Pattern::new(typed, bound, metric)?;
        let neighbours = search(&metric.clone().prefix())?.into_iter().filter_map(|(_, listed)| {
            let term = self.without_data(&listed);
            Some((pattern.distance(term)?, term.to_vec()))
        });
        Ok(neighbours.collect::<BTreeSet<_>>().into_iter().collect())
    }

    /// The part of a term that a query is compared with.
    fn without_data<'a>(&self, term: &'a [u8]) -> &'a [u8] {
        if self.has_token_data { before_nul(term) } else { term }
    }

    /// An FTS5 string that the tokenizer turns into `term`, which has no token data.
    pub fn spelling(&self, term: &[u8]) -> Result<Vec<u8>> {
        for ending in ENDINGS {
            let spelt = [term, ending.as_bytes()].concat();
            if matches!(&self.tokens(&spelt)?[..], [token] if token.term == term) {
                return Ok(string(&spelt));
            }
        }
        Ok(string(term))
    }
}

/// `text` as an FTS5 string, in which nothing is syntax. It is cut at a NUL, which would otherwise
/// end the whole expression.
pub(crate) fn string(text: &[u8]) -> Vec<u8> {
    let mut string = vec![b'"'];
    for &byte in before_nul(text) {
        string.extend(std::iter::repeat_n(byte, if byte == b'"' { 2 } else { 1 }));
    }
    string.push(b'"');
    string
}

fn before_nul(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}
