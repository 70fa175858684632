//! The arguments that many functions share: a metric, a bound and a count.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ulev_core::{Distance, Metric};

use crate::error::exception;

/// How many cost models are kept parsed.
const CACHED_MODELS: usize = 8;

/// Parses `chi`. A cost model in JSON takes far longer to parse than to search with, so the latest
/// ones are cached.
pub fn metric(chi: &str) -> PyResult<Metric> {
    static MODELS: Mutex<VecDeque<(String, Metric)>> = Mutex::new(VecDeque::new());

    if !chi.trim_start().starts_with('{') {
        return chi.parse().map_err(exception);
    }
    let mut models = MODELS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, metric)) = models.iter().find(|(text, _)| text == chi) {
        return Ok(metric.clone());
    }
    let metric: Metric = chi.parse().map_err(exception)?;
    models.push_front((chi.to_owned(), metric.clone()));
    models.truncate(CACHED_MODELS);
    Ok(metric)
}

pub fn bound(n: f64) -> PyResult<Distance> {
    Distance::try_from(n).map_err(exception)
}

/// Refuses a negative count with a message that names the argument.
pub fn count(name: &str, value: i64) -> PyResult<usize> {
    usize::try_from(value)
        .map_err(|_| PyValueError::new_err(format!("{name} must be 0 or more, not {value}")))
}
