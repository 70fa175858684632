//! The terms of a segment's field as one text, in which a word can be looked for inside them.
//!
//! Listing a dictionary takes a hundred times as long as scanning that text. So the text is made
//! when a search first needs it, and kept for as long as the segment is searched.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use tantivy::InvertedIndexReader;
use tantivy::index::SegmentId;
use tantivy::schema::{Field, Type};
use ulev_repair::engine::TermText;

use super::key;

/// Every commit gives each segment a new reader, so a text must outlive the reader that it was last
/// used with. After this long it is taken to be of a segment that is gone.
const GRACE: Duration = Duration::from_secs(60);

/// The texts of all indexes in the process. No entry can be stale, because a segment's id is unique
/// and its terms never change. Those of bygone segments are freed whenever a new one is added.
static TEXTS: Mutex<BTreeMap<(SegmentId, Field), Entry>> = Mutex::new(BTreeMap::new());

struct Entry {
    text: Arc<TermText>,
    last_reader: Weak<InvertedIndexReader>,
    last_use: Instant,
}

pub(super) fn of(
    id: (SegmentId, Field),
    index: &Arc<InvertedIndexReader>,
    field_type: Type,
) -> tantivy::Result<Arc<TermText>> {
    let texts = || TEXTS.lock().unwrap_or_else(PoisonError::into_inner);
    let entry = |text| Entry { text, last_reader: Arc::downgrade(index), last_use: Instant::now() };
    if let Some(known) = texts().get_mut(&id) {
        *known = entry(known.text.clone());
        return Ok(known.text.clone());
    }
    let text = list(index, field_type)?;
    let mut texts = texts();
    texts.retain(|_, it| it.last_reader.strong_count() > 0 || it.last_use.elapsed() < GRACE);
    texts.insert(id, entry(text.clone()));
    Ok(text)
}

fn list(index: &InvertedIndexReader, field_type: Type) -> tantivy::Result<Arc<TermText>> {
    let mut text = TermText::default();
    let mut stream = index.terms().stream()?;
    while let Some((key, _)) = stream.next() {
        let term =
            key::path_len(field_type, key).and_then(|path| str::from_utf8(&key[path..]).ok());
        text.push(term.unwrap_or_default());
    }
    Ok(text.into())
}
