//! What `nocase`, `noaccent` and `fold` make of each character, straight from the Unicode data.
//!
//! This is the definition of the three flags. The product does not run it: it reads the table that
//! `examples/folding_table.rs` writes from it, and a test compares the two on every character.
//!
//! The data is that of Unicode 16. The crates for case and categories are pinned to that version.
//! Decompositions may come from a later one, because Unicode never changes them for a character
//! that it has assigned.

use unicode_general_category::{GeneralCategory, get_general_category};
use unicode_normalization::UnicodeNormalization;

use crate::has;

/// A character that stands for more than this many, such as the phrase `ﷺ`, is left as it is.
const LONGEST_EXPANSION: usize = 4;

/// The folds that Unicode has no decomposition for: each of the characters on the right stands for
/// the text on the left. Capital letters reach these through their small forms.
#[rustfmt::skip]
const VARIANTS: &[(&str, &str)] = &[
    // Latin letters with a stroke, bar, hook or tail, or without their dot. Also eth and eng.
    ("a", "ⱥ"), ("b", "ƀƃɓꞗ"), ("c", "ƈȼꞓꞔ"), ("d", "đðƌȡɖɗꟈ"), ("e", "ɇ"), ("f", "ƒꞙ"),
    ("g", "ǥɠꞡ"), ("h", "ħɦⱨ"), ("i", "ıɨ"), ("j", "ȷɉɟʄʝ"), ("k", "ƙⱪꝁꝃꝅꞣ"), ("l", "łƚȴɫɬⱡꝉ"),
    ("m", "ɱ"), ("n", "ŋƞȵɲꞑꞥ"), ("o", "øɵꝋꝍ"), ("p", "ƥᵽꝑꝓꝕ"), ("q", "ɋꝗꝙ"), ("r", "ɍɽꞧ"),
    ("s", "ȿʂꞩꟊ\u{a7cd}"), ("t", "ŧƫƭȶʈⱦ"), ("u", "ʉꞹ"), ("v", "ʋꝟ"), ("w", "ⱳ"), ("y", "ƴɏỿ"),
    ("z", "ƶȥɀᶎⱬ"),
    // Letters that stand for two.
    ("ss", "ß"), ("ae", "æ"), ("oe", "œ"), ("th", "þ"),
    // Arabic alef, for alef with wasla or a wavy hamza.
    ("\u{627}", "\u{671}\u{672}\u{673}"),
    // Arabic yeh, for alef maksura and the Persian yeh.
    ("\u{64a}", "\u{649}\u{6cc}"),
    // Arabic kaf, for the Persian keheh. Then heh, for teh marbuta.
    ("\u{643}", "\u{6a9}"), ("\u{647}", "\u{629}"),
    // The voicing marks of kana, for their spacing forms.
    ("\u{3099}", "\u{309b}"), ("\u{309a}", "\u{309c}"),
    // The typographic apostrophes and hyphen.
    ("'", "\u{2018}\u{2019}\u{2bc}"), ("-", "\u{2010}"),
];

/// The characters that the flags of `metric` make of `c`. There are none if it is ignored, and
/// only `fold` can give several.
pub fn folded(c: char, metric: &str) -> Vec<char> {
    if has(metric, "fold") {
        return fully_folded(c);
    }
    let kept = if has(metric, "noaccent") { without_accents(c) } else { Some(c) };
    Vec::from_iter(kept.map(|c| if has(metric, "nocase") { without_case(c) } else { c }))
}

/// Applies the steps of `fold` until none changes anything.
fn fully_folded(c: char) -> Vec<char> {
    let Some(c) = without_accents(c).map(without_case).filter(|&c| !is_ignored(c)) else {
        return Vec::new();
    };
    if c.is_ascii() {
        return vec![c];
    }
    let parts = match VARIANTS.iter().find(|(_, variants)| variants.contains(c)) {
        Some((plain, _)) => plain.chars().collect(),
        None => decomposed(c),
    };
    if parts == [c] { parts } else { parts.into_iter().flat_map(fully_folded).collect() }
}

/// The compatibility decomposition (NFKD), where `fold` uses it.
fn decomposed(c: char) -> Vec<char> {
    use GeneralCategory::*;

    let category = get_general_category(c);
    let is_hangul_syllable = matches!(c, '\u{ac00}'..='\u{d7a3}');
    if category == Unassigned || is_hangul_syllable {
        return vec![c];
    }
    let is_letter = matches!(
        category,
        UppercaseLetter
            | LowercaseLetter
            | TitlecaseLetter
            | ModifierLetter
            | OtherLetter
            | LetterNumber
            | NonspacingMark
            | SpacingMark
    );
    let mut parts: Vec<char> = std::iter::once(c).nfkd().collect();
    if is_letter && parts[0] == ' ' {
        // The isolated form of a mark decomposes to a space that only carries the mark.
        parts.remove(0);
    }
    // A symbol such as `™` or `½` is not spelt out, as that would join it to the word before it.
    let longest = if is_letter { LONGEST_EXPANSION } else { 1 };
    if parts.len() <= longest { parts } else { vec![c] }
}

/// Whether `fold` ignores a character that `noaccent` keeps.
fn is_ignored(c: char) -> bool {
    match c {
        // Hebrew, Arabic, and the further blocks of combining diacritics.
        '\u{590}'..='\u{6ff}'
        | '\u{870}'..='\u{8ff}'
        | '\u{fb1e}'
        | '\u{1ab0}'..='\u{1aff}'
        | '\u{1dc0}'..='\u{1dff}'
        | '\u{fe20}'..='\u{fe2f}'
            if get_general_category(c) == GeneralCategory::NonspacingMark =>
        {
            true
        }
        // Tatweel, and the small waw and yeh that mark long vowels.
        '\u{640}' | '\u{6e5}' | '\u{6e6}' => true,
        // The soft hyphen, zero-width characters, direction marks and variation selectors.
        '\u{ad}' | '\u{61c}' | '\u{2060}' | '\u{feff}' => true,
        '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => true,
        '\u{fe00}'..='\u{fe0f}' => true,
        _ => false,
    }
}

fn without_accents(c: char) -> Option<char> {
    if c.is_ascii() || get_general_category(c) == GeneralCategory::Unassigned {
        return Some(c);
    }
    let parts = || std::iter::once(c).nfd();
    let is_accent = |part: char| matches!(part, '\u{300}'..='\u{36f}');
    if parts().any(is_accent) { parts().find(|&part| !is_accent(part)) } else { Some(c) }
}

fn without_case(c: char) -> char {
    let folded = unicode_case_mapping::case_folded(c).map_or(c.into(), u32::from);
    char::from_u32(folded).expect("characters fold to characters")
}
