use std::borrow::Cow;

use ulev_oracle::folded;

use crate::pairs::check;
use crate::{metric, pattern};

#[test]
fn fold_ignores_what_people_leave_out_when_they_type() {
    for (word, typed) in [
        ("Łukasz", "lukasz"),
        ("Søren", "soren"),
        ("Đặng", "dang"),
        ("Işık", "isik"),
        ("İSTANBUL", "istanbul"),
        ("Ħamrun", "hamrun"),
        ("Ɗanjuma", "danjuma"),
        ("Straße", "STRASSE"),
        ("GROẞ", "gross"),
        ("Ærø", "aero"),
        ("Ǣ", "ae"),
        ("Œuvre", "oeuvre"),
        ("Þórður", "thordur"),
        ("Ĳssel", "ijssel"),
        ("ǅep", "dzep"),
        ("ﬁne oﬃce", "fine office"),
        ("ΟΔΥΣΣΕΎΣ", "οδυσσευς"),
        ("Ёлка", "елка"),
        ("كَتَبَ", "كتب"),
        ("أكل", "اكل"),
        ("إسلام", "اسلام"),
        ("آمن", "امن"),
        ("ٱلله", "الله"),
        ("كتـــاب", "كتاب"),
        ("مصطفى", "مصطفي"),
        ("مدرسة", "مدرسه"),
        ("\u{6a9}\u{6cc}", "\u{643}\u{64a}"),
        ("\u{fedb}\u{fe98}\u{fe90}", "كتب"),
        ("\u{fefb}", "لا"),
        ("\u{fdf2}", "الله"),
        ("שָׁלוֹם", "שלום"),
        ("\u{fb2a}", "ש"),
        ("ＡＢＣ　１２３", "abc 123"),
        ("ｶﾞｲﾄﾞﾌﾞｯｸ", "ガイドブック"),
        ("か\u{3099}", "が"),
        ("\u{958}", "\u{915}\u{93c}"),
        ("\u{f900}", "\u{8c48}"),
        ("Henry\u{a0}Ⅷ", "henry viii"),
        ("CO₂", "co2"),
        ("𝐁𝐨𝐥𝐝", "bold"),
        ("O’Brien", "o'brien"),
        ("co\u{ad}op\u{200c}", "coop"),
    ] {
        for chi in ["e,fold", "t,fold", "ms,fold", "hamming,fold", "e,fold,prefix"] {
            for (word, typed) in [(word, typed), (typed, word)] {
                assert_eq!(metric(chi).distance(word, typed).unwrap(), 0, "{word} {typed} {chi}");
                check(word.as_bytes(), typed.as_bytes(), &[0, 1, 4], chi);
            }
        }
        assert_eq!(pattern(typed, 0, "typo,fold").distance(word), Some(0.into()), "{word}");
    }
}

#[test]
fn each_flag_keeps_apart_what_it_does_not_cover() {
    for (chi, word, typed, distance) in [
        ("nocase", "é", "e", 1),
        ("nocase", "ß", "ss", 2),
        ("nocase", "İ", "i", 1),
        ("noaccent", "É", "e", 1),
        ("noaccent", "한", "하", 1),
        ("noaccent", "कि", "क", 1),
        ("nocase,noaccent", "Łø", "lo", 2),
        ("nocase,noaccent", "ﬁ", "fi", 2),
        ("nocase,noaccent", "كَتَبَ", "كتب", 3),
        ("nocase,noaccent", "Ａ", "a", 1),
        ("fold", "한", "글", 1),
        ("fold", "कि", "क", 1),
        ("fold", "ไม่", "ไม", 1),
        ("fold", "バス", "パス", 1),
        ("fold", "かき", "がき", 1),
        ("fold", "か", "カ", 1),
        ("fold", "а", "a", 1),
        ("fold", "ü", "ue", 1),
        ("fold", "ß", "s", 1),
        ("fold", "ם", "מ", 1),
        ("fold", "٣", "3", 1),
        ("fold", "a™", "a", 1),
        ("fold", "a b", "ab", 1),
        ("fold", "\u{fdfa}", "", 1),
    ] {
        assert_eq!(metric(chi).distance(word, typed).unwrap(), distance, "{word} {typed} {chi}");
    }
}

/// The checksums pin the tables, so that regenerating them cannot change a distance unnoticed.
#[test]
fn every_character_folds_as_the_unicode_data_says() {
    for (chi, expected) in [
        ("nocase", 600132043),
        ("noaccent", 2596208125),
        ("nocase,noaccent", 2949616191),
        ("fold", 3710336686),
    ] {
        let (metric, mut checksum) = (metric(chi), 0u32);
        for c in char::MIN..=char::MAX {
            let plain = String::from_iter(folded(c, chi));
            assert_eq!(metric.normalize(c.encode_utf8(&mut [0; 4])), plain, "{c:?} {chi}");
            assert_eq!(metric.normalize(&plain), plain, "{c:?} {chi}");
            let add = |sum: u32, byte: u8| sum.wrapping_mul(31).wrapping_add(byte.into());
            checksum = plain.bytes().chain([0xff]).fold(checksum, add);
        }
        assert_eq!(checksum, expected, "{chi}");
    }
}

#[test]
fn normalizing_copies_only_a_text_that_changes() {
    let fold = metric("fold");
    assert!(matches!(fold.normalize("plain 寿司"), Cow::Borrowed("plain 寿司")));
    assert_eq!(fold.normalize("寿司 Große\u{301}!"), "寿司 grosse!");
    assert_eq!(fold.normalize("e\u{301}"), "e");
    assert_eq!(metric("t,prefix").normalize("Große"), "Große");
}

#[test]
fn a_prefix_may_end_inside_a_letter_that_stands_for_two() {
    let word = "Straßenbahn";
    let found = pattern("stras", 0, "fold,prefix").find(word).unwrap();
    assert_eq!(&word[..found.len], "Straß");
}

#[test]
fn a_word_may_have_more_characters_than_bytes() {
    for count in 1..12 {
        let word = format!("abcdefgh{}stuvwxyz", "Ⅷ".repeat(count));
        let typed = format!("abcdefgh{}stuvwxyz", "viii".repeat(count));
        for (word, typed) in [(&word, &typed), (&typed, &word)] {
            check(word.as_bytes(), typed.as_bytes(), &[0, 1, 2, 5], "t,fold");
            check(&word.as_bytes()[8..], &typed.as_bytes()[8..], &[0, 1, 2, 5], "e,fold,prefix");
        }
    }
    let refusal = ulev_core::Pattern::new("ß".repeat(5001), 1, &metric("fold")).unwrap_err();
    assert_eq!(refusal.to_string(), "a text of 10002 characters is over the limit of 10000");
}

#[cfg(feature = "json")]
#[test]
fn the_side_of_a_rule_may_grow_past_the_limit_when_it_is_folded() {
    let model = metric(r#"{"rules": [{"typed": "ßßßßßß", "meant": "x", "cost": 1}]},fold"#);
    assert_eq!(model.distance("X", "SSSSSSSSSSSS").unwrap(), 1);
}
