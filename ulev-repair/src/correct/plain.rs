//! The form in which the corrector compares words.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// A word without the differences that are never mistakes: in lower case, with its accents
/// composed, and with one kind of apostrophe.
pub(super) fn plain(word: &str) -> Cow<'_, str> {
    if word.is_ascii() {
        let has_capital = word.bytes().any(|byte| byte.is_ascii_uppercase());
        return if has_capital { word.to_ascii_lowercase().into() } else { word.into() };
    }
    let lowered: String = word.chars().map(plain_char).collect();
    if unicode_normalization::is_nfc(&lowered) { lowered } else { lowered.nfc().collect() }.into()
}

/// One character of a [`plain`] form.
pub(super) fn plain_char(c: char) -> char {
    match c {
        '’' => '\'',
        // Only the Turkish dotted capital gives two characters, of which the first is `i`. The
        // Greek final sigma becomes the ordinary one, as the two share a capital.
        _ => c.to_lowercase().next().map_or(c, |lower| if lower == 'ς' { 'σ' } else { lower }),
    }
}
