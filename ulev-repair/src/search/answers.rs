//! Connects the steps of a plan with the documents of one segment, and arranges them by word.
//!
//! A word can have thousands of completions, most of them in a document or two. To keep a cursor in
//! each list would take longer than to read it. So the short lists of a word are merged into one,
//! and only the long ones are kept apart, where they can be skipped through.

use std::ops::Range;

use super::estimate::Estimate;
use super::lists::{Lists, MOST_FREQUENT, TermLists, gallop};
use super::matches::{Matcher, Source};
use super::plan::Prepared;
use super::score::{self, Totals};
use super::weights::{Choice, Group};
use crate::cost::Cost;
use crate::engine::{Doc, Postings};
use crate::lattice::ANYWHERE;

/// The documents in a [window](super::window). Its slots then fit the CPU's nearest caches, and the
/// words that are essential are chosen again after every few thousand documents.
pub(super) const WINDOW: usize = 2048;

/// A list is merged if it has fewer postings than this for each window.
const MERGED_PER_WINDOW: usize = 8;

/// A step, and the documents that hold its terms in one zone.
pub(super) struct Found {
    source: Source,
    /// The documents, as a range of [`Lists::docs`]. For a step of one term, they are
    /// that term's list.
    pub entries: Range<usize>,
}

/// What it is worth to a word that a document is in one list.
#[derive(Clone, Copy)]
pub(super) struct Answer {
    /// That of a document with one occurrence, and nothing else.
    pub estimate: Estimate,
    /// The index of the word's group, and its [link](Group::link).
    pub word: u16,
    pub link: f32,
    pub source: Source,
    /// The strength of the step, times the weight of the field.
    pub strength: f32,
    pub saving: Cost,
    pub mistakes: Cost,
    pub whole_bit: u32,
    /// The fewest copies of the word that a posting may answer, whatever its frequency.
    pub least_copies: u8,
    pub is_exact: bool,
    pub is_contested: bool,
}

/// That a document is in the list of an answer.
#[derive(Clone, Copy, Default)]
pub(super) struct Held {
    /// The index of the [`Answer`].
    pub answer: u32,
    pub frequency: u8,
}

impl Held {
    /// The estimate of a document that has just this posting.
    #[inline(always)]
    pub fn estimate(self, answers: &[Answer]) -> Estimate {
        answers[self.answer as usize].estimate.times(self.frequency)
    }
}

/// A posting of a merged list.
#[derive(Clone, Copy, Default)]
pub(super) struct Posting {
    pub answer: u32,
    /// The document's number within its window.
    pub offset: u16,
    pub frequency: u8,
}

/// A list that is not merged.
pub(super) struct LongList {
    pub answer: u32,
    entries: Range<usize>,
    /// Its entries in the window that was asked for last.
    current: Range<usize>,
}

/// The documents that answer one [`Group`] of words.
pub(super) struct WordLists {
    pub long: Vec<LongList>,
    /// The postings of the short lists, by window, and in no order within one.
    merged: Vec<Posting>,
    /// Where each window starts in `merged`, and where the last one ends.
    window_starts: Vec<u32>,
    /// The most that the word can add to the totals of a document.
    pub most: Totals,
    /// The number of postings in all of its lists.
    pub postings: usize,
}

impl Posting {
    #[inline(always)]
    pub fn held(&self) -> Held {
        Held { answer: self.answer, frequency: self.frequency }
    }
}

impl LongList {
    /// Its entries whose documents are in a window.
    #[inline]
    pub fn entries_in(&mut self, window: usize, docs: &[Doc]) -> Range<usize> {
        let first = (window * WINDOW) as Doc;
        let last = first + (WINDOW - 1) as Doc;
        let is_ahead = self.current.end == self.entries.start || docs[self.current.end - 1] < first;
        let from = if is_ahead { self.current.end } else { self.entries.start };
        let start = from + gallop(&docs[from..self.entries.end], first);
        let reach = &docs[start..self.entries.end.min(start + WINDOW)];
        self.current = start..start + reach.partition_point(|&doc| doc <= last);
        self.current.clone()
    }
}

impl WordLists {
    /// The postings of the short lists in a window.
    #[inline]
    pub fn merged_in(&self, window: usize) -> &[Posting] {
        match self.window_starts.get(window..window + 2) {
            Some(&[start, end]) => &self.merged[start as usize..end as usize],
            _ => &[],
        }
    }

