//! Plans one search for all segments of an index, so that their scores can be compared.

use tantivy::SegmentReader;
use tantivy::index::SegmentId;
use tantivy::query::Bm25StatisticsProvider;
use ulev_core::Distance;
use ulev_repair::engine::{
    self, Class, Lookup, Plan, Repairer, Scan, Statistics, Token, Vocabulary, Zone,
};

use super::Setup;
use super::segment::{Key, Segment, Size};
use super::tokenizers::{Failure, Tokenizers};
use crate::dictionary::key;
use crate::invalid;

/// A search that is ready to scan any of some segments.
pub(super) struct Planned {
    pub plan: Plan<Key>,
    segments: Vec<SegmentId>,
    size: Size,
    /// The best class of documents in any segment, if the settings ask for only that.
    class: Option<Class>,
}

impl Planned {
    /// `shards` has the statistics of a larger index, if these segments are one shard of it.
    pub fn new(
        setup: &Setup,
        repairer: &Repairer,
        text: &str,
        readers: &[SegmentReader],
        shards: Option<&dyn Bm25StatisticsProvider>,
    ) -> tantivy::Result<Planned> {
        let size = measure(setup, readers, shards)?;
        let open = |(number, reader)| Segment::open(setup, reader, number, &size);
        let mut index = WholeIndex {
            tokenizers: setup.tokenizers.clone(),
            segments: (0..).zip(readers).map(open).collect::<Result<_, _>>()?,
            size: &size,
            shards,
            sums: Vec::new(),
        };
        let plan = repairer.plan(text, &mut index)?;
        let mut classes = Vec::new();
        for segment in index.segments.iter_mut().filter(|_| plan.wants_best_class()) {
            classes.extend(plan.scan(segment)?.best_class(segment)?);
        }
        let segments = readers.iter().map(SegmentReader::segment_id).collect();
        Ok(Planned { plan, segments, size, class: classes.into_iter().min() })
    }

    pub fn covers(&self, reader: &SegmentReader) -> bool {
        self.segments.contains(&reader.segment_id())
    }

    /// Opens one of the segments, and starts to scan it.
    pub fn scan(
        &self,
        setup: &Setup,
        reader: &SegmentReader,
    ) -> tantivy::Result<(Segment, Scan<Key>)> {
        let number = self.segments.iter().position(|&id| id == reader.segment_id());
        let number = number.ok_or_else(|| invalid("the segment belongs to another searcher"))?;
        let mut segment = Segment::open(setup, reader, number as u32, &self.size)?;
        let mut scan = self.plan.scan(&mut segment)?;
        if let Some(class) = self.class {
            scan.limit_to(class);
        }
        Ok((segment, scan))
    }
}

/// Counts documents and tokens as tantivy's BM25 does, with the deleted ones.
fn measure(
    setup: &Setup,
    readers: &[SegmentReader],
    shards: Option<&dyn Bm25StatisticsProvider>,
) -> tantivy::Result<Size> {
    let documents = match shards {
        Some(shards) => shards.total_num_docs()?,
        None => readers.iter().map(|reader| u64::from(reader.max_doc())).sum(),
    };
    let mut averages = Vec::new();
    for &(field, _) in &setup.fields {
        let mut tokens = 0;
        for reader in readers {
            key::text_indexing(reader.schema(), field)?;
            tokens += reader.inverted_index(field)?.total_num_tokens();
        }
        if let Some(shards) = shards {
            tokens = shards.total_num_tokens(field)?;
        }
        averages.push(tokens as f32 / documents.max(1) as f32);
    }
    Ok(Size { documents, averages })
}

/// The terms and statistics of all segments.
struct WholeIndex<'a> {
    tokenizers: Tokenizers,
    segments: Vec<Segment>,
    size: &'a Size,
    shards: Option<&'a dyn Bm25StatisticsProvider>,
    /// A buffer for counting one term.
    sums: Vec<Sum>,
}

/// The documents of all segments that hold a term in one zone, as one of the segments names it.
struct Sum {
    segment: u32,
    zone: Zone,
    documents: u64,
}

impl engine::Tokenizers for WholeIndex<'_> {
    type Error = Failure;

    fn tokens(&mut self, tokenizer: usize, text: &str) -> Result<Vec<Token>, Failure> {
        self.tokenizers.tokens(tokenizer, text)
    }
}

impl Vocabulary for WholeIndex<'_> {
    type Key = Key;

    fn search(
        &mut self,
        lookup: Lookup<'_>,
        found: &mut dyn FnMut(&str, Distance, Key),
    ) -> Result<(), Failure> {
        self.segments.iter_mut().try_for_each(|segment| segment.search(lookup, found))
    }

    fn get(&mut self, tokenizer: usize, term: &str) -> Result<Vec<Key>, Failure> {
        let mut keys = Vec::new();
        for segment in &self.segments {
            segment.add_keys(tokenizer, term, &mut keys)?;
        }
        Ok(keys)
    }

    fn scan_terms(
        &mut self,
        tokenizer: usize,
        word: &str,
        visit: &mut dyn FnMut(&str),
    ) -> Result<(), Failure> {
        self.segments.iter_mut().try_for_each(|segment| segment.scan_terms(tokenizer, word, visit))
    }
}

impl Statistics for WholeIndex<'_> {
    fn total_documents(&self) -> u64 {
        self.size.documents
    }

    fn average_length(&self, field: usize) -> f32 {
        self.size.averages[field]
    }

    fn document_frequency(
        &mut self,
        tokenizer: usize,
        term: &str,
        keys: &mut dyn Iterator<Item = &Key>,
    ) -> Result<u64, Failure> {
        self.sums.clear();
        for key in keys {
            // A JSON path has another number in each segment, so a zone is known by the path itself.
            let path = |segment: u32, zone| self.segments[segment as usize].path(zone);
            let is_same = |sum: &&mut Sum| {
                sum.zone.field == key.zone.field
                    && path(sum.segment, sum.zone) == path(key.segment, key.zone)
            };
            let documents = key.documents();
            match self.sums.iter_mut().find(is_same) {
                Some(sum) => sum.documents += documents,
                None => self.sums.push(Sum { segment: key.segment, zone: key.zone, documents }),
            }
        }
        let mut most = self.sums.iter().map(|sum| sum.documents).max().unwrap_or(0);
        if let Some(shards) = self.shards {
            let all = self.segments.iter().flat_map(|segment| segment.zones(tokenizer));
            let mut zones: Vec<_> =
                all.map(|(_, dictionary, path)| (dictionary.field, path)).collect();
            zones.sort_unstable();
            zones.dedup();
            for (field, path) in zones {
                most = most.max(shards.doc_freq(&key::term(field, path, term))?);
            }
        }
        Ok(most)
    }

    fn has_other_shards(&self) -> bool {
        self.shards.is_some()
    }
}
