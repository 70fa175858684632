use tantivy::query::QueryParserError;
use ulev_oracle::Words;
use ulev_tantivy::{Metric, QueryParser, Tolerance};

use crate::{Corpus, assert_alike, hits, ids, sentences};

#[track_caller]
fn check(corpus: &Corpus, parser: &QueryParser, cases: &[(&str, &[u64])]) {
    let searcher = corpus.searcher();
    for &(text, expected) in cases {
        assert_eq!(ids(&searcher, &parser.parse_query(text).unwrap()), expected, "{text}");
        let (lenient, errors) = parser.parse_query_lenient(text);
        assert_eq!((&ids(&searcher, &lenient)[..], errors), (expected, vec![]), "{text}");
    }
}

fn corpus() -> Corpus {
    Corpus::of(&["hello world", "helo", "help wanted", "e-mail me", "hole"])
}

#[test]
fn a_tilde_makes_a_word_fuzzy() {
    let corpus = corpus();
    let mut parser = corpus.parser();
    let cases: &[(_, &[_])] = &[
        ("helo", &[1]),
        ("HELO~", &[0, 1, 2]),
        ("helo~0", &[1]),
        ("helo~1.5", &[0, 1, 2]),
        ("text:helo~2^3", &[0, 1, 2, 4]),
        ("text:(helo~ AND word~)", &[0]),
        ("e-mall~", &[3]),
        ("wrold~", &[]),
        (r#""helo~""#, &[1]),
        (r"helo\~", &[1]),
        (r#""helo world"~1"#, &[]),
    ];
    check(&corpus, &parser, cases);
    parser.set_fallback_tolerance(Tolerance::within(0).metric(Metric::transposition()));
    check(&corpus, &parser, &[("wrold~", &[0]), ("wrold", &[])]);
}

#[test]
fn a_fields_tolerance_spares_quoted_and_negated_words() {
    let corpus = corpus();
    let mut parser = corpus.parser();
    parser.set_field_tolerance(corpus.text, Tolerance::within(2).exact_start(2));
    let cases: &[(_, &[_])] = &[
        ("helo", &[0, 1, 2]),
        ("hepo~", &[1]),
        ("'helo'", &[1]),
        ("helo -help", &[0, 1]),
        ("helo -help~1", &[0, 1]),
        ("helo NOT (help OR word)", &[0, 1]),
        ("helo AND id:2", &[2]),
    ];
    check(&corpus, &parser, cases);
}

#[test]
fn only_the_last_word_is_a_prefix() {
    let corpus = Corpus::of(&["happy dog", "happyness dog", "do happy"]);
    let mut parser = corpus.parser();
    parser.set_conjunction_by_default();
    parser.set_last_word_as_prefix();
    let cases: &[(_, &[_])] = &[
        ("happy do", &[0, 2]),
        ("dog happy", &[0, 1]),
        ("text:(happy do) ", &[0, 2]),
        ("dog hapy~", &[0, 1]),
        ("happy-d", &[0]),
        ("happy \"do\"", &[2]),
        ("happy -do", &[0]),
        ("dog happy dog", &[0]),
        ("do happy do", &[2]),
        ("happy *", &[0, 2]),
        ("happy id:[0 TO 1]", &[0]),
        ("happy id:<2", &[0]),
        ("happy id:0", &[0]),
        ("happy do^2", &[2]),
    ];
    check(&corpus, &parser, cases);
    parser.set_field_tolerance(corpus.text, Tolerance::by_length());
    check(&corpus, &parser, &[("happy do -do", &[]), ("hapy dig", &[0])]);
    let two = Corpus::of(&["happy dog", "happyness dog"]);
    check(&two, &parser, &[("happy do", &[0])]);
}

#[test]
fn mistakes_are_errors_that_name_their_cause() {
    let corpus = corpus();
    let parser = corpus.parser();
    let refusal = |text: &str| parser.parse_query(text).unwrap_err().to_string();
    assert!(refusal("helo~31").contains("distance 31 is over the limit of 30"));
    assert!(refusal("id:1~1").contains(r#""id" is of type U64"#));
    assert!(refusal("-helo~").contains("Only excluding terms"));
    let (query, errors) = parser.parse_query_lenient("helo~99 wold~ nowhere:a~");
    assert_eq!((ids(&corpus.searcher(), &query), errors.len()), (vec![0], 2));
}

#[test]
fn deep_nesting_is_an_error_and_not_an_overflow() {
    let corpus = corpus();
    let parser = corpus.parser();
    for level in ["(", "NOT ", "text:(", "(\")\" ", r"(a\) ", "(text:/)/ ", "(a\" ", "(IN [)] "] {
        let text = level.repeat(5000);
        assert!(matches!(parser.parse_query(&text), Err(QueryParserError::UnsupportedQuery(_))));
        assert_eq!(parser.parse_query_lenient(&text).1.len(), 1);
    }
    // Each hides its `)` from a count of parentheses.
    for (level, count) in [("(IN [)] ", 1024), ("(a b\")\" ", 100), ("(a {) TO b} ", 100)] {
        let text = level.repeat(count);
        assert!(parser.parse_query(&text).is_err(), "{level}");
        assert!(!parser.parse_query_lenient(&text).1.is_empty(), "{level}");
    }
    let nested = |levels| format!("{}helo~{}", "text:(a ".repeat(levels), ")".repeat(levels));
    assert!(parser.parse_query(&nested(65)).unwrap_err().to_string().contains("limit of 64"));
    let deepest = nested(64);
    let wide = r#"("a (b)" OR helo~ NOT c) "#.repeat(200);
    check(&corpus, &parser, &[(&deepest, &[0, 1, 2]), (&wide, &[0, 1, 2])]);
}

#[test]
fn everything_else_parses_as_in_tantivy() {
    let signed = "a|ab|B|!|*|'c'|id:3|id:x|id:[2 TO 40]|text:c|text:/a.*/|text: IN [a bc]|no:a|\
                  (a b)|(-a)|(! ?)|(a -b)^2|text:(c OR aa)|c^3|!^2|~|7|NOT b";
    // A negated phrase fails a debug assertion in tantivy's own scorer.
    let unsigned = r#"a-b|a~b|"a b"|+"a c"~2|"a b"*|AND|OR|(|)"#;
    let signs = |piece| ["", "", "+", "-"].map(|sign| format!("{sign}{piece}"));
    let unsigned = unsigned.split('|').cycle().take(36).map(String::from);
    let pieces: Vec<_> = signed.split('|').flat_map(signs).chain(unsigned).collect();
    let mut words = Words::new(7);
    let corpus = Corpus::of(&sentences(&mut words, 60, 2));
    let (searcher, fields) = (corpus.searcher(), vec![corpus.text, corpus.id]);
    let mut ours = QueryParser::for_index(&corpus.index, fields.clone());
    let mut theirs = tantivy::query::QueryParser::for_index(&corpus.index, fields);
    for round in 0..900 {
        if round == 300 {
            ours.set_field_boost(corpus.text, 1.5);
            theirs.set_field_boost(corpus.text, 1.5);
            ours.allow_regexes();
            theirs.allow_regexes();
        } else if round == 600 {
            ours.set_conjunction_by_default();
            theirs.set_conjunction_by_default();
        }
        let rng = &mut words.rng;
        let parts = (0..rng.u8(..5)).map(|_| rng.choice(&pieces).unwrap().as_str());
        let text = parts.collect::<Vec<_>>().join(" ");
        let ((query, errors), (expected, expected_errors)) =
            (ours.parse_query_lenient(&text), theirs.parse_query_lenient(&text));
        assert_eq!(errors, expected_errors, "{text}");
        assert_alike(hits(&searcher, &query), hits(&searcher, &expected), &text);
        match (ours.parse_query(&text), theirs.parse_query(&text)) {
            (Ok(a), Ok(b)) => assert_alike(hits(&searcher, &a), hits(&searcher, &b), &text),
            (ours, theirs) => assert_eq!(ours.err(), theirs.err(), "{text}"),
        }
    }
}

#[test]
fn no_text_makes_the_parser_panic() {
    let corpus = corpus();
    let (searcher, mut parser, mut words) = (corpus.searcher(), corpus.parser(), Words::new(10));
    parser.set_field_tolerance(corpus.text, Tolerance::by_length());
    parser.set_last_word_as_prefix();
    let pieces: Vec<_> =
        "helo|é|me|~|~|1|.| | |(|)|\"|'|\\|*|^|:|text:|id:|+|[|]|/|\0|OR ".split('|').collect();
    for _ in 0..1500 {
        let text: String =
            (0..words.rng.u8(..7)).map(|_| *words.rng.choice(&pieces).unwrap()).collect();
        let (lenient, errors) = parser.parse_query_lenient(&text);
        if let Ok(strict) = parser.parse_query(&text) {
            // Some of tantivy's own queries fail only when they run.
            let count = strict.count(&searcher).ok();
            assert!(!errors.is_empty() || count == lenient.count(&searcher).ok(), "{text:?}");
        }
        assert!(parser.parse_text(&text).unwrap().count(&searcher).unwrap() <= 5);
        parser.did_you_mean(&searcher, &text).unwrap();
    }
}
