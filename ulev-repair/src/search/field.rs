//! What a scan needs to know of a field.

use std::ops::Range;

use crate::engine::{Repairer, Tokenizers};
use crate::tokenizer::TermKind;

pub(super) struct FieldPlan {
    pub weight: f32,
    /// Its share of the tokens of an average document.
    pub share: f32,
    /// Its bit in [`whole_fields`](super::score::Totals::whole_fields), or 0 if it is not one of the heaviest fields.
    pub whole_bit: u32,
    /// The relative lengths at which it is just the query, if it has every word.
    pub whole_lengths: Range<f32>,
    pub is_exact: bool,
    pub has_positions: bool,
    pub has_frequencies: bool,
    /// The number of positions between two adjacent words. See [`TermKind::gap`].
    pub gap: u8,
}

/// `averages` has the average number of tokens in each field, if the engine knows it.
pub(super) fn field_plans<T: Tokenizers>(
    repairer: &Repairer,
    text: &str,
    engine: &mut T,
    averages: &[Option<f32>],
) -> Result<Vec<FieldPlan>, T::Error> {
    let mut query_lengths = Vec::new();
    for tokenizer in 0..repairer.term_kinds.len() {
        let tokens = engine.tokens(tokenizer, text.trim())?;
        query_lengths.push(tokens.iter().filter(|token| !token.is_synonym).count());
    }
    let average_document: f32 = averages.iter().map(|average| average.unwrap_or(1.0)).sum();
    let heaviest = repairer.fields.iter().map(|field| field.weight).fold(0.0, f32::max);

    let mut whole_bits = (0..u32::BITS).map(|bit| 1 << bit);
    let plans = repairer.fields.iter().zip(averages).map(|(searched, average)| {
        let kind = repairer.term_kinds[searched.field.tokenizer];
        let share = average.unwrap_or(1.0) / average_document.max(f32::MIN_POSITIVE);
        let may_be_whole = average.is_some() && searched.weight == heaviest;
        // Half a token either way allows for the rounding of a relative length. Without frequencies,
        // only its length tells `bora` from `bora bora`.
        let tokens = query_lengths[searched.field.tokenizer] as f32;
        let fewest = if searched.field.has_frequencies { 0.0 } else { tokens - 0.5 };
        FieldPlan {
            weight: searched.weight,
            share,
            whole_bit: if may_be_whole { whole_bits.next().unwrap_or(0) } else { 0 },
            whole_lengths: average.map_or(0.0..0.0, |it| fewest / it..(tokens + 0.5) / it),
            is_exact: searched.is_exact,
            has_positions: searched.field.has_positions && kind != TermKind::Grams { length: None },
            has_frequencies: searched.field.has_frequencies,
            gap: kind.gap() as u8,
        }
    });
    Ok(plans.collect())
}
