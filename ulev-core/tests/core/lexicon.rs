use std::cmp::Reverse;

use ulev_core::{Hit, Lexicon};
use ulev_oracle::{BASES, Words, all_words, metrics, search};

use crate::metric;

pub type Found = Vec<(Vec<u8>, u32)>;

pub fn found(hits: &[Hit]) -> Found {
    hits.iter().map(|hit| (hit.word.to_vec(), hit.distance.floor() as u32)).collect()
}

pub fn frequency(word: &[u8]) -> u64 {
    word.iter().map(|&byte| u64::from(byte)).sum::<u64>() % 7
}

pub fn lexicon(words: &[Vec<u8>]) -> Lexicon {
    Lexicon::with_frequencies(words.iter().rev().map(|word| (word, frequency(word)))).unwrap()
}

/// Checks all matches and the best few, at each bound. `words` are distinct.
pub fn check(lexicon: &Lexicon, words: &[Vec<u8>], typed: &[u8], bounds: &[u32], chi: &str) {
    let mut ranked = search(words, typed, u32::MAX, chi);
    ranked
        .sort_by_cached_key(|(word, distance)| (*distance, Reverse(frequency(word)), word.clone()));
    let mut searcher = lexicon.searcher();
    for &bound in bounds {
        let expected = &ranked[..ranked.partition_point(|(_, distance)| *distance <= bound)];
        let case = format!("{} {bound} {chi}", typed.escape_ascii());
        assert_eq!(found(&lexicon.search(typed, bound, &metric(chi)).unwrap()), expected, "{case}");
        for k in [0, 1, 7] {
            let best = found(searcher.best(typed, k, bound, &metric(chi)).unwrap());
            assert_eq!(best, expected[..k.min(expected.len())], "best {k}: {case}");
        }
    }
}

#[test]
fn all_short_words() {
    let words: Vec<_> = all_words("abc", 6).into_iter().map(String::into_bytes).collect();
    let lexicon = lexicon(&words);
    for typed in
        words.iter().filter(|word| word.len() < 2 || word.starts_with(b"a") && word[1] != b'c')
    {
        BASES.iter().for_each(|chi| check(&lexicon, &words, typed, &[0, 1, 2, 3, 4], chi));
    }
}

#[test]
fn random_dictionaries_in_every_alphabet() {
    for seed in 0..24 {
        let mut source = Words::new(seed);
        let words = source.dictionary([0, 1, 40, 1500][seed as usize / 6], 9);
        let lexicon = lexicon(&words);
        for chi in metrics() {
            check(&lexicon, &words, &source.word(9), &[0, 1, 2, 3, 4, 5, 7, 8], &chi);
        }
    }
}

/// Around one stem, every edit falls at every cut, in a trie that is deep enough to notice.
#[test]
fn neighbours_of_stems_of_every_length() {
    for len in 1..30 {
        let mut source = Words::new(len as u64);
        let stem: Vec<u8> = (0..len).map(|_| source.rng.alphanumeric() as u8).collect();
        let edited: Vec<_> = (0..500).map(|_| source.edited(&stem, 4)).collect();
        // Company for each word at both ends, so that it is not found merely by being in a leaf.
        let company = edited.iter().take(35).flat_map(|word| {
            let both_ends = |mark| {
                [[word, &b"zzzzz"[..], &[mark]].concat(), [&[mark], &b"zzzzz"[..], word].concat()]
            };
            (b'A'..b'b').flat_map(both_ends).collect::<Vec<_>>()
        });
        let mut words: Vec<_> = edited.iter().cloned().chain(company).collect();
        words.sort();
        words.dedup();
        let lexicon = lexicon(&words);
        for chi in ["e", "t", "ms", "t,nocase", "ms,noaccent"] {
            check(&lexicon, &words, &stem, &[0, 1, 2, 3, 4], chi);
        }
    }
}

#[test]
fn thousands_of_characters() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut word =
        || (0..rng.usize(1..5)).map(|_| rng.char('\u{4e00}'..'\u{6e00}')).collect::<String>();
    let mut words: Vec<_> = (0..6000).map(|_| word().into_bytes()).collect();
    words.sort();
    words.dedup();
    let lexicon = lexicon(&words);
    for (typed, chi) in words.iter().step_by(300).zip(BASES.iter().cycle()) {
        check(&lexicon, &words, &[typed, "一".as_bytes()].concat(), &[0, 1, 2, 3], chi);
    }
}

