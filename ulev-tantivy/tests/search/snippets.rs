use tantivy::query::{ConstScoreQuery, DisjunctionMaxQuery, Query};
use tantivy::schema::{TextFieldIndexing, TextOptions};
use ulev_tantivy::{FuzzyPhraseQuery, Tolerance, snippet_generator};

use crate::Corpus;

fn marked(corpus: &Corpus, query: &dyn Query, text: &str) -> String {
    snippet_generator(&corpus.searcher(), query, corpus.text).unwrap().snippet(text).to_html()
}

fn parsed_and_marked(query: &str, text: &str) -> String {
    let corpus = Corpus::of(&[text]);
    marked(&corpus, &corpus.parser().parse_query(query).unwrap(), text)
}

#[test]
fn the_word_that_matched_is_marked() {
    assert_eq!(parsed_and_marked("serch~1", "fast search engine"), "fast <b>search</b> engine");
    assert_eq!(parsed_and_marked("гроза~", "<i>Грозы, грива"), "&lt;i&gt;<b>Грозы</b>, грива");
    assert_eq!(parsed_and_marked("serch~0", "fast search engine"), "");
}

#[test]
fn fuzzy_queries_are_found_at_any_depth() {
    let text = "fast search engine room";
    assert_eq!(
        parsed_and_marked("(serch~^2 (fast id:0))^3 (absent -room)", text),
        "<b>fast</b> <b>search</b> engine room"
    );
    let corpus = Corpus::of(&[text]);
    let hidden = ConstScoreQuery::new(Box::new(corpus.query("engin", Tolerance::within(1))), 2.0);
    let query = DisjunctionMaxQuery::new(vec![Box::new(hidden)]);
    assert_eq!(marked(&corpus, &query, text), "fast search <b>engine</b> room");
}

#[test]
fn a_phrase_is_marked_only_where_it_occurs() {
    let text = "help me say hello big world to the world";
    let corpus = Corpus::of(&[text]);
    let words = ["helo", "wold"].map(|word| corpus.query(word, Tolerance::within(1)));
    assert_eq!(
        marked(&corpus, &FuzzyPhraseQuery::new(words).slop(1), text),
        "help me say <b>hello</b> big <b>world</b> to the world"
    );
}

#[test]
fn case_and_caps_are_respected() {
    let indexing = TextFieldIndexing::default().set_tokenizer("whitespace");
    let mut corpus = Corpus::new(TextOptions::default().set_indexing_options(indexing));
    let text = "Paris PARIS Parks";
    corpus.add(&[text, "Paris"]);
    let marked = |tolerance| marked(&corpus, &corpus.query("Pars", tolerance), text);
    assert_eq!(marked(Tolerance::within(1)), "<b>Paris</b> PARIS <b>Parks</b>");
    assert_eq!(marked(Tolerance::within(1).max_expansions(1)), "<b>Paris</b> PARIS Parks");
}

#[test]
fn the_fragment_with_the_closest_word_is_chosen() {
    let snippet = parsed_and_marked("paris~1", &format!("parks {}paris", "and so on ".repeat(40)));
    assert!(snippet.ends_with("<b>paris</b>") && !snippet.contains("parks"), "{snippet}");
}

#[test]
fn afterwards_a_query_reports_its_terms_as_before() {
    let corpus = Corpus::of(&["hello"]);
    let (query, mut terms) = (corpus.query("helo", Tolerance::within(1)), Vec::new());
    assert_eq!(marked(&corpus, &query, "hello"), "<b>hello</b>");
    query.query_terms(&mut |term, _| terms.push(term.clone()));
    assert_eq!(terms, [corpus.term("helo")]);
    assert!(snippet_generator(&corpus.searcher(), &query, corpus.id).is_err());
}
