//! The words themselves, each in one record with its id and frequency.
//!
//! A search that has a candidate needs all three, and so gets them with one cache miss.
//!
//! ```text
//! | id: 32 bits | text length: 21 | frequency length: 4 | is ASCII: 1 | unused: 6 |
//! | text | frequency, in as few bytes as it needs | zeros up to a multiple of 8 bytes |
//! ```

use crate::lexicon::WordId;
use crate::lexicon::storage::array::Array;
use crate::simd::prefetch;

/// Where a word's record starts, in units of [`UNIT`] bytes.
///
/// An index stores its words by falling frequency and then in byte order. So the better of two
/// words has the lower rank, and the words that are asked for most lie together.
pub(in crate::lexicon) type Rank = u32;

/// The rank of no word.
pub(in crate::lexicon) const NO_RANK: Rank = Rank::MAX;

const UNIT: usize = 8;
/// Zeros after the last record, so that a whole vector can be read from the start of any text.
const PADDING: usize = 64;

const LENGTH_SHIFT: u32 = 32;
const LENGTH_MASK: u64 = (1 << 21) - 1;
const FREQUENCY_SHIFT: u32 = 53;
const ASCII_SHIFT: u32 = 57;

/// All that a user stores for one word.
#[derive(Clone, Copy)]
pub(in crate::lexicon) struct Entry<'a> {
    pub text: &'a [u8],
    pub id: WordId,
    pub frequency: u64,
}

impl Entry<'_> {
    fn frequency_len(&self) -> usize {
        size_of::<u64>() - self.frequency.leading_zeros() as usize / 8
    }
}

/// A text as the verification reads it.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a> {
    /// The text and whatever follows it. It is read fastest if this has 64 bytes or more.
    pub padded: &'a [u8],
    pub len: usize,
    /// Whether the text is known to be ASCII.
    pub is_ascii: bool,
}

impl<'a> Text<'a> {
    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        self.padded.get(..self.len).unwrap_or_default()
    }
}

/// A stored word. Every read is checked, so the rank of no record gives nonsense but no panic.
#[derive(Clone, Copy)]
pub(in crate::lexicon) struct Record<'a> {
    header: u64,
    /// Everything after the header.
    rest: &'a [u8],
}

impl<'a> Record<'a> {
    #[inline(always)]
    pub fn id(self) -> WordId {
        WordId(self.header as u32)
    }

    #[inline(always)]
    pub fn text(self) -> Text<'a> {
        let len = (self.header >> LENGTH_SHIFT & LENGTH_MASK) as usize;
        Text { padded: self.rest, len, is_ascii: self.header >> ASCII_SHIFT & 1 == 1 }
    }

    #[inline(always)]
    pub fn frequency(self) -> u64 {
        let bits = 8 * (self.header >> FREQUENCY_SHIFT & 15) as u32;
        let bytes = self.rest.get(self.text().len..).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |bytes| u64::from_le_bytes(*bytes) & !u64::MAX.unbounded_shl(bits))
    }

    #[inline(always)]
    pub fn entry(self) -> Entry<'a> {
        Entry { text: self.text().bytes(), id: self.id(), frequency: self.frequency() }
    }
}

#[derive(Clone, Default)]
pub(in crate::lexicon) struct Words {
    pub records: Array<u8>,
}

impl Words {
    pub fn with_room_for<'a>(entries: impl Iterator<Item = Entry<'a>>) -> Words {
        let size = |entry: Entry| (entry.text.len() + entry.frequency_len()).next_multiple_of(UNIT);
        let total: usize = entries.map(|entry| UNIT + size(entry)).sum();
        Words { records: Vec::with_capacity(total + PADDING).into() }
    }

    /// The rank that the next word will get, which is above all others.
    #[inline(always)]
    pub fn end(&self) -> Rank {
        (self.records.len().saturating_sub(PADDING) / UNIT) as Rank
    }

    pub fn push(&mut self, entry: Entry) -> Rank {
        self.push_with(entry, entry.frequency_len())
    }

    /// Adds a word with room for any frequency, so that it can be [rewritten](Words::rewrite).
    pub fn push_rewritable(&mut self, entry: Entry) -> Rank {
        self.push_with(entry, size_of::<u64>())
    }

    fn push_with(&mut self, entry: Entry, frequency_len: usize) -> Rank {
        debug_assert!(entry.text.len() as u64 <= LENGTH_MASK);
        let header = u64::from(entry.id.0)
            | (entry.text.len() as u64) << LENGTH_SHIFT
            | (frequency_len as u64) << FREQUENCY_SHIFT
            | u64::from(entry.text.is_ascii()) << ASCII_SHIFT;
        let rank = self.end();
        let records = self.records.to_mut();
        records.truncate(rank as usize * UNIT);
        records.extend(header.to_le_bytes());
        records.extend(entry.text);
        records.extend(&entry.frequency.to_le_bytes()[..frequency_len]);
        records.resize(records.len().next_multiple_of(UNIT) + PADDING, 0);
        rank
    }

    /// Replaces the id and frequency of a word that [`push_rewritable`](Words::push_rewritable)
    /// added.
    pub fn rewrite(&mut self, rank: Rank, id: WordId, frequency: u64) {
        let len = self.record(rank).text().len;
        let record = &mut self.records.to_mut()[rank as usize * UNIT..];
        record[..size_of::<u32>()].copy_from_slice(&id.0.to_le_bytes());
        record[UNIT + len..][..size_of::<u64>()].copy_from_slice(&frequency.to_le_bytes());
    }

    #[inline(always)]
    pub fn record(&self, rank: Rank) -> Record<'_> {
        let record = self.records.get((rank as usize).saturating_mul(UNIT)..);
        match record.and_then(<[u8]>::split_first_chunk) {
            Some((header, rest)) => Record { header: u64::from_le_bytes(*header), rest },
            None => Record { header: 0, rest: &[] },
        }
    }

    #[inline(always)]
    pub fn text(&self, rank: Rank) -> &[u8] {
        self.record(rank).text().bytes()
    }

    /// Starts to read the header and the first 16 bytes of text, which may span two cache lines.
    #[inline(always)]
    pub fn prefetch(&self, rank: Rank) {
        prefetch(&self.records, (rank as usize).wrapping_mul(UNIT));
        prefetch(&self.records, (rank as usize + 2).wrapping_mul(UNIT));
    }
}
