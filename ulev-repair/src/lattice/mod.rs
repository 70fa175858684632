//! The ways in which a typed text could be meant, as a graph over its words.
//!
//! A [`Step`] leads from one gap between words to a later one, and says which terms could have
//! been meant there. Every path from the first gap to the last is one reading of the text.
//!
//! ```text
//!    0 ──────── foot (0) ───────► 1 ──────── bal (0) ─────────► 2
//!    │ ──────── food (0.79) ────► │ ──────── ball (0.58) ─────► │
//!    └───────────────────── football (0.6 + 0.58) ─────────────►┘
//! ```
//!
//! [`typed`] cuts the text into words, and [`growth`] decides which steps to look for. Each kind of
//! step has a module of its own, which extends the [`Finder`].

mod completions;
mod conditions;
mod finder;
mod forms;
mod growth;
mod inside;
mod layouts;
mod operators;
mod pieces;
mod respell;
mod separators;
mod spaces;
mod spellings;
mod terms;
mod typed;
mod words;

use std::ops::Range;

use hashbrown::HashMap;

use self::conditions::ConditionSteps;
pub(crate) use self::finder::{Finder, Slot};
use self::growth::Growth;
pub(crate) use self::growth::{Counter, FEW_DOCUMENTS};
use self::terms::USUAL_TERMS;
pub(crate) use self::terms::{TermId, Terms};
pub(crate) use self::typed::{Typed, Word, word_spans};
use crate::cost::{self, Cost};
use crate::engine::{Repairer, Vocabulary};
use crate::{Repair, RepairKind};

/// An edge of the lattice: one way to match a run of typed words with terms.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub words: Range<usize>,
    pub tokenizer: usize,
    /// Its terms, as a range of [`Lattice::parts`]. There is at least one.
    pub parts: Range<usize>,
    pub price: Price,
}

impl Step {
    fn slot(&self) -> Slot {
        Slot { words: self.words.clone(), tokenizer: self.tokenizer }
    }
}

/// A term of a step, and its position relative to the step's first term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Part {
    pub term: TermId,
    pub offset: u32,
}

/// The offset of a term that may stand anywhere in the document, in any field.
pub(crate) const ANYWHERE: u32 = u32::MAX;

/// What a step changes, and what that costs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Price {
    pub kind: RepairKind,
    pub edits: u32,
    pub is_completed: bool,
    /// Whether the term equals the typed one only after folding, such as the removal of accents.
    pub is_folded: bool,
    /// Whether the term is a form of the typed word, and also one edit from it. If the index lacks
    /// the word, it is then likelier to be misspelt than inflected, as `occured` is.
    pub is_near_form: bool,
    /// Whether the step is a guess of another sort than an edit or a space, and counts as a
    /// mistake.
    pub is_guess: bool,
    /// Whether the step also reads the punctuation around its words.
    pub covers_chunk: bool,
    /// Where the typed word is in the term, if it is inside it.
    pub piece: Option<Piece>,
    pub cost: Cost,
}

/// Some bytes of a term. It is smaller than a `Range`, and can be copied.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    start: u16,
    end: u16,
}

impl Piece {
    fn new(bytes: Range<usize>) -> Option<Piece> {
        Some(Piece { start: bytes.start.try_into().ok()?, end: bytes.end.try_into().ok()? })
    }

    pub fn bytes(self) -> Range<usize> {
        self.start.into()..self.end.into()
    }
}

impl Price {
    /// A price with no edits, completion or folding.
    pub const fn flat(kind: RepairKind, cost: Cost) -> Price {
        Price {
            kind,
            edits: 0,
            is_completed: false,
            is_folded: false,
            is_near_form: false,
            is_guess: false,
            covers_chunk: false,
            piece: None,
            cost,
        }
    }

    /// Whether the step treats the typed text as mistaken. A synonym, another form, a plain
    /// completion and a word in a script without spaces do not.
    #[inline]
    pub fn corrects(self) -> bool {
        self.respells() || self.is_guess
    }

    /// Whether the step changes the letters or the spaces of the typed text.
    #[inline]
    fn respells(self) -> bool {
        use RepairKind::{Join, Layout, Split, Typo};
        self.edits > 0 || matches!(self.kind, Typo | Split | Join | Layout)
    }

    /// Whether the term has the typed word as a word of its own, without being that word.
    #[inline]
    pub fn is_occurrence(self) -> bool {
        matches!(self.kind, RepairKind::Inside | RepairKind::Kana)
    }

    /// Adds the cost of inserting or removing this many spaces, and changes the kind.
    fn with_spaces(self, kind: RepairKind, spaces: usize) -> Price {
        Price { kind, cost: self.cost + cost::SPACE * spaces as Cost, ..self }
    }
}

/// The steps of one text. `Key` is the engine's handle for a term.
pub(crate) struct Lattice<Key> {
    pub typed: Typed,
    pub terms: Terms<Key>,
    /// A step for a single word also serves the [copies](Word::original) of that word.
    pub steps: Vec<Step>,
    pub parts: Vec<Part>,
    /// For each word, the number of documents that hold it as it was typed.
    pub holders: Vec<u64>,
    /// The quoted phrases and excluded words. Their steps come last, and answer no word.
    pub conditions: Vec<ConditionSteps>,
}

