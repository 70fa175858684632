//! The fastest way: the terms of one segment and field, in memory.

use tantivy::SegmentReader;
use tantivy::postings::TermInfo;
use tantivy::schema::Field;
use ulev_core::{Lexicon, MAX_CHARS};

use super::{Matcher, Visit, key};
use crate::invalid;

/// The keys that hold text, and where their postings are.
pub(super) struct SegmentLexicon {
    keys: Lexicon,
    /// By word id. Asking the dictionary costs a second search, and in an sstable a whole block.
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

    /// The lexicon's limit counts the head too, and the pattern's does not.
    pub fn can_serve(matcher: &Matcher) -> bool {
        matcher.key.len() <= MAX_CHARS
    }

    /// A shared head never adds to a distance. So the keys near the whole typed key are every
    /// match, and some with an edit in the head.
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
