//! Adapts a lexicon to the [`Vocabulary`] trait.
//!
//! The key of a term is its *rarity*: the negative logarithm of its share of all frequencies. A
//! word that makes up a thousandth of them costs ln 1000 = 6.9.

use std::borrow::Cow;

use ulev_core::{Distance, Lexicon};

use super::plain::plain;
use super::prices::{self, Nats};
use super::starts::Start;
use super::statistics::Statistics;
use crate::Error;
use crate::engine::{Lookup, Token, Tokenizers, Vocabulary};

/// The number of the only tokenizer, which makes a whole text one term: its [`plain`] form.
pub(super) const TOKENIZER: usize = 0;

/// An unknown run of at least this many characters is unlikely to be one word, however plausible
/// its trigrams are. Each of its letters is charged the average cost instead.
const LONGER_THAN_WORDS: usize = 20;

/// A lexicon, with the statistics and filters that are derived from its words.
pub(super) struct Dictionary<'a> {
    lexicon: &'a Lexicon,
    /// The logarithm of the sum of all frequencies.
    log_total: f64,
    pub statistics: Cow<'a, Statistics>,
}

impl<'a> Dictionary<'a> {
    pub fn new(lexicon: &'a Lexicon, statistics: Cow<'a, Statistics>) -> Dictionary<'a> {
        Dictionary { lexicon, log_total: statistics.log_total(), statistics }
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
        self.statistics.starts.may_be_word(whole).then(|| self.cost_of_plain(&form))?
    }

    fn cost_of_plain(&self, form: &str) -> Option<Nats> {
        let frequency =
            self.lexicon.frequency(form).max(self.statistics.frequency_of_variant(form));
        frequency.map(|frequency| self.cost_at(frequency))
    }

    fn cost_at(&self, frequency: u64) -> Nats {
        self.log_total - (frequency.max(1) as f64).ln()
    }

    /// Whether a word has capitals, and is listed just as often without them. A list without
    /// frequencies has both `Blij` and `blij`, and a correction should then add no capital.
    fn has_twin_in_lower_case(&self, word: &str, frequency: u64) -> bool {
        word.contains(char::is_uppercase)
            && self.lexicon.frequency(word.to_lowercase()) == Some(frequency)
    }

    /// The cost of an unknown word, given its plain form.
    pub fn unknown(&self, form: &str) -> Nats {
        match form.chars().count() {
            length @ LONGER_THAN_WORDS.. => {
                prices::UNKNOWN + self.statistics.letters.entropy() * length as f64
            }
            _ => prices::UNKNOWN + prices::LETTER_SHARE * self.statistics.letters.cost(form),
        }
    }

    /// A lower bound on the cost of a word of `length` characters.
    pub fn least(&self, length: usize) -> Nats {
        self.log_total - self.statistics.log_highest(length)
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
            if let Ok(word) = str::from_utf8(hit.word)
                && !self.has_twin_in_lower_case(word, hit.frequency)
            {
                found(word, hit.distance, self.cost_at(hit.frequency));
            }
        }
        Ok(())
    }

    fn get(&mut self, _: usize, term: &str) -> Result<Vec<Nats>, Error> {
        Ok(self.cost_of_guess(term).into_iter().collect())
    }
}