    /// Appends the postings of one document.
    pub fn look_up(&self, doc: Doc, lists: &Lists, held: &mut Vec<Held>) {
        let window = doc as usize / WINDOW;
        let offset = (doc as usize % WINDOW) as u16;
        for posting in self.merged_in(window).iter().filter(|it| it.offset == offset) {
            held.push(posting.held());
        }
        for list in &self.long {
            if let Ok(at) = lists.docs[list.entries.clone()].binary_search(&doc) {
                let frequency = lists.frequencies[list.entries.start + at];
                held.push(Held { answer: list.answer, frequency });
            }
        }
    }

    /// The lists of a group, whose answers are appended to `answers`.
    fn new<Key>(
        plan: &Prepared<Key>,
        number: usize,
        found: &FoundSteps,
        lists: &TermLists,
        answers: &mut Vec<Answer>,
    ) -> WordLists {
        let group = &plan.groups[number];
        let windows = lists.lists.document_limit().div_ceil(WINDOW);
        let first_answer = answers.len();
        let mut long = Vec::new();
        let mut short = Vec::with_capacity(group.choices.len());
        let mut postings = 0;
        for choice in &group.choices {
            for Found { source, entries } in &found.all[found.by_step[choice.step].clone()] {
                let entries = entries.clone();
                postings += entries.len();
                if entries.len() < MERGED_PER_WINDOW * windows {
                    short.push((answers.len(), entries));
                } else {
                    let current = entries.start..entries.start;
                    long.push(LongList { answer: answers.len() as u32, entries, current });
                }
                answers.push(answer(plan, number, choice, *source));
            }
        }
        let mut word = WordLists {
            most: most_of(group, &answers[first_answer..]),
            long,
            merged: Vec::new(),
            window_starts: Vec::new(),
            postings,
        };
        if !short.is_empty() {
            word.merge(&short, lists, windows);
        }
        word
    }

    /// Merges lists, each given as its answer and its entries, by a counting sort on the window.
    fn merge(&mut self, short: &[(usize, Range<usize>)], lists: &TermLists, windows: usize) {
        let docs = &lists.lists.docs;
        // This first counts the postings of each window, then holds the end of each. Filling the
        // windows backwards moves every end to its start.
        let mut bounds = vec![0; windows + 1];
        for (_, entries) in short {
            docs[entries.clone()].iter().for_each(|&doc| bounds[doc as usize / WINDOW] += 1);
        }
        let mut total = 0;
        for bound in &mut bounds {
            total += *bound;
            *bound = total;
        }
        self.merged = vec![Posting::default(); total as usize];
        for (answer, entries) in short {
            for entry in entries.clone() {
                let doc = docs[entry] as usize;
                bounds[doc / WINDOW] -= 1;
                self.merged[bounds[doc / WINDOW] as usize] = Posting {
                    answer: *answer as u32,
                    offset: (doc % WINDOW) as u16,
                    frequency: lists.lists.frequencies[entry],
                };
            }
        }
        self.window_starts = bounds;
    }
}

fn answer<Key>(plan: &Prepared<Key>, word: usize, choice: &Choice, source: Source) -> Answer {
    let group = &plan.groups[word];
    let step = &plan.lattice.steps[choice.step];
    let field = &plan.fields[source.field as usize];
    let counts_copies =
        field.has_frequencies && step.words.len() == 1 && step.price.piece.is_none();
    let strength = choice.strength * field.weight;
    let copies = group.copies();
    let is_exact = step.price.cost == 0;
    Answer {
        estimate: Estimate {
            strength: strength * f32::from(copies),
            occurrences: strength * f32::from(copies),
            together: group.link * f32::from(copies - 1),
            saving: choice.saving * Cost::from(copies),
            words: copies,
            exact: if is_exact { copies } else { 0 },
        },
        word: word as u16,
        link: group.link,
        source,
        strength,
        saving: choice.saving,
        mistakes: choice.mistakes,
        whole_bit: if choice.keeps_whole { field.whole_bit } else { 0 },
        least_copies: if counts_copies { 1 } else { MOST_FREQUENT },
        is_exact,
        is_contested: plan.is_contested[choice.step],
    }
}

