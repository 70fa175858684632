//! The kinds of search, on scratch space that is used again.

use std::cell::Cell;
use std::fmt;

use super::search::Scratch;
use super::{Hit, Lexicon, Scored};
use crate::text::Symbols;
use crate::{Distance, Error, Metric, Pattern};

/// Searches a [`Lexicon`] without allocating, once its buffers have grown. Keep one for each thread.
///
/// ```
/// use ulev_core::{Lexicon, Metric};
///
/// let lexicon = Lexicon::new(["hello", "world"])?;
/// let mut searcher = lexicon.searcher();
/// for typed in ["helo", "wrold"] {
///     assert_eq!(searcher.search(typed, 1, &Metric::transposition())?.len(), 1);
/// }
/// # Ok::<(), ulev_core::Error>(())
/// ```
pub struct Searcher<'a> {
    lexicon: &'a Lexicon,
    buffers: Box<Buffers>,
    hits: Vec<Hit<'a>>,
}

#[derive(Default)]
struct Buffers {
    /// The last pattern, for the sake of its memory.
    pattern: Option<Pattern>,
    scratch: Scratch,
}

impl<'a> Searcher<'a> {
    pub(super) fn new(lexicon: &'a Lexicon) -> Self {
        Searcher { lexicon, buffers: Box::default(), hits: Vec::new() }
    }

    /// Runs one search on buffers that stay with the thread, and hands over its hits.
    pub(super) fn once(
        lexicon: &'a Lexicon,
        search: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<Vec<Hit<'a>>, Error> {
        thread_local!(static BUFFERS: Cell<Option<Box<Buffers>>> = const { Cell::new(None) });
        let buffers = BUFFERS.try_with(Cell::take).ok().flatten().unwrap_or_default();
        let mut searcher = Searcher { lexicon, buffers, hits: Vec::new() };
        let outcome = search(&mut searcher);
        let Searcher { buffers, hits, .. } = searcher;
        // While the thread ends, there is nowhere to keep them.
        let _ = BUFFERS.try_with(|kept| kept.set(Some(buffers)));
        outcome.map(|()| hits)
    }

    /// See [`Lexicon::search`].
    pub fn search(
        &mut self,
        typed: impl AsRef<[u8]>,
        bound: impl Into<Distance>,
        metric: &Metric,
    ) -> Result<&[Hit<'a>], Error> {
        self.best(typed, usize::MAX, bound, metric)
    }

    /// See [`Lexicon::best`].
    pub fn best(
        &mut self,
        typed: impl AsRef<[u8]>,
        k: usize,
        bound: impl Into<Distance>,
        metric: &Metric,
    ) -> Result<&[Hit<'a>], Error> {
        self.widen(typed.as_ref(), k, bound.into(), metric)?;
        Ok(self.hits())
    }

    /// See [`Lexicon::suggest`].
    pub fn suggest(
        &mut self,
        typed: impl AsRef<[u8]>,
        k: usize,
        metric: &Metric,
    ) -> Result<&[Hit<'a>], Error> {
        let is_long = Symbols::new(typed.as_ref(), metric.fold).nth(5).is_some();
        self.best(typed, k, if is_long { 3 } else { 2 }, metric)
    }

    /// Searches at one more edit each time, until `k` words are found or `bound` is reached.
    fn widen(
        &mut self,
        typed: &[u8],
        k: usize,
        bound: Distance,
        metric: &Metric,
    ) -> Result<(), Error> {
        metric.cost_of(bound)?;
        // An exact search costs about as much as one at a single edit, except for completions.
        let mut edits = u32::from(!metric.prefix);
        loop {
            let reach = if k < self.lexicon.len() { bound.min(edits.into()) } else { bound };
            self.find(typed, k, reach, metric)?;
            if self.buffers.scratch.found.len() >= k || reach.floor() == bound.floor() {
                return Ok(());
            }
            edits += 1;
        }
    }

    fn find(
        &mut self,
        typed: &[u8],
        k: usize,
        bound: Distance,
        metric: &Metric,
    ) -> Result<(), Error> {
        let Buffers { pattern, scratch } = &mut *self.buffers;
        let compiled = Pattern::compile(typed, bound, metric, pattern.take())?;
        self.lexicon.find(pattern.insert(compiled), typed, k, scratch)
    }

    fn hits(&mut self) -> &[Hit<'a>] {
        let words = &self.lexicon.words;
        let hit = |found: &Scored| Hit {
            id: words.id(found.rank()),
            word: words.text(found.rank()),
            distance: found.cost().into(),
            frequency: words.frequency(found.rank()),
        };
        self.hits.clear();
        self.hits.extend(self.buffers.scratch.found.iter().map(hit));
        &self.hits
    }
}

impl fmt::Debug for Searcher<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Searcher").field("lexicon", self.lexicon).finish_non_exhaustive()
    }
}
