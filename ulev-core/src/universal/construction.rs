//! Builds an automaton by breadth-first search from its initial state.
//!
//! The build script runs this same code to make the tables that patterns use.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::{Edits, State, Vector};

/// An edge between two of [`UniversalAutomaton::states`], which are given by their indexes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The state that reads the vector.
    pub from: u32,
    /// What it reads.
    pub vector: Vector,
    /// The state that follows.
    pub to: u32,
}

/// The minimal automaton that decides "within n edits" for every pair of words.
///
/// The [module documentation](crate::universal) has an example.
#[derive(Clone, Debug)]
pub struct UniversalAutomaton {
    states: Vec<State>,
    transitions: Vec<Transition>,
}

impl UniversalAutomaton {
    /// Builds the part of the automaton that can be reached with vectors of the given lengths.
    pub(crate) fn explore(edits: Edits, bound: i8, lengths: RangeInclusive<i8>) -> Self {
        let mut states = vec![State::initial()];
        let mut ids = HashMap::from([(State::initial(), 0)]);
        let mut transitions = Vec::new();
        let mut from = 0;
        while let Some(state) = states.get(from as usize).cloned() {
            let admitted = lengths.clone().filter(|&len| state.admits(edits, bound, len));
            for vector in admitted.flat_map(Vector::all) {
                let Some(next) = state.next(edits, bound, vector) else { continue };
                let to = *ids.entry(next).or_insert_with_key(|next| {
                    states.push(next.clone());
                    states.len() as u32 - 1
                });
                transitions.push(Transition { from, vector, to });
            }
            from += 1;
        }
        UniversalAutomaton { states, transitions }
    }

    /// The states. The first is the initial one.
    pub fn states(&self) -> &[State] {
        &self.states
    }

    /// The transitions, ordered by the state that they leave. A missing one rejects the input.
    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }
}
