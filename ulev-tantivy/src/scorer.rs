//! Merges the postings of many terms, and gives each document the score of its best term.
//!
//! A word can match thousands of terms, most of them rare. A union with one cursor for each term
//! would take over a kilobyte for each. So the terms' postings are read one after the other, into
//! one of these:
//!
//! | Postings | Constant score | Ranked |
//! |---|---|---|
//! | sparse | a list that is then sorted | a list that is then sorted |
//! | dense | a bit for each document | a score for each document |

use tantivy::fieldnorm::FieldNormReader;
use tantivy::query::{BitSetDocSet, Bm25Weight, ConstScorer, Scorer};
use tantivy::schema::IndexRecordOption;
use tantivy::{BitSet, DocId, DocSet, InvertedIndexReader, Score, TERMINATED};

use crate::dictionary::Found;
use crate::ranking::closeness;

/// For a constant score, postings count as sparse if the segment has at least this many documents
/// for each posting. This threshold and the next affect only speed and memory.
const DOCS_PER_POSTING_FOR_BITS: u64 = 512;
/// The same for ranked queries. It is lower because a score for each document costs more than a
/// bit.
const DOCS_PER_POSTING_FOR_SCORES: u64 = 8;

/// The postings of the terms that were found in one segment.
pub(crate) struct Postings<'a> {
    pub index: &'a InvertedIndexReader,
    pub found: &'a [Found],
    pub max_doc: DocId,
}

impl Postings<'_> {
    /// A scorer that gives every document the same score.
    pub fn constant(&self, score: Score) -> tantivy::Result<Box<dyn Scorer>> {
        if self.is_sparser_than(DOCS_PER_POSTING_FOR_BITS) {
            let hits = self.merge_by_sorting(IndexRecordOption::Basic, |_, _, _| 1.0)?;
            return Ok(Box::new(Hits::new(hits, score)));
        }
        let mut docs = BitSet::with_max_value(self.max_doc);
        self.for_each(IndexRecordOption::Basic, |doc, _, _| _ = docs.insert(doc))?;
        Ok(Box::new(ConstScorer::new(BitSetDocSet::from(docs), score)))
    }

    /// A scorer that gives a document the highest BM25 × closeness among its terms.
    pub fn ranked(
        &self,
        bm25: &Bm25Weight,
        lengths: &FieldNormReader,
        boost: Score,
    ) -> tantivy::Result<Box<dyn Scorer>> {
        let score = |doc, freq, weight| bm25.score(lengths.fieldnorm_id(doc), freq) * weight;
        let hits = if self.is_sparser_than(DOCS_PER_POSTING_FOR_SCORES) {
            self.merge_by_sorting(IndexRecordOption::WithFreqs, score)?
        } else {
            self.merge_in_table(score)?
        };
        Ok(Box::new(Hits::new(hits, boost)))
    }

    fn len(&self) -> u64 {
        self.found.iter().map(|found| u64::from(found.info.doc_freq)).sum()
    }

    fn is_sparser_than(&self, docs_per_posting: u64) -> bool {
        self.len() <= u64::from(self.max_doc) / docs_per_posting
    }

    /// Each document with its best score. `score` takes the arguments that
    /// [`for_each`](Self::for_each) passes.
    fn merge_by_sorting(
        &self,
        detail: IndexRecordOption,
        score: impl Fn(DocId, u32, Score) -> Score,
    ) -> tantivy::Result<Vec<(DocId, Score)>> {
        let mut hits = Vec::with_capacity(self.len() as usize);
        self.for_each(detail, |doc, freq, weight| hits.push((doc, score(doc, freq, weight))))?;
        // Each term's postings are already in order, and the stable sort takes advantage of such
        // runs.
        hits.sort_by_key(|&(doc, _)| doc);
        hits.dedup_by(|(doc, score), (first, best)| {
            if doc == first {
                *best = best.max(*score);
            }
            doc == first
        });
        Ok(hits)
    }

    /// The same result as [`merge_by_sorting`](Self::merge_by_sorting), through a table of all
    /// documents.
    fn merge_in_table(
        &self,
        score: impl Fn(DocId, u32, Score) -> Score,
    ) -> tantivy::Result<Vec<(DocId, Score)>> {
        let mut table = vec![Score::NEG_INFINITY; self.max_doc as usize];
        self.for_each(IndexRecordOption::WithFreqs, |doc, freq, weight| {
            let best = &mut table[doc as usize];
            *best = best.max(score(doc, freq, weight));
        })?;
        Ok((0..).zip(table).filter(|(_, best)| best.is_finite()).collect())
    }

    /// Calls `visit` for each posting, with its document, its term frequency, and its term's
    /// closeness.
    fn for_each(
        &self,
        detail: IndexRecordOption,
        mut visit: impl FnMut(DocId, u32, Score),
    ) -> tantivy::Result<()> {
        let Some(first) = self.found.first() else { return Ok(()) };
        // One reader is reused for all terms. It decodes them all as it does the first, which is
        // safe because they are all text. Within a field, only JSON numbers are encoded
        // differently: they have no frequencies.
        let mut block = self.index.read_block_postings_from_terminfo(&first.info, detail)?;
        for (index, found) in self.found.iter().enumerate() {
            if index > 0 {
                self.index.reset_block_postings_from_terminfo(&found.info, &mut block)?;
            }
            let weight = closeness(found.distance.as_f64());
            let mut unread = found.info.doc_freq as usize;
            while !block.docs().is_empty() {
                for (at, &doc) in block.docs().iter().enumerate() {
                    visit(doc, block.freq(at), weight);
                }
                unread = unread.saturating_sub(block.docs().len());
                if unread == 0 {
                    break;
                }
                block.advance();
            }
        }
        Ok(())
    }
}

/// A scorer over a list of documents and scores that is sorted by document.
pub(crate) struct Hits {
    hits: Vec<(DocId, Score)>,
    at: usize,
    boost: Score,
}

impl Hits {
    pub fn new(hits: Vec<(DocId, Score)>, boost: Score) -> Hits {
        debug_assert!(hits.is_sorted_by_key(|&(doc, _)| doc));
        Hits { hits, at: 0, boost }
    }
}

impl DocSet for Hits {
    fn advance(&mut self) -> DocId {
        self.at = self.hits.len().min(self.at + 1);
        self.doc()
    }

    fn seek(&mut self, target: DocId) -> DocId {
        // Document ids strictly increase, so the target is at most `target - doc` entries ahead.
        // That keeps the binary search short for a short jump.
        let rest = &self.hits[self.at..];
        let reach = rest.len().min(target.saturating_sub(self.doc()) as usize);
        self.at += rest[..reach].partition_point(|&(doc, _)| doc < target);
        self.doc()
    }

    fn doc(&self) -> DocId {
        self.hits.get(self.at).map_or(TERMINATED, |&(doc, _)| doc)
    }

    fn size_hint(&self) -> u32 {
        self.hits.len() as u32
    }
}

impl Scorer for Hits {
    fn score(&mut self) -> Score {
        self.hits.get(self.at).map_or(0.0, |(_, score)| score * self.boost)
    }
}
