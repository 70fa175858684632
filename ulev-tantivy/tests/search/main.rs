//! Queries on real indexes.

mod costs;
mod drop_in;
mod json;
mod parser;
mod phrases;
mod ranking;
mod shards;
mod snippets;
mod text;
mod tolerance;
mod warm;

use tantivy::collector::{Count, DocSetCollector, TopDocs};
use tantivy::indexer::NoMergePolicy;
use tantivy::query::Query;
use tantivy::schema::{FAST, Field, INDEXED, STORED, Schema, TEXT, TextOptions};
use tantivy::{Index, IndexWriter, Score, Searcher, Term, doc};
use ulev_oracle::Words;
use ulev_tantivy::{FuzzyTermQuery, QueryParser, Tolerance};

/// An index with a number and a text for each document.
struct Corpus {
    index: Index,
    writer: IndexWriter,
    id: Field,
    text: Field,
    added: u64,
}

impl Corpus {
    fn new(options: TextOptions) -> Corpus {
        let mut schema = Schema::builder();
        let id = schema.add_u64_field("id", INDEXED | FAST);
        let text = schema.add_text_field("text", options | STORED);
        let index = Index::create_in_ram(schema.build());
        let writer = index.writer_with_num_threads(1, 15_000_000).unwrap();
        writer.set_merge_policy(Box::new(NoMergePolicy));
        Corpus { index, writer, id, text, added: 0 }
    }

    fn of(texts: &[impl AsRef<str>]) -> Corpus {
        let mut corpus = Corpus::new(TEXT);
        corpus.add(texts);
        corpus
    }

    /// Adds a segment. Documents are numbered from 0 across segments.
    fn add(&mut self, texts: &[impl AsRef<str>]) {
        for text in texts {
            self.writer
                .add_document(doc!(self.id => self.added, self.text => text.as_ref()))
                .unwrap();
            self.added += 1;
        }
        self.writer.commit().unwrap();
    }

    fn delete(&mut self, ids: impl IntoIterator<Item = u64>) {
        for id in ids {
            self.writer.delete_term(Term::from_field_u64(self.id, id));
        }
        self.writer.commit().unwrap();
    }

    fn term(&self, text: &str) -> Term {
        Term::from_field_text(self.text, text)
    }

    fn query(&self, typed: &str, tolerance: Tolerance) -> FuzzyTermQuery {
        FuzzyTermQuery::ranked(self.term(typed), tolerance)
    }

    fn parser(&self) -> QueryParser {
        QueryParser::for_index(&self.index, vec![self.text])
    }

    fn searcher(&self) -> Searcher {
        self.index.reader().unwrap().searcher()
    }
}

fn id_of(searcher: &Searcher, address: tantivy::DocAddress) -> u64 {
    let ids = searcher.segment_reader(address.segment_ord).fast_fields().u64("id").unwrap();
    ids.first(address.doc_id).unwrap()
}

/// The numbers of the matching documents, in order.
fn ids(searcher: &Searcher, query: &dyn Query) -> Vec<u64> {
    let found = searcher.search(query, &DocSetCollector).unwrap();
    let mut ids: Vec<_> = found.into_iter().map(|address| id_of(searcher, address)).collect();
    ids.sort();
    ids
}

/// The numbers and scores of the matching documents, best first.
fn hits(searcher: &Searcher, query: &dyn Query) -> Vec<(u64, Score)> {
    let top = searcher.search(query, &TopDocs::with_limit(10_000).order_by_score()).unwrap();
    let mut hits: Vec<_> = top.iter().map(|&(score, at)| (id_of(searcher, at), score)).collect();
    hits.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    assert_eq!(hits.len(), searcher.search(query, &Count).unwrap(), "{query:?}");
    hits
}

fn ranking(searcher: &Searcher, query: &dyn Query) -> Vec<u64> {
    hits(searcher, query).into_iter().map(|(id, _)| id).collect()
}

/// The same documents, with the same scores but for rounding.
#[track_caller]
fn assert_alike(mut ours: Vec<(u64, Score)>, mut expected: Vec<(u64, Score)>, case: &str) {
    ours.sort_by_key(|&(id, _)| id);
    expected.sort_by_key(|&(id, _)| id);
    let is_alike = |(a, b): (&(u64, Score), &(u64, Score))| a.0 == b.0 && (a.1 - b.1).abs() < 1e-4;
    let all_alike = ours.len() == expected.len() && ours.iter().zip(&expected).all(is_alike);
    assert!(all_alike, "{case}: {ours:?} is not {expected:?}");
}

fn error(searcher: &Searcher, query: &dyn Query) -> String {
    searcher.search(query, &Count).unwrap_err().to_string()
}

/// A word of the letters a to c.
fn word(words: &mut Words, longest: usize) -> String {
    (0..words.rng.usize(1..=longest)).map(|_| words.rng.char('a'..='c')).collect()
}

/// Texts of one to eight such words.
fn sentences(words: &mut Words, count: usize, longest: usize) -> Vec<String> {
    let mut sentence = |_| Vec::from_iter((0..words.rng.u8(1..=8)).map(|_| word(words, longest)));
    (0..count).map(|at| sentence(at).join(" ")).collect()
}

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8_lossy(&bytes).into_owned()
}
