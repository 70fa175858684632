//! Gives each text a few keys, such that any two matching texts share at least one.
//!
//! This is the pigeonhole filter of core's join (`join/partition/split.rs` has the argument), in a
//! form that needs few keys, because each key is a copy of the text on the network.
//!
//! Cut the left text into n + 1 parts. If the right text is within n edits, some part i is unedited
//! and has exactly i edits before it, so it occurs in the right text at most i places from where it
//! was. Core cuts each length differently. Here all lengths of a *band* share one width of piece,
//! and the last piece is measured from the end, so a right text needs keys for only one or two
//! bands, and not for 2n + 1 lengths. At n = 2, the lengths 12 to 17 have the width 4:
//!
//! ```text
//! left    margaret smith    part 0: marg   part 1: aret                part 2: mith
//! right   magaret smyth     part 0: maga   part 1: aret, ret_, et_s    part 2: myth
//! ```
//!
//! Both have the key (width 4, part 1, `aret`). What is before that piece is then within 1 edit,
//! and so is what is after it. When too many texts share a key, it is replaced by the keys of one
//! of those two remainders.

use std::ops::RangeInclusive;

use ulev_core::universal::Edits;

/// The most edits for which texts are cut. A right text has about n² keys.
pub const MAX_EDITS: usize = 8;

/// A hash of a piece and of how it was cut. A collision is harmless: it only sends more texts to
/// the same cell.
pub type Key = u64;

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Left,
    Right,
}

/// The most edits between a left text and a right text that matches it.
#[derive(Clone, Copy)]
pub enum Reach {
    Edits(usize),
    /// This many edits for each character of the left text. It is less than 1.
    PerCharacter(f64),
}

impl Reach {
    /// Added before rounding down, so that a floating-point error cannot lose an edit.
    const ROUNDING_MARGIN: f64 = 1e-6;

    pub fn edits(self, left_length: usize) -> usize {
        match self {
            Reach::Edits(edits) => edits,
            Reach::PerCharacter(share) => {
                (share * left_length as f64 + Reach::ROUNDING_MARGIN) as usize
            }
        }
    }

    /// The lengths of the left texts that can match a right text.
    fn left_lengths(self, right_length: usize) -> RangeInclusive<usize> {
        let can_match = |&length: &usize| length.abs_diff(right_length) <= self.edits(length);
        let shortest = (0..right_length).rev().take_while(can_match).last();
        let longest = (right_length + 1..).take_while(can_match).last();
        shortest.unwrap_or(right_length)..=longest.unwrap_or(right_length)
    }
}

/// A whole text or a remainder of one, with the most edits between it and its counterpart in a
/// matching text.
#[derive(Clone, Copy)]
pub struct Segment<'a> {
    pub text: &'a [char],
    pub reach: Reach,
    /// The key that this segment is a remainder of, or 0 for a whole text.
    pub parent: Key,
}

/// What remains of a segment before a piece and after it, or `None` if the segment was not cut.
pub type Remainders<'a> = Option<[Segment<'a>; 2]>;

/// How the left texts of a band of lengths are cut.
#[derive(Clone, Copy, PartialEq)]
enum Cut {
    /// Into `edits + 1` parts of `width` characters each.
    Pieces { edits: usize, width: usize },
    /// The texts are too short for their edits, or have too many. Their band is their only key.
    Whole { band: usize },
}

/// Makes the keys of one side of a join.
#[derive(Clone, Copy)]
pub struct Cutter {
    pub side: Side,
    pub edits: Edits,
}

