//! Runs a fuzzy phrase over the postings of a segment.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tantivy::fieldnorm::FieldNormReader;
use tantivy::postings::{Postings, SegmentPostings};
use tantivy::query::{Bm25Weight, Explanation, Scorer, Weight};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, DocSet, Score, SegmentReader, TERMINATED};
use ulev_core::Distance;

use super::shape::{Occurrence, Place, Shape};
use crate::ranking;
use crate::terms::Terms;

pub(super) struct PhraseWeight {
    /// The matching terms of each word. There is at least one word, and all are of one field.
    pub words: Vec<Terms>,
    /// One for each word, or none if scoring is disabled. Their sum is the BM25 of the phrase.
    pub bm25: Vec<Bm25Weight>,
    pub shape: Shape,
}

impl PhraseWeight {
    /// A scorer that is positioned on the first matching document at or after `first`.
    fn scorer_from(
        &self,
        segment: &SegmentReader,
        first: DocId,
        boost: Score,
    ) -> tantivy::Result<PhraseScorer> {
        debug_assert!(self.bm25.is_empty() || self.bm25.len() == self.words.len());
        let words = self.words.iter().map(|terms| WordPostings::open(terms, segment));
        let mut scorer = PhraseScorer {
            words: words.collect::<tantivy::Result<_>>()?,
            places: vec![Vec::new(); self.words.len()],
            shape: self.shape.clone(),
            bm25: self.bm25.clone(),
            lengths: ranking::lengths(segment, self.words[0].field())?,
            boost,
            doc: first,
        };
        scorer.find(first);
        Ok(scorer)
    }
}

impl Weight for PhraseWeight {
    fn scorer(&self, segment: &SegmentReader, boost: Score) -> tantivy::Result<Box<dyn Scorer>> {
        Ok(Box::new(self.scorer_from(segment, 0, boost)?))
    }

    fn explain(&self, segment: &SegmentReader, doc: DocId) -> tantivy::Result<Explanation> {
        let scorer = self.scorer_from(segment, doc.min(TERMINATED), 1.0)?;
        let best = (scorer.doc == doc).then(|| scorer.best()).flatten();
        let (_, best, count) = best.ok_or_else(|| ranking::no_match(doc))?;
        let mut texts = Vec::new();
        for (terms, place) in self.words.iter().zip(&best.0) {
            texts.push(terms.in_segment(segment)?[place.tag].text.clone());
        }
        let length = scorer.lengths.fieldnorm_id(doc);
        let bm25 = self.bm25.iter().map(|bm25| bm25.explain(length, count));
        Ok(ranking::explain(&texts.join(" "), best.distance(), bm25.collect()))
    }
}

struct PhraseScorer {
    words: Vec<WordPostings>,
    /// The places of each word in the current document.
    places: Vec<Vec<Place>>,
    shape: Shape,
    bm25: Vec<Bm25Weight>,
    lengths: FieldNormReader,
    boost: Score,
    doc: DocId,
}

impl PhraseScorer {
    /// Moves to the first document from `target` on that holds the phrase.
    fn find(&mut self, mut target: DocId) -> DocId {
        while target < TERMINATED {
            // First find a document that holds every word, and only then read positions.
            let next = self.words.iter_mut().fold(target, |target, word| word.seek(target));
            if next != target {
                target = next;
                continue;
            }
            for (word, places) in self.words.iter_mut().zip(&mut self.places) {
                word.take_places(target, places);
            }
            if self.shape.occurrences(&self.places).next().is_some() {
                break;
            }
            target += 1;
        }
        self.doc = target;
        target
    }

    /// Scores the current document.
    ///
    /// Its occurrences are grouped by distance, and each group is scored like a term whose
    /// frequency is the size of the group. Returns the best group's score, one of its occurrences,
    /// and its size.
    fn best(&self) -> Option<(Score, Occurrence, u32)> {
        let length = (self.doc != TERMINATED).then(|| self.lengths.fieldnorm_id(self.doc))?;
        let mut all: Vec<_> = self.shape.occurrences(&self.places).collect();
        all.sort_by(|a, b| a.distance().total_cmp(&b.distance()));
        let scored = all.chunk_by(|a, b| a.distance() == b.distance()).map(|group| {
            let count = group.len() as u32;
            let bm25: Score = self.bm25.iter().map(|bm25| bm25.score(length, count)).sum();
            (bm25 * ranking::closeness(group[0].distance()), &group[0], count)
        });
        let (score, sample, count) = scored.min_by(|a, b| b.0.total_cmp(&a.0))?;
        Some((score, Occurrence(sample.0.clone()), count))
    }
}

impl DocSet for PhraseScorer {
    fn advance(&mut self) -> DocId {
        self.seek(self.doc + 1)
    }

    fn seek(&mut self, target: DocId) -> DocId {
        if target <= self.doc { self.doc } else { self.find(target.min(TERMINATED)) }
    }

    fn doc(&self) -> DocId {
        self.doc
    }

    fn size_hint(&self) -> u32 {
        let rarest = self.words.iter().map(|word| word.doc_freq).min();
        rarest.unwrap_or(0).min(self.lengths.num_docs())
    }
}

impl Scorer for PhraseScorer {
    fn score(&mut self) -> Score {
        if self.bm25.is_empty() {
            self.boost
        } else {
            self.best().map_or(0.0, |(score, ..)| score * self.boost)
        }
    }
}

/// The union of the postings of one word's terms.
struct WordPostings {
    terms: Vec<(SegmentPostings, Distance)>,
    /// A min-heap of each term's current document, with the term's index in `terms`.
    heap: BinaryHeap<Reverse<(DocId, usize)>>,
    /// The sum of the terms' document frequencies.
    doc_freq: u32,
    /// A buffer that is reused for each term.
    positions: Vec<u32>,
}

impl WordPostings {
    fn open(word: &Terms, segment: &SegmentReader) -> tantivy::Result<WordPostings> {
        let index = segment.inverted_index(word.field())?;
        let mut terms = Vec::new();
        for found in word.in_segment(segment)?.iter() {
            let detail = IndexRecordOption::WithFreqsAndPositions;
            terms.push((index.read_postings_from_terminfo(&found.info, detail)?, found.distance));
        }
        let postings = terms.iter().map(|(postings, _)| postings);
        let heap = postings.clone().map(DocSet::doc).zip(0..).map(Reverse).collect();
        let doc_freq = postings.map(SegmentPostings::doc_freq).fold(0, u32::saturating_add);
        Ok(WordPostings { terms, heap, doc_freq, positions: Vec::new() })
    }

    fn seek(&mut self, target: DocId) -> DocId {
        while let Some(mut top) = self.heap.peek_mut() {
            let Reverse((doc, term)) = *top;
            if doc >= target {
                return doc;
            }
            *top = Reverse((self.terms[term].0.seek(target), term));
        }
        TERMINATED
    }

    /// Replaces `places` with the word's places in `doc`, which must be the current document, and
    /// advances past it. A place's tag is the index of its term.
    fn take_places(&mut self, doc: DocId, places: &mut Vec<Place>) {
        places.clear();
        while let Some(mut top) = self.heap.peek_mut().filter(|top| top.0.0 == doc) {
            let tag = top.0.1;
            let (postings, distance) = &mut self.terms[tag];
            postings.positions(&mut self.positions);
            let place = |&position| Place { position, distance: *distance, tag };
            places.extend(self.positions.iter().map(place));
            *top = Reverse((postings.advance(), tag));
        }
        places.sort_by_key(|place| place.position);
    }
}
