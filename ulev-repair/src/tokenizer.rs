//! Finds out what a tokenizer does to words, by trying it.
//!
//! An engine's tokenizers are opaque, and an application can register its own. So their kind is
//! read from their output, and not from their names.

use crate::engine::{Token, Tokenizers};

/// An inflected word in each language for which stemmers are common. A stemmer shortens at least
/// one of them.
const INFLECTED: [&str; 14] = [
    "running",
    "kindern",
    "maisons",
    "ragazzi",
    "canciones",
    "flickorna",
    "taloissa",
    "kitaplar",
    "házakban",
    "copiilor",
    "книгами",
    "ανθρωπων",
    "المكتبات",
    "வீடுகள்",
];

/// Not a word in any language, so that only an n-gram tokenizer cuts it into overlapping tokens.
const NONSENSE: &str = "qxzjvkwqzx";

/// What the terms of a tokenizer are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TermKind {
    /// Whole words or values, perhaps in lower case or without accents.
    Words,
    /// Words without their endings.
    Stems,
    /// Overlapping runs of characters.
    Grams {
        /// The characters in a gram, if each gram has a position of its own.
        length: Option<u32>,
    },
}

impl TermKind {
    /// Classifies a tokenizer by running it on some sample words.
    pub fn of<T: Tokenizers>(engine: &mut T, tokenizer: usize) -> Result<TermKind, T::Error> {
        if let [first, second, ..] = &engine.tokens(tokenizer, NONSENSE)?[..]
            && !second.is_synonym
            && second.span.start < first.span.end
        {
            let length = (first.position != second.position).then_some(first.span.len() as u32);
            return Ok(TermKind::Grams { length });
        }
        for word in INFLECTED {
            if engine.tokens(tokenizer, word)?.iter().any(|token| is_stem_of(token, word)) {
                return Ok(TermKind::Stems);
            }
        }
        Ok(TermKind::Words)
    }

    pub fn is_grams(self) -> bool {
        matches!(self, TermKind::Grams { .. })
    }

    /// The number of positions between the last token of a word and the first token of the next.
    ///
    /// It is 0 except for n-grams. In `cat hat` it is 3, because the trigrams `at_`, `t_h` and
    /// `_ha` lie between `cat` and `hat`, where `_` is the space.
    pub fn gap(self) -> u32 {
        match self {
            TermKind::Grams { length } => length.unwrap_or(0),
            _ => 0,
        }
    }
}

/// Whether a token spans the whole word, but its term has fewer characters.
fn is_stem_of(token: &Token, word: &str) -> bool {
    token.span.len() == word.len() && token.term.chars().count() < word.chars().count()
}
