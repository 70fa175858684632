use serde_json::json;
use tantivy::schema::{FAST, Field, Schema, TEXT};
use tantivy::{Index, TantivyDocument, Term, Warmer};
use ulev_tantivy::{FuzzyTermQuery, LexiconWarmer, QueryParser, Tolerance, snippet_generator};

use crate::{error, ranking};

fn index() -> (Index, Field) {
    let mut schema = Schema::builder();
    schema.add_u64_field("id", FAST);
    let field = schema.add_json_field("data", TEXT);
    let index = Index::create_in_ram(schema.build());
    let mut writer = index.writer_with_num_threads(1, 15_000_000).unwrap();
    let values = [
        json!({"a": "helo"}),
        json!({"a": "hello"}),
        json!({"b": "helo", "aa": "helo", "ah": "elo"}),
        json!({"a": {"b": "hello big world"}}),
        json!({"a": 1234}),
        json!({"a": "1235 x"}),
    ];
    for (id, value) in values.into_iter().enumerate() {
        let text = json!({"id": id, "data": value}).to_string();
        writer.add_document(TantivyDocument::parse_json(&index.schema(), &text).unwrap()).unwrap();
    }
    writer.commit().unwrap();
    (index, field)
}

#[test]
fn edits_never_touch_the_path() {
    let (index, field) = index();
    let (searcher, warmer) = (index.reader().unwrap().searcher(), LexiconWarmer::new([field]));
    let parser = QueryParser::for_index(&index, vec![field]);
    for _cold_then_warm in 0..2 {
        let found = |text| ranking(&searcher, &parser.parse_query(text).unwrap());
        assert_eq!(found("data.a:helo~2"), [0, 1]);
        assert_eq!(found("a:helo~30"), [0, 1, 5]);
        assert_eq!(found("a:he~"), [0u64; 0]);
        assert_eq!(found("a.b:wrld~"), [3]);
        assert_eq!(found("a.b:helo-bug~"), [3]);
        assert_eq!(found("a:1234~1").len(), 2);
        warmer.warm(&searcher).unwrap();
    }
}

#[test]
fn terms_are_listed_and_marked_without_their_path() {
    let (index, field) = index();
    let searcher = index.reader().unwrap().searcher();
    let mut term = Term::from_field_json_path(field, "a", false);
    term.append_type_and_str("hell");
    let query = FuzzyTermQuery::ranked(term, Tolerance::by_length().exact_start(2));
    let expansion = query.expand(&searcher).unwrap();
    assert!(expansion.terms().iter().map(|term| &term.text).eq(["hello", "helo"]));
    let snippet = snippet_generator(&searcher, &query, field).unwrap().snippet("oh Hello");
    assert_eq!(snippet.to_html(), "oh <b>Hello</b>");
    assert_eq!(ranking(&searcher, &query.with_expansion(expansion)), [0, 1]);
}

#[test]
fn a_value_that_is_not_text_is_an_error() {
    let (index, field) = index();
    let path = Term::from_field_json_path(field, "a", false);
    let mut number = path.clone();
    number.append_type_and_fast_value(1234i64);
    for term in [number, path, Term::from_field_text(field, "helo")] {
        let query = FuzzyTermQuery::new(term, 1, true);
        assert!(
            error(&index.reader().unwrap().searcher(), &query).contains("a JSON path and text")
        );
    }
}

#[test]
fn a_path_with_a_nul_names_no_field() {
    let (index, field) = index();
    let searcher = index.reader().unwrap().searcher();
    let mut parser = QueryParser::for_index(&index, vec![field]);
    parser.set_last_word_as_prefix();
    for value in ["helo", "helo~", "(a b)", "\"a b\"", "[a TO b]", "IN [a]", "*"] {
        for path in ["data.a\0b", "a\0s", "\0"] {
            let text = format!("{path}:{value} b:helo");
            let error = parser.parse_query(&text).unwrap_err();
            assert!(error.to_string().contains("does not exist"), "{text:?}: {error}");
            assert_eq!(ranking(&searcher, &parser.parse_query_lenient(&text).0), [2], "{text:?}");
        }
    }
}
