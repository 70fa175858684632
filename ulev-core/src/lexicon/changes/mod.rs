//! Inserting, removing and changing words, without rebuilding the index each time.
//!
//! The index is immutable. A new word goes into [`Changes`], a second, small set of structures that
//! can grow. When a word of the index is removed, its record there is marked as *superseded*. When
//! its frequency changes, it is superseded too, and is added to the changes under its old id.
//!
//! A search looks in both places and merges the hits. Once the changes reach a fixed share of the
//! index, both are built into a new index. That is slow, but so rare that the amortized cost of a
//! change is that of indexing a few words.

mod methods;
mod radix_tree;
pub(super) mod radix_walk;

use std::collections::HashMap;

use radix_tree::RadixTree;

use super::index::Index;
use super::index::alphabet::Alphabet;
use super::index::filter::Filter;
use super::index::words::{Entry, Rank, Words};
use super::{Merit, Scored, WordId};

/// The id in the record of a changed word that was then removed. No word ever gets it.
const REMOVED: WordId = WordId(u32::MAX);

/// The index is built again when it has fewer than this many words for each changed word. A higher
/// number makes searches faster and changes slower.
const WORDS_PER_CHANGE: usize = 12;
/// Up to this many changed words, building an index would cost more than it saves.
const FEW_CHANGES: usize = 256;
/// The same allowance for the size of their records, in 8-byte units. It limits the memory of the
/// changes when there are few words but they are huge.
const FEW_UNITS: Rank = 1 << 16;

/// Everything that has changed since the index was built.
#[derive(Clone)]
pub(super) struct Changes {
    /// The changed words, in the order of their first change. Unlike in the index, a lower rank
    /// does not mean a better word.
    pub words: Words,
    pub filter: Filter,
    /// Takes the place of the index's FST: it finds a word by its text, and serves the searches
    /// that the filter cannot.
    tree: RadixTree,
    /// The rank of each id whose word is here.
    ranks: HashMap<WordId, Rank>,
    /// A bitmap over the ids of the index. A bit is set if the record there is out of date.
    superseded: Vec<u64>,
    /// The number of records here, plus the number of words that were removed from the index.
    count: usize,
}

impl Changes {
    fn new(index: &Index) -> Changes {
        Changes {
            words: Words::default(),
            filter: Filter::growable(),
            tree: RadixTree::new(),
            ranks: HashMap::new(),
            superseded: vec![0; index.ranks.len().div_ceil(64)],
            count: 0,
        }
    }

    /// Whether the index's record of this id is still current.
    #[inline]
    pub fn keeps(&self, id: WordId) -> bool {
        self.superseded.get(id.index() / 64).is_none_or(|bits| bits >> (id.index() % 64) & 1 == 0)
    }

    fn supersede(&mut self, id: WordId) {
        self.superseded[id.index() / 64] |= 1 << (id.index() % 64);
    }

    pub fn entry_of_id(&self, id: WordId) -> Option<Entry<'_>> {
        self.ranks.get(&id).map(|&rank| self.words.record(rank).entry())
    }

    pub fn entry_of_word(&self, word: &[u8]) -> Option<Entry<'_>> {
        let entry = self.words.record(self.tree.find(&self.words, word)?).entry();
        (entry.id != REMOVED).then_some(entry)
    }

    /// Stores an entry. A word that was here before reuses its record, so that changing one word
    /// repeatedly takes no more memory.
    fn put(&mut self, alphabet: &Alphabet, entry: Entry) {
        let rank = self.tree.find(&self.words, entry.text).unwrap_or_else(|| {
            let rank = self.words.push_rewritable(entry);
            self.filter.insert(alphabet, rank, entry.text);
            self.count += 1;
            rank
        });
        self.words.rewrite(rank, entry);
        self.tree.insert(&self.words, rank);
        self.ranks.insert(entry.id, rank);
    }

    /// Removes a word, whether it is here or in the index.
    fn remove(&mut self, text: &[u8], id: WordId) {
        match self.ranks.remove(&id) {
            Some(rank) => {
                // The filter and the tree cannot delete, so the record stays as a tombstone.
                self.words.rewrite(rank, Entry { text, id: REMOVED, frequency: 0 });
                self.tree.insert(&self.words, rank);
            }
            None => {
                self.supersede(id);
                self.count += 1;
            }
        }
    }

    /// Whether it is time to build a new index.
    fn have_outgrown(&self, index: &Index) -> bool {
        self.count > FEW_CHANGES + index.len() / WORDS_PER_CHANGE
            || self.words.end() > FEW_UNITS + index.words.end() / WORDS_PER_CHANGE as Rank
    }

    fn merit(&self, found: Scored) -> Merit<'_> {
        Merit::of(found.cost(), self.words.record(found.rank()))
    }

    /// Reduces `found` to its best `k` distinct matches, best first, and drops removed words.
    pub fn keep_best(&self, found: &mut Vec<Scored>, k: usize) {
        found.retain(|found| self.words.record(found.rank()).id() != REMOVED);
        // Comparing merits reads the records, which is slow. So drop the duplicates and all but the
        // best k before sorting by merit.
        found.sort_unstable();
        found.dedup();
        if k < found.len() {
            found.select_nth_unstable_by_key(k, |&found| self.merit(found));
            found.truncate(k);
        }
        found.sort_unstable_by_key(|&found| self.merit(found));
    }

    pub fn memory_usage(&self) -> usize {
        self.words.records.memory_usage()
            + self.filter.memory_usage()
            + self.tree.memory_usage()
            + self.ranks.capacity() * size_of::<(WordId, Rank)>()
            + size_of_val(&self.superseded[..])
    }
}
