//! The postings of a term: its doclist in one segment, and all of its doclists merged.
//!
//! A doclist has an entry for each row: the rowid, the length of a position list, and that list.
//! The first rowid of a doclist and of a page is written in full, and each other one as its
//! distance from the one before. An entry without positions says that the row no longer holds the
//! term, and so cancels the entries of older segments.

use std::ops::Range;
use std::rc::Rc;

use super::leaf::Leaf;
use super::segment::Segment;
use super::shadow::Shadow;
use super::varint::{take_u31, take_varint};
use crate::error::{Error, Result};
use crate::fts5::table::Detail;

/// In a position list, this number is followed by that of a column, whose positions come next.
const NEXT_COLUMN: u32 = 1;

/// Any other number is the distance from the position before, plus this.
const DISTANCE_BIAS: u32 = 2;

/// A cursor in the doclist of one term in one segment.
#[derive(Clone)]
pub(in crate::fts5) struct Doclist<'a> {
    segment: &'a Segment,
    /// The term's [token data](crate::fts5::table::Fts5Table::has_token_data).
    token_data: Vec<u8>,
    page: u32,
    leaf: Rc<Leaf>,
    /// The bytes of the doclist in `leaf` that have not been read.
    unread: Range<usize>,
    /// The rowid of the entry that is being read.
    rowid: i64,
    /// Whether the next rowid is the first of the doclist or of a page.
    is_first: bool,
}

impl<'a> Doclist<'a> {
    pub(super) fn new(
        segment: &'a Segment,
        token_data: &[u8],
        page: u32,
        leaf: Rc<Leaf>,
        start: Range<usize>,
    ) -> Self {
        let token_data = token_data.to_vec();
        Doclist { segment, token_data, page, leaf, unread: start, rowid: 0, is_first: true }
    }

    /// Whether it may go on beyond the page that it has reached.
    pub fn has_more_pages(&self) -> bool {
        self.leaf.is_open_at(self.unread.end) && self.page < self.segment.extent.last_page
    }

    /// Whether its first entry is that of a row that holds the term.
    pub fn starts_live(&self, shadow: &mut Shadow<'_>) -> Result<bool> {
        let mut doclist = self.clone();
        let mut is_live = false;
        if doclist.read_rowid(shadow)? {
            doclist.read_positions(shadow, &mut |_, _| {
                is_live = true;
                Ok(())
            })?;
        }
        Ok(is_live)
    }

    /// Reads the start of an entry, and returns whether there is one.
    #[inline(always)]
    fn read_rowid(&mut self, shadow: &mut Shadow<'_>) -> Result<bool> {
        if self.unread.is_empty() && !self.turn_page(shadow)? {
            return Ok(false);
        }
        let mut bytes = &self.leaf.bytes[self.unread.clone()];
        let base = if self.is_first { 0 } else { self.rowid };
        self.rowid = base.wrapping_add(take_varint(&mut bytes)? as i64);
        self.is_first = false;
        self.unread.start = self.unread.end - bytes.len();
        Ok(true)
    }

    /// Reads the rest of the entry. If the row holds the term, `visit` gets its position list.
    #[inline(always)]
    fn read_positions(
        &mut self,
        shadow: &mut Shadow<'_>,
        visit: &mut impl FnMut(i64, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut bytes = &self.leaf.bytes[self.unread.clone()];
        let (len, holds_term) = if shadow.table.detail == Detail::Rows {
            (0, take_marks(&mut bytes))
        } else {
            // The lowest bit says whether the entry replaces an older one, which only merges need.
            let len = take_u31(&mut bytes)? as usize >> 1;
            (len, len > 0)
        };
        self.unread.start = self.unread.end - bytes.len();

        let gathered;
        let list = if let Some(list) = bytes.get(..len) {
            self.unread.start += len;
            list
        } else {
            gathered = self.gather(len, shadow)?;
            &gathered
        };
        if holds_term && !self.segment.tombstones.contains(self.rowid) {
            visit(self.rowid, list)?;
        }
        Ok(())
    }

    /// Reads the rest of the entry, and the entries after it up to the rowid `end`. Returns whether
    /// there is another.
    #[inline(always)]
    fn read_run(
        &mut self,
        end: i64,
        shadow: &mut Shadow<'_>,
        visit: &mut impl FnMut(i64, &[u8]) -> Result<()>,
    ) -> Result<bool> {
        loop {
            self.read_positions(shadow, visit)?;
            let has_more = self.read_rowid(shadow)?;
            if !has_more || self.rowid >= end {
                return Ok(has_more);
            }
        }
    }

    /// Reads `len` bytes that span several pages.
    #[cold]
    fn gather(&mut self, len: usize, shadow: &mut Shadow<'_>) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while bytes.len() < len {
            if !self.turn_page(shadow)? {
                return Err(Error::damaged("a position list is cut off"));
            }
            let here = self.unread.len().min(len - bytes.len());
            bytes.extend_from_slice(&self.leaf.bytes[self.unread.start..][..here]);
            self.unread.start += here;
        }
        Ok(bytes)
    }

