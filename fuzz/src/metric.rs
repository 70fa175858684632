//! The targets that make a metric from the start of their input, and search with it in the rest.

use std::sync::LazyLock;

use ulev_core::{CostModel, Distance, Metric};

use crate::{agreement, first_line};

/// The oracle sums costs of up to 10⁸ steps in a `u32`, so its texts must be short.
const LONGEST_UNDER_COSTS: usize = 20;
/// Past one and two machine words of characters.
const LONGEST: usize = 140;

/// A metric string, on a line of its own. The line is tried as a bound too.
pub fn string(data: &[u8]) {
    let (line, rest) = first_line(data);
    let text = String::from_utf8_lossy(line);
    if let Ok(bound) = text.parse::<Distance>()
        && bound.floor() < 1_000_000_000
    {
        assert_eq!(bound.to_string().parse::<Distance>().unwrap(), bound);
    }
    match text.parse::<Metric>() {
        Ok(metric) => exercise(&metric, rest),
        Err(error) => assert!((1..1000).contains(&error.to_string().chars().count()), "{error}"),
    }
}

/// A line of JSON, read through serde, and then a byte for the flags.
pub fn costs(data: &[u8]) {
    let (line, [flags, rest @ ..]) = first_line(data) else { return };
    let Ok(model) = serde_json::from_slice::<CostModel>(line) else { return };
    exercise(&flagged(model.into(), *flags), rest);
}

/// A byte for the base and one for the flags, so that every input reaches the searches.
pub fn search(data: &[u8]) {
    static BASES: LazyLock<[Metric; 11]> = LazyLock::new(|| {
        ["e", "t", "ms", "e", "t", "ms", "typo", "qwerty", "ocr", "phonetic", "hamming"]
            .map(|base| base.parse().unwrap())
    });
    let [base, flags, rest @ ..] = data else { return };
    exercise(&flagged(BASES[usize::from(*base) % BASES.len()].clone(), *flags), rest);
}

fn flagged(metric: Metric, bits: u8) -> Metric {
    let flags = [Metric::nocase, Metric::noaccent, Metric::prefix, Metric::fold];
    let flags = flags.into_iter().zip([1, 2, 4, 8]);
    flags.filter(|(_, bit)| bits & bit != 0).fold(metric, |metric, (flag, _)| flag(metric))
}

/// `data` is a byte for the bound, the typed text, and then a word on each line.
fn exercise(metric: &Metric, data: &[u8]) {
    assert_eq!(&metric.to_string().parse::<Metric>().unwrap(), metric);
    let [choice, texts @ ..] = data else { return };
    let longest = if metric.edits().is_some() { LONGEST } else { LONGEST_UNDER_COSTS };
    let mut texts = texts.split(|&byte| byte == b'\n').map(|text| &text[..text.len().min(longest)]);
    let typed = texts.next().unwrap_or_default();
    let words: Vec<_> = texts.take(48).collect();
    let bound = match (choice % 64, words.first()) {
        // A bound that a word meets exactly, whatever the scale of the costs.
        (32.., Some(word)) => metric.distance(word, typed).unwrap(),
        (edits, _) => u32::from(edits).into(),
    };
    agreement::check(metric, typed, bound, &words);
}
