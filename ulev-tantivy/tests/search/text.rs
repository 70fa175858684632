use serde_json::{Value, json};
use tantivy::query::QueryParserError;
use tantivy::schema::{
    FAST, IndexRecordOption, STRING, Schema, TEXT, TextFieldIndexing, TextOptions,
};
use tantivy::tokenizer::{
    LowerCaser, NgramTokenizer, SimpleTokenizer, SplitCompoundWords, StopWordFilter, TextAnalyzer,
};
use tantivy::{Index, Searcher, TantivyDocument, doc};
use ulev_tantivy::{Metric, QueryParser, Tolerance, snippet_generator};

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
    assert_eq!(ranking(&searcher, &parser.parse_text("New Yorc").unwrap()), [2, 0, 1]);
    parser.set_field_boost(city, 10.0);
    assert_eq!(ranking(&searcher, &parser.parse_text("New Yorc").unwrap()), [2, 1, 0]);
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

/// An index of these documents, with a field for each tokenizer, named after it, and a JSON field.
struct Shop(Index);

impl Shop {
    fn new(documents: &[Value]) -> Shop {
        let mut schema = Schema::builder();
        schema.add_u64_field("id", FAST);
        schema.add_json_field("json", TEXT);
        for name in ["default", "raw", "whitespace", "stop", "compound", "grams"] {
            let indexing = TextFieldIndexing::default().set_tokenizer(name);
            let indexing = indexing.set_index_option(IndexRecordOption::WithFreqsAndPositions);
            schema.add_text_field(name, TextOptions::default().set_indexing_options(indexing));
        }
        let index = Index::create_in_ram(schema.build());
        let words = || TextAnalyzer::builder(SimpleTokenizer::default()).filter(LowerCaser);
        let stop = StopWordFilter::remove(["of", "the"].map(String::from));
        let parts = SplitCompoundWords::from_dictionary(["dampf", "schiff", "fahrt"]).unwrap();
        index.tokenizers().register("stop", words().filter(stop).build());
        index.tokenizers().register("compound", words().filter(parts).build());
        index.tokenizers().register("grams", NgramTokenizer::all_ngrams(3, 3).unwrap());
        let mut writer = index.writer_with_num_threads(1, 15_000_000).unwrap();
        for (id, document) in documents.iter().enumerate() {
            let mut document = document.clone();
            document["id"] = id.into();
            let parsed = TantivyDocument::parse_json(&index.schema(), &document.to_string());
            writer.add_document(parsed.unwrap()).unwrap();
        }
        writer.commit().unwrap();
        Shop(index)
    }

    /// A parser that requires all words. A field's name ends in `~` to give it a tolerance.
    fn parser(&self, fields: &str) -> QueryParser {
        let field = |name: &str| self.0.schema().get_field(name.trim_end_matches('~')).unwrap();
        let mut parser = QueryParser::for_index(&self.0, fields.split(' ').map(field).collect());
        parser.set_conjunction_by_default();
        for name in fields.split(' ').filter(|name| name.ends_with('~')) {
            parser.set_field_tolerance(field(name), Tolerance::by_length());
        }
        parser
    }

    fn searcher(&self) -> Searcher {
        self.0.reader().unwrap().searcher()
    }

    fn find(&self, fields: &str, text: &str) -> Vec<u64> {
        let mut found = ranking(&self.searcher(), &self.parser(fields).parse_text(text).unwrap());
        found.sort();
        found
    }

    fn meant(&self, fields: &str, text: &str) -> Option<String> {
        self.parser(fields).did_you_mean(&self.searcher(), text).unwrap()
    }
}

#[test]
fn each_word_may_match_in_a_field_that_cuts_the_text_elsewhere() {
    let shop = Shop::new(&[
        json!({"raw": "acme", "default": "steel hammer"}),
        json!({"raw": "acme", "default": "steel saw"}),
        json!({"raw": "New York", "default": "hammer"}),
        json!({"raw": "c++", "default": "book"}),
        json!({"whitespace": "e-mail", "default": "book"}),
        json!({"grams": "sledgehammers", "raw": "acme"}),
        json!({"grams": "ham summer", "raw": "acme"}),
    ]);
    for (fields, text, expected) in [
        ("raw default", "acme hammer", &[0][..]),
        ("raw default", " hammer, acme & steel!", &[0]),
        ("raw~ default~", "acmi hamer", &[0]),
        ("raw default", "acme", &[0, 1, 5, 6]),
        ("raw default", "acme drill", &[]),
        ("raw default", "hammer New York", &[2]),
        ("raw default", "hammer York", &[]),
        ("raw default", "c++ book", &[3]),
        ("whitespace default", "book e-mail", &[4]),
        ("whitespace default", "book - e-mail", &[4]),
        ("whitespace default", "book mail", &[]),
        ("raw grams", "acme hammer", &[5]),
        ("raw grams", "mer acme", &[5, 6]),
        ("raw~", " ", &[]),
    ] {
        assert_eq!(shop.find(fields, text), expected, "{text:?} in {fields}");
    }
    let fields = ["raw", "default"].map(|name| shop.0.schema().get_field(name).unwrap());
    let any_word = QueryParser::for_index(&shop.0, fields.into()).parse_text("acme saw").unwrap();
    assert_eq!(ranking(&shop.searcher(), &any_word), [1, 0, 5, 6]);

    let knotted = format!("book {}", "a-".repeat(1000));
    let error = shop.parser("whitespace default").parse_text(&knotted).unwrap_err();
    assert!(error.to_string().contains("limit of 1048576 bytes"), "{error}");
}

