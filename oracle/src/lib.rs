//! The plain dynamic-programming distance that every engine and dictionary is tested against.
//!
//! It shares no code with the product, and values being obviously right over being fast.

mod folding;
mod model;
mod words;

pub use folding::folded;
pub use model::{Model, Side};
pub use words::{ALPHABETS, Words, all_words};

/// The three unit-cost bases under which any two texts have a finite distance.
pub const BASES: [&str; 3] = ["e", "t", "ms"];

/// The distance under `hamming` between texts of different lengths.
pub const INFINITE: u32 = u32::MAX;

/// Each of the [`BASES`] with every set of flags, and `hamming` with some.
pub fn metrics() -> Vec<String> {
    let foldings = ["", ",nocase", ",noaccent", ",nocase,noaccent", ",fold"];
    let mut metrics: Vec<_> =
        foldings.iter().flat_map(|flags| BASES.map(|base| format!("{base}{flags}"))).collect();
    metrics.extend(["hamming", "hamming,fold"].map(String::from));
    metrics.extend(metrics.clone().iter().map(|metric| format!("{metric},prefix")));
    metrics
}

/// The distance between `word` and `typed` under a metric such as `t,nocase`.
pub fn distance(word: impl AsRef<[u8]>, typed: impl AsRef<[u8]>, metric: &str) -> u32 {
    closest(word.as_ref(), typed.as_ref(), metric).0
}

/// The distance, and the length in bytes of the longest prefix of `word` that is at that distance.
/// Without the flag `prefix`, that is the whole word.
pub fn closest(word: &[u8], typed: &[u8], metric: &str) -> (u32, usize) {
    closest_under(&Model::unit(metric), word, typed, metric).unwrap_or((INFINITE, 0))
}

/// Like [`closest`], under any model and the flags of `metric`. `None` if no sequence of the
/// model's edits turns one text into the other.
pub fn closest_under(
    model: &Model,
    word: &[u8],
    typed: &[u8],
    metric: &str,
) -> Option<(u32, usize)> {
    let (starts, w) = characters(word, metric);
    let (_, t) = characters(typed, metric);
    // Each side of a rule becomes its length in folded characters, and its text unless any will do.
    let fold = |side: &Side| match side {
        Side::Any(len) => (*len, None),
        Side::Text(text) => {
            let (_, text) = characters(text.as_bytes(), metric);
            (text.len(), Some(text))
        }
    };
    let rules = model.rules.iter().map(|(typed, meant, cost)| (fold(typed), fold(meant), *cost));
    // Folding can leave a rule empty, or make a free rule change the length. Such rules are
    // dropped.
    let rules: Vec<_> =
        rules.filter(|((x, _), (y, _), cost)| x + y > 0 && (*cost > 0 || x == y)).collect();
    let ends = |text: &[Character], (len, literal): &(usize, Option<Vec<Character>>)| {
        text.len() >= *len && literal.as_ref().is_none_or(|literal| text.ends_with(literal))
    };

    // `d[i][j]` is the least cost between the first i characters of the word and the first j typed
    // ones. Each edit that fits the ends of those two prefixes is tried as the last one.
    let mut d = vec![vec![None; t.len() + 1]; w.len() + 1];
    d[0][0] = Some(0);
    for i in 0..=w.len() {
        for j in 0..=t.len() {
            let mut edit = |meant: usize, typed: usize, cost: u32| {
                if let Some(before) = d[i - meant][j - typed] {
                    d[i][j] = Some(u32::min(before + cost, d[i][j].unwrap_or(u32::MAX)));
                }
            };
            if i > 0 && j > 0 && w[i - 1] == t[j - 1] {
                edit(1, 1, 0);
            }
            if let Some(cost) = model.swap
                && i > 1
                && j > 1
                && w[i - 1] == t[j - 2]
                && w[i - 2] == t[j - 1]
            {
                edit(2, 2, cost);
            }
            for (typed, meant, cost) in &rules {
                if ends(&t[..j], typed) && ends(&w[..i], meant) {
                    edit(meant.0, typed.0, *cost);
                }
            }
        }
    }

    let shortest = if has(metric, "prefix") { 0 } else { w.len() };
    let reached = (shortest..=w.len()).rev().filter_map(|i| Some((d[i][t.len()]?, i)));
    let (distance, best) = reached.min_by_key(|&(distance, _)| distance)?;
    // A prefix that ends inside what one character folds to takes in all of that character.
    let is_later = |start: &&usize| best == 0 || **start > starts[best - 1];
    Some((distance, starts.iter().find(is_later).copied().unwrap_or(word.len())))
}

/// The words within `bound` of `typed`, with their distances, in the order given.
pub fn search<W: AsRef<[u8]> + Clone>(
    words: &[W],
    typed: impl AsRef<[u8]>,
    bound: u32,
    metric: &str,
) -> Vec<(W, u32)> {
    let measured = words.iter().map(|word| (word, distance(word, &typed, metric)));
    measured.filter(|&(_, d)| d <= bound).map(|(word, d)| (word.clone(), d)).collect()
}

fn has(metric: &str, part: &str) -> bool {
    metric.split(',').any(|other| other == part)
}

/// A character, or a byte that is part of none.
type Character = Result<char, u8>;

/// For each folded character of `text`, the byte offset of the character that it came from, and
/// then the folded characters themselves.
fn characters(text: &[u8], metric: &str) -> (Vec<usize>, Vec<Character>) {
    let (mut found, mut at) = (Vec::new(), 0);
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            found.extend(folded(c, metric).into_iter().map(|c| (at, Ok(c))));
            at += c.len_utf8();
        }
        for &byte in chunk.invalid() {
            found.push((at, Err(byte)));
            at += 1;
        }
    }
    found.into_iter().unzip()
}
