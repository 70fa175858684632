//! Inserting, removing and changing words, without building the index again each time.
//!
//! The index never changes. A new word goes into a second, small set of structures that can grow. A
//! word of the index that is removed or given another frequency is marked as superseded, and in the
//! second case it is added to the small set under its old id. A search asks both and merges the
//! hits. Once the changes have grown to a fixed share of the index, the two are built into a new
//! index. That takes long, but happens so seldom that each change pays for only a few words.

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
/// Likewise for their records, in the units of a rank. This bounds the changes if words are huge.
const FEW_UNITS: Rank = 1 << 16;

/// Everything that has changed since the index was built.
#[derive(Clone)]
pub(super) struct Changes {
    /// The changed words, in the order of their first change. Their ranks say nothing about merit.
    pub words: Words,
    pub filter: Filter,
    /// Serves the searches that the FST serves in the index, and finds a word by its text.
    tree: RadixTree,
    /// The rank of each id whose word is here.
    ranks: HashMap<WordId, Rank>,
    /// A bit for each id of the index, which is set if its record there no longer counts.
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

    /// Whether the index's record of this id still counts.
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

    /// Stores an entry. A word that was here before uses its old record again, so that changing one
    /// word over and over leaves nothing behind.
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
                self.words.rewrite(rank, Entry { text, id: REMOVED, frequency: 0 });
                self.tree.insert(&self.words, rank);
            }
            None => {
                self.supersede(id);
                self.count += 1;
            }
        }
    }

    fn have_outgrown(&self, index: &Index) -> bool {
        self.count > FEW_CHANGES + index.len() / WORDS_PER_CHANGE
            || self.words.end() > FEW_UNITS + index.words.end() / WORDS_PER_CHANGE as Rank
    }

    fn merit(&self, found: Scored) -> Merit<'_> {
        Merit::of(found.cost(), self.words.record(found.rank()))
    }

    /// Leaves the best `k` distinct matches among the changed words that have not been removed.
    pub fn keep_best(&self, found: &mut Vec<Scored>, k: usize) {
        found.retain(|found| self.words.record(found.rank()).id() != REMOVED);
        // Comparing merits is slow, so the duplicates and the surplus go first.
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
