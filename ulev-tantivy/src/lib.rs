//! Fuzzy term queries for tantivy, on universal Levenshtein automata.

mod automaton;
mod query;

pub use query::FuzzyTermQuery;
pub use ulev_core::{Distance, Metric};
