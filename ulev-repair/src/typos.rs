//! Which typos a word may have, and what each costs.

use std::ops::RangeInclusive;

use ulev_core::{Distance, Metric, Pattern};

use crate::cost::{self, Cost};
use crate::{Error, Settings};

/// More edits than this in one word match nearly any word, and take long to search for.
const MAX_THRESHOLDS: usize = 4;

/// An unfinished word may have a typo in its last character only if at least this many characters
/// come before it. Otherwise `libr` would complete to everything that starts with `lib`.
const SHORTEST_SURE_START: usize = 5;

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
    /// The bound for each number of edits, starting at 0.
    bounds: [Distance; MAX_THRESHOLDS + 1],
    thresholds: Vec<usize>,
    /// Whether a repair may change a number.
    in_numbers: bool,
    /// Whether a term with a different first character is allowed one edit fewer. See
    /// [`Typos::sweeps`].
    pub trusts_first_character: bool,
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
        // Unit-cost edits are priced by the model `typo`, with the same flags: `t,fold` gives
        // `typo,fold`.
        let likelihood = match metric.edits() {
            Some(_) => {
                let name = metric.to_string();
                format!("typo{}", &name[name.find(',').unwrap_or(name.len())..]).parse()?
            }
            None => metric.clone(),
        };
        // These are private-use characters, so their distance is the default cost of a
        // substitution.
        let substitution = metric.distance("\u{e000}", "\u{e001}")?.as_f64();
        let edit = if substitution.is_normal() { substitution } else { 1.0 };
        let bound = |edits| Distance::try_from(edits as f64 * edit).unwrap_or(Distance::INFINITE);
        Ok(Typos {
            nearness: Metrics::new(metric.clone()),
            likelihood: Metrics::new(likelihood),
            edit,
            bounds: std::array::from_fn(bound),
            thresholds,
            in_numbers: settings.typos_in_numbers,
            trusts_first_character: true,
        })
    }

    pub fn metric(&self, extent: Extent) -> &Metric {
        self.nearness.get(extent)
    }

    /// The most edits that a typed word may have. A word of more than half digits counts as a
    /// number, and has none unless the settings allow it.
    pub fn edits_in(&self, word: &str) -> u32 {
        let length = word.chars().count();
        let is_number = word.chars().filter(|c| c.is_numeric()).count() * 2 > length;
        if is_number && !self.in_numbers { 0 } else { self.edits_at(length) }
    }

    /// The numbers of edits allowed in a text that is also completed, split off or joined.
    ///
    /// The range is `1..=1`, or empty. The text must be one character longer than a whole word
    /// needs to be for one edit. Otherwise a three-letter prefix with one edit would match a large
    /// part of the vocabulary.
    pub fn edits_beside_another_repair(&self, text: &str) -> RangeInclusive<u32> {
        let shorter = text.chars().count().saturating_sub(1);
        1..=self.edits_in(text).min(self.edits_at(shorter)).min(1)
    }

    fn edits_at(&self, length: usize) -> u32 {
        self.thresholds.iter().filter(|&&threshold| threshold <= length).count() as u32
    }

    /// Converts a number of edits to a bound under the metric.
    pub fn bound(&self, edits: u32) -> Result<Distance, Error> {
        Ok(Distance::try_from(f64::from(edits) * self.edit)?)
    }

    /// The fewest edits whose bound admits this distance.
    #[inline]
    pub fn edits(&self, distance: Distance) -> u32 {
        self.bounds.iter().take_while(|&&bound| bound < distance).count() as u32
    }

    /// Whether a word is a number that must stay as it is.
    pub fn protects(&self, word: &str) -> bool {
        !self.in_numbers && word.chars().all(char::is_numeric)
    }

    /// Whether a space may be put in, or taken out, between these two texts.
    pub fn allows_space_between(&self, left: &str, right: &str) -> bool {
        self.in_numbers
            || !(left.ends_with(char::is_numeric) && right.starts_with(char::is_numeric))
    }

    /// Plans the vocabulary searches that find the terms whose number of edits is in `edits`.
    ///
    /// A word that may have several edits is allowed one fewer if its first character is wrong.
    /// People rarely get that character wrong, and most of the work would go into the last edit of
    /// the terms that start differently.
    ///
    /// For example, `hello` may have two edits by default. For `1..=2` there is one sweep for all
    /// terms at one edit, and one for the terms at two edits that start with `h`.
    pub fn sweeps(
        &self,
        typed: &str,
        edits: RangeInclusive<u32>,
    ) -> impl Iterator<Item = Sweep> + use<> {
        let (fewest, most) = edits.into_inner();
        let with_any_start = if self.trusts_first_character {
            self.edits_at(typed.chars().count()).max(2) - 1
        } else {
            most
        };
        let sweeps = [
            Sweep { edits: fewest..=most.min(with_any_start), exact_start: None },
            Sweep {
                edits: fewest.max(with_any_start + 1)..=most,
                exact_start: typed.chars().next(),
            },
        ];
        sweeps.into_iter().filter(|sweep| !sweep.edits.is_empty())
    }

    /// Decides which of the terms near a typed text may be its typos.
    pub fn filter<'a>(&self, typed: &'a str, extent: Extent) -> Filter<'a> {
        let last = typed.char_indices().enumerate().last();
        let is_short_start =
            |&(count, _): &(usize, _)| extent == Extent::Prefix && count < SHORTEST_SURE_START;
        Filter {
            typed,
            extent,
            digits: if self.in_numbers { 0 } else { digits(typed).count() },
            short_start: last.filter(is_short_start).map(|(_, (at, _))| &typed[..at]),
        }
    }

    /// Prepares to price the terms that are within `edits` of a typed word.
    pub fn pricer(&self, typed: &str, edits: u32, extent: Extent) -> Result<Pricer, Error> {
        let pattern = Pattern::new(typed, self.bound(edits)?, self.likelihood.get(extent))?;
        Ok(Pricer { pattern, edit: self.edit })
    }
}

