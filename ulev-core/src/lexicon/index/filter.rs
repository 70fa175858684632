//! The index that narrows a search to a few candidates: one trie for each end of the words.

use super::alphabet::Alphabet;
use super::keys::Keys;
use super::trie::{Direction, Layout, Trie};
use super::words::Rank;

/// Two tries over the same [`Keys`]. A search may find non-matches in them, but never misses a
/// match.
#[derive(Clone, Default)]
pub(in crate::lexicon) struct Filter {
    /// Reads the words from their start.
    pub forward: Trie,
    /// Reads the words from their end.
    pub backward: Trie,
    /// Only a growable filter keeps its keys. Its tries then hold indexes into this list as their
    /// values, where the tries of a fixed filter hold ranks.
    keys: Option<Keys>,
}

impl Filter {
    /// Builds a filter to which nothing can be added.
    pub fn new<'a>(
        alphabet: &Alphabet,
        words: impl ExactSizeIterator<Item = (Rank, &'a [u8])>,
    ) -> Filter {
        let mut keys = Keys::with_capacity(words.len());
        words.for_each(|(rank, text)| keys.add(alphabet, rank, text));
        let trie = |direction| Trie::new(&keys, direction, Layout::Packed);
        Filter {
            forward: trie(Direction::Forward),
            backward: trie(Direction::Backward),
            keys: None,
        }
    }

    /// Makes an empty filter for [`insert`](Filter::insert).
    pub fn growable() -> Filter {
        let trie = |direction| Trie::new(&Keys::default(), direction, Layout::Growable);
        let keys = Some(Keys::default());
        Filter { forward: trie(Direction::Forward), backward: trie(Direction::Backward), keys }
    }

    /// Adds a word to a [growable](Filter::growable) filter.
    pub fn insert(&mut self, alphabet: &Alphabet, rank: Rank, text: &[u8]) {
        debug_assert!(self.keys.is_some());
        let keys = self.keys.get_or_insert_default();
        let first = keys.list.len();
        keys.add(alphabet, rank, text);
        for key in first as u32..keys.list.len() as u32 {
            self.forward.insert(keys, Direction::Forward, key);
            self.backward.insert(keys, Direction::Backward, key);
        }
    }

    /// Turns values from the tries into the ranks of their words.
    #[inline(always)]
    pub fn resolve(&self, values: &mut [u32]) {
        if let Some(keys) = &self.keys {
            values.iter_mut().for_each(|value| *value = keys.list[*value as usize].rank);
        }
    }

    pub fn memory_usage(&self) -> usize {
        let keys = self.keys.as_ref().map_or(0, Keys::memory_usage);
        self.forward.memory_usage() + self.backward.memory_usage() + keys
    }
}
