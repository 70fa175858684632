//! The terms that one search has found, each kept once.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashTable};

/// Most searches find no more terms than this, of no more bytes on average. Room for them is made
/// at once.
pub(super) const USUAL_TERMS: usize = 200;
const USUAL_BYTES: usize = 10;

/// Names a term of one tokenizer within one search. Ids count up from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(u32);

impl TermId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

struct Term {
    text: Range<usize>,
    tokenizer: usize,
    /// The head of its linked list of keys in [`Terms::keys`].
    first_key: Option<usize>,
}

/// An interner for terms, which also holds the engine's keys for each.
///
/// A one-letter prefix finds thousands of terms. To avoid an allocation for each, they share one
/// string and one vector of keys.
pub(crate) struct Terms<Key> {
    text: String,
    terms: Vec<Term>,
    /// Each key, and where the next key of the same term is.
    keys: Vec<(Key, Option<usize>)>,
    /// For each tokenizer, the ids of its terms. The hash is stored so that growing need not
    /// rehash.
    by_tokenizer: Vec<HashTable<(u64, TermId)>>,
    hasher: DefaultHashBuilder,
}

impl<Key> Terms<Key> {
    pub fn new(tokenizers: usize) -> Self {
        Terms {
            text: String::with_capacity(USUAL_TERMS * USUAL_BYTES),
            terms: Vec::with_capacity(USUAL_TERMS),
            keys: Vec::with_capacity(USUAL_TERMS),
            by_tokenizer: (0..tokenizers).map(|_| HashTable::with_capacity(USUAL_TERMS)).collect(),
            hasher: DefaultHashBuilder::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    /// The number of keys of all terms.
    pub fn keys(&self) -> usize {
        self.keys.len()
    }

    pub fn text(&self, id: TermId) -> &str {
        &self.text[self.terms[id.index()].text.clone()]
    }

    pub fn tokenizer(&self, id: TermId) -> usize {
        self.terms[id.index()].tokenizer
    }

    /// The id of a text, and whether it is new. A new term has no key yet.
    pub fn intern(&mut self, tokenizer: usize, text: &str) -> (TermId, bool) {
        let hash = self.hasher.hash_one(text);
        let known = self.by_tokenizer[tokenizer].find(hash, |&(_, id)| self.text(id) == text);
        if let Some(&(_, id)) = known {
            return (id, false);
        }
        let id = TermId(self.terms.len() as u32);
        let start = self.text.len();
        self.text.push_str(text);
        self.terms.push(Term { text: start..self.text.len(), tokenizer, first_key: None });
        self.by_tokenizer[tokenizer].insert_unique(hash, (hash, id), |&(hash, _)| hash);
        (id, true)
    }

    pub fn add_key(&mut self, id: TermId, key: Key) {
        let next = self.terms[id.index()].first_key.replace(self.keys.len());
        self.keys.push((key, next));
    }

    /// Whether the vocabulary holds the term. A failed look-up is cached as a term with no key.
    pub fn exists(&self, id: TermId) -> bool {
        self.terms[id.index()].first_key.is_some()
    }

    /// The numbers of a term's keys, for [`key`](Terms::key).
    pub fn key_numbers(&self, id: TermId) -> impl Iterator<Item = usize> {
        std::iter::successors(self.terms[id.index()].first_key, |&number| self.keys[number].1)
    }

    pub fn key(&self, number: usize) -> &Key {
        &self.keys[number].0
    }
}