/// Words are verified a byte a character where they can be, so these have bytes in common.
#[test]
fn characters_that_share_their_low_byte() {
    let mut words: Vec<_> =
        all_words("aѡաš\u{361}", 4).into_iter().map(String::into_bytes).collect();
    words.extend((14..19).map(|len| "ѡ".repeat(len).into_bytes()));
    words.extend([&b"\xd1\xa1\xd1"[..], b"\xd1\xa1\xd1a", b"\xa1\xd1\xa1\xd1"].map(Vec::from));
    let lexicon = lexicon(&words);
    for typed in ["ѡѡѡ", "aѡա", "աաѡš", "ššš", "aaѡ", &"ѡ".repeat(16)] {
        BASES.iter().for_each(|chi| check(&lexicon, &words, typed.as_bytes(), &[1, 2, 3], chi));
    }
}

/// The filter folds everything, so it relies on a fuller folding never parting two characters.
#[test]
fn only_the_iota_subscript_is_parted_by_folding_more() {
    let fold = |c, chi| ulev_oracle::folded(c, chi).first().copied();
    let full = |c| fold(c, "nocase,noaccent");
    for chi in ["nocase", "noaccent"] {
        let parted = (char::MIN..=char::MAX).filter(|&c| fold(c, chi).and_then(full) != full(c));
        assert_eq!(parted.collect::<String>(), if chi == "nocase" { "\u{345}" } else { "" });
    }
    let words = ["αι", "α\u{345}", "xab", "\u{301}"].map(|word| word.as_bytes().to_vec());
    for typed in ["αι", "α\u{345}", "x\u{301}", "ab"] {
        for some in words.chunks(1) {
            metrics()
                .iter()
                .for_each(|chi| check(&lexicon(some), some, typed.as_bytes(), &[0, 1], chi));
        }
    }
}

#[test]
fn duplicates_merge_and_ids_follow_first_appearance() {
    let entries = [("b", 1), ("a", u64::MAX), ("b", 2), ("", 0), ("a", 5), ("c", 1 << 40)];
    let lexicon = Lexicon::with_frequencies(entries).unwrap();
    let expected: [(&[u8], u64); 4] = [(b"b", 3), (b"a", u64::MAX), (b"", 0), (b"c", 1 << 40)];
    assert!(lexicon.iter().eq(expected));
    let hits = lexicon.search("x", 1, &metric("e")).unwrap();
    assert_eq!(hits.iter().map(|hit| hit.id.index()).collect::<Vec<_>>(), [1, 3, 0, 2]);
    assert!(hits.iter().all(|hit| lexicon.word(hit.id) == Some(hit.word)));
}

#[test]
fn a_very_long_entry_is_an_ordinary_word() {
    let long = "ab".repeat(500_000);
    let lexicon = Lexicon::new([&long, "abc", &long[..9000]]).unwrap();
    assert_eq!(lexicon.search("abd", 1, &metric("t,prefix")).unwrap().len(), 3);
    assert_eq!(lexicon.search(&long[1..9000], 1, &metric("t")).unwrap()[0].word.len(), 9000);
    assert!(lexicon.search(&long, 1, &metric("t")).is_err());
    assert!(lexicon.best("abc", 1, 31, &metric("t")).is_err());
}

#[cfg(feature = "batch")]
#[test]
fn a_batch_keeps_its_order_and_reads_little_ahead() {
    use std::cell::Cell;

    let mut source = Words::new(0);
    let lexicon = lexicon(&source.dictionary(200, 8));
    let (read, mut emitted) = (Cell::new(0), 0);
    let endless = (0usize..).inspect(|_| read.set(read.get() + 1)).map(|i| (i, source.word(8)));
    let most_ahead = 1024 * std::thread::available_parallelism().unwrap().get();
    let outcome = lexicon.batch(
        endless,
        |searcher, (_, typed)| searcher.search(typed, 1, &metric("t")).unwrap().to_vec(),
        |(index, typed), hits| {
            assert_eq!((index, hits), (emitted, lexicon.search(typed, 1, &metric("t")).unwrap()));
            assert!(read.get() - emitted <= most_ahead);
            emitted += 1;
            if emitted == 20_000 { Err("enough") } else { Ok(()) }
        },
    );
    assert_eq!(outcome, Err("enough"));
}
