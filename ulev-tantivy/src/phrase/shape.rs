//! Finds where a phrase occurs among the tokens of one text. Scoring and snippets both use this.
//!
//! Each token that matches a word implies a *start* of the phrase: the token's position minus the
//! word's offset in the phrase. The phrase occurs where each word has a token of its own, and the
//! starts that they imply differ by at most the slop. For the phrase `red fox`:
//!
//! | Text | Start implied by `red` | By `fox` | Slop needed |
//! |---|---|---|---|
//! | `red fox` | 0 | 0 | 0 |
//! | `red old fox` | 0 | 1 | 1 |
//! | `fox red` | 1 | -1 | 2 |

use std::collections::HashMap;

use ulev_core::Distance;

use super::assignment::{Choice, cheapest};

/// Distances have at most six decimals, so in millionths they are integers and add up exactly.
const UNITS_PER_EDIT: f64 = 1e6;
/// Distances are capped at this, so that their sums cannot overflow. It is far above any real
/// bound, but a deserialized expansion can hold any number.
const MAX_EDITS: f64 = 1e6;

/// A token that matches a word of a phrase.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub position: u32,
    pub distance: Distance,
    /// An index by which the caller can identify the token.
    pub tag: usize,
}

/// One occurrence of a phrase: the place of each word, in the order of the words.
pub(crate) struct Occurrence(pub Vec<Place>);

/// The offset of each word of a phrase, and the phrase's slop.
#[derive(Clone)]
pub(crate) struct Shape {
    words: Vec<Word>,
    slop: i64,
}

#[derive(Clone, Copy)]
struct Word {
    offset: i64,
    /// The number of earlier words with the same offset. A tokenizer can put several tokens at one
    /// position, as for synonyms. Words in different layers may then match at the same position.
    layer: usize,
}

impl Place {
    fn cost(&self) -> i64 {
        (self.distance.as_f64().min(MAX_EDITS) * UNITS_PER_EDIT).round() as i64
    }
}

impl Occurrence {
    pub fn distance(&self) -> f64 {
        self.0.iter().map(Place::cost).sum::<i64>() as f64 / UNITS_PER_EDIT
    }
}

impl Word {
    /// The start of the phrase that is implied if this word is at `place`.
    fn start(self, place: &Place) -> i64 {
        i64::from(place.position) - self.offset
    }
}

impl Shape {
    pub fn new(offsets: impl Iterator<Item = usize>, slop: u32) -> Shape {
        let mut layers = HashMap::new();
        let words = offsets.map(|offset| Word {
            offset: offset.try_into().unwrap_or(i64::MAX),
            layer: *layers.entry(offset).and_modify(|layer| *layer += 1).or_insert(0),
        });
        Shape { words: words.collect(), slop: slop.into() }
    }

    /// For each start at which the phrase occurs, the occurrence with the least total distance.
    ///
    /// `places[i]` holds the tokens that match word `i`, sorted by position.
    pub fn occurrences(&self, places: &[Vec<Place>]) -> impl Iterator<Item = Occurrence> {
        debug_assert_eq!(places.len(), self.words.len());
        debug_assert!(places.iter().all(|places| places.is_sorted_by_key(|place| place.position)));
        // Without slop, all words must imply the same start, so the first word's starts are enough.
        let words_to_try = if self.slop == 0 { 1 } else { self.words.len() };
        let mut starts = Vec::new();
        for (word, places) in self.words.iter().zip(places).take(words_to_try) {
            starts.extend(places.iter().map(|place| word.start(place)));
        }
        starts.sort_unstable();
        starts.dedup();
        starts.into_iter().filter_map(|start| self.occurrence_at(start, places))
    }

    /// The closest occurrence whose earliest implied start is `start`.
    fn occurrence_at(&self, start: i64, places: &[Vec<Place>]) -> Option<Occurrence> {
        // A word's window is those of its places that imply a start from `start` to `start + slop`.
        let windows = self.words.iter().zip(places).map(|(word, places)| {
            let from = places.partition_point(|place| word.start(place) < start);
            let to = places.partition_point(|place| word.start(place) <= start + self.slop);
            (*word, &places[from..to])
        });
        if windows.clone().any(|(_, window)| window.is_empty()) {
            return None;
        }
        let choices = windows.clone().map(|(word, window)| {
            let choice = |at: &Place| Choice { slot: (at.position, word.layer), cost: at.cost() };
            window.iter().map(choice).collect()
        });
        let chosen = cheapest(&choices.collect::<Vec<_>>())?;
        let places: Vec<_> = windows.zip(chosen).map(|((_, window), at)| window[at]).collect();
        // If all the chosen tokens imply a later start, the search at that start finds them, or
        // closer ones. Returning them here too would count one occurrence twice.
        let starts_here = self.words.iter().zip(&places).any(|(word, at)| word.start(at) == start);
        starts_here.then_some(Occurrence(places))
    }
}
