//! Chooses between walking a list of terms and searching a lexicon of them.
//!
//! A lexicon finds typos many times as fast as a walk, but is slow to build. So a list gets one once
//! its walks have cost as much as that, as in the ski-rental problem. A connection that searches
//! once never builds any, and neither does one for the segments that are soon merged.

use std::cell::{Cell, OnceCell};

use ulev_core::{Distance, Lexicon, Metric, Pattern};

use super::terms::TermList;
use crate::error::Result;

/// Building a lexicon costs about as much as this many steps of a walk, for each term.
const STEPS_PER_TERM: usize = 25;

/// A search of a lexicon costs about as much as this many steps of a walk.
const STEPS_PER_SEARCH: usize = 100;

/// A request for the terms within a bound of a text.
pub(crate) struct TermQuery<'a> {
    typed: &'a [u8],
    bound: Distance,
    metric: &'a Metric,
    /// Only the terms that start with these bytes are wanted.
    start: &'a [u8],
    pattern: Pattern,
}

impl<'a> TermQuery<'a> {
    pub fn new(typed: &'a [u8], bound: Distance, metric: &'a Metric) -> Result<Self> {
        let pattern = Pattern::new(typed, bound, metric)?;
        Ok(TermQuery { typed, bound, metric, start: &[], pattern })
    }

    /// Asks only for the terms that start with this many bytes of the text.
    pub fn with_exact_start(self, len: usize) -> Self {
        TermQuery { start: self.typed.get(..len).unwrap_or_default(), ..self }
    }
}

/// The lexicon of one [`TermList`], once that is worth building.
#[derive(Default)]
pub(super) struct LazyLexicon {
    lexicon: OnceCell<Lexicon>,
    /// The steps that a lexicon would have saved so far.
    steps: Cell<usize>,
}

impl LazyLexicon {
    /// Appends the terms of the list that `query` asks for to `found`.
    pub fn search<'a>(
        &'a self,
        terms: &'a TermList,
        query: &TermQuery<'_>,
        found: &mut Vec<(&'a [u8], Distance)>,
    ) -> Result<()> {
        let range = terms.starting_with(query.start);
        // Without an edit, a walk leaves the path of the typed text for only a step at a time.
        if range.is_empty() || query.bound == 0 {
            terms.walk(range, &query.pattern, found);
            return Ok(());
        }
        let lexicon = match self.lexicon.get() {
            Some(lexicon) => lexicon,
            None if self.steps.get() > STEPS_PER_TERM * terms.len() => {
                let lexicon = Lexicon::new(terms.iter())?;
                self.lexicon.get_or_init(|| lexicon)
            }
            None => {
                let steps = terms.walk(range, &query.pattern, found);
                self.steps.update(|sum| sum + steps.saturating_sub(STEPS_PER_SEARCH));
                return Ok(());
            }
        };
        let hits = lexicon.search(query.typed, query.bound, query.metric)?;
        let wanted = hits.iter().filter(|hit| hit.word.starts_with(query.start));
        found.extend(wanted.map(|hit| (hit.word, hit.distance)));
        Ok(())
    }

    pub fn memory_usage(&self) -> usize {
        self.lexicon.get().map_or(0, Lexicon::memory_usage)
    }
}
