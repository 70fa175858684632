//! Counts, as programs and spreadsheets write them.

/// The thousands separators of various locales.
const GROUP_MARKS: [char; 8] = [',', '.', ' ', '\u{a0}', '\u{202f}', '\'', '’', '_'];

/// Whether the text is a number of any kind, so that it was meant as a count.
pub fn is_number(text: &str) -> bool {
    is_grouped(text) || decimal(text).is_some()
}

/// Whether the text has marks between its thousands, as in `1,234,567`.
pub fn is_grouped(text: &str) -> bool {
    let Some(mark) = text.chars().find(|c| !c.is_ascii_digit()) else { return false };
    let mut groups = text.split(mark);
    GROUP_MARKS.contains(&mark)
        && groups
            .next()
            .is_some_and(|first| matches!(first.as_bytes(), [b'1'..=b'9', ..]) && first.len() <= 3)
        && groups.all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The value of a whole number that fits, such as `1200`, `1,200`, `1200.0` or `1.2e3`.
pub fn count(text: &str) -> Option<u64> {
    if is_grouped(text) {
        return text.replace(GROUP_MARKS, "").parse().ok();
    }
    let is_count = |value: &f64| value.fract() == 0.0 && (0.0..u64::MAX as f64).contains(value);
    text.parse().ok().or_else(|| decimal(text).filter(is_count).map(|value| value as u64))
}

fn decimal(text: &str) -> Option<f64> {
    // This leaves out "inf" and "nan", which are words.
    if !text.ends_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    text.parse().or_else(|_| text.replacen(',', ".", 1).parse()).ok()
}
