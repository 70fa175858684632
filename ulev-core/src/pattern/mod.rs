//! The compiled pattern.

mod automaton;
mod cursor;
mod prefilter;
mod state;

use std::mem::take;
use std::sync::OnceLock;

#[cfg(feature = "fst")]
use ::fst::raw::Fst;

pub use automaton::Automaton;
#[cfg(feature = "fst")]
pub(crate) use cursor::{ByteStepper, Cursor};
pub(crate) use prefilter::Prefilter;
pub use state::PatternState;

use crate::engine::{
    AnyEngine, Banded, Cost, Engine, Matrix, PreparedText, Table, Typed, Weighted, universal,
    with_engine,
};
#[cfg(feature = "fst")]
use crate::fst::{Extent, FstMatch, Walker};
use crate::text::Symbols;
use crate::{Distance, Error, Metric};

/// A typed text, a bound and a metric, ready to be matched against any number of words.
///
/// Making one only decodes the typed text, because the automaton is the same for every text.
/// A pattern is `Send + Sync`. It is an [`Automaton`](crate::Automaton), and with the `fst`
/// feature an `fst::Automaton`.
///
/// ```
/// use ulev_core::{Metric, Pattern};
///
/// let pattern = Pattern::new("wrold", 1, &Metric::transposition())?;
/// assert!(pattern.is_match("world"));
/// assert_eq!(pattern.distance("wold"), Some(1.into()));
/// assert_eq!(pattern.distance("word"), None);
/// # Ok::<(), ulev_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pattern {
    pub(crate) engine: AnyEngine,
    pub(crate) bound: Cost,
    pub(crate) metric: Metric,
    /// Built on the first call of `find`, because a walk of a dictionary does not need it.
    prefilter: OnceLock<Box<Prefilter>>,
    /// Under a cost model, built when the first word passes the prefilter, if the text suits it.
    matrix: OnceLock<Option<Box<Matrix>>>,
    /// Made when the pattern is first used as an automaton.
    pub(crate) ascii_places: OnceLock<Option<Box<universal::AsciiPlaces>>>,
}

/// How a word matches a [`Pattern`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// The exact distance.
    pub distance: Distance,
    /// The bytes of the word that matched: all of them, or under a `prefix` metric those of the
    /// longest of the closest prefixes.
    pub len: usize,
}

impl Pattern {
    /// Compiles a pattern for the words within `bound` of `typed`.
    ///
    /// The text is read as UTF-8. Each byte of an invalid sequence counts as one character.
    ///
    /// # Errors
    ///
    /// If the bound is over [`MAX_EDITS`](crate::MAX_EDITS), or the text is over
    /// [`MAX_CHARS`](crate::MAX_CHARS).
    pub fn new(
        typed: impl AsRef<[u8]>,
        bound: impl Into<Distance>,
        metric: &Metric,
    ) -> Result<Pattern, Error> {
        Pattern::compile(typed.as_ref(), bound.into(), metric, &mut PreparedText::default())
    }

    /// Like [`Pattern::new`], but reuses the buffers in `memory`, to avoid allocating.
    #[inline]
    pub(crate) fn compile(
        typed: &[u8],
        bound: Distance,
        metric: &Metric,
        memory: &mut PreparedText,
    ) -> Result<Pattern, Error> {
        let bound = metric.cost_of(bound)?;
        let engine = if let Some(model) = &metric.model {
            memory.read(typed, metric.fold)?;
            AnyEngine::Weighted(Weighted::new(model, metric.fold, bound.into(), take(memory)))
        } else {
            let typed = Typed::new(typed, metric.fold, bound, take(&mut memory.symbols))?;
            match bound {
                ..=universal::MAX_BOUND => AnyEngine::Table(Table::new(typed, metric.edits, bound)),
                _ => AnyEngine::Banded(Banded::new(typed, metric.edits, bound)),
            }
        };
        let metric = metric.clone();
        Ok(Pattern {
            engine,
            bound,
            metric,
            prefilter: OnceLock::new(),
            matrix: OnceLock::new(),
            ascii_places: OnceLock::new(),
        })
    }

    /// Whether `word` is within the bound.
    #[inline(always)]
    pub fn is_match(&self, word: impl AsRef<[u8]>) -> bool {
        self.find(word).is_some()
    }

    /// The exact distance of `word`, if it is within the bound.
    #[inline(always)]
    pub fn distance(&self, word: impl AsRef<[u8]>) -> Option<Distance> {
        self.find(word).map(|found| found.distance)
    }

    /// The distance of `word` and how much of it matched, if it is within the bound.
    ///
    /// ```
    /// use ulev_core::{Metric, Pattern};
    ///
    /// let pattern = Pattern::new("helo", 1, &Metric::levenshtein().prefix())?;
    /// let found = pattern.find("hello world").unwrap();
    /// assert_eq!(&"hello world"[..found.len], "hello");
    /// # Ok::<(), ulev_core::Error>(())
    /// ```
    #[inline(always)]
    pub fn find(&self, word: impl AsRef<[u8]>) -> Option<Match> {
        let word = word.as_ref();
        if self.prefilter.get().is_some_and(|prefilter| prefilter.anchors.rejects(word)) {
            return None;
        }
        let (cost, unread) = self.filter_and_run(word)?;
        Some(Match { distance: self.metric.distance_of(cost), len: word.len() - unread })
    }

