//! The fuzzy term query.

use std::sync::Arc;

use tantivy::postings::Postings as _;
use tantivy::query::{Bm25Weight, EnableScoring, Explanation, Query, Scorer, Weight};
use tantivy::schema::{IndexRecordOption, Type};
use tantivy::{DocId, DocSet, Score, Searcher, SegmentReader, Term};
use ulev_core::Metric;

use crate::scorer::Postings;
use crate::terms::Terms;
use crate::{Expansion, Tolerance, ranking, tree};

/// Matches the documents that hold a term within some distance of a typed one.
///
/// The term is text, in a text field or under a JSON path, and is not tokenized. Edits never touch
/// the path. Any other term, or a bound over 30 edits, is an error when the query runs.
///
/// ```
/// use tantivy::{Term, collector::Count};
/// use ulev_tantivy::{FuzzyTermQuery, Tolerance};
///
/// # use tantivy::schema::{STORED, Schema, TEXT};
/// # let mut schema = Schema::builder();
/// # let body = schema.add_text_field("body", TEXT | STORED);
/// # let index = tantivy::Index::create_in_ram(schema.build());
/// # let mut writer = index.writer(15_000_000)?;
/// for text in ["hello", "help", "world"] {
///     writer.add_document(tantivy::doc!(body => text))?;
/// }
/// writer.commit()?;
/// let searcher = index.reader()?.searcher();
///
/// let typed = Term::from_field_text(body, "helo");
/// let query = FuzzyTermQuery::ranked(typed, Tolerance::by_length());
/// assert_eq!(searcher.search(&query, &Count)?, 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FuzzyTermQuery {
    pub(crate) term: Term,
    pub(crate) tolerance: Tolerance,
    /// An expansion from [`with_expansion`](Self::with_expansion). Its terms and statistics are
    /// used in place of the index's own.
    pub(crate) given: Option<Arc<Expansion>>,
    /// Whether the term's JSON path is ignored, so that text under every path can match.
    pub(crate) is_under_any_path: bool,
    is_ranked: bool,
}

impl FuzzyTermQuery {
    /// A query that scores a document by its best matching term: BM25 ÷ (1 + distance).
    ///
    /// All the terms take the document frequency of the most frequent one, so that a rare
    /// misspelling gains nothing from its rarity.
    pub fn ranked(term: Term, tolerance: Tolerance) -> Self {
        FuzzyTermQuery { term, tolerance, given: None, is_under_any_path: false, is_ranked: true }
    }

    /// The same query as tantivy's constructor of this name, for distances up to 30.
    ///
    /// Every hit scores 1.
    pub fn new(term: Term, distance: u8, transposition_cost_one: bool) -> Self {
        let metric =
            if transposition_cost_one { Metric::transposition() } else { Metric::levenshtein() };
        Self::ranked(term, Tolerance::within(u32::from(distance)).metric(metric)).constant_score()
    }

    /// Like [`new`](Self::new), for the terms that start with a match.
    pub fn new_prefix(term: Term, distance: u8, transposition_cost_one: bool) -> Self {
        let query = Self::new(term, distance, transposition_cost_one);
        FuzzyTermQuery { tolerance: query.tolerance.for_prefixes(), ..query }
    }

    /// Replaces the metric.
    #[must_use]
    pub fn metric(self, metric: Metric) -> Self {
        FuzzyTermQuery { tolerance: self.tolerance.metric(metric), ..self }
    }

    /// Gives every hit the score 1.
    #[must_use]
    pub fn constant_score(self) -> Self {
        FuzzyTermQuery { is_ranked: false, ..self }
    }

    /// The terms of this index that match, with their distances and document frequencies.
    ///
    /// # Errors
    ///
    /// If the field is not indexed text or JSON, the term holds no text, the bound or the word is
    /// over the limits of a [`Pattern`](ulev_core::Pattern), the query was given the expansion of a
    /// different query, or the index cannot be read.
    pub fn expand(&self, searcher: &Searcher) -> tantivy::Result<Expansion> {
        Terms::expansion(self, searcher)
    }

