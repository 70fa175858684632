//! Searches an in-memory lexicon of one segment and field. This is the fastest way.

use tantivy::SegmentReader;
use tantivy::postings::TermInfo;
use tantivy::schema::Field;
use ulev_core::{Lexicon, MAX_CHARS};

use super::{Matcher, Visit, key};
use crate::invalid;

/// The keys that hold text, and where their postings are.
pub(super) struct SegmentLexicon {
    keys: Lexicon,
    /// The `TermInfo` of each key, by word id. Getting it from tantivy's dictionary would take a
    /// second lookup, which in an sstable decodes a whole block.
    infos: Box<[TermInfo]>,
}

impl SegmentLexicon {
    pub fn new(segment: &SegmentReader, field: Field) -> tantivy::Result<SegmentLexicon> {
        let field_type = segment.schema().get_field_entry(field).field_type().value_type();
        let index = segment.inverted_index(field)?;
        let (mut stream, mut infos) = (index.terms().stream()?, Vec::new());
        let entries =
            std::iter::from_fn(|| stream.next().map(|(key, info)| (key.to_vec(), info.clone())));
        let texts = entries.filter(|(key, _)| key::path_len(field_type, key).is_some());
        let keys = Lexicon::new(texts.map(|(key, info)| {
            infos.push(info);
            key
        }));
        Ok(SegmentLexicon { keys: keys.map_err(invalid)?, infos: infos.into() })
    }

    pub fn memory_usage(&self) -> usize {
        self.keys.memory_usage() + size_of_val(&*self.infos)
    }

    pub fn get(&self, key: &[u8]) -> Option<TermInfo> {
        self.infos.get(self.keys.id(key)?.index()).cloned()
    }

    /// Whether the lexicon accepts this typed word. It searches for the whole key, so a key can be
    /// too long for it although the part after the head fits a pattern.
    pub fn can_serve(matcher: &Matcher) -> bool {
        matcher.key.len() <= MAX_CHARS
    }

    /// Visits every matching term.
    ///
    /// The lexicon cannot require an exact head, so it is searched for the whole key. That misses
    /// no match, because a common prefix never increases a distance. It also finds keys with an
    /// edit inside the head, so each hit is checked again if there is a head.
    pub fn search(&self, matcher: &Matcher, visit: Visit<'_>) -> tantivy::Result<()> {
        for hit in
            self.keys.search(&matcher.key, matcher.bound, &matcher.metric).map_err(invalid)?
        {
            let distance = match matcher.head() {
                [] => Some(hit.distance),
                _ => matcher.distance(hit.word),
            };
            if let Some(distance) = distance {
                visit(hit.word, distance, self.infos.get(hit.id.index()));
            }
        }
        Ok(())
    }
}