    /// Runs the rest of the prefilter, and then the engine.
    ///
    /// It is kept out of `find`, so that a caller's loop stays small enough to be inlined.
    #[inline(never)]
    fn filter_and_run(&self, word: &[u8]) -> Option<(Cost, usize)> {
        match self.prefilter.get() {
            Some(prefilter) if prefilter.rejects(word) => None,
            Some(_) => self.run(word),
            None => self.build_prefilter_and_run(word),
        }
    }

    #[cold]
    #[inline(never)]
    fn build_prefilter_and_run(&self, word: &[u8]) -> Option<(Cost, usize)> {
        let make = || Box::new(Prefilter::new(&self.engine, &self.metric, self.bound));
        if self.prefilter.get_or_init(make).anchors.rejects(word) {
            None
        } else {
            self.filter_and_run(word)
        }
    }

    /// The cost of a match, and the number of bytes after it, without the prefilter.
    #[inline(never)]
    pub(crate) fn run(&self, word: &[u8]) -> Option<(Cost, usize)> {
        if let AnyEngine::Weighted(engine) = &self.engine
            && let Some(matrix) = self.matrix(engine)
        {
            return matrix.run(&self.metric, self.bound, word);
        }
        with_engine!(&self.engine, engine => run(engine, &self.metric, word))
    }

    fn matrix(&self, engine: &Weighted) -> Option<&Matrix> {
        let build = || {
            let mut matrix = Box::<Matrix>::default();
            matrix.load(engine).ok()?;
            Some(matrix)
        };
        self.matrix.get_or_init(build).as_deref()
    }
}

#[cfg(feature = "fst")]
impl Pattern {
    /// The matching keys of an FST, in its order.
    ///
    /// This is several times faster than `set.search(&pattern)`, which decodes every child of a
    /// node before it asks the automaton.
    ///
    /// ```
    /// use ulev_core::{Metric, Pattern};
    ///
    /// let map = fst::Map::from_iter([("hallo", 1), ("hello", 2), ("help", 3)])?;
    /// let found = Pattern::new("helo", 1, &Metric::levenshtein())?.search_fst(map.as_fst())?;
    /// assert_eq!(found.iter().map(|found| found.value).collect::<Vec<_>>(), [2, 3]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the walk meets a node that cannot be decoded. Only `Fst::verify` finds all damage.
    pub fn search_fst(&self, fst: &Fst<impl AsRef<[u8]>>) -> Result<Vec<FstMatch>, Error> {
        let mut found = Vec::new();
        self.visit_fst(fst, |word, value, distance| {
            found.push(FstMatch { word: word.to_vec(), value, distance });
        })?;
        // Matches mostly differ within a few bytes, which is too soon for `memcmp` to pay.
        found.sort_unstable_by(|a, b| a.word.iter().cmp(&b.word));
        Ok(found)
    }

    /// Like [`search_fst`](Pattern::search_fst), but lends each word, value and distance to
    /// `visit`, in no particular order.
    ///
    /// # Errors
    ///
    /// As for [`search_fst`](Pattern::search_fst).
    pub fn visit_fst(
        &self,
        fst: &Fst<impl AsRef<[u8]>>,
        visit: impl FnMut(&[u8], u64, Distance),
    ) -> Result<(), Error> {
        self.visit_fst_under(fst, &[], visit)
    }

    /// Like [`visit_fst`](Pattern::visit_fst), for the keys that start with exactly `head`.
    ///
    /// The pattern is matched against the rest of each key, and `visit` gets the whole key.
    ///
    /// # Errors
    ///
    /// As for [`search_fst`](Pattern::search_fst).
    pub fn visit_fst_under(
        &self,
        fst: &Fst<impl AsRef<[u8]>>,
        head: &[u8],
        mut visit: impl FnMut(&[u8], u64, Distance),
    ) -> Result<(), Error> {
        let mut visit =
            |word: &[u8], value, cost: Cost, _| visit(word, value, self.metric.distance_of(cost));
        let bytes = fst.as_bytes();
        Walker::with_shared(|walker| walker.walk(self, bytes, head, Extent::Word, &mut visit))
    }
}

/// The cost of a match, and the number of bytes after it.
#[inline(always)]
pub(crate) fn run(engine: &impl Engine, metric: &Metric, word: &[u8]) -> Option<(Cost, usize)> {
    let symbols = Symbols::new(word, metric.fold);
    if metric.prefix {
        closest_prefix(engine, symbols)
    } else {
        Some((whole_word(engine, symbols)?, 0))
    }
}

#[inline(always)]
fn whole_word(engine: &impl Engine, symbols: Symbols<'_>) -> Option<Cost> {
    let mut state = engine.start();
    for symbol in symbols {
        state = engine.step(&state, symbol);
        if engine.is_dead(&state) {
            return None;
        }
    }
    engine.cost(&state)
}

/// The cost of the closest prefix, and the number of bytes after it.
fn closest_prefix(engine: &impl Engine, mut symbols: Symbols<'_>) -> Option<(Cost, usize)> {
    let mut state = engine.start();
    let mut best = None;
    while !engine.is_dead(&state) {
        symbols.skip_ignored();
        let here = engine.cost(&state).map(|cost| (cost, symbols.unread()));
        best = best.into_iter().chain(here).min();
        let Some(symbol) = symbols.next() else { break };
        state = engine.step(&state, symbol);
    }
    best
}
