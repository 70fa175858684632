//! The [`Table`] engine, with each window of the typed text turned into a look-up table.
//!
//! A walk over an FST compares thousands of bytes with the same few [windows](super::typed). So it
//! pays to tabulate, for each window, the places at which every byte occurs. A place holds one
//! byte, so it is enough to list the places for each half of a byte, and to intersect the two sets.
//! For the window `c a r`, which is 63 61 72 in hexadecimal, with place 0 on the left:
//!
//! ```text
//! high half   6: 110   7: 001
//! low half    1: 010   2: 001   3: 100
//!
//! a = 61      110 and 010 = 010
//! b = 62      110 and 001 = 000
//! ```
//!
//! For ASCII the result is the characteristic vector. Two vector shuffles compute it for 16 bytes,
//! whatever the bound. Of any other character the tables hold the first byte, and the rest is left
//! to [`Table`].

use super::universal::{PAST_WINDOW, TableState};
use super::{Cost, Engine, Table};
use crate::simd::wide::{NibbleTable, Simd};
use crate::text::{Partial, Symbol};

/// A place beyond the widest window, at which every byte occurs. Only a state that wants any
/// character asks for it.
const EVERY_BYTE: u8 = 1 << 7;

/// What a step needs to know of the typed text, after some number of characters.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Window {
    /// For each byte, the places whose character starts with it, and [`EVERY_BYTE`].
    places: NibbleTable,
    /// The place just after the last typed character, or [`PAST_WINDOW`].
    end: u8,
}

/// The number of windows. A longer text is left to [`Table`].
const WINDOWS: usize = 64;

/// The buffer for the windows of one typed text.
#[derive(Default)]
pub(crate) struct Windows(Vec<Window>);

impl Windows {
    /// Tabulates the windows of `table`, and returns the engine that uses them, unless the typed
    /// text is too long.
    pub fn load<'a, S>(&'a mut self, simd: S, table: &'a Table) -> Option<Windowed<'a, S>> {
        let typed = &table.typed;
        let symbols = typed.symbols();
        let bound = typed.end(0) - symbols.len();
        // Past the text, each edit keeps a state alive for at most two characters, as a split.
        let deepest = symbols.len() + 2 * bound;
        let places = NibbleTable { low: [EVERY_BYTE; 16], high: [EVERY_BYTE; 16] };
        self.0.resize(WINDOWS, Window { places, end: 0 });
        for (depth, window) in self.0.get_mut(..=deepest)?.iter_mut().enumerate() {
            *window = Window { places, end: typed.end(depth).min(PAST_WINDOW) as u8 };
        }
        for (position, symbol) in symbols.iter().enumerate() {
            let byte = usize::from(symbol.byte(0));
            // The character is at place 0 in its last window, and one further in each before it.
            let windows = self.0[..=position + bound].iter_mut().rev();
            for (place, window) in windows.take(2 * bound + 1).enumerate() {
                window.places.low[byte & 15] |= 1 << place;
                window.places.high[byte >> 4] |= 1 << place;
            }
        }
        Some(Windowed { simd, table, windows: self.0.first_chunk()? })
    }
}

/// An engine with the same states and answers as its [`Table`].
pub(crate) struct Windowed<'a, S> {
    simd: S,
    table: &'a Table,
    windows: &'a [Window; WINDOWS],
}

impl<S> Windowed<'_, S> {
    /// Only the dead state goes beyond the windows that were loaded, and it stays dead in any.
    #[inline(always)]
    fn window(&self, state: &TableState) -> &Window {
        &self.windows[state.depth() % WINDOWS]
    }
}

impl<S: Simd> Engine for Windowed<'_, S> {
    type State = TableState;

    #[inline(always)]
    fn start(&self) -> TableState {
        self.table.start()
    }

    #[inline(always)]
    fn dead(&self) -> TableState {
        self.table.dead()
    }

    #[inline(always)]
    fn is_dead(&self, state: &TableState) -> bool {
        self.table.is_dead(state)
    }

    #[inline(always)]
    fn step(&self, state: &TableState, symbol: Symbol) -> TableState {
        let Some(ascii) = symbol.as_ascii() else { return self.table.step(state, symbol) };
        state.next(self.window(state).places.get(ascii) & !EVERY_BYTE)
    }

    #[inline(always)]
    fn cost(&self, state: &TableState) -> Option<Cost> {
        // The remainder changes nothing, but lets the compiler drop a comparison.
        state.cost(usize::from(self.window(state).end) % (PAST_WINDOW + 1))
    }

    #[inline(always)]
    fn floor(&self, state: &TableState) -> Cost {
        self.table.floor(state)
    }

    #[inline(always)]
    fn wanted(&self, state: &TableState, each: impl FnMut(Symbol)) -> bool {
        self.table.wanted(state, each)
    }

    #[inline(always)]
    fn wants_start(&self, state: &TableState, partial: Partial) -> bool {
        self.table.wants_start(state, partial)
    }

    #[inline(always)]
    fn wanted_among(&self, state: &TableState, partial: Partial, bytes: &[u8; 16]) -> u32 {
        if !partial.is_empty() {
            return self.table.wanted_among(state, partial, bytes);
        }
        self.simd.look_up(&self.window(state).places, bytes, state.wanted_places())
    }
}
