//! Adapts a lexicon to the [`Vocabulary`] trait.
//!
//! The key of a term is its *rarity*: the negative logarithm of its share of all frequencies. A
//! word that makes up a thousandth of them costs ln 1000 = 6.9.

use std::borrow::Cow;

use hashbrown::HashMap;
use ulev_core::{Distance, Lexicon};
use unicode_normalization::UnicodeNormalization;

use super::letters::Letters;
use super::prices::{self, Nats};
use super::starts::{Start, Starts};
use crate::Error;
use crate::engine::{Lookup, Token, Tokenizers, Vocabulary};

/// The number of the only tokenizer, which makes a whole text one term: its [`plain`] form.
pub(super) const TOKENIZER: usize = 0;

/// About this many words are enough to tell which letters follow which.
const SAMPLED_WORDS: usize = 30_000;

/// An unknown run of at least this many characters is unlikely to be one word, however plausible
/// its trigrams are. Each of its letters is charged the average cost instead.
const LONGER_THAN_WORDS: usize = 20;

/// A lexicon, with the statistics and filters that are derived from its words.
pub(super) struct Dictionary<'a> {
    lexicon: &'a Lexicon,
    /// The logarithm of the sum of all frequencies.
    log_total: f64,
    /// The frequencies of the words that are not stored in their plain form, such as names, indexed
    /// by that form.
    by_plain_form: HashMap<String, u64>,
    /// For each length in characters, the cost of the commonest word of that length.
    least_by_length: Vec<Nats>,
    /// Whether any word has a character beyond ASCII.
    pub has_accents: bool,
    pub letters: Letters,
    pub starts: Starts,
}

impl<'a> Dictionary<'a> {
    pub fn new(lexicon: &'a Lexicon) -> Dictionary<'a> {
        let mut starts = Starts::new(lexicon.iter().map(|(word, _)| word.len()).sum());
        let (mut total, mut by_plain_form, mut highest) = (0.0, HashMap::new(), Vec::new());
        let (mut sample, step) = (Vec::new(), lexicon.len().div_ceil(SAMPLED_WORDS));
        let mut has_accents = false;
        for (number, (word, frequency)) in lexicon.iter().enumerate() {
            let Ok(word) = str::from_utf8(word) else { continue };
            let (form, frequency) = (plain(word), frequency.max(1));
            total += frequency as f64;
            starts.insert(&form);
            has_accents |= !word.is_ascii();
            let length = form.chars().count();
            highest.resize(highest.len().max(length + 1), 0);
            highest[length] = frequency.max(highest[length]);
            if number % step == 0 {
                sample.push(form.clone());
            }
            if form != word {
                let kept = by_plain_form.entry(form.into_owned()).or_insert(frequency);
                *kept = frequency.max(*kept);
            }
        }
        let log_total = f64::max(total, 1.0).ln();
        let least_by_length = highest.iter().map(|&it| log_total - (it as f64).ln()).collect();
        let letters = Letters::new(&sample);
        Dictionary {
            lexicon,
            log_total,
            by_plain_form,
            least_by_length,
            has_accents,
            letters,
            starts,
        }
    }

    /// The cost of a word in any letter case, if it is known.
    pub fn cost(&self, word: &str) -> Option<Nats> {
        self.cost_of_plain(&plain(word))
    }

    /// Like [`cost`](Dictionary::cost), but tries the prefilter first. That is faster for a word
    /// that is probably unknown.
    pub fn cost_of_guess(&self, word: &str) -> Option<Nats> {
        let form = plain(word);
        let whole = form.chars().fold(Start::default(), Start::then);
        self.starts.may_be_word(whole).then(|| self.cost_of_plain(&form))?
    }

    fn cost_of_plain(&self, form: &str) -> Option<Nats> {
        let frequency = self.lexicon.frequency(form).max(self.by_plain_form.get(form).copied());
        frequency.map(|frequency| self.cost_at(frequency))
    }

    fn cost_at(&self, frequency: u64) -> Nats {
        self.log_total - (frequency.max(1) as f64).ln()
    }

    /// The cost of an unknown word, given its plain form.
    pub fn unknown(&self, form: &str) -> Nats {
        match form.chars().count() {
            length @ LONGER_THAN_WORDS.. => {
                prices::UNKNOWN + self.letters.entropy() * length as f64
            }
            _ => prices::UNKNOWN + prices::LETTER_SHARE * self.letters.cost(form),
        }
    }

    /// The lowest cost of a word of `length` characters. It is infinite if there is no such word.
    pub fn least(&self, length: usize) -> Nats {
        self.least_by_length.get(length).copied().unwrap_or(Nats::INFINITY)
    }

    /// The characters in the longest word.
    pub fn longest(&self) -> usize {
        self.least_by_length.len().saturating_sub(1)
    }
}

impl Tokenizers for &Dictionary<'_> {
    type Error = Error;

    fn tokens(&mut self, _: usize, text: &str) -> Result<Vec<Token>, Error> {
        Ok(vec![Token::new(plain(text), 0..text.len(), 0)])
    }
}

impl Vocabulary for &Dictionary<'_> {
    type Key = Nats;

    fn search(
        &mut self,
        lookup: Lookup<'_>,
        found: &mut dyn FnMut(&str, Distance, Nats),
    ) -> Result<(), Error> {
        for hit in self.lexicon.search(lookup.typed, lookup.bound, lookup.metric)? {
            if let Ok(word) = str::from_utf8(hit.word) {
                found(word, hit.distance, self.cost_at(hit.frequency));
            }
        }
        Ok(())
    }

    fn get(&mut self, _: usize, term: &str) -> Result<Vec<Nats>, Error> {
        Ok(self.cost_of_guess(term).into_iter().collect())
    }
}

/// A word without the differences that are never mistakes: in lower case, with its accents
/// composed, and with one kind of apostrophe.
pub(super) fn plain(word: &str) -> Cow<'_, str> {
    if word.is_ascii() {
        let has_capital = word.bytes().any(|byte| byte.is_ascii_uppercase());
        return if has_capital { word.to_ascii_lowercase().into() } else { word.into() };
    }
    let lowered: String = word.chars().map(plain_char).collect();
    if unicode_normalization::is_nfc(&lowered) { lowered } else { lowered.nfc().collect() }.into()
}

/// One character of a [`plain`] form.
pub(super) fn plain_char(c: char) -> char {
    match c {
        '’' => '\'',
        // Only the Turkish dotted capital gives two characters, of which the first is `i`. The
        // Greek final sigma becomes the ordinary one, as the two share a capital.
        _ => c.to_lowercase().next().map_or(c, |lower| if lower == 'ς' { 'σ' } else { lower }),
    }
}
