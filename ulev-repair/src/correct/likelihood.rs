//! What it costs to have typed one word for another.
//!
//! Most of that is the distance under a cost model. But a model prices each edit alone, wherever
//! it falls. People also have habits that concern the whole word: they get its first letter right,
//! keep its sound, and use its letters in the wrong order rather than other letters.

use ulev_core::Metric;

use super::plain::plain;
use super::prices::{self, Nats};
use crate::typos::{Extent, Pricer, Typos};
use crate::{Error, Settings};

pub(super) const DEFAULT_MODEL: &str = "spelling";

/// The built-in models of human spelling mistakes. The habits apply only under these, because a
/// scanner or a stray finger has none of them.
const MODELS_OF_SPELLERS: [&str; 3] = [DEFAULT_MODEL, "typo", "phonetic"];

/// The cost model with which a corrector prices typos.
pub(super) struct Likelihood {
    model: Typos,
    /// The same model, blind to accents and other marks.
    unmarked: Typos,
    /// Whether the model describes human spelling, so that [`against_habits`] applies.
    pub has_habits: bool,
}

impl Likelihood {
    pub fn new(metric: &Metric) -> Result<Likelihood, Error> {
        let name = metric.to_string();
        let (base, flags) = name.split_at(name.find(',').unwrap_or(name.len()));
        let (model, has_habits) = match metric.edits() {
            Some(_) => (format!("{DEFAULT_MODEL}{flags}").parse()?, true),
            None => (metric.clone(), MODELS_OF_SPELLERS.contains(&base)),
        };
        let typos = |metric| Typos::new(&Settings::default().metric(metric));
        let unmarked = typos(model.clone().fold())?;
        let model = typos(model.nocase())?;
        Ok(Likelihood { model, unmarked, has_habits })
    }

    /// Prepares to price the words that are `edits` plain edits from `typed`, which must be in its
    /// plain form.
    pub fn of<'a>(&'a self, typed: &'a str, edits: u32) -> Misspelling<'a> {
        let edit = prices::EDIT + prices::EDIT_BY_LENGTH / typed.chars().count() as f64;
        Misspelling { likelihood: self, typed, edits, edit, pricers: [None, None] }
    }
}

/// A typed word, ready to be compared with the words that it may stand for.
pub(super) struct Misspelling<'a> {
    likelihood: &'a Likelihood,
    pub typed: &'a str,
    pub edits: u32,
    /// The cost of an ordinary edit in this word.
    edit: Nats,
    /// For the model and for its unmarked form. Each is made when it is first needed.
    pricers: [Option<Pricer>; 2],
}

