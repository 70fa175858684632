//! Tests the slots that a probe or a path has reached, a [`GROUP`] at a time, with vector code.

use super::stack::Stack;
use crate::lexicon::index::alphabet::{Code, END};
use crate::lexicon::index::node::Node;
use crate::lexicon::index::trie::{Layout, TAIL_CODE_BITS, TAIL_CODES, Trie, tail};
use crate::simd::prefetch;
use crate::simd::wide::{GROUP, Simd};
use crate::universal::Edits;

/// The `position` of a span for which no typed characters are left to compare.
const ALL_READ: usize = u32::MAX as usize;

/// A range of slots that may hold a match.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Span {
    /// The number of typed characters that had been read when the slots' node was reached.
    position: u32,
    /// The edits that were left for the rest of the typed text.
    spare: u32,
    start: u32,
    end: u32,
}

impl Span {
    #[inline(always)]
    pub fn new(node: Node, position: usize, spare: usize) -> Span {
        Span { position: position as u32, spare: spare as u32, start: node.start, end: node.end }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.end.saturating_sub(self.start) as usize
    }

    /// Prefetches the values of the span's first group.
    #[inline(always)]
    pub fn prefetch_values(self, trie: &Trie) {
        prefetch(&trie.values, self.start as usize);
        prefetch(&trie.values, (self.start as usize).wrapping_add(GROUP - 1));
    }
}

/// The slots of one trie that have to be scanned.
#[derive(Default)]
pub(super) struct Spans {
    pub list: Stack<Span>,
    /// The inner nodes of a growable trie whose leaves are still to be added.
    pending: Vec<Node>,
}

impl Spans {
    /// Adds all slots below a node at which a part of the typed text has ended.
    #[inline(always)]
    pub fn add_below(&mut self, trie: &Trie, node: Node) {
        if trie.layout == Layout::Packed || node.is_leaf() {
            self.list.room(1)[0] = Span::new(node, ALL_READ, 0);
            self.list.commit(usize::from(node.len() > 0));
        } else {
            self.add_leaves(trie, node);
        }
    }

    #[inline(never)]
    fn add_leaves(&mut self, trie: &Trie, node: Node) {
        self.pending.push(node);
        while let Some(inner) = self.pending.pop() {
            for &child in &trie.nodes[inner.children()] {
                if child.is_leaf() {
                    self.list.push(Span::new(child, ALL_READ, 0))
                } else {
                    self.pending.push(child)
                }
            }
        }
    }

    /// Among the spans from `first` on, drops each that lies within another.
    #[inline(never)]
    pub fn drop_nested(&mut self, first: usize) {
        let spans = &mut self.list[first..];
        // By ascending start and then by descending end, so that a span comes before those inside
        // it.
        spans.sort_unstable_by_key(|span| u64::from(span.start) << 32 | u64::from(!span.end));
        let mut kept = 0;
        let mut covered = 0;
        for index in 0..spans.len() {
            let span = spans[index];
            spans[kept] = span;
            kept += usize::from(span.end > covered);
            covered = covered.max(span.end);
        }
        self.list.truncate(first + kept);
    }
}

/// Decides which slots of a group may hold a match. It may pass a non-match, but never rejects a
/// match.
pub(super) trait Test: Copy {
    /// Bit i is set if slot `first + i`, which belongs to `span`, passes. `None` means that the
    /// slots do not exist, which only happens in a forged file.
    fn group(self, simd: impl Simd, span: Span, first: usize) -> Option<u32>;

    /// Prefetches what the test reads for the first group of a span.
    fn prefetch(self, span: Span);
}

/// Passes the words whose signature is near that of the typed text.
#[derive(Clone, Copy)]
pub(super) struct BySignature<'a> {
    pub signatures: &'a [u64],
    pub typed: u64,
    pub flips: u32,
}

impl Test for BySignature<'_> {
    #[inline(always)]
    fn group(self, simd: impl Simd, _: Span, first: usize) -> Option<u32> {
        Some(simd.near(self.signatures.get(first..)?.first_chunk()?, self.typed, self.flips))
    }

    #[inline(always)]
    fn prefetch(self, span: Span) {
        for offset in [0, GROUP / 2, GROUP - 1] {
            prefetch(self.signatures, (span.start as usize).wrapping_add(offset));
        }
    }
}

/// Passes the words whose tail may start with the rest of the typed text.
///
/// With s edits to spare, an unedited typed character appears in the tail within s places of its
/// own position. A character that does not is *missing*. Each edit can explain one missing
/// character, or two if it is a merge. With one edit to spare, and `cart` still to be compared:
///
/// ```text
/// tail    missing    result
/// cat     r          passes: the t is only one place away
/// cold    a, r, t    fails
/// ```
#[derive(Clone, Copy)]
pub(super) struct ByTail<'a> {
    pub tails: &'a [u32],
    /// For each position, the rest of the typed text as a tail. [`ByTail::prepare`] computes these.
    pub rests: &'a [u32],
    pub edits: Edits,
}

impl ByTail<'_> {
    /// Computes `rests` for a typed text.
    #[inline(always)]
    pub fn prepare(typed: &[Code], rests: &mut Vec<u32>) {
        rests.clear();
        rests.resize(typed.len() + 1, 0);
        for (position, &code) in typed.iter().enumerate().rev() {
            let first = tail(|at| if at == 0 { code } else { END });
            rests[position] = rests[position + 1] << TAIL_CODE_BITS | first;
        }
    }
}

