//! What has to stay as it is.

use ulev_core::Lexicon;

use crate::{check, corrects, leaves};

#[test]
fn known_words_stay_in_any_case() {
    leaves(&["some thing", "ten tech allot", "THE Quick paris Nasa", "e-mail co-op", "", " \n "]);
}

#[test]
fn contractions_and_possessives_stay() {
    leaves(&["won't can't I'd we’re o'clock", "the dog's world’s", "goin' on", "'tis"]);
}

#[test]
fn numbers_stay() {
    leaves(&["1984 3.14 1,000 10:30 2nd 1990s 10km", "x86 utf8 he1lo w0rld 4 2", "٢٠٢٤"]);
}

#[test]
fn addresses_and_code_stay() {
    leaves(&[
        "https://exmaple.org/helo?wrold=teh www.exmaple.org (helo@exmaple.org)",
        "thequickbrownfoxjumpsover.org",
        "/usr/helo C:\\wrold helo.rs .helo ~helo",
        "helo_wrold heloWrold HeloWrold helo() helo::wrold helo[0] <helo> $helo #helo @helo",
        "--helo -wrold helo=wrold `helo` `the helo wrold teh`",
    ]);
    corrects(&[("`helo` wrold `teh\nwrold `teh`", "`helo` world `teh\nworld `teh`")]);
}

#[test]
fn words_with_no_likely_correction_stay() {
    leaves(&["xyzzy kubernetes zxqvbn", "привет 北京", "option x or plan b", "sublicense", "aaa"]);
}

#[test]
fn a_name_needs_more_evidence_than_a_word() {
    corrects(&[("the fax", "the fox"), ("the FAX", "the FAX"), ("TEH FOX", "THE FOX")]);
}

#[test]
fn an_accent_stays_unless_the_language_has_it() {
    check(&Lexicon::new(["naive"]).unwrap(), "spelling", &[("naïve", "naïve")]);
    check(&Lexicon::new(["casa", "más"]).unwrap(), "spelling", &[("cása mas", "casa más")]);
}

#[test]
fn only_a_single_space_is_taken_out() {
    for text in ["toge  ther", "toge\tther", "toge, ther", "toge\nther", "toge Ther", "toge-\nther"]
    {
        check(&Lexicon::new(["together"]).unwrap(), "spelling", &[(text, text)]);
    }
}

#[test]
fn an_empty_lexicon_changes_nothing() {
    let text = "Teh quick  brownfox thequickbrownfoxjumpsoverthelazydog";
    check(&Lexicon::new([""; 0]).unwrap(), "spelling", &[(text, text)]);
}
