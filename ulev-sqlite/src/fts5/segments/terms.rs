//! The terms of some consecutive pages of a segment, as a sorted list in memory.
//!
//! A search walks the list as if it were a trie. It keeps the automaton's state after each byte of
//! the current term, so the next term costs only the bytes that it does not share. When a prefix
//! can no longer match, all terms that start with it are skipped. For `cat` within one edit:
//!
//! | Term | Shared bytes | What happens |
//! |---|---|---|
//! | `dab` | 0 | three steps, and `dab` is dead |
//! | `dabs` | 3 | skipped, because it shares all 3 bytes |
//! | `dat` | 2 | one step from the state after `da`, and a match |

use std::cell::Cell;
use std::ops::{Range, RangeInclusive};

use ulev_core::{Automaton, Distance, Pattern};
use ulev_repair::engine::TERM_SEPARATOR;

use super::leaf::{Leaf, MAIN_INDEX};
use crate::error::{Error, Result};
use crate::fts5::table::Fts5Table;

/// Counts of shared bytes stop here, which leaves a spare bit for comparing several at once.
const MOST_SHARED: usize = 0x7f;

/// The counts that are compared at once, as the bytes of an integer.
const LANES: usize = size_of::<u64>();

/// A list has a summary of each group of this many terms, by which a walk skips whole groups.
const GROUP_LEN: usize = 16;

/// A low guess at the average bytes of a term, with its separator.
const SHORT_TERM: usize = 6;

/// Up to this many bytes are copied as one number, which is far faster than a call of `memcpy`.
const SHORT_COPY: usize = size_of::<u128>();

/// A term to look up.
#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    pub bytes: &'a [u8],
    /// Its first bytes as a number, which never falls from one term to the next.
    head: u64,
}

impl<'a> Key<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Key { bytes, head: u64::from_be_bytes(padded(bytes)) }
    }
}

/// The terms, each followed by [`TERM_SEPARATOR`].
enum Text {
    Utf8(String),
    /// A tokenizer may make terms of any bytes.
    Bytes(Vec<u8>),
}

pub(super) struct TermList {
    text: Text,
    /// Each term, and then an entry whose `start` is the end of the text.
    entries: Vec<Entry>,
    /// The number of bytes that each term shares with the one before it, up to [`MOST_SHARED`].
    /// Zeros follow, which fill the last group and one more.
    shared: Vec<u8>,
    /// The least of `shared` in each group. Then come [`LANES`] zeros.
    least_shared: Vec<u8>,
    /// The [heads](Key::head) of the first and the last term.
    heads: RangeInclusive<u64>,
    /// The result of the last look-up. Terms are mostly looked up in order, so the next is near it.
    last_place: Cell<usize>,
    /// The pages that the terms were read from.
    pub pages: Vec<Page>,
}

#[derive(Clone, Copy)]
struct Entry {
    /// Where the term starts in the text.
    start: u32,
    /// The part of its doclist that is on its page, whose offsets have 16 bits.
    doclist_start: u16,
    doclist_end: u16,
}

/// A page as it was when its terms were read.
pub(super) struct Page {
    pub number: u32,
    /// A hash of its bytes.
    pub fingerprint: u64,
    first_term: u32,
}

/// A [`TermList`] to which pages are still being added.
#[derive(Default)]
pub(super) struct TermListBuilder {
    text: Vec<u8>,
    entries: Vec<Entry>,
    shared: Vec<u8>,
    pages: Vec<Page>,
    /// The first bytes of the last term. Reading them from `text` would wait for its latest writes.
    last_start: u128,
}

impl TermListBuilder {
    /// A builder with room for terms of this many bytes.
    pub fn with_capacity(bytes: usize) -> Self {
        TermListBuilder {
            text: Vec::with_capacity(bytes),
            entries: Vec::with_capacity(bytes / SHORT_TERM),
            shared: Vec::with_capacity(bytes / SHORT_TERM),
            ..Self::default()
        }
    }

    pub fn text_len(&self) -> usize {
        self.text.len()
    }

