//! Recognizes the names that people give to columns.

use std::borrow::Cow;

use super::layout::Kind;

/// Column titles, separated by spaces: for words, for the two sides of a pair, for counts, and for
/// numbers that are not counts.
const WORD: &str = "word words term terms entry entries token lemma ngram name text keyword code \
                    codes barcode sequence zip zipcode postcode wort mot palabra слово";
const TYPED: &str = "typed typo wrong misspelling misspelled misspelt scanned ocr error candidate";
const MEANT: &str = "meant right correct correction corrected intended truth word";
const COUNT: &str = "count counts frequency frequencies freq occurrences weight n total \
                     anzahl häufigkeit fréquence frecuencia частота";
const ORDINAL: &str = "id rank index no number row line year length";

fn is_among(names: &str, field: &str) -> bool {
    // Every known title is shorter than this, so a longer field is not worth lower-casing.
    field.len() < 32 && {
        let field = field.to_lowercase();
        names.split(' ').any(|name| name == field)
    }
}

pub fn names_words(field: &str) -> bool {
    is_among(WORD, field)
}

pub fn names_counts(field: &str) -> bool {
    is_among(COUNT, field)
}

/// Whether a column of this name holds numbers that are not counts.
pub fn names_ordinals(field: &str) -> bool {
    is_among(ORDINAL, field)
}

/// If `fields` is a header, the columns of the texts, followed by that of the count if it has one.
/// A column is recognized only if no other has a title of the same kind.
pub fn columns(fields: &[Cow<'_, str>], kind: Kind) -> Option<Vec<usize>> {
    let only = |names| {
        let mut found = (0..fields.len()).filter(|&column| is_among(names, &fields[column]));
        found.next().filter(|_| found.next().is_none())
    };
    let mut columns = match kind {
        Kind::Words => vec![only(WORD)?],
        Kind::Pairs => vec![only(TYPED)?, only(MEANT)?],
    };
    columns.extend(only(COUNT));
    Some(columns)
}
