//! A cost model from examples: the rarer an edit is where it could happen, the more it costs.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::builder::MAX_RULES;
use super::{CostModel, CostModelBuilder};
use crate::Error;

/// The most characters on a side of a learned rule, its context included.
const LONGEST: usize = 3;
/// The longest text that is aligned, once the shared start and end are off.
const LONGEST_DIFFERENCE: usize = 200;
/// An edit that was never seen costs 1, which stands for this many nats.
const UNSEEN_NATS: f64 = 10.0;
/// Taken off each count, so that a single example proves little.
const DISCOUNT: f64 = 0.6;
/// Added to the times that an edit could have happened, for the same reason.
const PRIOR_CHANCES: f64 = 20.0;
const CHEAPEST: f64 = 0.1;

type Text = Vec<char>;

impl CostModel {
    /// Learns a model from examples of what was typed, what was meant, and how often.
    ///
    /// Each edit is counted alone and with a character of context on either side. Its cost is the
    /// negative logarithm of how often it happened where it could have, on a scale where any edit
    /// that was not seen costs 1. Pairs of equal texts count as text that was typed right.
    ///
    /// ```
    /// use ulev_core::{CostModel, Metric};
    ///
    /// let pairs = [("fone", "phone", 40), ("grafic", "graphic", 25)];
    /// let metric = Metric::from(CostModel::learn(pairs)?);
    /// assert!(metric.distance("photo", "foto")? < metric.distance("moto", "foto")?);
    /// # Ok::<(), ulev_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If no pair differs, or one differs over a stretch of more than 200 characters.
    pub fn learn(
        pairs: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>, u64)>,
    ) -> Result<CostModel, Error> {
        let mut counts = Counts::default();
        for ((typed, meant, count), number) in pairs.into_iter().zip(1u64..) {
            let [typed, meant]: [Text; 2] =
                [typed.as_ref(), meant.as_ref()].map(|text| text.chars().collect());
            counts.add(&typed, &meant, count as f64).ok_or_else(|| Error::InvalidCostModel {
                reason: format!(
                    "pair {number} differs over more than {LONGEST_DIFFERENCE} characters"
                ),
            })?;
        }
        counts.into_model()
    }
}

#[derive(Default)]
struct Counts {
    /// How often each typed text stood for each meant one.
    edits: BTreeMap<(Text, Text), f64>,
    /// How often each short text was meant, the empty one included.
    chances: HashMap<Text, f64>,
}

impl Counts {
    fn add(&mut self, typed: &[char], meant: &[char], count: f64) -> Option<()> {
        *self.chances.entry(Text::new()).or_default() += count * (meant.len() + 1) as f64;
        for piece in (1..=LONGEST).flat_map(|len| meant.windows(len)) {
            *self.chances.entry(piece.to_vec()).or_default() += count;
        }
        // Any run of neighbouring steps that holds an edit is a rule, if it is short enough.
        let steps = align(typed, meant)?;
        let mut seen = Vec::new();
        for run in (1..=LONGEST + 1).flat_map(|len| steps.windows(len)) {
            let (first, last) = (&run[0], &run[run.len() - 1]);
            let sides = (&typed[first.0.start..last.0.end], &meant[first.1.start..last.1.end]);
            if sides.0 != sides.1 && sides.0.len().max(sides.1.len()) <= LONGEST {
                seen.push((first.1.start, sides));
            }
        }
        seen.sort_unstable();
        seen.dedup();
        for (_, (typed, meant)) in seen {
            *self.edits.entry((typed.to_vec(), meant.to_vec())).or_default() += count;
        }
        Some(())
    }

    fn into_model(self) -> Result<CostModel, Error> {
        if self.edits.values().all(|&count| count == 0.0) {
            return Err(Error::InvalidCostModel {
                reason: "no pair has an edit to learn from".into(),
            });
        }
        let priced = self.edits.iter().map(|((typed, meant), &count)| {
            let chances = self.chances.get(meant).copied().unwrap_or(0.0) + PRIOR_CHANCES;
            let cost = -((count - DISCOUNT).max(0.0) / chances).ln() / UNSEEN_NATS;
            (count, typed, meant, cost.max(CHEAPEST))
        });
        let is_useful = |&(_, typed, meant, cost): &(f64, &Text, &Text, f64)| {
            cost < align(typed, meant).map_or(0, |steps| {
                steps.iter().filter(|s| typed[s.0.clone()] != meant[s.1.clone()]).count()
            }) as f64
        };
        let mut rules: Vec<_> = priced.filter(is_useful).collect();
        rules.sort_by(|a, b| b.0.total_cmp(&a.0));

        let plain = CostModelBuilder::levenshtein().transpose(1.0);
        let most = MAX_RULES - plain.rules.len();
        let model = rules.into_iter().take(most).fold(plain, |model, (_, typed, meant, cost)| {
            model.rule(String::from_iter(typed), String::from_iter(meant), cost)
        });
        model.build()
    }
}

/// A kept character or one edit: what it covers of the typed text, and of the meant one.
type Step = (Range<usize>, Range<usize>);

/// A shortest way from `typed` to `meant` by the edits of `t`, unless they differ too widely.
fn align(typed: &[char], meant: &[char]) -> Option<Vec<Step>> {
    let is_equal = |(a, b): &(&char, &char)| a == b;
    let start = typed.iter().zip(meant).take_while(is_equal).count();
    let end =
        typed[start..].iter().rev().zip(meant[start..].iter().rev()).take_while(is_equal).count();
    let (a, b) = (&typed[start..typed.len() - end], &meant[start..meant.len() - end]);
    if a.len().max(b.len()) > LONGEST_DIFFERENCE {
        return None;
    }

    // For each pair of suffixes, the edits between them, and the lengths of their first step.
    let mut best = vec![vec![(0, (0, 0)); b.len() + 1]; a.len() + 1];
    for i in (0..=a.len()).rev() {
        for j in (0..=b.len()).rev() {
            let is_swap = matches!((&a[i..], &b[j..]), ([p, q, ..], [r, s, ..]) if (p, q) == (s, r) && p != q);
            let steps = [(1, 1), (2, 2), (1, 0), (0, 1)].into_iter();
            let possible =
                steps.filter(|&(x, y)| i + x <= a.len() && j + y <= b.len() && (x < 2 || is_swap));
            let priced = possible.map(|(x, y)| {
                (best[i + x][j + y].0 + u32::from(a[i..i + x] != b[j..j + y]), (x, y))
            });
            best[i][j] = priced.min_by_key(|&(edits, _)| edits).unwrap_or_default();
        }
    }

    let (mut steps, mut i, mut j) = (Vec::new(), 0, 0);
    while i < typed.len() || j < meant.len() {
        let inner = i.checked_sub(start).zip(j.checked_sub(start));
        let chosen = inner.and_then(|(i, j)| Some(best.get(i)?.get(j)?.1));
        let (x, y) = chosen.filter(|&step| step != (0, 0)).unwrap_or((1, 1));
        steps.push((i..i + x, j..j + y));
        (i, j) = (i + x, j + y);
    }
    Some(steps)
}
