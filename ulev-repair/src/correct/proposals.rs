//! The readings that have been proposed for the words of a stretch, and the cheapest path.

use std::ops::Range;

use ulev_core::Distance;

use super::change::{Alternative, Change};
use super::prices::Nats;
use crate::RepairKind;

/// The most entries in [`Change::alternatives`], whose documentation promises this number.
const MOST_ALTERNATIVES: usize = 4;

/// One way to read one or more neighbouring words.
pub(super) struct Proposal {
    pub words: Range<usize>,
    pub kind: RepairKind,
    /// What replaces the words. It is empty if they stay, and the kind is then `Exact`.
    pub text: String,
    pub cost: Nats,
}

/// The proposals for one stretch. They are the edges of a graph over the gaps between its words.
pub(super) struct Proposals {
    all: Vec<Proposal>,
    /// For each word, the cost of its cheapest reading on its own.
    cheapest: Vec<Nats>,
    /// How much more than that a proposal may cost, and still be kept as an alternative.
    margin: Nats,
}

impl Proposals {
    /// Starts with the proposals to leave each word as it is, at these costs.
    pub fn new(costs: Vec<Nats>, margin: Nats) -> Proposals {
        let keep = |(word, &cost)| Proposal {
            words: word..word + 1,
            kind: RepairKind::Exact,
            text: String::new(),
            cost,
        };
        Proposals { all: costs.iter().enumerate().map(keep).collect(), cheapest: costs, margin }
    }

    /// The cost of the cheapest reading of these words, each on its own.
    pub fn cheapest(&self, words: &Range<usize>) -> Nats {
        self.cheapest[words.clone()].iter().sum()
    }

    /// The most that a reading of these words can cost and still be of interest.
    pub fn limit(&self, words: &Range<usize>) -> Nats {
        self.cheapest(words) + self.margin
    }

    /// Keeps a proposal, unless it is over the [`limit`](Self::limit).
    pub fn add(&mut self, proposal: Proposal) {
        if proposal.cost > self.limit(&proposal.words) {
            return;
        }
        if let [cheapest] = &mut self.cheapest[proposal.words.clone()] {
            *cheapest = cheapest.min(proposal.cost);
        }
        self.all.push(proposal);
    }

    /// The changes of the cheapest reading of the whole stretch. `span` maps a run of words to its
    /// bytes in `text`.
    ///
    /// This is a shortest path in an acyclic graph. A proposal leads from the gap before its first
    /// word to the gap after its last. Taken in the order of their ends, each extends a path whose
    /// cost is already final. The first proposal wins a tie, so a word stays rather than changes.
    ///
    /// Suppose that keeping `infor` costs 20, keeping `mation` costs 21, and joining them costs 12.
    /// Gap 1 is reached for 20. Gap 2 is first reached for 41, and then by the join for 12.
    pub fn into_changes(
        mut self,
        text: &str,
        span: impl Fn(&Range<usize>) -> Range<usize>,
    ) -> Vec<Change> {
        self.all.sort_by_key(|proposal| proposal.words.end);
        // For each gap, the cost of the cheapest path to it, and that path's last proposal.
        let mut paths: Vec<(Nats, Option<&Proposal>)> = vec![(0.0, None)];
        paths.resize(self.cheapest.len() + 1, (Nats::INFINITY, None));
        for proposal in &self.all {
            let cost = paths[proposal.words.start].0 + proposal.cost;
            if cost < paths[proposal.words.end].0 {
                paths[proposal.words.end] = (cost, Some(proposal));
            }
        }
        let last = paths[self.cheapest.len()].1;
        let path = std::iter::successors(last, |later| paths[later.words.start].1);
        let changes = path.filter(|it| it.kind != RepairKind::Exact).map(|chosen| Change {
            span: span(&chosen.words),
            text: chosen.text.clone(),
            kind: chosen.kind,
            cost: decimal(chosen.cost),
            alternatives: self.alternatives(chosen),
        });
        // A change can equal what was typed: `STRASSE` is unknown, and becomes `straße` in
        // capitals.
        let mut changes: Vec<_> = changes.filter(|it| it.text != text[it.span.clone()]).collect();
        changes.reverse();
        changes
    }

    /// The cheapest other replacements for the same words as `chosen`, without duplicates.
    fn alternatives(&self, chosen: &Proposal) -> Vec<Alternative> {
        let is_rival = |other: &&Proposal| {
            other.words == chosen.words
                && other.kind != RepairKind::Exact
                && other.text != chosen.text
                && other.cost <= chosen.cost + self.margin
        };
        // The proposals are in the order of their ends by now.
        let rest = &self.all[self.all.partition_point(|it| it.words.end < chosen.words.end)..];
        let same_end = rest.iter().take_while(|it| it.words.end == chosen.words.end);
        let mut rivals: Vec<_> = same_end.filter(is_rival).collect();
        rivals.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut alternatives: Vec<Alternative> = Vec::new();
        for Proposal { text, cost, .. } in rivals {
            let is_new = alternatives.iter().all(|known| known.text != *text);
            if is_new && alternatives.len() < MOST_ALTERNATIVES {
                alternatives.push(Alternative { text: text.clone(), cost: decimal(*cost) });
            }
        }
        alternatives
    }
}

/// A cost as users see it, to two decimals.
fn decimal(cost: Nats) -> Distance {
    Distance::try_from((cost.max(0.0) * 100.0).round() / 100.0).unwrap_or(Distance::INFINITE)
}
