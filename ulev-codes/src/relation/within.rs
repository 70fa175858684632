//! "Within n edits" as a relation, from core's universal automaton.
//!
//! The first code plays the typed text, and the second is the input. The automaton reads, for each
//! input character, which typed characters around its place equal it. Some of those come later, so
//! the automaton runs a few places behind the transducer.
//!
//! Between codes of one length, an alignment that strays from the diagonal pays again to come back.
//! So only the middle half of each vector can matter, and the rest is left at zero. The words of
//! such vectors that the automaton accepts are a fixed-length language themselves. Its minimal form
//! has far fewer states, so the transducer follows that.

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
        let mut accepted = Store::new(2 << (2 * vectors.reach));
        let start = State::new(unfold(&mut accepted, &vectors, 0, length)?);
        let transducer = Transducer { length, reach: vectors.reach, accepted };
        self.relate(length, |store| unfold(store, &transducer, start, 2 * length))
    }
}

/// The universal automaton for one length. A symbol is the middle bits of a vector.
struct Vectors {
    length: usize,
    bound: usize,
    /// How many places apart two characters can be and still be worth comparing.
    reach: usize,
    /// By state, width of the vector, and its bits.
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
        let width = self.bound + (self.length - place).min(self.bound + 2);
        self.next.get(&(state, width, u32::from(middle) << (self.bound - self.reach))).copied()
    }

    fn accepts(&self, &state: &u32) -> bool {
        self.is_final[state as usize]
    }
}

/// More than the reach of any bound whose vectors fit 16 bits.
const MEMORY: usize = 5;

struct Transducer {
    length: usize,
    reach: usize,
    /// The words of vectors that the automaton accepts.
    accepted: Store,
}

/// The vectors that may follow, and the places whose vectors are not complete, latest first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    rest: Node,
    typed: [Symbol; MEMORY],
    input: [Symbol; MEMORY],
    /// The bits of each input character's vector that are known so far.
    vectors: [Symbol; MEMORY],
}

impl State {
    fn new(rest: Node) -> State {
        State { rest, typed: [0; MEMORY], input: [0; MEMORY], vectors: [0; MEMORY] }
    }
}

impl Transducer {
    fn read_typed(&self, mut state: State, place: usize, symbol: Symbol) -> State {
        state.typed[0] = symbol;
        for back in 1..=self.reach.min(place) {
            state.vectors[back] |= Symbol::from(state.input[back] == symbol) << (self.reach + back);
        }
        // The oldest input character has now met every typed character that it will.
        state.input[self.reach] = 0;
        state
    }

    fn read_input(&self, mut state: State, place: usize, symbol: Symbol) -> State {
        state.input[0] = symbol;
        for back in 0..=self.reach.min(place) {
            state.vectors[0] |= Symbol::from(state.typed[back] == symbol) << (self.reach - back);
        }
        self.advance(state, place)
    }

    /// Reads the vector that is complete after `place`, and forgets the place that it was for.
    fn advance(&self, mut state: State, place: usize) -> State {
        if let Some(complete) = place.checked_sub(self.reach) {
            let rest = state.rest.at(self.length - complete);
            state.rest = self.accepted.step(rest, state.vectors[self.reach]).1.node;
        }
        for memory in [&mut state.typed, &mut state.input, &mut state.vectors] {
            memory.copy_within(..self.reach, 1);
            memory[0] = 0;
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
        let unread = self.length..self.length + self.reach;
        unread.fold(state, |state, place| self.advance(state, place)).rest == Node::ALL
    }
}
