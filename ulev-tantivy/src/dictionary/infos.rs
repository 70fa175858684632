//! Reads a term's `TermInfo` by its ordinal, which is what the FST maps the term to.
//!
//! tantivy offers that only by the term's text, which walks the FST a second time. All numbers in
//! its store are little-endian:
//!
//! ```text
//! | length of the headers: u64 | number of terms: u64 | a header for each block | the blocks |
//! ```
//!
//! A block has 256 terms. Its header holds the first term's info whole. Each later term is three
//! packed numbers: where its postings and its positions start, relative to those of the first term,
//! and its number of documents. They end where the next term's start.

use tantivy::directory::OwnedBytes;
use tantivy::postings::TermInfo;

const TERMS_PER_BLOCK: usize = 256;

/// The size of a header, whose fields are those that [`Header::read`] takes.
const HEADER_LEN: usize = 39;

/// A packed number has at most this many bits, so it lies within eight bytes.
const MAX_BITS: usize = 56;

pub(super) struct TermInfos {
    headers: OwnedBytes,
    blocks: OwnedBytes,
}

struct Header {
    /// Where the block's packed numbers start.
    offset: usize,
    first: TermInfo,
    documents_bits: usize,
    postings_bits: usize,
    positions_bits: usize,
}

impl TermInfos {
    /// `None` if the bytes are not a store of this many terms.
    pub fn open(store: &OwnedBytes, terms: usize) -> Option<TermInfos> {
        let mut rest = store.as_slice();
        let headers_len = take::<8>(&mut rest)?;
        let stored_terms = take::<8>(&mut rest)?;
        let is_known = stored_terms == terms
            && headers_len == terms.div_ceil(TERMS_PER_BLOCK) * HEADER_LEN
            && headers_len <= rest.len();
        let start = store.len() - rest.len();
        is_known.then(|| TermInfos {
            headers: store.slice(start..start + headers_len),
            blocks: store.slice(start + headers_len..store.len()),
        })
    }

    /// `None` if the store is damaged.
    pub fn get(&self, ordinal: u64) -> Option<TermInfo> {
        let ordinal = usize::try_from(ordinal).ok()?;
        let header = Header::read(self.headers.get(ordinal / TERMS_PER_BLOCK * HEADER_LEN..)?)?;
        let Some(packed_before) = (ordinal % TERMS_PER_BLOCK).checked_sub(1) else {
            return Some(header.first);
        };
        let block = self.blocks.get(header.offset..)?;
        let Header { first, documents_bits, postings_bits, positions_bits, .. } = header;
        let term_bits = postings_bits + positions_bits + documents_bits;
        let range = |base: usize, at: usize, bits: usize| {
            let start = base.checked_add(unpack(block, at, bits)?)?;
            let end = base.checked_add(unpack(block, at + term_bits, bits)?)?;
            Some(start..end)
        };
        let postings_at = packed_before * term_bits;
        let positions_at = postings_at + postings_bits;
        Some(TermInfo {
            doc_freq: unpack(block, positions_at + positions_bits, documents_bits)? as u32,
            postings_range: range(first.postings_range.start, postings_at, postings_bits)?,
            positions_range: range(first.positions_range.start, positions_at, positions_bits)?,
        })
    }
}

impl Header {
    fn read(mut bytes: &[u8]) -> Option<Header> {
        let bytes = &mut bytes;
        let range = |bytes: &mut &[u8]| {
            let start = take::<8>(bytes)?;
            Some(start..start.checked_add(take::<4>(bytes)?)?)
        };
        Some(Header {
            offset: take::<8>(bytes)?,
            first: TermInfo {
                doc_freq: take::<4>(bytes)? as u32,
                postings_range: range(bytes)?,
                positions_range: range(bytes)?,
            },
            documents_bits: take::<1>(bytes)?,
            postings_bits: take::<1>(bytes)?,
            positions_bits: take::<1>(bytes)?,
        })
    }
}

/// Takes a number of `LEN` bytes from the start of `bytes`.
fn take<const LEN: usize>(bytes: &mut &[u8]) -> Option<usize> {
    let mut number = [0; 8];
    number[..LEN].copy_from_slice(bytes.split_off(..LEN)?);
    u64::from_le_bytes(number).try_into().ok()
}

/// The number of this many bits that starts at a bit of a block.
fn unpack(block: &[u8], at: usize, bits: usize) -> Option<usize> {
    let rest = block.get(at / 8..).filter(|_| bits <= MAX_BITS)?;
    let bytes = rest.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 8];
        padded[..rest.len()].copy_from_slice(rest);
        padded
    });
    (u64::from_le_bytes(bytes) >> (at % 8) & ((1 << bits) - 1)).try_into().ok()
}
