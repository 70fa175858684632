//! Asks the oracle about any metric.

use serde_json::Value;
use ulev_core::Metric;
use ulev_oracle::{Model, Side, closest_under};

/// The oracle's reading of a metric.
pub struct Reference {
    model: Model,
    flags: String,
    /// The millionths in a cost of 1.
    step: u64,
}

impl Reference {
    /// `None` for a built-in cost model, which does not show its rules.
    pub fn of(metric: &Metric) -> Option<Reference> {
        let text = metric.to_string();
        if metric.edits().is_some() {
            return Some(Reference { model: Model::unit(&text), flags: text, step: 1_000_000 });
        }
        let (json, flags) = text.split_at(text.rfind('}')? + 1);
        let json: Value = serde_json::from_str(json).unwrap();
        let millionths = |number: &Value| (number.as_f64().unwrap() * 1e6).round() as u64;
        let step = millionths(&json["precision"]);
        let cost = |number: &Value| u32::try_from(millionths(number) / step).unwrap();
        let rule = |rule: &Value| (side(&rule["typed"]), side(&rule["meant"]), cost(&rule["cost"]));
        let rules = json["rules"].as_array().unwrap().iter().map(rule).collect();
        let model = Model { rules, swap: json.get("transpose").map(cost) };
        Some(Reference { model, flags: flags.into(), step })
    }

    /// The distance, and the bytes of the word that are at that distance.
    pub fn closest(&self, word: &[u8], typed: &[u8]) -> Option<(f64, usize)> {
        let (cost, len) = closest_under(&self.model, word, typed, &self.flags)?;
        Some(((u64::from(cost) * self.step) as f64 / 1e6, len))
    }
}

fn side(json: &Value) -> Side {
    match json.as_str() {
        Some(text) => Side::Text(text.into()),
        None => Side::Any(json.as_u64().unwrap() as usize),
    }
}
