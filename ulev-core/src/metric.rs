//! What counts as an edit, and the string that says so.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use crate::engine::Cost;
use crate::error::excerpt;
use crate::text::{Fold, Symbol, Symbols};
use crate::universal::Edits;
use crate::{CostModel, Distance, Error, MAX_EDITS};

/// The edits that are allowed, and the differences that are ignored.
///
/// A metric is also a string, the same in Rust, SQL and the command: a base, then flags after
/// commas. Each constructor below gives the name of its base, and each flag is named like its
/// method. A [`CostModel`] is a base too, by its name or as JSON. With the feature `json`, a metric
/// is `Serialize` and `Deserialize` as this string.
///
/// ```
/// use ulev_core::Metric;
///
/// let metric: Metric = "t,nocase".parse()?;
/// assert_eq!(metric, Metric::transposition().nocase());
/// assert_eq!(metric.distance("World", "wrold")?, 1);
/// # Ok::<(), ulev_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Metric {
    /// The edits that cost one each. This is ignored if there is a model.
    pub(crate) edits: Edits,
    pub(crate) model: Option<CostModel>,
    pub(crate) fold: Fold,
    pub(crate) prefix: bool,
}

impl Metric {
    /// The base `e`, which is the default: inserting, deleting or substituting a character costs
    /// one.
    pub fn levenshtein() -> Metric {
        Edits::Levenshtein.into()
    }

    /// The base `t`: swapping two neighbours costs one too. No character is edited twice, so `ab`
    /// is 3 from `bca`. This is also known as optimal string alignment.
    pub fn transposition() -> Metric {
        Edits::Transposition.into()
    }

    /// The base `ms`: replacing any two characters by one, or one by two, costs one too.
    pub fn merge_split() -> Metric {
        Edits::MergeSplit.into()
    }

    /// The base `hamming`: only substituting a character is allowed, and costs one.
    ///
    /// Texts of different lengths never match: their distance is [`Distance::INFINITE`].
    ///
    /// ```
    /// use ulev_core::{Distance, Metric};
    ///
    /// assert_eq!(Metric::hamming().distance("ACGT", "CGTA")?, 4);
    /// assert_eq!(Metric::hamming().distance("ACGT", "ACG")?, Distance::INFINITE);
    /// # Ok::<(), ulev_core::Error>(())
    /// ```
    pub fn hamming() -> Metric {
        Edits::Hamming.into()
    }

    /// Ignores letter case, by Unicode simple case folding.
    #[must_use]
    pub fn nocase(self) -> Metric {
        Metric { fold: self.fold.and(Fold::CASE), ..self }
    }

    /// Ignores the diacritics U+0300 to U+036F, composed or decomposed.
    #[must_use]
    pub fn noaccent(self) -> Metric {
        Metric { fold: self.fold.and(Fold::ACCENTS), ..self }
    }

    /// Ignores the differences that people leave out when they type, in any script.
    ///
    /// That is letter case and accents, and also strokes (`ł`), ligatures (`ß`, `æ`, `ﬁ`), the
    /// vowel marks of Arabic and Hebrew, character width, and invisible characters.
    /// `docs/metrics.md` has the full list. Edits are counted on the folded texts, in which `ß` is
    /// two characters.
    ///
    /// ```
    /// use ulev_core::Metric;
    ///
    /// let metric = Metric::levenshtein().fold();
    /// assert_eq!(metric.distance("Łódź Straße", "lodz STRASSE")?, 0);
    /// assert_eq!(metric.distance("Straße", "strase")?, 1);
    /// # Ok::<(), ulev_core::Error>(())
    /// ```
    #[must_use]
    pub fn fold(self) -> Metric {
        Metric { fold: Fold::FULL, ..self }
    }

    /// Measures to the closest prefix of the word, so that the rest of the word is free.
    #[must_use]
    pub fn prefix(self) -> Metric {
        Metric { prefix: true, ..self }
    }