    /// Goes on to a page that has an unread part of the doclist, and returns whether there is one.
    /// `secure-delete` can leave empty pages in between.
    #[cold]
    fn turn_page(&mut self, shadow: &mut Shadow<'_>) -> Result<bool> {
        while self.unread.is_empty() && self.has_more_pages() {
            self.page += 1;
            self.leaf = shadow.leaf(self.segment.extent.id, self.page)?;
            self.unread = self.leaf.continuation()?;
            self.is_first = true;
        }
        Ok(!self.unread.is_empty())
    }
}

/// Reads what follows a rowid under `detail=none`, and returns whether the row holds the term. One
/// zero byte says that it was deleted, and a second one that it was then inserted again.
#[inline]
fn take_marks(bytes: &mut &[u8]) -> bool {
    let zeros = bytes.iter().take(2).take_while(|&&byte| byte == 0).count();
    *bytes = &bytes[zeros..];
    zeros != 1
}

/// Reads a term's doclists, which must be given from the oldest to the newest.
///
/// `visit` gets each row that holds the term, in ascending order, with its position list. A row
/// comes once for each token data with which it holds the term. Each page is fetched by a statement,
/// so an interrupt is noticed.
#[inline]
pub(in crate::fts5) fn merge(
    doclists: &mut Vec<Doclist<'_>>,
    shadow: &mut Shadow<'_>,
    mut visit: impl FnMut(i64, &[u8]) -> Result<()>,
) -> Result<()> {
    for index in (0..doclists.len()).rev() {
        if !doclists[index].read_rowid(shadow)? {
            doclists.remove(index);
        }
    }
    // Of several doclists at the lowest rowid, this finds the oldest.
    while let Some(index) = (0..doclists.len()).min_by_key(|&index| doclists[index].rowid) {
        let (older, rest) = doclists.split_at_mut(index);
        let (doclist, newer) = rest.split_at_mut(1);
        let doclist = &mut doclist[0];
        let replaces =
            |it: &Doclist<'_>| it.rowid == doclist.rowid && it.token_data == doclist.token_data;
        let has_more = if newer.iter().any(replaces) {
            doclist.read_positions(shadow, &mut |_, _| Ok(()))?;
            doclist.read_rowid(shadow)?
        } else {
            // Segments mostly hold long runs of rows that no other has.
            let next_of_others = older.iter().chain(&*newer).map(|it| it.rowid).min();
            doclist.read_run(next_of_others.unwrap_or(i64::MAX), shadow, &mut visit)?
        };
        if !has_more {
            doclists.remove(index);
        }
    }
    Ok(())
}

/// Gives `found` the column and the position of each token in a position list.
///
/// The list `2, 5, 1, 3, 6` has the positions 0 and 3 in the column 0, and 4 in the column 3.
#[inline(always)]
pub(in crate::fts5) fn for_each_position(
    mut list: &[u8],
    mut found: impl FnMut(u32, u32) -> Result<()>,
) -> Result<()> {
    let mut column = 0;
    let mut position = 0u32;
    while !list.is_empty() {
        let number = take_u31(&mut list)?;
        if number == NEXT_COLUMN {
            column = take_u31(&mut list)?;
            position = 0;
            continue;
        }
        let distance = number.checked_sub(DISTANCE_BIAS);
        position = distance
            .map(|distance| position + distance)
            .filter(|&position| i32::try_from(position).is_ok())
            .ok_or_else(|| Error::damaged("a position is out of range"))?;
        found(column, position)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn positions_start_again_in_each_column() {
        let mut tokens = Vec::new();
        let found = |column, position| {
            tokens.push((column, position));
            Ok(())
        };
        super::for_each_position(&[2, 5, 1, 3, 6], found).unwrap();
        assert_eq!(tokens, [(0, 0), (0, 3), (3, 4)]);
    }
}
