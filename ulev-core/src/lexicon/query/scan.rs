//! Tests the slots that a probe has reached, a whole group at a time.

use super::stack::Stack;
use crate::lexicon::index::alphabet::{Code, END};
use crate::lexicon::index::trie::{Node, TAIL_CODE_BITS, TAIL_CODES, Trie, tail};
use crate::simd::prefetch;
use crate::simd::wide::{GROUP, Simd};
use crate::universal::Edits;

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
}

/// Decides which slots of a group may hold a match. It may pass a non-match, but never rejects a
/// match.
pub(super) trait Test: Copy {
    /// Bit i is set if slot `first + i`, which belongs to `span`, passes. `None` means that the
    /// slots do not exist, which only happens in a forged file.
    fn group(self, simd: impl Simd, span: Span, first: usize) -> Option<u32>;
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
}

/// Passes the words whose tail may start with the rest of the typed text.
///
/// With s edits to spare, a typed character that is not edited appears in the tail at most s places
/// from its own. Each edit accounts for one character that does not, or for two if it is a merge.
#[derive(Clone, Copy)]
pub(super) struct ByTail<'a> {
    pub tails: &'a [u32],
    /// The typed text from each position on, as a tail. See [`ByTail::prepare`].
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
        /// Sets the lowest bit of each code in which two tails differ.
        #[inline(always)]
        fn differences(a: u32, b: u32) -> u32 {
            let pairs = (a ^ b) | (a ^ b) >> 2;
            pairs | pairs >> 1
        }

        let tails: &[u32; GROUP] = self.tails.get(first..)?.first_chunk()?;
        let (position, spare) = (span.position as usize, span.spare as usize);
        let rest = *self.rests.get(position)?;
        // A typed character is left out if its partner could lie beyond the end of the tail.
        let compared = (self.rests.len() - 1 - position).min(TAIL_CODES - spare);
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
        // The product adds all eight bits up in the highest code.
        for missing in &mut missing {
            *missing = missing.wrapping_mul(LOW_BITS) >> (u32::BITS as usize - TAIL_CODE_BITS);
        }
        let allowed = if self.edits == Edits::MergeSplit { 2 * span.spare } else { span.spare };
        Some(simd.at_most(&missing, allowed))
    }
}

/// The memory of a scan, which is used again for the next search.
#[derive(Default)]
pub(super) struct Buffers {
    /// What remains of the spans that are longer than a group.
    remainders: Stack<Span>,
    /// The first slot of each group in which some passed, and a bit for each that did.
    groups: Stack<(u32, u16)>,
}

/// Appends to `values` those of the slots in `spans` that pass the test.
///
/// Most spans are a single group and have no slot that passes. The loops are arranged so that no
/// branch depends on either, and so the reads of many spans are under way at once.
#[inline(always)]
pub(super) fn scan(
    simd: impl Simd,
    (trie, spans): (&Trie, &[Span]),
    test: impl Test,
    Buffers { remainders, groups }: &mut Buffers,
    values: &mut Stack<u32>,
) {
    simd.run(
        #[inline(always)]
        || {
            let slots = &trie.values[..];
            groups.clear();
            remainders.clear();
            let (room, longer) = (groups.room(spans.len()), remainders.room(spans.len()));
            let (mut kept, mut unfinished) = (0, 0);
            for &span in spans {
                let passed = test.group(simd, span, span.start as usize).unwrap_or(0);
                kept += note(&mut room[kept], slots, span.start as usize, span.len(), passed);
                longer[unfinished] = Span { start: span.start.wrapping_add(GROUP as u32), ..span };
                unfinished += usize::from(span.len() > GROUP);
            }
            groups.commit(kept);
            remainders.commit(unfinished);

            for &span in remainders.iter() {
                let (mut first, end) = (span.start as usize, slots.len().min(span.end as usize));
                let (room, mut kept) = (groups.room(end.saturating_sub(first).div_ceil(GROUP)), 0);
                while first < end
                    && let Some(passed) = test.group(simd, span, first)
                {
                    kept += note(&mut room[kept], slots, first, end - first, passed);
                    first += GROUP;
                }
                groups.commit(kept);
            }

            for &(first, passed) in groups.iter() {
                let group = slots.get(first as usize..).and_then(<[u32]>::first_chunk);
                if let (Some(group), Some(out)) = (group, values.room(GROUP).first_chunk_mut()) {
                    simd.compress(group, passed, out);
                    values.commit(passed.count_ones() as usize);
                }
            }
        },
    );
}

/// Records which of the `len` slots from `first` on passed, and starts to read their values.
/// Returns 1 if any did, and otherwise 0.
#[inline(always)]
fn note(group: &mut (u32, u16), values: &[u32], first: usize, len: usize, passed: u32) -> usize {
    let passed = (passed & ((1 << len.min(GROUP)) - 1)) as u16;
    *group = (first as u32, passed);
    let any = usize::from(passed != 0);
    prefetch(values, first * any);
    prefetch(values, (first + GROUP - 1) * any);
    any
}
