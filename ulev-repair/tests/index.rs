//! The index in memory. `tests/search_box` compares its hits with those of the other engines.

use std::collections::BTreeMap;

use ulev_repair::index::{Id, Index, Query};
use ulev_repair::{RepairKind, Settings};

fn index_of(titles: &[&str]) -> Index {
    let mut index = Index::new(["title"], &Settings::default()).unwrap();
    index.add_all((0..).zip(titles.iter().map(|title| [title]))).unwrap();
    index
}

fn ids<'q>(index: &Index, query: impl Into<Query<'q>>) -> Vec<String> {
    index.search(query).unwrap().iter().map(|hit| hit.id.to_string()).collect()
}

fn random_text(rng: &mut fastrand::Rng, most_words: usize) -> String {
    let words = rng.usize(..=most_words);
    let mut word = |_| (0..rng.usize(2..6)).map(|_| rng.char('a'..='d')).collect::<String>();
    (0..words).map(&mut word).collect::<Vec<_>>().join(" ")
}

/// The changes are enough for many rebuilds of the store and of its lexicon.
#[test]
fn a_changed_index_answers_exactly_as_a_new_one() {
    let settings = Settings::default().typeahead(true);
    let mut rng = fastrand::Rng::with_seed(1);
    let mut changed = Index::new(["title", "body"], &settings).unwrap();
    let mut live: Vec<(i64, [String; 2])> = Vec::new();
    let mut hits_compared = 0;
    for step in 0..4000 {
        let id = rng.i64(0..400);
        let was_there = live.iter().any(|(other, _)| *other == id);
        live.retain(|(other, _)| *other != id);
        if rng.u8(..4) == 0 {
            assert_eq!(changed.remove(id), was_there);
        } else {
            let texts = [random_text(&mut rng, 3), random_text(&mut rng, 20) + " common"];
            changed.add(id, &texts).unwrap();
            live.push((id, texts));
        }
        assert_eq!(changed.len(), live.len());
        if step % 100 == 0 {
            let mut fresh = Index::new(["title", "body"], &settings).unwrap();
            fresh.add_all(live.clone()).unwrap();
            for text in [random_text(&mut rng, 3), random_text(&mut rng, 2), "comon".into()] {
                let query = Query::new(&text).limit(usize::MAX);
                let hits = changed.search(query).unwrap();
                assert_eq!(hits, fresh.search(query).unwrap(), "{text:?} at step {step}");
                assert_eq!(changed.suggest(query).unwrap(), fresh.suggest(query).unwrap());
                hits_compared += hits.len();
            }
        }
    }
    assert!(hits_compared > 10_000);
}

#[test]
fn a_removed_word_is_neither_found_nor_suggested() {
    let mut index = index_of(&["hammer", "saw"]);
    assert_eq!(index.suggest("hamer").unwrap().unwrap(), "hammer");
    assert!(index.remove(0) && !index.remove(0) && !index.contains(0));
    assert!(ids(&index, "hammer").is_empty());
    assert_eq!(index.suggest("hamer").unwrap(), None);
    index.add("0", ["hammer"]).unwrap();
    assert_eq!(*index.search("hamer").unwrap()[0].id, Id::from("0"));
    assert!(!index.contains(0));
}

/// A term's postings move to lists of their own once they are many, and back when none is left.
#[test]
fn a_word_is_found_in_each_field_while_it_becomes_common_and_rare_again() {
    let mut index = Index::new(["a", "b", "c"], &Settings::default()).unwrap();
    let found = |index: &Index| {
        let hits = index.search(Query::new("saw").limit(usize::MAX)).unwrap();
        let places = hits
            .iter()
            .map(|hit| (hit.id.clone(), hit.highlights.iter().map(Vec::len).collect::<Vec<_>>()));
        places.collect::<BTreeMap<_, _>>()
    };
    let mut expected = BTreeMap::new();
    for _ in 0..2 {
        for id in 0..12 {
            let counts = [[0, 0, 1], [2, 0, 0], [0, 1, 3]][id as usize % 3];
            index.add(id, counts.map(|count| "saw ".repeat(count))).unwrap();
            expected.insert(Id::Integer(id), counts.to_vec());
            assert_eq!(found(&index), expected);
        }
        for id in (0..12).map(|id| id * 5 % 12) {
            assert!(index.remove(id));
            expected.remove(&Id::Integer(id));
            assert_eq!(found(&index), expected);
        }
    }
}

