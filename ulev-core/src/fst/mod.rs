//! Searching the sets and maps of the `fst` crate.

mod node;
mod walk;

use ::fst::raw::Fst;

pub(crate) use walk::{Extent, Walker};

use crate::engine::Cost;
use crate::{Automaton, Distance, Error, Pattern, PatternState};

/// A key of an FST that matches a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FstMatch {
    /// The key.
    pub word: Vec<u8>,
    /// Its value in a map, or 0 in a set.
    pub value: u64,
    /// Its exact distance.
    pub distance: Distance,
}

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
        found.sort_unstable_by(|a, b| a.word.cmp(&b.word));
        Ok(found)
    }

    /// Like [`search_fst`](Pattern::search_fst), but lends each word, value and distance to `visit`,
    /// in no particular order.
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
    pub fn visit_fst_under(
        &self,
        fst: &Fst<impl AsRef<[u8]>>,
        head: &[u8],
        mut visit: impl FnMut(&[u8], u64, Distance),
    ) -> Result<(), Error> {
        let mut visit =
            |word: &[u8], value, cost: Cost, _| visit(word, value, self.metric.distance_of(cost));
        Walker::default().walk(self, fst.as_bytes(), head, Extent::Word, &mut visit)
    }
}

impl ::fst::Automaton for Pattern {
    type State = PatternState;

    #[inline]
    fn start(&self) -> PatternState {
        self.initial()
    }

    #[inline(always)]
    fn is_match(&self, state: &PatternState) -> bool {
        self.distance_at(state).is_some()
    }

    #[inline(always)]
    fn can_match(&self, state: &PatternState) -> bool {
        self.is_live(state)
    }

    #[inline]
    fn will_always_match(&self, state: &PatternState) -> bool {
        self.always_matches(state)
    }

    #[inline(always)]
    fn accept(&self, state: &PatternState, byte: u8) -> PatternState {
        self.step(state, byte)
    }
}
