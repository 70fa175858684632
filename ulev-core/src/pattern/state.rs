//! A pattern as an [`Automaton`], whose states the caller keeps.

use super::cursor::{Cursor, Reader};
use crate::engine::universal::TableState;
use crate::engine::{AnyEngine, Banded, Cost, Engine, Table, Weighted};
use crate::{Automaton, Distance, Pattern};

/// The state of a [`Pattern`] as an [`Automaton`].
///
/// Equal states of one pattern have the same future. States that differ may have it too.
// A stream copies a state for every edge, so this is two machine words that stay in registers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PatternState {
    /// The table engine's cursor. For another engine, all ones while it is live, and then zero.
    packed: u64,
    /// The cursor of another engine, while it is live.
    wide: Option<Box<Wide>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Wide {
    Banded(Cursor<<Banded as Engine>::State>),
    Weighted(Cursor<<Weighted as Engine>::State>),
}

/// An engine whose cursors a [`PatternState`] can hold.
trait Held: Engine + Sized {
    fn hold(reader: &Reader<'_, Self>, cursor: Cursor<Self::State>) -> PatternState;
}

impl Held for Table {
    #[inline(always)]
    fn hold(_: &Reader<'_, Self>, cursor: Cursor<TableState>) -> PatternState {
        PatternState { packed: cursor.pack(), wide: None }
    }
}

impl Held for Banded {
    fn hold(reader: &Reader<'_, Self>, cursor: Cursor<Self::State>) -> PatternState {
        PatternState::wide(reader.is_live(&cursor).then_some(Wide::Banded(cursor)))
    }
}

impl Held for Weighted {
    fn hold(reader: &Reader<'_, Self>, cursor: Cursor<Self::State>) -> PatternState {
        PatternState::wide(reader.is_live(&cursor).then_some(Wide::Weighted(cursor)))
    }
}

impl PatternState {
    #[inline(always)]
    fn wide(cursor: Option<Wide>) -> PatternState {
        PatternState {
            packed: if cursor.is_some() { u64::MAX } else { 0 },
            wide: cursor.map(Box::new),
        }
    }
}

/// Keeps the freeing of a wide cursor out of a stream's loop.
impl Drop for PatternState {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn free(_: Box<Wide>) {}

        if let Some(wide) = self.wide.take() {
            free(wide);
        }
    }
}

/// Evaluates `$body` with the pattern's reader and the state's cursor. `None` if it has none.
macro_rules! with_cursor {
    ($pattern:expr, $state:expr, |$reader:ident, $cursor:ident| $body:expr) => {
        match (&$pattern.engine, $state) {
            (AnyEngine::Table(engine), (packed, _)) => {
                let ($reader, $cursor) =
                    (Reader::new(engine, &$pattern.metric), &Cursor::unpack(packed));
                Some($body)
            }
            (AnyEngine::Banded(engine), (_, Some(Wide::Banded($cursor)))) => {
                let $reader = Reader::new(engine, &$pattern.metric);
                Some($body)
            }
            (AnyEngine::Weighted(engine), (_, Some(Wide::Weighted($cursor)))) => {
                let $reader = Reader::new(engine, &$pattern.metric);
                Some($body)
            }
            _ => None,
        }
    };
}

// These two take the state in parts, so that the caller's copy need not be in memory.
#[inline(never)]
fn step_in_general(pattern: &Pattern, state: (u64, Option<&Wide>), byte: u8) -> PatternState {
    with_cursor!(pattern, state, |reader, cursor| Held::hold(&reader, reader.step(cursor, byte)))
        .unwrap_or(PatternState::wide(None))
}

#[inline(never)]
fn cost_in_general(pattern: &Pattern, state: (u64, Option<&Wide>)) -> Option<Cost> {
    with_cursor!(pattern, state, |reader, cursor| reader.cost(cursor))?
}

impl Automaton for Pattern {
    type State = PatternState;

    fn initial(&self) -> PatternState {
        self.ascii_places.get_or_init(|| match &self.engine {
            AnyEngine::Table(table) if !self.metric.prefix => table.ascii_places(self.metric.fold),
            _ => None,
        });
        crate::engine::with_engine!(&self.engine, engine => {
            let reader = Reader::new(engine, &self.metric);
            Held::hold(&reader, reader.start())
        })
    }

    #[inline(always)]
    fn step(&self, state: &PatternState, byte: u8) -> PatternState {
        if let Ok(bare) = u32::try_from(state.packed)
            && let Some(Some(places)) = self.ascii_places.get()
            && byte.is_ascii()
        {
            // Branching on death here, and not after the caller's own work, is measurably faster.
            return match places.step(TableState(bare), byte) {
                Some(next) => PatternState { packed: next.0.into(), wide: None },
                None => PatternState::wide(None),
            };
        }
        step_in_general(self, (state.packed, state.wide.as_deref()), byte)
    }

    #[inline(always)]
    fn is_live(&self, state: &PatternState) -> bool {
        state.packed & Cursor::LIVE_BITS != 0
    }

    fn next_live_byte(&self, state: &PatternState, first: u8) -> Option<u8> {
        let state = (state.packed, state.wide.as_deref());
        with_cursor!(self, state, |reader, cursor| reader.next_live_byte(cursor, first))?
    }

    #[inline(always)]
    fn distance_at(&self, state: &PatternState) -> Option<Distance> {
        if !self.is_live(state) {
            return None;
        }
        let cost = match (&self.engine, u32::try_from(state.packed)) {
            (AnyEngine::Table(table), Ok(bare)) => table.cost(&TableState(bare)),
            _ => cost_in_general(self, (state.packed, state.wide.as_deref())),
        };
        cost.map(|cost| self.metric.distance_of(cost))
    }

    fn always_matches(&self, state: &PatternState) -> bool {
        let state = (state.packed, state.wide.as_deref());
        with_cursor!(self, state, |_reader, cursor| cursor.always_matches()).unwrap_or(false)
    }
}
