//! The engine for up to three edits: a characteristic vector, then one table look-up.

use super::{Cost, Engine, Typed};
use crate::simd::{LANES, bytes_among, equal_symbols};
use crate::text::{Fold, Partial, Symbol};
use crate::universal::Edits;

// `ROWS[state][vector]` is the next state, for all bounds and edits. State 0 is dead.
include!(concat!(env!("OUT_DIR"), "/tables.rs"));

/// What the positions of a state imply.
struct Facts {
    /// The places of the window whose characters keep the state alive. All ones if any does.
    wanted: u8,
    /// The distance, by the place at which the typed text ends. All ones if over the bound.
    distances: [u8; 8],
}

/// The automaton's state in the low half, and the number of characters read in the high half.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TableState(pub u32);

impl TableState {
    /// `bound` is at most [`MAX_BOUND`].
    #[inline(always)]
    pub fn start(edits: Edits, bound: Cost) -> TableState {
        TableState(STARTS[edits as usize][bound as usize].into())
    }

    /// The distance, if the typed text ends at this place of the window.
    #[inline(always)]
    pub fn cost(self, end: usize) -> Option<Cost> {
        let distance = FACTS[self.index()].distances[end.min(7)];
        (distance != u8::MAX).then_some(distance.into())
    }

    /// The places of the window whose characters keep the state alive, or `None` if any does.
    #[inline(always)]
    pub fn wanted(self) -> Option<u8> {
        Some(FACTS[self.index()].wanted).filter(|&places| places != u8::MAX)
    }

    #[inline(always)]
    fn index(self) -> usize {
        self.0 as usize % STATES
    }

    #[inline(always)]
    pub fn depth(self) -> usize {
        self.0 as usize >> 16
    }

    #[inline(always)]
    fn is_dead(self) -> bool {
        self.0 as u16 == 0
    }

    #[inline(always)]
    pub fn next(self, vector: u8) -> TableState {
        let next = ROWS[self.index()][usize::from(vector) % 128];
        TableState((self.0 | 0xffff) + 1 + u32::from(next))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(super) typed: Typed,
    start: TableState,
    /// The 2n + 1 bits of a vector that the automaton reads.
    mask: u8,
}

impl Table {
    /// `bound` is at most [`MAX_BOUND`].
    #[inline]
    pub fn new(typed: Typed, edits: Edits, bound: Cost) -> Table {
        let start = TableState::start(edits, bound);
        Table { typed, start, mask: (1 << (2 * bound + 1)) - 1 }
    }

    #[inline(always)]
    fn window(&self, state: TableState) -> Option<&[Symbol; LANES]> {
        self.typed.window(state.depth(), LANES)?.first_chunk()
    }

    /// `None` if the typed text, with the windows around it, does not fit 64 places.
    pub fn ascii_places(&self, fold: Fold) -> Option<Box<AsciiPlaces>> {
        if self.typed.end(0) + 2 * LANES > 64 {
            return None;
        }
        let mut places = [0; 128];
        for (place, symbol) in self.typed.select(0, u64::MAX).enumerate() {
            if let Some(byte) = symbol.as_ascii() {
                let other_case =
                    if fold.includes(Fold::CASE) { byte.to_ascii_uppercase() } else { byte };
                places[usize::from(byte)] |= 1 << place;
                places[usize::from(other_case)] |= 1 << place;
            }
        }
        Some(Box::new(AsciiPlaces { places, mask: self.mask }))
    }
}

/// Where each ASCII character is in the padded typed text, which makes its vector one shift.
///
/// An `fst` stream spends nearly all its time in `fst`, so only a step this short keeps level with
/// an automaton that was built for one word.
#[derive(Clone, Debug)]
pub(crate) struct AsciiPlaces {
    places: [u64; 128],
    mask: u8,
}

impl AsciiPlaces {
    /// The next state, unless it is dead.
    #[inline(always)]
    pub fn step(&self, state: TableState, ascii: u8) -> Option<TableState> {
        let vector = self.places[usize::from(ascii) % 128].wrapping_shr(state.depth() as u32);
        Some(state.next(vector as u8 & self.mask)).filter(|next| !next.is_dead())
    }
}

impl Engine for Table {
    type State = TableState;

    #[inline(always)]
    fn start(&self) -> TableState {
        self.start
    }

    #[inline(always)]
    fn dead(&self) -> TableState {
        TableState(0)
    }

    #[inline(always)]
    fn is_dead(&self, state: &TableState) -> bool {
        state.is_dead()
    }

    #[inline(always)]
    fn step(&self, state: &TableState, symbol: Symbol) -> TableState {
        let Some(window) = self.window(*state) else { return self.dead() };
        state.next(equal_symbols(window, symbol) as u8 & self.mask)
    }

    #[inline(always)]
    fn cost(&self, state: &TableState) -> Option<Cost> {
        state.cost(self.typed.end(state.depth()))
    }

    #[cfg(feature = "fst")]
    fn floor(&self, state: &TableState) -> Cost {
        (0..LANES).filter_map(|end| state.cost(end)).min().unwrap_or(Cost::MAX)
    }

    #[inline(always)]
    fn wanted(&self, state: &TableState, each: impl FnMut(Symbol)) -> bool {
        state
            .wanted()
            .map(|places| self.typed.select(state.depth(), places.into()).for_each(each))
            .is_some()
    }

    #[inline(always)]
    fn wants_start(&self, state: &TableState, partial: Partial) -> bool {
        let Some(window) = self.window(*state) else { return false };
        let places = FACTS[state.index()].wanted;
        let started =
            equal_symbols(&window.map(|symbol| symbol.cut_to(partial)), partial.as_symbol());
        let strays = equal_symbols(window, partial.first_stray());
        (places == u8::MAX) | ((started | strays) as u8 & places != 0)
    }

    #[inline(always)]
    fn wanted_among(&self, state: &TableState, partial: Partial, bytes: &[u8; 16]) -> u32 {
        let Some(window) = self.window(*state) else { return 0 };
        let places = FACTS[state.index()].wanted;
        // A stray byte that is wanted and has been read is followed by any byte at all.
        if !partial.is_empty() && equal_symbols(window, partial.first_stray()) != 0 {
            return u32::MAX;
        }
        let offset = if partial.is_empty() { 0 } else { partial.len() };
        let found = bytes_among(bytes, window, places, offset);
        std::hint::select_unpredictable(places == u8::MAX, u32::MAX, found)
    }
}
