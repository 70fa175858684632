//! What a corrector derives from all the words of a lexicon, and how that follows a change to one.

use hashbrown::HashMap;
use ulev_core::Lexicon;

use super::letters::Letters;
use super::plain::plain;
use super::starts::Starts;

/// About this many words are enough to tell which letters follow which.
const SAMPLED_WORDS: usize = 30_000;

/// The statistics serve until one word in this many has been added or removed. Up to then the
/// letter model hardly differs, and reading the lexicon again costs little for each change.
const WORDS_PER_CHANGE: usize = 100;

/// The statistics and filters of a lexicon. They count a frequency of 0 as 1, and pass over words
/// that are not UTF-8.
#[derive(Clone)]
pub(super) struct Statistics {
    /// The sum of all frequencies.
    total: u128,
    /// The frequencies of the words that are not stored in their plain form, such as names, indexed
    /// by that form. Where several words share it, this has the highest.
    by_plain_form: HashMap<String, u64>,
    /// The frequencies of the other words that share a plain form.
    runners_up: HashMap<String, Vec<u64>>,
    /// For each length in characters, a frequency that no such word exceeds.
    highest_by_length: Vec<Highest>,
    words_beyond_ascii: usize,
    /// How many more words may be added or removed before the statistics are outdated.
    changes_left: Option<usize>,
    pub letters: Letters,
    pub starts: Starts,
}

impl Statistics {
    pub fn new(lexicon: &Lexicon) -> Statistics {
        let words =
            || lexicon.iter().map(|(word, frequency)| (str::from_utf8(word).ok(), frequency));
        let step = lexicon.len().div_ceil(SAMPLED_WORDS).max(1);
        let sample: Vec<_> =
            words().step_by(step).filter_map(|(word, _)| word).map(plain).collect();
        let mut statistics = Statistics {
            total: 0,
            by_plain_form: HashMap::new(),
            runners_up: HashMap::new(),
            highest_by_length: Vec::new(),
            words_beyond_ascii: 0,
            changes_left: Some(lexicon.len() / WORDS_PER_CHANGE),
            letters: Letters::new(&sample),
            starts: Starts::new(lexicon.iter().map(|(word, _)| word.len()).sum()),
        };
        for (word, frequency) in words() {
            if let Some(word) = word {
                statistics.add(word, frequency.max(1));
            }
        }
        statistics
    }

    /// Follows a change in the frequency of a word, where `None` means that it is absent.
    pub fn update(&mut self, word: &str, old: Option<u64>, new: Option<u64>) {
        if let Some(frequency) = old {
            self.remove(word, frequency.max(1));
        }
        if let Some(frequency) = new {
            self.add(word, frequency.max(1));
        }
        if old.is_some() != new.is_some() {
            self.changes_left = self.changes_left.and_then(|left| left.checked_sub(1));
        }
    }

    /// Whether so many words have come or gone that the lexicon should be read again.
    pub fn is_outdated(&self) -> bool {
        self.changes_left.is_none()
    }

    fn add(&mut self, word: &str, frequency: u64) {
        let form = plain(word);
        self.total += u128::from(frequency);
        self.words_beyond_ascii += usize::from(!word.is_ascii());
        self.starts.insert(&form);

        let length = form.chars().count();
        if length >= self.highest_by_length.len() {
            self.highest_by_length.resize(length + 1, Highest::NONE);
        }
        if frequency > self.highest_by_length[length].frequency {
            self.highest_by_length[length] = Highest { frequency, log: (frequency as f64).ln() };
        }

        if form == word {
            return;
        }
        if let Some(highest) = self.by_plain_form.get_mut(&*form) {
            self.runners_up.entry(form.into_owned()).or_default().push(frequency.min(*highest));
            *highest = frequency.max(*highest);
        } else {
            self.by_plain_form.insert(form.into_owned(), frequency);
        }
    }

    /// Undoes [`add`](Self::add), except in the prefilters. Those only save work, so they may
    /// still pass a word that is gone.
    fn remove(&mut self, word: &str, frequency: u64) {
        let form = plain(word);
        self.total -= u128::from(frequency);
        self.words_beyond_ascii -= usize::from(!word.is_ascii());
        if form == word {
            return;
        }
        let mut frequencies = self.runners_up.remove(&*form).unwrap_or_default();
        frequencies.extend(self.by_plain_form.remove(&*form));
        frequencies.sort_unstable();
        if let Ok(place) = frequencies.binary_search(&frequency) {
            frequencies.remove(place);
        }
        if let Some(highest) = frequencies.pop() {
            self.by_plain_form.insert(form.to_string(), highest);
        }
        if !frequencies.is_empty() {
            self.runners_up.insert(form.into_owned(), frequencies);
        }
    }

    /// The logarithm of the sum of all frequencies.
    pub fn log_total(&self) -> f64 {
        (self.total.max(1) as f64).ln()
    }

    /// The highest frequency of a word that has this plain form, but is stored in another.
    pub fn frequency_of_variant(&self, form: &str) -> Option<u64> {
        self.by_plain_form.get(form).copied()
    }

    /// The logarithm of a frequency that no word of `length` characters exceeds.
    pub fn log_highest(&self, length: usize) -> f64 {
        self.highest_by_length.get(length).unwrap_or(&Highest::NONE).log
    }

    /// A number of characters that no word exceeds.
    pub fn longest(&self) -> usize {
        self.highest_by_length.len().saturating_sub(1)
    }

    /// Whether any word has a character beyond ASCII.
    pub fn has_accents(&self) -> bool {
        self.words_beyond_ascii > 0
    }
}

/// The highest frequency of some words, and its logarithm.
#[derive(Clone, Copy)]
struct Highest {
    frequency: u64,
    log: f64,
}

impl Highest {
    const NONE: Highest = Highest { frequency: 0, log: f64::NEG_INFINITY };
}
