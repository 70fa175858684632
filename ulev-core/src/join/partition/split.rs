//! The pigeonhole argument: which pieces of two texts are compared, and what is known afterwards.
//!
//! This is the filter of Li, Deng, Wang and Feng, "Pass-Join: a partition-based method for
//! similarity joins" (2011), applied again to what each piece leaves over.
//!
//! Let two texts be within n edits. Cut the first into the parts 0 to n, and count each edit in the
//! part where it starts. Take the least i for which the parts 0 to i hold at most i edits. There is
//! one, because i = n qualifies. Then part i holds no edit, the parts before it hold exactly i, and
//! those after it hold at most n − i.
//!
//! So part i occurs unchanged in the second text. Counted from the start of the text, it has moved
//! by at most i places. Counted from the end, it has moved by at most n − i.
//!
//! For `abcdef` against a text of six characters with n = 2, that leaves five branches:
//!
//! ```text
//! part   the second text   what remains
//!  ab       ab....         cdef within 2
//!  cd       .cd...         ab within 1, and ef within 1
//!  cd       ..cd..         the same
//!  cd       ...cd.         the same
//!  ef       ....ef         abcd within 2
//! ```
//!
//! A swap or a merge can start in one part and end in the next. Under those metrics, the first
//! character of a part is therefore left out of the piece that must be equal, except in part 0.
//!
//! The branches depend only on the two lengths and the cuts, and not on the characters. So for each
//! branch, all texts of a class can be sorted by their piece, and every matching pair has equal
//! pieces in at least one branch.

use std::ops::Range;

use crate::universal::Edits;

/// A stretch of each of the two texts, and the most edits between the two stretches.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Segment {
    pub spans: [Range<usize>; 2],
    pub bound: usize,
}

/// One way in which the two stretches of a segment can match.
pub(super) struct Branch {
    /// Where the equal piece is in each text.
    pub pieces: [Range<usize>; 2],
    /// The segments before and after the piece.
    pub rest: [Segment; 2],
}

/// The characters at the start of a part that are left out of its piece.
pub(super) fn overlap(edits: Edits) -> usize {
    matches!(edits, Edits::Transposition | Edits::MergeSplit).into()
}

impl Segment {
    /// Whether the first stretch is long enough to give each of its `bound + 1` pieces a character.
    pub fn can_split(&self, edits: Edits) -> bool {
        self.spans[0].len() > self.bound * (1 + overlap(edits))
    }

    /// Lists the branches of this segment. Every match is in at least one of them.
    ///
    /// `ends` are the places in the first text at which the `bound + 1` parts end.
    pub fn branches(&self, ends: &[usize], edits: Edits) -> Vec<Branch> {
        let Segment { spans: [first, second], bound } = self;
        debug_assert_eq!((ends.len(), ends.last()), (bound + 1, Some(&first.end)));
        let growth = second.len() as isize - first.len() as isize;
        let mut branches = Vec::new();
        // The number of a part is also the number of edits before it.
        for (before, &end) in ends.iter().enumerate() {
            let start = if before == 0 { first.start } else { ends[before - 1] + overlap(edits) };
            debug_assert!(start < end);
            let after = bound - before;
            let farthest = if edits == Edits::Hamming { 0 } else { before as isize };
            for shift in (-farthest..=farthest).filter(|shift| shift.abs_diff(growth) <= after) {
                let Some(offset) = (start - first.start).checked_add_signed(shift) else {
                    continue;
                };
                let moved = second.start + offset..second.start + offset + (end - start);
                if moved.end <= second.end {
                    let rest = [
                        Segment {
                            spans: [first.start..start, second.start..moved.start],
                            bound: before,
                        },
                        Segment { spans: [end..first.end, moved.end..second.end], bound: after },
                    ];
                    branches.push(Branch { pieces: [start..end, moved], rest });
                }
            }
        }
        branches
    }
}

#[cfg(test)]
mod tests {
    use ulev_oracle::{Words, distance};

    use super::*;

    /// The recursion relies on both halves of this: a piece is equal, and what remains is within
    /// the bounds that the branch states.
    #[test]
    fn wherever_the_cuts_are_every_match_is_in_a_branch() {
        let bases = [
            (Edits::Levenshtein, "e"),
            (Edits::Transposition, "t"),
            (Edits::MergeSplit, "ms"),
            (Edits::Hamming, "hamming"),
        ];
        let mut checked = 0;
        for seed in 0..40_000 {
            let mut words = Words::over(&[b"a", b"b", b"c", b"d", b"e", b"f"], seed);
            let (edits, chi) = bases[seed as usize % bases.len()];
            let first = words.word(14);
            let second = words.edited(&first, 4);
            let bound = distance(&first, &second, chi).saturating_add(words.rng.u32(..2)) as usize;
            let segment = Segment { spans: [0..first.len(), 0..second.len()], bound };
            if bound > first.len() || !segment.can_split(edits) {
                continue;
            }
            let mut ends = vec![first.len(); bound + 1];
            for part in (0..bound).rev() {
                let room = 1 + overlap(edits);
                ends[part] = words.rng.usize(1 + part * room..=ends[part + 1] - room);
            }
            let texts =
                |[one, other]: &[Range<usize>; 2]| (&first[one.clone()], &second[other.clone()]);
            let holds =
                |spans, bound| distance(texts(spans).0, texts(spans).1, chi) as usize <= bound;
            let branches = segment.branches(&ends, edits);
            let is_found = branches.iter().any(|Branch { pieces, rest }| {
                holds(pieces, 0) && rest.iter().all(|rest| holds(&rest.spans, rest.bound))
            });
            assert!(is_found, "{seed}");
            checked += 1;
        }
        assert!(checked > 20_000);
    }
}
