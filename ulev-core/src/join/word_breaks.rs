//! Where the words of a text start and end.
//!
//! A word is a run of letters and digits. Some scripts have no spaces, so there each Chinese
//! character is a word, and each two neighbouring letters of kana, Thai, Lao, Burmese and Khmer.

use crate::Metric;

/// Whether a text, as a list holds it, has any word.
pub(super) fn has_words(text: &[u8]) -> bool {
    let has_word = |text: &str| text.chars().any(|c| kind(c) != Kind::Gap);
    str::from_utf8(text).map_or_else(|_| has_word(&fold_invalid(text)), has_word)
}

/// A list does not fold a text that is not valid UTF-8. Its stray bytes become gaps here.
pub(super) fn fold_invalid(text: &[u8]) -> String {
    Metric::default().fold().normalize(&String::from_utf8_lossy(text)).into_owned()
}

/// The part that a character plays in words.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// It is in no word.
    Gap,
    /// A digit, or a letter of a script that has spaces.
    Spaced,
    /// A letter of a script that has none.
    Unspaced,
    Ideograph,
}

#[inline]
fn kind(c: char) -> Kind {
    match c {
        _ if c.is_ascii_alphanumeric() => Kind::Spaced,
        _ if c.is_ascii() => Kind::Gap,
        // The dandas of Indic scripts, the stops of Burmese and Khmer, and the dot of katakana.
        '\u{964}' | '\u{965}' | '\u{104a}' | '\u{104b}' | '\u{17d4}' | '\u{30fb}' => Kind::Gap,
        // Whole blocks are taken, because viramas and tone marks do not count as alphabetic.
        '\u{900}'..='\u{dff}' => Kind::Spaced,
        '\u{e00}'..='\u{eff}'
        | '\u{1000}'..='\u{109f}'
        | '\u{1780}'..='\u{17ff}'
        | '\u{3040}'..='\u{30ff}' => Kind::Unspaced,
        '\u{3400}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{3ffff}'
            if c.is_alphabetic() =>
        {
            Kind::Ideograph
        }
        _ if c.is_alphanumeric() => Kind::Spaced,
        _ => Kind::Gap,
    }
}

pub(super) fn for_each_word(text: &str, mut visit: impl FnMut(&str)) {
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let run_kind = kind(first);
        let length = rest.find(|c| kind(c) != run_kind).unwrap_or(rest.len());
        let (run, after) = rest.split_at(length);
        match run_kind {
            Kind::Gap => {}
            Kind::Spaced => visit(run),
            Kind::Unspaced => for_each_window(run, 2, &mut visit),
            Kind::Ideograph => for_each_window(run, 1, &mut visit),
        }
        rest = after;
    }
}

/// Visits each `width` neighbouring characters of a run, or the whole run if it is shorter.
fn for_each_window(run: &str, width: usize, visit: &mut impl FnMut(&str)) {
    let starts = run.char_indices().map(|(at, _)| at);
    let ends = starts.clone().skip(width).chain([run.len()]);
    starts.zip(ends).for_each(|(start, end)| visit(&run[start..end]));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_in_several_scripts() {
        for (text, expected) in [
            ("ps-lx350h, (new)", "ps lx350h new"),
            ("हिन्दी। भाषा", "हिन्दी भाषा"),
            ("東京タワー3号の", "東 京 タワ ワー 3 号 の"),
            ("น้ำ", "น้ ้ำ"),
        ] {
            let mut words = Vec::new();
            for_each_word(text, |word| words.push(word.to_owned()));
            assert_eq!(words.join(" "), expected);
        }
    }
}
