//! Narrows a search to a few candidates, which include every match.
//!
//! The typed text is [cut](super::cut) in two, and each part is followed through one of the tries.
//! The slots that the parts reach are then [scanned](super::scan).

use super::cut::{meet, read_all};
use super::path::{Path, Paths};
use super::probe::{self, MAX_BUDGET, Moves, Probe};
use super::scan::{self, BySignature, ByTail, Scan, Spans};
use super::stack::Stack;
use crate::Pattern;
use crate::engine::Cost;
use crate::lexicon::index::alphabet::{Alphabet, Code};
use crate::lexicon::index::filter::Filter;
use crate::lexicon::index::words::Rank;
use crate::simd::wide::Simd;
use crate::universal::Edits;

/// The largest bound that the filter serves for whole words. Both parts then have [`MAX_BUDGET`].
pub(super) const MAX_BOUND: usize = 2 * MAX_BUDGET + 1;

/// A pattern in the form that the filter needs: its codes, its signature and its settings.
#[derive(Default)]
pub(super) struct Query {
    codes: Stack<Code>,
    reversed: Stack<Code>,
    signature: u64,
    edits: Edits,
    bound: usize,
    is_prefix: bool,
}

impl Query {
    /// Loads a pattern. Returns false if the filter cannot serve it.
    #[inline(always)]
    pub fn read(&mut self, pattern: &Pattern, alphabet: &Alphabet) -> bool {
        let typed = pattern.engine.typed();
        let bound = pattern.bound as usize;
        // The end of a word is unknown in a prefix search, so the backward trie is of no use. One
        // forward probe must have the whole bound as its budget.
        let is_within_reach = if pattern.metric.prefix {
            bound <= MAX_BUDGET && typed.len() > 2 * bound
        } else {
            bound <= MAX_BOUND
        };
        let Some(edits) = pattern.metric.edits().filter(|_| is_within_reach) else { return false };
        self.edits = edits;
        self.bound = bound;
        self.is_prefix = pattern.metric.prefix;
        self.codes.clear();
        self.reversed.clear();
        let backward = self.reversed.room(typed.len()).iter_mut().rev();
        let mut places = self.codes.room(typed.len()).iter_mut().zip(backward);
        self.signature = alphabet.signature(typed.iter().copied(), |code| {
            if let Some((forward, backward)) = places.next() {
                *forward = code;
                *backward = code;
            }
        });
        self.codes.commit(typed.len());
        self.reversed.commit(typed.len());
        true
    }
}

/// The buffers for selecting candidates, which the next search reuses. In each array of two, the
/// first is for the forward trie and the second for the backward trie.
#[derive(Default)]
pub(super) struct Selection {
    paths: Paths,
    probes: [probe::Buffers; 2],
    spans: [Spans; 2],
    scans: [Scan; 2],
    /// See [`ByTail::rests`].
    rests: Vec<u32>,
    candidates: Stack<Rank>,
}

impl Selection {
    /// Returns the ranks of the candidates, which include every match and may have duplicates.
    ///
    /// Returns `None` if a prefix has so many candidates that walking the FST is faster.
    #[inline(always)]
    pub fn run(&mut self, simd: impl Simd, filter: &Filter, query: &Query) -> Option<&[Rank]> {
        self.candidates.clear();
        self.spans.iter_mut().for_each(|spans| spans.list.clear());
        if query.is_prefix {
            simd.run(
                #[inline(always)]
                || self.select_prefixes(simd, filter, query),
            )?;
        } else {
            simd.run(
                #[inline(always)]
                || self.follow_both_ends(simd, filter, query),
            );
            simd.run(
                #[inline(always)]
                || self.scan_signatures(simd, filter, query),
            );
        }
        filter.resolve(&mut self.candidates);
        Some(&self.candidates)
    }

