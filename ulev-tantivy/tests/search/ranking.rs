use std::collections::HashMap;

use tantivy::collector::TopDocs;
use tantivy::query::{
    Bm25StatisticsProvider, BooleanQuery, BoostQuery, Occur, Query, QueryClone, TermQuery,
};
use tantivy::schema::{Field, IndexRecordOption, STRING, TEXT};
use tantivy::{DocAddress, Score, Term};
use ulev_oracle::{Words, distance};
use ulev_tantivy::{FuzzyTermQuery, Tolerance};

use crate::{Corpus, assert_alike, hits, ranking, sentences, word};

/// The documented formula, from the texts alone.
fn formula(texts: &[String], typed: &str, n: u32) -> Vec<(u64, Score)> {
    let documents: Vec<Vec<_>> = texts.iter().map(|text| text.split(' ').collect()).collect();
    let mut matched = HashMap::new();
    for &word in documents.iter().flatten() {
        matched.entry(word).or_insert_with(|| distance(word, typed, "e"));
    }
    matched.retain(|_, distance| *distance <= n);
    let doc_freq = |word| documents.iter().filter(|words| words.contains(word)).count();
    let (most, all) = (matched.keys().map(doc_freq).max().unwrap_or(0) as f32, texts.len() as f32);
    let idf = (1.0 + (all - most + 0.5) / (most + 0.5)).ln();
    let average = documents.iter().map(Vec::len).sum::<usize>() as f32 / all;
    let best = |words: &Vec<&str>| {
        let scores = words.iter().filter_map(|word| {
            let freq = words.iter().filter(|other| *other == word).count() as f32;
            let norm = 1.2 * (0.25 + 0.75 * words.len() as f32 / average);
            Some(idf * 2.2 * freq / (freq + norm) / (1.0 + *matched.get(word)? as f32))
        });
        scores.reduce(f32::max)
    };
    (0..).zip(&documents).filter_map(|(id, words)| Some((id, best(words)?))).collect()
}

#[test]
fn scores_follow_the_formula_across_segments() {
    let mut words = Words::new(1);
    let (mut corpus, texts) = (Corpus::new(TEXT), sentences(&mut words, 1200, 7));
    for segment in [&texts[..1100], &texts[1100..1190], &texts[1190..]] {
        corpus.add(segment);
    }
    corpus.delete((0..1200).step_by(7));
    let searcher = corpus.searcher();
    for _ in 0..30 {
        let (typed, n) = (word(&mut words, 8), words.rng.u32(..3));
        let mut expected = formula(&texts, &typed, n);
        expected.retain(|(id, _)| id % 7 != 0);
        let query = corpus.query(&typed, Tolerance::within(n));
        assert_alike(hits(&searcher, &query), expected, &format!("{typed} {n}"));
        for (score, at) in
            searcher.search(&query, &TopDocs::with_limit(3).order_by_score()).unwrap()
        {
            assert_eq!(query.explain(&searcher, at).unwrap().value(), score);
        }
    }
}

#[test]
fn one_exact_word_beats_several_near_ones() {
    let corpus = Corpus::of(&["parish pairs parks", "paris"]);
    let query = corpus.parser().parse_query("paris~2").unwrap();
    assert_eq!(ranking(&corpus.searcher(), &query), [1, 0]);
}

#[test]
fn a_rare_misspelling_does_not_win_by_its_rarity() {
    let mut corpus = Corpus::of(&["serach"]);
    corpus.add(&["search"; 50]);
    let searcher = corpus.searcher();
    assert_eq!(ranking(&searcher, &corpus.query("search", Tolerance::within(2)))[50], 0);
    let equally_far = hits(&searcher, &corpus.query("serch", Tolerance::within(1)));
    assert_eq!(equally_far[0].1, equally_far[50].1);
}

#[test]
fn explain_names_the_term_and_its_distance() {
    let corpus = Corpus::of(&["parks pariah parish", "rome"]);
    let searcher = corpus.searcher();
    let ranked = corpus.query("paris", Tolerance::within(2));
    for query in [ranked.clone(), ranked.constant_score()] {
        let why = query.explain(&searcher, DocAddress::new(0, 0)).unwrap();
        assert!(why.to_pretty_json().contains(r#"\"parish\" at distance 1"#), "{why:?}");
        assert_eq!(why.value(), hits(&searcher, &query)[0].1);
        assert!(
            [1, 2].iter().all(|&doc| query.explain(&searcher, DocAddress::new(0, doc)).is_err())
        );
    }
}

#[test]
fn it_composes_with_boolean_and_boost_queries() {
    let mut words = Words::new(2);
    let corpus = Corpus::of(&sentences(&mut words, 1500, 7));
    let searcher = corpus.searcher();
    for round in 0..24 {
        let [a, b] = [0, 1].map(|n| corpus.query(&word(&mut words, 7), Tolerance::within(n)));
        let a = if round % 2 == 0 { a.constant_score() } else { a };
        let occur = [Occur::Must, Occur::Should, Occur::MustNot][round % 3];
        let of_a: HashMap<_, _> = hits(&searcher, &a).into_iter().collect();
        let expected = hits(&searcher, &b).into_iter().filter_map(|(id, score)| {
            match (occur, of_a.get(&id)) {
                (Occur::Must, None) | (Occur::MustNot, Some(_)) => None,
                (_, other) => Some((id, score + 3.0 * other.unwrap_or(&0.0))),
            }
        });
        let boosted = Box::new(BoostQuery::new(Box::new(a), 3.0));
        let both = BooleanQuery::new(vec![(Occur::Must, b.box_clone()), (occur, boosted)]);
        assert_alike(hits(&searcher, &both), expected.collect(), &format!("{both:?}"));
    }
}

struct Elsewhere;

impl Bm25StatisticsProvider for Elsewhere {
    fn total_num_tokens(&self, _: Field) -> tantivy::Result<u64> {
        Ok(9000)
    }

    fn total_num_docs(&self) -> tantivy::Result<u64> {
        Ok(1000)
    }

    fn doc_freq(&self, _: &Term) -> tantivy::Result<u64> {
        Ok(70)
    }
}

#[test]
fn an_exact_match_scores_as_a_term_query_under_any_statistics() {
    for options in [TEXT, STRING] {
        let mut corpus = Corpus::new(options);
        corpus.add(&["hello", "hello hello world", "other"]);
        let (searcher, top) = (corpus.searcher(), TopDocs::with_limit(5).order_by_score());
        let exact = TermQuery::new(corpus.term("hello"), IndexRecordOption::WithFreqs);
        let fuzzy = corpus.query("hello", Tolerance::within(1));
        for statistics in [&searcher as &dyn Bm25StatisticsProvider, &Elsewhere] {
            let run = |query| searcher.search_with_statistics_provider(query, &top, statistics);
            assert_eq!(run(&fuzzy).unwrap(), run(&exact).unwrap());
        }
    }
}

#[test]
fn it_deletes_documents_with_no_searcher_at_hand() {
    let mut corpus = Corpus::of(&["hello", "help", "help", "world", "word"]);
    let closest = corpus.query("helo", Tolerance::within(1).max_expansions(1));
    corpus.writer.delete_query(Box::new(closest)).unwrap();
    corpus
        .writer
        .delete_query(Box::new(FuzzyTermQuery::new(corpus.term("wold"), 1, true)))
        .unwrap();
    corpus.writer.commit().unwrap();
    assert_eq!(ranking(&corpus.searcher(), &tantivy::query::AllQuery), [0]);
}
