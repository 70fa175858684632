//! What each step of the lattice is worth to the word that it answers.
//!
//! A step's *surprise* is how much less likely it is than the word's likeliest reading, in units of
//! cost. Its *strength* takes the place of BM25's inverse document frequency:
//!
//! ```text
//! strength = exp(−surprise / SURPRISE_SCALE) × (rarity + FLOOR / words in the query)
//! ```
//!
//! Suppose that the index lacks `helo`, and has `hello` and `hero` in equally many documents.
//! `hello` costs 0.58 and is the likeliest reading, so it has little surprise, and a misspelt query
//! ranks nearly as the right one would. `hero` costs 1.0, so its surprise is 0.42 more.
//!
//! The rarity is that of the step's term or of the likeliest reading, whichever is more common.
//! Otherwise a rare term would win just for being rare, and rare terms are often misspellings.
//!
//! Surprises are in hundredths, as costs are. The constants here and in [`score`] were chosen on
//! judged queries and known items, where a change of a third moves the results only slightly.

use super::score::{self, Totals};
use crate::RepairKind;
use crate::cost::{self, Cost};
use crate::lattice::{FEW_DOCUMENTS, Lattice, Step};

/// A step's strength falls by a factor of e for this much surprise.
const SURPRISE_SCALE: f32 = 66.0;

/// Among guesses, a term that is e times as common is as much likelier as this much cost.
const COST_OF_RARITY: f32 = 3.0;

/// The likeliest reading is taken to cost no more than this. A word with no better correction was
/// probably meant as it was typed, and the index just lacks it.
const LIKELY_COST: f32 = 130.0;

/// Shared among the words of a query, and added to their rarity. A word that most documents hold
/// has no rarity, but in a short query it was still typed for a reason.
const FLOOR: f32 = 2.0;

/// The surprise of another form of a word.
const FORM_SURPRISE: f32 = 20.0;

/// What another form takes from a document's closeness, on top of its surprise. It is about the
/// subject nearly as much as the typed form is, but it is less often the title that was meant.
const FORM_DISTANCE: f32 = 30.0;

/// Even the likeliest correction is a guess, and the more so the costlier it is and the shorter the
/// word. Its surprise is this, times the square of its cost, divided by the word's characters. That
/// is 50 for `good` as `gold`, and 8 for `necesary` as `necessary`.
const DOUBT: f32 = 0.02;

/// The surprise of a term that equals the typed word only after folding, if the index also has the
/// typed spelling. It costs nothing, but `a` is to find `a` before `à`.
const FOLDED_SURPRISE: f32 = 50.0;

/// The surprise of finding a word in a term that is e times as long. BM25 counts a whole clause as
/// one token, so this stands in for its preference for short texts.
const LENGTH_SURPRISE: f32 = 5.0;

/// A step with less surprise than this is as good as the likeliest reading.
const NEGLIGIBLE_SURPRISE: f32 = 10.0;

/// In an index of stems, an unfinished word may be a stem and the start of an ending. That is this
/// much less likely than its being the start of a term, as `toolki` is of `toolkit` and not `tool`.
const ENDING_SURPRISE: f32 = 40.0;

/// A known word is still split into halves that are in up to this many documents, or that up to
/// this share of all documents hold together by chance.
const COMMON_HALF: u64 = 500;
const COMMON_PAIR: f32 = 0.002;

/// Two words that this many documents hold by chance are taken to be neighbours in some of them.
const SURE_PAIR: f32 = 10.0;

/// The weight of a function word, such as `the` or `where`, relative to another word.
const FUNCTION_WEIGHT: f32 = 0.15;

/// What leaving out all function words takes from a document's closeness, relative to one other
/// word. So no wording of a question makes up for a word of its subject.
const FUNCTION_STAKE: f32 = 0.7;

/// In a query of more words than this, word order does not count. It then makes little difference
/// to the ranking, and the positions of so many words are slow to read.
const MAX_ORDERED_WORDS: usize = 8;