    /// Finds spans that hold every word within the bound.
    #[inline(always)]
    fn follow_both_ends(&mut self, simd: impl Simd, filter: &Filter, query: &Query) {
        let Selection { paths, probes: [front, back], spans: [front_spans, back_spans], .. } = self;
        let len = query.codes.len();
        let edits = query.edits;
        let bound = query.bound;
        let slack = if edits == Edits::Hamming { 0 } else { bound };
        let lengths = len.saturating_sub(slack)..=len + slack;
        let tries = [&filter.forward, &filter.backward];
        let typed = [&query.codes[..], &query.reversed];
        let roots = [tries[0].roots(lengths.clone()), tries[1].roots(lengths)];

        macro_rules! path {
            ($side:literal, $spans:ident) => {
                Path::new(paths, $side, tries[$side], typed[$side], $spans)
            };
        }
        macro_rules! probe {
            ($side:literal, $budget:expr, $buffers:ident, $spans:ident) => {{
                let moves = Moves::new(simd, tries[$side], typed[$side], edits);
                Probe::new(moves, tries[$side], roots[$side], $budget, $buffers, $spans)
            }};
        }
        // Up to a bound of 2, at least one part has a budget of 0, and so is a plain path.
        if bound <= 2 {
            paths.follow(tries, roots, typed);
        }
        let has_narrowed = match bound {
            0 => read_all(path!(0, front_spans), len, usize::MAX),
            1 => meet(path!(0, front_spans), path!(1, back_spans), len, edits),
            // The budgets add up to `bound - 1`. If that is odd, the first part gets the extra
            // edit, because words tend to differ more at their start.
            2 => meet(probe!(0, 1, front, front_spans), path!(1, back_spans), len, edits),
            _ => {
                let first = probe!(0, bound / 2, front, front_spans);
                meet(first, probe!(1, (bound - 1) / 2, back, back_spans), len, edits)
            }
        };
        // Scanning every word of a suitable length once is then cheaper than scanning both parts.
        if !has_narrowed {
            front_spans.list.clear();
            back_spans.list.clear();
            roots[0].iter().for_each(|&root| front_spans.add_below(tries[0], root));
        }
    }

    /// Collects the candidates in the spans whose signatures are near that of the typed text.
    ///
    /// Each stage runs on both tries before the next begins, so that their cache misses overlap.
    #[inline(always)]
    fn scan_signatures(&mut self, simd: impl Simd, filter: &Filter, query: &Query) {
        let tries = [&filter.forward, &filter.backward];
        let typed = query.signature;
        let flips = Alphabet::flips(query.edits, query.bound as Cost);
        for (trie, spans) in tries.into_iter().zip(&self.spans) {
            let test = BySignature { signatures: &trie.signatures, typed, flips };
            scan::prefetch_spans(&spans.list, test);
            // A single span is likely to hold a match, so prefetch its values before the test.
            if let [span] = spans.list[..] {
                span.prefetch_values(trie);
            }
        }
        for ((trie, spans), scan) in tries.into_iter().zip(&self.spans).zip(&mut self.scans) {
            let test = BySignature { signatures: &trie.signatures, typed, flips };
            scan.test(simd, trie, &spans.list, test);
        }
        for (trie, scan) in tries.into_iter().zip(&self.scans) {
            scan.collect(simd, trie, &mut self.candidates);
        }
    }

    /// Finds the candidates under a `prefix` metric, unless there are too many.
    #[inline(always)]
    fn select_prefixes(&mut self, simd: impl Simd, filter: &Filter, query: &Query) -> Option<()> {
        /// For each bound, the most words below the matching nodes that are worth verifying. With
        /// more, the FST is faster, because it finds the best few without listing the others. The
        /// cost of its walk grows about eightfold with each edit, and so does this limit.
        const MOST_WORDS: [usize; MAX_BUDGET + 1] = [1 << 7, 1 << 10, 1 << 13, 1 << 16];

        let Selection { paths, probes: [buffers, _], spans: [spans, _], scans: [scan, _], .. } =
            self;
        let trie = &filter.forward;
        let typed = &query.codes[..];
        let bound = query.bound;
        let roots = trie.roots(typed.len() - bound..=usize::MAX);
        let has_few_words = if bound == 0 {
            paths.follow([trie; 2], [roots; 2], [typed; 2]);
            read_all(Path::new(paths, 0, trie, typed, spans), typed.len(), MOST_WORDS[0])
        } else {
            let moves = Moves::new(simd, trie, typed, query.edits);
            let probe = Probe::new(moves, trie, roots, bound, buffers, spans);
            read_all(probe, typed.len(), MOST_WORDS[bound])
        };
        if !has_few_words {
            return None;
        }

        ByTail::prepare(&query.codes, &mut self.rests);
        let test = ByTail { tails: &trie.tails, rests: &self.rests, edits: query.edits };
        scan::prefetch_spans(&spans.list, test);
        scan.test(simd, trie, &spans.list, test);
        scan.collect(simd, trie, &mut self.candidates);
        Some(())
    }
}
