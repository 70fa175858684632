//! Which typos a word may have, and what each costs.

use std::ops::RangeInclusive;

use ulev_core::{Distance, Metric, Pattern};

use crate::cost::{self, Cost};
use crate::{Error, Settings};

/// More edits than this in one word match nearly any word, and take long to search for.
const MAX_THRESHOLDS: usize = 4;

/// How much of a term the typed text has to match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    Whole,
    Prefix,
}

/// A metric, for whole terms and for their prefixes.
#[derive(Clone, Debug)]
struct Metrics([Metric; 2]);

impl Metrics {
    fn new(metric: Metric) -> Metrics {
        Metrics([metric.clone(), metric.prefix()])
    }

    fn get(&self, extent: Extent) -> &Metric {
        &self.0[extent as usize]
    }
}

/// The settings that concern typos.
#[derive(Clone, Debug)]
pub(crate) struct Typos {
    /// Decides which terms are near.
    nearness: Metrics,
    /// Says how likely a near term is.
    likelihood: Metrics,
    /// The distance that counts as one edit: 1, or what a cost model charges for any substitution.
    edit: f64,
    thresholds: Vec<usize>,
    in_numbers: bool,
}

impl Typos {
    pub fn new(settings: &Settings) -> Result<Typos, Error> {
        let metric = &settings.metric;
        if *metric == metric.clone().prefix() {
            return Err(Error::settings("the metric has the flag prefix: use typeahead instead"));
        }
        let thresholds = settings.thresholds.clone();
        if thresholds.len() > MAX_THRESHOLDS {
            let count = thresholds.len();
            let reason = format!("{count} thresholds are over the limit of {MAX_THRESHOLDS}");
            return Err(Error::settings(reason));
        }
        let likelihood = match metric.edits() {
            Some(_) => {
                let name = metric.to_string();
                format!("typo{}", &name[name.find(',').unwrap_or(name.len())..]).parse()?
            }
            None => metric.clone(),
        };
        // No model has a rule of its own for these two characters, which are for private use.
        let substitution = metric.distance("\u{e000}", "\u{e001}")?.as_f64();
        Ok(Typos {
            nearness: Metrics::new(metric.clone()),
            likelihood: Metrics::new(likelihood),
            edit: if substitution.is_normal() { substitution } else { 1.0 },
            thresholds,
            in_numbers: settings.typos_in_numbers,
        })
    }

    pub fn metric(&self, extent: Extent) -> &Metric {
        self.nearness.get(extent)
    }

    /// The edits that a typed word may have.
    pub fn edits_in(&self, word: &str) -> u32 {
        let length = word.chars().count();
        let is_number = word.chars().filter(|c| c.is_numeric()).count() * 2 > length;
        match is_number && !self.in_numbers {
            true => 0,
            false => self.edits_at(length),
        }
    }

    /// The edits that a text may have which is also completed, split off or joined.
    ///
    /// That is one at most, and only if the text is a character longer than a word has to be for one.
    /// Otherwise every three letters, less the last, would start a large part of the vocabulary.
    pub fn edits_beside_another_repair(&self, text: &str) -> RangeInclusive<u32> {
        let shorter = text.chars().count().saturating_sub(1);
        1..=self.edits_in(text).min(self.edits_at(shorter)).min(1)
    }

    fn edits_at(&self, length: usize) -> u32 {
        self.thresholds.iter().filter(|&&threshold| threshold <= length).count() as u32
    }

    /// The bound under the metric for so many edits.
    pub fn bound(&self, edits: u32) -> Result<Distance, Error> {
        Ok(Distance::try_from(f64::from(edits) * self.edit)?)
    }

    /// The fewest edits whose bound admits this distance.
    pub fn edits(&self, distance: Distance) -> u32 {
        // A distance is exact to six decimals, so the margin only takes away the error of dividing.
        (distance.as_f64() / self.edit - 1e-9).ceil() as u32
    }

    /// Whether a space may be put in, or taken out, between these two texts.
    pub fn allows_space_between(&self, left: &str, right: &str) -> bool {
        self.in_numbers
            || !(left.ends_with(char::is_numeric) && right.starts_with(char::is_numeric))
    }

    /// Whether a typo may turn `typed` into `term`, as far as numbers go.
    ///
    /// `ipv4` is no typo for `ipv6`. But digits may appear or vanish altogether, because `he1lo`
    /// is one for `hello`.
    pub fn keeps_numbers(&self, typed: &str, term: &str, extent: Extent) -> bool {
        fn digits(text: &str) -> impl Iterator<Item = char> {
            text.chars().filter(|c| c.is_numeric())
        }
        let count = digits(typed).count();
        let compared = if extent == Extent::Prefix { count } else { usize::MAX };
        self.in_numbers
            || count == 0
            || digits(term).next().is_none()
            || digits(term).take(compared).eq(digits(typed))
    }

    /// Prepares to price the terms within so many edits of a typed word.
    pub fn pricer(&self, typed: &str, edits: u32, extent: Extent) -> Result<Pricer, Error> {
        let pattern = Pattern::new(typed, self.bound(edits)?, self.likelihood.get(extent))?;
        Ok(Pricer { pattern, edit: self.edit })
    }
}

/// Prices the typos of one typed word.
pub(crate) struct Pricer {
    pattern: Pattern,
    edit: f64,
}

impl Pricer {
    /// The distance of `term` under the model, in ordinary edits, if it is within the bound.
    pub fn weight(&self, term: &str) -> Option<f64> {
        self.pattern.distance(term).map(|distance| distance.as_f64() / self.edit)
    }

    /// The cost of having meant `term`, which is `edits` away.
    ///
    /// For `helo`, `hello` is a doubled letter, 0.4 of an edit, and costs 30 + 0.4 × 70 = 58.
    /// `hero` is a whole edit, and costs 100.
    pub fn price(&self, term: &str, edits: u32) -> Cost {
        // Under `ms`, one edit can be two for the model.
        let weighted =
            self.weight(term).map_or(edits.into(), |weighted| weighted.min(edits.into()));
        let cost = cost::TYPO + (weighted * f64::from(cost::EDIT)).round() as Cost;
        cost.max(cost::LEAST_PER_EDIT * edits.max(1))
    }
}
