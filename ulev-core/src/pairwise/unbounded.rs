//! The whole distance matrix by [Myers' recurrence](crate::engine::myers), for texts of any length.
//!
//! The typed text gives the rows. They are computed in stripes of 64, from the top down, and the
//! last row of each stripe leaves a carry in every column for the next stripe.

use super::Counted;
use crate::Metric;
use crate::engine::myers::{Carry, Column};
use crate::simd::{LANES, characteristic_vector};
use crate::text::{Symbol, Symbols};
use crate::universal::Edits;

const STRIPE: usize = 64;

pub(super) fn distance(metric: &Metric, word: Counted<'_>, mut typed: Counted<'_>) -> usize {
    let (mut short, mut long) = ([Carry::TOP; STRIPE], Vec::new());
    let carries = short.get_mut(..word.len).unwrap_or_else(|| {
        long.resize(word.len, Carry::TOP);
        &mut long
    });
    for _ in 0..typed.len.div_ceil(STRIPE) {
        let (typed, word) = (&mut typed.symbols, word.symbols.clone());
        // Each arm gets a loop that does not branch on the edits.
        match metric.edits {
            Edits::Transposition => sweep(Edits::Transposition, typed, word, carries),
            Edits::MergeSplit => sweep(Edits::MergeSplit, typed, word, carries),
            _ => sweep(Edits::Levenshtein, typed, word, carries),
        }
    }

    let last_row = carries.iter().scan(typed.len, |cost, carry| {
        *cost = *cost + usize::from(carry.hp) - usize::from(carry.hn);
        Some(*cost)
    });
    let distance = if metric.prefix { last_row.min() } else { last_row.last() };
    distance.unwrap_or(typed.len)
}

/// Computes the next stripe of `typed`, which has characters left, against the whole word.
#[inline(always)]
fn sweep(edits: Edits, typed: &mut Symbols<'_>, word: Symbols<'_>, carries: &mut [Carry<bool>]) {
    let mut stripe = [Symbol::PAD; STRIPE];
    let rows = stripe.iter_mut().zip(typed).map(|(slot, symbol)| *slot = symbol).count();
    let stripe = &stripe[..rows.next_multiple_of(LANES)];
    let last_row = |bits: u64| bits >> (rows - 1) & 1 == 1;

    let mut column = Column::first();
    for (symbol, carry) in word.zip(carries) {
        let Carry { hp, hn, begun } =
            column.step(characteristic_vector(stripe, symbol), edits, *carry);
        *carry = Carry { hp: last_row(hp), hn: last_row(hn), begun: last_row(begun) };
    }
}
