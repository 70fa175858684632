//! The distinct terms of an index: numbered, as one text, and in a lexicon.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};
use ulev_core::{Distance, Lexicon};

use crate::engine::{Lookup, TermText};

/// Inserting a word into a lexicon costs about as much as building a lexicon of this many words.
const INSERTION_COST: usize = 12;

/// The number of a term. Terms are numbered in the order of their first use, as the lexicon numbers
/// its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TermId(u32);

impl TermId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Default)]
pub(super) struct Terms {
    texts: Texts,
    by_text: HashTable<TermId>,
    hasher: DefaultHashBuilder,
    /// The terms up to the last call of [`Terms::update_lexicon`].
    lexicon: Option<Lexicon>,
}

/// The text of each term, by its number.
#[derive(Clone, Default)]
struct Texts {
    all: TermText,
    /// Where each term's separator is.
    ends: Vec<usize>,
}

impl Texts {
    #[inline]
    fn get(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before] + 1);
        &self.all.as_str().as_bytes()[start..self.ends[index]]
    }

    fn push(&mut self, term: &str) -> TermId {
        let id = TermId(self.ends.len() as u32);
        self.ends.push(self.all.as_str().len() + term.len());
        self.all.push(term);
        id
    }
}

impl Terms {
    pub fn text(&self) -> &TermText {
        &self.texts.all
    }

    #[inline]
    pub fn id(&self, term: &str) -> Option<TermId> {
        let hash = self.hasher.hash_one(term.as_bytes());
        self.by_text.find(hash, |id| self.texts.get(id.index()) == term.as_bytes()).copied()
    }

    /// The id of a term, which is added if it is new.
    #[inline]
    pub fn intern(&mut self, term: &str) -> TermId {
        self.id(term).unwrap_or_else(|| {
            let id = self.texts.push(term);
            let hash_of = |id: &TermId| self.hasher.hash_one(self.texts.get(id.index()));
            self.by_text.insert_unique(hash_of(&id), id, hash_of);
            id
        })
    }

    /// Lets [`Terms::search`] find the new terms, by inserting them or else by building the lexicon
    /// anew, whichever is faster.
    pub fn update_lexicon(&mut self) -> Result<(), ulev_core::Error> {
        let count = self.texts.ends.len();
        match &mut self.lexicon {
            Some(lexicon) if (count - lexicon.len()) * INSERTION_COST <= count => {
                for index in lexicon.len()..count {
                    lexicon.insert(self.texts.get(index), 1)?;
                }
            }
            _ => {
                // The new lexicon can use the memory of the old one.
                self.lexicon = None;
                self.lexicon = Some(Lexicon::new((0..count).map(|index| self.texts.get(index)))?);
            }
        }
        Ok(())
    }

    /// Gives `found` each term that `lookup` asks for.
    pub fn search(
        &self,
        lookup: Lookup<'_>,
        mut found: impl FnMut(&str, Distance, TermId),
    ) -> Result<(), ulev_core::Error> {
        let Some(lexicon) = &self.lexicon else { return Ok(()) };
        for hit in lexicon.search(lookup.typed, lookup.bound, lookup.metric)? {
            if let Ok(term) = str::from_utf8(hit.word) {
                found(term, hit.distance, TermId(hit.id.index() as u32));
            }
        }
        Ok(())
    }
}