impl Misspelling<'_> {
    /// A lower bound on the [`cost`](Self::cost) of every candidate.
    pub fn least_of_any(&self) -> Nats {
        let discount = if self.edits == 1 { prices::APOSTROPHE_DISCOUNT } else { 0.0 };
        self.least_weight() * self.edit - discount
    }

    /// A lower bound on the [`cost`](Self::cost) of this candidate, which is much faster to
    /// compute.
    pub fn least_cost(&self, meant: &str) -> Nats {
        self.habits(&plain(meant)) + self.least_weight() * self.edit
    }

    /// The cost of having meant this word, unless it is over `limit` or the model forbids it.
    pub fn cost(&mut self, meant: &str, limit: Nats) -> Result<Option<Nats>, Error> {
        let meant = plain(meant);
        let habits = self.habits(&meant);
        if habits + self.least_weight() * self.edit > limit {
            return Ok(None);
        }
        let weight = self.weight(&meant)?.map(|weight| weight.max(self.least_weight()));
        Ok(weight.map(|weight| habits + weight * self.edit).filter(|&cost| cost <= limit))
    }

    fn least_weight(&self) -> f64 {
        prices::LEAST_WEIGHT * f64::from(self.edits)
    }

    /// What the habits of spellers add to the cost. It is negative for a missing apostrophe.
    fn habits(&self, meant: &str) -> Nats {
        let only_lacks_apostrophe = self.edits == 1
            && meant.contains('\'')
            && meant.chars().filter(|&c| c != '\'').eq(self.typed.chars());
        match self.likelihood.has_habits {
            true if only_lacks_apostrophe => -prices::APOSTROPHE_DISCOUNT,
            true if self.edits > 0 => against_habits(self.typed, meant),
            _ => 0.0,
        }
    }

    /// The distance of a word under the model, in ordinary edits.
    pub fn weight(&mut self, meant: &str) -> Result<Option<f64>, Error> {
        let Likelihood { model, unmarked, .. } = self.likelihood;
        let may_have_marks = !(self.typed.is_ascii() && meant.is_ascii());
        let models = [(model, 0.0), (unmarked, prices::MARKS_IN_EDITS)];
        let mut least = None;
        for (pricer, (typos, marks)) in self.pricers.iter_mut().zip(models) {
            // To a model without swaps, one plain edit can be two.
            let bound = self.edits + u32::from(!self.likelihood.has_habits);
            let pricer = match pricer {
                Some(pricer) => pricer,
                None => pricer.insert(typos.pricer(self.typed, bound, Extent::Whole)?),
            };
            let weight = pricer.weight(meant).map(|weight| weight + marks);
            least = least.into_iter().chain(weight).reduce(f64::min);
            if !may_have_marks {
                break;
            }
        }
        Ok(least)
    }
}

/// The cost of the ways in which a typo goes against the habits of spellers.
///
/// For `cst` as `cat`, `s` is a stray letter, `a` is an absent one, and the sounds `k s t` and
/// `k t` differ. The cost is the sum of those three prices.
fn against_habits(typed: &str, meant: &str) -> Nats {
    let price_if = |is_so: bool, price: Nats| if is_so { price } else { 0.0 };
    let [typed_letters, meant_letters] = [typed, meant].map(letters);
    let starts_alike = typed.chars().next() == meant.chars().next()
        || first_sound(typed).is_some_and(|sound| first_sound(meant) == Some(sound));
    price_if(!starts_alike, prices::FIRST_LETTER)
        + price_if(typed.chars().next_back() != meant.chars().next_back(), prices::LAST_LETTER)
        + price_if(typed.ends_with('s') != meant.ends_with('s'), prices::FINAL_S)
        + price_if(!sounds(typed).eq(sounds(meant)), prices::OTHER_SOUND)
        + prices::STRAY_LETTER * f64::from((typed_letters & !meant_letters).count_ones())
        + prices::ABSENT_LETTER * f64::from((meant_letters & !typed_letters).count_ones())
}

/// A bit for each letter of a word. The small letters of one alphabet seldom share a bit.
fn letters(word: &str) -> u64 {
    word.chars().fold(0, |bits, c| bits | 1 << (u32::from(c) % u64::BITS))
}

/// The consonants of a word as they sound in English, without repeats.
///
/// Both `fisicks` and `physics` give `f s k s`. Letters of other scripts stand for themselves.
fn sounds(word: &str) -> impl Iterator<Item = char> {
    let mut last = None;
    let consonants = word.char_indices().filter_map(|(at, _)| first_sound(&word[at..]));
    consonants.filter(move |&sound| last.replace(sound) != Some(sound))
}

/// The sound of the first letter of a text, unless that is a vowel or is often silent.
fn first_sound(text: &str) -> Option<char> {
    match text.as_bytes() {
        [b'a' | b'e' | b'i' | b'o' | b'u' | b'y' | b'h' | b'w' | b'\'', ..] => None,
        [b'g', b'h', ..] => None,
        [b'p', b'h', ..] => Some('f'),
        [b't', b'i', b'a' | b'o', ..] | [b'c', b'e' | b'i' | b'y', ..] => Some('s'),
        [b'x' | b'z', ..] => Some('s'),
        [b'c' | b'q', ..] => Some('k'),
        [b'j', ..] => Some('g'),
        _ => text.chars().next(),
    }
}
