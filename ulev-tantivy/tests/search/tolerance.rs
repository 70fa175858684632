use tantivy::Term;
use tantivy::schema::{Field, STORED, TextOptions};
use ulev_tantivy::{FuzzyTermQuery, Metric, Tolerance};

use crate::{Corpus, error, ids, ranking};

#[test]
fn the_bound_goes_by_characters() {
    let corpus = Corpus::of(&["гроза", "грозы", "грива"]);
    let query = corpus.parser().parse_query("гроза~").unwrap();
    assert_eq!(ranking(&corpus.searcher(), &query), [0, 1]);
}

#[test]
fn each_threshold_allows_one_more_edit() {
    let corpus = Corpus::of(&(1..12).map(|length| "я".repeat(length)).collect::<Vec<_>>());
    let searcher = corpus.searcher();
    let bounds = |tolerance: Tolerance| {
        [1, 2, 3, 4, 5, 6, 7].map(|length| {
            let expansion = corpus.query(&"я".repeat(length), tolerance.clone()).expand(&searcher);
            expansion.unwrap().terms().last().unwrap().distance.floor()
        })
    };
    assert_eq!(bounds(Tolerance::by_length()), [0, 0, 1, 1, 1, 2, 2]);
    assert_eq!(bounds(Tolerance::within(9).thresholds([2, 5, 7])), [0, 1, 1, 1, 2, 2, 3]);
    assert_eq!(bounds(Tolerance::by_length().thresholds([])), [0; 7]);
}

#[test]
fn no_edit_touches_the_exact_start() {
    let corpus = Corpus::of(&["cats", "cut", "кот", "кит", "код"]);
    let found = |typed, exact| {
        ids(&corpus.searcher(), &corpus.query(typed, Tolerance::within(1).exact_start(exact)))
    };
    assert_eq!(found("cat", 3), [0]);
    assert_eq!(found("cat", 99), [0]);
    assert_eq!(found("cat", 1), [0, 1]);
    assert_eq!(found("кот", 2), [2, 4]);
}

#[test]
fn a_cap_keeps_the_closest_and_most_frequent_terms_of_the_whole_index() {
    let mut corpus = Corpus::of(&["cat", "bat", "bat", "hat", "cow", "cow", "cow", "cow"]);
    corpus.add(&["hat", "hat", "mat"]);
    let searcher = corpus.searcher();
    let all = corpus.query("cat", Tolerance::within(2)).expand(&searcher).unwrap();
    let listed = all.terms().iter().map(|t| format!("{} {} {}", t.text, t.distance, t.doc_freq));
    assert!(listed.eq(["cat 0 1", "hat 1 3", "bat 1 2", "mat 1 1", "cow 2 4"]));

    let capped = |cap| corpus.query("cat", Tolerance::within(2).max_expansions(cap));
    assert_eq!(capped(2).expand(&searcher).unwrap().terms(), &all.terms()[..2]);
    assert_eq!(ranking(&searcher, &capped(2)), [0, 3, 8, 9]);
    assert_eq!(ranking(&searcher, &capped(2).constant_score()), [0, 3, 8, 9]);
    assert_eq!(ranking(&searcher, &capped(99)).len(), 11);
    assert!(ranking(&searcher, &capped(0)).is_empty());
}

#[test]
fn there_is_no_cap_unless_asked() {
    let corpus = Corpus::of(&(0..3000).map(|number| format!("a{number}")).collect::<Vec<_>>());
    let prefixes = Tolerance::within(0).metric(Metric::levenshtein().prefix());
    assert_eq!(ranking(&corpus.searcher(), &corpus.query("a", prefixes)).len(), 3000);
}

#[test]
fn errors_name_their_cause() {
    let corpus = Corpus::of(&["hello"]);
    let refusal = |corpus: &Corpus, term| {
        error(&corpus.searcher(), &FuzzyTermQuery::ranked(term, Tolerance::default()))
    };
    let text_in = |field| refusal(&corpus, Term::from_field_text(field, "a"));
    assert!(text_in(corpus.id).contains(r#""id" is of type U64"#));
    assert!(text_in(Field::from_field_id(9)).contains("has no Field(9)"));
    assert!(refusal(&corpus, Term::from_field_u64(corpus.text, 1)).contains("needs text"));
    assert!(refusal(&corpus, corpus.term(&"a".repeat(10_001))).contains("limit of 10000"));
    let stored = Corpus::new(TextOptions::from(STORED));
    assert!(refusal(&stored, stored.term("a")).contains(r#""text" is not indexed"#));
}
