//! `ulev_fts5_query`: a text as a `MATCH` expression that tolerates typos.

use std::collections::HashSet;
use std::ffi::CStr;
use std::ops::RangeInclusive;

use ulev_core::{Distance, Metric};

use crate::convert;
use crate::error::Result;
use crate::ffi::{Call, Connection, Output, Reach, Scalar, Statement};
use crate::fts5_index::{Fts5Index, Typed, string};

/// The default metric. It includes swaps, because those are among the commonest typos.
const DEFAULT_CHI: &[u8] = b"t";

/// `ulev_fts5_query(vocab_table, text [, n [, chi]])`
pub(crate) struct Fts5Query;

impl Scalar for Fts5Query {
    const NAME: &CStr = c"ulev_fts5_query";
    const ARGUMENTS: RangeInclusive<usize> = 2..=4;
    const REACH: Reach = Reach::Connection;
    type Memory = ();

    fn call(call: &Call<'_, Self>) -> Result<Output<'static>> {
        let connection = call.session().connection;
        let typed = call.argument(1).map(|text| Typed::new(connection, text)).transpose()?;
        // `None` if the bound is left out, and `Some(None)` if it is NULL.
        let bound = call.argument(2).map(convert::bound).transpose()?;
        let chi = if call.argument(3).is_some() { call.bytes(3)? } else { Some(DEFAULT_CHI) };
        let (Some(vocabulary), Some(Some(typed)), None | Some(Some(_)), Some(chi)) =
            (call.bytes(0)?, typed, bound, chi)
        else {
            return Ok(Output::Null);
        };
        let metric = call.session().metric(chi)?;
        let index =
            Fts5Index::open(connection, &String::from_utf8_lossy(vocabulary), typed.locale)?;
        let query = Query { vocabulary, index, bound: bound.flatten(), chi, metric: &metric };
        typed.operand(connection, query.expression(connection, typed.text)?)
    }
}

struct Query<'a> {
    vocabulary: &'a [u8],
    index: Fts5Index,
    /// `None` if it goes by the length of each word.
    bound: Option<Distance>,
    chi: &'a [u8],
    metric: &'a Metric,
}

impl Query<'_> {
    /// An expression that requires every word of the text, each as any of its neighbours.
    fn expression(&self, connection: Connection, text: &[u8]) -> Result<Vec<u8>> {
        let mut search =
            connection.prepare("SELECT word, distance FROM ulev_search(?, 'term', ?, ?, ?)")?;
        let (mut groups, mut seen) = (Vec::new(), HashSet::new());
        let tokens = self.index.tokens(text)?;
        for synonyms in tokens.chunk_by(|_, next| next.is_synonym) {
            if !seen.insert(synonyms.iter().map(|token| &token.term).collect::<Vec<_>>()) {
                continue;
            }
            let mut strings = Vec::new();
            for token in synonyms {
                for neighbour in self.neighbours(&mut search, &token.term)? {
                    strings.push(self.index.spelling(&neighbour)?);
                }
            }
            if strings.is_empty() {
                // The group has to match nothing. The typed word does that: were it in the
                // vocabulary, it would have been found as its own neighbour.
                strings.push(string(text.get(synonyms[0].span.clone()).unwrap_or_default()));
            }
            groups.push([b"(", &strings.join(&b" OR "[..])[..], b")"].concat());
        }
        Ok(if groups.is_empty() { string(b"") } else { groups.join(&b" AND "[..]) })
    }

    /// The terms within the bound of `typed`, closest first, without their token data.
    fn neighbours(&self, search: &mut Statement, typed: &[u8]) -> Result<Vec<Vec<u8>>> {
        let bound = self.bound.unwrap_or_else(|| bound_by_length(typed));
        let neighbours = self.index.near(typed, bound, self.metric, |metric| {
            let chi =
                if metric == self.metric { self.chi.to_vec() } else { metric.to_string().into() };
            let [vocabulary, typed, chi] = [self.vocabulary, typed, &chi].map(Output::text);
            search.map(&[vocabulary, typed, Output::Real(bound.as_f64()), chi], |row| {
                let distance = Distance::try_from(row.get(1).number().unwrap_or_default())?;
                Ok((distance, row.get(0).bytes()?.unwrap_or_default().to_vec()))
            })
        })?;
        Ok(neighbours.into_iter().map(|(_, term)| term).collect())
    }
}

/// The default bound, which is the same as the default of `ulev-tantivy`. A very short word gets no
/// edit, because it would match too many others.
fn bound_by_length(term: &[u8]) -> Distance {
    match String::from_utf8_lossy(term).chars().count() {
        0..=2 => 0.into(),
        3..=5 => 1.into(),
        _ => 2.into(),
    }
}
