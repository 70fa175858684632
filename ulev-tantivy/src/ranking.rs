//! The parts of a score: BM25, and a weight that falls with the distance.

use tantivy::fieldnorm::FieldNormReader;
use tantivy::query::{Bm25Weight, Explanation};
use tantivy::schema::Field;
use tantivy::{DocId, Score, SegmentReader, TantivyError};

/// The factor by which a match at this distance is scored: 1 if exact, ½ at one edit, ⅓ at two.
pub(crate) fn closeness(distance: f64) -> Score {
    (1.0 / (1.0 + distance)) as Score
}

/// The BM25 weight of a term that `doc_freq` of `docs` documents hold, in a field of `tokens`
/// tokens.
///
/// The counts may come from a deserialized expansion, so they are clamped to values that BM25
/// accepts.
pub(crate) fn bm25(doc_freq: u64, docs: u64, tokens: u64) -> Bm25Weight {
    let average_length = tokens.max(1) as Score / docs.max(1) as Score;
    Bm25Weight::for_one_term(doc_freq.min(docs), docs, average_length)
}

/// The length of a field in each document. If the index records none, every length is 1.
pub(crate) fn lengths(segment: &SegmentReader, field: Field) -> tantivy::Result<FieldNormReader> {
    let recorded = segment.fieldnorms_readers().get_field(field)?;
    Ok(recorded.unwrap_or_else(|| FieldNormReader::constant(segment.max_doc(), 1)))
}

/// Explains a match. Its score is the sum of `bm25` times its closeness, or 1 if `bm25` is empty.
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

/// The error for a request to explain a document that does not match.
pub(crate) fn no_match(doc: DocId) -> TantivyError {
    crate::invalid(format!("Document #({doc}) does not match"))
}
