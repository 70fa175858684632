//! Where a lexicon's arrays live, in memory and on disk.

pub(super) mod huge_pages;
#[cfg(feature = "save")]
mod saved;
