//! The terms that stand for one typed word, across the segments of an index.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use tantivy::index::SegmentId;
use tantivy::query::{Bm25StatisticsProvider, Bm25Weight, EnableScoring};
use tantivy::schema::{Field, Schema};
use tantivy::{Searcher, SegmentReader, Term};

use crate::dictionary::{Found, Matcher, key};
use crate::expansion::{Origin, rank};
use crate::{Expansion, FuzzyTermQuery, MatchedTerm, ranking};

/// The matching terms of a query.
pub(crate) struct Terms {
    matcher: Matcher,
    /// The most terms that count.
    cap: Option<usize>,
    /// An expansion that replaces the search of this index.
    given: Option<Arc<Expansion>>,
    /// The segments that were searched ahead, because scores or a cap depend on all of them.
    segments: Vec<(SegmentId, Vec<Found>)>,
    /// The terms of those segments, best first.
    ranked: Vec<MatchedTerm>,
}

impl Terms {
    pub fn new(query: &FuzzyTermQuery, scoring: EnableScoring<'_>) -> tantivy::Result<Terms> {
        let mut terms = Terms::unsearched(query, scoring.schema())?;
        let needs_all = scoring.is_scoring_enabled() || terms.cap.is_some();
        if let Some(searcher) = scoring.searcher().filter(|_| needs_all && terms.given.is_none()) {
            terms.search(searcher)?;
            if let Some(cap) = terms.cap {
                terms.ranked.truncate(cap);
                keep(&terms.ranked, terms.segments.iter_mut().map(|(_, found)| found));
            }
        }
        Ok(terms)
    }

    pub fn expansion(query: &FuzzyTermQuery, searcher: &Searcher) -> tantivy::Result<Expansion> {
        let mut terms = Terms::unsearched(query, searcher.schema())?;
        terms.search(searcher)?;
        let (docs, tokens) =
            (searcher.total_num_docs()?, searcher.total_num_tokens(terms.field())?);
        let origin = origin(query, &terms.matcher, searcher.schema());
        Ok(Expansion::new(origin, docs, tokens, terms.ranked))
    }

    fn unsearched(query: &FuzzyTermQuery, schema: &Schema) -> tantivy::Result<Terms> {
        let mut matcher = Matcher::new(schema, &query.term, &query.tolerance)?;
        matcher.is_under_any_path = query.is_under_any_path;
        if let Some(given) = &query.given {
            given.check_origin(&origin(query, &matcher, schema))?;
        }
        let (cap, given) = (query.tolerance.max_expansions, query.given.clone());
        Ok(Terms { matcher, cap, given, segments: Vec::new(), ranked: Vec::new() })
    }

    fn search(&mut self, searcher: &Searcher) -> tantivy::Result<()> {
        let search = |segment: &SegmentReader| {
            self.matcher.search(segment).map(|found| (segment.segment_id(), found))
        };
        let executor = searcher.index().search_executor();
        self.segments = executor.map(search, searcher.segment_readers().iter())?;
        self.ranked = self.rank(self.segments.iter().flat_map(|(_, found)| found));
        Ok(())
    }

    /// The distinct terms among those found, best first.
    fn rank<'a>(&self, found: impl IntoIterator<Item = &'a Found>) -> Vec<MatchedTerm> {
        let matched = found.into_iter().map(|Found { text, distance, info }| MatchedTerm {
            text: text.clone(),
            distance: *distance,
            doc_freq: info.doc_freq.into(),
        });
        let mut terms = matched.collect();
        rank(&mut terms, self.cap.map(|_| self.matcher.typed()));
        terms
    }

    pub fn field(&self) -> Field {
        self.matcher.field
    }

    /// The terms of the whole index, best first. They are known if scoring was enabled.
    pub fn all(&self) -> &[MatchedTerm] {
        self.given.as_ref().map_or(&self.ranked, |given| given.terms())
    }

    pub fn commonest(&self) -> Option<&MatchedTerm> {
        self.all().iter().max_by_key(|term| term.doc_freq)
    }

    pub fn in_segment(&self, segment: &SegmentReader) -> tantivy::Result<Cow<'_, [Found]>> {
        if self.given.is_some() {
            let texts = self.all().iter().map(|term| (term.text.as_str(), term.distance));
            return self.matcher.look_up(segment, texts).map(Cow::Owned);
        }
        if let Some((_, found)) = self.segments.iter().find(|(id, _)| *id == segment.segment_id()) {
            return Ok(Cow::Borrowed(found));
        }
        let mut found = self.matcher.search(segment)?;
        // With no searcher, as in `IndexWriter::delete_query`, a cap can only hold for each segment.
        if let Some(cap) = self.cap.filter(|&cap| cap < found.len()) {
            let mut best = self.rank(&found);
            best.truncate(cap);
            keep(&best, [&mut found]);
        }
        Ok(Cow::Owned(found))
    }

    /// One BM25 for all the terms: that of the most frequent, so that none wins by being rare.
    pub fn bm25(
        &self,
        typed: &Term,
        statistics: &dyn Bm25StatisticsProvider,
    ) -> tantivy::Result<Bm25Weight> {
        let commonest = self.commonest();
        if let Some(given) = &self.given {
            let doc_freq = commonest.map_or(0, |term| term.doc_freq);
            return Ok(ranking::bm25(doc_freq, given.docs, given.tokens));
        }
        let doc_freq = |term: &MatchedTerm| match self.matcher.is_under_any_path {
            // No single term of the index stands for the text under all paths.
            true => Ok(term.doc_freq),
            false => statistics.doc_freq(&key::with_text(typed, &term.text)),
        };
        let (docs, tokens) =
            (statistics.total_num_docs()?, statistics.total_num_tokens(self.field())?);
        Ok(ranking::bm25(commonest.map_or(Ok(0), doc_freq)?, docs, tokens))
    }
}

fn origin(query: &FuzzyTermQuery, matcher: &Matcher, schema: &Schema) -> Origin {
    Origin {
        field: query.term.get_full_path(schema),
        typed: key::split(&query.term).map_or("", |(_, text)| text).to_owned(),
        bound: matcher.bound,
        metric: query.tolerance.metric.to_string(),
        exact_start: query.tolerance.exact_start,
        max_expansions: query.tolerance.max_expansions,
    }
}

/// Removes from each segment's terms those that are not among `terms`.
fn keep<'a>(terms: &[MatchedTerm], segments: impl IntoIterator<Item = &'a mut Vec<Found>>) {
    let kept: HashSet<_> = terms.iter().map(|term| &term.text).collect();
    segments.into_iter().for_each(|found| found.retain(|found| kept.contains(&found.text)));
}
