//! What a connection keeps of one segment, and how that is brought up to date.

use super::doclist::Doclist;
use super::leaf::{MAIN_INDEX, fingerprint};
use super::lexicon::LazyLexicon;
use super::shadow::{Shadow, rowid_of};
use super::structure::Extent;
use super::terms::{Key, TermList, TermListBuilder};
use super::tombstones::Tombstones;
use crate::error::Result;
use crate::fts5::change::Change;

/// A block ends with the page that brings its terms to this many bytes. It is the unit that is read
/// again after an edit. Building its lexicon cannot be interrupted, and takes about 10 ms.
const BLOCK_BYTES: usize = 128 << 10;

/// The terms of a page of FTS5's default size seldom take more bytes than this.
const PAGE_BYTES: usize = 4 << 10;

pub(super) struct Segment {
    pub extent: Extent,
    pub tombstones: Tombstones,
    /// They have every term of the segment, with its page. They may also have terms that a merge
    /// or `secure-delete` has since removed, because each page is checked before use.
    pub blocks: Vec<Block>,
    /// Whether all blocks were read from committed data, so that no rollback can add a term.
    is_committed: bool,
}

/// The terms of the pages that follow those of the block before.
pub(super) struct Block {
    pub terms: TermList,
    pub lexicon: LazyLexicon,
    last_page: u32,
}

/// What [`Segment::refresh`] found.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    /// Too little was written for the segment to have been replaced, and it has not grown.
    Kept,
    /// All of its pages were read again, and are the same.
    Verified,
    /// Its postings may differ.
    Changed,
}

impl Segment {
    /// A segment whose terms have yet to be read.
    pub fn new(extent: Extent) -> Segment {
        Segment {
            extent,
            tombstones: Tombstones::default(),
            blocks: Vec::new(),
            is_committed: false,
        }
    }

    /// Brings the segment up to date with the one that now has its id and this extent.
    pub fn refresh(
        &mut self,
        extent: Extent,
        change: &Change,
        shadow: &mut Shadow<'_>,
    ) -> Result<Outcome> {
        let is_same = self.is_certainly_same(extent, change);
        let has_grown = extent.last_page > self.extent.last_page;
        self.tombstones = Tombstones::read(shadow, extent)?;
        self.extent = extent;
        if is_same && !has_grown {
            return Ok(Outcome::Kept);
        }

        self.is_committed = false;
        let pages = shadow.pages_with_terms(extent)?;
        let mut unread = &pages[..];
        // The pages without a term are not compared.
        let is_all = pages.len() == extent.pages() as usize;
        let mut outcome = if is_all { Outcome::Verified } else { Outcome::Changed };
        for block in std::mem::take(&mut self.blocks) {
            let own;
            (own, unread) = unread.split_at(unread.partition_point(|&it| it <= block.last_page));
            if is_same || self.is_unchanged(&block, own, shadow)? {
                self.blocks.push(block);
            } else {
                self.add_blocks(own, shadow)?;
                outcome = Outcome::Changed;
            }
        }
        if !unread.is_empty() {
            self.add_blocks(unread, shadow)?;
            outcome = Outcome::Changed;
        }
        self.is_committed = !shadow.is_writing();
        Ok(outcome)
    }

    /// Whether the segment that now has this id and `extent` must be the one that was read.
    ///
    /// For its id to be used again, each of its pages has to be deleted and a new one written. SQLite
    /// counts each as a changed row. Short of that, FTS5 only removes terms, and appends pages during
    /// a merge.
    fn is_certainly_same(&self, extent: Extent, change: &Change) -> bool {
        let Change::Limited { own_rows, other_rowids } = change else { return false };
        let first = rowid_of(extent.id, extent.first_page);
        let last = rowid_of(extent.id, extent.last_page);
        self.is_committed
            && *own_rows < self.extent.pages()
            && other_rowids.iter().all(|rowids| *rowids.end() < first || *rowids.start() > last)
            && extent.first_page >= self.extent.first_page
            && extent.last_page >= self.extent.last_page
    }

    /// Whether `block` was read from just these pages, as they are now.
    fn is_unchanged(&self, block: &Block, pages: &[u32], shadow: &mut Shadow<'_>) -> Result<bool> {
        if !block.terms.pages.iter().map(|page| &page.number).eq(pages) {
            return Ok(false);
        }
        for page in &block.terms.pages {
            if fingerprint(shadow.page(self.extent.id, page.number)?) != page.fingerprint {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Reads the terms of `pages` into new blocks.
    fn add_blocks(&mut self, mut pages: &[u32], shadow: &mut Shadow<'_>) -> Result<()> {
        while !pages.is_empty() {
            let bytes = PAGE_BYTES.saturating_mul(pages.len()).min(BLOCK_BYTES + PAGE_BYTES);
            let mut terms = TermListBuilder::with_capacity(bytes);
            let mut last_page = 0;
            while terms.text_len() < BLOCK_BYTES
                && let Some(&page) = pages.split_off_first()
            {
                let leaf = shadow.leaf(self.extent.id, page)?;
                terms.add_page(page, &leaf, shadow.table)?;
                last_page = page;
            }
            let terms = terms.finish();
            self.blocks.push(Block { terms, lexicon: LazyLexicon::default(), last_page });
        }
        Ok(())
    }

    /// Appends the doclist of `term` to `doclists`, or one for each of its token data.
    pub fn add_doclists<'a>(
        &'a self,
        term: Key<'_>,
        shadow: &mut Shadow<'_>,
        doclists: &mut Vec<Doclist<'a>>,
    ) -> Result<()> {
        // A merge that is under way deletes the pages that it has copied.
        let mut first_unread = self.extent.first_page;
        let lists = self.blocks.iter().map(|block| &block.terms).filter(|it| it.may_hold(term));
        for (page, start) in lists.flat_map(|list| list.places_of(term.bytes)) {
            if page.number < first_unread {
                continue;
            }
            first_unread = page.number + 1;
            let leaf = shadow.leaf(self.extent.id, page.number)?;
            if !shadow.table.has_token_data && leaf.fingerprint() == page.fingerprint {
                doclists.push(Doclist::new(self, &[], page.number, leaf, start));
            } else {
                self.find_doclists_in_page(term.bytes, page.number, shadow, doclists)?;
            }
        }
        Ok(())
    }

    /// Looks for `term` in a page that has been edited since it was read, or that has token data.
    fn find_doclists_in_page<'a>(
        &'a self,
        term: &[u8],
        page: u32,
        shadow: &mut Shadow<'_>,
        doclists: &mut Vec<Doclist<'a>>,
    ) -> Result<()> {
        let leaf = shadow.leaf(self.extent.id, page)?;
        let mut key = Vec::new();
        let mut stored_terms = leaf.terms()?;
        while let Some(stored) = stored_terms.next()? {
            stored.apply_to(&mut key)?;
            let rest = key.strip_prefix(&[MAIN_INDEX]).and_then(|own| own.strip_prefix(term));
            if let Some(data) = rest.filter(|it| shadow.table.without_token_data(it).is_empty()) {
                doclists.push(Doclist::new(self, data, page, leaf.clone(), stored.doclist));
            }
        }
        Ok(())
    }

    pub fn memory_usage(&self) -> usize {
        let blocks =
            self.blocks.iter().map(|it| it.terms.memory_usage() + it.lexicon.memory_usage());
        blocks.sum::<usize>() + self.tombstones.memory_usage()
    }
}
