//! The stored form of a cost model. `docs/costs.md` describes it.

use std::fmt;

use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};

use super::builder::{DEFAULT_PRECISION, MAX_RULES};
use super::rule::{Rule, Side};
use super::{CostModel, CostModelBuilder};
use crate::{Distance, Error};

/// The version of the format that is written, and the latest that can be read.
const VERSION: u32 = 1;

/// The most characters of a serde error that are shown. serde quotes an unknown key or an
/// unexpected value in full, however long it is.
const MAX_ERROR_CHARS: usize = 300;

/// A model as it is written in JSON, before its rules are checked.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredModel {
    #[serde(default = "first_version", deserialize_with = "known_version")]
    version: u32,
    #[serde(default = "default_precision", deserialize_with = "precision")]
    precision: f64,
    #[serde(default, deserialize_with = "transpose", skip_serializing_if = "Option::is_none")]
    transpose: Option<f64>,
    #[serde(default, deserialize_with = "numbered_rules")]
    rules: Vec<Rule<f64>>,
}

impl StoredModel {
    fn build(self) -> Result<CostModel, Error> {
        let StoredModel { precision, transpose, rules, .. } = self;
        CostModelBuilder { name: None, precision, rules, transpose }.build()
    }
}

impl CostModel {
    /// Saves the model as JSON. The text of the file parses as a [`Metric`](crate::Metric).
    ///
    /// Like [`Lexicon::save`](crate::Lexicon::save), it replaces an existing file atomically.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if the file cannot be written. An existing file is then unchanged.
    #[cfg(feature = "save")]
    pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<(), Error> {
        crate::file::replace(path.as_ref(), |file| {
            serde_json::to_writer_pretty(&mut *file, self)?;
            writeln!(file)
        })
    }

    /// Parses the model at the start of `text`, and returns it with the rest of the text.
    pub(crate) fn split_json(text: &str) -> Result<(CostModel, &str), Error> {
        let mut values = serde_json::Deserializer::from_str(text).into_iter::<StoredModel>();
        let stored = values.next().unwrap_or_else(|| Err(de::Error::custom("it is empty")));
        let shortened =
            |error: serde_json::Error| error.to_string().chars().take(MAX_ERROR_CHARS).collect();
        let stored =
            stored.map_err(|error| Error::InvalidCostModel { reason: shortened(error) })?;
        Ok((stored.build()?, &text[values.byte_offset()..]))
    }
}

impl Serialize for CostModel {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let as_given = |rule: &Rule<Distance>| Rule {
            typed: rule.typed.clone(),
            meant: rule.meant.clone(),
            cost: rule.cost.as_f64(),
        };
        let stored = StoredModel {
            version: VERSION,
            precision: self.0.precision.as_f64(),
            transpose: self.0.transpose.map(Distance::as_f64),
            rules: self.0.rules.iter().map(as_given).collect(),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for CostModel {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<CostModel, D::Error> {
        StoredModel::deserialize(deserializer)?.build().map_err(de::Error::custom)
    }
}

fn first_version() -> u32 {
    1
}

fn default_precision() -> f64 {
    DEFAULT_PRECISION
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    // JSON has one kind of number, and some programs write 1 as 1.0.
    let version: f64 = value_of("version", deserializer)?;
    (1..=VERSION).find(|&known| f64::from(known) == version).ok_or_else(|| {
        de::Error::custom(format_args!(
            "it has version {version}, and this ulev reads versions 1 to {VERSION}"
        ))
    })
}

fn precision<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    value_of("precision", deserializer)
}

fn transpose<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<f64>, D::Error> {
    value_of("transpose", deserializer)
}

pub(super) fn cost<'de, C: Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<C, D::Error> {
    value_of("cost", deserializer)
}

/// Deserializes the value of `key`, and adds the key to any error, because serde does not name it.
fn value_of<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    key: &str,
    deserializer: D,
) -> Result<T, D::Error> {
    T::deserialize(deserializer)
        .map_err(|error| de::Error::custom(format_args!("{key:?}: {error}")))
}

/// Deserializes the list of rules. An error names the number of the rule, and reading stops at the
/// first rule over the limit.
fn numbered_rules<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Rule<f64>>, D::Error> {
    struct ListVisitor;

    impl<'de> Visitor<'de> for ListVisitor {
        type Value = Vec<Rule<f64>>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a list of rules under \"rules\"")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
            let mut rules = Vec::new();
            loop {
                let number = rules.len() + 1;
                let named = |reason: &dyn fmt::Display| {
                    de::Error::custom(format_args!("rule {number}: {reason}"))
                };
                match list.next_element().map_err(|error| named(&error))? {
                    None => return Ok(rules),
                    Some(_) if number > MAX_RULES => {
                        return Err(named(&format_args!(
                            "it is over the limit of {MAX_RULES} rules"
                        )));
                    }
                    Some(RuleObject(rule)) => rules.push(rule),
                }
            }
        }
    }

    deserializer.deserialize_seq(ListVisitor)
}

/// A rule that must be written as an object. The derived code would also accept a list of values.
struct RuleObject(Rule<f64>);

impl<'de> Deserialize<'de> for RuleObject {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<RuleObject, D::Error> {
        struct ObjectVisitor;

        impl<'de> Visitor<'de> for ObjectVisitor {
            type Value = RuleObject;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object with typed, meant and cost")
            }

            fn visit_map<A: MapAccess<'de>>(self, keys: A) -> Result<RuleObject, A::Error> {
                Rule::deserialize(de::value::MapAccessDeserializer::new(keys)).map(RuleObject)
            }
        }

        deserializer.deserialize_map(ObjectVisitor)
    }
}

impl Serialize for Side {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Side::Any(len) => len.serialize(serializer),
            Side::Text(text) => text.serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Side {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Side, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "a side is a text, or a number of characters")]
        enum Either {
            Any(f64),
            Text(String),
        }
        match Either::deserialize(deserializer)? {
            Either::Any(len) if len >= 0.0 && len.fract() == 0.0 => Ok(Side::Any(len as usize)),
            Either::Any(len) => Err(de::Error::custom(format_args!(
                "a side is a text, or a number of characters, and not {len}"
            ))),
            Either::Text(text) => Ok(Side::Text(text)),
        }
    }
}
