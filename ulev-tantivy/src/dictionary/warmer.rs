//! Keeps a lexicon for each segment and field, for as long as the segment is searched.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, Weak};

use tantivy::index::SegmentId;
use tantivy::schema::Field;
use tantivy::{Searcher, SearcherGeneration, Warmer};

use super::key;
use super::lexicon::SegmentLexicon;

type Place = (SegmentId, Field);

/// The lexicons that warmers own. tantivy gives a query no way to its reader's warmers, so they
/// meet here. A segment's id is unique and its terms never change, so no entry can be stale.
static WARM: RwLock<BTreeMap<Place, Weak<SegmentLexicon>>> = RwLock::new(BTreeMap::new());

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
    lexicons: Mutex<BTreeMap<Place, Arc<SegmentLexicon>>>,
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

    fn lexicons(&self) -> MutexGuard<'_, BTreeMap<Place, Arc<SegmentLexicon>>> {
        self.lexicons.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn keep(&self, is_live: impl Fn(&SegmentId) -> bool) {
        self.lexicons().retain(|(segment, _), _| is_live(segment));
        let mut warm = WARM.write().unwrap_or_else(PoisonError::into_inner);
        warm.retain(|_, lexicon| lexicon.strong_count() > 0);
    }
}

impl Warmer for LexiconWarmer {
    fn warm(&self, searcher: &Searcher) -> tantivy::Result<()> {
        for &field in &self.fields {
            key::text_indexing(searcher.schema(), field)?;
            for segment in searcher.segment_readers() {
                let place = (segment.segment_id(), field);
                let lexicon = match lexicon_at(place) {
                    Some(lexicon) => lexicon,
                    None => publish(place, SegmentLexicon::new(segment, field)?),
                };
                self.lexicons().insert(place, lexicon);
            }
        }
        Ok(())
    }

    fn garbage_collect(&self, live: &[&SearcherGeneration]) {
        self.keep(|id| live.iter().any(|generation| generation.segments().contains_key(id)));
    }
}

impl Drop for LexiconWarmer {
    fn drop(&mut self) {
        self.keep(|_| false);
    }
}

impl fmt::Debug for LexiconWarmer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LexiconWarmer").field("fields", &self.fields).finish_non_exhaustive()
    }
}

pub(super) fn lexicon_at(place: Place) -> Option<Arc<SegmentLexicon>> {
    WARM.read().unwrap_or_else(PoisonError::into_inner).get(&place)?.upgrade()
}

/// Offers a lexicon to queries. If another warmer was quicker, both keep that one's.
fn publish(place: Place, lexicon: SegmentLexicon) -> Arc<SegmentLexicon> {
    let mut warm = WARM.write().unwrap_or_else(PoisonError::into_inner);
    let lexicon = warm.get(&place).and_then(Weak::upgrade).unwrap_or_else(|| Arc::new(lexicon));
    warm.insert(place, Arc::downgrade(&lexicon));
    lexicon
}
