//! Suggestions under a cost model: the nearest words by plain edits, ranked by cost and frequency.

use crate::costs::CostModel;
use crate::engine::{Cost, PreparedText, Weighted};
use crate::lexicon::{Lexicon, Scored};
use crate::pattern::run;
use crate::{Error, Metric};

/// A word that is e times as frequent makes up for this part of an ordinary edit.
const FREQUENCY_WEIGHT: f64 = 0.04;

/// The best words so far, by cost less the worth of their frequency, in ordinary edits.
#[derive(Default)]
pub(super) struct Ranking {
    pub best: Vec<(f64, Scored)>,
    text: PreparedText,
}

impl Ranking {
    /// Keeps the best `k` of `candidates` that the model can reach at all.
    pub fn rank(
        &mut self,
        lexicon: &Lexicon,
        typed: &[u8],
        (metric, model): (&Metric, &CostModel),
        k: usize,
        candidates: &[Scored],
    ) -> Result<(), Error> {
        let mut text = std::mem::take(&mut self.text);
        text.read(typed, metric.fold)?;
        let ordinary = model.ordinary().in_units(model.unit()).max(1) as f64;
        let mut engine = Weighted::new(model, metric.fold, Cost::MAX.into(), text);
        for rank in candidates.iter().map(|candidate| candidate.rank()) {
            let entry = lexicon.record(rank).entry();
            let worth = FREQUENCY_WEIGHT * (entry.frequency as f64).ln_1p();
            // A word has to beat the last one kept, so most are given up after a few characters.
            let to_beat = self.best.get(k - 1).map_or(f64::INFINITY, |(score, _)| *score);
            engine.set_bound(((to_beat + worth) * ordinary).min(Cost::MAX.into()) as u64);
            if let Some((cost, _)) = run(&engine, metric, entry.text) {
                // What was typed right is not corrected.
                let score = if cost == 0 { -1e3 } else { f64::from(cost) / ordinary } - worth;
                self.best.insert(
                    self.best.partition_point(|(other, _)| *other <= score),
                    (score, Scored::new(cost, rank)),
                );
                self.best.truncate(k);
            }
        }
        self.text = engine.text;
        Ok(())
    }
}
