use ulev_core::Lexicon;
use ulev_oracle::{Words, all_words, metrics};

use crate::lexicon::{check, frequency, lexicon};
use crate::metric;

pub fn bytes(lexicon: &Lexicon) -> Vec<u8> {
    let mut bytes = Vec::new();
    lexicon.write_to(&mut bytes).unwrap();
    bytes
}

fn fixture_words() -> Vec<Vec<u8>> {
    let words = all_words("aÉя", 4).into_iter().chain(["寿司".into(), "cafe\u{301}".into()]);
    words.map(String::into_bytes).chain([b"\xff".to_vec()]).collect()
}

fn fixture(version: u32) -> String {
    format!("{}/tests/fixtures/version-{version}.ulev", env!("CARGO_MANIFEST_DIR"))
}

fn check_all(lexicon: &Lexicon, words: &[Vec<u8>]) {
    for (typed, chi) in words.iter().rev().step_by(2).zip(metrics().iter().cycle()) {
        check(lexicon, words, typed, &[0, 1, 2], chi);
    }
}

#[test]
fn a_file_of_version_1_opens_whole() {
    let (file, words) = (std::fs::read(fixture(1)).unwrap(), fixture_words());
    for opened in [Lexicon::open(fixture(1)).unwrap(), Lexicon::in_place(file).unwrap()] {
        assert!(opened.iter().eq(lexicon(&words).iter()));
        check_all(&opened, &words);
    }
}

/// The fixture is the words of version 1, after these changes.
#[test]
fn a_file_of_version_2_opens_whole() {
    let (mut words, added) = (fixture_words(), "Straße".as_bytes());
    let mut expected = lexicon(&words);
    expected.remove(words.remove(7)).unwrap();
    expected.insert(added, frequency(added)).unwrap();
    words.push(added.into());

    let opened = Lexicon::open(fixture(2)).unwrap();
    assert!(opened.iter().eq(&expected));
    assert!(words.iter().all(|word| opened.id(word) == expected.id(word)));
    check_all(&opened, &words);
}

#[test]
fn borrowed_bytes_are_used_in_place_and_a_clone_outlives_them() {
    let words = fixture_words();
    let file = bytes(&lexicon(&words));
    let mut memory = vec![0; file.len() + 8];
    // One of these starts is aligned, and the others are not.
    for start in 0..8 {
        let placed = &mut memory[start..start + file.len()];
        placed.copy_from_slice(&file);
        let borrowed = Lexicon::borrowing(placed).unwrap();
        assert!(borrowed.iter().all(|(word, _)| placed.as_ptr_range().contains(&word.as_ptr())));
        check(&borrowed, &words, "aÉя".as_bytes(), &[0, 1, 2, 9], "t");

        let clone = Lexicon::clone(&borrowed);
        drop(borrowed);
        memory.fill(0);
        check(&clone, &words, "aÉя".as_bytes(), &[0, 1, 2, 9], "t");
    }
}

#[test]
#[allow(unsafe_code)]
fn a_mapped_file_can_be_searched_changed_and_saved_over() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut words) = (folder.path().join("words.ulev"), fixture_words());
    lexicon(&words).save(&path).unwrap();
    // SAFETY: the file is ours, and saving replaces it without writing to it.
    let map = unsafe { memmap2::Mmap::map(&std::fs::File::open(&path).unwrap()) }.unwrap();
    let mapped_range = map.as_ptr_range();
    let mut mapped = Lexicon::in_place(map).unwrap();
    let unchanged = mapped.clone();
    assert!(unchanged.iter().all(|(word, _)| mapped_range.contains(&word.as_ptr())));

    mapped.insert("new", frequency(b"new")).unwrap();
    mapped.save(&path).unwrap();
    drop(mapped);
    check_all(&unchanged, &words);
    words.push(b"new".into());
    check_all(&Lexicon::open(&path).unwrap(), &words);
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

/// A file of each version, with these words in the current one.
fn files(words: &[Vec<u8>]) -> [Vec<u8>; 2] {
    [std::fs::read(fixture(1)).unwrap(), bytes(&lexicon(words))]
}

#[test]
fn damage_is_named() {
    let error = |bytes: &[u8]| {
        let message = Lexicon::from_bytes(bytes).unwrap_err().to_string();
        assert_eq!(Lexicon::borrowing(bytes).unwrap_err().to_string(), message);
        message
    };
    for good in files(&Words::new(0).dictionary(40, 5)) {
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
    }
    assert!(error(b"").contains("not a saved lexicon"));
}

#[test]
fn damage_under_a_matching_checksum_never_panics() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (good, rounds) in files(&Words::new(0).dictionary(500, 8)).iter().zip([600, 3000]) {
        let mut opened = 0;
        for round in 0..rounds {
            let mut body = good[..good.len() - 4].to_vec();
            for _ in 0..rng.usize(1..40) {
                body[rng.usize(12..good.len() - 4)] = [rng.u8(..), 0, 0xff][rng.usize(..3)];
            }
            body.extend(crc32fast::hash(&body).to_le_bytes());
            let Ok(mut lexicon) = Lexicon::from_bytes(&body) else { continue };
            opened += 1;
            assert_eq!(lexicon.iter().count(), lexicon.len());
            if round % 4 == 0 {
                lexicon.insert("abcabc", 3).unwrap();
                lexicon.remove("abc");
                lexicon.set_frequency("ab", 9);
            }
            for (bound, chi) in
                [(1, "t"), (3, "ms"), (6, "t"), (1, "e,prefix"), (3, "e,prefix"), (9, "e")]
            {
                let _ = lexicon.search("abcab", bound, &metric(chi));
                let _ = lexicon.best("abcab", 2, bound, &metric(chi));
            }
            if round % 16 == 0 {
                lexicon.compact();
            }
        }
        assert!(opened > rounds / 20, "{opened}");
    }
}

#[test]
fn a_forged_rank_is_not_taken_for_a_changed_word() {
    let mut body = bytes(&Lexicon::new(["word"]).unwrap());
    body.truncate(body.len() - 4);
    // The lengths of the arrays start at byte 16, and the first array at byte 128. The second and
    // the fourth hold the word's rank. The records end at rank 2.
    let len = |array: usize| usize::from(body[16 + 8 * array]).next_multiple_of(64);
    let ranks_by_id = 128 + len(0);
    let sorted_ranks = ranks_by_id + 64 + len(2);
    (body[ranks_by_id], body[sorted_ranks]) = (3, 3);
    body.extend(crc32fast::hash(&body).to_le_bytes());

    let mut lexicon = Lexicon::from_bytes(&body).unwrap();
    lexicon.insert("hello", 1).unwrap();
    lexicon.compact();
    assert!(lexicon.iter().eq([(&b"hello"[..], 1)]));
}
