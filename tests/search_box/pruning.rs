//! The pruned search against scoring every document, over several windows of documents.

use fastrand::Rng;
use tantivy::collector::{Count, TopDocs};
use tantivy::schema::TEXT;

use crate::engines::{Engine, Fts5, Memory, Tantivy, number_at, number_of};

const WORDS: [&str; 24] = [
    "the",
    "of",
    "cat",
    "door",
    "cats",
    "hat",
    "car",
    "doors",
    "floor",
    "sun",
    "flower",
    "berry",
    "sunflower",
    "berries",
    "ferry",
    "card",
    "cardigan",
    "oak",
    "soak",
    "table",
    "tablet",
    "cable",
    "stable",
    "zebra",
];

/// The earlier words are much the more common.
fn text(rng: &mut Rng, most_words: usize) -> String {
    let count = rng.usize(1..=most_words);
    let mut word = |_| WORDS[(rng.f64().powi(3) * WORDS.len() as f64) as usize];
    Vec::from_iter((0..count).map(&mut word)).join(" ")
}

fn query(rng: &mut Rng) -> String {
    let most_words = *rng.choice(&[2, 4, 12]).unwrap();
    let words = (0..rng.usize(1..=most_words)).map(|_| WORDS[rng.usize(..WORDS.len())]);
    let mut query = Vec::from_iter(words).join(" ");
    if rng.bool() {
        query.remove(rng.usize(..query.len()));
    }
    query
}

#[test]
fn every_page_is_the_start_of_the_whole_ranking() {
    let rng = &mut Rng::with_seed(1);
    // A fieldnorm of tantivy is exact up to 40 tokens, so the engines then agree on every score.
    let documents =
        Vec::from_iter((0..6500).map(|_| format!("{}\t{}", text(rng, 3), text(rng, 12))));
    let tantivy = Tantivy::new([TEXT, TEXT], &documents);
    let fts5 = Fts5::new("tokenize = ascii", &documents);
    let memory = Memory::new(&documents);
    let searcher = tantivy.searcher();
    let all_settings = [
        "{}",
        r#"{"typeahead": true}"#,
        r#"{"weights": {"title": 4}}"#,
        r#"{"max_left_out": 1}"#,
        r#"{"matches": "best", "typeahead": true}"#,
    ];
    let mut compared = 0;
    for settings in all_settings.iter().cycle().take(40) {
        let text = query(rng);
        let query = tantivy.search_box(settings).unwrap().query(&text).unwrap();
        // With a second collector, tantivy asks for the score of every document.
        let top = |limit| TopDocs::with_limit(limit).order_by_score();
        let (count, all) = searcher.search(&query, &(Count, top(documents.len()))).unwrap();
        assert_eq!(searcher.search(&query, &Count).unwrap(), count, "{text:?} {settings}");
        compared += count;

        let limit = rng.usize(1..30);
        let expected = &all[..limit.min(count)];
        assert_eq!(searcher.search(&query, &top(limit)).unwrap(), expected, "{text:?} {settings}");
        let hits = tantivy.search_box(settings).unwrap().search(&searcher, &text, limit).unwrap();
        let hits = Vec::from_iter(hits.iter().map(|hit| (hit.score, hit.address)));
        assert_eq!(hits, expected, "{text:?} {settings}");

        // Equal scores are in another order in FTS5, so its hits are compared by their scores.
        let mut score_of = vec![0.0; documents.len()];
        all.iter().for_each(|&(score, address)| score_of[number_at(&searcher, address)] = score);
        let in_fts5 = fts5.search(&text, settings, limit).unwrap();
        assert_eq!(in_fts5.len(), expected.len(), "{text:?} {settings}");
        for ((number, _), (score, _)) in in_fts5.iter().zip(expected) {
            assert!((score_of[*number] - score).abs() < 1e-6, "{text:?} {settings}");
        }
        let in_memory = memory.page(&text, settings, limit).unwrap();
        assert_eq!(in_memory.len(), expected.len(), "{text:?} {settings}");
        for (hit, (score, _)) in in_memory.iter().zip(expected) {
            assert!((score_of[number_of(hit)] - score).abs() < 1e-6, "{text:?} {settings}");
            assert!((hit.score - score).abs() < 1e-6, "{text:?} {settings}");
        }
    }
    assert!(compared > 30_000, "only {compared} documents were scored");
}
