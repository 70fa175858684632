//! Keeps a lexicon for each segment and field, for as long as the segment is searched.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, Weak};

use tantivy::index::SegmentId;
use tantivy::schema::Field;
use tantivy::{Searcher, SearcherGeneration, Warmer};

use super::key;
use super::lexicon::SegmentLexicon;

type LexiconKey = (SegmentId, Field);

/// Weak references to the lexicons of all warmers in the process.
///
/// tantivy gives a query no access to its reader's warmers, so queries look here instead. No entry
/// can be stale, because a segment's id is unique and its terms never change.
static REGISTRY: RwLock<BTreeMap<LexiconKey, Weak<SegmentLexicon>>> = RwLock::new(BTreeMap::new());

/// Speeds up every fuzzy query on some fields, by keeping their terms in memory.
///
/// Register one with each reader, and keep it: tantivy holds only a weak reference. Queries need
/// no change, and find the same documents. A lexicon is built when its segment is first loaded,
/// and freed about a second after the last searcher of that segment is dropped.
///
/// ```
/// # use tantivy::schema::{Schema, TEXT};
/// use std::sync::Arc;
/// use ulev_tantivy::LexiconWarmer;
///
/// # let mut schema = Schema::builder();
/// # let body = schema.add_text_field("body", TEXT);
/// # let index = tantivy::Index::create_in_ram(schema.build());
/// # let mut writer = index.writer(15_000_000)?;
/// # writer.add_document(tantivy::doc!(body => "hello world"))?;
/// # writer.commit()?;
/// let warmer = Arc::new(LexiconWarmer::new([body]));
/// let reader = index.reader_builder().warmers(vec![Arc::downgrade(&warmer) as _]).try_into()?;
/// assert!(warmer.memory_usage() > 0);
/// # Ok::<(), tantivy::TantivyError>(())
/// ```
pub struct LexiconWarmer {
    fields: Vec<Field>,
    lexicons: Mutex<BTreeMap<LexiconKey, Arc<SegmentLexicon>>>,
}

impl LexiconWarmer {
    /// A warmer for these text or JSON fields. Any other field fails the reader that it warms.
    pub fn new(fields: impl IntoIterator<Item = Field>) -> LexiconWarmer {
        LexiconWarmer { fields: fields.into_iter().collect(), lexicons: Mutex::default() }
    }

    /// The bytes that its lexicons take now.
    pub fn memory_usage(&self) -> usize {
        self.lexicons().values().map(|lexicon| lexicon.memory_usage()).sum()
    }

    fn lexicons(&self) -> MutexGuard<'_, BTreeMap<LexiconKey, Arc<SegmentLexicon>>> {
        self.lexicons.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Drops this warmer's lexicons of all other segments, and removes dead entries from the
    /// registry.
    fn retain_segments(&self, is_live: impl Fn(&SegmentId) -> bool) {
        self.lexicons().retain(|(segment, _), _| is_live(segment));
        let mut registry = REGISTRY.write().unwrap_or_else(PoisonError::into_inner);
        registry.retain(|_, lexicon| lexicon.strong_count() > 0);
    }
}

impl Warmer for LexiconWarmer {
    fn warm(&self, searcher: &Searcher) -> tantivy::Result<()> {
        for &field in &self.fields {
            key::text_indexing(searcher.schema(), field)?;
            for segment in searcher.segment_readers() {
                let lexicon_key = (segment.segment_id(), field);
                let lexicon = match lexicon_at(lexicon_key) {
                    Some(lexicon) => lexicon,
                    None => publish(lexicon_key, SegmentLexicon::new(segment, field)?),
                };
                self.lexicons().insert(lexicon_key, lexicon);
            }
        }
        Ok(())
    }

    fn garbage_collect(&self, live: &[&SearcherGeneration]) {
        self.retain_segments(|id| {
            live.iter().any(|generation| generation.segments().contains_key(id))
        });
    }
}

impl Drop for LexiconWarmer {
    fn drop(&mut self) {
        self.retain_segments(|_| false);
    }
}

impl fmt::Debug for LexiconWarmer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LexiconWarmer").field("fields", &self.fields).finish_non_exhaustive()
    }
}

/// The lexicon that some warmer holds for a segment and field, if any does.
pub(super) fn lexicon_at(lexicon_key: LexiconKey) -> Option<Arc<SegmentLexicon>> {
    REGISTRY.read().unwrap_or_else(PoisonError::into_inner).get(&lexicon_key)?.upgrade()
}

/// Adds a lexicon to the registry, and returns it. If another warmer has added one for the same key
/// in the meantime, returns that one instead, so that both warmers share it.
fn publish(lexicon_key: LexiconKey, lexicon: SegmentLexicon) -> Arc<SegmentLexicon> {
    let mut registry = REGISTRY.write().unwrap_or_else(PoisonError::into_inner);
    let lexicon =
        registry.get(&lexicon_key).and_then(Weak::upgrade).unwrap_or_else(|| Arc::new(lexicon));
    registry.insert(lexicon_key, Arc::downgrade(&lexicon));
    lexicon
}
