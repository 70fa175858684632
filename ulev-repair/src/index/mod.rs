//! An index in memory: the search box for a plain list of records.
//!
//! ```
//! use ulev_repair::Settings;
//! use ulev_repair::index::{Id, Index};
//!
//! let mut index = Index::new(["title", "body"], &Settings::default().typeahead(true))?;
//! index.add(7, ["Claw hammer", "Forged steel"])?;
//!
//! let hit = &index.search("clawham")?[0];
//! assert_eq!(*hit.id, Id::Integer(7));
//! assert_eq!(hit.reading.repairs[0].terms, ["claw", "hammer"]);
//! assert_eq!(index.suggest("hamer ")?.as_deref(), Some("hammer "));
//! # Ok::<(), ulev_repair::index::Error>(())
//! ```
//!
//! It is an [engine](crate::engine) like tantivy and FTS5, so it has their settings and their
//! ranking. It cannot be saved.

mod documents;
mod error;
mod postings;
mod query;
mod reader;
mod store;
mod terms;
mod tokenizer;

use std::borrow::Cow;
use std::fmt;

pub use self::documents::Id;
pub use self::error::Error;
use self::query::Filter;
pub use self::query::{Hit, Query};
use self::reader::Reader;
use self::store::{Scratch, Store};
use self::tokenizer::Tokenizer;
use crate::engine::{Doc, Field, Highlighter, Repairer, Suggester};
use crate::{Reading, Settings};

/// Documents with ids and text fields, which can be searched and changed in any order.
///
/// Each change does all of its own work, so the search after it is as fast as any other.
#[derive(Clone)]
pub struct Index {
    fields: Vec<String>,
    repairer: Repairer,
    store: Store,
}

impl Index {
    /// The most fields.
    pub const MAX_FIELDS: usize = 256;

    /// The most documents.
    pub const MAX_DOCUMENTS: usize = 16_000_000;

    /// The most bytes in all texts and ids together: 1 GiB, or 128 MiB on a 32-bit target such as
    /// WebAssembly.
    pub const MAX_BYTES: usize = if usize::BITS > 32 { 1 << 30 } else { 1 << 27 };

    /// An empty index with these fields.
    ///
    /// # Errors
    ///
    /// If there is no field or over [`MAX_FIELDS`](Index::MAX_FIELDS), two have one name, or
    /// [`Repairer::new`] refuses the settings.
    pub fn new(
        fields: impl IntoIterator<Item = impl Into<String>>,
        settings: &Settings,
    ) -> Result<Index, Error> {
        let fields: Vec<String> = fields.into_iter().map(Into::into).collect();
        check_limit("fields", fields.len(), Index::MAX_FIELDS)?;
        if let Some(at) = (0..fields.len()).find(|&at| fields[..at].contains(&fields[at])) {
            return Err(Error::RepeatedField { name: fields[at].clone() });
        }
        let repairer = repairer(&fields, settings)?;
        Ok(Index { store: Store::new(fields.len()), fields, repairer })
    }

    /// The names of the fields.
    pub fn fields(&self) -> &[String] {
        &self.fields
    }

    /// The number of documents.
    pub fn len(&self) -> usize {
        self.store.documents.len()
    }

    /// Whether there is no document.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether a document has this id.
    pub fn contains(&self, id: impl Into<Id>) -> bool {
        self.store.documents.find(&id.into()).is_some()
    }

