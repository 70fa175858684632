//! Where a lexicon's arrays live, in memory and on disk.

pub(super) mod array;
#[cfg(feature = "save")]
mod format;
pub(super) mod huge_pages;
#[cfg(feature = "save")]
pub(super) mod in_place;
#[cfg(feature = "save")]
mod saved;
#[cfg(feature = "save")]
mod version_1;
