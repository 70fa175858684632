//! Narrows a search to a few candidates, and loses no match on the way.
//!
//! Cut the typed text in two. If a word is within n edits, and a + b + 1 = n, then the first part
//! is within a edits of the word's start, or the second part is within b edits of its end (Mihov
//! and Schulz, 2004). One probe for each end finds those words, and a scan tests their signatures.
//!
//! Any cut is correct, but only a cut where the words differ is fast. So it is not chosen in
//! advance. The two probes move toward each other, and the next character always goes to the one
//! that still has more words below it:
//!
//! ```text
//! customer001 | 2345@example-shop.com
//! ----------> | <--------------------
//! ```
//!
//! Here both probes have every word until they reach the digits, and then they take turns. A probe
//! whose part has more edits than its budget runs out of words, and leaves the rest to the other.

use super::probe::{self, MAX_BUDGET, Probe, weight_of};
use super::scan::{self, BySignature, ByTail, scan};
use super::stack::Stack;
use crate::Pattern;
use crate::engine::Cost;
use crate::lexicon::index::alphabet::{Alphabet, Code};
use crate::lexicon::index::filter::Filter;
use crate::lexicon::index::words::Rank;
use crate::simd::wide::Simd;
use crate::universal::Edits;

/// The typed text as the filter sees it, and what is asked about it.
#[derive(Default)]
pub(super) struct Query {
    codes: Vec<Code>,
    reversed: Vec<Code>,
    signature: u64,
    edits: Edits,
    bound: usize,
    is_prefix: bool,
}

impl Query {
    /// Takes on a pattern, or returns false if the filter cannot serve it.
    #[inline(always)]
    pub fn read(&mut self, pattern: &Pattern, alphabet: &Alphabet) -> bool {
        let (typed, bound) = (pattern.engine.typed(), pattern.bound as usize);
        // A prefix has no end to start from, so one probe has to spend the whole bound.
        let is_within_reach = match pattern.metric.prefix {
            true => bound <= MAX_BUDGET && typed.len() > 2 * bound,
            false => bound <= 2 * MAX_BUDGET + 1,
        };
        let Some(edits) = pattern.metric.edits().filter(|_| is_within_reach) else { return false };
        (self.edits, self.bound, self.is_prefix) = (edits, bound, pattern.metric.prefix);
        self.codes.clear();
        self.signature = alphabet.signature(typed.iter().copied(), |code| self.codes.push(code));
        self.reversed.clear();
        self.reversed.extend(self.codes.iter().rev());
        true
    }
}

/// The memory of the selection, which is used again for the next search.
#[derive(Default)]
pub(super) struct Selection {
    probes: [probe::Buffers; 2],
    scan: scan::Buffers,
    rests: Vec<u32>,
    candidates: Stack<Rank>,
}

impl Selection {
    /// Returns the ranks of some words, among which is every match. A word may appear more than
    /// once. `None` means that a prefix has so many candidates that another route is faster.
    #[inline(always)]
    pub fn run(&mut self, simd: impl Simd, filter: &Filter, query: &Query) -> Option<&[Rank]> {
        self.candidates.clear();
        match query.is_prefix {
            true => self.select_prefixes(simd, filter, query)?,
            false => self.select_words(simd, filter, query),
        }
        filter.resolve(&mut self.candidates);
        Some(&self.candidates)
    }

    #[inline(always)]
    fn select_words(&mut self, simd: impl Simd, filter: &Filter, query: &Query) {
        let Selection { probes, scan: buffers, candidates, .. } = self;
        // An odd edit goes to the forward probe, as words tend to differ more at their start.
        let shared = query.bound.saturating_sub(1);
        probe_both_ends(simd, filter, query, [shared.div_ceil(2), shared / 2], probes);

        let flips = Alphabet::flips(query.edits, query.bound as Cost);
        for (trie, probe) in [&filter.forward, &filter.backward].into_iter().zip(&*probes) {
            let test = BySignature { signatures: &trie.signatures, typed: query.signature, flips };
            scan(simd, (trie, &probe.spans), test, buffers, candidates);
        }
    }

    #[inline(always)]
    fn select_prefixes(&mut self, simd: impl Simd, filter: &Filter, query: &Query) -> Option<()> {
        /// The most words below the matching nodes that are worth verifying, by bound. Beyond it
        /// the FST is faster, because it finds the best few without listing the others. Its walk
        /// costs about eight times as much with each edit.
        const MOST_WORDS: [usize; MAX_BUDGET + 1] = [1 << 7, 1 << 10, 1 << 13, 1 << 16];

        let Selection { probes: [buffers, _], scan: scan_buffers, rests, candidates } = self;
        let (trie, len) = (&filter.forward, query.codes.len());
        simd.run(
            #[inline(always)]
            || {
                let roots = trie.roots(len - query.bound..=usize::MAX);
                let mut probe =
                    Probe::new((trie, roots), &query.codes, (query.edits, query.bound), buffers);
                while probe.position < len && probe.weight > 0 {
                    probe.advance();
                }
                (probe.weight <= MOST_WORDS[query.bound]).then(|| probe.finish())
            },
        )?;
        ByTail::prepare(&query.codes, rests);
        let test = ByTail { tails: &trie.tails, rests, edits: query.edits };
        scan(simd, (trie, &buffers.spans), test, scan_buffers, candidates);
        Some(())
    }
}

/// Runs a probe from each end with these budgets until they meet, and leaves their spans.
#[inline(always)]
fn probe_both_ends(
    simd: impl Simd,
    filter: &Filter,
    query: &Query,
    budgets: [usize; 2],
    buffers: &mut [probe::Buffers; 2],
) {
    simd.run(
        #[inline(always)]
        || {
            let Query { codes, reversed, edits, bound, .. } = query;
            let slack = if *edits == Edits::Hamming { 0 } else { *bound };
            let lengths = codes.len().saturating_sub(slack)..=codes.len() + slack;
            let forward = (&filter.forward, filter.forward.roots(lengths.clone()));
            // Without an edit, the forward probe alone finds the match.
            let backward = if *bound == 0 { &[] } else { filter.backward.roots(lengths) };
            let [first, second] = buffers;
            let mut probes = [
                Probe::new(forward, codes, (*edits, budgets[0]), first),
                Probe::new((&filter.backward, backward), reversed, (*edits, budgets[1]), second),
            ];

            // A merge can span the cut, so one character at the cut belongs to neither part.
            let gap = usize::from(*edits == Edits::MergeSplit && *bound > 0);
            let mut unread = codes.len().saturating_sub(gap);
            while unread > 0 && probes[0].weight | probes[1].weight != 0 {
                probes[usize::from(probes[1].weight > probes[0].weight)].advance();
                unread -= 1;
            }
            if *edits == Edits::Transposition && unread == 0 {
                probes[usize::from(probes[1].weight < probes[0].weight)].swap_across_the_cut();
            }

            // If the text is too short to rule anything out, one trie is scanned whole.
            if probes[0].weight.saturating_add(probes[1].weight) >= weight_of(forward.1) {
                Probe::new(forward, codes, (*edits, 0), first).finish();
                second.spans.clear();
            } else {
                for probe in probes {
                    probe.finish();
                }
            }
        },
    );
}
