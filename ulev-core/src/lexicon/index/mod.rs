//! The data structures of a lexicon, and how they are built.

pub(super) mod build;
pub(super) mod filter;
pub(super) mod sorted;
pub(super) mod words;
