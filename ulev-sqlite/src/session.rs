//! What the extension keeps for one connection.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use ulev_core::Metric;

use crate::error::Result;
use crate::ffi::Connection;
use crate::search::Sources;

/// How many parsed metrics are cached.
const REMEMBERED_METRICS: usize = 4;

pub(crate) struct Session {
    pub connection: Connection,
    pub sources: Sources,
    /// The most recently parsed metrics, with their strings. A cost model is slow to parse, and
    /// often comes from a subquery, which SQLite does not report as a constant.
    metrics: RefCell<Vec<(Vec<u8>, Rc<Metric>)>>,
    has_positions_function: Cell<bool>,
}

impl Session {
    pub fn new(connection: Connection) -> Session {
        let (metrics, has_positions_function) = Default::default();
        Session { connection, sources: Sources::new(), metrics, has_positions_function }
    }

    /// Registers the auxiliary function that reads positions with FTS5, on the first call only.
    pub fn add_positions_function(&self) -> Result<()> {
        if !self.has_positions_function.get() {
            self.connection.add_positions_function()?;
            self.has_positions_function.set(true);
        }
        Ok(())
    }

    /// The metric that `chi` names. While it is cached, the same string returns the same `Rc`.
    pub fn metric(&self, chi: &[u8]) -> Result<Rc<Metric>> {
        let mut metrics = self.metrics.borrow_mut();
        if let Some((_, metric)) = metrics.iter().find(|(text, _)| text == chi) {
            return Ok(metric.clone());
        }
        let metric = Rc::new(String::from_utf8_lossy(chi).parse::<Metric>()?);
        metrics.truncate(REMEMBERED_METRICS - 1);
        metrics.insert(0, (chi.to_vec(), metric.clone()));
        Ok(metric)
    }
}
