//! tantivy's query syntax: a byte for the parser's settings, and then the query.

use std::sync::LazyLock;

use tantivy::collector::TopDocs;
use tantivy::query::Query;
use tantivy::schema::{FAST, INDEXED, STORED, STRING, Schema, TEXT};
use tantivy::{Index, Searcher, TantivyDocument};
use ulev_tantivy::{QueryParser, Tolerance, snippet_generator};

const DOCUMENTS: [&str; 4] = [
    r#"{"text": "hello world", "tag": "a b", "id": 1, "json": {"k": "hello e-mail", "n": 7}}"#,
    r#"{"text": "help me, do it, do", "tag": "help", "id": 2, "json": {"k": {"l": "world"}}}"#,
    r#"{"text": "Café e-mail 寿司 a b a", "tag": "", "id": 3}"#,
    r#"{"id": 4}"#,
];

static SEARCHER: LazyLock<Searcher> = LazyLock::new(|| {
    let mut schema = Schema::builder();
    schema.add_text_field("text", TEXT | STORED);
    schema.add_text_field("tag", STRING);
    schema.add_u64_field("id", INDEXED | FAST);
    schema.add_json_field("json", TEXT);
    let index = Index::create_in_ram(schema.build());
    let mut writer = index.writer_with_num_threads(1, 15_000_000).unwrap();
    for json in DOCUMENTS {
        writer.add_document(TantivyDocument::parse_json(&index.schema(), json).unwrap()).unwrap();
    }
    writer.commit().unwrap();
    index.reader().unwrap().searcher()
});

pub fn check(data: &[u8]) {
    let [settings, text @ ..] = data else { return };
    let text = String::from_utf8_lossy(text);
    let parser = parser(*settings);
    if let Ok(query) = parser.parse_query(&text) {
        run(&query);
    }
    run(&parser.parse_query_lenient(&text).0);
    if settings & 16 != 0 {
        if let Ok(query) = parser.parse_text(&text) {
            run(&query);
        }
        let _ = parser.did_you_mean(&SEARCHER, &text);
    }
}

fn parser(settings: u8) -> QueryParser {
    let [text, json] = ["text", "json"].map(|name| SEARCHER.schema().get_field(name).unwrap());
    let fields = if settings & 1 == 0 { vec![text] } else { vec![text, json] };
    let mut parser = QueryParser::for_index(SEARCHER.index(), fields);
    if settings & 2 != 0 {
        parser.set_field_tolerance(text, Tolerance::by_length());
    }
    if settings & 4 != 0 {
        parser.set_last_word_as_prefix();
    }
    if settings & 8 != 0 {
        parser.set_conjunction_by_default();
    }
    parser
}

/// Counting and ranking take different paths, and must find as many documents.
fn run(query: &dyn Query) {
    // A negated phrase fails a debug assertion in tantivy's own scorer.
    let shape = format!("{query:?}");
    if shape.split_once("MustNot").is_some_and(|(_, after)| after.contains("Phrase")) {
        return;
    }
    // Some of tantivy's own queries fail only when they run.
    let Ok(count) = query.count(&SEARCHER) else { return };
    let Ok(hits) = SEARCHER.search(query, &TopDocs::with_limit(9).order_by_score()) else { return };
    assert_eq!(hits.len(), count, "{shape}");
    if let Some(&(_, best)) = hits.first() {
        let field = SEARCHER.schema().get_field("text").unwrap();
        let document: TantivyDocument = SEARCHER.doc(best).unwrap();
        snippet_generator(&SEARCHER, query, field).unwrap().snippet_from_doc(&document).to_html();
    }
}
