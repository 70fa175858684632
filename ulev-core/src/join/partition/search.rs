//! The recursion of one task: split, sort into buckets, and compare signatures within each.

use std::ops::Range;

use super::Task;
use super::buckets::{Buckets, Group};
use super::class::Member;
use super::plan::{FEW_PARTNERS, Plan, plan};
use super::split::{Branch, Segment};
use super::verify::Candidates;
use crate::Error;
use crate::join::found::Collector;
use crate::simd::hamming::{self, GROUP, Job, Near};

/// Splits nest no deeper than this, which bounds the stack and the memory for buckets.
const MAX_DEPTH: usize = 24;

/// The average number of members in a bucket, if all pieces differ. One vector covers them, and the
/// table of buckets stays small.
const BUCKET_LOAD: usize = 2;

/// Members of the first group that are compared between two checks for a stop.
const CHUNK: usize = 256;

/// The hits that are gathered before they are turned into candidates.
const HITS: usize = 1024;

/// The part of a task that one job does: of its units of work, every `count`-th from `index` on.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub index: usize,
    pub count: usize,
}

impl Share {
    const ALL: Share = Share { index: 0, count: 1 };

    fn of(self, units: usize) -> impl Iterator<Item = usize> {
        (self.index..units).step_by(self.count)
    }
}

/// A member of the first group, and up to 16 neighbouring places in the second whose signatures
/// are near to its own.
#[derive(Clone, Copy, Default)]
struct Hit {
    member: Member,
    first_place: u32,
    places: u32,
}

/// The buffers of one worker.
#[derive(Default)]
pub(super) struct Scratch {
    /// Buckets that no level of the recursion is using.
    spare: Vec<[Buckets; 2]>,
    hits: Vec<Hit>,
    candidates: Candidates,
}

pub(super) struct Search<'a, 'c> {
    task: Task<'a>,
    scratch: &'a mut Scratch,
    collector: &'a mut Collector<'c>,
    /// The entries of `scratch.hits` that are in use.
    hit_count: usize,
    depth: usize,
}

impl<'a, 'c> Search<'a, 'c> {
    pub fn new(task: Task<'a>, scratch: &'a mut Scratch, collector: &'a mut Collector<'c>) -> Self {
        scratch.hits.resize(HITS, Hit::default());
        Search { task, scratch, collector, hit_count: 0, depth: 0 }
    }

    /// Does a share of the task. `work` is the whole task's part in the progress.
    pub fn run(mut self, share: Share, work: f64) -> Result<(), Error> {
        let Task { classes, bound, .. } = self.task;
        let whole = Segment { spans: classes.map(|class| 0..class.length), bound };
        let segments = Vec::from_iter(whole.can_split(self.task.edits()).then_some(whole));
        self.join(classes.map(|class| class.everyone()), &segments, share, work)?;
        self.scratch.candidates.verify_all(&self.task, self.collector)
    }

