//! The kinds of search, and the stages that answer them.

#[cfg(feature = "batch")]
mod batch;
mod rerank;
mod route;
pub(super) mod searcher;
mod vectorized;
mod verify;
