//! An FTS5 table's terms and postings, as `ulev-repair` asks for them.

use std::cell::RefCell;
use std::rc::Rc;

use ulev_core::{Distance, Metric};
use ulev_repair::engine::{Doc, Lists, Lookup, Postings, Token, Tokenizers, Vocabulary, Zone};

use super::cache::TermPostings;
use super::storage::Statements;
use super::{OpenTable, TERM_COLUMN};
use crate::error::{Error, Result};
use crate::fts5_index::Typed;
use crate::search::Query;
use crate::session::Session;

/// An open table during one callback.
pub(super) struct Engine<'a> {
    session: &'a Session,
    pub table: &'a mut OpenTable,
    statements: Statements,
    /// Whether the cache has been checked during this callback. Between two callbacks, the
    /// application may have written to the table.
    is_cache_checked: bool,
}

impl<'a> Engine<'a> {
    pub fn new(session: &'a Session, table: &'a mut OpenTable) -> Engine<'a> {
        Engine { session, table, statements: Statements::default(), is_cache_checked: false }
    }

    /// Switches to a private copy of the cache, if the table has changed since the search began.
    ///
    /// Otherwise postings of the changed table would be added to the old snapshot's cache. A
    /// rollback can make that snapshot valid again, and later searches would then get wrong
    /// postings.
    fn check_cache(&mut self) -> Result<()> {
        let OpenTable { vocabulary, cache, .. } = self.table;
        if !std::mem::replace(&mut self.is_cache_checked, true) && Rc::strong_count(cache) > 1 {
            let current = self.session.sources.postings_cache(
                self.session.connection,
                vocabulary,
                TERM_COLUMN,
            )?;
            if current.is_none_or(|current| !Rc::ptr_eq(&current, cache)) {
                let detached = cache.borrow().detached();
                *cache = Rc::new(RefCell::new(detached));
            }
        }
        Ok(())
    }

    /// Calls `found` once for each term within the bound of `typed`, with its distance.
    fn terms(
        &mut self,
        typed: &str,
        bound: Distance,
        metric: &Metric,
        mut found: impl FnMut(&[u8], Distance),
    ) -> Result<()> {
        let (session, OpenTable { vocabulary, index, metrics, cache, .. }) =
            (self.session, &mut *self.table);
        // One search looks up terms many times, so it uses the snapshot that it began with
        // directly, without checking its freshness each time.
        if let Some(terms) = cache.borrow().terms.as_ref().filter(|_| !index.has_token_data) {
            terms
                .search(typed, bound, metric)?
                .iter()
                .for_each(|hit| found(hit.word, hit.distance));
            return Ok(());
        }
        let terms = index.near(typed.as_bytes(), bound, metric, |metric| {
            let known =
                metrics.iter().position(|(known, _)| known == metric).unwrap_or_else(|| {
                    metrics.push((metric.clone(), metric.to_string()));
                    metrics.len() - 1
                });
            let query =
                Query { typed: typed.as_bytes(), bound, chi: metrics[known].1.as_bytes(), metric };
            let (found, _) =
                session.sources.search(session.connection, vocabulary, TERM_COLUMN, &query)?;
            Ok(found
                .into_iter()
                .filter_map(|found| Some((found.distance, found.word.into_bytes()?)))
                .collect())
        })?;
        terms.iter().for_each(|(distance, term)| found(term, *distance));
        Ok(())
    }

    fn postings(&mut self, term: &str) -> Result<Rc<TermPostings>> {
        self.check_cache()?;
        let (connection, table) = (self.session.connection, &*self.table);
        if let Some(postings) = table.cache.borrow().postings(term) {
            return Ok(postings);
        }
        self.session.add_positions_function()?;
        let typed = Typed { text: &[], locale: &table.locale };
        let (operand, mut tokens) =
            (typed.operand(connection, table.index.spelling(term.as_bytes())?)?, Vec::new());
        table.storage.tokens(
            (connection, &mut self.statements),
            operand,
            |rowid, field, position| {
                tokens.push((field, table.cache.borrow_mut().doc(rowid), position));
            },
        )?;
        let postings = Rc::new(TermPostings::new(tokens));
        table.cache.borrow_mut().insert(term, &postings);
        Ok(postings)
    }

    #[cold]
    fn read_length(&mut self, field: usize, doc: Doc) -> Result<f32> {
        self.check_cache()?;
        let (rowid, sql) = (self.id(doc), (self.session.connection, &mut self.statements));
        let lengths = self.table.storage.relative_lengths(sql, rowid)?;
        self.table.cache.borrow_mut().set_lengths(doc, &lengths);
        Ok(lengths[field])
    }
}

impl Tokenizers for Engine<'_> {
    type Error = Error;

    fn tokens(&mut self, _: usize, text: &str) -> Result<Vec<Token>> {
        let mut next_position = 0;
        let tokens = self.table.index.tokens(text.as_bytes())?.into_iter().filter_map(|token| {
            next_position += u32::from(!token.is_synonym);
            let term = String::from_utf8(token.term).ok()?;
            let mut converted = Token::new(term, token.span, next_position.saturating_sub(1));
            converted.is_synonym = token.is_synonym;
            Some(converted)
        });
        Ok(tokens.collect())
    }
}

/// A term needs no key, because one `MATCH` finds it in every column.
impl Vocabulary for Engine<'_> {
    type Key = ();

    fn search(
        &mut self,
        lookup: Lookup<'_>,
        found: &mut dyn FnMut(&str, Distance, ()),
    ) -> Result<()> {
        self.terms(lookup.typed, lookup.bound, lookup.metric, |term, distance| {
            // Nobody can have meant a term that is not text.
            if let Ok(term) = str::from_utf8(term) {
                found(term, distance, ());
            }
        })
    }

    fn get(&mut self, _: usize, term: &str) -> Result<Vec<()>> {
        let mut keys = Vec::new();
        self.terms(term, 0.into(), &Metric::levenshtein(), |_, _| keys.push(()))?;
        Ok(keys)
    }
}

impl Postings for Engine<'_> {
    fn read(&mut self, term: &str, (): &(), lists: &mut Lists) -> Result<()> {
        let postings = self.postings(term)?;
        for (field, range) in postings.fields.iter().cloned() {
            lists.start(Zone { field, path: 0 });
            lists.extend(&postings.docs[range.clone()], &postings.frequencies[range]);
        }
        self.table.read.insert(term.into(), postings);
        Ok(())
    }

    fn positions(
        &mut self,
        term: &str,
        (): &(),
        zone: Zone,
        docs: &[Doc],
        found: &mut dyn FnMut(&[u32]),
    ) -> Result<()> {
        let postings = self.table.read.get(term);
        docs.iter()
            .for_each(|&doc| found(postings.map_or(&[], |it| it.positions(zone.field, doc))));
        Ok(())
    }

    #[inline]
    fn relative_length(&mut self, field: usize, doc: Doc) -> Result<f32> {
        let known = self.table.cache.borrow().length(doc, field);
        known.map_or_else(|| self.read_length(field, doc), Ok)
    }

    fn total_documents(&mut self) -> Result<u64> {
        Ok(self.table.storage.totals(self.session.connection)?.0)
    }

    fn id(&self, doc: Doc) -> i64 {
        self.table.cache.borrow().rowid(doc)
    }
}
