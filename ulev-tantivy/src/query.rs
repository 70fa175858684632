//! The fuzzy term query.

use tantivy::query::{AutomatonWeight, EnableScoring, Query, Weight};
use tantivy::schema::Type;
use tantivy::{TantivyError, Term};
use ulev_core::{Distance, Metric, Pattern};

use crate::automaton::TermAutomaton;

/// Matches the documents that hold a term within some distance of a typed one.
#[derive(Clone, Debug)]
pub struct FuzzyTermQuery {
    term: Term,
    bound: Distance,
    metric: Metric,
}

impl FuzzyTermQuery {
    /// The same query as tantivy's constructor of this name, for distances up to 30.
    pub fn new(term: Term, distance: u8, transposition_cost_one: bool) -> Self {
        let metric =
            if transposition_cost_one { Metric::transposition() } else { Metric::levenshtein() };
        FuzzyTermQuery { term, bound: u32::from(distance).into(), metric }
    }

    /// Like [`new`](Self::new), for the terms that start with a match.
    pub fn new_prefix(term: Term, distance: u8, transposition_cost_one: bool) -> Self {
        let query = Self::new(term, distance, transposition_cost_one);
        FuzzyTermQuery { metric: query.metric.prefix(), ..query }
    }

    /// Replaces the metric.
    #[must_use]
    pub fn metric(self, metric: Metric) -> Self {
        FuzzyTermQuery { metric, ..self }
    }
}

impl Query for FuzzyTermQuery {
    fn weight(&self, _: EnableScoring<'_>) -> tantivy::Result<Box<dyn Weight>> {
        let (value, bytes) = (self.term.value(), self.term.serialized_value_bytes());
        // A JSON term is its path, a zero, the type of its value, and the value.
        let head_len = match value.json_path_type().unwrap_or(value.typ()) {
            Type::Str if value.typ() == Type::Str => 0,
            Type::Str => bytes.iter().position(|&byte| byte == 0).map_or(0, |end| end + 2),
            other => {
                let message = format!("a fuzzy query needs a text term, not one of type {other:?}");
                return Err(TantivyError::InvalidArgument(message));
            }
        };
        let (head, typed) = bytes.split_at(head_len);
        let pattern = Pattern::new(typed, self.bound, &self.metric)
            .map_err(|error| TantivyError::InvalidArgument(error.to_string()))?;
        let automaton = TermAutomaton { head: head.to_vec(), pattern };
        Ok(Box::new(AutomatonWeight::<TermAutomaton>::new(self.term.field(), automaton)))
    }
}
