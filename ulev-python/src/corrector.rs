//! The corrector of a lexicon. Making one reads every word, so it is kept between calls.

use std::sync::{Arc, Mutex, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use ulev_core::{Lexicon, Metric};
use ulev_repair::{Change, Corrector};

use crate::error::Signals;

self_cell::self_cell!(
    /// A corrector, together with the lexicon that it borrows.
    struct Owned {
        owner: Arc<Lexicon>,
        #[not_covariant]
        dependent: Corrector,
    }
);

/// Caches the corrector for the most recent metric. It must be replaced when the lexicon changes.
#[derive(Default)]
pub struct LazyCorrector(Mutex<Option<(Metric, Arc<Owned>)>>);

impl LazyCorrector {
    /// Corrects a text. The caller must have released the GIL, because this may wait for another
    /// thread.
    pub fn correct(&self, lexicon: &Arc<Lexicon>, text: &str, metric: &Metric) -> PyResult<String> {
        let (signals, mut changes) = (Signals::new(), Vec::new());
        self.get(lexicon, metric)?.with_dependent(|_, corrector| {
            for change in corrector.changes(text).likeliest_only() {
                changes.push(change.map_err(exception)?);
                signals.check()?;
            }
            Ok(Change::apply(&changes, text))
        })
    }

    fn get(&self, lexicon: &Arc<Lexicon>, metric: &Metric) -> PyResult<Arc<Owned>> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, corrector)) = kept.as_ref().filter(|(latest, _)| latest == metric) {
            return Ok(corrector.clone());
        }
        let new =
            Owned::try_new(lexicon.clone(), |lexicon| Corrector::with_metric(lexicon, metric));
        let corrector = Arc::new(new.map_err(exception)?);
        *kept = Some((metric.clone(), corrector.clone()));
        Ok(corrector)
    }
}

fn exception(error: ulev_repair::Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}
