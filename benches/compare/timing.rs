//! Timing two sides on a machine whose speed drifts.
//!
//! The sides take short turns, so that both meet the same conditions. The queries are cut into
//! parts, and the best time of each part counts, so that a disturbance spoils only one sample.

use std::hint::black_box;
use std::time::{Duration, Instant};

const PARTS: usize = 32;
/// A turn is long enough to warm the caches.
const TURN: Duration = Duration::from_millis(10);
/// Each side makes at least this many passes, and the two run for at least this long.
/// The times of a debug build mean nothing, so it spends no effort on them.
const PASSES: usize = if cfg!(debug_assertions) { 1 } else { 3 };
const PATIENCE: Duration = Duration::from_millis(if cfg!(debug_assertions) { 0 } else { 500 });

/// The µs that each side takes for a query.
pub fn micros_each<Q, A, B>(
    queries: &[Q],
    mut ours: impl FnMut(&Q) -> A,
    mut theirs: impl FnMut(&Q) -> B,
) -> [f64; 2] {
    let (mut sides, start) = ([Side::new(queries), Side::new(queries)], Instant::now());
    while start.elapsed() < PATIENCE || sides.iter().any(|side| side.passes() < PASSES) {
        sides[0].turn(&mut ours);
        sides[1].turn(&mut theirs);
    }
    sides.map(|side| {
        let total: Duration = side.parts.iter().map(|(_, best)| best).sum();
        total.as_secs_f64() * 1e6 / queries.len() as f64
    })
}

struct Side<'a, Q> {
    parts: Vec<(&'a [Q], Duration)>,
    timed: usize,
}

impl<'a, Q> Side<'a, Q> {
    fn new(queries: &'a [Q]) -> Self {
        let parts = queries.chunks(queries.len().div_ceil(PARTS));
        Side { parts: parts.map(|part| (part, Duration::MAX)).collect(), timed: 0 }
    }

    fn passes(&self) -> usize {
        self.timed / self.parts.len()
    }

    /// Goes on through the parts, in a circle, from where the last turn stopped.
    fn turn<A>(&mut self, run: &mut impl FnMut(&Q) -> A) {
        let (begun, count) = (Instant::now(), self.parts.len());
        for _ in (0..PASSES * count).take_while(|_| begun.elapsed() < TURN) {
            let (part, best) = &mut self.parts[self.timed % count];
            let start = Instant::now();
            for query in *part {
                black_box(run(black_box(query)));
            }
            *best = start.elapsed().min(*best);
            self.timed += 1;
        }
    }
}
