//! Flattens the universal automata into the arrays of `src/engine/universal.rs`.

use crate::universal::{Edits, State, UniversalAutomaton};

const MAX_BOUND: i8 = 3;
/// One column for each vector of the largest bound.
const COLUMNS: usize = 1 << (2 * MAX_BOUND + 1);
const DEAD: u16 = 0;

type Row = [u16; COLUMNS];

pub fn source() -> String {
    let mut rows = vec![[DEAD; COLUMNS]];
    let mut facts = vec![format!("Facts {{ wanted: 0, distances: {:?} }}", [u8::MAX; 8])];
    let mut starts = Vec::new();
    for edits in [Edits::Levenshtein, Edits::Transposition, Edits::MergeSplit, Edits::Hamming] {
        let mut by_bound = Vec::new();
        for bound in 0..=MAX_BOUND {
            // Queries pad the typed text on the right too, so every vector has the full length.
            let full = 2 * bound + 2;
            let automaton = UniversalAutomaton::explore(edits, bound, full..=full);
            let start = rows.len();
            rows.extend(rows_of(&automaton, bound, start));
            let described = automaton.states().iter().zip(&rows[start..]);
            facts.extend(described.map(|(state, row)| facts_of(state, row, edits, bound)));
            by_bound.push(start);
        }
        starts.push(by_bound);
    }

    // A power of two lets a mask stand in for the bounds check.
    let states = rows.len().next_power_of_two();
    rows.resize(states, rows[0]);
    facts.resize(states, facts[0].clone());
    format!(
        "pub(crate) const MAX_BOUND: u32 = {MAX_BOUND};
         const STATES: usize = {states};
         const STARTS: [[u16; 4]; 4] = {starts:?};
         static ROWS: [[u16; {COLUMNS}]; STATES] = {rows:?};
         static FACTS: [Facts; STATES] = [{}];",
        facts.join(",")
    )
}

fn rows_of(automaton: &UniversalAutomaton, bound: i8, start: usize) -> Vec<Row> {
    let mut rows = vec![[DEAD; COLUMNS]; automaton.states().len()];
    for transition in automaton.transitions() {
        // No position reads the last place of a full vector. It only tells that the text goes on.
        let column = transition.vector.bits() as usize % (1 << (2 * bound + 1));
        let target = u16::try_from(start + transition.to as usize).expect("few states");
        rows[transition.from as usize][column] = target;
    }
    rows
}

fn facts_of(state: &State, row: &Row, edits: Edits, bound: i8) -> String {
    let wanted: u8 = match row[0] {
        DEAD => (0..=2 * bound).filter(|place| row[1 << place] != DEAD).map(|p| 1 << p).sum(),
        _ => u8::MAX,
    };
    let distances: [u8; 8] =
        std::array::from_fn(|place| match state.cost_to_reach(place as i8 - bound) {
            _ if edits == Edits::Hamming && place as i8 != bound => u8::MAX,
            cost if cost <= bound as u32 => cost as u8,
            _ => u8::MAX,
        });
    format!("Facts {{ wanted: {wanted}, distances: {distances:?} }}")
}
