//! `ulev_fts5_query`: a text as a `MATCH` expression that tolerates typos.

use std::collections::HashSet;
use std::ffi::CStr;
use std::ops::RangeInclusive;

use ulev_core::Distance;

use crate::convert;
use crate::error::{Error, Result};
use crate::ffi::{Call, Connection, Output, Reach, Scalar, Tokenizer};
use crate::schema::Table;

/// FTS5 tokenizes the terms of a query again, and `porter` then cuts `univers` to `univ`.
/// With one of these endings, a stem comes back as itself.
const ENDINGS: [&str; 3] = ["", "e", "ness"];

/// `ulev_fts5_query(vocab_table, text [, n [, chi]])`
pub(crate) struct Fts5Query;

impl Scalar for Fts5Query {
    const NAME: &CStr = c"ulev_fts5_query";
    const ARGUMENTS: RangeInclusive<usize> = 2..=4;
    const REACH: Reach = Reach::Connection;
    type Memory = ();

    fn call(call: &Call<'_, Self>) -> Result<Output<'static>> {
        let bound = call.argument(2).map(convert::bound).transpose()?;
        let chi = if call.argument(3).is_some() { call.bytes(3)? } else { Some(&b"t"[..]) };
        let (Some(vocabulary), Some(text), None | Some(Some(_)), Some(chi)) =
            (call.bytes(0)?, call.bytes(1)?, bound, chi)
        else {
            return Ok(Output::Null);
        };
        call.session().metric(chi)?;
        let query = Query { vocabulary, bound: bound.flatten(), chi };
        Ok(Output::Text(query.expression(call.session().connection, text)?.into()))
    }
}

struct Query<'a> {
    vocabulary: &'a [u8],
    bound: Option<Distance>,
    chi: &'a [u8],
}

impl Query<'_> {
    /// Every word of the text, each as any of its neighbours.
    fn expression(&self, connection: Connection, text: &[u8]) -> Result<Vec<u8>> {
        let tokenizer = tokenizer(connection, &String::from_utf8_lossy(self.vocabulary))?;
        let mut search = connection.prepare("SELECT word FROM ulev_search(?, 'term', ?, ?, ?)")?;
        let (mut groups, mut seen) = (Vec::new(), HashSet::new());
        let tokens = tokenizer.tokens(text)?;
        for synonyms in tokens.chunk_by(|_, next| next.is_synonym) {
            if !seen.insert(synonyms.iter().map(|token| &token.term).collect::<Vec<_>>()) {
                continue;
            }
            let mut strings = Vec::new();
            for token in synonyms {
                strings.extend(search.map(&self.arguments(&token.term), |row| {
                    spelling(&tokenizer, row.get(0).bytes()?.unwrap_or_default())
                })?);
            }
            if strings.is_empty() {
                // The word as it was typed finds nothing, or it would be its own neighbour.
                strings.push(string(text.get(synonyms[0].span.clone()).unwrap_or_default()));
            }
            groups.push([b"(", &strings.join(&b" OR "[..])[..], b")"].concat());
        }
        Ok(if groups.is_empty() { string(b"") } else { groups.join(&b" AND "[..]) })
    }

    fn arguments<'a>(&'a self, term: &'a [u8]) -> [Output<'a>; 4] {
        let bound = self.bound.unwrap_or_else(|| bound_by_length(term));
        let [vocabulary, term, chi] = [self.vocabulary, term, self.chi].map(Output::text);
        [vocabulary, term, Output::Real(bound.as_f64()), chi]
    }
}

fn bound_by_length(term: &[u8]) -> Distance {
    match String::from_utf8_lossy(term).chars().count() {
        0..=2 => 0.into(),
        3..=5 => 1.into(),
        _ => 2.into(),
    }
}

/// The tokenizer of the FTS5 table behind an `fts5vocab` table.
fn tokenizer(connection: Connection, name: &str) -> Result<Tokenizer> {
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
    Tokenizer::new(connection, &module.tokenizer())
}

/// An FTS5 string that the tokenizer turns into `term`.
fn spelling(tokenizer: &Tokenizer, term: &[u8]) -> Result<Vec<u8>> {
    for ending in ENDINGS {
        let spelt = [term, ending.as_bytes()].concat();
        if matches!(&tokenizer.tokens(&spelt)?[..], [token] if token.term == term) {
            return Ok(string(&spelt));
        }
    }
    Ok(string(term))
}

/// `text` as an FTS5 string, in which nothing is syntax. A NUL would end the whole expression.
fn string(text: &[u8]) -> Vec<u8> {
    let mut string = vec![b'"'];
    for &byte in text.iter().take_while(|&&byte| byte != 0) {
        string.extend(std::iter::repeat_n(byte, if byte == b'"' { 2 } else { 1 }));
    }
    string.push(b'"');
    string
}
