//! Walks the radix tree of the changed words with a pattern.

use std::cmp::Reverse;

use super::Changes;
use super::radix_tree::ROOT;
use crate::Pattern;
use crate::engine::{AnyEngine, Banded, Cost, Engine, Table, Weighted, ones};
use crate::lexicon::{Merit, Scored};
use crate::pattern::{Cursor, Reader};

/// The nodes that are still to be visited, each with the cursor that has read its path.
type Pending<E> = Vec<(u32, Cursor<<E as Engine>::State>)>;

/// The memory of a walk, which is used again for the next search.
#[derive(Default)]
pub(in crate::lexicon) struct Buffers {
    table: Pending<Table>,
    banded: Pending<Banded>,
    weighted: Pending<Weighted>,
    completions: Vec<u32>,
}

impl Buffers {
    /// Appends to `found` at least those of the best `k` matches that are better than `to_beat`.
    pub fn walk<'a>(
        &mut self,
        changes: &'a Changes,
        pattern: &Pattern,
        (k, to_beat): (usize, Option<Merit<'a>>),
        found: &mut Vec<Scored>,
    ) {
        let Buffers { table, banded, weighted, completions } = self;
        let mut walk = Walk { changes, k, to_beat, completions, found };
        match &pattern.engine {
            AnyEngine::Table(engine) => walk.run(Reader::new(engine, &pattern.metric), table),
            AnyEngine::Banded(engine) => walk.run(Reader::new(engine, &pattern.metric), banded),
            AnyEngine::Weighted(engine) => walk.run(Reader::new(engine, &pattern.metric), weighted),
        }
    }
}

struct Walk<'a, 'b> {
    changes: &'a Changes,
    k: usize,
    /// The merit of the k-th best match so far.
    to_beat: Option<Merit<'a>>,
    completions: &'b mut Vec<u32>,
    found: &'b mut Vec<Scored>,
}

impl Walk<'_, '_> {
    fn run<E: Engine>(&mut self, reader: Reader<E>, pending: &mut Pending<E>) {
        let Changes { tree, words, .. } = self.changes;
        pending.clear();
        pending.push((ROOT, reader.start()));
        while let Some((index, cursor)) = pending.pop() {
            if let Some(cost) = reader.settled_cost(&cursor) {
                self.complete(index, cost);
                continue;
            }
            let node = tree.node(index);
            if let Some(cost) = reader.cost(&cursor) {
                self.found.extend(node.word(words).map(|rank| Scored::new(cost, rank)));
            }
            for edges in &node.edges {
                let wanted = reader.wanted_among(&cursor, &edges.bytes) & ((1 << edges.len) - 1);
                for lane in ones(wanted.into()) {
                    // Most edges fail on their first byte, before their node has to be read.
                    let mut next = reader.step(&cursor, edges.bytes[lane]);
                    if !reader.is_live(&next) {
                        continue;
                    }
                    let label = &tree.node(edges.targets[lane]).path(words)[node.depth as usize..];
                    for &byte in &label[1..] {
                        if !reader.is_live(&next) || reader.settled_cost(&next).is_some() {
                            break;
                        }
                        next = reader.step(&next, byte);
                    }
                    if reader.is_live(&next) {
                        pending.push((edges.targets[lane], next));
                    }
                }
            }
        }
    }

    /// Adds the words at and below a node, which all match at `cost`. A subtree is skipped if none
    /// of its words can be among the best.
    fn complete(&mut self, index: u32, cost: Cost) {
        let Changes { tree, words, .. } = self.changes;
        self.completions.push(index);
        while let Some(node) = self.completions.pop().map(|index| tree.node(index)) {
            let frequency = Reverse(node.highest_frequency);
            let at_best = Merit { cost, frequency, text: node.path(words) };
            if self.to_beat.is_some_and(|to_beat| to_beat < at_best) {
                continue;
            }
            self.found.extend(node.word(words).map(|rank| Scored::new(cost, rank)));
            self.completions.extend(node.children());
            if self.found.len() / 2 >= self.k {
                self.changes.keep_best(self.found, self.k);
                let last = self.found.get(self.k - 1).map(|&last| self.changes.merit(last));
                self.to_beat = self.to_beat.into_iter().chain(last).min();
            }
        }
    }
}
