use tantivy::query::Query;
use tantivy::schema::TEXT;
use ulev_oracle::Words;
use ulev_tantivy::{Expansion, FuzzyPhraseQuery, FuzzyTermQuery, Metric, Tolerance};

use crate::{Corpus, error, hits, sentences, word};

const FIXTURE: &str = include_str!("expansion-v1.json");

/// Expands a query on each shard, and merges the results as they come off the wire.
fn merged(shards: &[Corpus], query: &FuzzyTermQuery) -> Expansion {
    let mut expansions = shards.iter().map(|shard| {
        let sent = serde_json::to_string(&query.expand(&shard.searcher()).unwrap()).unwrap();
        serde_json::from_str::<Expansion>(&sent).unwrap()
    });
    let mut all = expansions.next().unwrap();
    expansions.for_each(|other| all.merge(&other).unwrap());
    all
}

#[test]
fn shards_score_as_one_combined_index() {
    let mut words = Words::new(6);
    let texts = sentences(&mut words, 300, 6);
    let combined = Corpus::of(&texts);
    let shards = [0..0, 0..10, 10..200, 200..300].map(|range| {
        let mut shard = Corpus::new(TEXT);
        shard.added = range.start as u64;
        texts[range].chunks(100).for_each(|segment| shard.add(segment));
        shard
    });
    let assert_agree = |shared: &dyn Query, alone: &dyn Query| {
        let mut all: Vec<_> = shards.iter().flat_map(|it| hits(&it.searcher(), shared)).collect();
        all.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        assert_eq!(all, hits(&combined.searcher(), alone), "{alone:?}");
    };
    for round in 0..20 {
        let tolerance = Tolerance::within(words.rng.u32(1..3));
        let tolerance =
            if round % 2 == 0 { tolerance.max_expansions(round / 2) } else { tolerance };
        let alone = [(); 2].map(|()| combined.query(&word(&mut words, 6), tolerance.clone()));
        assert_eq!(merged(&shards, &alone[0]), alone[0].expand(&combined.searcher()).unwrap());
        let shared =
            alone.clone().map(|query| query.clone().with_expansion(merged(&shards, &query)));
        assert_agree(&shared[0], &alone[0]);
        assert_agree(&FuzzyPhraseQuery::new(shared).slop(1), &FuzzyPhraseQuery::new(alone).slop(1));
    }
}

fn fixture_query(corpus: &Corpus) -> FuzzyTermQuery {
    corpus.query("helo", Tolerance::by_length().metric(Metric::transposition()))
}

#[test]
fn version_1_is_read_and_written() {
    let corpus = Corpus::of(&["hello world", "help", "help helo"]);
    let expansion = fixture_query(&corpus).expand(&corpus.searcher()).unwrap();
    assert_eq!(serde_json::from_str::<Expansion>(FIXTURE).unwrap(), expansion);
    let fixture: serde_json::Value = serde_json::from_str(FIXTURE).unwrap();
    assert_eq!(serde_json::to_value(&expansion).unwrap(), fixture);
}

#[test]
fn a_foreign_expansion_is_refused() {
    let read = |from, to| serde_json::from_str::<Expansion>(&FIXTURE.replace(from, to));
    let refusal = |from, to| read(from, to).unwrap_err().to_string();
    assert!(refusal(r#""version": 1"#, r#""version": 2"#).contains("unknown expansion version 2"));
    assert!(refusal("0.0", "-1.0").contains("invalid distance"));

    let corpus = Corpus::of(&["hello"]);
    let (searcher, query) = (corpus.searcher(), fixture_query(&corpus));
    let mut expansion = query.expand(&searcher).unwrap();
    let other = corpus.query("help", Tolerance::within(1));
    assert!(expansion.merge(&other.expand(&searcher).unwrap()).is_err());
    assert_eq!(expansion, query.expand(&searcher).unwrap());
    assert!(error(&searcher, &other.with_expansion(expansion)).contains("does not fit"));

    let impossible = read(r#""docs": 3"#, r#""docs": 0"#).unwrap();
    assert!(hits(&searcher, &query.with_expansion(impossible))[0].1 > 0.0);
}

#[test]
fn a_cap_keeps_the_typed_word_before_its_completions() {
    let terms =
        |expansion: Expansion| Vec::from_iter(expansion.terms().iter().map(|t| t.text.clone()));
    let capped = |metric: &str, cap| {
        Tolerance::within(1).metric(metric.parse().unwrap()).max_expansions(cap)
    };
    let texts = ["carpet", "carpet", "carpet", "cardigan", "cardigan", "car"];
    let corpus = Corpus::of(&texts);
    let query = corpus.query("car", capped("prefix", 2));
    assert_eq!(terms(query.expand(&corpus.searcher()).unwrap()), ["car", "carpet"]);
    assert_eq!(crate::ids(&corpus.searcher(), &query), [0, 1, 2, 5]);
    let shards = [Corpus::of(&texts[..5]), Corpus::of(&texts[5..])];
    assert_eq!(terms(merged(&shards, &query)), ["car", "carpet"]);

    let mut corpus = Corpus::new(tantivy::schema::STRING);
    corpus.add(&["Carpet", "Carpet", "Carpet", "Car", "Car", "car"]);
    let query = corpus.query("car", capped("prefix,nocase", 2));
    assert_eq!(terms(query.expand(&corpus.searcher()).unwrap()), ["car", "Car"]);
}
