//! Finds and reads the posting lists of many terms in a row.

use std::io;

use tantivy::postings::{BlockSegmentPostings, TermInfo};
use tantivy::schema::IndexRecordOption;
use tantivy::{DocId, InvertedIndexReader};

/// The postings of a term in up to this many documents can be copied into its address. Most terms
/// that a search finds are that rare, and tantivy takes far longer to open a list than to decode it.
const LONGEST_COPIED: usize = 4;

/// Where the postings of a term are.
#[derive(Clone)]
pub(crate) struct Address {
    pub info: TermInfo,
    copy: Option<ShortList>,
}

/// As many documents as the term is in, and its frequency in each.
#[derive(Clone, Copy)]
struct ShortList {
    docs: [DocId; LONGEST_COPIED],
    frequencies: [u8; LONGEST_COPIED],
}

impl From<TermInfo> for Address {
    fn from(info: TermInfo) -> Address {
        Address { info, copy: None }
    }
}

/// tantivy's reader takes over a kilobyte, so this reuses one for all terms of a field.
#[derive(Default)]
pub(crate) struct ListReader(Option<Box<BlockSegmentPostings>>);

impl ListReader {
    /// The address of a term, with a copy of its postings if they fit.
    pub fn address(&mut self, index: &InvertedIndexReader, info: TermInfo) -> io::Result<Address> {
        let mut address = Address::from(info);
        if address.info.doc_freq as usize <= LONGEST_COPIED {
            let mut list = ShortList { docs: [0; _], frequencies: [1; _] };
            // A list this short is one block. The search box caps frequencies at 255 too.
            self.read(index, &address, |docs, frequencies| {
                list.docs.iter_mut().zip(docs).for_each(|(copy, &doc)| *copy = doc);
                for (copy, &frequency) in list.frequencies.iter_mut().zip(frequencies) {
                    *copy = frequency.try_into().unwrap_or(u8::MAX);
                }
            })?;
            address.copy = Some(list);
        }
        Ok(address)
    }

    /// Gives `visit` a term's documents, a block at a time, and its frequency in each. A field
    /// without frequencies gives none.
    pub fn read(
        &mut self,
        index: &InvertedIndexReader,
        Address { info, copy }: &Address,
        mut visit: impl FnMut(&[DocId], &[u32]),
    ) -> io::Result<()> {
        let mut unread = info.doc_freq as usize;
        if let Some(ShortList { docs, frequencies }) = copy {
            visit(&docs[..unread], &frequencies.map(u32::from)[..unread]);
            return Ok(());
        }
        let blocks = match &mut self.0 {
            Some(blocks) => {
                index.reset_block_postings_from_terminfo(info, blocks)?;
                blocks
            }
            none => {
                let detail = IndexRecordOption::WithFreqs;
                none.insert(index.read_block_postings_from_terminfo(info, detail)?.into())
            }
        };
        while !blocks.docs().is_empty() {
            visit(blocks.docs(), blocks.freqs());
            unread = unread.saturating_sub(blocks.docs().len());
            if unread == 0 {
                break;
            }
            blocks.advance();
        }
        Ok(())
    }
}
