//! Searches an in-memory lexicon of one segment and field. This is the fastest way.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};
use tantivy::SegmentReader;
use tantivy::directory::FileSlice;
use tantivy::postings::TermInfo;
use tantivy::schema::Field;
use ulev_core::{Distance, Lexicon, Metric, WordId};

use super::{Matcher, Visit, key, postings};
use crate::invalid;

/// The keys that hold text, and where their postings are.
pub(super) struct SegmentLexicon {
    keys: Lexicon,
    /// The ids by the hash of their keys. A search box tries many keys that do not exist.
    ids: HashTable<WordId>,
    hasher: DefaultHashBuilder,
    /// The info of each key, by word id. Getting it from tantivy's dictionary would take a
    /// second lookup, which in an sstable decodes a whole block.
    infos: Box<[TermInfo]>,
    /// The field's posting lists. Opening their file takes as long as reading dozens of them.
    pub postings: Option<FileSlice>,
}

impl SegmentLexicon {
    pub fn new(segment: &SegmentReader, field: Field) -> tantivy::Result<SegmentLexicon> {
        let field_type = segment.schema().get_field_entry(field).field_type().value_type();
        let index = segment.inverted_index(field)?;
        let mut stream = index.terms().stream()?;
        let entries =
            std::iter::from_fn(|| stream.next().map(|(key, info)| (key.to_vec(), info.clone())));
        let mut infos = Vec::new();
        let texts = entries.filter(|(key, _)| key::path_len(field_type, key).is_some());
        let keys = texts.map(|(key, info)| {
            infos.push(info);
            key
        });
        let keys = Lexicon::new(keys).map_err(invalid)?;

        let hasher = DefaultHashBuilder::default();
        let hash_of = |id: &WordId| hasher.hash_one(keys.word(*id).unwrap_or_default());
        let mut ids = HashTable::with_capacity(keys.len());
        for id in keys.iter().filter_map(|(key, _)| keys.id(key)) {
            ids.insert_unique(hash_of(&id), id, hash_of);
        }
        let postings = postings::open(segment, field);
        Ok(SegmentLexicon { keys, ids, hasher, infos: infos.into(), postings })
    }

    pub fn memory_usage(&self) -> usize {
        self.keys.memory_usage() + self.ids.allocation_size() + size_of_val(&*self.infos)
    }

    pub fn get(&self, key: &[u8]) -> Option<&TermInfo> {
        let id = self.ids.find(self.hasher.hash_one(key), |&id| self.keys.word(id) == Some(key))?;
        self.infos.get(id.index())
    }

    /// Visits every matching term.
    ///
    /// The lexicon cannot require an exact head, so it is searched for the whole key. That misses
    /// no match, because a common prefix never increases a distance. It also finds keys with an
    /// edit inside the head, so each hit is checked again if there is a head.
    pub fn search(&self, matcher: &Matcher, visit: Visit<'_>) -> tantivy::Result<()> {
        let Matcher { key, bound, metric, .. } = matcher;
        if matcher.head().is_empty() {
            return self.search_whole(key, *bound, metric, visit);
        }
        self.search_whole(key, *bound, metric, &mut |key, _, info| {
            if let Some(distance) = matcher.distance(key) {
                visit(key, distance, info);
            }
        })
    }

    /// Visits every key within a bound of `typed`.
    pub fn search_whole(
        &self,
        typed: &[u8],
        bound: Distance,
        metric: &Metric,
        visit: Visit<'_>,
    ) -> tantivy::Result<()> {
        for hit in self.keys.search(typed, bound, metric).map_err(invalid)? {
            if let Some(info) = self.infos.get(hit.id.index()) {
                visit(hit.word, hit.distance, info);
            }
        }
        Ok(())
    }
}