    /// Adds a document, in place of any that has its id. `texts` are in the order of the fields,
    /// and those that are missing at the end are empty.
    ///
    /// # Errors
    ///
    /// If there are more texts than fields, or the index would be over
    /// [`MAX_DOCUMENTS`](Index::MAX_DOCUMENTS) or [`MAX_BYTES`](Index::MAX_BYTES). The index is
    /// then unchanged.
    pub fn add(
        &mut self,
        id: impl Into<Id>,
        texts: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<(), Error> {
        self.add_all([(id, texts)])
    }

    /// Adds many documents, several times as fast as one at a time.
    ///
    /// # Errors
    ///
    /// As for [`add`](Index::add). The documents before the refused one have been added.
    pub fn add_all(
        &mut self,
        documents: impl IntoIterator<Item = (impl Into<Id>, impl IntoIterator<Item = impl AsRef<str>>)>,
    ) -> Result<(), Error> {
        let mut scratch = Scratch::default();
        let outcome = documents.into_iter().try_for_each(|(id, texts)| {
            let texts: Vec<_> = texts.into_iter().collect();
            self.check_and_add(id.into(), texts.iter().map(AsRef::as_ref).collect(), &mut scratch)
        });
        self.store.finish().and(outcome)
    }

    /// Removes the document with this id, and returns whether there was one.
    pub fn remove(&mut self, id: impl Into<Id>) -> bool {
        let Some(doc) = self.store.documents.find(&id.into()) else { return false };
        self.store.remove(doc);
        let outcome = self.store.finish();
        debug_assert!(outcome.is_ok(), "fewer terms are within the limits of a lexicon too");
        true
    }

    /// The best hits of a text or a [`Query`], best first. Of equal hits, the one that was added or
    /// replaced earlier comes first.
    ///
    /// # Errors
    ///
    /// If the text is over the limits of [`Repairer::check`], or [`Repairer::new`] refuses the
    /// query's settings.
    pub fn search<'q>(&self, query: impl Into<Query<'q>>) -> Result<Vec<Hit<'_>>, Error> {
        let query = query.into();
        let repairer = self.repairer_for(&query)?;
        self.page(&repairer, query)
    }

    /// "Did you mean": the text with its typos, splits and joins put right as the best hit has
    /// them, or `None` if that hit needs no such repair. The limit and the offset do not count.
    ///
    /// # Errors
    ///
    /// As for [`search`](Index::search).
    pub fn suggest<'q>(&self, query: impl Into<Query<'q>>) -> Result<Option<String>, Error> {
        let query = query.into().offset(0).limit(1);
        let repairer = self.repairer_for(&query)?;
        let suggester = Suggester::new(&repairer)?;
        let Some(hit) = self.page(suggester.repairer(), query)?.pop() else { return Ok(None) };
        let stored: Vec<_> = hit.texts.iter().map(|&text| vec![text.to_owned()]).collect();
        suggester.respell(query.text, &hit.reading, &mut Tokenizer, &stored)
    }

    fn check_and_add(
        &mut self,
        id: Id,
        mut texts: Vec<&str>,
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        if texts.len() > self.fields.len() {
            return Err(Error::TooManyTexts { texts: texts.len(), fields: self.fields.len() });
        }
        texts.resize(self.fields.len(), "");
        let documents = &self.store.documents;
        let replaced = documents.find(&id).map(|doc| documents.get(doc));
        let count = documents.len() + usize::from(replaced.is_none());
        check_limit("documents", count, Index::MAX_DOCUMENTS)?;
        let kept = documents.text_len() - replaced.map_or(0, |document| document.text_len());
        let lengths = texts.iter().map(|text| text.len());
        let bytes = lengths.fold(kept + id.text_len(), usize::saturating_add);
        check_limit("bytes", bytes, Index::MAX_BYTES)?;
        self.store.add(id, &texts, scratch);
        Ok(())
    }

    fn repairer_for(&self, query: &Query<'_>) -> Result<Cow<'_, Repairer>, Error> {
        match query.settings {
            Some(settings) => repairer(&self.fields, settings).map(Cow::Owned),
            None => Ok(Cow::Borrowed(&self.repairer)),
        }
    }

    fn page(&self, repairer: &Repairer, query: Query<'_>) -> Result<Vec<Hit<'_>>, Error> {
        let mut reader = Reader::new(&self.store, query.filter);
        let mut search = repairer.search(query.text, &mut reader)?;
        let end = query.offset.saturating_add(query.limit).min(self.len());
        search.expect(end);
        let mut hits = Vec::new();
        for place in 0..end {
            let Some((doc, _)) = search.next_document(&mut reader)? else { break };
            if place >= query.offset
                && let Some(hit) = search.hit(repairer, &mut reader, doc)?
            {
                hits.push(self.hit(repairer, doc, hit.score(), search.reading(&hit)));
            }
        }
        Ok(hits)
    }

    fn hit(&self, repairer: &Repairer, doc: Doc, score: f32, reading: Reading) -> Hit<'_> {
        let Store { terms, documents, .. } = &self.store;
        let texts: Vec<_> =
            (0..self.fields.len()).map(|field| documents.text(doc, field)).collect();
        let matched = reading.repairs.iter().flat_map(|repair| &repair.terms);
        let matched: Vec<_> = matched.filter_map(|term| terms.id(term)).collect();
        let highlight = |field: usize| {
            // A field with nothing to mark is not worth tokenizing.
            if !documents.terms(doc, field).iter().any(|term| matched.contains(term)) {
                return Vec::new();
            }
            let highlighter = Highlighter::new(repairer, field, reading.repairs.iter().cloned());
            highlighter.marks(texts[field], &tokenizer::tokens(texts[field]))
        };
        let highlights = (0..self.fields.len()).map(highlight).collect();
        Hit { id: &documents.get(doc).id, score, reading, texts, highlights }
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut index = f.debug_struct("Index");
        index.field("fields", &self.fields).field("len", &self.len()).finish_non_exhaustive()
    }
}

const _: () = assert!(Index::MAX_DOCUMENTS < postings::DOC_LIMIT);
const _: () = assert!(Index::MAX_FIELDS - 1 <= postings::FieldNumber::MAX as usize);

fn repairer(names: &[String], settings: &Settings) -> Result<Repairer, Error> {
    let fields = names.iter().map(|name| Field { is_stored: true, ..Field::new(name, 0) });
    Repairer::new(settings, fields.collect(), &mut Tokenizer)
}

fn check_limit(unit: &'static str, count: usize, limit: usize) -> Result<(), Error> {
    if count > limit { Err(Error::OverLimit { unit, count, limit }) } else { Ok(()) }
}
