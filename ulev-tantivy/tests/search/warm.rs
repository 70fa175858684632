use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tantivy::query::AllQuery;
use tantivy::schema::TEXT;
use tantivy::{IndexReader, ReloadPolicy, Searcher, Warmer};
use ulev_oracle::{Words, distance};
use ulev_tantivy::{FuzzyTermQuery, LexiconWarmer, Tolerance};

use crate::{Corpus, hits, ids, sentences, word};

fn warm_reader(corpus: &Corpus) -> (IndexReader, Arc<LexiconWarmer>) {
    let warmer = Arc::new(LexiconWarmer::new([corpus.text]));
    let builder = corpus.index.reader_builder().reload_policy(ReloadPolicy::Manual);
    (builder.warmers(vec![Arc::downgrade(&warmer) as _]).try_into().unwrap(), warmer)
}

fn merge(corpus: &mut Corpus) {
    let segments = corpus.index.searchable_segment_ids().unwrap();
    corpus.writer.merge(&segments).wait().unwrap();
    corpus.writer.garbage_collect_files().wait().unwrap();
}

#[test]
fn scores_are_the_same_cold_warm_and_with_the_files_gone() {
    let mut words = Words::new(8);
    let mut corpus = Corpus::new(TEXT);
    sentences(&mut words, 200, 6).chunks(100).for_each(|segment| corpus.add(segment));
    let query = |_| corpus.query(&word(&mut words, 7), Tolerance::by_length());
    let queries: Vec<_> = (0..20).map(query).collect();
    let run =
        |searcher: &Searcher| Vec::from_iter(queries.iter().map(|query| hits(searcher, query)));
    let old = corpus.searcher();
    let cold = run(&old);

    let (reader, warmer) = warm_reader(&corpus);
    assert_eq!(run(&reader.searcher()), cold);
    drop((reader, warmer));

    merge(&mut corpus);
    assert!(old.segment_reader(0).open_read(tantivy::index::SegmentComponent::Terms).is_err());
    assert_eq!(run(&old), cold);
}

#[test]
fn a_lexicon_lives_as_long_as_its_segment() {
    let mut corpus = Corpus::of(&["hello world"]);
    let (reader, warmer) = warm_reader(&corpus);
    let one = warmer.memory_usage();
    assert!(one > 0);
    corpus.add(&["hello world"]);
    reader.reload().unwrap();
    assert_eq!(warmer.memory_usage(), 2 * one);

    let old = reader.searcher();
    merge(&mut corpus);
    reader.reload().unwrap();
    warmer.garbage_collect(&[old.generation(), reader.searcher().generation()]);
    assert_eq!(warmer.memory_usage(), 3 * one);
    warmer.garbage_collect(&[reader.searcher().generation()]);
    assert_eq!(warmer.memory_usage(), one);
    assert_eq!(ids(&old, &corpus.query("helo", Tolerance::by_length())), [0, 1]);
}

#[test]
fn a_field_that_is_not_text_is_refused() {
    let corpus = Corpus::of(&["hello"]);
    let error = LexiconWarmer::new([corpus.id]).warm(&corpus.searcher()).unwrap_err();
    assert!(error.to_string().contains(r#""id" is of type U64"#));
}

#[test]
fn results_stay_right_under_commits_merges_and_deletes() {
    let mut words = Words::new(9);
    let texts: Vec<_> = (0..400).map(|_| word(&mut words, 6)).collect();
    let mut corpus = Corpus::of(&texts[..20]);
    let ((reader, warmer), is_done) = (warm_reader(&corpus), AtomicBool::new(false));
    let field = corpus.text;
    let search = |seed| {
        let mut words = Words::new(seed);
        loop {
            let (is_last, searcher) = (is_done.load(Ordering::SeqCst), reader.searcher());
            let typed = word(&mut words, 6);
            let mut expected = ids(&searcher, &AllQuery);
            expected.retain(|&id| distance(&texts[id as usize], &typed, "e") <= 1);
            let term = tantivy::Term::from_field_text(field, &typed);
            assert_eq!(
                ids(&searcher, &FuzzyTermQuery::ranked(term, Tolerance::within(1))),
                expected
            );
            if is_last {
                break;
            }
        }
    };
    std::thread::scope(|scope| {
        let writing = scope.spawn(|| {
            for (round, segment) in (0..).zip(texts[20..].chunks(40)) {
                corpus.add(segment);
                corpus.delete((round..round * 40).step_by(11));
                if round % 3 == 2 {
                    merge(&mut corpus);
                }
                reader.reload().unwrap();
                warmer.garbage_collect(&[reader.searcher().generation()]);
            }
        });
        for seed in 0..2 {
            scope.spawn(move || search(seed));
        }
        let outcome = writing.join();
        is_done.store(true, Ordering::SeqCst);
        outcome.unwrap();
    });
}
