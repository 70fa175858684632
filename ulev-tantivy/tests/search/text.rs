use tantivy::query::QueryParserError;
use tantivy::schema::{FAST, STRING, Schema, TEXT};
use tantivy::{Index, doc};
use ulev_tantivy::{Metric, QueryParser, Tolerance};

use crate::{Corpus, ids, ranking};

#[test]
fn nothing_in_text_is_syntax() {
    let corpus = Corpus::of(&["happy dog", "happyness dog", "cats and not dogs"]);
    let mut parser = corpus.parser();
    parser.set_conjunction_by_default();
    let found =
        |parser: &QueryParser, text| ids(&corpus.searcher(), &parser.parse_text(text).unwrap());
    assert_eq!(found(&parser, "-\"Happy: (dog^~"), [0]);
    assert_eq!(found(&parser, "AND NOT dogs"), [2]);
    assert!(["", " ", "*", "hapy"].iter().all(|text| found(&parser, text).is_empty()));

    parser.set_last_word_as_prefix();
    assert_eq!(found(&parser, "happy do"), [0]);
    parser.set_field_tolerance(corpus.text, Tolerance::by_length());
    assert_eq!(found(&parser, "hapy, do?"), [0]);

    let numbers_only = QueryParser::for_index(&corpus.index, vec![corpus.id]);
    assert_eq!(numbers_only.parse_text("a").err(), Some(QueryParserError::NoDefaultFieldDeclared));
}

#[test]
fn each_field_cuts_the_text_with_its_own_tokenizer() {
    let mut schema = Schema::builder();
    let id = schema.add_u64_field("id", FAST);
    let [title, body] = ["title", "body"].map(|name| schema.add_text_field(name, TEXT));
    let city = schema.add_text_field("city", STRING);
    let index = Index::create_in_ram(schema.build());
    let mut writer = index.writer_with_num_threads(1, 15_000_000).unwrap();
    writer.add_document(doc!(id => 0u64, title => "new", body => "york")).unwrap();
    writer.add_document(doc!(id => 1u64, city => "New York")).unwrap();
    writer.add_document(doc!(id => 2u64, title => "york", city => "New")).unwrap();
    writer.commit().unwrap();

    let searcher = index.reader().unwrap().searcher();
    let mut parser = QueryParser::for_index(&index, vec![title, body, city, id]);
    parser.set_conjunction_by_default();
    for field in [title, body, city] {
        parser.set_field_tolerance(field, Tolerance::by_length());
    }
    assert_eq!(ranking(&searcher, &parser.parse_text("New Yorc").unwrap()), [0, 1]);
    parser.set_field_boost(city, 10.0);
    assert_eq!(ranking(&searcher, &parser.parse_text("New Yorc").unwrap()), [1, 0]);
    assert_eq!(parser.did_you_mean(&searcher, "New Yorc").unwrap().unwrap(), "New york");
}

#[test]
fn did_you_mean_corrects_unknown_words_to_the_likeliest() {
    let mut corpus = Corpus::of(&["hello world", "help", "гроза"]);
    corpus.add(&["help", "hello", "hello"]);
    let mut parser = corpus.parser();
    parser.set_fallback_tolerance(Tolerance::by_length().metric(Metric::transposition()));
    let meant = |corpus: &Corpus, text| parser.did_you_mean(&corpus.searcher(), text).unwrap();
    assert_eq!(meant(&corpus, "Help: helo, wrold zzz!").unwrap(), "Help: hello, world zzz!");
    assert_eq!(meant(&corpus, "«грозы»").unwrap(), "«гроза»");
    assert!(["Hello help", "zzz", ""].iter().all(|text| meant(&corpus, text).is_none()));

    corpus.delete([0, 4, 5]);
    assert_eq!(meant(&corpus, "helo").unwrap(), "help");
    assert_eq!(meant(&corpus, "wrold"), None);
}
