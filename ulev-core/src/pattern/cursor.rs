//! Feeds an engine a byte at a time: decodes UTF-8, folds, and remembers the closest prefix.

use crate::Metric;
use crate::engine::{Cost, Engine, ones, universal::TableState};
use crate::simd::equal_bytes;
use crate::text::{Decoded, Fold, Folded, Partial, Symbol, Symbols};

const NO_MATCH: Cost = Cost::MAX;

/// Everything that a [`Reader`] knows about the bytes read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cursor<S> {
    state: S,
    partial: Partial,
    /// Under a `prefix` metric, the least cost of any prefix so far.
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
    /// The cursor as one word. From the low end: the state, the partial character, and one more
    /// than the best cost. So a cursor with neither of the last two is equal to its state.
    #[inline(always)]
    pub fn pack(self) -> u64 {
        u64::from(self.state.0) | u64::from(self.partial.0 | self.best.wrapping_add(1) << 24) << 32
    }

    #[inline(always)]
    pub fn unpack(packed: u64) -> Self {
        let (state, rest) = (TableState(packed as u32), (packed >> 32) as u32);
        Cursor { state, partial: Partial(rest & 0xff_ffff), best: (rest >> 24).wrapping_sub(1) }
    }

    /// A mask over a packed cursor: the result is not zero if the cursor can still match.
    pub const LIVE_BITS: u64 = 0xff << 56 | 0xffff;
}

/// Steps an engine, which reads characters, by bytes, and applies the flags of a metric.
pub(crate) struct Reader<'a, E> {
    engine: &'a E,
    fold: Fold,
    prefix: bool,
}

impl<E> Copy for Reader<'_, E> {}

