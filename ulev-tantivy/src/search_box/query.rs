//! The text of a search box as a tantivy query.

use std::sync::Arc;

use tantivy::query::{EnableScoring, Explanation, Query, Scorer, Weight};
use tantivy::schema::Field;
use tantivy::tokenizer::Token;
use tantivy::{DocAddress, DocId, Score, Searcher, SegmentReader, Term};
use ulev_core::Distance;
use ulev_repair::Reading;
use ulev_repair::engine::{Highlighter, Search};

use super::SearchBox;
use super::segment::{Key, Segment};
use crate::scorer::Hits;
use crate::{invalid, ranking, tree};

/// Matches the documents that answer the text of a [`SearchBox`], and scores them in its order.
///
/// Scores lie between 0 and 1. To keep their order, add a filter as a clause that scores 0. Alone
/// under `TopDocs`, the query stops when the best documents are certain. Anywhere else, it scores
/// every document that matches.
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
        let (repairer, mut readings) = (&self.search_box.0.repairer, vec![None; addresses.len()]);
        let mut order: Vec<_> = addresses.iter().zip(0..).collect();
        order.sort_unstable();
        for same_segment in order.chunk_by(|(a, _), (b, _)| a.segment_ord == b.segment_ord) {
            let number = same_segment[0].0.segment_ord;
            let reader = searcher.segment_readers().get(number as usize);
            let reader = reader.ok_or_else(|| invalid(format!("there is no segment {number}")))?;
            let (mut segment, mut search) = self.start(reader, Some(searcher))?;
            for &(address, at) in same_segment {
                let hit = search.hit(repairer, &mut segment, address.doc_id)?;
                readings[at] = hit.map(|hit| search.reading(&hit));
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
        let (setup, mut repairs) = (&self.search_box.0, Vec::new());
        for reader in searcher.segment_readers() {
            let mut segment = Segment::open(setup, reader, None)?;
            repairs.extend(setup.repairer.repairs(&self.text, &mut segment)?);
        }
        let mut costs: Vec<_> = repairs.iter().map(|repair| repair.cost).collect();
        costs.sort_unstable();
        costs.dedup();
        Ok(Some(SearchMarker {
            highlighter: Highlighter::new(&setup.repairer, number, repairs),
            costs,
        }))
    }

    /// Opens a segment, and starts the search in it.
    fn start<'a>(
        &self,
        reader: &'a SegmentReader,
        searcher: Option<&'a Searcher>,
    ) -> tantivy::Result<(Segment<'a>, Search<Key>)> {
        let mut segment = Segment::open(&self.search_box.0, reader, searcher)?;
        let search = self.search_box.0.repairer.search(&self.text, &mut segment)?;
        Ok((segment, search))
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
        let searcher = scoring.searcher().filter(|_| scoring.is_scoring_enabled()).cloned();
        Ok(Box::new(SearchWeight { query: self.clone(), searcher }))
    }

    /// The terms are not known without an index, so tantivy's visitor gets none. Instead the query
    /// reports itself to the module `tree`, through which ulev's own snippets find it.
    fn query_terms<'a>(&'a self, _: &mut dyn FnMut(&'a Term, bool)) {
        tree::answer_search(self);
    }
}

struct SearchWeight {
    query: SearchQuery,
    /// The source of index-wide statistics for BM25. It is `None` if scoring is disabled.
    searcher: Option<Searcher>,
}

impl Weight for SearchWeight {
    fn scorer(&self, reader: &SegmentReader, boost: Score) -> tantivy::Result<Box<dyn Scorer>> {
        let (mut segment, search) = self.query.start(reader, self.searcher.as_ref())?;
        let (repairer, mut hits) = (&self.query.search_box.0.repairer, Vec::new());
        search.for_each(repairer, &mut segment, |hit| hits.push((hit.doc(), hit.score())))?;
        Ok(Box::new(Hits::new(hits, boost)))
    }

    /// Visits the documents best first, so it can stop at the first that does not beat the
    /// threshold.
    fn for_each_pruning(
        &self,
        mut threshold: Score,
        reader: &SegmentReader,
        callback: &mut dyn FnMut(DocId, Score) -> Score,
    ) -> tantivy::Result<()> {
        let (mut segment, mut search) = self.query.start(reader, self.searcher.as_ref())?;
        while let Some(hit) = search.next(&self.query.search_box.0.repairer, &mut segment)? {
            if hit.score() > threshold {
                threshold = callback(hit.doc(), hit.score());
            }
            if hit.score() <= threshold {
                break;
            }
        }
        Ok(())
    }

    fn explain(&self, reader: &SegmentReader, doc: DocId) -> tantivy::Result<Explanation> {
        let (mut segment, mut search) = self.query.start(reader, self.searcher.as_ref())?;
        let hit = search.hit(&self.query.search_box.0.repairer, &mut segment, doc)?;
        let hit = hit.ok_or_else(|| ranking::no_match(doc))?;
        let name = format!("{:?} at a cost of {}, from its repairs", self.query.text, hit.cost());
        let mut explanation = Explanation::new_with_string(name, hit.score());
        for repair in search.reading(&hit).repairs {
            let cost = repair.cost.as_f64() as Score;
            explanation.add_detail(Explanation::new_with_string(repair.to_string(), cost));
        }
        explanation.add_const("field weights and BM25, which break ties", hit.relevance());
        Ok(explanation)
    }
}
