//! Timing two sides fairly on a machine whose speed drifts.
//!
//! Each query is asked once. A query that is asked again finds its part of the index in the cache
//! and its branches predicted, which users' queries do not, and that flatters the faster side most.
//!
//! The queries are cut into chunks. Each chunk is one turn: ulev answers all of it, then the peer
//! does, and then the answers are compared off the clock. So both sides do the same work equally
//! often, and meet the same conditions. Each side's median turn counts, so that a disturbance from
//! outside spoils only one sample.

use std::fmt::Debug;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// The chunks are sized so that this many turns fill the time that a row is given.
const PLANNED_TURNS: usize = 5;
/// Fewer turns than this have no useful median, so these are taken even when the time is up.
const LEAST_TURNS: usize = 3;

/// The µs that ulev and the peer take for a query, or else a query on which they do not agree.
///
/// It takes about `budget`, and uses as many of the queries as fit in that time.
pub fn micros_each<'q, Q: Debug, A, B>(
    queries: &'q [Q],
    budget: Duration,
    mut ours: impl FnMut(&'q Q) -> A,
    mut theirs: impl FnMut(&'q Q) -> B,
    mut agree: impl FnMut(&'q Q, A, B) -> bool,
) -> Result<[f64; 2], &'q Q> {
    let mut turn = |chunk: &'q [Q]| {
        let (our_answers, our_time) = answer(chunk, &mut ours);
        let (their_answers, their_time) = answer(chunk, &mut theirs);
        for ((query, our_answer), their_answer) in chunk.iter().zip(our_answers).zip(their_answers)
        {
            if !agree(query, our_answer, their_answer) {
                return Err(query);
            }
        }
        Ok([our_time, their_time])
    };

    // Trial turns of 1, 2, 4, … queries do not count. They warm up the code of both sides, and
    // show how many queries fit in a turn. They may use as many queries as one real turn.
    let longest_chunk = (queries.len() / (PLANNED_TURNS + 1)).max(1);
    let turn_time = budget / PLANNED_TURNS as u32;
    let (mut fresh, mut trial_len, mut chunk_len) = (queries, 1, 1);
    while 2 * trial_len - 1 <= longest_chunk && trial_len < fresh.len() {
        let (trial, rest) = fresh.split_at(trial_len);
        let time: Duration = turn(trial)?.iter().sum();
        let fitting = trial_len as f64 * turn_time.div_duration_f64(time);
        chunk_len = (fitting as usize).clamp(1, longest_chunk);
        fresh = rest;
        // The first trial alone says little, because it pays for all that is set up lazily.
        if trial_len > 1 && time > turn_time / 4 {
            break;
        }
        trial_len *= 2;
    }

    let (start, mut turns) = (Instant::now(), Vec::new());
    for chunk in fresh.chunks_exact(chunk_len) {
        turns.push(turn(chunk)?);
        if turns.len() >= LEAST_TURNS && start.elapsed() >= budget {
            break;
        }
    }
    Ok([0, 1].map(|side| {
        let times = turns.iter().map(|turn| turn[side]).collect();
        median(times).as_secs_f64() * 1e6 / chunk_len as f64
    }))
}

/// One side's answers to a chunk, and the time that they took.
fn answer<'q, Q: Debug, A>(
    chunk: &'q [Q],
    side: &mut impl FnMut(&'q Q) -> A,
) -> (Vec<A>, Duration) {
    // A real query has just been received, so its text is in the cache. Formatting puts it there,
    // or else the side that goes first would wait for it on behalf of both.
    black_box(format!("{chunk:?}"));
    let mut answers = Vec::with_capacity(chunk.len());
    let start = Instant::now();
    for query in chunk {
        answers.push(black_box(side(black_box(query))));
    }
    (answers, start.elapsed())
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort_unstable();
    (times[(times.len() - 1) / 2] + times[times.len() / 2]) / 2
}