/// A typed word together with its copies.
pub(super) struct Group {
    /// Their numbers in the query, in order.
    pub words: Vec<usize>,
    /// Whether a document that lacks it leaves it out. It is not so if some tokenizer drops it.
    pub is_needed: bool,
    /// Its weight in the bonus for words that stand together, or 0 if there is no such bonus.
    pub link: f32,
    pub choices: Vec<Choice>,
    /// The strength of its strongest choice, for all of its copies.
    pub promise: f32,
    /// What its likeliest reading saves, for one copy.
    best_saving: Cost,
}

/// A step, as one way to answer a word.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub step: usize,
    pub strength: f32,
    /// What it costs less than leaving the word out, with surprise in place of cost.
    pub saving: Cost,
    /// What its mistakes cost. In a document, only the choices with the least of this count.
    pub mistakes: Cost,
    /// Whether a field of just this word is still the query, as it was typed or meant.
    pub keeps_whole: bool,
}

impl Group {
    #[inline]
    pub fn copies(&self) -> u16 {
        self.words.len() as u16
    }

    /// The totals of a document that has the likeliest reading of this word, without its BM25.
    pub fn best(&self) -> Totals {
        let needed = if self.is_needed { self.copies() } else { 0 };
        Totals {
            bm25: 0.0,
            saving: self.best_saving * Cost::from(self.copies()),
            links: self.link * f32::from(self.copies()),
            largest_link: self.link,
            whole_fields: u32::MAX,
            answered: needed,
            unmistaken: needed,
            exact: needed,
            is_contested: false,
        }
    }
}

/// Weighs the steps of a lattice.
pub(super) struct Weigher<'a, Key> {
    pub lattice: &'a Lattice<Key>,
    /// For each step, the number of documents that hold its rarest term.
    pub holders: &'a [f32],
    /// For each step, the number of documents that would hold all of its terms by chance.
    pub by_chance: &'a [f32],
    /// The number of documents in the index.
    pub total: f32,
}

/// The likeliest reading of a word.
#[derive(Clone, Copy)]
struct Likeliest {
    /// Its cost, with that of its rarity.
    improbability: f32,
    /// Its cost alone.
    cost: f32,
    holders: f32,
}

/// What all steps of a word are measured against.
struct WeighedWord {
    likeliest: Likeliest,
    /// The surprise that all of its steps share. See [`DOUBT`].
    doubt: f32,
    is_function_word: bool,
    /// What leaving it out takes from a document's closeness, relative to an ordinary word.
    stake: f32,
    /// Whether the index holds it.
    is_known: bool,
    /// Whether the index holds it even without folding.
    has_own_spelling: bool,
    /// Whether the index lacks it, but has a form of it at one edit.
    is_misspelt_form: bool,
    /// The cost of its cheapest step.
    least_cost: Cost,
    /// The number of documents that hold the most common of its completions.
    commonest_completion: f32,
}

impl WeighedWord {
    /// The [saving](Choice::saving) of a step with this surprise.
    fn saving(&self, surprise: f32) -> Cost {
        (self.stake * (cost::LEFT_OUT as f32 - self.likeliest.cost - surprise)) as Cost
    }
}

