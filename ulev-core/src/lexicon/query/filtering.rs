//! The route through a filter: select candidates, verify them, and price them under a cost model.
//!
//! The filter knows only plain edits. But a bound under a cost model pays for only so many of them:
//! under `typo`, the cheapest edit costs 0.4, so a word within a cost of 1 is also within two plain
//! edits. The filter finds the words within those, and the model then prices each.

use super::candidates::{MAX_BOUND, Query, Selection};
use super::diagonals::Diagonals;
use super::verify::verify;
use crate::engine::{AnyEngine, Matrix, PreparedText, Weighted};
use crate::lexicon::Scored;
use crate::lexicon::index::alphabet::Alphabet;
use crate::lexicon::index::filter::Filter;
use crate::lexicon::index::words::{Rank, Records, Text, Words};
use crate::pattern::run;
use crate::simd::wide::with_simd;
use crate::{Metric, Pattern};

/// Beyond two plain edits, the typed text needs this many characters for each. A shorter text has
/// too many words near it.
const CHARACTERS_PER_EDIT: usize = 2;

/// The most plain edits for which pricing every word within them beats a walk under the model.
///
/// A walk is slow where it has to follow every edge, so its time depends on how many edits of *any*
/// character the bound pays for. It is level with the filter at about half as many edits again.
fn worthwhile_edits(engine: &Weighted) -> u32 {
    let by_walk = engine.most_wildcards().saturating_mul(3) / 2 + 1;
    let by_length = (engine.text.symbols.len() / CHARACTERS_PER_EDIT).clamp(2, MAX_BOUND);
    by_walk.min(by_length as u64) as u32
}

/// The buffers of this route, which the next search reuses.
#[derive(Default)]
pub(super) struct Filtering {
    query: Query,
    selection: Selection,
    diagonals: Diagonals,
    /// Under a cost model, a pattern with unit costs that has all its matches, and others.
    plain: Option<Pattern>,
    /// The buffer of `plain`, while there is no such pattern.
    plain_text: PreparedText,
    matrix: Matrix,
}

impl Filtering {
    /// Loads the pattern of a typed text. Returns false if the filter cannot serve it.
    #[inline(always)]
    pub fn prepare(&mut self, typed: &[u8], pattern: &Pattern, alphabet: &Alphabet) -> bool {
        if self.plain.is_some() || pattern.metric.model.is_some() {
            self.replace_plain(typed, pattern);
        }
        self.query.read(self.plain.as_ref().unwrap_or(pattern), alphabet)
    }

    #[inline(never)]
    fn replace_plain(&mut self, typed: &[u8], pattern: &Pattern) {
        if let Some(old) = self.plain.take() {
            old.engine.recycle(&mut self.plain_text);
        }
        let AnyEngine::Weighted(engine) = &pattern.engine else { return };
        // Too many words start with something near a prefix.
        if pattern.metric.prefix {
            return;
        }
        let Some(bound) = engine.most_edits(worthwhile_edits(engine)) else { return };
        let metric = Metric { model: None, edits: engine.plain_edits(), ..pattern.metric };
        self.plain = Pattern::compile(typed, bound.into(), &metric, &mut self.plain_text).ok();
    }

    /// Fills the empty `found` with every match among `words`, possibly more than once. Returns
    /// false, and adds nothing, if the filter declines the search.
    ///
    /// [`prepare`](Filtering::prepare) must have accepted `pattern`.
    #[inline(never)]
    pub fn run(
        &mut self,
        filter: &Filter,
        words: &Words,
        pattern: &Pattern,
        found: &mut Vec<Scored>,
    ) -> bool {
        debug_assert!(found.is_empty());
        let plain = self.plain.as_ref().unwrap_or(pattern);
        with_simd!(simd => {
            let Some(ranks) = self.selection.run(simd, filter, &self.query) else { return false };
            let candidates = Candidates::new(words, ranks, plain.engine.typed().len());
            verify(simd, plain, candidates, &mut self.diagonals, found);
        });
        if let AnyEngine::Weighted(engine) = &pattern.engine {
            self.price(engine, pattern, words, found);
        }
        true
    }

    /// Replaces the plain edits of each word by its cost, and drops the words over the bound.
    #[inline(never)]
    fn price(
        &mut self,
        engine: &Weighted,
        pattern: &Pattern,
        words: &Words,
        found: &mut Vec<Scored>,
    ) {
        found.sort_unstable();
        found.dedup();
        let has_matrix = !found.is_empty() && self.matrix.load(engine).is_ok();
        found.retain_mut(|found| {
            let word = words.text(found.rank());
            let priced = if has_matrix {
                self.matrix.run(&pattern.metric, pattern.bound, word)
            } else {
                run(engine, &pattern.metric, word)
            };
            let Some((cost, _)) = priced else { return false };
            *found = Scored::new(cost, found.rank());
            true
        });
    }
}

/// Yields the text of each rank. The records are scattered in memory, so it prefetches ahead.
#[derive(Clone)]
struct Candidates<'a> {
    records: Records<'a>,
    ranks: &'a [Rank],
    /// The expected length of a text, which says how much to prefetch.
    len: usize,
}

impl<'a> Candidates<'a> {
    #[inline(always)]
    fn new(words: &'a Words, ranks: &'a [Rank], len: usize) -> Self {
        let records = words.view();
        ranks.iter().take(Records::AHEAD).for_each(|&rank| records.prefetch(rank, len));
        Candidates { records, ranks, len }
    }
}

impl<'a> Iterator for Candidates<'a> {
    type Item = (Rank, Text<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(&later) = self.ranks.get(Records::AHEAD) {
            self.records.prefetch(later, self.len);
        }
        let &rank = self.ranks.split_off_first()?;
        Some((rank, self.records.get(rank).text()))
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.ranks.len(), Some(self.ranks.len()))
    }
}

impl ExactSizeIterator for Candidates<'_> {}
