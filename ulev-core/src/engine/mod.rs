//! The engines that step a pattern through a word, one character at a time.

mod banded;
pub(crate) mod myers;
mod typed;
pub(crate) mod universal;
mod weighted;

pub(crate) use banded::{Band, Banded};
pub(crate) use typed::Typed;
pub(crate) use universal::Table;
pub(crate) use weighted::{PreparedText, Weighted};

use crate::simd::equal_bytes;
use crate::text::{Partial, Symbol};

/// A distance in the metric's own unit, which is one edit where all edits cost the same.
pub(crate) type Cost = u32;

/// Decides which words are within a bound of one typed text.
pub(crate) trait Engine {
    type State: Clone;

    fn start(&self) -> Self::State;

    /// The state from which nothing matches.
    fn dead(&self) -> Self::State;

    /// If true, no continuation matches, and every step gives a dead state again.
    fn is_dead(&self, state: &Self::State) -> bool;

    fn step(&self, state: &Self::State, symbol: Symbol) -> Self::State;

    /// The exact distance of the characters read, if it is within the bound.
    fn cost(&self, state: &Self::State) -> Option<Cost>;

    /// No continuation costs less than this.
    #[cfg(feature = "fst")]
    fn floor(&self, state: &Self::State) -> Cost;

    /// Lists the only characters that may keep `state` alive, or returns false if any may.
    fn wanted(&self, state: &Self::State, each: impl FnMut(Symbol)) -> bool;

    /// Whether a character that starts with `partial`, which is not empty, may be wanted.
    #[inline(always)]
    fn wants_start(&self, state: &Self::State, partial: Partial) -> bool {
        let mut is_wanted = false;
        !self.wanted(state, |symbol| is_wanted |= partial.may_become(symbol)) || is_wanted
    }

    /// Bit i is set if `bytes[i]`, after `partial`, may be part of a wanted character.
    /// The bits from 16 on mean nothing.
    #[inline(always)]
    fn wanted_among(&self, state: &Self::State, partial: Partial, bytes: &[u8; 16]) -> u32 {
        let (mut found, find) = (0, |byte| equal_bytes(bytes, byte));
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

    /// Gives back the memory that the engine took, for another pattern to use.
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

/// Evaluates `$body` with the concrete engine, so that a whole walk dispatches once.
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

/// The places of the set bits, lowest first.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}
