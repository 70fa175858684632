//! The three ways to search a dictionary, each against the oracle.

use tantivy::directory::FileSlice;
use tantivy::postings::TermInfo;
use tantivy::schema::{STRING, Schema};
use tantivy::termdict::{TermDictionary, TermDictionaryBuilder};
use tantivy::{Index, Term, Warmer, doc};
use ulev_oracle::{Words, distance, metrics};

use super::{Found, LexiconWarmer, Matcher, fst, stream, warmer};
use crate::Tolerance;

fn dictionary(words: &[&str]) -> Vec<u8> {
    let mut builder = TermDictionaryBuilder::create(Vec::new()).unwrap();
    words.iter().for_each(|word| builder.insert(word, &TermInfo::default()).unwrap());
    builder.finish().unwrap()
}

/// What tantivy was built with. CI says which it expects, so that no run tests the wrong one.
fn has_fst() -> bool {
    let has_fst = dictionary(&[]).ends_with(&1u32.to_le_bytes());
    if let Ok(expected) = std::env::var("ULEV_TEST_DICTIONARY") {
        assert_eq!(if has_fst { "fst" } else { "sstable" }, expected);
    }
    has_fst
}

fn listed(found: Vec<Found>) -> Vec<(String, u32)> {
    let pairs = found.into_iter().map(|found| (found.text, found.distance.floor() as u32));
    let mut pairs: Vec<_> = pairs.collect();
    pairs.sort();
    pairs
}

fn expected(texts: &[String], typed: &str, exact: usize, n: u32, chi: &str) -> Vec<(String, u32)> {
    let start: String = typed.chars().take(exact).collect();
    let measured = texts.iter().filter_map(|text| {
        Some((text.clone(), distance(text.strip_prefix(&start)?, &typed[start.len()..], chi)))
    });
    measured.filter(|&(_, distance)| distance <= n).collect()
}

#[test]
fn the_stream_the_walk_and_the_lexicon_agree_with_the_oracle() {
    let mut schema = Schema::builder();
    let field = schema.add_text_field("text", STRING);
    let schema = schema.build();
    for seed in 0..6 {
        let mut words = Words::new(seed);
        let text = |words: &mut Words| String::from_utf8_lossy(&words.word(9)).into_owned();
        // Enough to fill several blocks of an sstable.
        let mut texts: Vec<_> = (0..2500).map(|_| text(&mut words)).collect();
        texts.sort();
        texts.dedup();
        let index = Index::create_in_ram(schema.clone());
        let mut writer = index.writer_with_num_threads(1, 15_000_000).unwrap();
        texts.iter().for_each(|text| _ = writer.add_document(doc!(field => &**text)).unwrap());
        writer.commit().unwrap();

        let searcher = index.reader().unwrap().searcher();
        let warm = LexiconWarmer::new([field]);
        warm.warm(&searcher).unwrap();
        let segment = searcher.segment_reader(0);
        let lexicon = warmer::lexicon_at((segment.segment_id(), field)).unwrap();
        let inverted = segment.inverted_index(field).unwrap();
        let terms = inverted.terms();
        let fst = fst::open(segment, field, inverted.terms());
        assert_eq!(fst.is_some(), has_fst());

        let anything = Tolerance::within(0).metric("e,prefix".parse().unwrap());
        let matcher = Matcher::new(&schema, &Term::from_field_text(field, ""), &anything).unwrap();
        if let Some(fst) = &fst {
            let all = matcher.collect(|visit| fst.search(&matcher, visit)).unwrap();
            assert_eq!(all.len(), texts.len());
            all.iter().for_each(|it| assert_eq!(terms.get(&it.text).unwrap().unwrap(), it.info));
        }

        for chi in metrics() {
            let typed = text(&mut words);
            let n = words.rng.u32(..5);
            let exact = words.rng.choice([0, 0, 1, 2, 20]).unwrap();
            let tolerance = Tolerance::within(n).metric(chi.parse().unwrap()).exact_start(exact);
            let term = Term::from_field_text(field, &typed);
            let matcher = Matcher::new(&schema, &term, &tolerance).unwrap();
            let ways = [
                Some(matcher.collect(|visit| stream::search(&matcher, terms, visit)).unwrap()),
                Some(matcher.collect(|visit| lexicon.search(&matcher, visit)).unwrap()),
                fst.as_ref().map(|it| matcher.collect(|visit| it.search(&matcher, visit)).unwrap()),
            ];
            let expected = expected(&texts, &typed, exact, n, &chi);
            for (way, found) in ways.into_iter().flatten().enumerate() {
                let is_right =
                    |found: &Found| terms.get(&found.text).unwrap().unwrap() == found.info;
                assert!(found.iter().step_by(found.len() / 8 + 1).all(is_right));
                assert_eq!(listed(found), expected, "way {way}: {typed:?} {n} {chi} {exact}");
            }
        }
        let freed = std::sync::Arc::downgrade(&lexicon);
        drop((lexicon, warm));
        assert!(freed.upgrade().is_none());
    }
}

#[test]
fn an_unknown_dictionary_is_not_walked() {
    let sound = dictionary(&["hello", "help", "world"]);
    let is_walked = |bytes: &[u8]| fst::read(&FileSlice::from(bytes.to_vec())).is_some();
    assert!(TermDictionary::open(sound.clone().into()).is_ok());
    assert_eq!(is_walked(&sound), has_fst());

    // The FST's version, the length of the term infos, the layout's version, and the type.
    for at in [0, sound.len() - 9, sound.len() - 8, sound.len() - 4] {
        let mut changed = sound.clone();
        changed[at] = 3;
        assert!(!is_walked(&changed), "byte {at}");
    }
    assert!((0..40).all(|len| !is_walked(&sound[sound.len().saturating_sub(len)..])));
}
