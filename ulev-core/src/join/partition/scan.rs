//! Compares signatures, sixteen at a time, and turns those that are near into candidates.
//!
//! Whether a comparison finds anything cannot be predicted, so no branch depends on it. Its result
//! is always written down as a hit, and the count of hits only moves on if it is not empty.

use std::ops::Range;

use super::Task;
use super::buckets::{Buckets, Group};
use super::class::Member;
use super::plan::FEW_PARTNERS;
use super::verify::Verifier;
use crate::Error;
use crate::simd::wide::{GROUP, Simd};

/// The hits that are gathered before they are turned into candidates.
const HITS: usize = 256;

/// A member of the first group, and which of 16 neighbouring places in the second are near to it.
#[derive(Clone, Copy, Default)]
pub(super) struct Hit {
    member: Member,
    first_place: u32,
    near: u32,
}

pub(super) type Hits = [Hit; HITS];

pub(super) fn no_hits() -> Box<Hits> {
    Box::new([Hit::default(); HITS])
}

/// Compares members with parts of one group, which is `others`.
pub(super) struct Scan<'s, 'a, 'c, S> {
    simd: S,
    others: Group<'s>,
    flips: u32,
    is_one_class: bool,
    hits: &'s mut Hits,
    count: usize,
    verifier: &'s mut Verifier<'a, 'c>,
}

impl<'s, 'a, 'c, S: Simd> Scan<'s, 'a, 'c, S> {
    #[inline(always)]
    pub fn new(
        simd: S,
        others: Group<'s>,
        hits: &'s mut Hits,
        verifier: &'s mut Verifier<'a, 'c>,
    ) -> Self {
        let task @ Task { is_one_class, .. } = verifier.task;
        Scan { simd, others, flips: task.flips(), is_one_class, hits, count: 0, verifier }
    }

    /// Compares some places of `ones` with all the others.
    #[inline(always)]
    pub fn all_pairs(mut self, ones: Group<'_>, places: Range<usize>) -> Result<(), Error> {
        let (others, mut first) = (&self.others.members[..self.others.len], 0);
        for place in places {
            // Within one class, only later members are partners.
            while self.is_one_class && others.get(first).is_some_and(|&m| m <= ones.members[place])
            {
                first += 1;
            }
            self.compare(ones, place, first..others.len())?;
        }
        self.finish()
    }

    /// Compares the two sides of each of some buckets. The others are all members of `sides[1]`.
    /// A large bucket is added to `large` instead.
    #[inline(always)]
    pub fn small_buckets(
        mut self,
        sides: [&Buckets; 2],
        buckets: Range<usize>,
        large: &mut Vec<usize>,
    ) -> Result<(), Error> {
        let (mut place, end) = (sides[0].start(buckets.start), sides[0].start(buckets.end));
        let (ones, is_same) = (sides[0].group(0..end), std::ptr::eq(sides[0], sides[1]));
        // A loop over the members has fewer unpredictable ends than a loop over the buckets.
        while place < end {
            let bucket = sides[0].bucket_at(place);
            let partners = sides[1].places(bucket);
            if partners.len() >= FEW_PARTNERS {
                large.push(bucket);
                place = sides[0].start(bucket + 1);
                continue;
            }
            let first = if is_same { place + 1 } else { partners.start };
            self.compare(ones, place, first..partners.end)?;
            place += 1;
        }
        self.finish()
    }

    /// Compares the member at a place of `ones` with some places of the others.
    #[inline(always)]
    fn compare(
        &mut self,
        ones: Group<'_>,
        place: usize,
        partners: Range<usize>,
    ) -> Result<(), Error> {
        let (member, signature) = (ones.members[place], ones.signatures[place]);
        let mut first = partners.start;
        while let Some(signatures) = self.others.signatures[first..].first_chunk() {
            let wanted = (1 << (partners.end - first).min(GROUP)) - 1;
            let near = self.simd.near(signatures, signature, self.flips) & wanted;
            self.hits[self.count % HITS] = Hit { member, first_place: first as u32, near };
            self.count += usize::from(near != 0);
            if self.count == HITS {
                self.finish()?;
            }
            first += GROUP;
            if first >= partners.end {
                break;
            }
        }
        Ok(())
    }

    /// Passes the hits on to the verifier.
    #[inline(always)]
    fn finish(&mut self) -> Result<(), Error> {
        for hit in &self.hits[..std::mem::take(&mut self.count)] {
            let Some(others) = self.others.members[hit.first_place as usize..].first_chunk() else {
                continue;
            };
            let earlier = if self.is_one_class { self.simd.at_most(others, hit.member) } else { 0 };
            self.verifier.add(self.simd, hit.member, others, (hit.near & !earlier) as u16)?;
        }
        Ok(())
    }
}
