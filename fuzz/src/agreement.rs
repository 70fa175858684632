//! Every way to search must give the oracle's answer.

use std::collections::BTreeMap;

use fst::{IntoStreamer, Set};
use ulev_core::{Automaton, Distance, Error, Hit, Lexicon, Metric, Pattern};

use crate::reference::Reference;

/// The matching words in byte order, with their distances.
type Matches<'a> = BTreeMap<&'a [u8], Distance>;

pub fn check(metric: &Metric, typed: &[u8], bound: Distance, words: &[&[u8]]) {
    let reference = Reference::of(metric);
    let pattern = match Pattern::new(typed, bound, metric) {
        Err(Error::BoundOverLimit { .. } | Error::CostOverLimit { .. }) => return,
        pattern => pattern.unwrap(),
    };
    let mut matches = Matches::new();
    for &word in words {
        let distance = metric.distance(word, typed).unwrap();
        let within = (distance <= bound).then_some(distance);
        assert_eq!(metric.is_within(word, typed, bound).unwrap(), within.is_some());
        assert_eq!(pattern.distance(word), within);
        if let Some(reference) = &reference {
            let closest = reference.closest(word, typed);
            assert_eq!(distance.as_f64(), closest.map_or(f64::INFINITY, |(distance, _)| distance));
            let len = within.and(closest).map(|(_, len)| len);
            assert_eq!(pattern.find(word).map(|found| found.len), len);
        }
        check_automaton(&pattern, word, within);
        matches.extend(within.map(|distance| (word, distance)));
    }
    check_fst(&pattern, words, &matches);
    check_lexicon(metric, typed, bound, words, &matches);
}

fn check_automaton(pattern: &Pattern, word: &[u8], expected: Option<Distance>) {
    let mut state = pattern.initial();
    for &byte in word {
        assert!(pattern.is_live(&state) || expected.is_none());
        assert!(!pattern.always_matches(&state) || expected.is_some());
        assert!(pattern.next_live_byte(&state, byte) == Some(byte) || expected.is_none());
        state = pattern.step(&state, byte);
    }
    assert_eq!(pattern.distance_at(&state), expected);
}

fn check_fst(pattern: &Pattern, words: &[&[u8]], matches: &Matches<'_>) {
    let mut sorted = words.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    let set = Set::from_iter(sorted).unwrap();
    let walked = pattern.search_fst(set.as_fst()).unwrap();
    let walked: Vec<_> = walked.iter().map(|found| (&found.word[..], found.distance)).collect();
    assert_eq!(walked, Vec::from_iter(matches.clone()));
    let streamed = set.search(pattern).into_stream().into_bytes();
    assert_eq!(streamed, Vec::from_iter(matches.keys().copied()));
}

fn check_lexicon(
    metric: &Metric,
    typed: &[u8],
    bound: Distance,
    words: &[&[u8]],
    matches: &Matches<'_>,
) {
    let frequency = |word: &[u8]| words.iter().filter(|&&other| other == word).count() as u64;
    let mut expected: Vec<_> = matches.iter().map(|(&w, &d)| (w, d, frequency(w))).collect();
    expected.sort_by_key(|&(word, distance, frequency)| (distance, !frequency, word));
    fn plain<'a>(hits: &[Hit<'a>]) -> Vec<(&'a [u8], Distance, u64)> {
        hits.iter().map(|hit| (hit.word, hit.distance, hit.frequency)).collect()
    }

    let mut saved = Vec::new();
    Lexicon::new(words).unwrap().write_to(&mut saved).unwrap();
    let lexicon = Lexicon::from_bytes(&saved).unwrap();
    let mut searcher = lexicon.searcher();
    assert_eq!(plain(searcher.search(typed, bound, metric).unwrap()), expected);
    for k in [1, 3] {
        let best = searcher.best(typed, k, bound, metric).unwrap();
        assert_eq!(plain(best), expected[..k.min(expected.len())]);
    }
    assert!(searcher.suggest(typed, 2, metric).unwrap().len() <= 2);
}
