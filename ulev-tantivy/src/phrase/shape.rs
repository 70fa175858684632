//! Where a phrase occurs among the tokens of one text. Scoring and snippets share this.

use std::collections::HashMap;

use ulev_core::Distance;

use super::assignment::{Choice, cheapest};

/// Distances are exact to six decimals, so in these units they add up exactly.
const UNITS_PER_EDIT: f64 = 1e6;
/// Distances are capped here, far over any bound, so that sums stay in range whatever an expansion
/// from another machine says.
const MAX_EDITS: f64 = 1e6;

/// A token that matches a word of a phrase.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub position: u32,
    pub distance: Distance,
    /// The caller's name for the token.
    pub tag: usize,
}

/// A place for each word.
pub(crate) struct Occurrence(pub Vec<Place>);

/// The positions of a phrase's words relative to its start, and how far they may be out of step.
#[derive(Clone)]
pub(crate) struct Shape {
    words: Vec<Word>,
    slop: i64,
}

#[derive(Clone, Copy)]
struct Word {
    offset: i64,
    /// The number of earlier words at this offset. A tokenizer can stack tokens on one position.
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
    /// Where the phrase starts, if this word is in step at `place`.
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

    /// The closest occurrence at each start, given the places of each word by rising position.
    pub fn occurrences(&self, places: &[Vec<Place>]) -> impl Iterator<Item = Occurrence> {
        // Without slop every word names the same start, so the first word's starts are enough.
        let leaders = if self.slop == 0 { 1 } else { self.words.len() };
        let mut starts = Vec::new();
        for (word, places) in self.words.iter().zip(places).take(leaders) {
            starts.extend(places.iter().map(|place| word.start(place)));
        }
        starts.sort_unstable();
        starts.dedup();
        starts.into_iter().filter_map(|start| self.occurrence_at(start, places))
    }

    fn occurrence_at(&self, start: i64, places: &[Vec<Place>]) -> Option<Occurrence> {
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
        // If the chosen tokens really start later, that later start finds them or closer ones.
        // Counting them here too would count one occurrence twice.
        let starts_here = self.words.iter().zip(&places).any(|(word, at)| word.start(at) == start);
        starts_here.then_some(Occurrence(places))
    }
}
