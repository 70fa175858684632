//! What the extension keeps for one connection.

use std::cell::RefCell;
use std::rc::Rc;

use ulev_core::Metric;

use crate::error::Result;
use crate::ffi::Connection;
use crate::search::Sources;

const REMEMBERED_METRICS: usize = 4;

pub(crate) struct Session {
    pub connection: Connection,
    pub sources: Sources,
    /// The metrics parsed last, with their texts. SQLite does not tell that a subquery is constant.
    metrics: RefCell<Vec<(Vec<u8>, Rc<Metric>)>>,
}

impl Session {
    pub fn new(connection: Connection) -> Session {
        Session { connection, sources: Sources::new(), metrics: RefCell::default() }
    }

    /// The metric that `chi` names. Equal texts in a row give the same allocation.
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