impl<Key> Lattice<Key> {
    /// Cuts a text into words, and finds their steps.
    pub fn new<V: Vocabulary<Key = Key>>(
        repairer: &Repairer,
        text: &str,
        engine: &mut V,
        counter: Counter<'_, V>,
    ) -> Result<Self, V::Error> {
        let typed = Typed::for_vocabulary(repairer, text, engine)?;
        let mut terms = Terms::new(repairer.term_kinds.len());
        let mut steps = Vec::with_capacity(USUAL_TERMS);
        let mut parts = Vec::with_capacity(USUAL_TERMS);
        let mut finder = Finder {
            repairer,
            engine,
            typed: &typed,
            terms: &mut terms,
            steps: &mut steps,
            parts: &mut parts,
        };
        let holders = Growth { finder: &mut finder, counter }.run()?;
        keep_cheapest(finder.steps, finder.parts, finder.terms.len());
        let mut conditions = Vec::new();
        for condition in &typed.conditions {
            conditions.extend(finder.condition(condition)?);
        }
        Ok(Lattice { typed, terms, steps, parts, holders, conditions })
    }

    /// The steps that answer typed words.
    pub fn word_steps(&self) -> &[Step] {
        &self.steps[..self.conditions.first().map_or(self.steps.len(), |it| it.steps.start)]
    }

    pub fn parts_of(&self, step: &Step) -> &[Part] {
        &self.parts[step.parts.clone()]
    }

    /// The public form of every step, for every word that it serves.
    pub fn repairs(&self) -> Vec<Repair> {
        let mut repairs: Vec<_> = self.word_steps().iter().map(|step| self.repair(step)).collect();
        let words = self.typed.words.iter().enumerate();
        for (copy, word) in words.filter(|(number, word)| word.original != *number) {
            let shared =
                self.steps.iter().filter(|it| it.words == (word.original..word.original + 1));
            let moved = shared.map(|step| Step { words: copy..copy + 1, ..step.clone() });
            repairs.extend(moved.map(|step| self.repair(&step)));
        }
        repairs
    }

    /// Converts a step to its public form. A step with no parts stands for a word that is ignored
    /// or left out.
    pub fn repair(&self, step: &Step) -> Repair {
        let mut span = self.typed.span(step.words.clone());
        if step.price.covers_chunk {
            span = self.typed.widened_to_spaces(span);
        }
        let is_number = !self.typed.text[span.clone()].contains(char::is_alphabetic);
        let only_regroups = is_number && step.price.edits == 0;
        let parts = self.parts_of(step);
        let is_unknown = self.holders[step.words.start] == 0;
        Repair {
            kind: step.price.kind,
            typed: self.typed.text[span.clone()].to_owned(),
            span,
            terms: parts.iter().map(|part| self.terms.text(part.term).to_owned()).collect(),
            edits: step.price.edits,
            is_completed: step.price.is_completed,
            cost: cost::decimal(step.price.cost),
            field: None,
            tokenizer: step.tokenizer,
            corrects: step.price.corrects(),
            piece: step.price.piece.map(Piece::bytes),
            is_suggested: (step.price.respells() && !only_regroups)
                || (step.price.is_near_form && is_unknown),
            offsets: parts.iter().map(|part| part.offset).collect(),
        }
    }
}

/// Of the steps that read the same words as the same terms, keeps the cheapest. `cats` is a
/// completion of `cat`, a form of it and a typo for it, but must count only once.
fn keep_cheapest(steps: &mut Vec<Step>, parts: &[Part], terms: usize) {
    // Most steps are the only one that ends with their term, and need not be hashed.
    let last_term = |step: &Step| parts[step.parts.end - 1].term.index();
    let mut uses = vec![0_u32; terms];
    steps.iter().for_each(|step| uses[last_term(step)] += 1);
    let mut numbers = HashMap::with_capacity(uses.iter().filter(|&&count| count > 1).count());
    let mut kept = 0;
    for at in 0..steps.len() {
        let step = steps[at].clone();
        let mut first = kept;
        if uses[last_term(&step)] > 1 {
            first =
                *numbers.entry((step.words.clone(), &parts[step.parts.clone()])).or_insert(kept);
        }
        if first == kept {
            steps[kept] = step;
            kept += 1;
        } else {
            steps[first].price = cheaper(steps[first].price, step.price);
        }
    }
    steps.truncate(kept);
}

/// The cheaper of two prices for the same step.
fn cheaper(first: Price, second: Price) -> Price {
    let (mut cheap, dear) =
        if second.cost < first.cost { (second, first) } else { (first, second) };
    if cheap.kind == RepairKind::Form && dear.kind == RepairKind::Typo {
        cheap.is_near_form |= cheap.edits == 0 && dear.edits == 1;
    }
    cheap
}
