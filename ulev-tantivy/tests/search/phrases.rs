use tantivy::query::{BooleanQuery, BoostQuery, PhraseQuery, Query};
use tantivy::schema::{STRING, TEXT};
use tantivy::{DocAddress, Term};
use ulev_oracle::{Words, distance};
use ulev_tantivy::{FuzzyPhraseQuery, FuzzyTermQuery, Tolerance};

use crate::{Corpus, assert_alike, error, hits, id_of, ids, ranking, sentences, word};

fn phrase(corpus: &Corpus, typed: &str, n: u32, slop: u32) -> FuzzyPhraseQuery {
    let words = typed.split(' ').map(|word| corpus.query(word, Tolerance::within(n)));
    FuzzyPhraseQuery::new(words).slop(slop)
}

/// The total distance of every way to give the remaining words tokens of their own.
fn ways(distances: &[Vec<u32>], n: u32, slop: i32, taken: &[i32]) -> Vec<u32> {
    let Some(of_word) = distances.get(taken.len()) else {
        let starts = || taken.iter().zip(0..).map(|(position, offset)| position - offset);
        return Vec::from_iter((starts().max() <= starts().min().map(|s| s + slop)).then_some(0));
    };
    let free = (0..).zip(of_word).filter(|(at, d)| **d <= n && !taken.contains(at));
    let totals = free.flat_map(|(at, d)| {
        ways(distances, n, slop, &[taken, &[at]].concat()).into_iter().map(move |rest| rest + d)
    });
    totals.collect()
}

fn least_distance(text: &str, typed: &str, n: u32, slop: u32) -> Option<u32> {
    let of_word = |word| text.split(' ').map(|token| distance(token, word, "e")).collect();
    ways(&Vec::from_iter(typed.split(' ').map(of_word)), n, slop as i32, &[]).into_iter().min()
}

#[test]
fn phrases_match_as_trying_every_combination_does() {
    let mut words = Words::new(3);
    let (mut corpus, texts) = (Corpus::new(TEXT), sentences(&mut words, 120, 3));
    texts.chunks(60).for_each(|segment| corpus.add(segment));
    corpus.delete([5]);
    let searcher = corpus.searcher();
    for _ in 0..60 {
        let typed = Vec::from_iter((0..words.rng.u8(1..=4)).map(|_| word(&mut words, 3))).join(" ");
        let (n, slop) = (words.rng.u32(..2), words.rng.choice([0, 1, 2, 3, 50]).unwrap());
        let is_hit = |id: &u64| least_distance(&texts[*id as usize], &typed, n, slop).is_some();
        let expected: Vec<_> = (0..120).filter(|id| *id != 5).filter(is_hit).collect();
        let query = phrase(&corpus, &typed, n, slop);
        assert_eq!(ids(&searcher, &query), expected, "{typed} {n} {slop}");
        assert_eq!(hits(&searcher, &query).len(), expected.len());

        let other = corpus.query(&word(&mut words, 3), Tolerance::within(0));
        let mut expected_of_both = ids(&searcher, &other);
        expected_of_both.retain(|id| expected.contains(id));
        let both = BooleanQuery::intersection(vec![Box::new(query), Box::new(other)]);
        assert_eq!(ids(&searcher, &both), expected_of_both);
    }
}

#[test]
fn words_that_compete_for_tokens_get_the_closest_assignment() {
    let mut words = Words::new(4);
    let four_words = |words: &mut Words| [(); 4].map(|()| word(words, 3)).join(" ");
    let texts: Vec<_> = (0..40).map(|_| four_words(&mut words)).collect();
    let corpus = Corpus::of(&texts);
    let searcher = corpus.searcher();
    for _ in 0..15 {
        let typed = four_words(&mut words);
        let query = phrase(&corpus, &typed, 2, 9);
        // Without scoring, the explanation is of the closest occurrence.
        let weight = query.weight(tantivy::query::EnableScoring::disabled_from_searcher(&searcher));
        for doc in 0..40 {
            let text = &texts[id_of(&searcher, DocAddress::new(0, doc)) as usize];
            let why = weight.as_ref().unwrap().explain(searcher.segment_reader(0), doc);
            match least_distance(text, &typed, 2, 9) {
                Some(d) => {
                    assert!(why.unwrap().to_pretty_json().contains(&format!("distance {d}\"")))
                }
                None => assert!(why.is_err()),
            }
        }
    }
}

#[test]
fn with_no_edits_it_scores_as_tantivys_phrase() {
    let mut words = Words::new(5);
    let corpus = Corpus::of(&sentences(&mut words, 400, 1));
    let searcher = corpus.searcher();
    for typed in ["a b", "a a", "c a b", "a b a c"] {
        let theirs = PhraseQuery::new(typed.split(' ').map(|word| corpus.term(word)).collect());
        let boosted = |query| hits(&searcher, &BoostQuery::new(query, 2.0));
        assert_alike(
            boosted(Box::new(phrase(&corpus, typed, 0, 0))),
            boosted(Box::new(theirs)),
            typed,
        );
    }
}

#[test]
fn fewer_edits_rank_higher_and_are_explained() {
    let corpus =
        Corpus::of(&["help word x", "helo word x", "helo wold x", "helo x wold", "wold helo x"]);
    let searcher = corpus.searcher();
    assert_eq!(ranking(&searcher, &phrase(&corpus, "helo wold", 1, 0)), [2, 1, 0]);
    assert_eq!(ranking(&searcher, &phrase(&corpus, "helo wold", 1, 1)), [2, 3, 1, 0]);
    let query = phrase(&corpus, "helo wold", 1, 2);
    assert_eq!(ranking(&searcher, &query), [2, 3, 4, 1, 0]);
    let why = query.explain(&searcher, DocAddress::new(0, 0)).unwrap();
    assert!(why.to_pretty_json().contains(r#"\"help word\" at distance 2"#), "{why:?}");
    assert_eq!(why.value(), hits(&searcher, &query)[4].1);
}

#[test]
fn a_long_repetitive_phrase_is_no_trap() {
    let corpus = Corpus::of(&["a ".repeat(29), "a ".repeat(30)]);
    let query = phrase(&corpus, &["a"; 30].join(" "), 1, u32::MAX);
    assert_eq!(ids(&corpus.searcher(), &query), [1]);
}

#[test]
fn offsets_leave_gaps_and_stack_words() {
    let corpus = Corpus::of(&["state of art", "state art"]);
    let found = |words: [(usize, &str); 2]| {
        let words = words.map(|(at, word)| (at, corpus.query(word, Tolerance::within(1))));
        ids(&corpus.searcher(), &FuzzyPhraseQuery::new_with_offset(words))
    };
    assert_eq!(found([(2, "arts"), (0, "stat")]), [0]);
    assert_eq!(found([(1, "stat"), (1, "slate")]), [0, 1]);
    assert!(found([(0, "stat"), (usize::MAX, "art")]).is_empty());
}

#[test]
fn what_cannot_be_a_phrase_is_an_error() {
    let corpus = Corpus::new(STRING);
    let refusal = |query| error(&corpus.searcher(), &query);
    assert!(refusal(phrase(&corpus, "a b", 1, 0)).contains("needs positions"));
    assert!(refusal(FuzzyPhraseQuery::new([])).contains("needs a word"));
    let terms = [corpus.term("a"), Term::from_field_text(corpus.id, "b")];
    let words = terms.map(|term| FuzzyTermQuery::new(term, 1, true));
    assert!(refusal(FuzzyPhraseQuery::new(words)).contains("of one field"));
}
