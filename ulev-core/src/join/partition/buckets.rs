//! A counting sort of some members of a class by the hash of one piece of their texts.

use std::ops::Range;

use super::class::{Class, Member};
use crate::join::list::mix;
use crate::simd::hamming::GROUP;

/// Some members of a class in rising order, with their signatures.
#[derive(Clone, Copy)]
pub(super) struct Group<'a> {
    pub members: &'a [Member],
    /// At least [`GROUP`] more follow the last member's, so that a vector load never has to stop.
    pub signatures: &'a [u64],
}

impl Group<'_> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.members.len()
    }
}

/// The members of a group in the order of their buckets, and within a bucket in rising order.
///
/// Different pieces can share a bucket. That adds candidates, and loses none.
#[derive(Default)]
pub(super) struct Buckets {
    members: Vec<Member>,
    signatures: Vec<u64>,
    /// Where each bucket starts, and where the last one ends.
    starts: Vec<u32>,
    /// The bucket of each member, in the order of the group that was sorted.
    assigned: Vec<u32>,
    /// The same, in sorted order.
    sorted: Vec<u32>,
}

impl Buckets {
    /// The members from 0 on, unsorted.
    pub fn single(signatures: impl ExactSizeIterator<Item = u64>) -> Buckets {
        let members = (0..signatures.len() as Member).collect();
        Buckets {
            members,
            signatures: signatures.chain([0; GROUP]).collect(),
            ..Buckets::default()
        }
    }

    /// Sorts `group` into `count` buckets by the codes at `piece`, which is not empty.
    pub fn sort(&mut self, class: &Class, group: Group<'_>, piece: Range<usize>, count: usize) {
        self.assign(class, group, piece, count);
        // Each bucket is filled from its end, which leaves its entry in `starts` at its start.
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        if self.members.len() < group.len() {
            self.members.resize(group.len(), 0);
            self.sorted.resize(group.len(), 0);
            self.signatures.resize(group.len() + GROUP, 0);
        }
        let (starts, members, signatures) =
            (&mut self.starts[..], &mut self.members[..], &mut self.signatures[..]);
        let sorted = &mut self.sorted[..];
        let unsorted = group.members.iter().zip(&group.signatures[..group.len()]);
        for (&bucket, (&member, &signature)) in self.assigned.iter().zip(unsorted).rev() {
            let place = starts[bucket as usize] - 1;
            starts[bucket as usize] = place;
            (members[place as usize], signatures[place as usize]) = (member, signature);
            sorted[place as usize] = bucket;
        }
    }

    /// Fills `assigned`, and leaves the size of each bucket in `starts`.
    fn assign(&mut self, class: &Class, group: Group<'_>, piece: Range<usize>, count: usize) {
        debug_assert!(!piece.is_empty() && piece.end <= class.length);
        self.starts.clear();
        self.starts.resize(count + 1, 0);
        self.assigned.clear();
        let word = |at: usize| class.codes[at..at + 8].try_into().map_or(0, u64::from_le_bytes);
        // The piece is read as whole words, and then as a last word of one to eight bytes.
        let whole_words = (piece.len() - 1) / 8;
        let last_bytes = u64::MAX >> (8 * (8 * (whole_words + 1) - piece.len()));
        let starts = &mut self.starts[..];
        self.assigned.extend(group.members.iter().map(|&member| {
            let start = class.start(member) + piece.start;
            let state =
                (0..whole_words).fold(0, |state, index| mix(state ^ word(start + 8 * index)));
            let hash = mix(state ^ word(start + 8 * whole_words) & last_bytes);
            let bucket = ((hash >> 32) * count as u64) >> 32;
            starts[bucket as usize] += 1;
            bucket as u32
        }));
    }

    /// The first place of a bucket.
    #[inline(always)]
    pub fn start(&self, bucket: usize) -> usize {
        self.starts[bucket] as usize
    }

    #[inline(always)]
    pub fn bucket_at(&self, place: usize) -> usize {
        self.sorted[place] as usize
    }

    /// The places of a bucket's members.
    #[inline(always)]
    pub fn places(&self, bucket: usize) -> Range<usize> {
        self.starts[bucket] as usize..self.starts[bucket + 1] as usize
    }

    /// The members at some places. They are in rising order only if the places are of one bucket.
    #[inline(always)]
    pub fn group(&self, places: Range<usize>) -> Group<'_> {
        Group { signatures: &self.signatures[places.start..], members: &self.members[places] }
    }
}
