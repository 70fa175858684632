//! The engine for bounds whose tables would be too large.

use super::{Band, Cost, Engine, Typed};
use crate::simd::characteristic_vector;
use crate::text::Symbol;
use crate::universal::Edits;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LazyState {
    band: Band,
    depth: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Lazy {
    pub(super) typed: Typed,
    start: Band,
    width: usize,
}

impl Lazy {
    pub fn new(typed: Typed, edits: Edits, bound: Cost) -> Lazy {
        Lazy { typed, start: Band::new(edits, bound), width: Typed::window_width(bound as usize) }
    }
}

impl Engine for Lazy {
    type State = LazyState;

    #[inline]
    fn start(&self) -> LazyState {
        LazyState { band: self.start, depth: 0 }
    }

    #[inline]
    fn dead(&self) -> LazyState {
        LazyState { band: Band::DEAD, depth: 0 }
    }

    #[inline]
    fn is_dead(&self, state: &LazyState) -> bool {
        state.band.is_dead()
    }

    #[inline]
    fn step(&self, state: &LazyState, symbol: Symbol) -> LazyState {
        let Some(window) = self.typed.window(state.depth, self.width) else { return self.dead() };
        let band = state.band.step(characteristic_vector(window, symbol));
        LazyState { band, depth: state.depth + 1 }
    }

    #[inline]
    fn cost(&self, state: &LazyState) -> Option<Cost> {
        state.band.cost(self.typed.end(state.depth))
    }

    #[cfg(feature = "fst")]
    fn floor(&self, state: &LazyState) -> Cost {
        (0..self.width).filter_map(|cell| state.band.cost(cell)).min().unwrap_or(Cost::MAX)
    }

    #[inline]
    fn wanted(&self, state: &LazyState, each: impl FnMut(Symbol)) -> bool {
        state
            .band
            .wanted()
            .map(|places| self.typed.select(state.depth, places).for_each(each))
            .is_some()
    }
}
