//! Starts a [walk](super::walk) with the right engine, and keeps its buffers for the next.

use std::cell::Cell;

use super::node::{Edge, Nodes};
use super::walk::{Buffers, Extent, Reached, Visit, Walk, damaged, extend};
use crate::engine::{AnyEngine, Banded, Engine, Table, Weighted, Windows};
use crate::pattern::ByteStepper;
use crate::simd::wide::{Baseline, shuffler};
use crate::{Error, Pattern};

/// The number of edge groups in a batch, for each engine. The larger an engine's states are, the
/// fewer of them stay in the cache.
const TABLE_BATCH: usize = 128;
const BANDED_BATCH: usize = 64;
const WEIGHTED_BATCH: usize = 16;

/// The buffers of a walk, which later walks can reuse. Each engine has its own type of state, and
/// so its own stack of reached nodes.
#[derive(Default)]
pub(crate) struct Walker {
    buffers: Buffers,
    windows: Windows,
    table: Vec<Reached<<Table as Engine>::State>>,
    banded: Vec<Reached<<Banded as Engine>::State>>,
    weighted: Vec<Reached<<Weighted as Engine>::State>>,
}

impl Walker {
    /// Lends this thread's walker to `work`. A nested call gets a new one.
    pub fn with_shared<R>(work: impl FnOnce(&mut Walker) -> R) -> R {
        thread_local!(static SHARED: Cell<Option<Box<Walker>>> = const { Cell::new(None) });
        let mut walker = SHARED.try_with(Cell::take).ok().flatten().unwrap_or_default();
        let result = work(&mut walker);
        // Very long keys leave large buffers, which are not worth keeping.
        if !walker.buffers.has_gone_deep() {
            // This fails only while the thread is exiting. The walker is then dropped.
            let _ = SHARED.try_with(|shared| shared.set(Some(walker)));
        }
        result
    }

    /// Calls `visit` for each match among the keys that start with `head`, in no particular order.
    ///
    /// The pattern is matched against the rest of each key. If `widest` is [`Extent::Completions`],
    /// a subtree whose keys all match at the same cost is reported once, and not walked.
    pub fn walk(
        &mut self,
        pattern: &Pattern,
        fst: &[u8],
        head: &[u8],
        widest: Extent,
        visit: &mut Visit<'_>,
    ) -> Result<(), Error> {
        let (nodes, root) = Nodes::open(fst).ok_or(Error::DamagedFst { address: 0 })?;
        let mut path = Edge { target: root, output: 0 };
        for &byte in head {
            let Some(edge) = nodes.find(path.target, byte).ok_or_else(|| damaged(path))? else {
                return Ok(());
            };
            path = extend(path, edge);
        }

        let Walker { buffers, windows, table, banded, weighted } = self;
        macro_rules! run {
            ($simd:expr, $engine:expr, $reached:expr, $batch:expr) => {{
                buffers.reset(head, $batch);
                let stepper = ByteStepper::new($engine, &pattern.metric);
                let simd = $simd;
                let reached = $reached;
                Walk { simd, stepper, nodes, widest, visit, buffers, reached }.run(path)
            }};
        }
        match &pattern.engine {
            AnyEngine::Table(engine) => {
                if let Some(simd) = shuffler()
                    && let Some(windowed) = windows.load(simd, engine)
                {
                    run!(simd, &windowed, table, TABLE_BATCH)
                } else {
                    run!(Baseline, engine, table, TABLE_BATCH)
                }
            }
            AnyEngine::Banded(engine) => run!(Baseline, engine, banded, BANDED_BATCH),
            AnyEngine::Weighted(engine) => run!(Baseline, engine, weighted, WEIGHTED_BATCH),
        }
    }
}
