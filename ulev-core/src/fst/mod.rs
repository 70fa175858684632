//! Searching the sets and maps of the `fst` crate.
//!
//! There are two ways. A [`Pattern`] is an `fst::Automaton`, so `fst` can drive the search. The
//! faster way is our own [`walk`], which reads the stored [`node`]s directly. A [`Walker`] starts
//! each walk, and owns its buffers.

mod node;
mod shape;
mod walk;
mod walker;

pub(crate) use walk::Extent;
pub(crate) use walker::Walker;

use crate::{Automaton, Distance, Pattern, PatternState};

/// A key of an FST that matches a pattern. [`Pattern::search_fst`] returns these.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FstMatch {
    /// The key.
    pub word: Vec<u8>,
    /// Its value in a map, or 0 in a set.
    pub value: u64,
    /// Its exact distance.
    pub distance: Distance,
}

impl ::fst::Automaton for Pattern {
    type State = PatternState;

    #[inline]
    fn start(&self) -> PatternState {
        self.initial()
    }

    #[inline(always)]
    fn is_match(&self, state: &PatternState) -> bool {
        self.distance_at(state).is_some()
    }

    #[inline(always)]
    fn can_match(&self, state: &PatternState) -> bool {
        self.is_live(state)
    }

    #[inline]
    fn will_always_match(&self, state: &PatternState) -> bool {
        self.always_matches(state)
    }

    #[inline(always)]
    fn accept(&self, state: &PatternState, byte: u8) -> PatternState {
        self.step(state, byte)
    }
}

/// Looks up `key` in the FST stored in `fst`. Returns `None` if it is absent, or the FST is
/// damaged.
#[cfg(feature = "lexicon")]
pub(crate) fn value_of(fst: &[u8], key: &[u8]) -> Option<u64> {
    let (nodes, mut address) = node::Nodes::open(fst)?;
    let mut value = 0u64;
    for &byte in key {
        let edge = nodes.find(address, byte)??;
        address = edge.target;
        value = value.wrapping_add(edge.output);
    }
    let shape = nodes.shape(address).filter(|shape| shape.is_final())?;
    Some(value.wrapping_add(nodes.final_output(address, &shape)?))
}
