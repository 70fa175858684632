//! A model's rules, folded and arranged for the engine: by typed side, then by first stored character.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Model;
use super::rule::Side;
use crate::text::{Fold, Symbol, Symbols};

#[derive(Debug)]
pub(crate) struct Tables {
    /// In the order of their typed sides, which puts the wildcards last.
    pub groups: Vec<Group>,
    /// The groups whose typed side is empty or made of wildcards.
    general: Vec<u32>,
    /// The stored sides of all rules, one after another.
    pub meant: Vec<Symbol>,
    pub transpose: Option<u64>,
}

/// The rules that have one typed side.
#[derive(Debug)]
pub(crate) struct Group {
    pub typed: Vec<Symbol>,
    /// The cost of dropping the typed side altogether.
    pub skip: Option<u64>,
    /// The other rules, in the order of their first stored character.
    edges: Vec<Edge>,
    /// Where the edges start that take any character.
    wildcards: usize,
    /// The least cost of an edge.
    pub cheapest: u64,
    /// The most that a rule changes the length, and the most characters that it spoils, for each
    /// unit of its cost.
    pub harm: [f64; 2],
}

/// A rule that reads at least one stored character.
#[derive(Debug)]
pub(crate) struct Edge {
    pub first: Symbol,
    /// The rest of its stored side, in [`Tables::meant`].
    pub rest: Range<u32>,
    pub cost: u64,
}

impl Tables {
    pub(super) fn new(model: &Model, fold: Fold) -> Tables {
        let symbols = |side: &Side| match side {
            Side::Any(len) => vec![Symbol::ANY; *len],
            Side::Text(text) => Symbols::new(text.as_bytes(), fold).collect(),
        };
        let mut sorted: BTreeMap<_, BTreeMap<_, u64>> = BTreeMap::new();
        for rule in &model.rules {
            let (typed, meant, cost) =
                (symbols(&rule.typed), symbols(&rule.meant), rule.cost.in_units(model.unit));
            // Once it is folded, a rule can be left with nothing to do, or be free and uneven.
            let is_idle = typed == meant && typed.first() != Some(&Symbol::ANY);
            if !is_idle && (cost > 0 || typed.len() == meant.len()) {
                let least = sorted.entry(typed).or_default().entry(meant).or_insert(cost);
                *least = cost.min(*least);
            }
        }

        let mut meant = Vec::new();
        let groups: Vec<_> =
            sorted.into_iter().map(|(typed, rules)| Group::new(typed, rules, &mut meant)).collect();
        let is_general =
            |index: &u32| groups[*index as usize].typed.iter().all(|&c| c == Symbol::ANY);
        let general = (0..groups.len() as u32).filter(is_general).collect();
        Tables {
            groups,
            general,
            meant,
            transpose: model.transpose.map(|cost| cost.in_units(model.unit)),
        }
    }

    /// Adds the indexes of the groups whose typed side `typed` starts with.
    pub fn find_groups(&self, typed: &[Symbol], found: &mut Vec<u32>) {
        let fits = |index: &&u32| self.groups[**index as usize].typed.len() <= typed.len();
        found.extend(self.general.iter().filter(fits));
        let mut first = 0;
        for len in 1..=typed.len() {
            first += self.groups[first..].partition_point(|group| group.typed[..] < typed[..len]);
            match self.groups.get(first) {
                Some(group) if group.typed == typed[..len] => found.push(first as u32),
                Some(group) if group.typed.starts_with(&typed[..len]) => {}
                _ => break,
            }
        }
    }
}

impl Group {
    fn new(
        typed: Vec<Symbol>,
        rules: BTreeMap<Vec<Symbol>, u64>,
        all_meant: &mut Vec<Symbol>,
    ) -> Group {
        let (mut skip, mut edges, mut harm) = (None, Vec::new(), [0f64; 2]);
        for (meant, cost) in rules {
            let changes = [typed.len().abs_diff(meant.len()), spoiled(&typed, &meant)];
            // `max` ignores the NaN of a free rule that changes no length.
            harm = [0, 1].map(|kind| harm[kind].max(changes[kind] as f64 / cost as f64));
            if let Some((&first, rest)) = meant.split_first() {
                let start = all_meant.len() as u32;
                all_meant.extend(rest);
                edges.push(Edge { first, rest: start..all_meant.len() as u32, cost });
            } else {
                skip = Some(cost);
            }
        }
        let wildcards = edges.partition_point(|edge| edge.first != Symbol::ANY);
        let cheapest = edges.iter().map(|edge| edge.cost).min().unwrap_or(u64::MAX);
        Group { typed, skip, edges, wildcards, cheapest, harm }
    }

    /// The edges that start with a given character.
    #[inline]
    pub fn literal_edges(&self) -> &[Edge] {
        &self.edges[..self.wildcards]
    }

    #[inline]
    pub fn wildcard_edges(&self) -> &[Edge] {
        &self.edges[self.wildcards..]
    }

    /// The edges that can read `symbol`.
    #[inline]
    pub fn edges_on(&self, symbol: Symbol) -> impl Iterator<Item = &Edge> {
        let literal = self.literal_edges();
        let from_first = literal[literal.partition_point(|edge| edge.first < symbol)..].iter();
        from_first.take_while(move |edge| edge.first == symbol).chain(self.wildcard_edges())
    }
}

/// The characters of the longer side that are not part of a shared start or end.
fn spoiled(typed: &[Symbol], meant: &[Symbol]) -> usize {
    let is_kept = |(a, b): &(&Symbol, &Symbol)| a == b && **a != Symbol::ANY;
    let start = typed.iter().zip(meant).take_while(is_kept).count();
    let end =
        typed[start..].iter().rev().zip(meant[start..].iter().rev()).take_while(is_kept).count();
    typed.len().max(meant.len()) - start - end
}