    /// The text as the flags `nocase`, `noaccent` and `fold` see it. It is borrowed if they change
    /// nothing.
    ///
    /// A text and its normalized form have the same distance to every other text.
    ///
    /// ```
    /// use ulev_core::Metric;
    ///
    /// assert_eq!(Metric::levenshtein().nocase().normalize("Größe"), "größe");
    /// assert_eq!(Metric::levenshtein().fold().normalize("Größe"), "grosse");
    /// ```
    pub fn normalize<'a>(&self, text: &'a str) -> Cow<'a, str> {
        let symbols = Symbols::new(text.as_bytes(), self.fold);
        if self.fold == Fold::NONE || symbols.clone().flat_map(Symbol::bytes).eq(text.bytes()) {
            return Cow::Borrowed(text);
        }
        Cow::Owned(symbols.filter_map(|symbol| char::from_u32(symbol.code_point()?)).collect())
    }

    /// The edits, if each of them costs one.
    pub fn edits(&self) -> Option<Edits> {
        self.model.is_none().then_some(self.edits)
    }

    /// Whether the word and the typed text can always change places at the same distance.
    pub fn is_symmetric(&self) -> bool {
        !self.prefix && self.model.is_none()
    }

    /// Converts a bound to the whole numbers in which the engines count: edits, or multiples of a
    /// cost model's unit. A bound over the limit is an error.
    #[inline]
    pub(crate) fn cost_of(&self, bound: Distance) -> Result<Cost, Error> {
        if let Some(model) = &self.model {
            let limit = model.dearest().times(MAX_EDITS.into());
            let cost = (bound <= limit).then(|| bound.in_units(model.unit()) as Cost);
            return cost.ok_or(Error::CostOverLimit { bound, limit });
        }
        if bound.floor() > MAX_EDITS.into() {
            return Err(Error::BoundOverLimit { bound, limit: MAX_EDITS });
        }
        Ok(bound.floor() as Cost)
    }

    /// The inverse of [`cost_of`](Metric::cost_of).
    #[inline]
    pub(crate) fn distance_of(&self, cost: Cost) -> Distance {
        self.model.as_ref().map_or(cost.into(), |model| model.unit().times(cost.into()))
    }
}

impl From<Edits> for Metric {
    fn from(edits: Edits) -> Metric {
        Metric { edits, ..Metric::default() }
    }
}

impl From<CostModel> for Metric {
    fn from(model: CostModel) -> Metric {
        Metric { model: Some(model), ..Metric::default() }
    }
}

impl FromStr for Metric {
    type Err = Error;

    fn from_str(text: &str) -> Result<Metric, Error> {
        let mut metric = Metric::default();
        #[cfg(feature = "json")]
        if text.trim_start().starts_with('{') {
            let (model, rest) = CostModel::split_json(text)?;
            let flags: Metric = match rest.trim().strip_prefix(',') {
                None if !rest.trim().is_empty() => {
                    return Err(Error::UnknownMetric { part: excerpt(rest) });
                }
                _ => rest.parse()?,
            };
            return Ok(Metric { model: Some(model), ..flags });
        }
        for (index, part) in text.split(',').map(str::trim).enumerate() {
            let is = |name: &&str| part.eq_ignore_ascii_case(name);
            let is_base = |names: &[&str]| index == 0 && names.iter().any(is);
            metric = match () {
                _ if is_base(&["", "e", "ε", "Ε", "eps", "epsilon", "levenshtein"]) => metric,
                _ if is_base(&["t", "osa"]) => Metric::transposition(),
                _ if is_base(&["ms"]) => Metric::merge_split(),
                _ if is_base(&["hamming"]) => Metric::hamming(),
                _ if is(&"nocase") => metric.nocase(),
                _ if is(&"noaccent") => metric.noaccent(),
                _ if is(&"fold") => metric.fold(),
                _ if is(&"prefix") => metric.prefix(),
                _ => match CostModel::built_in(part).filter(|_| index == 0) {
                    Some(model) => model.into(),
                    None => return Err(Error::UnknownMetric { part: excerpt(part) }),
                },
            };
        }
        Ok(metric)
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.model, self.edits) {
            (Some(model), _) => model.fmt(f),
            (None, Edits::Levenshtein) => f.write_str("e"),
            (None, Edits::Transposition) => f.write_str("t"),
            (None, Edits::MergeSplit) => f.write_str("ms"),
            (None, Edits::Hamming) => f.write_str("hamming"),
        }?;
        let is_full = self.fold == Fold::FULL;
        let flags = [
            (self.fold.includes(Fold::CASE) && !is_full, ",nocase"),
            (self.fold.includes(Fold::ACCENTS) && !is_full, ",noaccent"),
            (is_full, ",fold"),
            (self.prefix, ",prefix"),
        ];
        flags.iter().filter(|(is_set, _)| *is_set).try_for_each(|(_, flag)| f.write_str(flag))
    }
}
