//! Runs an engine on bytes instead of characters.
//!
//! An engine reads whole, folded characters, but a trie or an FST supplies one byte at a time. A
//! [`ByteStepper`] bridges the two. It decodes UTF-8, folds each character, and under a `prefix`
//! metric remembers the closest prefix. Its state is a [`Cursor`].
//!
//! For the word `né`, the byte `n` steps the engine at once. The byte `0xC3` is only stored in the
//! cursor, and `0xA9` completes `é` and steps the engine again. If no wanted character starts with
//! `0xC3`, the cursor dies a byte early, so that a walk can skip that whole subtree.

use crate::Metric;
use crate::engine::{Cost, Engine, ones, universal::TableState};
use crate::simd::equal_bytes;
use crate::text::{Decoded, Fold, Folded, Partial, Symbol, Symbols};

/// The value of [`Cursor::best`] while no prefix has matched.
const NO_MATCH: Cost = Cost::MAX;

/// The state of a [`ByteStepper`] after some bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cursor<S> {
    /// The engine's state after the last whole character.
    state: S,
    /// The bytes read since then.
    partial: Partial,
    /// Under a `prefix` metric, the least cost of any prefix so far. Otherwise [`NO_MATCH`].
    best: Cost,
}

impl<S> Cursor<S> {
    /// Whether a prefix has matched, so that every continuation matches.
    #[inline(always)]
    pub fn always_matches(&self) -> bool {
        self.best != NO_MATCH
    }
}

impl Cursor<TableState> {
    /// Packs the cursor into a `u64`:
    ///
    /// ```text
    /// bits   63..56     55..32    31..16   15..0
    ///        best + 1   partial   depth    state of the automaton
    /// ```
    ///
    /// [`NO_MATCH`] wraps to 0. So between characters, and with no prefix matched, the high half is
    /// 0 and the packed cursor equals its [`TableState`].
    #[inline(always)]
    pub fn pack(self) -> u64 {
        debug_assert!(self.partial.0 < 1 << 24, "an unfinished character has at most three bytes");
        debug_assert!(self.best == NO_MATCH || self.best < 0xff);
        u64::from(self.state.0) | u64::from(self.partial.0 | self.best.wrapping_add(1) << 24) << 32
    }

    /// The inverse of [`Cursor::pack`].
    #[inline(always)]
    pub fn unpack(packed: u64) -> Self {
        let state = TableState(packed as u32);
        let rest = (packed >> 32) as u32;
        Cursor { state, partial: Partial(rest & 0xff_ffff), best: (rest >> 24).wrapping_sub(1) }
    }

    /// A mask over a packed cursor: the result is not zero if the cursor can still match. That is
    /// so if a prefix has matched, or the automaton's state is not the dead state 0.
    pub const LIVE_BITS: u64 = 0xff << 56 | 0xffff;
}

/// Steps an engine one byte at a time, and applies the flags of a metric.
pub(crate) struct ByteStepper<'a, E> {
    engine: &'a E,
    fold: Fold,
    prefix: bool,
}

// Deriving these would require `E: Copy`, although only a reference is copied.
impl<E> Copy for ByteStepper<'_, E> {}

