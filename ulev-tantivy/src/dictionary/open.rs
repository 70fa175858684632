//! The term dictionary of one segment and field, opened once for any number of searches.

use std::cell::OnceCell;
use std::sync::Arc;

use tantivy::directory::FileSlice;
use tantivy::postings::TermInfo;
use tantivy::schema::{Field, Type};
use tantivy::{InvertedIndexReader, SegmentReader};
use ulev_core::MAX_CHARS;
use ulev_repair::engine::{Lookup, TermText};

use super::fst::FstDictionary;
use super::lexicon::SegmentLexicon;
use super::{Matcher, Visit, paths, postings, stream, text, warmer};

pub(crate) struct Dictionary {
    segment: SegmentReader,
    pub field: Field,
    pub index: Arc<InvertedIndexReader>,
    lexicon: Option<Arc<SegmentLexicon>>,
    /// Opened by the first search that no lexicon serves.
    fst: OnceCell<Option<FstDictionary>>,
    /// Opened on first use, unless the lexicon has it.
    postings: OnceCell<Option<FileSlice>>,
}

impl Dictionary {
    pub fn open(segment: &SegmentReader, field: Field) -> tantivy::Result<Self> {
        let lexicon = warmer::lexicon_at((segment.segment_id(), field));
        let index = segment.inverted_index(field)?;
        Ok(Dictionary {
            segment: segment.clone(),
            field,
            index,
            lexicon,
            fst: OnceCell::new(),
            postings: OnceCell::new(),
        })
    }

    /// Visits every matching term, in no particular order.
    pub fn search(&self, matcher: &Matcher, visit: Visit<'_>) -> tantivy::Result<()> {
        if let Some(lexicon) = self.lexicon_for(&matcher.key) {
            return lexicon.search(matcher, visit);
        }
        let terms = self.index.terms();
        match self.fst.get_or_init(|| super::fst::open(&self.segment, self.field, terms)) {
            Some(fst) => fst.search(matcher, visit),
            None => stream::search(matcher, terms, visit),
        }
    }

    /// Visits at least the terms that a search box asks for under a JSON path. `path` is empty in
    /// a text field.
    pub fn search_for(
        &self,
        lookup: Lookup<'_>,
        path: &[u8],
        visit: Visit<'_>,
    ) -> tantivy::Result<()> {
        let typed = lookup.typed.as_bytes();
        match self.lexicon_for(typed).filter(|_| path.is_empty()) {
            // The lexicon compiles a pattern of its own, so it needs no matcher.
            Some(lexicon) => lexicon.search_whole(typed, lookup.bound, lookup.metric, visit),
            None => self.search(&Matcher::for_lookup(self.field, path, lookup)?, visit),
        }
    }

    /// The lexicon, if there is one and it accepts this key. It searches for the whole key, so a
    /// key can be too long for it although the part after the head fits a pattern.
    fn lexicon_for(&self, key: &[u8]) -> Option<&SegmentLexicon> {
        self.lexicon.as_deref().filter(|_| key.len() <= MAX_CHARS)
    }

    /// Looks up a key that holds text. `None` if the dictionary lacks it.
    pub fn get(&self, key: &[u8]) -> std::io::Result<Option<TermInfo>> {
        match &self.lexicon {
            Some(lexicon) => Ok(lexicon.get(key).cloned()),
            None => self.index.terms().get(key),
        }
    }

    /// The field's posting lists, for a [`ListReader`](super::ListReader).
    pub fn postings(&self) -> Option<&FileSlice> {
        match &self.lexicon {
            Some(lexicon) => lexicon.postings.as_ref(),
            None => {
                self.postings.get_or_init(|| postings::open(&self.segment, self.field)).as_ref()
            }
        }
    }

    /// The text of every term.
    pub fn text(&self) -> tantivy::Result<Arc<TermText>> {
        text::of((self.segment.segment_id(), self.field), &self.index, self.value_type())
    }

    fn value_type(&self) -> Type {
        self.segment.schema().get_field_entry(self.field).field_type().value_type()
    }

    /// The [paths](super::key) under which this field holds text. A text field has one, which is
    /// empty.
    pub fn paths(&self) -> tantivy::Result<Vec<Vec<u8>>> {
        match self.value_type() {
            Type::Json => paths::with_text(self.index.terms()),
            _ => Ok(vec![Vec::new()]),
        }
    }
}
