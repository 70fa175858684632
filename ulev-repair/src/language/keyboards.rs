//! Reads a text as if another keyboard layout had been on. The layouts are in `keyboards.txt`.

use std::sync::LazyLock;

use unicode_normalization::char::{compose, is_combining_mark};

use crate::sort::sort;

/// The keys that give a capital letter in some layout, each with the key without Shift.
const SHIFTED: [(char, char); 8] = [
    ('~', '`'),
    ('{', '['),
    ('}', ']'),
    ('|', '\\'),
    (':', ';'),
    ('"', '\''),
    ('<', ','),
    ('>', '.'),
];

const ASCII: usize = 128;

struct Layout {
    /// Each key, with its letter.
    pairs: Vec<(char, char)>,
    /// What each ASCII character becomes. Every unknown word of a query is read through this.
    strokes: Vec<Stroke>,
}

/// What one key writes.
#[derive(Clone, Copy)]
enum Stroke {
    Character(char),
    /// A combining mark, for the next letter.
    Accent(char),
    /// The key of a Latin letter writes no letter.
    NoLetter,
}

static LAYOUTS: LazyLock<Vec<Layout>> = LazyLock::new(|| {
    let lines = include_str!("keyboards.txt").lines().filter(|line| !line.starts_with('#'));
    let rows = lines.filter_map(|line| line.split_once('\t')?.1.split_once('\t'));
    rows.map(|(keys, letters)| Layout::new(keys.chars().zip(letters.chars()).collect())).collect()
});

/// The distinct texts, in small letters, that the same keys give in other layouts. A text in Latin
/// letters is read in each layout, and any other in the US layout.
pub(crate) fn in_other_layouts(text: &str) -> Vec<String> {
    let text = text.to_lowercase();
    let read =
        |layout: &Layout| if text.is_ascii() { layout.letters(&text) } else { layout.keys(&text) };
    let mut others: Vec<_> = LAYOUTS.iter().filter_map(read).filter(|it| *it != text).collect();
    sort(&mut others);
    others.dedup();
    others
}

impl Layout {
    fn new(pairs: Vec<(char, char)>) -> Layout {
        let stroke = |key: char| {
            let plain = SHIFTED.iter().find(|(shifted, _)| *shifted == key).map_or(key, |it| it.1);
            let letter = pairs.iter().find(|(own, _)| *own == plain).map_or(key, |it| it.1);
            if is_combining_mark(letter) {
                Stroke::Accent(letter)
            } else if key.is_alphabetic() && !letter.is_alphabetic() {
                Stroke::NoLetter
            } else {
                Stroke::Character(letter)
            }
        };
        Layout { strokes: ('\0'..).take(ASCII).map(stroke).collect(), pairs }
    }

    /// What these ASCII keys write, unless one of the Latin letters has no key.
    fn letters(&self, keys: &str) -> Option<String> {
        let mut letters = String::with_capacity(2 * keys.len());
        // An accent is typed before its letter, and Unicode puts it after.
        let mut accent = None;
        for key in keys.bytes() {
            match *self.strokes.get(usize::from(key))? {
                Stroke::NoLetter => return None,
                Stroke::Accent(mark) => accent = Some(mark),
                Stroke::Character(letter) => {
                    match accent.and_then(|accent| compose(letter, accent)) {
                        Some(composed) => letters.push(composed),
                        None => letters.extend([letter].into_iter().chain(accent)),
                    }
                    accent = None;
                }
            }
        }
        Some(letters)
    }

    /// The keys that write a text, unless it has a letter that this layout lacks.
    fn keys(&self, text: &str) -> Option<String> {
        let key_of =
            |letter: char| self.pairs.iter().find(|(_, own)| *own == letter).map(|it| it.0);
        let mut keys = String::new();
        for letter in text.chars() {
            keys.push(key_of(letter).or(Some(letter).filter(|it| !it.is_alphabetic()))?);
        }
        Some(keys)
    }
}
