//! The settings, checked against the fields of one index.

use hashbrown::{HashMap, HashSet};

use crate::engine::{Field, Plan, Postings, Search, Statistics, Tokenizers, Vocabulary};
use crate::language::Language;
use crate::lattice::{Counter, Lattice, Terms, Typed, word_spans};
use crate::tokenizer::TermKind;
use crate::typos::{Extent, Typos};
use crate::{Error, Matches, Repair, Settings};

/// A set of tokenizers is stored as a `u64` with one bit for each.
const MAX_TOKENIZERS: usize = u64::BITS as usize;

/// The [`Settings`] of a search box, made ready for the fields of one index.
#[derive(Clone, Debug)]
pub struct Repairer {
    pub(crate) fields: Vec<SearchedField>,
    /// For each tokenizer, whether it produces words, stems or n-grams.
    pub(crate) term_kinds: Vec<TermKind>,
    pub(crate) typos: Typos,
    pub(crate) language: Language,
    /// Whether a misspelt word also finds the other forms of its likeliest correction.
    pub(crate) inflects_corrections: bool,
    pub(crate) typeahead: bool,
    pub(crate) operators: bool,
    pub(crate) matches: Matches,
    pub(crate) max_left_out: Option<usize>,
    /// The words that are never corrected, each as its [`key`](Self::key).
    pub(crate) exact_words: HashSet<String>,
    /// The synonyms of each typed phrase, by the phrase's [`key`](Self::key).
    pub(crate) synonyms: HashMap<String, Vec<String>>,
    /// The most characters in a key of `exact_words` or `synonyms`. No longer run of words is
    /// looked up.
    pub(crate) longest_key: usize,
}

/// A field, with the settings that apply to it.
#[derive(Clone, Debug)]
pub(crate) struct SearchedField {
    pub field: Field,
    pub weight: f32,
    pub is_exact: bool,
}

impl Repairer {
    /// Checks the settings, and tries out the tokenizers of `fields` to learn which of them stem.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidSettings`] in these cases:
    ///
    /// - `fields` is empty, or a field's tokenizer has the number 64 or more.
    /// - `weights` or `exact_fields` names a field that is not in `fields`.
    /// - A weight is negative, infinite or NaN.
    /// - The metric has the flag `prefix`, or there are more than four thresholds.
    /// - The language is unknown.
    ///
    /// An error from the engine's tokenizers is passed on.
    pub fn new<T: Tokenizers>(
        settings: &Settings,
        fields: Vec<Field>,
        engine: &mut T,
    ) -> Result<Repairer, T::Error> {
        let last = fields.iter().map(|field| field.tokenizer).max();
        let last = last.ok_or_else(|| Error::settings("there is no field to search"))?;
        if last >= MAX_TOKENIZERS {
            let reason = format!("the fields have over {MAX_TOKENIZERS} different tokenizers");
            return Err(Error::settings(reason).into());
        }
        let term_kinds = (0..=last).map(|tokenizer| TermKind::of(engine, tokenizer));
        let mut repairer = Repairer {
            term_kinds: term_kinds.collect::<Result<_, _>>()?,
            fields: searched_fields(settings, fields)?,
            typos: Typos::new(settings)?,
            language: settings.language.parse()?,
            inflects_corrections: true,
            typeahead: settings.typeahead,
            operators: settings.operators,
            matches: settings.matches,
            max_left_out: settings.max_left_out,
            exact_words: HashSet::new(),
            synonyms: HashMap::new(),
            longest_key: 0,
        };
        repairer.exact_words = settings.exact_words.iter().map(|word| repairer.key(word)).collect();
        for (typed, meant) in &settings.synonyms {
            let key = repairer.key(typed);
            repairer.synonyms.entry(key).or_default().extend(meant.iter().cloned());
        }
        let keys = repairer.exact_words.iter().chain(repairer.synonyms.keys());
        repairer.longest_key = keys.map(|key| key.chars().count()).max().unwrap_or(0);
        Ok(repairer)
    }