    /// Finds at least the matches between two groups that are within the bounds of all `segments`.
    fn join(
        &mut self,
        groups: [Group<'_>; 2],
        segments: &[Segment],
        share: Share,
        work: f64,
    ) -> Result<(), Error> {
        let plan = if self.depth < MAX_DEPTH { plan(&self.task, groups, segments) } else { None };
        let Some(Plan { segment, branches }) = plan else {
            return self.compare_all(groups, share, work);
        };
        // With more jobs than branches, each branch is shared out by its buckets.
        let slices = share.count.div_ceil(branches.len().max(1));
        let mut buckets = self.scratch.spare.pop().unwrap_or_default();
        self.depth += 1;
        for unit in share.of(branches.len() * slices) {
            if self.collector.control().is_stopped() {
                break;
            }
            let branch = &branches[unit / slices];
            let others = segments.iter().enumerate().filter(|&(index, _)| index != segment);
            let is_useful = |rest: &&Segment| rest.bound > 0 && rest.can_split(self.task.edits());
            let rest: Vec<Segment> = others
                .map(|(_, other)| other)
                .chain(&branch.rest)
                .filter(is_useful)
                .cloned()
                .collect();
            let slice = Share { index: unit % slices, count: slices };
            let work = work / (branches.len() * slices) as f64;
            self.follow(groups, branch, &rest, &mut buckets, slice, work)?;
        }
        self.depth -= 1;
        self.scratch.spare.push(buckets);
        Ok(())
    }

    /// Sorts both groups by the pieces of a branch, and joins the two sides of each bucket.
    fn follow(
        &mut self,
        groups: [Group<'_>; 2],
        branch: &Branch,
        rest: &[Segment],
        [first, second]: &mut [Buckets; 2],
        slice: Share,
        work: f64,
    ) -> Result<(), Error> {
        let Branch { pieces, .. } = branch;
        let count = groups[1].len().div_ceil(BUCKET_LOAD);
        first.sort(self.task.classes[0], groups[0], pieces[0].clone(), count);
        let is_same = std::ptr::eq(groups[0].members, groups[1].members) && pieces[0] == pieces[1];
        if !is_same {
            second.sort(self.task.classes[1], groups[1], pieces[1].clone(), count);
        }
        let sides = [&*first, if is_same { &*first } else { &*second }];

        let buckets = count * slice.index / slice.count..count * (slice.index + 1) / slice.count;
        let (mut large, mut outcome) = (Vec::new(), Ok(()));
        let scan = Scan::SmallBuckets {
            sides,
            lengths: groups.map(|group| group.len()),
            buckets,
            large: &mut large,
        };
        hamming::dispatch(Scanning { search: self, scan, outcome: &mut outcome });
        outcome?;

        let work_per_member = work * slice.count as f64 / groups[0].len() as f64;
        let mut remaining = work;
        for bucket in large {
            let groups = sides.map(|side| side.group(side.places(bucket)));
            let work = remaining.min(work_per_member * groups[0].len() as f64);
            remaining -= work;
            self.join(groups, rest, Share::ALL, work)?;
        }
        self.collector.control().advance(remaining);
        Ok(())
    }

    /// Compares the signatures of all pairs of two groups.
    fn compare_all(
        &mut self,
        groups: [Group<'_>; 2],
        share: Share,
        work: f64,
    ) -> Result<(), Error> {
        let (control, len) = (self.collector.control(), groups[0].len());
        for chunk in share.of(len.div_ceil(CHUNK)).take_while(|_| !control.is_stopped()) {
            let (places, mut outcome) = (chunk * CHUNK..len.min((chunk + 1) * CHUNK), Ok(()));
            control.advance(work * places.len() as f64 / len as f64);
            let scan = Scan::AllPairs { groups, places };
            hamming::dispatch(Scanning { search: self, scan, outcome: &mut outcome });
            outcome?;
        }
        Ok(())
    }

    /// Compares one member with some places of the second group. No branch depends on the result.
    #[inline(always)]
    fn compare(
        &mut self,
        near: impl Near,
        (member, signature, flips): (Member, u64, u32),
        others: Group<'_>,
        places: Range<usize>,
    ) -> Result<(), Error> {
        let mut first = places.start;
        loop {
            let Some(signatures) = others.signatures[first..].first_chunk() else { return Ok(()) };
            let wanted = (1 << (places.end - first).min(GROUP)) - 1;
            let found = near(signatures, signature, flips) & wanted;
            self.scratch.hits[self.hit_count] =
                Hit { member, first_place: first as u32, places: found };
            self.hit_count += usize::from(found != 0);
            if self.hit_count == HITS {
                self.drain_hits(others)?;
            }
            first += GROUP;
            if first >= places.end {
                return Ok(());
            }
        }
    }

    /// Turns the hits, whose places are those of `others`, into candidates.
    ///
    /// Each pass takes one place from each hit, and keeps the hits that have more. A loop over the
    /// places of one hit would end at a point that the CPU cannot predict.
    #[inline(never)]
    fn drain_hits(&mut self, others: Group<'_>) -> Result<(), Error> {
        let Scratch { hits, candidates, .. } = &mut *self.scratch;
        let mut count = std::mem::take(&mut self.hit_count);
        while count > 0 {
            let (slots, mut kept, mut added) = (candidates.spare_slots(count), 0, 0);
            for index in 0..count {
                let hit = hits[index];
                let other =
                    others.members[(hit.first_place + hit.places.trailing_zeros()) as usize];
                slots[added] = [hit.member, other];
                added += usize::from(!self.task.is_one_class | (hit.member < other));
                hits[kept] = Hit { places: hit.places & (hit.places - 1), ..hit };
                kept += usize::from(hits[kept].places != 0);
            }
            candidates.add(added, &self.task, self.collector)?;
            count = kept;
        }
        Ok(())
    }
}

/// The two loops over signatures.
enum Scan<'a> {
    /// Some places of the first group, against the whole of the second.
    AllPairs { groups: [Group<'a>; 2], places: Range<usize> },
    /// The two sides of each of some buckets, except for the large ones, which are listed.
    SmallBuckets {
        sides: [&'a Buckets; 2],
        lengths: [usize; 2],
        buckets: Range<usize>,
        large: &'a mut Vec<usize>,
    },
}

/// A scan, as work that is compiled for the vector instructions of the CPU.
struct Scanning<'s, 'a, 'c> {
    search: &'s mut Search<'a, 'c>,
    scan: Scan<'s>,
    outcome: &'s mut Result<(), Error>,
}

impl Job for Scanning<'_, '_, '_> {
    #[inline(always)]
    fn run(self, near: impl Near) {
        *self.outcome = scan(self.search, self.scan, near);
    }
}

#[inline(always)]
fn scan(search: &mut Search<'_, '_>, scan: Scan<'_>, near: impl Near) -> Result<(), Error> {
    let flips = search.task.flips();
    match scan {
        Scan::AllPairs { groups: [ones, others], places } => {
            // Within one class, only later members are partners.
            let mut first = 0;
            for place in places {
                let member = ones.members[place];
                while search.task.is_one_class
                    && others.members.get(first).is_some_and(|&m| m <= member)
                {
                    first += 1;
                }
                search.compare(
                    near,
                    (member, ones.signatures[place], flips),
                    others,
                    first..others.len(),
                )?;
            }
            search.drain_hits(others)
        }
        Scan::SmallBuckets { sides, lengths, buckets, large } => {
            let [ones, others] = [0, 1].map(|side| sides[side].group(0..lengths[side]));
            let is_same = std::ptr::eq(sides[0], sides[1]);
            let mut place = sides[0].start(buckets.start);
            while place < sides[0].start(buckets.end) {
                let bucket = sides[0].bucket_at(place);
                let mut partners = sides[1].places(bucket);
                if partners.len() >= FEW_PARTNERS {
                    large.push(bucket);
                    place = sides[0].start(bucket + 1);
                    continue;
                }
                if is_same {
                    partners.start = place + 1;
                }
                search.compare(
                    near,
                    (ones.members[place], ones.signatures[place], flips),
                    others,
                    partners,
                )?;
                place += 1;
            }
            search.drain_hits(others)
        }
    }
}
