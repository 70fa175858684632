//! Decides from a sample whether two groups are split, and where. Only speed depends on it.

use std::array::from_fn;

use super::Task;
use super::buckets::Group;
use super::class::Member;
use super::split::{Branch, Segment, overlap};
use crate::join::list::mix;
use crate::simd::equal_bytes;

/// The members that are sampled from each group.
const SAMPLE: usize = 16;

// What the steps cost, in units of comparing two signatures, which is a tenth of a nanosecond or so.
/// Sorting one member for one branch, and looking into its bucket.
const SORT_COST: f64 = 100.0;
/// Verifying one pair, for each character of a text.
const VERIFY_COST: f64 = 4.0;

/// Groups in which each member has fewer partners than this are not worth sampling.
pub(super) const FEW_PARTNERS: usize = 48;

/// A split of one segment.
pub(super) struct Plan {
    /// The index of the segment.
    pub segment: usize,
    pub branches: Vec<Branch>,
}

/// The split that promises the least work, or `None` if comparing all signatures does.
pub(super) fn plan(task: &Task<'_>, groups: [Group<'_>; 2], segments: &[Segment]) -> Option<Plan> {
    let [one, other] = groups.map(|group| group.len);
    if one.min(other) < FEW_PARTNERS {
        return None;
    }
    // Sampling by hash is repeatable, and unlike a stride it does not follow the order of the input.
    let places: [[usize; SAMPLE]; 2] = from_fn(|side| {
        let random = |index: usize| mix(mix((1 + side * SAMPLE + index) as u64)) as usize;
        from_fn(|index| random(index) % groups[side].len)
    });
    let members = places[0].map(|place| groups[0].members[place]);
    let pairs = one as f64 * other as f64 / if task.is_one_class { 2.0 } else { 1.0 };
    let verifying = VERIFY_COST * task.classes[0].length as f64;
    let unsplit = pairs * (1.0 + verifying * passing_share(task, groups, &places));

    let mut best = (unsplit, None);
    for (index, segment) in segments.iter().enumerate() {
        let sorting = SORT_COST * (one + other) as f64;
        // Each part gives a branch or more.
        if sorting * (segment.bound + 1) as f64 >= best.0 {
            continue;
        }
        let agreement = agreement(task, &members, segment);
        let ends = cut(segment, &agreement, overlap(task.edits()));
        let branches = segment.branches(&ends, task.edits());
        let offset = segment.spans[0].start;
        let surviving = |branch: &Branch| -> f64 {
            branch.pieces[0].clone().map(|place| agreement[place - offset]).product()
        };
        let cost = branches.iter().map(|branch| sorting + unsplit * surviving(branch)).sum();
        if cost < best.0 {
            best = (cost, Some(Plan { segment: index, branches }));
        }
    }
    best.1
}

/// The share of the sampled pairs whose signatures pass.
fn passing_share(task: &Task<'_>, groups: [Group<'_>; 2], places: &[[usize; SAMPLE]; 2]) -> f64 {
    let [ones, others] =
        [0, 1].map(|side| places[side].map(|place| groups[side].signatures[place]));
    let flips = task.flips();
    let passing =
        |one: &u64| others.iter().filter(|&other| (one ^ other).count_ones() <= flips).count();
    ones.iter().map(passing).sum::<usize>() as f64 / (SAMPLE * SAMPLE) as f64
}

/// For each place of the segment in the first text, how likely two texts are to agree there.
fn agreement(task: &Task<'_>, members: &[Member; SAMPLE], segment: &Segment) -> Vec<f64> {
    let class = task.classes[0];
    let starts = members.map(|member| class.start(member));
    let at = |place: usize| {
        // The first plane alone makes texts look only a little more alike than they are.
        let codes = starts.map(|start| class.planes[0][start + place]);
        let equal = codes
            .iter()
            .map(|&code| equal_bytes(&codes, code))
            .fold(0, |all, bits| all + bits.count_ones() as usize);
        (equal - SAMPLE) as f64 / (SAMPLE * (SAMPLE - 1)) as f64
    };
    segment.spans[0].clone().map(at).collect()
}

/// The ends of parts that tell texts apart about equally well.
///
/// A place counts by how often texts differ there. So a start or an end that all texts share takes
/// up no part of its own, and each piece gets some of the characters that vary.
fn cut(segment: &Segment, agreement: &[f64], overlap: usize) -> Vec<usize> {
    /// Added to each weight, so that a segment without differences is cut evenly.
    const LEAST_WEIGHT: f64 = 0.001;

    let weight = |place: usize| 1.0 - agreement[place] + LEAST_WEIGHT;
    let total: f64 = (0..agreement.len()).map(weight).sum();
    let (mut ends, mut end, mut sum) = (Vec::new(), 0, 0.0);
    for part in 0..=segment.bound {
        let target = total * (part + 1) as f64 / (segment.bound + 1) as f64;
        // Each piece has a character, and leaves room for those after it.
        let least = end + 1 + if part == 0 { 0 } else { overlap };
        let most = agreement.len() - (segment.bound - part) * (1 + overlap);
        let is_last = part == segment.bound;
        while end < least || end < most && (is_last || sum + weight(end) / 2.0 < target) {
            sum += weight(end);
            end += 1;
        }
        ends.push(segment.spans[0].start + end);
    }
    ends
}
