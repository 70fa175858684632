//! Recognizes the names that people give to columns.

use std::borrow::Cow;

use super::layout::Kind;

const WORD: &str = "word words term terms entry entries token lemma ngram name text keyword code \
                    codes barcode sequence zip zipcode postcode wort mot palabra слово";
const TYPED: &str = "typed typo wrong misspelling misspelled misspelt scanned ocr error candidate";
const MEANT: &str = "meant right correct correction corrected intended truth word";
const COUNT: &str = "count counts frequency frequencies freq occurrences weight n total \
                     anzahl häufigkeit fréquence frecuencia частота";
const ORDINAL: &str = "id rank index no number row line year length";

fn is_among(names: &str, field: &str) -> bool {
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

/// The columns of the texts, if `fields` names each once, and then that of any count.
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
