use ulev_core::{Automaton, Distance, Pattern};
use ulev_oracle::{BASES, INFINITE, Words, all_words, closest, metrics};

use crate::{metric, pattern};

/// Checks every way to compare two texts.
pub fn check(word: &[u8], typed: &[u8], bounds: &[u32], chi: &str) {
    let (distance, len) = closest(word, typed, chi);
    let metric = metric(chi);
    let case = |bound| format!("{} {} {bound} {chi}", word.escape_ascii(), typed.escape_ascii());
    let exact = if distance == INFINITE { Distance::INFINITE } else { distance.into() };
    assert_eq!(metric.distance(word, typed).unwrap(), exact, "{}", case(0));
    for &bound in bounds {
        let expected = (distance != INFINITE && distance <= bound).then_some(exact);
        let within = metric.is_within(word, typed, bound).unwrap();
        assert_eq!(within, expected.is_some(), "{}", case(bound));
        let Ok(pattern) = Pattern::new(typed, bound, &metric) else {
            assert!(bound > 30);
            continue;
        };
        let found = pattern.find(word).map(|found| (found.distance, found.len));
        assert_eq!(found, expected.map(|distance| (distance, len)), "{}", case(bound));

        let mut state = pattern.initial();
        for &byte in word {
            assert!(pattern.is_live(&state) || expected.is_none(), "{}", case(bound));
            assert!(!pattern.always_matches(&state) || expected.is_some(), "{}", case(bound));
            if expected.is_some() {
                assert_eq!(pattern.next_live_byte(&state, byte), Some(byte), "{}", case(bound));
                assert!(pattern.next_live_byte(&state, 0).is_some_and(|least| least <= byte));
            }
            state = pattern.step(&state, byte);
        }
        assert_eq!(pattern.distance_at(&state), expected, "{}", case(bound));
    }
}

#[test]
fn all_short_words() {
    let words = all_words("abc", 5);
    for chi in BASES.into_iter().chain(["hamming", "e,prefix", "t,prefix", "ms,prefix"]) {
        // Renaming letters changes nothing, so one first letter stands for all three.
        for typed in words.iter().filter(|typed| !typed.starts_with(['b', 'c'])) {
            for word in &words {
                check(word.as_bytes(), typed.as_bytes(), &[0, 1, 2, 3, 4], chi);
            }
        }
    }
}

#[test]
fn random_words_in_every_alphabet() {
    for seed in 0..3000 {
        let mut words = Words::new(seed);
        let typed = words.word(18);
        let word = words.edited(&typed, 6);
        for chi in metrics() {
            check(&word, &typed, &[0, 1, 2, 3, 4, 5, 8, 9], &chi);
        }
    }
}

/// Few letters repeat, so a character that moves farther than the prefilter allows meets no
/// other.
#[test]
fn characters_of_mixed_widths_that_edits_move_far() {
    let letters = "abcdefghijklmnopqrstąćęłńóśźжщыюяθλπ寿😀";
    let pieces: Vec<_> = letters.split_inclusive(|_| true).map(str::as_bytes).collect();
    for seed in 0..60_000 {
        let mut words = Words::over(&pieces, seed);
        let typed = words.word(if seed % 8 == 0 { 36 } else { 12 });
        let (word, chi) = (words.edited(&typed, 4), BASES[seed as usize % BASES.len()]);
        check(&word, &typed, &[ulev_oracle::distance(&word, &typed, chi)], chi);
    }
}

#[test]
fn long_words_at_bounds_around_their_distance() {
    let metrics = metrics();
    for seed in 0..1500 {
        let mut words = Words::new(seed);
        let typed = words.word(200);
        let word = if seed % 5 == 0 { words.word(200) } else { words.edited(&typed, 45) };
        let chi = words.rng.choice(&metrics).unwrap();
        let distance = ulev_oracle::distance(&word, &typed, chi);
        check(&word, &typed, &[distance.saturating_sub(1), distance, 3, 30, 31], chi);
    }
}

#[test]
fn the_next_live_byte_is_the_one_that_trying_all_finds() {
    let mut metrics = [metrics(), vec!["ocr".into(), "typo,nocase".into()]].concat();
    metrics.retain(|chi| !chi.starts_with("ms"));
    for seed in 0..3000 {
        let mut words = Words::new(seed);
        let typed = words.word(8);
        let (chi, first) = (words.rng.choice(&metrics).unwrap(), words.rng.u8(..));
        let pattern = pattern(&typed, words.rng.u32(..5), chi);
        let mut state = pattern.initial();
        for byte in words.edited(&typed, 5) {
            state = pattern.step(&state, byte);
            for first in [0, first] {
                let tried = (first..=255).find(|&b| pattern.is_live(&pattern.step(&state, b)));
                assert_eq!(pattern.next_live_byte(&state, first), tried, "{seed} {first}");
            }
        }
    }
}

/// Under `ms` a state can be live for one split too many, so trying all bytes is no reference.
#[test]
fn under_merges_and_splits_the_next_live_byte_is_the_least_that_a_match_goes_on_with() {
    for seed in 0..1000 {
        let mut words = Words::over(&[b"b", b"c", b"d"], seed);
        let (typed, bound) = (words.word(8), words.rng.u32(..6));
        let mut read = words.edited(&typed, 5);
        read.truncate(words.rng.usize(..=read.len()));
        let pattern = pattern(&typed, bound, "ms");
        let state = read.iter().fold(pattern.initial(), |state, &byte| pattern.step(&state, byte));
        // The cheapest way to go on is to copy some end of the typed text, after finishing a split.
        let leads_to_match = |&byte: &u8| {
            let mut ends = (0..=typed.len()).flat_map(|at| [(&b""[..], at), (b"?", at)]);
            ends.any(|(half, at)| {
                let word = [&read[..], &[byte], half, &typed[at..]].concat();
                ulev_oracle::distance(word, &typed, "ms") <= bound
            })
        };
        let (found, expected) =
            (pattern.next_live_byte(&state, b'a'), (b'a'..=b'e').find(leads_to_match));
        // Past the end of the typed text, the padding can keep a state live that leads nowhere.
        if read.len() + (bound as usize) < typed.len() {
            assert_eq!(found, expected, "{seed}");
        } else if let Some(expected) = expected {
            assert!(found.is_some_and(|found| found <= expected), "{seed}");
        }
    }
}

#[test]
fn similarity_is_one_less_the_distance_over_the_longer_length() {
    for (word, typed, chi, expected) in [
        ("", "", "e", 1.0),
        ("abc", "", "e", 0.0),
        ("abcd", "abdc", "e", 0.5),
        ("abcd", "abdc", "t", 0.75),
        ("寿司寿司", "寿司司", "e", 0.75),
        ("Maß", "mas", "fold", 0.75),
        ("abcd", "abc", "hamming", 0.0),
    ] {
        assert_eq!(metric(chi).similarity(word, typed).unwrap(), expected, "{word} {typed} {chi}");
    }
}

#[test]
fn sequences_are_valid_exactly_where_utf8_says_so() {
    let edges = [0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0];
    for lead in 0x80..=0xff {
        for (second, third) in edges.into_iter().flat_map(|a| edges.map(|b| (a, b))) {
            check(&[lead, second, third, 0x80], b"", &[1, 2, 3, 4], "e,nocase");
        }
    }
}
