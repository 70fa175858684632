//! The steps to the other forms of a word, in an index that holds words and not stems.
//!
//! Two words are forms of each other if the stemmer gives them the same stem. The vocabulary is not
//! sorted by stems, but forms start nearly alike. `berry` has the stem `berri`, so its forms are
//! among the terms that start with `berr`. Stemming those keeps `berries`, and drops `berretta`.

use frostem::{Algorithm, Stemmer};

use super::finder::{Finder, Slot};
use super::{Price, TermId};
use crate::RepairKind;
use crate::cost;
use crate::engine::Vocabulary;
use crate::tokenizer::TermKind;
use crate::typos::Extent;

/// A shorter start is shared by too many terms to stem them all.
const SHORTEST_START: usize = 3;

/// A term that is longer than the stem by more characters than this is not stemmed. The Finnish
/// ending `issammekin` has 10.
const LONGEST_ENDING: usize = 10;

const SHORT_ENGLISH_ENDINGS: [&str; 10] =
    ["", "s", "es", "d", "ed", "ing", "ings", "ly", "ful", "ness"];

/// The Arabic stemmer also removes these from the start of a word: the article, alone or after a
/// preposition.
const ARABIC_PREFIXES: [&str; 3] = ["ال", "بال", "لل"];

impl<V: Vocabulary> Finder<'_, V> {
    /// Adds the other forms of `word`. `base` is the price of reading the typed text as that word.
    pub fn forms(&mut self, slot: &Slot, word: &str, base: Price) -> Result<(), V::Error> {
        let is_completed = base.cost == 0 && self.typed.is_unfinished(&slot.words);
        let completed = is_completed.then_some(word);
        let word = word.to_lowercase();
        if self.repairer.term_kinds[slot.tokenizer] != TermKind::Words
            || self.typed.words[slot.words.start].is_function_word
        {
            return Ok(());
        }
        let Some(stemmer) = self.repairer.language.stemmer(&word) else { return Ok(()) };
        let price = Price { kind: RepairKind::Form, cost: base.cost + cost::FORM, ..base };
        let forms = self.terms_with_stem(slot.tokenizer, &stemmer, &word, completed)?;
        self.add_each(slot, forms.into_iter().map(|term| (term, price)));
        Ok(())
    }

    /// The terms with the stem of `word`. Those that start with `completed` may be left out: they
    /// have a cheaper step already, as its completions.
    fn terms_with_stem(
        &mut self,
        tokenizer: usize,
        stemmer: &Stemmer,
        word: &str,
        completed: Option<&str>,
    ) -> Result<Vec<TermId>, V::Error> {
        let stem = stemmer.stem(word);
        let longest = stem.chars().count() + LONGEST_ENDING;
        let is_form = |term: &str| {
            if term.contains(char::is_uppercase) {
                stemmer.stem(&term.to_lowercase()) == stem
            } else {
                stemmer.stem(term) == stem
            }
        };
        let is_new = |term: &str| completed.is_none_or(|start| !term.starts_with(start));
        let is_wanted = |term: &str| {
            is_new(term)
                && term.chars().count() <= longest
                && !term.contains(char::is_numeric)
                && is_form(term)
        };
        let mut forms = Vec::new();
        let is_short =
            stemmer.algorithm() == Algorithm::English && stem.chars().count() == SHORTEST_START;
        let listed = if is_short { short_english_forms(&stem) } else { Vec::new() };
        if listed.iter().any(|form| form == word) {
            for form in listed.iter().filter(|form| is_new(form)) {
                let found = self.search(tokenizer, form, 0..=0, Extent::Whole)?;
                if !found.is_empty() && is_form(form) {
                    forms.extend(found.into_iter().map(|(term, _)| term));
                }
            }
            return Ok(forms);
        }
        for start in starts(stemmer, word, &stem).iter().filter(|start| is_new(start)) {
            let found = self.search_where(tokenizer, start, 0..=0, Extent::Prefix, is_wanted)?;
            forms.extend(found.into_iter().map(|(term, _)| term));
        }
        Ok(forms)
    }
}

/// The texts that may be forms of an English stem of three letters.
///
/// Thousands of terms can start with `con` or `lib`, but a word that short has only a few
/// endings. Before them, the last letter may be doubled or dropped, or an `i` may be a `y`.
fn short_english_forms(stem: &str) -> Vec<String> {
    let Some((at, last)) = stem.char_indices().next_back() else { return Vec::new() };
    let mut forms = Vec::from(SHORT_ENGLISH_ENDINGS.map(|ending| format!("{stem}{ending}")));
    forms.extend(["ed", "ing", "ings"].map(|ending| format!("{stem}{last}{ending}")));
    forms.extend(["ing", "y", "ying"].map(|ending| format!("{}{ending}", &stem[..at])));
    forms
}

/// The texts with which the forms of a word start.
fn starts(stemmer: &Stemmer, word: &str, stem: &str) -> Vec<String> {
    let length = stem.chars().count();
    if length < SHORTEST_START {
        return Vec::new();
    }
    // A stemmer may rewrite the last letter of a stem, as in `berri` and `hope`, for `berry` and
    // `hoping`. The English one does so only with these two.
    let is_last_kept = stemmer.algorithm() == Algorithm::English && !stem.ends_with(['i', 'e']);
    let kept = if is_last_kept { length } else { (length - 1).max(SHORTEST_START) };
    let start: String = stem.chars().take(kept).collect();
    let mut starts = Vec::new();
    if stemmer.algorithm() == Algorithm::Arabic {
        starts.extend(ARABIC_PREFIXES.map(|prefix| format!("{prefix}{start}")));
    }
    // A stemmer may also rewrite letters further in, as the Dutch one does in `boom` for `bomen`.
    if !word.starts_with(&start) {
        starts.push(word.chars().take(kept).collect());
    }
    starts.push(start);
    starts
}