impl<E> Clone for ByteStepper<'_, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'a, E: Engine> ByteStepper<'a, E> {
    #[inline(always)]
    pub fn new(engine: &'a E, metric: &Metric) -> Self {
        ByteStepper { engine, fold: metric.fold, prefix: metric.prefix }
    }

    /// Whether the metric folds characters or matches prefixes.
    #[cfg(feature = "fst")]
    pub fn has_flags(self) -> bool {
        self.fold != Fold::NONE || self.prefix
    }

    /// The same stepper, given the result of [`has_flags`](ByteStepper::has_flags) as a constant.
    /// Without flags, a loop that uses it is compiled without any test of them.
    #[cfg(feature = "fst")]
    #[inline(always)]
    pub fn specialized<const HAS_FLAGS: bool>(self) -> Self {
        debug_assert_eq!(self.has_flags(), HAS_FLAGS);
        if HAS_FLAGS { self } else { ByteStepper { fold: Fold::NONE, prefix: false, ..self } }
    }

    #[inline]
    pub fn start(&self) -> Cursor<E::State> {
        self.cursor_at(self.engine.start(), NO_MATCH)
    }

    /// A cursor from which nothing matches.
    #[cfg(feature = "fst")]
    pub fn dead(&self) -> Cursor<E::State> {
        Cursor { state: self.engine.dead(), partial: Partial::EMPTY, best: NO_MATCH }
    }

    /// The cursor after one more byte.
    #[inline(always)]
    pub fn step(&self, cursor: &Cursor<E::State>, byte: u8) -> Cursor<E::State> {
        if let Some(next) = self.common_step(cursor, byte) {
            return next;
        }
        // Rebuilding the cursor from its fields lets the common step keep its own in registers.
        let Cursor { state, partial, best } = self.rare_step(cursor.clone(), byte);
        Cursor { state, partial, best }
    }

    /// The [`step`](ByteStepper::step) for nearly every byte. It is `None` for invalid UTF-8, and at
    /// the end of a character that does not fold to exactly one.
    #[inline(always)]
    pub fn common_step(&self, cursor: &Cursor<E::State>, byte: u8) -> Option<Cursor<E::State>> {
        if byte.is_ascii() && cursor.partial.is_empty() {
            let byte = self.fold.apply_to_ascii(byte);
            return Some(self.read_folded(cursor, Symbol::from_byte(byte)));
        }
        match cursor.partial.push(byte) {
            Decoded::Whole(symbol) => match self.fold.apply(symbol) {
                Folded::One(symbol) => Some(self.read_folded(cursor, symbol)),
                Folded::Text(_) => None,
            },
            Decoded::Unfinished(partial) if self.may_survive(&cursor.state, partial) => {
                Some(Cursor { state: cursor.state.clone(), partial, best: cursor.best })
            }
            Decoded::Unfinished(_) => Some(self.cursor_at(self.engine.dead(), cursor.best)),
            Decoded::Broken => None,
        }
    }

    /// The step for a byte that [`common_step`](ByteStepper::common_step) has declined.
    #[cold]
    #[inline(never)]
    pub fn rare_step(self, cursor: Cursor<E::State>, byte: u8) -> Cursor<E::State> {
        if let Decoded::Whole(symbol) = cursor.partial.push(byte) {
            self.read(&cursor, symbol)
        } else {
            // The byte does not continue the unfinished character.
            self.step(&self.read_as_invalid(&cursor), byte)
        }
    }

    /// Like [`Cursor::always_matches`], but costs nothing where the flags are constants.
    #[inline(always)]
    fn has_matched(&self, cursor: &Cursor<E::State>) -> bool {
        self.prefix && cursor.always_matches()
    }

    /// Whether some character that starts with `partial` may keep `state` alive.
    #[inline(always)]
    fn may_survive(&self, state: &E::State, partial: Partial) -> bool {
        self.engine.wants_start(state, partial) || self.fold.may_change(partial)
    }

    /// Reads one whole character, which is not folded yet.
    fn read(&self, cursor: &Cursor<E::State>, symbol: Symbol) -> Cursor<E::State> {
        match self.fold.apply(symbol) {
            Folded::One(symbol) => self.read_folded(cursor, symbol),
            Folded::Text(text) => {
                let start = Cursor { partial: Partial::EMPTY, ..cursor.clone() };
                let symbols = Symbols::new(text, Fold::NONE);
                symbols.fold(start, |cursor, symbol| self.read_folded(&cursor, symbol))
            }
        }
    }

    /// Steps the engine by a character that is already folded.
    #[inline(always)]
    fn read_folded(&self, cursor: &Cursor<E::State>, symbol: Symbol) -> Cursor<E::State> {
        self.cursor_at(self.engine.step(&cursor.state, symbol), cursor.best)
    }

    /// Reads each byte of the unfinished character as a character of its own, which is how invalid
    /// UTF-8 counts.
    fn read_as_invalid(&self, cursor: &Cursor<E::State>) -> Cursor<E::State> {
        cursor.partial.strays().fold(cursor.clone(), |cursor, stray| self.read(&cursor, stray))
    }

    /// The cursor for an engine state between two characters. `best` comes from the previous
    /// cursor.
    #[inline(always)]
    fn cursor_at(&self, state: E::State, best: Cost) -> Cursor<E::State> {
        let best = if self.prefix {
            best.min(self.engine.cost(&state).unwrap_or(NO_MATCH))
        } else {
            NO_MATCH
        };
        Cursor { state, partial: Partial::EMPTY, best }
    }

    /// Whether the bytes read, or some continuation of them, may match.
    #[inline(always)]
    pub fn is_live(&self, cursor: &Cursor<E::State>) -> bool {
        !self.engine.is_dead(&cursor.state) || self.has_matched(cursor)
    }

    /// If a prefix has matched and no longer prefix can be closer, its cost. Every word that starts
    /// with the bytes read then matches at exactly that cost.
    #[cfg(feature = "fst")]
    #[inline(always)]
    pub fn settled_cost(&self, cursor: &Cursor<E::State>) -> Option<Cost> {
        (self.has_matched(cursor) && cursor.best <= self.engine.floor(&cursor.state))
            .then_some(cursor.best)
    }

    /// The cost of a word that ends here, if it is within the bound.
    #[inline(always)]
    pub fn cost(&self, cursor: &Cursor<E::State>) -> Option<Cost> {
        if cursor.partial.is_empty() {
            self.cost_at_boundary(cursor)
        } else {
            self.cost_at_boundary(&self.read_as_invalid(cursor))
        }
    }

    /// The result of [`wanted_among`](ByteStepper::wanted_among), and whether the bytes read may
    /// match. The latter is false only if [`cost`](ByteStepper::cost) would give `None`.
    #[cfg(feature = "fst")]
    #[inline(always)]
    pub fn look_ahead(&self, cursor: &Cursor<E::State>, bytes: &[u8; 16]) -> (u32, bool) {
        // Each branch has its own call, which is compiled for only that case.
        if cursor.partial.is_empty() {
            (self.wanted_among(cursor, bytes), self.cost_at_boundary(cursor).is_some())
        } else {
            (self.wanted_among(cursor, bytes), true)
        }
    }

    /// Like [`cost`](ByteStepper::cost), but ignores an unfinished character.
    #[inline(always)]
    fn cost_at_boundary(&self, cursor: &Cursor<E::State>) -> Option<Cost> {
        if self.prefix {
            cursor.always_matches().then_some(cursor.best)
        } else {
            self.engine.cost(&cursor.state)
        }
    }

    /// The least byte, from `first` on, that is wanted and leaves the cursor live.
    pub fn next_live_byte(&self, cursor: &Cursor<E::State>, first: u8) -> Option<u8> {
        // Test the byte values in aligned groups of 16, starting with the group that holds `first`.
        (first & !15..=u8::MAX).step_by(16).find_map(|start| {
            let bytes = std::array::from_fn(|lane| start + lane as u8);
            let wanted = ones((self.wanted_among(cursor, &bytes) & 0xffff).into());
            let is_live = |&byte: &u8| byte >= first && self.is_live(&self.step(cursor, byte));
            wanted.map(|lane| start + lane as u8).find(is_live)
        })
    }

    /// Bit i is set if `bytes[i]` may lead to a match. The bits from 16 on mean nothing.
    #[inline(always)]
    pub fn wanted_among(&self, cursor: &Cursor<E::State>, bytes: &[u8; 16]) -> u32 {
        if self.has_matched(cursor) {
            return u32::MAX;
        }
        if self.fold == Fold::NONE {
            return self.engine.wanted_among(&cursor.state, cursor.partial, bytes);
        }
        // Any character beyond ASCII may fold to a wanted one.
        if !cursor.partial.is_empty() {
            return u32::MAX;
        }
        let mut folded = *bytes;
        if self.fold.includes(Fold::CASE) {
            folded.make_ascii_lowercase();
        }
        self.engine.wanted_among(&cursor.state, Partial::EMPTY, &folded) | !ascii_lanes(bytes)
    }
}

/// Bit i is set if `bytes[i]` is ASCII.
#[inline(always)]
fn ascii_lanes(bytes: &[u8; 16]) -> u32 {
    // This in-place loop compiles to one vector instruction. `array::map` is not inlined.
    let mut high_bits = *bytes;
    high_bits.iter_mut().for_each(|byte| *byte &= 0x80);
    equal_bytes(&high_bits, 0)
}
