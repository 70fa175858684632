//! Gathers candidate pairs, and passes on those that are within the bound, with their distances.

use std::ops::Range;

use super::Task;
use super::class::Member;
use super::lanes::{LANES, LONGEST, Lanes, MAX_BOUND};
use crate::engine::myers::Word;
use crate::engine::{Cost, ones};
use crate::join::found::Collector;
use crate::simd::prefetch;
use crate::simd::wide::{GROUP, Simd, with_simd};
use crate::{Error, MAX_EDITS};

/// Candidates are verified once there are this many.
const BATCH: usize = 1024;

/// At these bounds, texts that are too long for a 32-bit lane go through one first, as a prefilter.
///
/// Most candidates of a wide bound are far apart, which their first 32 rows show at a quarter of
/// the cost of 64. The candidates of a narrower bound are mostly matches.
const PREFILTERED_BOUNDS: Range<usize> = 4..24;

/// A text that is longer than this is tested against the bound before its distance is computed.
const LONG_TEXT: usize = 4 * LONGEST;

/// The pairs that wait to be verified, in two parallel arrays: the members of the first class, and
/// those of the second. The extra [`GROUP`] lets a whole vector be written at any index.
pub(super) struct Candidates([[Member; BATCH + GROUP]; 2]);

impl Candidates {
    pub fn new() -> Box<Candidates> {
        Box::new(Candidates([[0; BATCH + GROUP]; 2]))
    }
}

pub(super) struct Verifier<'a, 'c> {
    pub task: Task<'a>,
    candidates: &'a mut Candidates,
    len: usize,
    collector: &'a mut Collector<'c>,
}

impl<'a, 'c> Verifier<'a, 'c> {
    pub fn new(
        task: Task<'a>,
        candidates: &'a mut Candidates,
        collector: &'a mut Collector<'c>,
    ) -> Self {
        Verifier { task, candidates, len: 0, collector }
    }

    /// Adds the pairs of `member` with each of `others` whose bit is set in `chosen`.
    #[inline(always)]
    pub fn add(
        &mut self,
        simd: impl Simd,
        member: Member,
        others: &[Member; GROUP],
        chosen: u16,
    ) -> Result<(), Error> {
        let [firsts, seconds] = &mut self.candidates.0;
        debug_assert!(self.len < BATCH);
        let start = self.len % BATCH;
        firsts[start..start + GROUP].fill(member);
        if let Some(slots) = seconds[start..].first_chunk_mut() {
            simd.compress(others, chosen, slots);
        }
        self.len += chosen.count_ones() as usize;
        if self.len >= BATCH { self.flush() } else { Ok(()) }
    }

    /// Verifies all waiting candidates.
    #[inline(never)]
    pub fn flush(&mut self) -> Result<(), Error> {
        let mut len = std::mem::take(&mut self.len);
        if self.collector.control().is_stopped() {
            return Ok(());
        }
        if self.task.bound <= MAX_BOUND {
            len = with_simd!(simd => simd.run(#[inline(always)] || self.run_lanes(len)));
        }
        (0..len).try_for_each(|index| self.verify_one(index))
    }

    /// Verifies the first `len` candidates in the narrowest lanes that hold them.
    ///
    /// Texts that are too long for any lane are only prefiltered. The candidates that pass are
    /// moved to the front, and their number is returned.
    #[inline(always)]
    fn run_lanes(&mut self, mut len: usize) -> usize {
        let Task { classes: [one, other], bound, .. } = self.task;
        let rows = one.length.min(other.length);
        if rows <= u16::BITS as usize {
            return self.pass_through_lanes::<u16>(len);
        }
        if rows <= u32::BITS as usize || PREFILTERED_BOUNDS.contains(&bound) {
            len = self.pass_through_lanes::<u32>(len);
        }
        if len > 0 { self.pass_through_lanes::<u64>(len) } else { 0 }
    }

    /// If the texts fit lanes of `W`, collects the matches and returns 0. Otherwise moves the
    /// candidates that may match to the front, and returns their number.
    #[inline(always)]
    fn pass_through_lanes<W: Word>(&mut self, len: usize) -> usize {
        let classes @ [one, other] = self.task.classes;
        let fits = one.length.min(other.length) <= W::BITS as usize;
        let (mut lanes, mut kept) = (Lanes::<W>::new(&self.task), 0);
        let [firsts, seconds] = &mut self.candidates.0;
        for start in (0..len).step_by(LANES) {
            let end = len.min(start + LANES);
            for (class, members) in classes.into_iter().zip([&*firsts, &*seconds]) {
                for &member in &members[end..len.min(end + LANES)] {
                    prefetch(&class.planes[0], class.start(member));
                }
            }
            let (costs, passed) = lanes.measure([&firsts[start..end], &seconds[start..end]]);
            for lane in ones(passed) {
                let (typed, word) = (firsts[start + lane], seconds[start + lane]);
                if fits {
                    let (typed, word) = (one.ids[typed as usize], other.ids[word as usize]);
                    self.collector.push(typed, word, costs[lane % LANES]);
                } else {
                    (firsts[kept], seconds[kept]) = (typed, word);
                    kept += 1;
                }
            }
        }
        kept
    }

    /// Measures one candidate on its own, which works for any length and bound.
    #[inline(never)]
    fn verify_one(&mut self, index: usize) -> Result<(), Error> {
        if self.collector.control().is_stopped() {
            return Ok(());
        }
        let Task { comparison, classes, bound, .. } = self.task;
        let [typed, word] =
            [0, 1].map(|side| classes[side].ids[self.candidates.0[side][index] as usize]);
        let texts = (comparison.words.list.text(word), comparison.typed.list.text(typed));
        // The bounded test takes linear time, and the distance quadratic time.
        let is_long = classes[0].length > LONG_TEXT && bound <= MAX_EDITS as usize;
        if is_long && !comparison.metric.is_within(texts.0, texts.1, bound as u32)? {
            return Ok(());
        }
        let cost = comparison.metric.distance(texts.0, texts.1)?.floor();
        if cost <= bound as u64 {
            self.collector.push(typed, word, cost as Cost);
        }
        Ok(())
    }
}
