use ulev_core::Lexicon;
use ulev_oracle::{Words, all_words, metrics};

use crate::lexicon::{check, lexicon};
use crate::metric;

fn bytes(lexicon: &Lexicon) -> Vec<u8> {
    let mut bytes = Vec::new();
    lexicon.write_to(&mut bytes).unwrap();
    bytes
}

fn fixture_words() -> Vec<Vec<u8>> {
    let words = all_words("aÉя", 4).into_iter().chain(["寿司".into(), "cafe\u{301}".into()]);
    words.map(String::into_bytes).chain([b"\xff".to_vec()]).collect()
}

#[test]
fn a_file_of_version_1_opens_whole() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-1.ulev");
    let (opened, words) = (Lexicon::open(path).unwrap(), fixture_words());
    assert!(opened.iter().eq(lexicon(&words).iter()));
    for (typed, chi) in words.iter().rev().step_by(2).zip(metrics().iter().cycle()) {
        check(&opened, &words, typed, &[0, 1, 2], chi);
    }
}

#[test]
fn a_file_from_other_unicode_tables_is_indexed_again() {
    let words = Words::new(4).dictionary(300, 7);
    let mut file = bytes(&lexicon(&words));
    file.truncate(file.len() - 4);
    // Another fingerprint, and a backward trie that now leads to the wrong words.
    file[12] ^= 1;
    let last_ranks = file.len() - 4 * words.len();
    file[last_ranks..].fill(0);
    file.extend(crc32fast::hash(&file).to_le_bytes());
    assert_eq!(bytes(&Lexicon::from_bytes(&file).unwrap()), bytes(&lexicon(&words)));
}

#[test]
fn saving_replaces_a_file_and_leaves_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("words.ulev");
    for count in [300, 0] {
        let words = Words::new(4).dictionary(count, 7);
        lexicon(&words).save(&path).unwrap();
        check(&Lexicon::open(&path).unwrap(), &words, b"eke", &[2], "t,nocase");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    let error = lexicon(&[]).save(folder.path().join("no/such")).unwrap_err();
    assert!(error.to_string().contains("no/such"), "{error}");
    assert!(lexicon(&[]).save(folder.path()).is_err());
}

#[test]
#[cfg(unix)]
fn saving_keeps_links_and_permissions() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let at = |name| folder.path().join(name);
    fs::create_dir(at("inner")).unwrap();
    // Each link is relative to its own folder, and the last one dangles at first.
    symlink("inner/second", at("first")).unwrap();
    symlink("target", at("inner/second")).unwrap();
    let save = |words: &[&str]| {
        Lexicon::new(words).unwrap().save(at("first")).unwrap();
        assert_eq!(Lexicon::open(at("inner/target")).unwrap().len(), words.len());
        assert!(at("first").is_symlink() && at("inner/second").is_symlink());
    };
    save(&["created"]);
    fs::set_permissions(at("inner/target"), PermissionsExt::from_mode(0o440)).unwrap();
    save(&["then", "replaced"]);
    assert_eq!(at("inner/target").metadata().unwrap().permissions().mode() & 0o777, 0o440);

    symlink("circle", at("circle")).unwrap();
    assert!(lexicon(&[]).save(at("circle")).unwrap_err().to_string().contains("links"));
    assert!(at("circle").is_symlink());
}

#[test]
fn the_longest_words_fill_arrays_of_several_huge_pages() {
    let stem = "a".repeat((1 << 20) - 1);
    let words: Vec<_> = ('a'..='e').map(|last| format!("{stem}{last}")).collect();
    let opened = Lexicon::from_bytes(&bytes(&Lexicon::new(&words).unwrap())).unwrap();
    assert!(opened.iter().map(|(word, _)| word).eq(words.iter().map(String::as_bytes)));

    let refusal = Lexicon::new([format!("x{stem}y")]).unwrap_err().to_string();
    assert!(refusal.starts_with("the word \"xaaa"), "{refusal}");
    assert!(refusal.ends_with("has 1048577 bytes, over a lexicon's limit of 1048576"), "{refusal}");
}

#[test]
fn damage_is_named() {
    let good = bytes(&lexicon(&Words::new(0).dictionary(40, 5)));
    let error = |bytes: &[u8]| Lexicon::from_bytes(bytes).unwrap_err().to_string();
    for len in 2..good.len() {
        assert_eq!(error(&good[..len]), "the saved lexicon is damaged: it is truncated");
    }
    for at in 0..good.len() {
        let mut flipped = good.clone();
        flipped[at] ^= 1 << (at % 8);
        let expected = match at {
            0..8 => "not a saved lexicon",
            8..12 => "format version",
            _ => "damaged",
        };
        assert!(error(&flipped).contains(expected), "{at}: {}", error(&flipped));
    }
    assert!(error(&[&good[..], b"\n"].concat()).contains("after its end"));
    assert!(error(b"").contains("not a saved lexicon"));
}

#[test]
fn damage_under_a_matching_checksum_never_panics() {
    let good = bytes(&lexicon(&Words::new(0).dictionary(150, 6)));
    let (mut rng, mut opened) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..6000 {
        let mut body = good[..good.len() - 4].to_vec();
        for _ in 0..rng.usize(1..4) {
            body[rng.usize(12..good.len() - 4)] = if rng.bool() { rng.u8(..) } else { 0 };
        }
        body.extend(crc32fast::hash(&body).to_le_bytes());
        if let Ok(lexicon) = Lexicon::from_bytes(&body) {
            opened += 1;
            lexicon.iter().for_each(drop);
            for (bound, chi) in [(1, "t"), (3, "ms"), (1, "e,prefix"), (9, "e")] {
                let _ = lexicon.search("abcab", bound, &metric(chi));
                let _ = lexicon.best("abcab", 2, bound, &metric(chi));
            }
        }
    }
    assert!(opened > 1000);
}
