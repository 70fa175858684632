//! The fastest way: a lexicon in memory for each segment and field.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, Weak};

use tantivy::index::SegmentId;
use tantivy::schema::Field;
use tantivy::termdict::TermDictionary;
use tantivy::{Searcher, SearcherGeneration, SegmentReader, Warmer};
use ulev_core::{Lexicon, MAX_CHARS};

use super::{Found, Matcher, key};
use crate::invalid;

type Place = (SegmentId, Field);

/// The lexicons that warmers own. tantivy gives a query no way to its reader's warmers, so they
/// meet here. A segment's id is unique and its terms never change, so no entry can be stale.
static WARM: RwLock<BTreeMap<Place, Weak<Lexicon>>> = RwLock::new(BTreeMap::new());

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
/// let warmer = Arc::new(LexiconWarmer::new([body]));
/// let reader = index.reader_builder().warmers(vec![Arc::downgrade(&warmer) as _]).try_into()?;
/// println!("{} bytes", warmer.memory_usage());
/// # Ok::<(), tantivy::TantivyError>(())
/// ```
pub struct LexiconWarmer {
    fields: Vec<Field>,
    lexicons: Mutex<BTreeMap<Place, Arc<Lexicon>>>,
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

    fn lexicons(&self) -> MutexGuard<'_, BTreeMap<Place, Arc<Lexicon>>> {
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
                    None => publish(place, build(segment, field)?),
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

fn lexicon_at(place: Place) -> Option<Arc<Lexicon>> {
    WARM.read().unwrap_or_else(PoisonError::into_inner).get(&place)?.upgrade()
}

/// Offers a lexicon to queries. If another warmer was quicker, both keep that one's.
fn publish(place: Place, lexicon: Lexicon) -> Arc<Lexicon> {
    let mut warm = WARM.write().unwrap_or_else(PoisonError::into_inner);
    let lexicon = warm.get(&place).and_then(Weak::upgrade).unwrap_or_else(|| Arc::new(lexicon));
    warm.insert(place, Arc::downgrade(&lexicon));
    lexicon
}

/// A lexicon of the keys that hold text.
fn build(segment: &SegmentReader, field: Field) -> tantivy::Result<Lexicon> {
    let field_type = segment.schema().get_field_entry(field).field_type().value_type();
    let index = segment.inverted_index(field)?;
    let (mut stream, mut keys) = (index.terms().stream()?, Vec::new());
    while let Some((key, _)) = stream.next() {
        keys.extend(key::path_len(field_type, key).map(|_| key.to_vec()));
    }
    Lexicon::new(keys).map_err(invalid)
}

/// The matching terms of a segment, if it is warm.
pub(super) fn search(
    matcher: &Matcher,
    segment: &SegmentReader,
    terms: &TermDictionary,
) -> tantivy::Result<Option<Vec<Found>>> {
    // The lexicon's limit counts the head too, and the pattern's does not.
    let lexicon = lexicon_at((segment.segment_id(), matcher.field));
    let Some(lexicon) = lexicon.filter(|_| matcher.key.len() <= MAX_CHARS) else { return Ok(None) };
    let hits = lexicon.search(&matcher.key, matcher.bound, &matcher.metric).map_err(invalid)?;
    // A shared head never adds to a distance, so the hits are every match and some with edits there.
    let keys = hits.iter().filter_map(|hit| match matcher.head() {
        [] => Some((hit.word, hit.distance)),
        _ => Some((hit.word, matcher.distance(hit.word)?)),
    });
    matcher.fetch(terms, keys).map(Some)
}
