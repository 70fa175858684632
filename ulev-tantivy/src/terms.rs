//! The terms that match one typed word, across all segments of an index.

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
    /// The query's `max_expansions`.
    cap: Option<usize>,
    /// An expansion that replaces the search of this index.
    given: Option<Arc<Expansion>>,
    /// The matches in each segment, if all segments were searched in advance. That is needed for
    /// scores and for a cap, which both depend on the whole index. Otherwise this is empty.
    segments: Vec<(SegmentId, Vec<Found>)>,
    /// The distinct terms in `segments`, best first.
    ranked: Vec<MatchedTerm>,
}

impl Terms {
    /// Checks the query, and searches all segments now if scoring or a cap needs them. Otherwise
    /// each segment is searched when [`in_segment`](Self::in_segment) asks for it.
    pub fn new(query: &FuzzyTermQuery, scoring: EnableScoring<'_>) -> tantivy::Result<Terms> {
        let mut terms = Terms::before_search(query, scoring.schema())?;
        let needs_all = scoring.is_scoring_enabled() || terms.cap.is_some();
        if let Some(searcher) = scoring.searcher().filter(|_| needs_all && terms.given.is_none()) {
            terms.search(searcher)?;
            if let Some(cap) = terms.cap {
                terms.ranked.truncate(cap);
                retain_only(&terms.ranked, terms.segments.iter_mut().map(|(_, found)| found));
            }
        }
        Ok(terms)
    }

    /// Searches the whole index, and returns the terms with the statistics that score them.
    pub fn expansion(query: &FuzzyTermQuery, searcher: &Searcher) -> tantivy::Result<Expansion> {
        let mut terms = Terms::before_search(query, searcher.schema())?;
        terms.search(searcher)?;
        let docs = searcher.total_num_docs()?;
        let tokens = searcher.total_num_tokens(terms.field())?;
        let origin = origin(query, &terms.matcher, searcher.schema());
        Ok(Expansion::new(origin, docs, tokens, terms.ranked))
    }

    /// Compiles the query's word, and checks that a given expansion belongs to this query.
    fn before_search(query: &FuzzyTermQuery, schema: &Schema) -> tantivy::Result<Terms> {
        let mut matcher = Matcher::new(schema, &query.term, &query.tolerance)?;
        matcher.is_under_any_path = query.is_under_any_path;
        if let Some(given) = &query.given {
            given.check_origin(&origin(query, &matcher, schema))?;
        }
        let cap = query.tolerance.max_expansions;
        let given = query.given.clone();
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

    /// The matching terms of the whole index, best first. This may be empty if scoring was
    /// disabled, because the segments are then not searched in advance.
    pub fn all(&self) -> &[MatchedTerm] {
        self.given.as_ref().map_or(&self.ranked, |given| given.terms())
    }

    pub fn most_frequent(&self) -> Option<&MatchedTerm> {
        self.all().iter().max_by_key(|term| term.doc_freq)
    }

    /// The matching terms that one segment holds.
    pub fn in_segment(&self, segment: &SegmentReader) -> tantivy::Result<Cow<'_, [Found]>> {
        if self.given.is_some() {
            let texts = self.all().iter().map(|term| (term.text.as_str(), term.distance));
            return self.matcher.look_up(segment, texts).map(Cow::Owned);
        }
        if let Some((_, found)) = self.segments.iter().find(|(id, _)| *id == segment.segment_id()) {
            return Ok(Cow::Borrowed(found));
        }
        let mut found = self.matcher.search(segment)?;
        // With no searcher, as in `IndexWriter::delete_query`, a cap can only hold for each
        // segment.
        if let Some(cap) = self.cap.filter(|&cap| cap < found.len()) {
            let mut best = self.rank(&found);
            best.truncate(cap);
            retain_only(&best, [&mut found]);
        }
        Ok(Cow::Owned(found))
    }

    /// The BM25 weight that all the terms share. It is that of the most frequent term, so that a
    /// rare misspelling does not outscore the common spelling.
    pub fn bm25(
        &self,
        typed: &Term,
        statistics: &dyn Bm25StatisticsProvider,
    ) -> tantivy::Result<Bm25Weight> {
        let most_frequent = self.most_frequent();
        if let Some(given) = &self.given {
            let doc_freq = most_frequent.map_or(0, |term| term.doc_freq);
            return Ok(ranking::bm25(doc_freq, given.docs, given.tokens));
        }
        let doc_freq = |term: &MatchedTerm| match self.matcher.is_under_any_path {
            // No single term of the index stands for the text under all paths.
            true => Ok(term.doc_freq),
            false => statistics.doc_freq(&key::with_text(typed, &term.text)),
        };
        let docs = statistics.total_num_docs()?;
        let tokens = statistics.total_num_tokens(self.field())?;
        Ok(ranking::bm25(most_frequent.map_or(Ok(0), doc_freq)?, docs, tokens))
    }
}

/// Describes a query, so that an expansion can be checked against it.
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
fn retain_only<'a>(terms: &[MatchedTerm], segments: impl IntoIterator<Item = &'a mut Vec<Found>>) {
    let kept: HashSet<_> = terms.iter().map(|term| &term.text).collect();
    segments.into_iter().for_each(|found| found.retain(|found| kept.contains(&found.text)));
}