/// The most that a word with these answers can add to the totals of a document.
fn most_of(group: &Group, answers: &[Answer]) -> Totals {
    let mut most = Totals::default();
    let best = group.best();
    for answer in answers {
        let copies = f32::from(group.copies());
        most.bm25 = most.bm25.max(score::most_bm25(answer.strength) * copies);
        most.saving = most.saving.max(answer.saving * Cost::from(group.copies()));
        most.whole_fields |= answer.whole_bit;
        most.unmistaken = most.unmistaken.max(if answer.mistakes == 0 { best.answered } else { 0 });
        most.exact = most.exact.max(if answer.is_exact { best.answered } else { 0 });
    }
    if !group.is_needed {
        most.whole_fields = u32::MAX;
    }
    if answers.is_empty() {
        return most;
    }
    Totals { links: best.links, largest_link: best.largest_link, answered: best.answered, ..most }
}

/// Where each step of a plan is found.
struct FoundSteps {
    all: Vec<Found>,
    /// For each step, its range of `all`.
    by_step: Vec<Range<usize>>,
}

/// Reads the postings of a plan, and gives the lists of each of its groups, and the answers of all.
pub(super) fn read<P: Postings>(
    plan: &Prepared<P::Key>,
    lists: &mut TermLists,
    engine: &mut P,
) -> Result<(Vec<WordLists>, Vec<Answer>), P::Error> {
    let steps = plan.lattice.steps.len();
    let mut is_chosen = vec![false; steps];
    for choice in plan.groups.iter().flat_map(|group| &group.choices) {
        is_chosen[choice.step] = true;
    }
    let mut found = FoundSteps { all: Vec::with_capacity(2 * steps), by_step: vec![0..0; steps] };
    for step in (0..steps).filter(|&step| is_chosen[step]) {
        let first = found.all.len();
        find_step(plan, step, lists, engine, &mut found.all)?;
        found.by_step[step] = first..found.all.len();
    }
    let mut answers = Vec::with_capacity(found.all.len());
    let word = |group| WordLists::new(plan, group, &found, lists, &mut answers);
    Ok(((0..plan.groups.len()).map(word).collect(), answers))
}

/// Adds the documents that hold a step to `found`, for each zone that the settings allow it in.
pub(super) fn find_step<P: Postings>(
    plan: &Prepared<P::Key>,
    number: usize,
    lists: &mut TermLists,
    engine: &mut P,
    found: &mut Vec<Found>,
) -> Result<(), P::Error> {
    let step = &plan.lattice.steps[number];
    let parts = plan.lattice.parts_of(step);
    for part in parts {
        lists.read(part.term, &plan.lattice.terms, engine)?;
    }
    let field_of = |lists: &TermLists, list: usize| lists.lists.all[list].zone.field;
    let is_allowed = |field: usize| !(plan.fields[field].is_exact && step.price.corrects());
    for list in lists.read(parts[0].term, &plan.lattice.terms, engine)? {
        let field = field_of(lists, list);
        if !is_allowed(field) {
            continue;
        }
        let source = Source::new(number, field, list);
        let mut add = |source, entries: Range<usize>| {
            if !entries.is_empty() {
                found.push(Found { source, entries });
            }
        };
        match parts {
            [_] => add(source, lists.lists.all[list].entries.clone()),
            [_, second] if second.offset == ANYWHERE => {
                for other in lists.read(second.term, &plan.lattice.terms, engine)? {
                    if is_allowed(field_of(lists, other)) {
                        let source = Source { list_apart: Some(other as u32), ..source };
                        add(source, list_of_phrase(plan, source, lists, engine)?);
                    }
                }
            }
            _ => add(source, list_of_phrase(plan, source, lists, engine)?),
        }
    }
    Ok(())
}

/// Makes a posting list for a step of several terms, and returns its entries.
fn list_of_phrase<P: Postings>(
    plan: &Prepared<P::Key>,
    source: Source,
    lists: &mut TermLists,
    engine: &mut P,
) -> Result<Range<usize>, P::Error> {
    let postings = Matcher { plan, lists, engine }.postings_of_phrase(source)?;
    let start = lists.lists.docs.len();
    for (doc, frequency) in postings {
        lists.lists.docs.push(doc);
        lists.lists.frequencies.push(frequency);
    }
    Ok(start..lists.lists.docs.len())
}
