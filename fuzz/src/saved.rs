//! A saved lexicon whose checksum matches, whatever it holds. It may answer wrongly, but it ends.

use std::sync::LazyLock;

use ulev_core::{Lexicon, Metric};

static SEARCHES: LazyLock<[(u32, Metric); 8]> = LazyLock::new(|| {
    let metrics = ["e", "t", "ms", "e", "e,prefix", "t,nocase,noaccent", "e", "ocr"];
    let bounds = [0, 1, 2, 4, 1, 2, 9, 1];
    std::array::from_fn(|at| (bounds[at], metrics[at].parse().unwrap()))
});

pub fn check(data: &[u8]) {
    let body = &data[..data.len().saturating_sub(4)];
    let file = [body, &crc32fast::hash(body).to_le_bytes()].concat();
    let Ok(borrowed) = Lexicon::borrowing(&file) else { return };
    search(&borrowed);

    let mut changed = Lexicon::clone(&borrowed);
    if let Some((word, _)) = borrowed.iter().next() {
        changed.set_frequency(word, 7);
        changed.remove(word);
    }
    // The file may claim to be at a limit already.
    let _ = changed.insert("hello", 1);
    search(&changed);
    changed.compact();
    search(&changed);
}

fn search(lexicon: &Lexicon) {
    assert_eq!(lexicon.iter().count(), lexicon.len());

    let own =
        lexicon.iter().map(|(word, _)| &word[..word.len().min(40)]).last().unwrap_or_default();
    let mut searcher = lexicon.searcher();
    for typed in [own, b"", b"helo", "aÉяa".as_bytes()] {
        for (bound, metric) in &*SEARCHES {
            for hit in searcher.search(typed, *bound, metric).unwrap_or_default() {
                assert!(hit.distance <= (*bound).into());
                lexicon.word(hit.id);
            }
            assert!(searcher.best(typed, 3, *bound, metric).unwrap_or_default().len() <= 3);
        }
        assert!(searcher.suggest(typed, 3, &SEARCHES[1].1).unwrap_or_default().len() <= 3);
    }
}
