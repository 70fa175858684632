use crate::pairs::check;
use crate::pattern;

#[test]
fn cases_that_other_libraries_get_wrong() {
    let cases = [
        ("寿司は焦げられない", "寿司は焦げられない", 2, "e", Some(0)),
        ("مصر", "مصري", 1, "e", Some(1)),
        ("monomorphization", "monomorfisation", 3, "e", Some(3)),
        ("star", "sri", 2, "e,prefix", Some(2)),
        ("abc", "acb", 1, "t", Some(1)),
        ("ab", "bca", 2, "t", None),
        ("rnodern", "modem", 2, "ms", Some(2)),
        ("aa", "bb", 1, "ms", None),
        ("", "ab", 2, "e", Some(2)),
        ("CAFE", "caf\u{e9}", 0, "e,nocase,noaccent", Some(0)),
        ("CAFE", "cafe\u{301}", 0, "e,nocase,noaccent", Some(0)),
        ("ΟΔΟΣ", "οδος", 0, "e,nocase", Some(0)),
        ("STRASSE", "straße", 2, "e,nocase", Some(2)),
        ("a😀b", "a😁b", 1, "e", Some(1)),
        ("a\0b", "a\0c", 1, "e", Some(1)),
        ("abcd\0", "abcd", 0, "e", None),
    ];
    for (typed, word, bound, chi, distance) in cases {
        let found = pattern(typed, bound, chi).distance(word);
        assert_eq!(found, distance.map(Into::into), "{typed} {word} {chi}");
        check(word.as_bytes(), typed.as_bytes(), &[bound], chi);
    }
}

#[test]
fn an_invalid_byte_equals_only_itself() {
    let exact = pattern(b"caf\xe9", 0, "e");
    assert!(exact.is_match(b"caf\xe9"));
    assert!(
        !exact.is_match(b"caf\xe8") && !exact.is_match("café") && !exact.is_match("caf\u{fffd}")
    );
    assert_eq!(pattern("", 3, "e").distance(b"\xf0\x9f\x98"), Some(3.into()));
}

#[test]
fn a_matched_prefix_keeps_its_accents() {
    let word = "cafe\u{301}s";
    let found = pattern("cafe", 0, "e,noaccent,prefix").find(word).unwrap();
    assert_eq!(&word[..found.len], "cafe\u{301}");
}
