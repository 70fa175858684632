use tantivy::Term;
use tantivy::collector::{Count, TopDocs};
use tantivy::query::FuzzyTermQuery as Theirs;
use tantivy::schema::{STRING, TEXT};
use ulev_oracle::{Words, distance, metrics};
use ulev_tantivy::FuzzyTermQuery;

use crate::{Corpus, ids, text};

/// Three segments of one word a document, with every seventh document deleted.
pub fn random_corpus(words: &mut Words) -> (Corpus, Vec<(u64, String)>) {
    let mut corpus = Corpus::new(STRING);
    let texts: Vec<_> = (0..450).map(|_| text(words.word(7))).collect();
    texts.chunks(150).for_each(|segment| corpus.add(segment));
    corpus.delete((0..450).step_by(7));
    (corpus, (0..).zip(texts).filter(|(id, _)| id % 7 != 0).collect())
}

pub fn within(documents: &[(u64, String)], typed: &str, bound: u8, chi: &str) -> Vec<u64> {
    let near = documents.iter().filter(|(_, word)| distance(word, typed, chi) <= bound.into());
    near.map(|(id, _)| *id).collect()
}

#[test]
fn the_same_documents_as_tantivys_query() {
    for seed in 0..5 {
        let mut words = Words::new(seed);
        let (corpus, documents) = random_corpus(&mut words);
        let searcher = corpus.searcher();
        assert_eq!(searcher.segment_readers().len(), 3);
        for _ in 0..25 {
            let (typed, n, swaps) = (text(words.word(6)), words.rng.u8(..3), words.rng.bool());
            let term = || corpus.term(&typed);
            let ours = ids(&searcher, &FuzzyTermQuery::new(term(), n, swaps));
            assert_eq!(ours, ids(&searcher, &Theirs::new(term(), n, swaps)), "{typed} {n}");

            // tantivy's prefix automaton forgets some matches, so the oracle has the last word.
            let ours = ids(&searcher, &FuzzyTermQuery::new_prefix(term(), n, swaps));
            let theirs = ids(&searcher, &Theirs::new_prefix(term(), n, swaps));
            assert!(theirs.iter().all(|id| ours.contains(id)), "{typed} {n}");
            assert_eq!(
                ours,
                within(&documents, &typed, n, if swaps { "t,prefix" } else { "e,prefix" })
            );
        }
    }
}

#[test]
fn every_metric_and_bound() {
    for seed in 0..6 {
        let mut words = Words::new(seed);
        let (corpus, documents) = random_corpus(&mut words);
        let searcher = corpus.searcher();
        for chi in metrics() {
            let (typed, n) = (text(words.word(8)), words.rng.choice([0, 1, 2, 3, 4, 30]).unwrap());
            let query =
                FuzzyTermQuery::new(corpus.term(&typed), n, false).metric(chi.parse().unwrap());
            assert_eq!(
                ids(&searcher, &query),
                within(&documents, &typed, n, &chi),
                "{typed} {n} {chi}"
            );
        }
    }
}

#[test]
fn every_hit_scores_one() {
    let mut corpus = Corpus::new(TEXT);
    corpus.add(&["hello hello", "helo there you"]);
    let query = FuzzyTermQuery::new(corpus.term("helo"), 1, true);
    let hits = corpus.searcher().search(&query, &TopDocs::with_limit(5).order_by_score()).unwrap();
    assert_eq!(hits.iter().map(|(score, _)| *score).collect::<Vec<_>>(), [1.0, 1.0]);
}

#[test]
fn what_cannot_be_searched_is_an_error() {
    let corpus = Corpus::new(TEXT);
    let error = |query| corpus.searcher().search::<Count>(&query, &Count).unwrap_err().to_string();
    assert!(error(FuzzyTermQuery::new(corpus.term("a"), 31, true)).contains("limit of 30"));
    assert!(
        error(FuzzyTermQuery::new(Term::from_field_u64(corpus.id, 1), 1, true)).contains("U64")
    );
}
