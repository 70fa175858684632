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
//! Costly steps take the longest to find, and many searches end without them. So the lattice is
//! built lazily: first in [stages](Stage) for the whole text, and then word by word. At any time it
//! has a *floor*, which is a lower bound on the cost of the steps that it has not yet looked for.
//!
//! A *mistake* is the unit in which a word grows. It is an edit, an inserted space, or the halves
//! of a split being apart. A step with n mistakes costs at least n times [`cost::LEAST_PER_EDIT`].

mod finder;
mod respell;
mod spaces;
mod terms;
mod typed;
mod words;

use std::ops::{Range, RangeInclusive};

pub(crate) use self::finder::{Finder, Slot};
pub(crate) use self::terms::{TermId, Terms};
pub(crate) use self::typed::{Typed, Word, word_spans};
use crate::cost::{self, Cost};
use crate::engine::{Repairer, Tokenizers, Vocabulary};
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
    pub cost: Cost,
}

impl Price {
    /// A price with no edits, completion or folding.
    pub const fn flat(kind: RepairKind, cost: Cost) -> Price {
        Price { kind, edits: 0, is_completed: false, is_folded: false, cost }
    }

    /// Adds the cost of inserting or removing this many spaces, and changes the kind.
    fn with_spaces(self, kind: RepairKind, spaces: usize) -> Price {
        Price { kind, cost: self.cost + cost::SPACE * spaces as Cost, ..self }
    }
}

/// Which steps have been looked for in the whole text. Each stage includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Empty,
    /// The words as they were typed.
    Exact,
    /// Synonyms and completions, which are not mistakes.
    NoMistake,
    /// Every step over several words. What is left is the mistakes within single words.
    Runs,
}

/// How far one call of [`Lattice::grow_word`] goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    OneMoreMistake,
    All,
}

// A space counts as one mistake in a word, and so do halves that stand apart.
const _: () = assert!(cost::SPACE >= cost::LEAST_PER_EDIT);
const _: () = assert!(cost::SPACE + cost::HALVES_APART >= 2 * cost::LEAST_PER_EDIT);

/// The steps that have been found so far. `Key` is the engine's handle for a term.
pub(crate) struct Lattice<Key> {
    pub typed: Typed,
    pub terms: Terms<Key>,
    pub steps: Vec<Step>,
    pub parts: Vec<Part>,
    stage: Stage,
    /// For each word, the numbers of mistakes that have not been looked for yet.
    mistakes_left: Vec<RangeInclusive<u32>>,
}

impl<Key> Lattice<Key> {
    /// A lattice with the words of a text, and no step yet.
    pub fn new<T: Tokenizers>(
        repairer: &Repairer,
        text: &str,
        engine: &mut T,
    ) -> Result<Self, T::Error> {
        let typed = Typed::new(repairer, text, engine)?;
        let mistakes = |word| 1..=words::most_mistakes(repairer, &typed, word);
        Ok(Lattice {
            mistakes_left: (0..typed.words.len()).map(mistakes).collect(),
            typed,
            terms: Terms::new(repairer.term_kinds.len()),
            steps: Vec::new(),
            parts: Vec::new(),
            stage: Stage::Empty,
        })
    }

    /// A lower bound on the cost of the steps that [`grow`](Lattice::grow) has yet to find, or
    /// `None` if no stage is left.
    pub fn floor(&self) -> Option<Cost> {
        match self.stage {
            Stage::Empty => Some(0),
            // Every step that is not exact costs something.
            Stage::Exact => Some(1),
            Stage::NoMistake => Some(cost::LEAST_PER_EDIT),
            Stage::Runs => None,
        }
    }

    /// A lower bound on the cost of the steps that [`grow_word`](Lattice::grow_word) has yet to
    /// find for this word, or `None` if the word is complete.
    pub fn floor_of(&self, word: usize) -> Option<Cost> {
        self.mistakes_left[word].clone().next().map(|mistakes| mistakes * cost::LEAST_PER_EDIT)
    }

    /// Appends the steps of the next stage of the whole text, if one is left.
    pub fn grow<V: Vocabulary<Key = Key>>(
        &mut self,
        repairer: &Repairer,
        engine: &mut V,
    ) -> Result<(), V::Error> {
        let Lattice { typed, terms, steps, parts, stage, .. } = self;
        let mut finder = Finder { repairer, engine, typed, terms, steps, parts };
        *stage = match stage {
            Stage::Empty => {
                finder.exact_words()?;
                Stage::Exact
            }
            Stage::Exact => {
                finder.synonyms()?;
                finder.completions()?;
                Stage::NoMistake
            }
            Stage::NoMistake => {
                finder.joins()?;
                for spelling in typed.spellings.iter().filter(|it| it.words.len() > 1) {
                    finder.typos(spelling, 1..=u32::MAX)?;
                }
                Stage::Runs
            }
            Stage::Runs => Stage::Runs,
        };
        Ok(())
    }

    /// Appends more of the steps of one word.
    pub fn grow_word<V: Vocabulary<Key = Key>>(
        &mut self,
        word: usize,
        reach: Reach,
        repairer: &Repairer,
        engine: &mut V,
    ) -> Result<(), V::Error> {
        let Lattice { typed, terms, steps, parts, mistakes_left, .. } = self;
        let mut finder = Finder { repairer, engine, typed, terms, steps, parts };
        let (first, last) = mistakes_left[word].clone().into_inner();
        let mistakes = first..=if reach == Reach::All { last } else { last.min(first) };
        mistakes_left[word] = first.max(mistakes.end() + 1)..=last;
        for spelling in typed.spellings.iter().filter(|it| it.words == (word..word + 1)) {
            finder.typos(spelling, mistakes.clone())?;
        }
        finder.splits(word, mistakes)
    }

    /// Appends every step that is left.
    pub fn complete<V: Vocabulary<Key = Key>>(
        &mut self,
        repairer: &Repairer,
        engine: &mut V,
    ) -> Result<(), V::Error> {
        while self.floor().is_some() {
            self.grow(repairer, engine)?;
        }
        (0..self.typed.words.len())
            .try_for_each(|word| self.grow_word(word, Reach::All, repairer, engine))
    }

    pub fn parts_of(&self, step: &Step) -> &[Part] {
        &self.parts[step.parts.clone()]
    }

    /// Converts a step to its public form. A step with no parts stands for a word that is ignored
    /// or left out.
    pub fn repair(&self, step: &Step) -> Repair {
        let (span, parts) = (self.typed.span(step.words.clone()), self.parts_of(step));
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
            offsets: parts.iter().map(|part| part.offset).collect(),
        }
    }
}
