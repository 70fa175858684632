//! The text of a search box as a tantivy query.

use std::sync::Arc;

use tantivy::query::{Bm25StatisticsProvider, EnableScoring, Explanation, Query, Scorer, Weight};
use tantivy::schema::Field;
use tantivy::tokenizer::Token;
use tantivy::{DocAddress, DocId, Score, Searcher, SegmentReader, Term};
use ulev_core::Distance;
use ulev_repair::Reading;
use ulev_repair::engine::{Highlighter, Scan};

use super::SearchBox;
use super::index::Planned;
use super::scorer::SearchScorer;
use super::segment::{Key, Segment};
use crate::{invalid, ranking, tree};

/// Matches the documents that answer the text of a [`SearchBox`], and scores them in its order.
///
/// Scores lie between 0 and 1. To keep their order, add a filter as a clause that scores 0. Alone
/// under `TopDocs`, the query skips the documents that cannot be among the best. Anywhere else, it
/// scores those that the filters let through and the collector asks about.
///
/// ```
/// # use tantivy::schema::{Schema, TEXT};
/// use tantivy::collector::Count;
/// use ulev_tantivy::{SearchBox, Settings};
///
/// # let mut schema = Schema::builder();
/// # let title = schema.add_text_field("title", TEXT);
/// # let index = tantivy::Index::create_in_ram(schema.build());
/// # let searcher = index.reader()?.searcher();
/// let query = SearchBox::new(&index, [title], &Settings::default())?.query("helo wrold")?;
/// let matches = searcher.search(&query, &Count)?;
/// # Ok::<(), tantivy::TantivyError>(())
/// ```
#[derive(Clone, Debug)]
pub struct SearchQuery {
    pub(super) search_box: SearchBox,
    pub(super) text: Arc<str>,
}

impl SearchQuery {
    /// The cost and the repairs of each of these documents, or `None` for one that does not match.
    ///
    /// Ask for a whole page of hits at once, because each call searches the vocabulary again.
    ///
    /// # Errors
    ///
    /// `InvalidArgument` if an address names a segment that the searcher does not have. An error in
    /// reading the index is passed on. A document number beyond the end of its segment is not an
    /// error, and gives `None`.
    pub fn readings(
        &self,
        searcher: &Searcher,
        addresses: &[DocAddress],
    ) -> tantivy::Result<Vec<Option<Reading>>> {
        let planned = self.plan(searcher.segment_readers(), None)?;
        let mut readings = vec![None; addresses.len()];
        let mut order: Vec<_> = addresses.iter().zip(0..).collect();
        order.sort_unstable();
        for same_segment in order.chunk_by(|(a, _), (b, _)| a.segment_ord == b.segment_ord) {
            let number = same_segment[0].0.segment_ord;
            let reader = searcher.segment_readers().get(number as usize);
            let reader = reader.ok_or_else(|| invalid(format!("there is no segment {number}")))?;
            let (mut segment, mut scan) = planned.scan(&self.search_box.0, reader)?;
            for &(address, at) in same_segment {
                let hit = scan.hit(&mut segment, address.doc_id)?;
                readings[at] = hit.map(|hit| planned.plan.reading(&hit));
            }
        }
        Ok(readings)
    }

    /// A marker for this field in any document, or `None` if the field is not searched.
    pub(crate) fn marker(
        &self,
        searcher: &Searcher,
        field: Field,
    ) -> tantivy::Result<Option<SearchMarker>> {
        let Some(number) = self.search_box.number_of(field) else { return Ok(None) };
        let repairs = self.plan(searcher.segment_readers(), None)?.plan.repairs();
        let mut costs: Vec<_> = repairs.iter().map(|repair| repair.cost).collect();
        costs.sort_unstable();
        costs.dedup();
        Ok(Some(SearchMarker {
            highlighter: Highlighter::new(&self.search_box.0.repairer, number, repairs),
            costs,
        }))
    }

    fn plan(
        &self,
        readers: &[SegmentReader],
        shards: Option<&dyn Bm25StatisticsProvider>,
    ) -> tantivy::Result<Planned> {
        let setup = &self.search_box.0;
        Planned::new(setup, &setup.repairer, &self.text, readers, shards)
    }
}

