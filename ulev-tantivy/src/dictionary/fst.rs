//! Searches the FST in a segment's file with ulev's own walk. This needs no warming.
//!
//! tantivy does not expose that FST, so it is cut out of the dictionary's bytes. All numbers there
//! are little-endian:
//!
//! ```text
//! | FST | term infos | length of the term infos: u64 | version: u32 | dictionary type: u32 |
//! ```

use fst::raw::Fst;
use tantivy::directory::{FileSlice, OwnedBytes};
use tantivy::error::DataCorruption;
use tantivy::index::SegmentComponent;
use tantivy::schema::Field;
use tantivy::termdict::TermDictionary;
use tantivy::{HasLen, SegmentReader};

use super::infos::TermInfos;
use super::{Matcher, Visit, file};

/// The last bytes of a dictionary that we can read: version 1, and type 1, which means an FST.
const KNOWN_END: [u8; 8] = [1, 0, 0, 0, 1, 0, 0, 0];
/// The first bytes of an FST that we can read: version 2 of its format.
const KNOWN_START: [u8; 8] = 2u64.to_le_bytes();
/// The size of the three numbers that end a dictionary.
const FOOTER_LEN: usize = 16;

/// A dictionary in the format that we know.
pub(super) struct FstDictionary {
    fst: Fst<OwnedBytes>,
    infos: TermInfos,
}

/// Opens the FST behind `terms`. `None` if the dictionary has another format, or if a merge has
/// already deleted its file.
pub(super) fn open(
    segment: &SegmentReader,
    field: Field,
    terms: &TermDictionary,
) -> Option<FstDictionary> {
    if cfg!(feature = "quickwit") {
        return None;
    }
    let dictionary = read(&file::open(segment, SegmentComponent::Terms, field)?)?;
    (dictionary.fst.len() == terms.num_terms()).then_some(dictionary)
}

/// Cuts the FST out of a dictionary. `None` if the format is not the one that we know.
pub(super) fn read(dictionary: &FileSlice) -> Option<FstDictionary> {
    let footer_start = dictionary.len().checked_sub(FOOTER_LEN)?;
    let footer = dictionary.slice_from(footer_start).read_bytes().ok()?;
    let infos_len = u64::from_le_bytes(footer.strip_suffix(&KNOWN_END)?.try_into().ok()?);
    let fst_len = footer_start.checked_sub(infos_len.try_into().ok()?)?;
    let bytes = dictionary.slice_to(fst_len).read_bytes().ok()?;
    let fst = bytes.starts_with(&KNOWN_START).then(|| Fst::new(bytes).ok())??;
    let infos = dictionary.slice(fst_len..footer_start).read_bytes().ok()?;
    Some(FstDictionary { infos: TermInfos::open(&infos, fst.len())?, fst })
}

impl FstDictionary {
    pub fn search(&self, matcher: &Matcher, visit: Visit<'_>) -> tantivy::Result<()> {
        let mut is_damaged = false;
        let visit = |key: &[u8], ordinal, distance| match self.infos.get(ordinal) {
            Some(info) => visit(key, distance, &info),
            None => is_damaged = true,
        };
        let walk = matcher.pattern.visit_fst_under(&self.fst, matcher.head(), visit);
        walk.map_err(DataCorruption::comment_only)?;
        if is_damaged {
            return Err(DataCorruption::comment_only("a term has no address of postings").into());
        }
        Ok(())
    }
}