impl<E> Clone for Reader<'_, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'a, E: Engine> Reader<'a, E> {
    #[inline(always)]
    pub fn new(engine: &'a E, metric: &Metric) -> Self {
        Reader { engine, fold: metric.fold, prefix: metric.prefix }
    }

    #[inline]
    pub fn start(&self) -> Cursor<E::State> {
        self.arrive(self.engine.start(), NO_MATCH)
    }

    #[inline(always)]
    pub fn step(&self, cursor: &Cursor<E::State>, byte: u8) -> Cursor<E::State> {
        if byte.is_ascii() && cursor.partial.is_empty() {
            let byte = self.fold.apply_to_ascii(byte);
            self.advance(cursor, Symbol::from_byte(byte))
        } else {
            self.step_beyond_ascii(cursor, byte)
        }
    }

    #[inline(always)]
    fn step_beyond_ascii(&self, cursor: &Cursor<E::State>, byte: u8) -> Cursor<E::State> {
        match cursor.partial.push(byte) {
            Decoded::Whole(symbol) => self.read(cursor, symbol),
            Decoded::Unfinished(partial) if self.survives(&cursor.state, partial) => {
                Cursor { partial, ..cursor.clone() }
            }
            Decoded::Unfinished(_) => self.arrive(self.engine.dead(), cursor.best),
            Decoded::Broken => {
                // Taken apart, so that the other paths keep their result in registers.
                let Cursor { state, partial, best } = self.step_after_break(cursor.clone(), byte);
                Cursor { state, partial, best }
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn step_after_break(self, cursor: Cursor<E::State>, byte: u8) -> Cursor<E::State> {
        self.step(&self.break_off(&cursor), byte)
    }

    /// Whether some character that starts with `partial` may keep `state` alive.
    #[inline(always)]
    fn survives(&self, state: &E::State, partial: Partial) -> bool {
        self.engine.wants_start(state, partial) || self.fold.may_change(partial)
    }

    /// Reads one whole character, which is not folded yet.
    #[inline(always)]
    fn read(&self, cursor: &Cursor<E::State>, symbol: Symbol) -> Cursor<E::State> {
        match self.fold.apply(symbol) {
            Folded::One(symbol) => self.advance(cursor, symbol),
            Folded::Text(text) => {
                // Taken apart, so that the other path keeps its result in registers.
                let Cursor { state, partial, best } = self.read_expansion(cursor.clone(), text);
                Cursor { state, partial, best }
            }
        }
    }

    /// Reads the characters, none or several, that one character has folded to.
    #[inline(never)]
    fn read_expansion(self, cursor: Cursor<E::State>, text: &[u8]) -> Cursor<E::State> {
        let start = Cursor { partial: Partial::EMPTY, ..cursor };
        Symbols::new(text, Fold::NONE).fold(start, |cursor, symbol| self.advance(&cursor, symbol))
    }

    /// Steps the engine by a character that is already folded.
    #[inline(always)]
    fn advance(&self, cursor: &Cursor<E::State>, symbol: Symbol) -> Cursor<E::State> {
        self.arrive(self.engine.step(&cursor.state, symbol), cursor.best)
    }

    /// Reads the bytes of an unfinished character as characters of their own.
    fn break_off(&self, cursor: &Cursor<E::State>) -> Cursor<E::State> {
        cursor.partial.strays().fold(cursor.clone(), |cursor, stray| self.read(&cursor, stray))
    }

    /// The cursor at `state`, between two characters. `best` is that of the cursor before.
    #[inline(always)]
    fn arrive(&self, state: E::State, mut best: Cost) -> Cursor<E::State> {
        if self.prefix {
            best = best.min(self.engine.cost(&state).unwrap_or(NO_MATCH));
        }
        Cursor { state, partial: Partial::EMPTY, best }
    }

    /// Whether the bytes read, or some continuation of them, may match.
    #[inline(always)]
    pub fn is_live(&self, cursor: &Cursor<E::State>) -> bool {
        !self.engine.is_dead(&cursor.state) || cursor.always_matches()
    }

    /// The cost of every word that starts with the bytes read, if they all match at the same one.
    #[cfg(feature = "fst")]
    #[inline(always)]
    pub fn settled_cost(&self, cursor: &Cursor<E::State>) -> Option<Cost> {
        (cursor.always_matches() && cursor.best <= self.engine.floor(&cursor.state))
            .then_some(cursor.best)
    }

    /// The cost of a word that ends here, if it is within the bound.
    #[inline(always)]
    pub fn cost(&self, cursor: &Cursor<E::State>) -> Option<Cost> {
        match cursor.partial.is_empty() {
            true => self.cost_at_boundary(cursor),
            false => self.cost_at_boundary(&self.break_off(cursor)),
        }
    }

    /// If false, a word that ends here has no [`cost`](Reader::cost). It takes no branch.
    #[cfg(feature = "fst")]
    #[inline(always)]
    pub fn may_end(&self, cursor: &Cursor<E::State>) -> bool {
        !cursor.partial.is_empty() | self.cost_at_boundary(cursor).is_some()
    }

    #[inline(always)]
    fn cost_at_boundary(&self, cursor: &Cursor<E::State>) -> Option<Cost> {
        match self.prefix {
            true => cursor.always_matches().then_some(cursor.best),
            false => self.engine.cost(&cursor.state),
        }
    }

    /// The least byte, from `first` on, that is wanted and leaves the cursor live.
    pub fn next_live_byte(&self, cursor: &Cursor<E::State>, first: u8) -> Option<u8> {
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
        if cursor.always_matches() {
            return u32::MAX;
        }
        if self.fold == Fold::NONE {
            return self.engine.wanted_among(&cursor.state, cursor.partial, bytes);
        }
        // Any character beyond ASCII may fold to a wanted one.
        if !cursor.partial.is_empty() {
            return u32::MAX;
        }
        // These loops become a few vector instructions, whereas `map` on an array is not inlined.
        let (mut folded, mut high_bits) = (*bytes, *bytes);
        if self.fold.includes(Fold::CASE) {
            folded.make_ascii_lowercase();
        }
        high_bits.iter_mut().for_each(|byte| *byte &= 0x80);
        let is_ascii = equal_bytes(&high_bits, 0);
        self.engine.wanted_among(&cursor.state, Partial::EMPTY, &folded) | !is_ascii
    }
}
