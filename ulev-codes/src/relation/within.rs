//! Builds the relation "within n edits" from core's universal automaton.
//!
//! The automaton compares a typed text with an input. Here the first code of a pair is the typed
//! text, and the second is the input. For each input character, the automaton reads a
//! *characteristic vector*, whose bits say which of the typed characters around that place are
//! equal to it.
//!
//! Both codes have the same length, so every insertion needs a deletion to make up for it. Two
//! characters that an alignment compares are therefore at most about n / 2 places apart, which is
//! called the *reach*. Only the bits within the reach are computed, and the others stay zero. For
//! the pair (`abc`, `bac`) and a reach of 1:
//!
//! ```text
//! input   typed characters in reach   vector, lowest bit first
//!   b            - a b                   0 0 1
//!   a            a b c                   1 0 0
//!   c            b c -                   0 1 0
//! ```
//!
//! The relation is built in two steps:
//!
//! 1. The sequences of vectors that the automaton accepts have a fixed length, so they are a
//!    language like any other. [`Vectors`] is unfolded into a store of its own. That minimizes it,
//!    and leaves far fewer states than the automaton has.
//! 2. The [`Transducer`] reads the two codes interleaved, computes the vectors, and follows them
//!    through that store. A vector needs typed characters that come later, so it is complete only
//!    `reach` places after its input character.

use hashbrown::HashMap;
use ulev_core::Metric;
use ulev_core::universal::{Edits, UniversalAutomaton};

use super::Relation;
use crate::construct::{Machine, unfold};
use crate::metric::{plain_edits, useful_bound};
use crate::store::{Node, Store, Symbol};
use crate::{Error, Result, Table};

impl Table {
    /// The pairs of strings of a length that are within `bound` edits of each other.
    ///
    /// Its size grows with the alphabet to the power of about the bound. To apply it to a set,
    /// [`near`](Table::near) is faster, and has no such limits.
    ///
    /// # Errors
    ///
    /// If the metric has flags or costs, the bound is over 4 and less than the length, `length` is
    /// over [`MAX_LENGTH`](crate::MAX_LENGTH), or the node limit is exceeded.
    pub fn within(&mut self, length: usize, bound: u32, metric: &Metric) -> Result<Relation> {
        Error::check_length(length)?;
        let edits = plain_edits(metric)?;
        if useful_bound(bound, length) as usize == length {
            return self.relate(length, |_| Ok(Node::ALL));
        }
        let vectors = Vectors::new(edits, bound, length)?;
        // The alphabet of this store is the vectors, which have 2 × reach + 1 bits.
        let mut accepted = Store::new(2 << (2 * vectors.reach));
        let start = State::new(unfold(&mut accepted, &vectors, 0, length)?);
        let transducer = Transducer { length, reach: vectors.reach, accepted };
        self.relate(length, |store| unfold(store, &transducer, start, 2 * length))
    }
}

/// The universal automaton, for codes of one length. Its symbols are the bits of a vector that are
/// within the reach.
struct Vectors {
    length: usize,
    bound: usize,
    /// How many places apart two characters can be and still be worth comparing.
    reach: usize,
    /// The transitions, keyed by the state, the width of the vector, and its bits.
    next: HashMap<(u32, usize, u32), u32>,
    is_final: Vec<bool>,
}

impl Vectors {
    fn new(edits: Edits, bound: u32, length: usize) -> Result<Vectors> {
        let automaton = UniversalAutomaton::new(edits, bound)?;
        let bound = bound as usize;
        // A swap compares characters one place further apart than its alignment.
        let reach = match edits {
            Edits::Transposition => bound.div_ceil(2),
            Edits::Hamming => 0,
            _ => bound / 2,
        };
        debug_assert!(reach < HISTORY);
        // A mask of the 2 × reach + 1 bits around bit `bound`, which is the input's own place.
        let middle = ((2 << (2 * reach)) - 1) << (bound - reach);
        let used = automaton.transitions().iter().filter(|edge| edge.vector.bits() & !middle == 0);
        let next = used.map(|e| ((e.from, e.vector.width(), e.vector.bits()), e.to)).collect();
        let is_final = automaton.states().iter().map(|state| state.distance().is_some()).collect();
        Ok(Vectors { length, bound, reach, next, is_final })
    }
}