    /// Lists every repair that turns words of `text` into terms of the vocabulary.
    ///
    /// # Errors
    ///
    /// As for [`check`](Repairer::check). An error from the engine's vocabulary is passed on too.
    /// [`Error::Matcher`] means that no pattern could be compiled for a term, such as one of more
    /// than [`MAX_CHARS`](ulev_core::MAX_CHARS) characters.
    pub fn repairs<V: Vocabulary>(
        &self,
        text: &str,
        engine: &mut V,
    ) -> Result<Vec<Repair>, V::Error> {
        // A vocabulary has no statistics, so every term counts as rare and every word is repaired.
        let mut frequency = |_: &mut V, terms: &Terms<V::Key>, term| Ok(terms.exists(term).into());
        let counter = Counter { frequency: &mut frequency, documents: 0, has_other_shards: false };
        Ok(Lattice::new(self, text, engine, counter)?.repairs())
    }

    /// Finds and weighs the repairs of `text`, for scanning the segments of an index.
    ///
    /// # Errors
    ///
    /// As for [`repairs`](Repairer::repairs).
    pub fn plan<S: Statistics>(&self, text: &str, index: &mut S) -> Result<Plan<S::Key>, S::Error> {
        Plan::for_segments(self, text, index)
    }

    /// Starts a search for the documents that answer `text`, and reads the terms' postings.
    ///
    /// # Errors
    ///
    /// As for [`repairs`](Repairer::repairs).
    pub fn search<P: Postings>(
        &self,
        text: &str,
        engine: &mut P,
    ) -> Result<Search<P::Key>, P::Error> {
        Search::new(self, text, engine)
    }

    /// Checks that a text is within the limits of a search, without searching.
    ///
    /// # Errors
    ///
    /// [`Error::TextOverLimit`] if the text has more than [`MAX_BYTES`](crate::MAX_BYTES) bytes,
    /// and [`Error::WordsOverLimit`] if it has more than [`MAX_WORDS`](crate::MAX_WORDS) words. An
    /// error from the engine's tokenizers is passed on, but a short text is not tokenized.
    pub fn check<T: Tokenizers>(&self, text: &str, engine: &mut T) -> Result<(), T::Error> {
        // Every word has at least one byte, so a usual query need not be cut into words twice.
        if text.len() <= crate::MAX_WORDS {
            return Ok(());
        }
        Typed::new(self, text, engine).map(drop)
    }

    /// Normalizes a text for look-up, so that case, spacing and punctuation do not matter. Both
    /// `Wi-Fi` and `wi fi` give `wi fi`.
    pub(crate) fn key(&self, text: &str) -> String {
        let words: Vec<_> = word_spans(text).map(|span| &text[span]).collect();
        self.typos.metric(Extent::Whole).normalize(&words.join(" ").to_lowercase()).into_owned()
    }

    /// Whether any field with this tokenizer allows a word to be corrected.
    pub(crate) fn is_tolerant(&self, tokenizer: usize) -> bool {
        self.fields
            .iter()
            .any(|searched| searched.field.tokenizer == tokenizer && !searched.is_exact)
    }
}

/// Validates the settings that name fields, and attaches them to those fields.
fn searched_fields(settings: &Settings, fields: Vec<Field>) -> Result<Vec<SearchedField>, Error> {
    let names: Vec<_> = fields.iter().map(|field| field.name.as_str()).collect();
    let mut named = settings.exact_fields.iter().chain(settings.weights.keys());
    if let Some(unknown) = named.find(|name| !names.contains(&name.as_str())) {
        return Err(Error::settings(format!("{unknown:?} is none of the fields {names:?}")));
    }
    let is_usable = |weight: f32| weight.is_finite() && weight >= 0.0;
    if let Some((name, weight)) = settings.weights.iter().find(|(_, weight)| !is_usable(**weight)) {
        return Err(Error::settings(format!("the weight of {name:?} is {weight}, not 0 or more")));
    }
    let searched = fields.into_iter().map(|field| SearchedField {
        weight: settings.weights.get(&field.name).copied().unwrap_or(1.0),
        is_exact: settings.exact_fields.contains(&field.name),
        field,
    });
    Ok(searched.collect())
}
