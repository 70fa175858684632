use fst::automaton::Str;
use fst::raw::Fst;
use fst::{Automaton, IntoStreamer, Map, Set};
use ulev_oracle::{Words, all_words, metrics, search};

use crate::pattern;

/// Checks the stream and the walk on a map of `words` with values of every size.
fn check(words: &[Vec<u8>], typed: &[u8], bound: u32, chi: &str) {
    let value = |word: &[u8]| {
        let hash =
            word.iter().fold(7u64, |hash, &b| (hash ^ u64::from(b)).wrapping_mul(0x9e37_79b9));
        hash.checked_shr(hash as u32 % 80).unwrap_or(0)
    };
    let map = Map::from_iter(words.iter().map(|word| (word, value(word)))).unwrap();
    let set = Set::from_iter(words).unwrap();
    let pattern = pattern(typed, bound, chi);
    let expected = search(words, typed, bound, chi);
    let case = format!("{} {bound} {chi}", typed.escape_ascii());

    let keys: Vec<_> = expected.iter().map(|(word, _)| word.clone()).collect();
    assert_eq!(set.search(&pattern).into_stream().into_bytes(), keys, "{case}");
    for (fst, has_values) in [(map.as_fst(), true), (set.as_fst(), false)] {
        let found = pattern.search_fst(fst).unwrap().into_iter();
        let found: Vec<_> = found.map(|m| (m.word, m.value, m.distance)).collect();
        let expected = expected.iter().map(|(word, distance)| {
            (word.clone(), if has_values { value(word) } else { 0 }, (*distance).into())
        });
        assert_eq!(found, expected.collect::<Vec<_>>(), "{case}");
    }
}

#[test]
fn random_dictionaries() {
    let metrics = metrics();
    for seed in 0..900 {
        let mut words = Words::new(seed);
        let dictionary = words.dictionary(seed as usize % 300, 8);
        let typed = words.word(7);
        check(&dictionary, &typed, words.rng.u32(..6), words.rng.choice(&metrics).unwrap());
    }
}

#[test]
fn nodes_of_every_width_and_links_on_every_byte() {
    for edges in [1, 2, 15, 16, 17, 32, 33, 63, 64, 255, 256] {
        let words: Vec<_> = (0..edges).map(|b| vec![b'a', b as u8, b as u8, b'z']).collect();
        for typed in [&b"a\0\0z"[..], b"a\x1f\x1fz", b"a\xfe\xfe"] {
            (0..3).for_each(|bound| check(&words, typed, bound, "e"));
        }
    }
}

#[test]
fn levels_that_take_many_batches() {
    let mut words: Vec<_> = all_words("abcя", 6).into_iter().map(String::into_bytes).collect();
    words.sort();
    for (bound, chi) in [(3, "t"), (2, "ms,nocase"), (1, "e,prefix"), (4, "e")] {
        check(&words, "abяca".as_bytes(), bound, chi);
    }
}

#[test]
fn a_head_is_followed_exactly() {
    let map = Map::from_iter([("ab", 1), ("abcd", 2), ("abd", 3), ("acd", 4), ("xyz", 5)]).unwrap();
    let under = |head: &str, typed| {
        let mut found = Vec::new();
        let visit = |word: &[u8], value, _| found.push(format!("{}={value}", word.escape_ascii()));
        pattern(typed, 1, "e").visit_fst_under(map.as_fst(), head.as_bytes(), visit).unwrap();
        found.sort();
        found.join(" ")
    };
    assert_eq!(under("ab", "d"), "ab=1 abcd=2 abd=3");
    assert_eq!(under("xyz", "a"), "xyz=5");
    assert_eq!([under("b", "cd"), under("xz", ""), under("xyzz", "")], ["", "", ""]);
}

#[test]
fn keys_that_branch_far_down() {
    let stem = "ab".repeat(60);
    let mut words: Vec<_> =
        all_words("abc", 4).iter().map(|w| format!("{stem}{w}{w}{stem}{w}").into_bytes()).collect();
    words.sort();
    check(&words, b"ba", 1, "e,prefix");
    check(&words, format!("{stem}acac{stem}ac").as_bytes(), 3, "t");
}

#[test]
fn texts_around_the_longest_that_is_tabulated() {
    for len in 54..66 {
        let typed = "abcdefg".repeat(10)[..len].to_owned();
        let ends = all_words("axя", 4);
        let starts = [&typed[..len - 2], &typed, &format!("xx{typed}")];
        let mut words: Vec<_> = starts
            .iter()
            .flat_map(|start| ends.iter().map(move |end| format!("{start}{end}").into_bytes()))
            .collect();
        words.sort();
        words.dedup();
        for (bound, chi) in [(0, "e"), (1, "ms"), (3, "ms"), (3, "t"), (2, "e,prefix")] {
            check(&words, typed.as_bytes(), bound, chi);
        }
    }
}

#[test]
fn a_visitor_may_search_again() {
    let set = Set::from_iter(["bat", "cat", "cot", "dog"]).unwrap();
    let mut found = Vec::new();
    let visit = |word: &[u8], _, _| {
        let neighbours = pattern(word, 1, "e").search_fst(set.as_fst()).unwrap();
        found.push(format!("{}:{}", word.escape_ascii(), neighbours.len()));
    };
    pattern("cat", 1, "e").visit_fst(set.as_fst(), visit).unwrap();
    found.sort();
    assert_eq!(found, ["bat:2", "cat:3", "cot:2"]);
}

#[test]
fn a_very_long_key_does_not_overflow_the_stack() {
    let set = Set::from_iter(["ab".repeat(500_000)]).unwrap();
    let found = pattern("ab", 0, "e,prefix").search_fst(set.as_fst()).unwrap();
    assert_eq!(found[0].word.len(), 1_000_000);
}

#[test]
fn patterns_compose_with_the_combinators() {
    let set = Set::from_iter(["cart", "carton", "cat", "cot", "dog"]).unwrap();
    let (cat, dog) = (pattern("cat", 1, "e"), pattern("dgo", 1, "t,prefix"));
    macro_rules! keys {
        ($automaton:expr) => {
            set.search($automaton).into_stream().into_strs().unwrap()
        };
    }
    assert_eq!(keys!((&cat).intersection(Str::new("ca").starts_with())), ["cart", "cat"]);
    assert_eq!(keys!((&cat).union(&dog)), ["cart", "cat", "cot", "dog"]);
    assert_eq!(keys!((&cat).complement()), ["carton", "dog"]);
    assert_eq!(keys!((&dog).complement()), ["cart", "carton", "cat", "cot"]);
    assert_eq!(keys!(cat.starts_with()), ["cart", "carton", "cat", "cot"]);
}

#[test]
#[cfg_attr(target_pointer_width = "32", ignore = "`Fst::new` itself panics on a damaged length")]
fn a_damaged_fst_never_panics() {
    let words = Words::new(1).dictionary(60, 5);
    let bytes = Set::from_iter(&words).unwrap().into_fst().into_inner();
    let (everything, some) = (pattern("abc", 5, "e"), pattern("abA", 2, "e"));
    let mut refused = 0;
    for at in 0..bytes.len() {
        for flip in [0x01, 0x40, 0x80, 0xff] {
            let mut damaged = bytes.clone();
            damaged[at] ^= flip;
            if let Ok(fst) = Fst::new(damaged)
                && let Err(error) = some.search_fst(&fst).and(everything.search_fst(&fst))
            {
                assert!(error.to_string().starts_with("the FST is damaged at byte"));
                refused += 1;
            }
        }
    }
    assert!(refused > 0);
}