/// One search of a vocabulary, for the terms whose number of edits is in a range.
pub(crate) struct Sweep {
    pub edits: RangeInclusive<u32>,
    /// The character with which the terms must start, if any.
    pub exact_start: Option<char>,
}

/// Rejects the terms that are near a typed text, but are not plausible corrections of it.
pub(crate) struct Filter<'a> {
    typed: &'a str,
    extent: Extent,
    /// The number of digits in the typed text, or 0 if numbers may change.
    digits: usize,
    /// For a short unfinished word, the word without its last character. Terms that start with this
    /// are rejected: see [`SHORTEST_SURE_START`].
    short_start: Option<&'a str>,
}

impl Filter<'_> {
    /// Whether the typed text may be a typo for `term`.
    ///
    /// Digits must not change, so `ipv4` is not a typo for `ipv6`. The rule applies only if both
    /// texts have digits, so `he1lo` is a typo for `hello`. But a number at the edge of a word is
    /// never just dropped, so `platform9` is not a typo for `platform`.
    pub fn allows(&self, term: &str) -> bool {
        let compared = if self.extent == Extent::Prefix { self.digits } else { usize::MAX };
        let keeps_numbers = if self.digits == 0 {
            true
        } else if digits(term).next().is_none() {
            let has_number_at_edge = self.typed.trim_matches(char::is_numeric) != self.typed;
            !has_number_at_edge || term.chars().count() >= self.typed.chars().count()
        } else {
            digits(term).take(compared).eq(digits(self.typed))
        };
        keeps_numbers && self.short_start.is_none_or(|start| !term.starts_with(start))
    }
}

pub(crate) fn digits(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|c| c.is_numeric())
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
        // Under the metric `ms` (merge and split), one edit can be two for the model. The term is
        // then charged for its plain edits.
        let weighted =
            self.weight(term).map_or(edits.into(), |weighted| weighted.min(edits.into()));
        let cost = cost::TYPO + (weighted * f64::from(cost::EDIT)).round() as Cost;
        cost.max(cost::LEAST_PER_EDIT * edits.max(1))
    }
}
