//! The exact distance of a long word, in time that depends on the bound and hardly on the length.
//!
//! This is diagonal transition (Ukkonen, "Algorithms for approximate string matching", 1985).
//! Diagonal d holds the alignments that have passed d more characters of the word than of the typed
//! text. For each number of edits, only the furthest point on each diagonal is kept. From there, an
//! edit leads to the same or a neighbouring diagonal, and then equal text is skipped eight bytes at
//! a time. For the typed text `shop/item-12/en` and the word `shop/item-2/en`:
//!
//! ```text
//! edits  diagonal  typed text passed   word passed
//!   0        0     shop/item-          shop/item-
//!   1       -1     shop/item-12/en     shop/item-2/en     both end here, so the distance is 1
//! ```
//!
//! It works on UTF-8 as it is, so it suits any script.

use super::candidates::MAX_BOUND;
use crate::Pattern;
use crate::engine::Cost;
use crate::lexicon::index::words::{Kind, Text};
use crate::text::Fold;
use crate::universal::Edits;

/// The bytes passed of the typed text and of the word. `None` if a diagonal has not been reached.
type Point = Option<(u32, u32)>;

/// The memory of the verification, which is used again for the next search.
#[derive(Default)]
pub(super) struct Diagonals {
    /// Folded.
    typed: Vec<u8>,
    word: Vec<u8>,
}

impl Diagonals {
    /// Takes on a pattern, or returns false if this method cannot serve it.
    pub fn prepare(&mut self, pattern: &Pattern) -> bool {
        self.typed.clear();
        for symbol in pattern.engine.typed() {
            match symbol.as_ascii() {
                Some(ascii) => self.typed.push(ascii),
                None if symbol.code_point().is_some() => self.typed.extend(symbol.bytes()),
                None => return false,
            }
        }
        pattern.metric.edits().is_some() && pattern.bound as usize <= MAX_BOUND
    }

    /// The cost of a word under the pattern that was prepared, if it is within the bound.
    pub fn cost(&mut self, pattern: &Pattern, text: Text) -> Option<Cost> {
        let (fold, mut word) = (pattern.metric.fold, text.bytes());
        if !text.needs_no_table(fold) {
            return pattern.run(word).map(|(cost, _)| cost);
        }
        if fold.includes(Fold::CASE) {
            self.word.clear();
            self.word.extend(word.iter().map(u8::to_ascii_lowercase));
            word = &self.word;
        }
        // A whole word ends on the diagonal that its length gives. A prefix may end on any.
        let last = (!pattern.metric.prefix).then(|| {
            let starts = word.iter().filter(|&&byte| !is_continuation(byte));
            let len = if text.kind == Kind::Ascii { word.len() } else { starts.count() };
            len as isize - pattern.engine.typed().len() as isize
        });
        Texts { typed: &self.typed, word }.distance(pattern.metric.edits, pattern.bound, last)
    }
}

#[derive(Clone, Copy)]
struct Texts<'a> {
    typed: &'a [u8],
    word: &'a [u8],
}

impl Texts<'_> {
    /// The distance if it is within `bound`, to the whole word if that ends on the diagonal `last`,
    /// and otherwise to its closest prefix.
    fn distance(self, edits: Edits, bound: Cost, last: Option<isize>) -> Option<Cost> {
        /// The index of diagonal 0. There is a spare diagonal at each side.
        const MIDDLE: isize = MAX_BOUND as isize + 1;
        let mut furthest: [Point; 2 * MAX_BOUND + 3] = [None; 2 * MAX_BOUND + 3];
        for cost in 0..=bound {
            let (mut low, mut high) = (-(cost as isize), cost as isize);
            // A diagonal is no use if the remaining edits cannot get from it to the last one.
            if let Some(last) = last {
                let remaining = (bound - cost) as isize;
                (low, high) = (low.max(last - remaining), high.min(last + remaining));
            }
            let before = furthest;
            for diagonal in low..high + 1 {
                let index = (MIDDLE + diagonal) as usize;
                let edited = self.edit(edits, before[index - 1], before[index], before[index + 1]);
                let Some(point) = edited.or((cost == 0).then_some((0, 0))) else { continue };
                let point = self.skip_equal(point);
                if point.0 as usize == self.typed.len() && last.is_none_or(|last| last == diagonal)
                {
                    return Some(cost);
                }
                furthest[index] = Some(point);
            }
        }
        None
    }

    /// The furthest point on a diagonal after one more edit, from the points on it and beside it.
    #[inline(always)]
    fn edit(self, edits: Edits, below: Point, same: Point, above: Point) -> Point {
        let in_typed = |point: Point| point.and_then(|(i, j)| Some((next(self.typed, i)?, j)));
        let in_word = |point: Point| point.and_then(|(i, j)| Some((i, next(self.word, j)?)));
        let substituted = in_typed(in_word(same));
        let (inserted, deleted) = (in_word(below), in_typed(above));
        let further = match edits {
            Edits::Hamming => return substituted.max(same),
            Edits::Levenshtein => None,
            Edits::Transposition => same.and_then(|point| self.swap(point)),
            Edits::MergeSplit => in_typed(in_word(inserted)).max(in_typed(in_word(deleted))),
        };
        same.max(substituted).max(inserted).max(deleted).max(further)
    }

    /// The point after the next two characters, if the two texts have them in opposite order.
    #[inline(always)]
    fn swap(self, (i, j): (u32, u32)) -> Point {
        let (typed_middle, word_middle) = (next(self.typed, i)?, next(self.word, j)?);
        let (typed_end, word_end) =
            (next(self.typed, typed_middle)?, next(self.word, word_middle)?);
        let typed = |start: u32, end: u32| self.typed.get(start as usize..end as usize);
        let word = |start: u32, end: u32| self.word.get(start as usize..end as usize);
        let crosses = typed(i, typed_middle)?.iter().eq(word(word_middle, word_end)?)
            && typed(typed_middle, typed_end)?.iter().eq(word(j, word_middle)?);
        crosses.then_some((typed_end, word_end))
    }

    /// Moves a point past all the characters that are equal from there on.
    #[inline(always)]
    fn skip_equal(self, (i, j): (u32, u32)) -> (u32, u32) {
        let typed = self.typed.get(i as usize..).unwrap_or_default();
        let word = self.word.get(j as usize..).unwrap_or_default();
        let mut equal = common_prefix(typed, word);
        // Two different characters can start with the same bytes.
        while equal > 0 && typed.get(equal).is_some_and(|&byte| is_continuation(byte)) {
            equal -= 1;
        }
        (i + equal as u32, j + equal as u32)
    }
}

#[inline(always)]
fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// Where the character that starts at `offset` ends, unless the text ends there.
#[inline(always)]
fn next(text: &[u8], offset: u32) -> Option<u32> {
    let &lead = text.get(offset as usize)?;
    Some(offset + if lead.is_ascii() { 1 } else { lead.leading_ones() })
}

/// The number of bytes at the start in which two texts agree.
#[inline(always)]
fn common_prefix(one: &[u8], other: &[u8]) -> usize {
    let mut equal = 0;
    for (one, other) in one.as_chunks().0.iter().zip(other.as_chunks().0) {
        let difference = u64::from_le_bytes(*one) ^ u64::from_le_bytes(*other);
        if difference != 0 {
            return equal + difference.trailing_zeros() as usize / 8;
        }
        equal += size_of::<u64>();
    }
    equal + one[equal..].iter().zip(&other[equal..]).take_while(|(a, b)| a == b).count()
}
