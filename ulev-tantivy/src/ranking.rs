//! The parts of a score: BM25, and a weight that falls with the distance.

use tantivy::fieldnorm::FieldNormReader;
use tantivy::query::{Bm25Weight, Explanation};
use tantivy::schema::Field;
use tantivy::{DocId, Score, SegmentReader, TantivyError};

/// What a match at this distance is worth, beside an exact one.
pub(crate) fn closeness(distance: f64) -> Score {
    (1.0 / (1.0 + distance)) as Score
}

/// The counts may come from another machine, so they are forced into the range that BM25 takes.
pub(crate) fn bm25(doc_freq: u64, docs: u64, tokens: u64) -> Bm25Weight {
    let average_length = tokens.max(1) as Score / docs.max(1) as Score;
    Bm25Weight::for_one_term(doc_freq.min(docs), docs, average_length)
}

/// The lengths of a field. If they are not recorded, every length is 1.
pub(crate) fn lengths(segment: &SegmentReader, field: Field) -> tantivy::Result<FieldNormReader> {
    let recorded = segment.fieldnorms_readers().get_field(field)?;
    Ok(recorded.unwrap_or_else(|| FieldNormReader::constant(segment.max_doc(), 1)))
}

/// Explains a match. It scores the sum of `bm25` times its closeness, or 1 if there is no `bm25`.
pub(crate) fn explain(matched: &str, distance: f64, bm25: Vec<Explanation>) -> Explanation {
    let name = format!("fuzzy match of {matched:?} at distance {distance}");
    if bm25.is_empty() {
        return Explanation::new_with_string(name, 1.0);
    }
    let score = bm25.iter().map(Explanation::value).sum::<Score>() * closeness(distance);
    let mut explanation = Explanation::new_with_string(name, score);
    explanation.add_const("weight of the distance, 1 / (1 + distance)", closeness(distance));
    for mut word in bm25 {
        word.add_context("n counts the documents of the most frequent matching term".into());
        explanation.add_detail(word);
    }
    explanation
}

pub(crate) fn no_match(doc: DocId) -> TantivyError {
    crate::invalid(format!("Document #({doc}) does not match"))
}
