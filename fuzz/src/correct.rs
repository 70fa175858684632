//! The corrector: a line with a metric, and then the text.

use std::sync::LazyLock;

use ulev_core::Lexicon;
use ulev_repair::{Change, Corrector};

use crate::first_line;

static LEXICON: LazyLock<Lexicon> = LazyLock::new(|| {
    let words = "the a I it is do don't to get her together thank you modern world e-mail Paris \
                 café Größe İstanbul ǆungla мир 寿司";
    Lexicon::with_frequencies(words.split(' ').zip((1..1000).rev())).unwrap()
});

pub fn check(data: &[u8]) {
    let (metric, text) = first_line(data);
    let metric = String::from_utf8_lossy(metric).parse().unwrap_or_default();
    let Ok(corrector) = Corrector::with_metric(&LEXICON, &metric) else { return };
    let text = String::from_utf8_lossy(text);

    let changes: Vec<Change> = corrector.changes(&text).map(Result::unwrap).collect();
    assert!(changes.is_sorted_by(|a, b| a.span.end <= b.span.start));
    for change in &changes {
        let replaced = &text[change.span.clone()];
        assert_ne!(replaced, change.text);
        assert!(change.alternatives.iter().all(|other| other.cost >= change.cost));
    }
    assert_eq!(corrector.correct(&text).unwrap(), Change::apply(&changes, &text));
}
