//! Queries on real indexes.

mod drop_in;

use tantivy::collector::DocSetCollector;
use tantivy::indexer::NoMergePolicy;
use tantivy::query::Query;
use tantivy::schema::{FAST, Field, INDEXED, STORED, Schema, TextOptions};
use tantivy::{Index, IndexWriter, Searcher, Term, doc};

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

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8_lossy(&bytes).into_owned()
}
