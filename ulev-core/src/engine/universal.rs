//! The engine for up to three edits, which runs on precomputed universal automata.
//!
//! A step compares the character with the [window](super::typed) of the typed text. The resulting
//! characteristic vector and the current state then index a table, which gives the next state. The
//! table depends only on the bound and the kind of edits, so the build script computes it once, by
//! the construction in [`crate::universal`].

use super::{Cost, Engine, Typed};
use crate::simd::{LANES, bytes_among, equal_symbols};
use crate::text::{Fold, Partial, Symbol};
use crate::universal::Edits;

// `build/tables.rs` generates these items, which hold the automata for all bounds and edits:
//
// - `TRANSITIONS[state][vector]` is the next state. State 0 is the dead state.
// - `STATE_INFO[state]` describes a state.
// - `STARTS[edits][bound]` is an initial state.
// - `STATES` and `VECTORS` are the dimensions of the table. Both are powers of two, so taking an
//   index modulo them is a mask, and lets the compiler drop the bounds check.
// - `MAX_BOUND` is the largest bound.
include!(concat!(env!("OUT_DIR"), "/tables.rs"));

/// In [`StateInfo::wanted`]: every character keeps the state alive.
const ANY_CHARACTER: u8 = u8::MAX;
/// In [`StateInfo::distances`]: the distance is over the bound.
const OVER_BOUND: u8 = u8::MAX;
/// The first place past the widest window. Its distance is always [`OVER_BOUND`].
pub(super) const PAST_WINDOW: usize = 2 * MAX_BOUND as usize + 1;
/// The number of ASCII characters.
const ASCII: usize = 128;

/// What a search needs to know about one state, besides its transitions.
struct StateInfo {
    /// One bit for each place of the window whose character keeps the state alive, or
    /// [`ANY_CHARACTER`].
    wanted: u8,
    /// For each place of the window, the distance if the typed text ends there, or [`OVER_BOUND`].
    distances: [u8; PAST_WINDOW + 1],
}

/// A state of the automaton in the low 16 bits, and the number of characters read in the high 16.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TableState(pub u32);

impl TableState {
    /// The initial state. `bound` is at most [`MAX_BOUND`].
    #[inline(always)]
    pub fn start(edits: Edits, bound: Cost) -> TableState {
        TableState(STARTS[edits as usize][bound as usize].into())
    }

    /// The distance, if the typed text ends at this place of the window.
    #[inline(always)]
    pub fn cost(self, end: usize) -> Option<Cost> {
        let distance = STATE_INFO[self.index()].distances[end.min(PAST_WINDOW)];
        (distance != OVER_BOUND).then_some(distance.into())
    }

    /// The places of the window whose characters keep the state alive, or `None` if any does.
    #[inline(always)]
    pub fn wanted(self) -> Option<u8> {
        Some(self.wanted_places()).filter(|&places| places != ANY_CHARACTER)
    }

    /// Like [`wanted`](TableState::wanted), with all eight bits set in place of `None`.
    #[inline(always)]
    pub fn wanted_places(self) -> u8 {
        STATE_INFO[self.index()].wanted
    }

    #[inline(always)]
    fn index(self) -> usize {
        self.0 as usize % STATES
    }

    /// The number of characters read.
    #[inline(always)]
    pub fn depth(self) -> usize {
        self.0 as usize >> 16
    }

    #[inline(always)]
    fn is_dead(self) -> bool {
        self.0 as u16 == 0
    }

    /// The state after a character with this characteristic vector.
    #[inline(always)]
    pub fn next(self, vector: u8) -> TableState {
        debug_assert!(usize::from(vector) < VECTORS);
        let next = TRANSITIONS[self.index()][usize::from(vector) % VECTORS];
        // Adding 1 to a low half of all ones clears that half, and counts the character. The count
        // wraps only for a dead state.
        TableState((self.0 | 0xffff).wrapping_add(1) + u32::from(next))
    }
}

/// The engine for one typed text, kind of edits and bound.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(super) typed: Typed,
    start: TableState,
    /// Selects the 2n + 1 bits of a characteristic vector. The window has [`LANES`] places, which
    /// is more.
    mask: u8,
}

impl Table {
    /// `bound` is at most [`MAX_BOUND`].
    #[inline]
    pub fn new(typed: Typed, edits: Edits, bound: Cost) -> Table {
        debug_assert!(bound <= MAX_BOUND);
        let start = TableState::start(edits, bound);
        Table { typed, start, mask: (1 << (2 * bound + 1)) - 1 }
    }

    #[inline(always)]
    fn window(&self, state: TableState) -> Option<&[Symbol; LANES]> {
        self.typed.window(state.depth(), LANES)?.first_chunk()
    }

    /// Builds the [`AsciiPlaces`] of the typed text, unless the padded text is too long for a
    /// `u64`.
    pub fn ascii_places(&self, fold: Fold) -> Option<Box<AsciiPlaces>> {
        if self.typed.end(0) + 2 * LANES > u64::BITS as usize {
            return None;
        }
        let mut places = [0; ASCII];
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

/// A faster step for ASCII input: the characteristic vector is one look-up and one shift.
///
/// It serves a pattern that is used as an `Automaton`. An `fst` stream spends nearly all its time
/// in `fst` itself, and only a step this short keeps up with a DFA that was built for one typed
/// text.
#[derive(Clone, Debug)]
pub(crate) struct AsciiPlaces {
    /// For each ASCII character, one bit for each place of the padded text that it matches.
    places: [u64; ASCII],
    mask: u8,
}

impl AsciiPlaces {
    /// The state after an ASCII character, or `None` if that state is dead.
    #[inline(always)]
    pub fn step(&self, state: TableState, ascii: u8) -> Option<TableState> {
        debug_assert!(ascii.is_ascii());
        let vector = self.places[usize::from(ascii) % ASCII].wrapping_shr(state.depth() as u32);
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
        STATE_INFO[state.index()].distances.into_iter().fold(OVER_BOUND, u8::min).into()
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
        let places = STATE_INFO[state.index()].wanted;
        // A wanted character either starts with `partial`, or is the invalid byte that `partial`
        // starts with.
        let started =
            equal_symbols(&window.map(|symbol| symbol.cut_to(partial)), partial.as_symbol());
        let strays = equal_symbols(window, partial.first_stray());
        (places == ANY_CHARACTER) | ((started | strays) as u8 & places != 0)
    }

    #[inline(always)]
    fn wanted_among(&self, state: &TableState, partial: Partial, bytes: &[u8; 16]) -> u32 {
        let Some(window) = self.window(*state) else { return 0 };
        let places = STATE_INFO[state.index()].wanted;
        // If the typed text has the first byte of `partial` as an invalid byte of its own, any next
        // byte may end the sequence and so produce that character.
        if !partial.is_empty() && equal_symbols(window, partial.first_stray()) != 0 {
            return u32::MAX;
        }
        let offset = if partial.is_empty() { 0 } else { partial.len() };
        let found = bytes_among(bytes, window, places, offset);
        std::hint::select_unpredictable(places == ANY_CHARACTER, u32::MAX, found)
    }
}
