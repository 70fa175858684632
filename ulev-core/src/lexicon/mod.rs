//! The dictionary that is built for fuzzy search.

mod index;
mod query;
mod storage;

use std::borrow::Cow;
use std::fmt;

use index::{build, filter, sorted, words};
pub use query::searcher::Searcher;

use crate::engine::Cost;
use crate::{Distance, Error, Metric};

/// A set of words with frequencies, in one index that serves every bound and every metric.
///
/// ```
/// use ulev_core::{Lexicon, Metric};
///
/// let lexicon = Lexicon::with_frequencies([("help", 80), ("hello", 50), ("helmet", 9)])?;
/// let hits = lexicon.search("helo", 1, &Metric::transposition())?;
/// assert_eq!(hits.iter().map(|hit| hit.text()).collect::<Vec<_>>(), ["help", "hello"]);
///
/// let completions = lexicon.best("hlem", 1, 1, &Metric::transposition().prefix())?;
/// assert_eq!(completions[0].text(), "helmet");
/// # Ok::<(), ulev_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Lexicon {
    words: words::Words,
    sorted: sorted::Sorted,
    filter: filter::Filter,
    /// Whether a word holds an accent as a character of its own.
    has_marks: bool,
}

/// Names a word of a [`Lexicon`]. It stays the same when the lexicon is saved and opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WordId(u32);

impl WordId {
    /// The number of distinct words that were given before this one. Without duplicates, that is
    /// the word's place in the input, and so an index into data of your own.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A word that a search found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit<'a> {
    /// Its id.
    pub id: WordId,
    /// Its spelling, as it was stored.
    pub word: &'a [u8],
    /// Its exact distance from the typed text.
    pub distance: Distance,
    /// Its frequency.
    pub frequency: u64,
}

impl<'a> Hit<'a> {
    /// The word as text, with U+FFFD in place of invalid UTF-8.
    pub fn text(&self) -> Cow<'a, str> {
        String::from_utf8_lossy(self.word)
    }
}

impl Lexicon {
    /// Builds a lexicon from words in any order. A word's frequency is how often it is given.
    ///
    /// # Errors
    ///
    /// If there are over 2³⁰ words, they have 4 GiB of text or more, or one is over 1 MiB.
    pub fn new(words: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<Lexicon, Error> {
        Lexicon::with_frequencies(words.into_iter().map(|word| (word, 1)))
    }

    /// Like [`new`](Lexicon::new), with a frequency for each word. Those of duplicates add up.
    pub fn with_frequencies(
        entries: impl IntoIterator<Item = (impl AsRef<[u8]>, u64)>,
    ) -> Result<Lexicon, Error> {
        let mut input = build::Input::default();
        for (word, frequency) in entries {
            input.push(word.as_ref(), frequency)?;
        }
        Ok(input.build())
    }

    /// The number of distinct words.
    pub fn len(&self) -> usize {
        self.words.len()
    }

    /// Whether there is no word.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The word with this id, unless the id is from a larger lexicon.
    pub fn word(&self, id: WordId) -> Option<&[u8]> {
        self.words.ranks.get(id.index()).map(|&rank| self.words.text(rank))
    }

    /// The words and their frequencies, in the order of their ids.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&[u8], u64)> {
        self.words.ranks.iter().map(|&rank| (self.words.text(rank), self.words.frequency(rank)))
    }

    /// The bytes of heap that the lexicon holds, its words included.
    pub fn memory_usage(&self) -> usize {
        macro_rules! total {
            ($($array:expr),*) => { 0 $(+ size_of_val(&$array[..]))* };
        }
        arrays!(self, total)
    }

    /// Every word within `bound` of `typed`: by distance, then by falling frequency, then in byte
    /// order.
    ///
    /// # Errors
    ///
    /// Those of [`Pattern::new`](crate::Pattern::new).
    pub fn search(
        &self,
        typed: impl AsRef<[u8]>,
        bound: impl Into<Distance>,
        metric: &Metric,
    ) -> Result<Vec<Hit<'_>>, Error> {
        self.best(typed, usize::MAX, bound, metric)
    }

    /// The first `k` words of [`search`](Lexicon::search).
    ///
    /// It looks no farther than it has to. Under a `prefix` metric this is type-ahead, and the
    /// completions that are not among the best are never listed.
    pub fn best(
        &self,
        typed: impl AsRef<[u8]>,
        k: usize,
        bound: impl Into<Distance>,
        metric: &Metric,
    ) -> Result<Vec<Hit<'_>>, Error> {
        let (typed, bound) = (typed.as_ref(), bound.into());
        Searcher::once(self, |searcher| searcher.best(typed, k, bound, metric).map(drop))
    }

    /// The `k` words that were most likely meant, best first, within a bound that it picks itself.
    ///
    /// With unit costs, that is [`best`](Lexicon::best) within two edits, or three from six
    /// characters on. A cost model takes the words within a few edits of any kind, and ranks them
    /// by its cost together with their frequency.
    pub fn suggest(
        &self,
        typed: impl AsRef<[u8]>,
        k: usize,
        metric: &Metric,
    ) -> Result<Vec<Hit<'_>>, Error> {
        Searcher::once(self, |searcher| searcher.suggest(typed.as_ref(), k, metric).map(drop))
    }

    /// Scratch space for many searches, which then allocate nothing.
    pub fn searcher(&self) -> Searcher<'_> {
        Searcher::new(self)
    }
}

impl fmt::Debug for Lexicon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lexicon").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// Hands every array of a lexicon to the macro `$then`, in the order of the saved form.
macro_rules! arrays {
    ($lexicon:ident, $then:ident) => {
        $then!(
            $lexicon.words.text,
            $lexicon.words.entries,
            $lexicon.words.ranks,
            $lexicon.sorted.fst,
            $lexicon.sorted.tree,
            $lexicon.filter.alphabet.0,
            $lexicon.filter.tries[0].nodes,
            $lexicon.filter.tries[0].signatures,
            $lexicon.filter.tries[0].ranks,
            $lexicon.filter.tries[1].nodes,
            $lexicon.filter.tries[1].signatures,
            $lexicon.filter.tries[1].ranks
        )
    };
}
use arrays;

/// A match as one integer that sorts best first: its cost, then its rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Scored(u64);

impl Scored {
    fn new(cost: Cost, rank: u32) -> Scored {
        Scored(u64::from(cost) << 32 | u64::from(rank))
    }

    fn cost(self) -> Cost {
        (self.0 >> 32) as Cost
    }

    fn rank(self) -> u32 {
        self.0 as u32
    }
}

#[cfg(feature = "save")]
fn all_below(values: &[u32], limit: usize) -> bool {
    values.iter().copied().max().is_none_or(|max| (max as usize) < limit)
}
