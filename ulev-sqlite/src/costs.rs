//! `ulev_costs`: a spellfix1 cost table as a cost model.

use std::ffi::CStr;
use std::ops::Range;

use serde_json::json;

use crate::error::{Error, Result};
use crate::ffi::{Aggregate, Output, Value};

/// spellfix1 ignores a row with any other cost.
const COSTS: Range<i64> = 0..10_000;

/// `ulev_costs(cFrom, cTo, iCost)`
pub(crate) struct Costs {
    /// The costs of any one character, which the rows with `?` replace.
    insert: i64,
    delete: i64,
    substitute: i64,
    rules: Vec<serde_json::Value>,
}

impl Default for Costs {
    fn default() -> Costs {
        Costs { insert: 100, delete: 100, substitute: 150, rules: Vec::new() }
    }
}

impl Aggregate for Costs {
    const NAME: &CStr = c"ulev_costs";
    const ARGUMENTS: usize = 3;

    fn add(&mut self, row: &[Value<'_>]) -> Result<()> {
        let (typed, meant, cost) = (row[0].text()?, row[1].text()?, row[2].text()?);
        if cost.trim().parse::<f64>().is_err() {
            return Err(Error::new(format!(
                "invalid cost \"{cost:.60}\" from \"{typed:.60}\" to \"{meant:.60}\": expected a number"
            )));
        }
        let cost = row[2].integer();
        match (&*typed, &*meant) {
            _ if !COSTS.contains(&cost) => {}
            ("", "") => {}
            ("", "?") => self.insert = cost,
            ("?", "") => self.delete = cost,
            ("?", "?") => self.substitute = cost,
            _ => self.rules.push(json!({"typed": typed, "meant": meant, "cost": cost})),
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Output<'static>> {
        let general = [(0, 1, self.insert), (1, 0, self.delete), (1, 1, self.substitute)];
        self.rules.extend(
            general
                .map(|(typed, meant, cost)| json!({"typed": typed, "meant": meant, "cost": cost})),
        );
        let model = json!({"version": 1, "precision": 1, "rules": self.rules}).to_string();
        Ok(Output::Text(model.into_bytes().into()))
    }
}