impl Cutter {
    /// Visits each key of a segment. A right text can have the same key twice, with different
    /// remainders.
    pub fn keys<'a>(self, segment: Segment<'a>, visit: &mut dyn FnMut(Key, Remainders<'a>)) {
        let length = segment.text.len();
        let (mut shortest, last) = if self.side == Side::Left || self.edits == Edits::Hamming {
            (length, length)
        } else {
            segment.reach.left_lengths(length).into_inner()
        };
        while shortest <= last {
            let cut = self.cut(shortest, segment.reach);
            let is_same_cut = |&other: &usize| self.cut(other, segment.reach) == cut;
            let longest = (shortest + 1..=last).take_while(is_same_cut).last().unwrap_or(shortest);
            match cut {
                Cut::Whole { band } => visit(hash(segment.parent, [band as u64]), None),
                Cut::Pieces { edits, width } => {
                    self.pieces(segment, edits, width, shortest..=longest, visit);
                }
            }
            shortest = longest + 1;
        }
    }

    /// A swap or a merge can start in one part and end in the next. Under those metrics, a piece
    /// leaves out the first character of its part, except in part 0.
    fn overlap(self) -> usize {
        matches!(self.edits, Edits::Transposition | Edits::MergeSplit).into()
    }

    /// How left texts of this length are cut. With 2 edits, 17 characters give the width 17 / 3 =
    /// 5, which is rounded down to 4.
    fn cut(self, left_length: usize, reach: Reach) -> Cut {
        let edits = reach.edits(left_length);
        let width = round_down(left_length / (edits + 1));
        if edits > MAX_EDITS || width <= self.overlap() {
            return Cut::Whole { band: round_down(left_length) };
        }
        Cut::Pieces { edits, width }
    }

    /// Visits the keys that a segment can share with left texts of some lengths, all cut alike.
    fn pieces<'a>(
        self,
        segment: Segment<'a>,
        edits: usize,
        width: usize,
        left_lengths: RangeInclusive<usize>,
        visit: &mut dyn FnMut(Key, Remainders<'a>),
    ) {
        let Segment { text, parent, .. } = segment;
        // How much longer than the left text this one is, at least and at most.
        let [least_growth, most_growth] = [left_lengths.end(), left_lengths.start()]
            .map(|&left_length| text.len() as isize - left_length as isize);
        for part in 0..=edits {
            let before = part as isize;
            let after = (edits - part) as isize;
            let skipped = if part == 0 { 0 } else { self.overlap() };
            let size = width - skipped;
            let home = (part * width + skipped) as isize;
            let starts = if part == edits {
                let start = text.len() as isize - size as isize;
                start..=start
            } else if self.side == Side::Left || self.edits == Edits::Hamming {
                home..=home
            } else {
                // The edits before the piece move it, and those after it make up the rest.
                home + (-before).max(least_growth - after)..=home + before.min(most_growth + after)
            };
            for start in starts.filter_map(|start| usize::try_from(start).ok()) {
                let Some(piece) = text.get(start..start + size) else { continue };
                let cut = [edits, width, part].map(|number| number as u64);
                let key = hash(parent, cut.into_iter().chain(piece.iter().map(|&c| c.into())));
                let remainder =
                    |text, edits| Segment { text, reach: Reach::Edits(edits), parent: key };
                let head = &text[..start];
                let tail = &text[start + size..];
                visit(key, Some([remainder(head, part), remainder(tail, edits - part)]));
            }
        }
    }
}

/// Keeps the two highest bits of a number, which gives the bands 1, 2, 3, 4, 6, 8, 12, 16, 24 and
/// so on.
fn round_down(number: usize) -> usize {
    let dropped = number.checked_ilog2().unwrap_or(0).saturating_sub(1);
    number >> dropped << dropped
}

/// A hash that is the same in every process, which the standard library does not promise.
pub fn hash(seed: u64, values: impl IntoIterator<Item = u64>) -> u64 {
    /// 2⁶⁴ over the golden ratio.
    const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

    values.into_iter().fold(seed, |state, value| {
        let product = u128::from(state.wrapping_add(MULTIPLIER) ^ value) * u128::from(MULTIPLIER);
        product as u64 ^ (product >> 64) as u64
    })
}
