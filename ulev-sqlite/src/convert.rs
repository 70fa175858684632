//! Numbers and distances as SQL values.

use ulev_core::{Distance, Metric};

use crate::error::{Error, Result};
use crate::ffi::{Output, Value};

/// The bound `n`, from a number or the text of one. `None` for NULL.
pub(crate) fn bound(value: Value<'_>) -> Result<Option<Distance>> {
    if let Some(bound) = value.number().and_then(|number| number.try_into().ok()) {
        return Ok(Some(bound));
    }
    Ok(value.bytes()?.map(|text| String::from_utf8_lossy(text).parse()).transpose()?)
}

/// A whole number that is 0 or more, from a number or the text of one.
pub(crate) fn whole_number(value: Value<'_>, name: &str) -> Result<usize> {
    let text = value.text()?;
    match value.number().or_else(|| text.trim().parse().ok()) {
        Some(number) if number >= 0.0 && number.fract() == 0.0 => Ok(number as usize),
        _ => Err(Error::new(format!(
            "invalid {name} \"{text:.60}\": expected a whole number that is 0 or more"
        ))),
    }
}

/// An INTEGER where every edit costs one. Otherwise it is a REAL, and so is an infinite distance.
pub(crate) fn distance(distance: Distance, metric: &Metric) -> Output<'static> {
    match metric.edits() {
        Some(_) if distance != Distance::INFINITE => Output::Integer(distance.floor() as i64),
        _ => Output::Real(distance.as_f64()),
    }
}