    /// Adds the terms of a page, without their token data.
    pub fn add_page(&mut self, number: u32, leaf: &Leaf, table: &Fts5Table) -> Result<()> {
        self.pages.push(Page {
            number,
            fingerprint: leaf.fingerprint(),
            first_term: self.entries.len() as u32,
        });
        let mut stored_terms = leaf.terms()?;
        let mut most_shared = 0;
        while let Some(stored) = stored_terms.next()? {
            if stored.shared > most_shared {
                return Err(Error::damaged("a term shares more bytes than the one before it has"));
            }
            most_shared = stored.shared + stored.suffix.len();
            // The page's own count includes the byte of the index.
            let (shared, suffix) = match (stored.shared, stored.suffix) {
                (0, [MAIN_INDEX, suffix @ ..]) => (0, suffix),
                (0, _) => break,
                (shared, suffix) => (shared - 1, suffix),
            };
            let rest_of_page = &leaf.bytes[stored.doclist.start - suffix.len()..];
            let suffix_len = table.without_token_data(suffix).len();
            self.add(shared, rest_of_page, suffix_len, stored.doclist)?;
        }
        Ok(())
    }

    /// Adds the term that is `shared` bytes of the one before, and `len` bytes of `source`.
    #[inline]
    fn add(
        &mut self,
        shared: usize,
        source: &[u8],
        len: usize,
        doclist: Range<usize>,
    ) -> Result<()> {
        let start = self.text.len();
        let previous_start = self.entries.last().map_or(0, |entry| entry.start as usize);
        let previous = &self.text[previous_start..start.saturating_sub(TERM_SEPARATOR.len_utf8())];
        // If more is shared than was kept, the two differ only in their token data.
        let suffix = if shared > previous.len() { &[] } else { &source[..len] };
        let shared = shared.min(previous.len());
        // The first term of a page is written in full, so it may share more than it says.
        let more = common_prefix_len(&previous[shared..], suffix);
        // FTS5 cuts a token at 32,768 bytes.
        if suffix.get(more) < previous.get(shared + more)
            || u16::try_from(shared + suffix.len()).is_err()
        {
            return Err(Error::damaged("a term is out of order or too long"));
        }
        self.shared.push((shared + more).min(MOST_SHARED) as u8);
        self.entries.push(Entry {
            start: start as u32,
            doclist_start: doclist.start as u16,
            doclist_end: doclist.end as u16,
        });

        if shared < SHORT_COPY
            && suffix.len() <= SHORT_COPY
            && let Some(&chunk) = source.first_chunk()
        {
            self.text.extend_from_slice(&self.last_start.to_le_bytes());
            self.text.truncate(start + shared);
            self.text.extend_from_slice(&chunk);
            self.text.truncate(start + shared + suffix.len());
            let bits = shared as u32 * u8::BITS;
            self.last_start &= !(u128::MAX << bits);
            self.last_start |= u128::from_le_bytes(chunk) << bits;
        } else {
            self.text.extend_from_within(previous_start..previous_start + shared);
            self.text.extend_from_slice(suffix);
            self.last_start = u128::from_le_bytes(padded(&self.text[start..]));
        }
        self.text.push(TERM_SEPARATOR as u8);
        Ok(())
    }

    pub fn finish(self) -> TermList {
        let TermListBuilder { mut text, mut entries, mut shared, pages, .. } = self;
        entries.push(Entry { start: text.len() as u32, doclist_start: 0, doclist_end: 0 });
        text.shrink_to_fit();
        entries.shrink_to_fit();
        shared.resize(shared.len().next_multiple_of(GROUP_LEN) + GROUP_LEN, 0);
        shared.shrink_to_fit();
        let (groups, _) = shared.as_chunks::<GROUP_LEN>();
        let least = groups.iter().map(|group| group.iter().copied().fold(u8::MAX, u8::min));
        let least_shared = least.chain([0; LANES]).collect();
        let text = String::from_utf8(text)
            .map_or_else(|error| Text::Bytes(error.into_bytes()), Text::Utf8);
        let mut list = TermList {
            text,
            entries,
            shared,
            least_shared,
            heads: 0..=0,
            last_place: Cell::new(0),
            pages,
        };
        if let Some(last) = list.len().checked_sub(1) {
            list.heads = Key::new(list.term(0)).head..=Key::new(list.term(last)).head;
        }
        list
    }
}

/// The first bytes of a term, and then zeros.
#[inline]
fn padded<const LEN: usize>(term: &[u8]) -> [u8; LEN] {
    match term.first_chunk() {
        Some(&start) => start,
        None => std::array::from_fn(|index| term.get(index).copied().unwrap_or(0)),
    }
}

