//! "Did you mean": rewrites a query with the spellings of its best hit.

use std::ops::Range;

use crate::engine::{Highlighter, Repairer, Tokenizers};
use crate::repairer::SearchedField;
use crate::tokenizer::TermKind;
use crate::{Error, Reading, Repair};

/// Corrects a query by the best hit for it, so that the corrected words do occur together.
///
/// Search with its [`repairer`](Suggester::repairer), and [`respell`](Suggester::respell) the query
/// by the reading of the first hit.
#[derive(Clone, Debug)]
pub struct Suggester {
    repairer: Repairer,
}

impl Suggester {
    /// A suggester that corrects words only in the fields from which it can get real words: those
    /// that are stored, and those whose terms are whole words.
    ///
    /// # Errors
    ///
    /// [`Error::NoRealWords`] if there is no such field.
    pub fn new(repairer: &Repairer) -> Result<Suggester, Error> {
        let mut repairer = repairer.clone();
        let mut has_real_words = false;
        for searched in &mut repairer.fields {
            let kind = repairer.term_kinds[searched.field.tokenizer];
            let is_usable = searched.field.is_stored || kind == TermKind::Words;
            searched.is_exact |= !is_usable;
            has_real_words |= is_usable;
        }
        // `recieve` is to become `receive`, and not `receiving`.
        repairer.inflects_corrections = false;
        has_real_words.then_some(Suggester { repairer }).ok_or(Error::NoRealWords)
    }

    /// The repairer to search with. It corrects nothing in the fields that have no real words.
    pub fn repairer(&self) -> &Repairer {
        &self.repairer
    }

    /// Corrects the typos, splits and joins of a reading in `text`. Returns `None` if that changes
    /// nothing.
    ///
    /// `stored` has the document's stored values for each field, and is empty for an unstored one.
    /// Words that are left out, completed or answered by a synonym stay as they were typed.
    ///
    /// # Errors
    ///
    /// An error from the engine's tokenizers is passed on.
    pub fn respell<T: Tokenizers>(
        &self,
        text: &str,
        reading: &Reading,
        engine: &mut T,
        stored: &[Vec<String>],
    ) -> Result<Option<String>, T::Error> {
        let mut respelt = String::new();
        let mut copied = 0;
        for repair in reading.repairs.iter().filter(|repair| repair.is_suggested) {
            if let Some(before) = text.get(copied..repair.span.start)
                && let Some(meant) = self.real_words(repair, engine, stored)?
            {
                respelt.extend([before, &with_capitals_of(&repair.typed, &meant)]);
                copied = repair.span.end;
            }
        }
        respelt += text.get(copied..).unwrap_or_default();
        Ok(Some(respelt).filter(|respelt| respelt != text))
    }

    /// The words that a repair's terms were made from.
    fn real_words<T: Tokenizers>(
        &self,
        repair: &Repair,
        engine: &mut T,
        stored: &[Vec<String>],
    ) -> Result<Option<String>, T::Error> {
        if self.repairer.term_kinds.get(repair.tokenizer).is_none_or(|kind| kind.is_grams()) {
            return self.stored_word(repair, engine, stored);
        }
        // If the document has only punctuation between the halves, as in `don't`, keep it.
        if repair.terms.len() > 1
            && !repair.has_terms_apart()
            && let Some(word) = self.stored_word(repair, engine, stored)?
            && !word.contains(char::is_whitespace)
        {
            return Ok(Some(word));
        }
        let mut words = Vec::new();
        for mut one in repair.term_by_term() {
            let is_word = self.repairer.term_kinds[repair.tokenizer] == TermKind::Words;
            let word = self.stored_word(&one, engine, stored)?;
            words.push(word.or_else(|| one.terms.pop().filter(|_| is_word)));
        }
        Ok(words.into_iter().collect::<Option<Vec<_>>>().map(|words| words.join(" ")))
    }

    /// The first stretch of the document's stored text that has the terms of a repair.
    fn stored_word<T: Tokenizers>(
        &self,
        repair: &Repair,
        engine: &mut T,
        stored: &[Vec<String>],
    ) -> Result<Option<String>, T::Error> {
        for (number, (SearchedField { field, .. }, values)) in
            self.repairer.fields.iter().zip(stored).enumerate()
        {
            if field.tokenizer != repair.tokenizer {
                continue;
            }
            let highlighter = Highlighter::new(&self.repairer, number, [repair.clone()]);
            for value in values {
                let spans = highlighter.spans(&engine.tokens(field.tokenizer, value)?);
                let Some(first) = spans.first() else { continue };
                let word = match self.repairer.term_kinds[field.tokenizer].is_grams() {
                    true => whole_words(value, first.clone()),
                    false => value
                        .get(first.start..spans.get(repair.terms.len() - 1).unwrap_or(first).end),
                };
                // The document's capitals are dropped, unless the index is case-sensitive.
                let keeps_case = repair.terms.iter().any(|term| term.contains(char::is_uppercase));
                return Ok(
                    word.map(|word| if keeps_case { word.to_owned() } else { word.to_lowercase() })
                );
            }
        }
        Ok(None)
    }
}

/// A span of a text, widened to whole words, since n-grams match anywhere.
///
/// Letters without case do not widen it, because scripts such as Chinese have no space to stop at.
fn whole_words(text: &str, span: Range<usize>) -> Option<&str> {
    let goes_on = |c: char| c.is_lowercase() || c.is_uppercase() || c.is_numeric();
    let inside = text.get(span.clone())?;
    let start = span.end - inside.trim_start().len();
    let end = span.start + inside.trim_end().len();
    let start = text[..start].trim_end_matches(goes_on).len();
    text.get(start..text.len() - text[end..].trim_start_matches(goes_on).len())
}

/// Copies the capitalization of `typed` to `meant`.
///
/// If `typed` is all capitals, and has at least two, so is the result. Otherwise capitals are
/// copied for the first letter and for the common prefix of the two, so that `McDonlad` gives
/// `McDonald`.
pub(crate) fn with_capitals_of(typed: &str, meant: &str) -> String {
    let capitals = typed.chars().filter(|c| c.is_uppercase()).count();
    if capitals > 1 && !typed.contains(char::is_lowercase) {
        return meant.to_uppercase();
    }
    let is_same = |(a, b): &(char, char)| a.to_lowercase().eq(b.to_lowercase());
    let shared = typed.chars().zip(meant.chars()).take_while(is_same).count();
    let mut is_capital = typed.chars().take(shared.max(1)).map(char::is_uppercase);
    let mut cased = String::with_capacity(meant.len());
    for c in meant.chars() {
        match is_capital.next() {
            Some(true) => cased.extend(c.to_uppercase()),
            _ => cased.push(c),
        }
    }
    cased
}