#[test]
fn pages_and_filters_cut_one_order() {
    let titles: Vec<_> = (0..50).map(|number| format!("saw {}", "x ".repeat(number % 7))).collect();
    let index = index_of(&titles.iter().map(String::as_str).collect::<Vec<_>>());
    let all = ids(&index, Query::new("saw").limit(usize::MAX));
    assert_eq!(all.len(), 50);
    assert_eq!(ids(&index, "saw"), all[..10]);
    assert_eq!(ids(&index, Query::new("saw").offset(45)), all[45..]);
    assert!(ids(&index, Query::new("saw").offset(usize::MAX)).is_empty());
    assert!(ids(&index, Query::new("saw").limit(0)).is_empty());

    let ends_in_3 = |id: &Id| id.to_string().ends_with('3');
    let accepted: Vec<_> = all.iter().filter(|id| id.ends_with('3')).cloned().collect();
    assert_eq!(
        ids(&index, Query::new("saw").filter(&ends_in_3).offset(1).limit(3)),
        accepted[1..4]
    );
}

#[test]
fn highlights_are_ranges_of_the_text_as_it_was_given() {
    let mut index = Index::new(["title", "body", "note"], &Settings::default()).unwrap();
    index.add(1, ["😀 CAFE\u{301} noir", "un café"]).unwrap();
    let hit = &index.search("café niir").unwrap()[0];
    assert_eq!(hit.highlights[0], [5..11, 12..16]);
    assert_eq!(hit.highlights_by(0, |text| text.chars().count()), [2..7, 8..12]);
    assert_eq!(hit.highlights_by(0, |text| text.encode_utf16().count()), [3..8, 9..13]);
    assert_eq!(&hit.texts[1][hit.highlights[1][0].clone()], "café");
    assert!(hit.texts[2].is_empty() && hit.highlights[2].is_empty());
}

#[test]
fn a_phrase_is_found_far_into_a_long_field() {
    let filler = "la ".repeat(1023);
    let index = index_of(&[&format!("sun {filler}flower"), &format!("{filler}sun flower")]);
    let hit = &index.search("sunflower").unwrap()[0];
    assert_eq!(*hit.id, Id::Integer(1));
    assert!(!hit.reading.repairs[0].has_terms_apart());
    assert_eq!(ids(&index, "la").len(), 2);
}

#[test]
fn refusals_name_their_cause_and_lose_nothing() {
    let refusal = |fields: Vec<String>| Index::new(fields, &Settings::default()).unwrap_err();
    assert!(refusal(vec![]).to_string().contains("no field"));
    assert_eq!(refusal(vec!["a".into(); 2]).to_string(), r#"the field "a" is named twice"#);
    assert_eq!(
        refusal((0..257).map(|number| number.to_string()).collect()).to_string(),
        "an index of 257 fields is over the limit of 256"
    );

    let mut index = index_of(&["saw"]);
    let error = index.add_all([(1, vec!["drill"]), (0, vec!["a", "b"])]).unwrap_err();
    assert_eq!(error.to_string(), "a document has 2 texts, but the index has fields for 1");
    assert_eq!(ids(&index, "dril"), ["1"]);
    assert_eq!(ids(&index, "saw"), ["0"]);

    let settings = Settings::default().weight("body", 2.0);
    let error = index.search(Query::new("saw").settings(&settings)).unwrap_err();
    assert!(error.to_string().contains(r#""body" is none of the fields"#));
}

#[test]
fn a_document_that_would_pass_the_limit_of_text_is_refused() {
    let mut index = Index::new((0..256).map(|n| n.to_string()), &Settings::default()).unwrap();
    index.add(0, ["saw"]).unwrap();
    let text = " ".repeat(Index::MAX_BYTES / 256);
    let error = index.add(1, [&text; 256]).unwrap_err();
    assert!(error.to_string().contains(&format!("{} bytes is over", Index::MAX_BYTES + 3)));
    assert_eq!(index.len(), 1);
}

#[test]
fn kinds_have_names_for_the_bindings() {
    assert_eq!(RepairKind::Typo.snake_case(), "typo");
    assert_eq!(RepairKind::LeftOut.snake_case(), "left_out");
}