/// What a snippet needs to know of a [`SearchQuery`].
pub(crate) struct SearchMarker {
    highlighter: Highlighter,
    /// Every cost that a token can have.
    pub costs: Vec<Distance>,
}

impl SearchMarker {
    /// For each token, the cost of the repair that leads to it, if one does.
    pub fn mark(&self, tokens: &[Token]) -> Vec<Option<Distance>> {
        self.highlighter.costs(&tokens.iter().map(super::tokenizers::token).collect::<Vec<_>>())
    }
}

impl Query for SearchQuery {
    fn weight(&self, scoring: EnableScoring<'_>) -> tantivy::Result<Box<dyn Weight>> {
        let shards = match scoring {
            EnableScoring::Enabled { searcher, statistics_provider } => {
                // A provider that starts with the searcher has its address, but not its size.
                let is_searcher = std::ptr::addr_eq(statistics_provider, searcher)
                    && size_of_val(statistics_provider) == size_of_val(searcher);
                Some(statistics_provider).filter(|_| !is_searcher)
            }
            EnableScoring::Disabled { .. } => None,
        };
        let planned = scoring.searcher().map(|it| self.plan(it.segment_readers(), shards));
        Ok(Box::new(SearchWeight { query: self.clone(), planned: planned.transpose()? }))
    }

    /// The terms are not known without an index, so tantivy's visitor gets none. Instead the query
    /// reports itself to the module `tree`, through which ulev's own snippets find it.
    fn query_terms<'a>(&'a self, _: &mut dyn FnMut(&'a Term, bool)) {
        tree::answer_search(self);
    }
}

struct SearchWeight {
    query: SearchQuery,
    /// The plan for all segments of the searcher, if there is one.
    planned: Option<Planned>,
}

impl SearchWeight {
    /// Starts to scan a segment. One that the searcher lacks is searched as an index of its own.
    fn scan(&self, reader: &SegmentReader) -> tantivy::Result<(Segment, Scan<Key>)> {
        let setup = &self.query.search_box.0;
        match self.planned.as_ref().filter(|planned| planned.covers(reader)) {
            Some(planned) => planned.scan(setup, reader),
            None => self.query.plan(std::slice::from_ref(reader), None)?.scan(setup, reader),
        }
    }
}

impl Weight for SearchWeight {
    fn scorer(&self, reader: &SegmentReader, boost: Score) -> tantivy::Result<Box<dyn Scorer>> {
        let (segment, scan) = self.scan(reader)?;
        Ok(Box::new(SearchScorer::new(segment, scan, boost)?))
    }

    /// The documents come in ascending order, on which tantivy's heap relies to break ties.
    fn for_each_pruning(
        &self,
        threshold: Score,
        reader: &SegmentReader,
        callback: &mut dyn FnMut(DocId, Score) -> Score,
    ) -> tantivy::Result<()> {
        let (mut segment, mut scan) = self.scan(reader)?;
        scan.must_beat(threshold);
        while let Some(doc) = scan.advance(&mut segment)? {
            let threshold = callback(doc, scan.score(&mut segment)?);
            scan.must_beat(threshold);
        }
        Ok(())
    }

    fn explain(&self, reader: &SegmentReader, doc: DocId) -> tantivy::Result<Explanation> {
        let (mut segment, mut scan) = self.scan(reader)?;
        let hit = scan.hit(&mut segment, doc)?.ok_or_else(|| ranking::no_match(doc))?;
        let name = format!("{:?} at a cost of {}, from its repairs", self.query.text, hit.cost());
        let mut explanation = Explanation::new_with_string(name, hit.score());
        for repair in scan.plan().reading(&hit).repairs {
            let cost = repair.cost.as_f64() as Score;
            explanation.add_detail(Explanation::new_with_string(repair.to_string(), cost));
        }
        explanation.add_const("relevance: BM25 over the repairs", hit.relevance());
        Ok(explanation)
    }
}