impl<Key> Weigher<'_, Key> {
    /// A group for each distinct word, in the order of the query.
    pub fn groups(&self) -> Vec<Group> {
        let words = &self.lattice.typed.words;
        let mut steps_of = vec![Vec::new(); words.len()];
        for (number, step) in self.lattice.word_steps().iter().enumerate() {
            if !self.is_idle_split(number) {
                words[step.words.clone()].iter().for_each(|it| steps_of[it.original].push(number));
            }
        }
        let mut copies = vec![Vec::new(); words.len()];
        words.iter().enumerate().for_each(|(number, word)| copies[word.original].push(number));
        let function_words = words.iter().filter(|word| word.is_function_word).count();
        let group = |word: usize| {
            let steps = &mut steps_of[word];
            steps.dedup();
            let weighed = self.word(word, steps, function_words);
            self.group(std::mem::take(&mut copies[word]), &weighed, steps)
        };
        self.lattice.typed.originals().map(group).collect()
    }

    /// Whether a step splits a word of the index into words that are far more common, as `into`
    /// into `in to`. That is seldom meant, and would take the positions of many documents.
    fn is_idle_split(&self, number: usize) -> bool {
        let step = &self.lattice.steps[number];
        let as_typed = self.lattice.holders[step.words.start];
        step.price.kind == RepairKind::Split
            && as_typed > FEW_DOCUMENTS
            && self.holders[number] > as_typed.max(COMMON_HALF) as f32
            && self.by_chance[number] > COMMON_PAIR * self.total
    }

    fn group(&self, words: Vec<usize>, word: &WeighedWord, steps: &[usize]) -> Group {
        let typed = &self.lattice.typed;
        // A word that is known and has no step is in another shard.
        let has_answer = word.is_known || !steps.is_empty();
        let is_ordered = has_answer && typed.words.len() <= MAX_ORDERED_WORDS;
        let choices: Vec<_> = steps.iter().map(|&step| self.choice(word, step)).collect();
        let strongest = choices.iter().map(|choice| choice.strength).fold(0.0, f32::max);
        Group {
            is_needed: typed.words[words[0]].dropped_by == 0,
            promise: strongest * words.len() as f32,
            words,
            link: if is_ordered { self.weight(word, word.likeliest.holders) } else { 0.0 },
            choices,
            best_saving: if has_answer { word.saving(0.0) } else { 0 },
        }
    }

    /// `function_words` is their number in the whole query.
    fn word(&self, word: usize, steps: &[usize], function_words: usize) -> WeighedWord {
        let likeliest = self.likeliest(word, steps);
        let characters = self.lattice.typed.text_of(word..word + 1).chars().count();
        let is_function_word = self.lattice.typed.words[word].is_function_word;
        let is_known = self.lattice.holders[word] > 0;
        let prices = || steps.iter().map(|&step| self.lattice.steps[step].price);
        let completions = steps.iter().filter(|&&step| self.is_plain_completion(step));
        WeighedWord {
            likeliest,
            doubt: DOUBT * likeliest.cost.powi(2) / characters as f32,
            is_function_word,
            stake: if is_function_word { FUNCTION_STAKE / function_words as f32 } else { 1.0 },
            is_known,
            has_own_spelling: prices().any(|price| price.cost == 0 && !price.is_folded),
            is_misspelt_form: !is_known && prices().any(|price| price.is_near_form),
            least_cost: prices().map(|price| price.cost).min().unwrap_or(0),
            commonest_completion: completions.map(|&step| self.holders[step]).fold(0.0, f32::max),
        }
    }

    fn choice(&self, word: &WeighedWord, number: usize) -> Choice {
        let step = &self.lattice.steps[number];
        let surprise = self.surprise(word, number);
        let mut holders = self.holders[number].max(word.likeliest.holders);
        if self.is_plain_completion(number) {
            // The completions are one guess between them, so they have one rarity.
            holders = holders.max(word.commonest_completion);
        }
        let is_other_form = step.price.kind == RepairKind::Form && surprise > 0.0;
        let moves_spaces = matches!(step.price.kind, RepairKind::Split | RepairKind::Join);
        Choice {
            step: number,
            strength: self.weight(word, holders)
                * (-(surprise + word.doubt) / SURPRISE_SCALE).exp(),
            saving: word.saving(if is_other_form { surprise + FORM_DISTANCE } else { surprise }),
            mistakes: mistakes(step),
            keeps_whole: surprise < NEGLIGIBLE_SURPRISE
                && !moves_spaces
                && step.price.piece.is_none(),
        }
    }

    fn surprise(&self, word: &WeighedWord, number: usize) -> f32 {
        let step = &self.lattice.steps[number];
        let price = step.price;
        if price.cost == 0 {
            return if price.is_folded && word.has_own_spelling { FOLDED_SURPRISE } else { 0.0 };
        }
        if let Some(piece) = price.piece.filter(|_| price.is_occurrence()) {
            let term = self.lattice.terms.text(self.lattice.parts_of(step)[0].term);
            let ratio = term.len() as f32 / piece.bytes().len() as f32;
            return price.cost.saturating_sub(word.least_cost) as f32
                + LENGTH_SURPRISE * ratio.ln();
        }
        if price.kind == RepairKind::Form {
            // If the index has only `berries`, that is what `berry` means.
            let is_meant = !word.is_known && price.edits == 0;
            if is_meant && (price.is_near_form || !word.is_misspelt_form) {
                return 0.0;
            }
            return FORM_SURPRISE + (mistakes(step) as f32 - word.likeliest.cost).max(0.0);
        }
        // However common another term is, the one that was typed stays likelier.
        let least = if word.is_known { self.cost_per_word(number) / 2.0 } else { 0.0 };
        (self.improbability(number) - word.likeliest.improbability).max(least)
    }

    /// The strength of a term with no surprise that is in this many documents.
    fn weight(&self, word: &WeighedWord, holders: f32) -> f32 {
        let floor = FLOOR / self.lattice.typed.words.len() as f32;
        let weight = score::rarity(holders, self.total) + floor;
        if word.is_function_word { FUNCTION_WEIGHT * weight } else { weight }
    }

    fn likeliest(&self, word: usize, steps: &[usize]) -> Likeliest {
        let reading = |cost: f32, holders: f32| Likeliest {
            improbability: cost + self.cost_of_rarity(holders),
            cost,
            holders,
        };
        let as_typed = self.lattice.holders[word];
        if as_typed > 0 {
            return reading(0.0, as_typed as f32);
        }
        let readings = steps.iter().map(|&number| {
            // That the index holds the terms of a phrase does not show that it holds the phrase,
            // unless they are words so common that they often meet.
            let step = &self.lattice.steps[number];
            let is_held = step.parts.len() == 1
                || (step.price.kind == RepairKind::Split && self.by_chance[number] >= SURE_PAIR);
            let holders = if is_held { self.holders[number] } else { 1.0 };
            reading(self.cost_per_word(number), holders)
        });
        let best = readings.min_by(|a, b| a.improbability.total_cmp(&b.improbability));
        let best = best.unwrap_or_else(|| reading(0.0, 1.0));
        reading(best.cost.min(LIKELY_COST), best.holders)
    }

    /// The cost of a step for each of its words, with that of its rarity.
    fn improbability(&self, number: usize) -> f32 {
        self.cost_per_word(number) + self.cost_of_rarity(self.holders[number])
    }

    fn cost_per_word(&self, number: usize) -> f32 {
        let step = &self.lattice.steps[number];
        let is_ending = self.is_plain_completion(number) && step.price.cost > cost::COMPLETION;
        let extra = if is_ending { ENDING_SURPRISE } else { 0.0 };
        (step.price.cost as f32 + extra) / step.words.len() as f32
    }

    fn cost_of_rarity(&self, holders: f32) -> f32 {
        COST_OF_RARITY * (self.total.max(1.0) / holders.max(1.0)).ln()
    }

    fn is_plain_completion(&self, step: usize) -> bool {
        let price = self.lattice.steps[step].price;
        price.kind == RepairKind::Completion && !price.corrects()
    }
}

/// What the mistakes of a step cost. The forms of a correction count as that correction does.
fn mistakes(step: &Step) -> Cost {
    match step.price.kind {
        _ if !step.price.corrects() => 0,
        RepairKind::Form => step.price.cost - cost::FORM,
        _ => step.price.cost,
    }
}
