//! Reads the index of an FTS5 table from its shadow tables.
//!
//! The index is a list of *segments*. Each commit adds a small one, and merges replace several by
//! one. A segment is a run of pages with sorted terms, each followed by its postings. The format is
//! described at the top of SQLite's `fts5_index.c`.
//!
//! SQL can list the terms only through `fts5vocab`, which decodes all postings of each term that it
//! passes. So the pages are read here, and the terms of each segment are kept in memory until that
//! segment is gone. Postings always come from the pages as they are now. The file may be damaged,
//! so every offset and length is checked.
//!
//! | Module | Job |
//! |---|---|
//! | [`shadow`] | fetches the records through SQL |
//! | [`structure`], [`leaf`], [`doclist`], [`tombstones`], [`varint`] | decode them |
//! | [`terms`], [`lexicon`] | hold terms in memory, and search them |
//! | [`segment`] | keeps the terms of one segment up to date |

mod doclist;
mod leaf;
mod lexicon;
mod segment;
mod shadow;
mod structure;
mod terms;
mod tombstones;
mod varint;

use hashbrown::HashMap;
use ulev_core::Distance;

pub(super) use self::doclist::{Doclist, for_each_position, merge};
use self::lexicon::LazyLexicon;
pub(crate) use self::lexicon::TermQuery;
use self::segment::{Block, Outcome, Segment};
pub(super) use self::shadow::Shadow;
use self::terms::Key;
pub(super) use self::varint::take_varint;
use super::change::Change;
use crate::error::Result;

/// A search checks for an interrupt once it has passed term lists of this many bytes.
const BYTES_BETWEEN_CHECKS: usize = 64 << 10;

/// The segments of an index, from the oldest to the newest.
#[derive(Default)]
pub(super) struct Segments {
    segments: Vec<Segment>,
    /// The record from which they were listed.
    structure: Vec<u8>,
}

impl Segments {
    /// Brings the segments up to date. Returns whether FTS5 has certainly neither added, merged nor
    /// rebuilt any. After an error, they must be refreshed again under [`Change::Unknown`].
    pub fn refresh(&mut self, change: &Change, shadow: &mut Shadow<'_>) -> Result<bool> {
        let structure = shadow.structure()?;
        let extents = structure::parse(&structure)?;
        let mut known: HashMap<_, _> =
            self.segments.drain(..).map(|segment| (segment.extent.id, segment)).collect();
        for &extent in &extents {
            self.segments.push(known.remove(&extent.id).unwrap_or_else(|| Segment::new(extent)));
        }
        let mut outcomes = Vec::new();
        for (segment, extent) in self.segments.iter_mut().zip(extents) {
            outcomes.push(segment.refresh(extent, change, shadow)?);
        }
        // A rebuilt index can have the same structure and terms, but keeps none of its segments.
        let is_same = structure == self.structure
            && outcomes.contains(&Outcome::Kept)
            && !outcomes.contains(&Outcome::Changed);
        self.structure = structure;
        Ok(is_same)
    }

    /// The terms that `query` asks for, in order. Some may be in no row.
    pub fn search(
        &self,
        query: &TermQuery<'_>,
        shadow: &mut Shadow<'_>,
    ) -> Result<Vec<(&[u8], Distance)>> {
        let mut found = Vec::new();
        self.for_each_block(shadow, |block| block.lexicon.search(&block.terms, query, &mut found))?;
        // A walk finds terms in order, and the stable sort only has to merge such runs.
        found.sort_by_key(|&(term, _)| term);
        found.dedup();
        Ok(found)
    }

    /// Gives `visit` the text of all terms, in long pieces.
    pub fn scan(&self, shadow: &mut Shadow<'_>, visit: &mut dyn FnMut(&str)) -> Result<()> {
        self.for_each_block(shadow, |block| {
            block.terms.scan(visit);
            Ok(())
        })
    }

    fn for_each_block<'a>(
        &'a self,
        shadow: &mut Shadow<'_>,
        mut visit: impl FnMut(&'a Block) -> Result<()>,
    ) -> Result<()> {
        let mut unchecked = BYTES_BETWEEN_CHECKS;
        for block in self.segments.iter().flat_map(|segment| &segment.blocks) {
            if unchecked >= BYTES_BETWEEN_CHECKS {
                shadow.check_interrupt()?;
                unchecked = 0;
            }
            visit(block)?;
            unchecked += block.terms.memory_usage();
        }
        Ok(())
    }

    /// Fills `doclists` with those of a term, from the oldest to the newest.
    pub fn find_doclists<'a>(
        &'a self,
        term: &[u8],
        shadow: &mut Shadow<'_>,
        doclists: &mut Vec<Doclist<'a>>,
    ) -> Result<()> {
        doclists.clear();
        let term = Key::new(term);
        self.segments.iter().try_for_each(|segment| segment.add_doclists(term, shadow, doclists))
    }

    pub fn forget_lexicons(&mut self) {
        for block in self.segments.iter_mut().flat_map(|segment| &mut segment.blocks) {
            block.lexicon = LazyLexicon::default();
        }
    }

    pub fn memory_usage(&self) -> usize {
        self.segments.iter().map(Segment::memory_usage).sum()
    }
}
