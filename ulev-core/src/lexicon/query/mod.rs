//! The kinds of search, and the stages that answer them.
//!
//! | Stage | File |
//! |---|---|
//! | widen the bound until there are enough hits | `searcher`, and `rerank` for suggestions |
//! | choose between the filter and the FST | `route` |
//! | cut the typed text, and follow each part through a trie | `candidates`, `probe` |
//! | test the signatures of the words that were reached | `scan` |
//! | compute exact distances | `verify`, `vectorized` |
//! | put the matches in order | `order` |

#[cfg(feature = "batch")]
mod batch;
mod candidates;
mod order;
mod probe;
mod rerank;
mod route;
mod scan;
pub(super) mod searcher;
mod stack;
mod vectorized;
pub(super) mod verify;
