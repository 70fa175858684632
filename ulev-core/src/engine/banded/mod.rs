//! The engine for 4 to 30 edits, whose universal tables would be too large.
//!
//! It reads the same characteristic vectors as the tables, and computes each step on a [`Band`].

mod band;

pub(crate) use band::Band;

use super::{Cost, Engine, Typed};
use crate::simd::characteristic_vector;
use crate::text::Symbol;
use crate::universal::Edits;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BandedState {
    band: Band,
    /// The number of characters read.
    depth: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Banded {
    pub(super) typed: Typed,
    start: Band,
    /// [`Typed::window_width`] for the bound.
    width: usize,
}

impl Banded {
    pub fn new(typed: Typed, edits: Edits, bound: Cost) -> Banded {
        Banded { typed, start: Band::new(edits, bound), width: Typed::window_width(bound as usize) }
    }
}

impl Engine for Banded {
    type State = BandedState;

    #[inline]
    fn start(&self) -> BandedState {
        BandedState { band: self.start, depth: 0 }
    }

    #[inline]
    fn dead(&self) -> BandedState {
        BandedState { band: Band::DEAD, depth: 0 }
    }

    #[inline]
    fn is_dead(&self, state: &BandedState) -> bool {
        state.band.is_dead()
    }

    #[inline]
    fn step(&self, state: &BandedState, symbol: Symbol) -> BandedState {
        let Some(window) = self.typed.window(state.depth, self.width) else { return self.dead() };
        let band = state.band.step(characteristic_vector(window, symbol));
        BandedState { band, depth: state.depth + 1 }
    }

    #[inline]
    fn cost(&self, state: &BandedState) -> Option<Cost> {
        state.band.cost(self.typed.end(state.depth))
    }

    #[cfg(feature = "fst")]
    fn floor(&self, state: &BandedState) -> Cost {
        (0..self.width).filter_map(|cell| state.band.cost(cell)).min().unwrap_or(Cost::MAX)
    }

    #[inline]
    fn wanted(&self, state: &BandedState, each: impl FnMut(Symbol)) -> bool {
        state
            .band
            .wanted()
            .map(|places| self.typed.select(state.depth, places).for_each(each))
            .is_some()
    }
}
