use std::cmp::Reverse;

use ulev_core::{Hit, Lexicon, Lookup};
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
fn a_lookup_keeps_its_bound_and_its_count_apart() {
    let entries = [("help", 80), ("hello", 50), ("halo", 9), ("yellow", 7), ("xylophone", 1)];
    let lexicon = Lexicon::with_frequencies(entries).unwrap();
    let words = |typed: &str, lookup: Lookup| -> Vec<String> {
        let hits = lexicon.lookup(typed, &lookup).unwrap();
        assert_eq!(lexicon.searcher().lookup(typed, &lookup).unwrap(), hits);
        hits.iter().map(|hit| hit.text().into()).collect()
    };
    assert_eq!(words("helo", Lookup::within(3)), ["help", "hello", "halo", "yellow"]);
    assert_eq!(words("helo", Lookup::within(3).best(1)), ["help"]);
    assert_eq!(words("helo", Lookup::within(1).best(4)), ["help", "hello", "halo"]);
    assert_eq!(words("hlep", Lookup::within(1)), [""; 0]);
    assert_eq!(words("hlep", Lookup::within(1).metric(metric("t"))), ["help"]);
    assert_eq!(words("helo", Lookup::suggestions(2)), ["help", "hello"]);
    assert_eq!(words("helo", Lookup::suggestions(9).metric(metric("typo")).best(1)), ["hello"]);
    assert!(lexicon.lookup("helo", &Lookup::within(31)).is_err());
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

/// Entries of several shapes, each of which differs only in its middle.
pub fn shapes(rng: &mut fastrand::Rng, count: usize) -> Vec<Vec<u8>> {
    let shapes = [
        ("customer00", "0123", "@example-shop.com"),
        ("https://example.org/a/rather/long/path/to/", "ab/", "/index.html?session=none"),
        ("Große Straße ", "aäsß", " Holdings Limited"),
        ("北京市朝阳区", "东西南北", "路"),
        ("aaaaaaaaaaaaaaaaaaaa", "ab", "aaaaaaaaaaaa"),
        ("", "acgt", ""),
    ];
    let mut entry = |(start, middle, end): (&str, &str, &str)| {
        let middle: Vec<char> = middle.chars().collect();
        let middle: String = (0..rng.usize(3..8)).filter_map(|_| rng.choice(&middle)).collect();
        format!("{start}{middle}{end}").into_bytes()
    };
    let mut words: Vec<_> = shapes.into_iter().cycle().take(count).map(&mut entry).collect();
    words.sort();
    words.dedup();
    words
}

#[test]
fn entries_that_share_their_start_and_end() {
    let mut source = Words::new(0);
    let words = shapes(&mut source.rng, 2400);
    let lexicon = lexicon(&words);
    for (word, chi) in words.iter().step_by(19).zip(metrics().iter().cycle()) {
        let mut typed = source.edited(word, 3);
        if chi.contains("prefix") {
            typed.truncate(source.rng.usize(typed.len() / 2..=typed.len()));
        }
        check(&lexicon, &words, &typed, &[0, 1, 2, 3, 4, 5, 6, 7], chi);
    }
}

/// Every candidate shares both ends with the typed text, and in the runs of `a` those ends overlap.
#[test]
fn many_long_candidates_with_the_same_ends() {
    let ends =
        [("aaaaaaaaaaaa", "aaaaaaaaa"), ("Customer-00", "@Example.org"), ("", "aaaaaaaaaaaaaaaaa")];
    let middles = ["", "a", "ab", "baab", "éa", "Abab", "abababababababab"];
    for (start, end) in ends {
        let entry = |middle: &str| format!("{start}{middle}{end}").into_bytes();
        let mut words: Vec<_> = all_words("abé", 4).iter().map(|middle| entry(middle)).collect();
        words.extend(all_words("ab", 5).iter().map(|tail| entry(&format!("abababababab{tail}"))));
        // In a run of `a`, this word has both ends although it is shorter than the two together.
        let mut short = entry("");
        short.remove(start.len().saturating_sub(1));
        words.push(short);
        let lexicon = lexicon(&words);
        for (chi, middle) in metrics().iter().zip(middles.iter().cycle()) {
            check(&lexicon, &words, &entry(middle), &[2, 3, 5], chi);
        }
    }
}

/// Few letters make deep tries, so that each probe spends its edits above the leaves.
#[test]
fn dense_lists_at_every_budget() {
    let mut source = Words::new(0);
    let mut words = source.dictionary(9000, 13);
    words.retain(|word| word.len() > 4);
    let lexicon = lexicon(&words);
    for (word, base) in words.iter().step_by(97).zip(BASES.iter().cycle()) {
        let typed = source.edited(word, 3);
        check(&lexicon, &words, &typed, &[1, 2, 3, 4, 5, 6, 7], base);
        check(&lexicon, &words, &typed, &[0, 1, 2, 3], &format!("{base},prefix"));
    }
}

/// The list is so dense that both parts run to the cut, across which a swap or a merge may lie.
#[test]
fn one_edit_at_every_place_in_a_dense_list() {
    let words: Vec<_> = all_words("abc", 8).into_iter().map(String::into_bytes).collect();
    let lexicon = lexicon(&words);
    for typed in words.iter().step_by(401) {
        ["t", "ms"].iter().for_each(|chi| check(&lexicon, &words, typed, &[1, 2], chi));
    }
}

/// Verification takes words in lanes of 16, 32 and 64 characters, and longer ones singly. The
/// length also picks the alphabet.
#[test]
fn words_around_the_width_of_each_lane_and_beyond() {
    for len in [14, 15, 16, 17, 30, 31, 32, 33, 61, 62, 63, 64, 65, 70, 71, 72, 73, 74, 75, 76] {
        let mut source = Words::new(len);
        let stem: Vec<u8> = std::iter::repeat_with(|| source.word(1))
            .filter(|piece| !piece.is_empty())
            .take(len as usize)
            .flatten()
            .collect();
        let mut words: Vec<_> = (0..30).map(|_| source.edited(&stem, 3)).collect();
        words.sort();
        words.dedup();
        let lexicon = lexicon(&words);
        metrics().iter().for_each(|chi| check(&lexicon, &words, &stem, &[0, 1, 2, 3, 7], chi));
    }
}

/// After a long shared start, the diagonals meet every edit right at the end of both texts.
#[test]
fn all_short_endings_of_a_long_text() {
    let with_start = |end| format!("общество с ограниченной {end}").into_bytes();
    let words: Vec<_> = all_words("aяю", 4).into_iter().map(with_start).collect();
    let lexicon = lexicon(&words);
    for (typed, base) in
        words.iter().flat_map(|typed| BASES.iter().map(move |base| (typed, base))).step_by(3)
    {
        check(&lexicon, &words, typed, &[1, 3], base);
        check(&lexicon, &words, typed, &[2], &format!("{base},prefix"));
    }
}

#[test]
fn words_are_looked_up_by_their_exact_bytes() {
    let words = Words::new(4).dictionary(300, 5);
    let (present, absent): (Vec<_>, Vec<_>) = words.into_iter().partition(|w| frequency(w) < 4);
    let lexicon = lexicon(&present);
    for (index, (word, stored)) in (&lexicon).into_iter().enumerate() {
        assert_eq!(lexicon.id(word).map(|id| id.index()), Some(index));
        assert_eq!((lexicon.frequency(word), stored), (Some(frequency(word)), frequency(word)));
    }
    assert!(present.iter().all(|word| lexicon.contains(word)));
    assert!(!absent.is_empty() && !absent.iter().any(|word| lexicon.contains(word)));
}

#[test]
#[cfg(not(target_family = "wasm"))] // It has no threads.
fn a_lexicon_crosses_threads_and_panics() {
    use std::panic::{RefUnwindSafe, UnwindSafe};

    fn len_elsewhere(
        lexicon: impl Into<Lexicon> + Send + Sync + UnwindSafe + RefUnwindSafe + 'static,
    ) -> usize {
        std::thread::spawn(|| lexicon.into().len()).join().unwrap()
    }
    assert_eq!(len_elsewhere(Lexicon::new(["a", "b"]).unwrap()), 2);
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

/// These words have another length under some flags, and so need a second key in the filter.
#[test]
fn characters_that_a_flag_drops_or_expands() {
    let words =
        ["αι", "α\u{345}", "xab", "\u{301}", "aß", "ﬃ"].map(|word| word.as_bytes().to_vec());
    for typed in ["αι", "α\u{345}", "x\u{301}", "ab", "ASS", "ax", "ffi"] {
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