/// The place of the first count that is at most `most`. Counts are read [`LANES`] at a time, so up to
/// that many at the end may be missed.
#[inline(always)]
fn first_at_most(most: u8, counts: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::from_le_bytes([1; LANES]);
    const SPARE_BITS: u64 = ONES << 7;
    let (chunks, _) = counts.as_chunks::<LANES>();
    chunks.iter().enumerate().find_map(|(number, &chunk)| {
        // Subtracting `most + 1` clears the spare bit of each count that is at most `most`.
        let differences = (u64::from_le_bytes(chunk) | SPARE_BITS) - ONES * (u64::from(most) + 1);
        let found = !differences & SPARE_BITS;
        (found != 0).then(|| number * LANES + (found.trailing_zeros() / u8::BITS) as usize)
    })
}

/// The number of bytes with which both `a` and `b` start.
#[inline]
fn common_prefix_len(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

/// Whether `a` sorts before `b`. Terms mostly differ in their first bytes, where this is faster
/// than a call of `memcmp`.
#[inline]
fn is_less(a: &[u8], b: &[u8]) -> bool {
    let shared = common_prefix_len(a, b);
    a.get(shared) < b.get(shared)
}

impl TermList {
    pub fn len(&self) -> usize {
        self.entries.len() - 1
    }

    fn bytes(&self) -> &[u8] {
        match &self.text {
            Text::Utf8(text) => text.as_bytes(),
            Text::Bytes(bytes) => bytes,
        }
    }

    #[inline]
    fn term(&self, index: usize) -> &[u8] {
        let end = self.entries[index + 1].start as usize - TERM_SEPARATOR.len_utf8();
        &self.bytes()[self.entries[index].start as usize..end]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).map(|index| self.term(index))
    }

    /// The number of terms for which `is_before` holds. They must all come before the others.
    fn count_while(&self, is_before: impl Fn(&[u8]) -> bool) -> usize {
        let mut low = 0;
        let mut high = self.len();
        // Most lists of a large segment lie wholly on one side.
        if high == 0 || !is_before(self.term(0)) {
            return 0;
        }
        if is_before(self.term(high - 1)) {
            return high;
        }
        // Probe at growing distances from the last result, before the binary search takes over.
        let last = self.last_place.get().min(high - 1);
        if is_before(self.term(last.saturating_sub(1))) {
            low = last;
            for probe in [last, last + 1, last + 8].map(|probe| probe.min(high - 1)) {
                if !is_before(self.term(probe)) {
                    high = probe;
                    break;
                }
                low = probe + 1;
            }
        }
        while low < high {
            let middle = low.midpoint(high);
            if is_before(self.term(middle)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        self.last_place.set(low);
        low
    }

    /// A quick test that rules out most of a segment's lists.
    #[inline]
    pub fn may_hold(&self, term: Key<'_>) -> bool {
        self.heads.contains(&term.head)
    }

    /// The page of each copy of `term`, and the start of its doclist there. There is a copy for each
    /// of its token data.
    pub fn places_of(&self, term: &[u8]) -> impl Iterator<Item = (&Page, Range<usize>)> {
        let first = self.count_while(|other| is_less(other, term));
        (first..self.len()).take_while(move |&index| self.term(index) == term).map(|index| {
            let after = self.pages.partition_point(|page| page.first_term as usize <= index);
            let entry = self.entries[index];
            (&self.pages[after - 1], entry.doclist_start.into()..entry.doclist_end.into())
        })
    }

    /// The range of the terms that start with `start`.
    pub fn starting_with(&self, start: &[u8]) -> Range<usize> {
        let end = self.count_while(|term| !is_less(start, term.get(..start.len()).unwrap_or(term)));
        self.count_while(|term| is_less(term, start))..end
    }

    /// Appends the terms of a range that match `pattern` to `found`. Returns the number of steps
    /// that the automaton took.
    pub fn walk<'a>(
        &'a self,
        range: Range<usize>,
        pattern: &Pattern,
        found: &mut Vec<(&'a [u8], Distance)>,
    ) -> usize {
        if range.is_empty() {
            return 0;
        }
        let mut index = range.start;
        let mut steps = 0;
        // `states[n]` is the state after `n` bytes of the current term. All of them are live.
        let mut states = vec![pattern.initial()];
        'terms: while index < range.end {
            let term = self.term(index);
            states.truncate(usize::from(self.shared[index]) + 1);
            for depth in states.len() - 1..term.len() {
                let state = pattern.step(&states[depth], term[depth]);
                steps += 1;
                if !pattern.is_live(&state) {
                    index = self.next_sharing_at_most(depth, index);
                    continue 'terms;
                }
                states.push(state);
            }
            let mut end = index + 1;
            if let Some(distance) = pattern.distance_at(&states[term.len()]) {
                // Once a prefix has matched exactly, so do all of its completions.
                let is_settled = |state| {
                    pattern.distance_at(state) == Some(distance) && pattern.always_matches(state)
                };
                if distance == 0
                    && let Some(depth) = states[1..].iter().position(is_settled)
                    && depth < MOST_SHARED
                {
                    end = self.next_sharing_at_most(depth, index).min(range.end);
                }
                found.extend((index..end).map(|index| (self.term(index), distance)));
            }
            index = end;
        }
        steps
    }

    /// The first term after that at `index` that shares no more than `bytes` bytes with it.
    #[inline]
    fn next_sharing_at_most(&self, bytes: usize, index: usize) -> usize {
        let most = bytes.min(MOST_SHARED) as u8;
        let next = index + 1;
        if let Some(offset) = first_at_most(most, &self.shared[next..][..GROUP_LEN]) {
            return next + offset;
        }
        // The zeros at the end stop both searches.
        let mut group = next / GROUP_LEN + 1;
        group += first_at_most(most, &self.least_shared[group..]).unwrap_or(0);
        let start = group * GROUP_LEN;
        start + first_at_most(most, &self.shared[start..]).unwrap_or(0)
    }

    /// Gives `visit` the terms that are text, with [`TERM_SEPARATOR`] between them.
    pub fn scan(&self, visit: &mut dyn FnMut(&str)) {
        match &self.text {
            Text::Utf8(text) => text.strip_suffix(TERM_SEPARATOR).into_iter().for_each(visit),
            Text::Bytes(_) => self.iter().flat_map(str::from_utf8).for_each(visit),
        }
    }

    pub fn memory_usage(&self) -> usize {
        self.bytes().len()
            + size_of_val(&self.entries[..])
            + size_of_val(&self.shared[..])
            + size_of_val(&self.least_shared[..])
            + size_of_val(&self.pages[..])
    }
}

#[cfg(test)]
mod tests {
    use ulev_core::Metric;

    use super::*;

    #[test]
    fn walks_and_look_ups_agree_with_a_scan() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut word = || {
            let start = ["", "b", &"c".repeat(MOST_SHARED - 2)][rng.usize(..3)].to_owned();
            let letters = ['\u{1}', 'a', 'b', 'c', 'D', '\u{7f}', 'á', 'я', '\u{301}'];
            start + &String::from_iter((0..rng.usize(..7)).map(|_| rng.choice(letters).unwrap()))
        };
        let words = std::collections::BTreeSet::from_iter((0..2000).map(|_| word()));
        let mut builder = TermListBuilder::default();
        builder.pages.push(Page { number: 1, fingerprint: 0, first_term: 0 });
        let mut previous: &[u8] = &[];
        for word in words.iter().map(String::as_bytes) {
            let shared = common_prefix_len(previous, word);
            let source = [&word[shared..], b"the rest of the page"].concat();
            builder.add(shared, &source, word.len() - shared, 0..0).unwrap();
            previous = word;
        }
        let list = builder.finish();
        assert!(list.iter().eq(words.iter().map(String::as_bytes)));
        assert!(list.iter().all(|word| list.may_hold(Key::new(word))));
        assert!(words.iter().all(|word| list.places_of(word.as_bytes()).count() == 1));

        let metrics =
            ["t", "t,prefix", "ms,fold", "e,prefix,fold", "hamming", "typo", "typo,prefix"];
        for round in 0..210 {
            let typed = word();
            assert_eq!(list.places_of(typed.as_bytes()).next().is_some(), words.contains(&typed));
            let metric: Metric = metrics[round % metrics.len()].parse().unwrap();
            let pattern = Pattern::new(&typed, round as u32 % 3, &metric).unwrap();
            let start = &typed.as_bytes()[..typed.len().min(round % 5)];
            let mut found = Vec::new();
            list.walk(list.starting_with(start), &pattern, &mut found);
            let wanted = list.iter().filter(|term| term.starts_with(start));
            let expected = wanted.filter_map(|term| Some((term, pattern.distance(term)?)));
            assert_eq!(found, Vec::from_iter(expected), "{typed}");
        }
    }
}
