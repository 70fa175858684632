//! The kinds of search, and the stages that answer them.
//!
//! | Stage | File |
//! |---|---|
//! | widen the bound until there are enough hits | `searcher`, and `rerank` for suggestions |
//! | choose between the filter and the FST | `route` |
//! | run the next stages, and price their result under a cost model | `filtering` |
//! | narrow the words to a few candidates | `candidates` |
//! | … by cutting the typed text, and following each part through a trie | `cut`, `path`, `probe` |
//! | … and by testing the signatures of the words that were reached | `scan` |
//! | compute exact distances | `verify`, by `trim` and `vectorized`, or by `diagonals` |
//! | put the matches in order | `order` |
//!
//! Throughout, a *word* is stored in the lexicon, and the *typed text* is the query. The *bound* is
//! the largest distance that counts as a match.

#[cfg(feature = "batch")]
mod batch;
mod candidates;
mod cut;
mod diagonals;
mod filtering;
mod order;
mod path;
mod probe;
mod rerank;
mod route;
mod scan;
pub(super) mod searcher;
mod stack;
mod trim;
mod vectorized;
mod verify;
