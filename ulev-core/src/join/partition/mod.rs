//! Finds matches under unit costs, by sorting texts on pieces that must be equal.
//!
//! 1. Texts are put into [classes](class) of one length, with a byte for each character. Each two
//!    classes whose lengths are near enough are a task.
//! 2. A task is [split](split): n edits leave one of n + 1 pieces of a text whole, so both classes
//!    are [sorted into buckets](buckets) by each piece in turn. Only texts in one bucket can match.
//! 3. A bucket that is still large is split again, on what remains of its texts. That is why a
//!    piece that many texts share, such as ` holdings limited`, costs one more sort, and does not
//!    make the work quadratic.
//! 4. In a small bucket, all signatures are compared, sixteen at a time.
//! 5. The pairs that pass are [verified](verify) by Myers' recurrence, 32 at a time.
//!
//! A match can survive in several buckets, so it can be found more than once.

mod alphabet;
mod buckets;
mod class;
mod plan;
mod search;
mod split;
mod verify;

use std::cmp::Reverse;

pub(super) use alphabet::Alphabet;
use class::Class;
use search::{Scratch, Search, Share};

use super::found::Batch;
use super::rounds::Comparison;
use super::workers::Workers;
use crate::Error;
use crate::universal::Edits;

/// Tasks are shared out so that each thread gets about this many jobs, which evens out their ends.
const JOBS_PER_THREAD: usize = 2;

/// All matches between two classes.
#[derive(Clone, Copy)]
struct Task<'a> {
    comparison: &'a Comparison<'a>,
    alphabet: &'a Alphabet,
    /// The typed texts, and the words.
    classes: [&'a Class; 2],
    /// The two classes are one, so each pair is wanted in one order only.
    is_one_class: bool,
    /// The most edits of a match. It is at least the difference of the lengths.
    bound: usize,
}

impl Task<'_> {
    fn edits(&self) -> Edits {
        self.comparison.metric.edits
    }

    /// A rough measure of the work.
    fn size(&self) -> usize {
        self.classes[0].ids.len() + self.classes[1].ids.len()
    }

    /// The most bits in which the signatures of a match differ.
    ///
    /// Each character that is added or removed flips one bit, and a swap flips none.
    fn flips(&self) -> u32 {
        let gap = self.classes[0].length.abs_diff(self.classes[1].length);
        match self.edits() {
            Edits::MergeSplit => 3 * self.bound as u32,
            // As many edits as the lengths differ are insertions or deletions, which flip one.
            _ => (2 * self.bound - gap) as u32,
        }
    }
}

pub(super) fn find(
    comparison: Comparison<'_>,
    alphabet: &Alphabet,
    workers: &Workers<'_>,
) -> Result<Vec<Batch>, Error> {
    let typed = Class::all(comparison.typed, alphabet);
    let words = (!comparison.is_within_one_set).then(|| Class::all(comparison.words, alphabet));

    let mut tasks = Vec::new();
    for (index, one) in typed.iter().enumerate() {
        for other in words.as_deref().unwrap_or(&typed[index..]) {
            let bound = comparison.threshold.edits(one.length.max(other.length));
            let widest_gap = if comparison.metric.edits == Edits::Hamming { 0 } else { bound };
            if one.length.abs_diff(other.length) <= widest_gap {
                let (classes, is_one_class) = ([one, other], std::ptr::eq(one, other));
                tasks.push(Task {
                    comparison: &comparison,
                    alphabet,
                    classes,
                    is_one_class,
                    bound,
                });
            }
        }
    }
    tasks.sort_by_key(|task| Reverse(task.size()));

    let total: f64 = tasks.iter().map(|task| task.size() as f64).sum();
    let mut jobs = Vec::new();
    for task in &tasks {
        let work = task.size() as f64 / total;
        let wanted = (work * (workers.threads * JOBS_PER_THREAD) as f64).ceil() as usize;
        let count = wanted.clamp(1, workers.threads);
        jobs.extend((0..count).map(|index| (task, Share { index, count }, work)));
    }
    workers.run(&jobs, Scratch::default, |&(task, share, work), scratch, collector| {
        Search::new(*task, scratch, collector).run(share, work)
    })
}