#[test]
fn a_stop_word_is_not_required_where_it_cannot_be_indexed() {
    let shop = Shop::new(&[
        json!({"default": "Lisbon", "stop": "museum of tiles"}),
        json!({"default": "Porto", "stop": "museum of tiles"}),
        json!({"default": "The Who"}),
        json!({"default": "Who is she"}),
    ]);
    for (text, expected) in [
        ("lisbon museum of tiles", &[0][..]),
        ("the lisbon museum", &[0]),
        ("museum of tiles", &[0, 1]),
        ("lisbon museum of art", &[]),
        ("the who", &[2]),
        ("the", &[2]),
    ] {
        assert_eq!(shop.find("default stop", text), expected, "{text}");
    }
    assert_eq!(shop.find("stop", "the"), [0u64; 0]);
    let shop = Shop::new(&[json!({"default": "she", "stop": "the museum"})]);
    assert_eq!(shop.meant("default~ stop~", "the musem").unwrap(), "the museum");
}

#[test]
fn a_compound_needs_all_its_parts() {
    let texts = ["Dampfschiff", "Dampf", "Schiff", "Dampfschifffahrt", "Dampfer Schiff"];
    let shop = Shop::new(&texts.map(|text| json!({"compound": text})));
    assert_eq!(shop.find("compound", "dampfschiff"), [0, 3]);
    assert_eq!(shop.find("compound default", "schiff dampfschifffahrt"), [3]);
    let mut parser = shop.parser("compound");
    parser.set_last_word_as_prefix();
    assert_eq!(ids(&shop.searcher(), &parser.parse_text("dampfschiff").unwrap()), [0, 3]);
}

#[test]
fn a_json_field_is_searched_under_every_path() {
    let shop = Shop::new(&[
        json!({"json": {"a": 1, "brand": "acme", "tool": {"name": "steel hammer", "z": true}}}),
        json!({"json": {"a": "hammer", "tool": 2.5}, "default": "acme"}),
        json!({"json": {"": "hummer", "hammer": "saw"}}),
    ]);
    for (fields, text, expected) in [
        ("json", "Acme hammer", &[0][..]),
        ("json default", "acme hammer", &[0, 1]),
        ("json", "hamer", &[]),
        ("json~", "hammer", &[0, 1, 2]),
        ("json~", "tool", &[]),
    ] {
        assert_eq!(shop.find(fields, text), expected, "{text} in {fields}");
    }
    let (searcher, query) = (shop.searcher(), shop.parser("json~").parse_text("hammer").unwrap());
    assert_eq!(ranking(&searcher, &query), [0, 1, 2]);
    let field = shop.0.schema().get_field("json").unwrap();
    let snippet = snippet_generator(&searcher, &query, field).unwrap().snippet("a hummer");
    assert_eq!(snippet.to_html(), "a <b>hummer</b>");
    assert_eq!(shop.meant("json~", "steel hamer").unwrap(), "steel hammer");
}

#[test]
fn did_you_mean_leaves_ids_alone() {
    let shop =
        Shop::new(&[json!({"raw": ["550074", "KQXZT", "New York", "York"], "default": "hammer"})]);
    for (fields, text, expected) in [
        ("raw default~", "550073", None),
        ("raw default~", "KQXZY", None),
        ("raw default~", "hamer 550073", Some("hammer 550073")),
        ("raw default", "hamer 550073", Some("hammer 550073")),
        ("raw", "550073", None),
        ("raw~ default~", "hamer 550073", Some("hammer 550074")),
        ("raw~", "Nw York", Some("New York")),
    ] {
        assert_eq!(shop.meant(fields, text).as_deref(), expected, "{text} in {fields}");
    }
    let mut parser = shop.parser("raw default~");
    parser.set_fallback_tolerance(Tolerance::by_length());
    let meant = parser.did_you_mean(&shop.searcher(), "KQXZY 550073").unwrap();
    assert_eq!(meant.unwrap(), "KQXZT 550073");
}

#[test]
fn a_text_finds_every_document_that_holds_it_in_one_field() {
    let mut rng = fastrand::Rng::with_seed(1);
    let parts =
        ["of", "the", "Dampfschiff", "é", "ab", "日本", "7", " ", " ", "\u{a0}", "-", "+", ", "];
    let mut text = || String::from_iter((0..rng.u8(1..8)).map(|_| rng.choice(parts).unwrap()));
    let fields = ["default", "raw", "whitespace", "stop", "compound", "grams"];
    let documents: Vec<_> = (0..240).map(|id| (fields[id % fields.len()], text())).collect();
    let shop =
        Shop::new(&Vec::from_iter(documents.iter().map(|&(field, ref text)| json!({field: text}))));
    let (searcher, together) = (shop.searcher(), shop.parser(&fields.join(" ")));
    let mut found = 0;
    for (id, (field, text)) in (0..).zip(&documents) {
        // A field makes no token of some texts, and then cannot find them even alone.
        if ids(&searcher, &shop.parser(field).parse_text(text).unwrap()).contains(&id) {
            let all = ids(&searcher, &together.parse_text(text).unwrap());
            assert!(all.contains(&id), "{text:?} in {field}");
            found += 1;
        }
    }
    assert!(found > 200, "{found}");
}
