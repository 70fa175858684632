//! Fuzzy queries against tantivy's own, on one index. Each query includes its construction.

use std::cmp::Reverse;
use std::sync::Arc;

use fastrand::Rng;
use tantivy::collector::{Collector, Count, DocSetCollector, TopDocs};
use tantivy::indexer::NoMergePolicy;
use tantivy::schema::{Field, STRING, Schema, TEXT, TextOptions};
use tantivy::{Index, Term, doc};
use ulev_tantivy::{FuzzyTermQuery, LexiconWarmer, Tolerance};

use crate::Result;
use crate::report::{Case, Report};
use crate::workload::Workload;

const SEGMENTS: usize = 4;
const DOCUMENTS: usize = 100_000;
const WORDS_IN_A_DOCUMENT: usize = 12;

/// Counts the hits in one segment with a document for each word.
pub fn count(workload: &Workload, report: &mut Report) -> Result {
    let corpus = Corpus::new(STRING, [&workload.words[..]])?;
    let ours = |term, n| FuzzyTermQuery::new(term, n, false);
    corpus.race(report, "tantivy", &workload.queries, ours, &Count)
}

/// The best ten in several segments of text. The peer does less, because it does not rank.
pub fn top_ten(workload: &Workload, report: &mut Report) -> Result {
    let documents = zipf_documents(workload);
    let corpus = Corpus::new(TEXT, documents.chunks(DOCUMENTS / SEGMENTS))?;
    let ours = |term, n| FuzzyTermQuery::ranked(term, Tolerance::within(u32::from(n)));
    let best = TopDocs::with_limit(10).order_by_score();
    corpus.race(report, "tantivy-top10", &workload.queries, ours, &best)
}

/// Seeded texts in which the word of rank r has a frequency near 1/r.
fn zipf_documents(workload: &Workload) -> Vec<String> {
    let mut rng = Rng::with_seed(3);
    let mut ranked: Vec<_> = workload.words.iter().zip(&workload.frequencies).collect();
    rng.shuffle(&mut ranked);
    ranked.sort_by_key(|&(_, frequency)| Reverse(frequency));
    let mut word = || ranked[(ranked.len() as f64).powf(rng.f64()) as usize - 1].0.as_str();
    (0..DOCUMENTS).map(|_| [(); WORDS_IN_A_DOCUMENT].map(|()| word()).join(" ")).collect()
}

struct Corpus {
    index: Index,
    field: Field,
}

impl Corpus {
    fn new<'a>(
        options: TextOptions,
        segments: impl IntoIterator<Item = &'a [String]>,
    ) -> Result<Corpus> {
        let mut schema = Schema::builder();
        let field = schema.add_text_field("text", options);
        let index = Index::create_in_ram(schema.build());
        let mut writer = index.writer_with_num_threads(1, 1_000_000_000)?;
        writer.set_merge_policy(Box::new(NoMergePolicy));
        for texts in segments {
            for text in texts {
                writer.add_document(doc!(field => text.as_str()))?;
            }
            writer.commit()?;
        }
        Ok(Corpus { index, field })
    }

    /// The rows `name`, with no set-up, and then `name-warm`.
    fn race(
        &self,
        report: &mut Report,
        name: &str,
        queries: &[String],
        ours: impl Fn(Term, u8) -> FuzzyTermQuery,
        collector: &impl Collector,
    ) -> Result {
        let warmer = Arc::new(LexiconWarmer::new([self.field]));
        let warmers = vec![Arc::downgrade(&warmer) as _];
        for (name, warmers) in [(name, vec![]), (&format!("{name}-warm"), warmers)] {
            let searcher = self.index.reader_builder().warmers(warmers).try_into()?.searcher();
            let index_size = searcher.space_usage()?.total().get_bytes() as usize;
            for n in report.bounds(1..=2) {
                let term = |q: &String| Term::from_field_text(self.field, q);
                let ours = |q: &String| ours(term(q), n as u8);
                let peer =
                    |q: &String| tantivy::query::FuzzyTermQuery::new(term(q), n as u8, false);
                let docs = |query: &dyn tantivy::query::Query| {
                    searcher.search(query, &DocSetCollector).expect("a query within the limits")
                };
                let case = Case::new(name, n, "FuzzyTermQuery")
                    .sizes(index_size + warmer.memory_usage(), index_size);
                report.race_by(
                    case,
                    queries,
                    |q| searcher.search(&ours(q), collector),
                    |q| searcher.search(&peer(q), collector),
                    // The best ten differ with the ranking, so all the matches are compared.
                    |q, found, _| found.is_ok() && docs(&ours(q)) == docs(&peer(q)),
                )?;
            }
        }
        Ok(())
    }
}
