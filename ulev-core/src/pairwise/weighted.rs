//! One comparison under a cost model, holding only a stretch of the typed text.

use super::Counted;
use crate::costs::CostModel;
use crate::engine::{Engine, PreparedText, Weighted};
use crate::{Distance, Error, MAX_CHARS, Metric};

/// A row may span this many places of a text over the limit, which keeps the time linear.
const WIDEST_ROW: usize = 1000;

/// The distance, if it is within `bound`.
pub(super) fn distance(
    metric: &Metric,
    model: &CostModel,
    word: Counted<'_>,
    mut typed: Counted<'_>,
    bound: Distance,
) -> Result<Option<Distance>, Error> {
    let too_long = Error::check_length(word.len.max(typed.len));
    let mut prepare = |mut text: PreparedText| {
        text.symbols.extend(typed.symbols.by_ref().take(MAX_CHARS - text.symbols.len()));
        let is_last = typed.symbols.clone().next().is_none();
        (Weighted::new(model, metric.fold, bound.in_units(model.unit()), text), is_last)
    };
    let (mut engine, mut is_last) = prepare(PreparedText::default());
    let (mut row, mut best, mut word) = (engine.start(), None, word.symbols);
    while !engine.is_dead(&row) {
        if too_long.is_err() {
            let places = row.places();
            if places.len() > WIDEST_ROW || !is_last && places.end + WIDEST_ROW > MAX_CHARS {
                return too_long.map(|()| None);
            }
            if !is_last && places.start > MAX_CHARS / 2 {
                // A half-read swap looks two places back.
                engine.text.symbols.drain(..places.start - 2);
                row.shift(places.start - 2);
                (engine, is_last) = prepare(engine.text);
            }
        }
        let (symbol, here) = (word.next(), engine.wide_cost(&row));
        if metric.prefix || symbol.is_none() {
            best = best.into_iter().chain(here).min();
        }
        let Some(symbol) = symbol else { break };
        row = engine.step(&row, symbol);
    }
    Ok(best.map(|cost| model.unit().times(cost)))
}
