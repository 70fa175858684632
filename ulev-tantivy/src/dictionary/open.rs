//! The term dictionary of one segment and field, opened once for any number of searches.

use std::cell::OnceCell;
use std::sync::Arc;

use fst::raw::Fst;
use tantivy::directory::OwnedBytes;
use tantivy::postings::TermInfo;
use tantivy::schema::{Field, Type};
use tantivy::{InvertedIndexReader, SegmentReader};
use ulev_repair::engine::TermText;

use super::lexicon::SegmentLexicon;
use super::{Matcher, Visit, paths, stream, text, warmer};

pub(crate) struct Dictionary {
    segment: SegmentReader,
    pub field: Field,
    pub index: Arc<InvertedIndexReader>,
    lexicon: Option<Arc<SegmentLexicon>>,
    /// Opened by the first search that no lexicon serves.
    fst: OnceCell<Option<Fst<OwnedBytes>>>,
}

impl Dictionary {
    pub fn open(segment: &SegmentReader, field: Field) -> tantivy::Result<Self> {
        let lexicon = warmer::lexicon_at((segment.segment_id(), field));
        let index = segment.inverted_index(field)?;
        Ok(Dictionary { segment: segment.clone(), field, index, lexicon, fst: OnceCell::new() })
    }

    /// Visits every matching term, in no particular order.
    pub fn search(&self, matcher: &Matcher, visit: Visit<'_>) -> tantivy::Result<()> {
        if let Some(lexicon) = self.lexicon.as_ref().filter(|_| SegmentLexicon::can_serve(matcher))
        {
            return lexicon.search(matcher, visit);
        }
        let terms = self.index.terms();
        match self.fst.get_or_init(|| super::fst::open(&self.segment, self.field, terms)) {
            Some(fst) => super::fst::search(matcher, fst, visit),
            None => stream::search(matcher, terms, visit),
        }
    }

    /// Looks up a key that holds text. `None` if the dictionary lacks it.
    pub fn get(&self, key: &[u8]) -> std::io::Result<Option<TermInfo>> {
        match &self.lexicon {
            Some(lexicon) => Ok(lexicon.get(key)),
            None => self.index.terms().get(key),
        }
    }

    /// The text of every term, with a separator between two.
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
