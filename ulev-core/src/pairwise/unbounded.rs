//! The whole distance matrix by Myers' bit-parallel recurrence, in stripes of 64 typed characters.

use super::Counted;
use crate::Metric;
use crate::simd::{LANES, characteristic_vector};
use crate::text::{Symbol, Symbols};
use crate::universal::Edits;

const STRIPE: usize = 64;

/// What the last row of one stripe tells the next stripe about one column, each as 0 or 1.
#[derive(Clone, Copy)]
struct Carry {
    /// The row is one more than in the column before.
    grew: u8,
    /// The row is one less than in the column before.
    shrank: u8,
    /// A swap or a merge starts in the row.
    begun: u8,
}

/// Above the first stripe is the row of the empty typed text, which grows in every column.
const TOP: Carry = Carry { grew: 1, shrank: 0, begun: 0 };

pub(super) fn distance(metric: &Metric, word: Counted<'_>, mut typed: Counted<'_>) -> usize {
    let (mut short, mut long) = ([TOP; STRIPE], Vec::new());
    let carries = short.get_mut(..word.len).unwrap_or_else(|| {
        long.resize(word.len, TOP);
        &mut long
    });
    for _ in 0..typed.len.div_ceil(STRIPE) {
        sweep(metric.edits, &mut typed.symbols, word.symbols.clone(), carries);
    }

    let last_row = carries.iter().scan(typed.len, |cost, carry| {
        *cost = *cost + usize::from(carry.grew) - usize::from(carry.shrank);
        Some(*cost)
    });
    let distance = if metric.prefix { last_row.min() } else { last_row.last() };
    distance.unwrap_or(typed.len)
}

/// Computes the next stripe of `typed`, which has characters left, against the whole word.
fn sweep(edits: Edits, typed: &mut Symbols<'_>, word: Symbols<'_>, carries: &mut [Carry]) {
    let mut stripe = [Symbol::PAD; STRIPE];
    let rows = stripe.iter_mut().zip(typed).map(|(slot, symbol)| *slot = symbol).count();
    let stripe = &stripe[..rows.next_multiple_of(LANES)];
    let last_row = |bits: u64| (bits >> (rows - 1) & 1) as u8;

    let (mut rises, mut falls) = (u64::MAX, 0);
    let (mut equal_before, mut level_before, mut grew_before) = (0, u64::MAX, 0);
    for (symbol, carry) in word.zip(carries) {
        let equal = characteristic_vector(stripe, symbol);
        let below = |bits: u64, carried: u8| bits << 1 | u64::from(carried);
        let (begun, finished) = match edits {
            Edits::Levenshtein | Edits::Hamming => (0, 0),
            Edits::Transposition => {
                let begun = equal & !level_before;
                (begun, below(begun, carry.begun) & equal_before)
            }
            Edits::MergeSplit => (rises, below(rises, carry.begun) | grew_before),
        };
        let free = equal | finished | u64::from(carry.shrank);
        let level = ((free & rises).wrapping_add(rises) ^ rises) | free | falls;
        let (grew, shrank) = (falls | !(level | rises), level & rises);
        let out = Carry { grew: last_row(grew), shrank: last_row(shrank), begun: last_row(begun) };

        let (grew, shrank) = (below(grew, carry.grew), below(shrank, carry.shrank));
        (rises, falls) = (shrank | !(level | grew), level & grew);
        (equal_before, level_before, grew_before) = (equal, level, grew);
        *carry = out;
    }
}