impl Test for ByTail<'_> {
    #[inline(always)]
    fn group(self, simd: impl Simd, span: Span, first: usize) -> Option<u32> {
        /// The lowest bit of each code in a tail.
        const LOW_BITS: u32 = 0x1111_1111;
        /// The lowest bit of each code in the result is set if the two tails differ in that code.
        /// The other bits mean nothing.
        #[inline(always)]
        fn differences(a: u32, b: u32) -> u32 {
            let pairs = (a ^ b) | (a ^ b) >> 2;
            pairs | pairs >> 1
        }

        let tails: &[u32; GROUP] = self.tails.get(first..)?.first_chunk()?;
        let len = self.rests.len() - 1;
        let position = len.min(span.position as usize);
        let spare = span.spare as usize;
        let rest = self.rests[position];
        // A typed character is left out if its partner could lie beyond the end of the tail.
        let compared = (len - position).min(TAIL_CODES - spare);
        let compared = LOW_BITS & !u32::MAX.unbounded_shl((compared * TAIL_CODE_BITS) as u32);

        let mut missing = [0; GROUP];
        for (missing, &tail) in missing.iter_mut().zip(tails) {
            *missing = compared & differences(tail, rest);
        }
        for shift in (1..spare + 1).map(|places| places * TAIL_CODE_BITS) {
            for (missing, &tail) in missing.iter_mut().zip(tails) {
                *missing &= differences(tail << shift, rest) & differences(tail >> shift, rest);
            }
        }
        // Count the missing characters: the multiplication sums all eight bits into the top code.
        for missing in &mut missing {
            *missing = missing.wrapping_mul(LOW_BITS) >> (u32::BITS as usize - TAIL_CODE_BITS);
        }
        let allowed = if self.edits == Edits::MergeSplit { 2 * span.spare } else { span.spare };
        Some(simd.at_most(&missing, allowed))
    }

    #[inline(always)]
    fn prefetch(self, span: Span) {
        for offset in [0, GROUP - 1] {
            prefetch(self.tails, (span.start as usize).wrapping_add(offset));
        }
    }
}

/// The buffers of a scan, which the next search reuses.
#[derive(Default)]
pub(super) struct Scan {
    /// What remains of the spans that are longer than a group.
    remainders: Stack<Span>,
    /// Each group in which some slots passed: its first slot, and a mask of those that passed.
    groups: Stack<(u32, u16)>,
}

/// Prefetches for the first spans, so that their cache misses overlap with other work.
#[inline(always)]
pub(super) fn prefetch_spans(spans: &[Span], test: impl Test) {
    spans.iter().take(AHEAD).for_each(|&span| test.prefetch(span));
}

/// How many spans ahead to prefetch.
const AHEAD: usize = 12;

impl Scan {
    /// Records the slots in `spans` that pass the test, and prefetches their values.
    ///
    /// Most spans fit in one group, and have no slot that passes. So the first loop tests the first
    /// group of every span, without a branch on its length or its result, and many loads are in
    /// flight at once. The second loop tests the rest of the longer spans.
    #[inline(always)]
    pub fn test(&mut self, simd: impl Simd, trie: &Trie, spans: &[Span], test: impl Test) {
        let Scan { remainders, groups } = self;
        let values = &trie.values[..];
        groups.clear();
        remainders.clear();
        let room = groups.room(spans.len());
        let longer = remainders.room(spans.len());
        let mut kept = 0;
        let mut unfinished = 0;
        for (index, &span) in spans.iter().enumerate() {
            test.prefetch(spans[(index + AHEAD).min(spans.len() - 1)]);
            let passed = test.group(simd, span, span.start as usize).unwrap_or(0);
            kept += record_group(&mut room[kept], values, span.start as usize, span.len(), passed);
            longer[unfinished] = Span { start: span.start.wrapping_add(GROUP as u32), ..span };
            unfinished += usize::from(span.len() > GROUP);
        }
        groups.commit(kept);
        remainders.commit(unfinished);

        prefetch_spans(remainders, test);
        for (index, &span) in remainders.iter().enumerate() {
            test.prefetch(remainders[(index + AHEAD).min(remainders.len() - 1)]);
            let mut first = span.start as usize;
            let end = values.len().min(span.end as usize);
            let room = groups.room(end.saturating_sub(first).div_ceil(GROUP));
            let mut kept = 0;
            while first < end
                && let Some(passed) = test.group(simd, span, first)
            {
                kept += record_group(&mut room[kept], values, first, end - first, passed);
                first += GROUP;
            }
            groups.commit(kept);
        }
    }

    /// Appends the values of the slots that passed the last [`test`](Scan::test) on this trie.
    #[inline(always)]
    pub fn collect(&self, simd: impl Simd, trie: &Trie, out: &mut Stack<u32>) {
        let values = &trie.values[..];
        for &(first, passed) in self.groups.iter() {
            let group = values.get(first as usize..).and_then(<[u32]>::first_chunk);
            if let (Some(group), Some(room)) = (group, out.room(GROUP).first_chunk_mut()) {
                simd.compress(group, passed, room);
                out.commit(passed.count_ones() as usize);
            }
        }
    }
}

/// Records which of the `len` slots from `first` on passed, and prefetches their values. Returns 1
/// if any passed, and otherwise 0.
#[inline(always)]
fn record_group(
    group: &mut (u32, u16),
    values: &[u32],
    first: usize,
    len: usize,
    passed: u32,
) -> usize {
    let passed = (passed & ((1 << len.min(GROUP)) - 1)) as u16;
    *group = (first as u32, passed);
    let any = usize::from(passed != 0);
    // If none passed, prefetching index 0 avoids a branch.
    prefetch(values, first * any);
    prefetch(values, (first + GROUP - 1) * any);
    any
}
