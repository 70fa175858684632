//! Reads the posting lists of many terms in a row.
//!
//! Most terms that a search finds are rare, and tantivy takes far longer to open such a list than
//! to decode it. So a list of less than one block is decoded here. It is the gaps between its
//! documents, and then their frequencies if the field has any. Each number has seven bits to a
//! byte, the lowest first, and its last byte has the high bit set:
//!
//! ```text
//! 83  48 81  81  82      the documents 3 and 3 + 200, with the frequencies 1 and 2
//! ```

use std::hint::select_unpredictable;
use std::io;

use tantivy::directory::FileSlice;
use tantivy::index::SegmentComponent;
use tantivy::postings::{BlockSegmentPostings, TermInfo};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::{DocId, HasLen, InvertedIndexReader, SegmentReader};

/// The documents in one of tantivy's bit-packed blocks.
const BLOCK: usize = 128;

/// A field's postings start with its number of tokens, in this many bytes.
const HEADER_LEN: usize = 8;

/// The bit that marks the last byte of a number.
const LAST_BYTE: u8 = 0x80;

/// The posting lists of a field, or `None` if a merge has already deleted their file.
pub(super) fn open(segment: &SegmentReader, field: Field) -> Option<FileSlice> {
    let postings = super::file::open(segment, SegmentComponent::Postings, field)?;
    (postings.len() >= HEADER_LEN).then(|| postings.slice_from(HEADER_LEN))
}

/// The buffers for reading the lists of one field.
#[derive(Default)]
pub(crate) struct ListReader {
    /// tantivy's reader, which takes over a kilobyte.
    blocks: Option<Box<BlockSegmentPostings>>,
    /// The documents of a short list, and then their frequencies.
    numbers: Vec<u32>,
}

impl ListReader {
    /// Gives `visit` a term's documents, a block at a time, and its frequency in each. A field
    /// without frequencies gives none. `file` is what [`open`] gave for the field of `index`.
    pub fn read(
        &mut self,
        index: &InvertedIndexReader,
        file: Option<&FileSlice>,
        info: &TermInfo,
        mut visit: impl FnMut(&[DocId], &[u32]),
    ) -> io::Result<()> {
        let mut unread = info.doc_freq as usize;
        let bytes = info.postings_range.clone();
        if let Some(file) = file
            && unread < BLOCK
            && bytes.start <= bytes.end
            && bytes.end <= file.len()
            && let Some((docs, frequencies)) = self.decode(&file.read_bytes_slice(bytes)?, unread)
        {
            visit(docs, frequencies);
            return Ok(());
        }
        let blocks = match &mut self.blocks {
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

    /// The documents and frequencies of a short list, unless the bytes are no list of `len`.
    fn decode(&mut self, bytes: &[u8], len: usize) -> Option<(&[DocId], &[u32])> {
        if self.numbers.len() < bytes.len() {
            self.numbers.resize(bytes.len(), 0);
        }
        let mut count = 0;
        let mut number = 0;
        let mut shift = 0;
        // No branch predictor can guess where a number ends. So each byte stores the number so far,
        // and only a last byte moves on to the next place.
        for &byte in bytes {
            number |= u32::from(byte & !LAST_BYTE).checked_shl(shift)?;
            self.numbers[count] = number;
            let is_last = byte & LAST_BYTE != 0;
            count += usize::from(is_last);
            number = select_unpredictable(is_last, 0, number);
            shift = select_unpredictable(is_last, 0, shift + 7);
        }
        let (docs, frequencies) = self.numbers[..count].split_at_mut_checked(len)?;
        let mut doc: DocId = 0;
        for gap in &mut *docs {
            doc = doc.checked_add(*gap)?;
            *gap = doc;
        }
        let is_whole = shift == 0 && (frequencies.is_empty() || frequencies.len() == len);
        is_whole.then_some((docs, frequencies))
    }
}

#[cfg(test)]
mod tests {
    use tantivy::schema::{STRING, Schema, TEXT};
    use tantivy::{Index, TantivyDocument};

    use super::*;

    #[test]
    fn only_a_whole_list_is_decoded() {
        let mut reader = ListReader::default();
        let bytes = [0x83, 0x48, 0x81, 0x81, 0x82];
        assert_eq!(reader.decode(&bytes, 2), Some((&[3, 203][..], &[1, 2][..])));
        assert_eq!(reader.decode(&bytes[..3], 2), Some((&[3, 203][..], &[][..])));
        for len in [0, 1, 2, 4] {
            assert_eq!(reader.decode(&bytes[..len], 2), None, "{len} bytes");
        }
        assert_eq!(reader.decode(&[0, 0, 0, 0, 0, 0x81], 1), None);
    }

    #[test]
    fn a_list_of_any_length_is_read_as_tantivy_reads_it() {
        let mut schema = Schema::builder();
        let text = schema.add_text_field("text", TEXT);
        let raw = schema.add_text_field("raw", STRING);
        let index = Index::create_in_ram(schema.build());
        let mut writer = index.writer_with_num_threads(1, 15_000_000).unwrap();
        for number in 0..400 {
            let mut document = TantivyDocument::new();
            // The term `w130` is in the last 130 documents, and `x7` in two that lie far apart.
            let mut words: Vec<_> = (400 - number..200).map(|len| format!("w{len}")).collect();
            words.extend(vec![format!("x{}", number % 200); number + 1]);
            for word in words {
                document.add_text(text, &word);
                document.add_text(raw, &word);
            }
            writer.add_document(document).unwrap();
        }
        writer.commit().unwrap();

        let searcher = index.reader().unwrap().searcher();
        let segment = searcher.segment_reader(0);
        for field in [text, raw] {
            let inverted = segment.inverted_index(field).unwrap();
            let file = open(segment, field).unwrap();
            let mut terms = inverted.terms().stream().unwrap();
            while let Some((_, info)) = terms.next() {
                let [(ours, needed_tantivy), (theirs, _)] = [Some(&file), None].map(|file| {
                    let mut reader = ListReader::default();
                    let mut postings = Vec::new();
                    let add = |docs: &[DocId], frequencies: &[u32]| {
                        let frequencies = frequencies.iter().copied().chain(std::iter::repeat(1));
                        postings.extend(docs.iter().copied().zip(frequencies));
                    };
                    reader.read(&inverted, file, info, add).unwrap();
                    (postings, reader.blocks.is_some())
                });
                assert_eq!(ours, theirs);
                assert_eq!(ours.len(), info.doc_freq as usize);
                assert_eq!(needed_tantivy, ours.len() >= BLOCK);
            }
        }
    }
}
