//! The engines: automata that read a word one character at a time, and track its edit distance.
//!
//! | Engine | Used for | One step |
//! |---|---|---|
//! | [`Table`] | unit costs, up to 3 edits | a look-up in a precomputed universal automaton |
//! | [`Banded`] | unit costs, 4 to 30 edits | [Myers' recurrence](myers) on a diagonal band |
//! | [`Weighted`] | cost models | one row of the distance matrix |
//!
//! To walk an FST, `windows` gives the first a faster way to compare characters.
//!
//! All implement [`Engine`]. They see only whole characters that are already folded. Decoding bytes,
//! folding and the `prefix` flag are the job of the `pattern` module.

mod banded;
pub(crate) mod myers;
mod typed;
pub(crate) mod universal;
mod weighted;
#[cfg(feature = "fst")]
mod windows;

pub(crate) use banded::{Band, Banded};
pub(crate) use typed::Typed;
pub(crate) use universal::Table;
pub(crate) use weighted::{Matrix, PreparedText, SWAP_LEN, Weighted};
#[cfg(feature = "fst")]
pub(crate) use windows::Windows;

use crate::simd::equal_bytes;
use crate::text::{Partial, Symbol};

/// A distance in the metric's own unit, which is one edit where all edits cost the same.
pub(crate) type Cost = u32;

/// An automaton over characters that accepts the words within a bound of one typed text.
///
/// A character is *wanted* in a state if reading it may lead to a live state. While some budget is
/// left, every character is wanted. Once it is spent only a few are, and a walk over a dictionary
/// skips the edges of all others. An engine may call a character wanted when it is not, which only
/// costs time. The opposite mistake would lose matches.
pub(crate) trait Engine {
    type State: Clone;

    /// The state before any character.
    fn start(&self) -> Self::State;

    /// The state from which nothing matches.
    fn dead(&self) -> Self::State;

    /// If true, no continuation matches, and every step gives a dead state again.
    fn is_dead(&self, state: &Self::State) -> bool;

    /// The state after one more character, which is already folded.
    fn step(&self, state: &Self::State, symbol: Symbol) -> Self::State;

    /// The exact distance of the characters read, if it is within the bound.
    fn cost(&self, state: &Self::State) -> Option<Cost>;

    /// A lower bound on the cost of the characters read, and of every continuation of them.
    #[cfg(feature = "fst")]
    fn floor(&self, state: &Self::State) -> Cost;

    /// Calls `each` with every wanted character, possibly more than once, and returns true.
    ///
    /// Returns false if every character is wanted. Any calls made until then mean nothing.
    fn wanted(&self, state: &Self::State, each: impl FnMut(Symbol)) -> bool;

    /// Whether the bytes in `partial` may be the start of a wanted character. `partial` is not
    /// empty.
    #[inline(always)]
    fn wants_start(&self, state: &Self::State, partial: Partial) -> bool {
        debug_assert!(!partial.is_empty());
        let mut is_wanted = false;
        !self.wanted(state, |symbol| is_wanted |= partial.may_become(symbol)) || is_wanted
    }

    /// Tests 16 candidates for the next byte at once. Bit i of the result is set if `partial`
    /// followed by `bytes[i]` may be a wanted character, or the start of one. The bits from 16 on
    /// mean nothing.
    #[inline(always)]
    fn wanted_among(&self, state: &Self::State, partial: Partial, bytes: &[u8; 16]) -> u32 {
        let mut found = 0;
        let find = |byte| equal_bytes(bytes, byte);
        let each = |symbol| found |= partial.byte_toward(symbol).map_or(u32::MAX, find);
        if self.wanted(state, each) { found } else { u32::MAX }
    }
}

/// The engine that a pattern has chosen.
#[derive(Clone, Debug)]
pub(crate) enum AnyEngine {
    Table(Table),
    Banded(Banded),
    Weighted(Weighted),
}

impl AnyEngine {
    /// The typed text, folded.
    #[inline]
    pub fn typed(&self) -> &[Symbol] {
        match self {
            AnyEngine::Table(Table { typed, .. }) | AnyEngine::Banded(Banded { typed, .. }) => {
                typed.symbols()
            }
            AnyEngine::Weighted(engine) => &engine.text.symbols,
        }
    }

    /// Moves the engine's buffers into `memory`, so that the next pattern need not allocate.
    #[cfg(feature = "lexicon")]
    #[inline]
    pub fn recycle(self, memory: &mut PreparedText) {
        match self {
            AnyEngine::Table(Table { typed, .. }) | AnyEngine::Banded(Banded { typed, .. }) => {
                memory.symbols = typed.padded
            }
            AnyEngine::Weighted(engine) => *memory = engine.text,
        }
    }
}

/// Evaluates `$body` with `$engine` bound to the concrete engine. A loop inside `$body` is thus
/// compiled for each engine, and does not dispatch at every step.
macro_rules! with_engine {
    ($any:expr, $engine:ident => $body:expr) => {
        match $any {
            $crate::engine::AnyEngine::Table($engine) => $body,
            $crate::engine::AnyEngine::Banded($engine) => $body,
            $crate::engine::AnyEngine::Weighted($engine) => $body,
        }
    };
}
pub(crate) use with_engine;

/// The indexes of the set bits, lowest first.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}
