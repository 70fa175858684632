//! What holds for any text.

use fastrand::Rng;
use ulev_repair::{Change, Corrector};

use crate::{WORDS, english};

/// Words, signs and awkward characters, in any order and with random edits.
fn random_text(random: &mut Rng) -> String {
    let words: Vec<_> = WORDS.split_whitespace().step_by(2).collect();
    let odd: Vec<_> = "aeistAZ19 '’`-.,(\n\u{301}\u{200d}İßς北".chars().collect();
    let mut text = Vec::new();
    for _ in 0..random.usize(..12) {
        text.extend(words[random.usize(..words.len())].chars());
        text.extend(Some(' ').filter(|_| random.u8(..4) > 0));
    }
    for _ in 0..random.usize(..6) {
        let at = random.usize(..=text.len());
        let end = text.len().min(at + random.usize(..2));
        text.splice(at..end, random.choice(&odd).copied().filter(|_| random.u8(..4) > 0));
    }
    text.into_iter().collect()
}

#[test]
fn the_changes_are_in_order_and_make_the_corrected_text() {
    let (lexicon, mut random, mut count) = (english(), Rng::with_seed(1), 0);
    for chi in ["spelling", "ocr", "ms,fold"] {
        let corrector = Corrector::with_metric(&lexicon, &chi.parse().unwrap()).unwrap();
        for _ in 0..1500 {
            let text = random_text(&mut random);
            let changes: Vec<_> = corrector.changes(&text).map(Result::unwrap).collect();
            assert_eq!(
                Change::apply(&changes, &text),
                corrector.correct(&text).unwrap(),
                "{text:?}"
            );
            assert!(changes.is_sorted_by(|a, b| a.span.end <= b.span.start), "{text:?}");
            for change in &changes {
                let typed = &text[change.span.clone()];
                assert!(typed != change.text && !typed.contains(['.', ',', '(', '\n']), "{text:?}");
                assert!(typed.split(' ').any(|word| !lexicon.contains(word)), "{text:?}");
                let costs = change.alternatives.iter().map(|other| other.cost);
                assert!([change.cost].into_iter().chain(costs).is_sorted(), "{text:?}");
            }
            count += changes.len();
        }
    }
    assert!(count > 3000, "only {count} changes were checked");
}
