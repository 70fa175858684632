//! The exact distance of a long word, in time that depends on the bound and hardly on the length.
//!
//! This is diagonal transition (Ukkonen, "Algorithms for approximate string matching", 1985).
//! On diagonal d, an alignment has consumed d more characters of the word than of the typed
//! text. For each number of edits, only the furthest point on each diagonal is kept. From there, an
//! edit leads to the same or a neighbouring diagonal, and then equal text is skipped eight bytes at
//! a time. For the typed text `shop/item-12/en` and the word `shop/item-2/en`:
//!
//! ```text
//! edits  diagonal  typed text read     word read
//!   0        0     shop/item-          shop/item-
//!   1       -1     shop/item-12/en     shop/item-2/en     both end here, so the distance is 1
//! ```
//!
//! It works directly on UTF-8, so it suits any script.

use super::candidates::MAX_BOUND;
use super::trim::common_prefix;
use crate::Pattern;
use crate::engine::Cost;
use crate::lexicon::index::words::{Kind, Text};
use crate::text::Fold;
use crate::universal::Edits;

/// The bytes that an alignment has consumed of each text. On one diagonal, the greater offsets are
/// the further ones.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Offsets {
    typed: u32,
    word: u32,
}

/// How far a diagonal has been followed, or `None` if it has not been reached.
type Point = Option<Offsets>;

/// The buffers of this method, which the next search reuses.
#[derive(Default)]
pub(super) struct Diagonals {
    /// The typed text after folding, as UTF-8.
    typed: Vec<u8>,
    /// The current word in lowercase, if the metric ignores case.
    word: Vec<u8>,
}

impl Diagonals {
    /// Loads a pattern. Returns false if it has a cost model, invalid UTF-8, or a bound over
    /// [`MAX_BOUND`].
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

    /// The folded text of the pattern that was prepared.
    pub fn typed(&self) -> &[u8] {
        &self.typed
    }

    /// The cost of a word under the pattern that was prepared, if it is within the bound.
    pub fn cost(&mut self, pattern: &Pattern, text: Text) -> Option<Cost> {
        let fold = pattern.metric.fold;
        let mut word = text.bytes();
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
    /// The distance, if it is within `bound`.
    ///
    /// With `last`, this is the distance to the whole word, which ends on that diagonal. Without,
    /// it is the distance to the word's closest prefix.
    fn distance(self, edits: Edits, bound: Cost, last: Option<isize>) -> Option<Cost> {
        /// The index of diagonal 0. There is a spare diagonal at each side.
        const MIDDLE: isize = MAX_BOUND as isize + 1;
        let mut furthest: [Point; 2 * MAX_BOUND + 3] = [None; 2 * MAX_BOUND + 3];
        debug_assert!(bound as usize <= MAX_BOUND);
        for cost in 0..=bound {
            let mut low = -(cost as isize);
            let mut high = cost as isize;
            // Skip the diagonals from which the remaining edits cannot reach the last one.
            if let Some(last) = last {
                let remaining = (bound - cost) as isize;
                low = low.max(last - remaining);
                high = high.min(last + remaining);
            }
            let before = furthest;
            for diagonal in low..high + 1 {
                let index = (MIDDLE + diagonal) as usize;
                let edited = self.edit(edits, before[index - 1], before[index], before[index + 1]);
                let Some(point) = edited.or((cost == 0).then_some(Offsets::default())) else {
                    continue;
                };
                let point = self.skip_equal(point);
                if point.typed as usize == self.typed.len()
                    && last.is_none_or(|last| last == diagonal)
                {
                    return Some(cost);
                }
                furthest[index] = Some(point);
            }
        }
        None
    }

    /// The furthest point on diagonal d after one more edit. `below`, `same` and `above` are the
    /// furthest points on d − 1, d and d + 1 before that edit.
    #[inline(always)]
    fn edit(self, edits: Edits, below: Point, same: Point, above: Point) -> Point {
        // These two advance a point by one character of one text.
        let in_typed = |point: Point| {
            point.and_then(|at| Some(Offsets { typed: next(self.typed, at.typed)?, ..at }))
        };
        let in_word = |point: Point| {
            point.and_then(|at| Some(Offsets { word: next(self.word, at.word)?, ..at }))
        };
        let substituted = in_typed(in_word(same));
        let inserted = in_word(below);
        let deleted = in_typed(above);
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
    fn swap(self, at: Offsets) -> Point {
        let typed_middle = next(self.typed, at.typed)?;
        let word_middle = next(self.word, at.word)?;
        let typed_end = next(self.typed, typed_middle)?;
        let word_end = next(self.word, word_middle)?;
        let typed = |start: u32, end: u32| self.typed.get(start as usize..end as usize);
        let word = |start: u32, end: u32| self.word.get(start as usize..end as usize);
        let crosses = typed(at.typed, typed_middle)?.iter().eq(word(word_middle, word_end)?)
            && typed(typed_middle, typed_end)?.iter().eq(word(at.word, word_middle)?);
        crosses.then_some(Offsets { typed: typed_end, word: word_end })
    }

    /// Moves a point past all the characters that are equal from there on.
    #[inline(always)]
    fn skip_equal(self, at: Offsets) -> Offsets {
        let typed = self.typed.get(at.typed as usize..).unwrap_or_default();
        let word = self.word.get(at.word as usize..).unwrap_or_default();
        let mut equal = common_prefix(typed, word);
        // Two different characters can start with the same bytes.
        while equal > 0 && typed.get(equal).is_some_and(|&byte| is_continuation(byte)) {
            equal -= 1;
        }
        Offsets { typed: at.typed + equal as u32, word: at.word + equal as u32 }
    }
}

/// Whether this is a UTF-8 continuation byte, of the form `10xxxxxx`.
#[inline(always)]
fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// The offset after the character that starts at `offset`, or `None` at the end of the text.
#[inline(always)]
fn next(text: &[u8], offset: u32) -> Option<u32> {
    let &lead = text.get(offset as usize)?;
    Some(offset + if lead.is_ascii() { 1 } else { lead.leading_ones() })
}
