//! Rejects most words that come one at a time, by their two ends, before any automaton runs.
//!
//! There are two tests. Within one edit, the [anchors] ask for an unchanged start or end. At any
//! small bound, the [ends] count the characters that must have been edited. Both read a fixed number
//! of bytes, so neither has a loop whose length depends on the word.

mod anchors;
mod ends;

use std::array::from_fn;

pub(crate) use anchors::Anchors;
use ends::{BOTH, Ends, OTHER, Sample};

use crate::Metric;
use crate::engine::{AnyEngine, Cost};
use crate::text::{Fold, Symbol};
use crate::universal::Edits;

/// Words of this many bytes or more all have the same limit.
const LONG: usize = 31;

/// A prefilter: it may pass a word that does not match, but never rejects one that does.
#[derive(Clone, Debug)]
pub(crate) struct Prefilter {
    pub anchors: Anchors,
    /// The test for words whose ends are ASCII. It exists if characters move by up to four places.
    /// Beyond that, nearly every character has an equal one nearby, and the test rejects nothing.
    ascii: Option<Ends<9>>,
    /// [`Harm::limit`] for each length of word.
    limits: [u8; LONG + 1],
    /// The test for words whose characters have one or two bytes, as in Cyrillic or Polish. It works
    /// on bytes, and exists if they move by up to six places.
    narrow: Option<Ends<13>>,
    /// The most characters of a match that are edited.
    spoiled: usize,
    /// The fewest bytes of a match.
    shortest: usize,
}

/// The most that the edits within a bound can do to a text.
#[derive(Clone, Copy, Debug)]
struct Harm {
    /// The places by which a character that is kept can move, from either end.
    moved: usize,
    /// The characters of the longer text that are spoiled, which means replaced or left out. A swap
    /// only moves its characters.
    spoiled: usize,
}

impl Harm {
    #[inline]
    fn of(edits: Edits, bound: Cost) -> Harm {
        let moved = bound as usize;
        Harm { moved, spoiled: if edits == Edits::MergeSplit { 2 * moved } else { moved } }
    }

    /// The fewest spoiled characters that rule out a word of `len` bytes whose sample is ASCII.
    /// It is 0 if the length alone does.
    #[inline]
    fn limit(self, len: usize, typed_len: usize, fold: Fold) -> usize {
        // Each sampled byte is one character. The bytes between may fold to none, or to several.
        let fewest = len.min(BOTH);
        let most = fewest.saturating_add(fold.most_characters(len - fewest));
        let (missing, extra) = (typed_len.saturating_sub(most), fewest.saturating_sub(typed_len));
        let limit = self.spoiled.saturating_add(1).saturating_sub(missing);
        limit * usize::from(missing + extra <= self.moved)
    }
}

impl Prefilter {
    pub fn new(engine: &AnyEngine, metric: &Metric, bound: Cost) -> Prefilter {
        let (typed, fold) = (engine.typed(), metric.fold);
        let mut harm = match engine {
            AnyEngine::Weighted(engine) => {
                let [moved, spoiled] = engine.harm();
                Harm { moved, spoiled }
            }
            _ => Harm::of(metric.edits, bound),
        };
        let shortest = fold.fewest_bytes(typed.len().saturating_sub(harm.moved));
        if metric.prefix {
            // Any text may follow a match, so only `shortest` is left to test.
            harm.moved = usize::MAX;
        }
        let edits = metric.edits().filter(|_| !metric.prefix);
        let anchors = edits.filter(|_| bound <= 1).map(|edits| Anchors::new(typed, edits, fold));

        let characters: Vec<u8> = typed.iter().map(|c| c.as_ascii().unwrap_or(OTHER)).collect();
        let limit = |len| harm.limit(if len < LONG { len } else { usize::MAX }, typed.len(), fold);
        let is_narrow = fold == Fold::NONE && typed.iter().all(|symbol| symbol.byte(2) == 0);
        let narrow = edits.filter(|_| is_narrow).and_then(|_| {
            let bytes: Vec<u8> = typed.iter().copied().flat_map(Symbol::bytes).collect();
            // Each character that an edit spoils may have a second byte.
            Ends::new(&bytes, harm.moved + harm.spoiled, fold)
        });
        Prefilter {
            anchors: anchors.unwrap_or_default(),
            ascii: Ends::new(&characters, harm.moved, fold),
            limits: from_fn(|len| limit(len).try_into().unwrap_or(u8::MAX)),
            narrow,
            spoiled: harm.spoiled,
            shortest,
        }
    }

    /// If true, `word` is not within the bound. It does not try the anchors.
    #[inline(always)]
    pub fn rejects(&self, word: &[u8]) -> bool {
        match (Sample::of(word), &self.ascii, &self.narrow) {
            (Some(sample), Some(ends), _) if sample.is_ascii() => {
                ends.spoiled_ascii(sample) >= self.limits[word.len().min(LONG)].into()
            }
            (Some(sample), _, Some(ends)) => ends.spoiled_narrow(sample) > self.spoiled,
            _ => word.len() < self.shortest,
        }
    }

    /// The one test that pays for a single pair under unit costs.
    #[inline]
    pub fn rejects_pair(word: &[u8], typed: &[u8], metric: &Metric, bound: Cost) -> bool {
        let applies = |sample: &Sample| !metric.prefix && sample.is_ascii() && typed.is_ascii();
        let Some(sample) = Sample::of(word).filter(applies) else { return false };
        let harm = Harm::of(metric.edits, bound);
        // Constant places make the rows plain loads.
        let spoiled = match bound {
            ..=2 => Ends::<5>::new(typed, 2, metric.fold).map(|ends| ends.spoiled_ascii(sample)),
            3 => Ends::<7>::new(typed, 3, metric.fold).map(|ends| ends.spoiled_ascii(sample)),
            4 => Ends::<9>::new(typed, 4, metric.fold).map(|ends| ends.spoiled_ascii(sample)),
            _ => None,
        };
        spoiled.unwrap_or(0) >= harm.limit(word.len(), typed.len(), metric.fold)
    }
}