    /// Matches the terms of `expansion` and scores by its statistics, in place of the index's own.
    ///
    /// An expansion of a different query is an error when this one runs.
    #[must_use]
    pub fn with_expansion(self, expansion: Expansion) -> Self {
        FuzzyTermQuery { given: Some(Arc::new(expansion)), ..self }
    }

    /// In a JSON field, searches every path. In a text field, this changes nothing.
    pub(crate) fn under_any_path(self) -> Self {
        FuzzyTermQuery { is_under_any_path: self.term.typ() == Type::Json, ..self }
    }

    /// Finds the matching terms, and their shared BM25 weight if scoring is enabled.
    pub(crate) fn resolve(
        &self,
        scoring: EnableScoring<'_>,
    ) -> tantivy::Result<(Terms, Option<Bm25Weight>)> {
        let terms = Terms::new(self, scoring)?;
        let bm25 = match scoring {
            EnableScoring::Enabled { statistics_provider, .. } => {
                Some(terms.bm25(&self.term, statistics_provider)?)
            }
            EnableScoring::Disabled { .. } => None,
        };
        Ok((terms, bm25))
    }
}

impl Query for FuzzyTermQuery {
    fn weight(&self, scoring: EnableScoring<'_>) -> tantivy::Result<Box<dyn Weight>> {
        // A constant score needs no statistics, so it is resolved as if scoring were disabled.
        let (terms, bm25) = match scoring.searcher().filter(|_| !self.is_ranked) {
            Some(searcher) => self.resolve(EnableScoring::disabled_from_searcher(searcher))?,
            None => self.resolve(scoring)?,
        };
        Ok(Box::new(TermWeight { terms, bm25 }))
    }

    fn query_terms<'a>(&'a self, visitor: &mut dyn FnMut(&'a Term, bool)) {
        if !tree::answer(|| self.clone().into()) {
            visitor(&self.term, false);
        }
    }
}

struct TermWeight {
    terms: Terms,
    /// `None` if every hit gets the same score.
    bm25: Option<Bm25Weight>,
}

impl Weight for TermWeight {
    fn scorer(&self, segment: &SegmentReader, boost: Score) -> tantivy::Result<Box<dyn Scorer>> {
        let field = self.terms.field();
        let index = segment.inverted_index(field)?;
        let found = self.terms.in_segment(segment)?;
        let postings = Postings { index: &index, found: &found, max_doc: segment.max_doc() };
        match &self.bm25 {
            Some(bm25) => postings.ranked(bm25, &ranking::lengths(segment, field)?, boost),
            None => postings.constant(boost),
        }
    }

    fn explain(&self, segment: &SegmentReader, doc: DocId) -> tantivy::Result<Explanation> {
        if doc >= segment.max_doc() {
            return Err(ranking::no_match(doc));
        }
        let index = segment.inverted_index(self.terms.field())?;
        let length = ranking::lengths(segment, self.terms.field())?.fieldnorm_id(doc);
        let mut matches = Vec::new();
        for found in self.terms.in_segment(segment)?.iter() {
            let mut postings =
                index.read_postings_from_terminfo(&found.info, IndexRecordOption::WithFreqs)?;
            if postings.doc() <= doc && postings.seek(doc) == doc {
                let bm25 = self.bm25.iter().map(|bm25| bm25.explain(length, postings.term_freq()));
                let why = ranking::explain(&found.text, found.distance.as_f64(), bm25.collect());
                matches.push((why, (found.distance, found.text.clone())));
            }
        }
        // The highest score wins. A tie goes to the closer term, and then to the first by text.
        let best = matches.into_iter().min_by(|(a, a_term), (b, b_term)| {
            b.value().total_cmp(&a.value()).then_with(|| a_term.cmp(b_term))
        });
        best.map(|(why, _)| why).ok_or_else(|| ranking::no_match(doc))
    }
}
