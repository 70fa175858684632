//! `ulev_costs`: a spellfix1 cost table as a cost model.

use std::ffi::CStr;
use std::ops::Range;

use ulev_core::CostModel;

use crate::error::{Error, Result};
use crate::ffi::{Aggregate, Output, Value};

/// The valid costs. spellfix1 ignores a row with any other, and so do we.
const COSTS: Range<i64> = 0..10_000;

/// `ulev_costs(cFrom, cTo, iCost)`
pub(crate) struct Costs {
    /// The costs of editing any one character. A row with `?` replaces one of them.
    insert: i64,
    delete: i64,
    substitute: i64,
    rules: Vec<(String, String, i64)>,
}

impl Default for Costs {
    /// spellfix1's default costs.
    fn default() -> Costs {
        Costs { insert: 100, delete: 100, substitute: 150, rules: Vec::new() }
    }
}

impl Aggregate for Costs {
    const NAME: &CStr = c"ulev_costs";
    const ARGUMENTS: usize = 3;

    fn add(&mut self, row: &[Value<'_>]) -> Result<()> {
        let typed = row[0].text()?;
        let meant = row[1].text()?;
        let cost = row[2].text()?;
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
            _ => self.rules.push((typed.into_owned(), meant.into_owned(), cost)),
        }
        Ok(())
    }

    fn finish(self) -> Result<Output<'static>> {
        let mut model = CostModel::builder().precision(1.0);
        for (typed, meant, cost) in &self.rules {
            model = model.rule(&**typed, &**meant, *cost as f64);
        }
        // A number in place of a text stands for that many characters of any kind.
        for (typed, meant, cost) in
            [(0, 1, self.insert), (1, 0, self.delete), (1, 1, self.substitute)]
        {
            model = model.rule(typed, meant, cost as f64);
        }
        Ok(Output::Text(model.build()?.to_string().into_bytes().into()))
    }
}