impl Machine for Vectors {
    type State = u32;

    fn step(&self, &state: &u32, place: usize, middle: Symbol) -> Option<u32> {
        // A full vector covers `bound` places before this one, and up to `bound + 2` from it on.
        let width = self.bound + (self.length - place).min(self.bound + 2);
        self.next.get(&(state, width, u32::from(middle) << (self.bound - self.reach))).copied()
    }

    fn accepts(&self, &state: &u32) -> bool {
        self.is_final[state as usize]
    }
}

/// The most places that a [`State`] remembers. It must exceed the reach, which is at most 4 for any
/// bound whose full vectors fit in 16 bits.
const HISTORY: usize = 5;

/// Reads two interleaved codes, and accepts them if they are within the bound.
struct Transducer {
    length: usize,
    reach: usize,
    /// The sequences of vectors that the automaton accepts.
    accepted: Store,
}

/// A state of the [`Transducer`]. Index `i` of each array is for the place that is `i` before the
/// current one. Entries that are no longer needed are zeroed, so that equivalent states are equal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    /// The node in `accepted` that the complete vectors have led to.
    rest: Node,
    typed: [Symbol; HISTORY],
    input: [Symbol; HISTORY],
    /// The bits of each input character's vector that are known so far.
    vectors: [Symbol; HISTORY],
}

impl State {
    fn new(rest: Node) -> State {
        State { rest, typed: [0; HISTORY], input: [0; HISTORY], vectors: [0; HISTORY] }
    }
}

impl Transducer {
    /// Reads a character of the first code, and compares it with the earlier input characters.
    fn read_typed(&self, mut state: State, place: usize, symbol: Symbol) -> State {
        state.typed[0] = symbol;
        for back in 1..=self.reach.min(place) {
            state.vectors[back] |= Symbol::from(state.input[back] == symbol) << (self.reach + back);
        }
        // No later typed character is within reach of the oldest input character.
        state.input[self.reach] = 0;
        state
    }

    /// Reads a character of the second code, and compares it with the typed characters so far.
    fn read_input(&self, mut state: State, place: usize, symbol: Symbol) -> State {
        state.input[0] = symbol;
        for back in 0..=self.reach.min(place) {
            state.vectors[0] |= Symbol::from(state.typed[back] == symbol) << (self.reach - back);
        }
        self.advance(state, place)
    }

    /// Ends `place`: feeds the vector that is now complete to the automaton, and shifts the
    /// history.
    fn advance(&self, mut state: State, place: usize) -> State {
        if let Some(complete) = place.checked_sub(self.reach) {
            let rest = state.rest.at(self.length - complete);
            state.rest = self.accepted.step(rest, state.vectors[self.reach]).1.node;
        }
        for history in [&mut state.typed, &mut state.input, &mut state.vectors] {
            history.copy_within(..self.reach, 1);
            history[0] = 0;
        }
        state
    }
}

impl Machine for Transducer {
    type State = State;

    fn step(&self, &state: &State, place: usize, symbol: Symbol) -> Option<State> {
        let next = match place % 2 {
            0 => self.read_typed(state, place / 2, symbol),
            _ => self.read_input(state, place / 2, symbol),
        };
        (next.rest != Node::NONE).then_some(next)
    }

    fn accepts(&self, &state: &State) -> bool {
        // The last `reach` vectors have not been fed to the automaton yet.
        let unread = self.length..self.length + self.reach;
        unread.fold(state, |state, place| self.advance(state, place)).rest == Node::ALL
    }
}
