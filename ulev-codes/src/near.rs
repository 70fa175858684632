//! The neighbourhood of a whole set, without the relation between codes and their neighbours.
//!
//! That relation must remember the characters that an insertion has shifted, which takes a power of
//! the alphabet in nodes. Here the set's own nodes are that memory: a string is near a language if
//! it starts with a kept or a rewritten piece of it, and goes on near what follows that piece.

use ulev_core::universal::Edits;
use ulev_core::{Metric, Pattern};

use crate::metric::{plain_edits, useful_bound};
use crate::store::{Language, Node, Store, Symbol, Task};
use crate::{Result, Set, Table};

impl Table {
    /// The strings of the set's length that are within `bound` edits of one of its codes.
    ///
    /// This equals [`post`](Table::post) under [`within`](Table::within), but never builds that
    /// relation, so it serves for any bound and for large alphabets.
    ///
    /// ```
    /// use ulev_codes::{Alphabet, Table};
    /// use ulev_core::Metric;
    ///
    /// let mut table = Table::new(Alphabet::new("ab".chars())?);
    /// let code = table.list(2, ["ab"])?;
    /// let near = table.near(code, 1, &Metric::levenshtein())?;
    /// assert_eq!(table.view(near)?.iter().collect::<Vec<_>>(), ["aa", "ab", "bb"]);
    /// # Ok::<(), ulev_codes::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the set belongs to another table, the metric has flags or costs, or the node limit is
    /// exceeded.
    pub fn near(&mut self, set: Set, bound: u32, metric: &Metric) -> Result<Set> {
        let (language, nearness) = (self.own(set)?, Nearness::new(bound, metric)?);
        self.compute(set.length(), |store| nearness.around(store, language))
    }
}

/// A way to change the front of a string.
#[derive(Clone, Copy)]
enum Rewrite {
    /// Any `taken` symbols become any `given` symbols.
    Replace {
        taken: usize,
        given: usize,
    },
    Swap,
}

/// Every rewrite, with an example. Core's automaton says which of them are one edit.
const REWRITES: [(Rewrite, &str, &str); 6] = [
    (Rewrite::Replace { taken: 1, given: 0 }, "a", ""),
    (Rewrite::Replace { taken: 2, given: 1 }, "ab", "x"),
    (Rewrite::Replace { taken: 1, given: 2 }, "a", "xy"),
    (Rewrite::Replace { taken: 1, given: 1 }, "a", "x"),
    (Rewrite::Replace { taken: 0, given: 1 }, "", "x"),
    (Rewrite::Swap, "ab", "ba"),
];

/// A bound and the edits that count toward it.
pub(crate) struct Nearness {
    bound: u32,
    edits: Edits,
    rewrites: Vec<Rewrite>,
}

/// The strings of `length` symbols within `bound` edits.
#[derive(Clone, Copy)]
struct Goal {
    length: usize,
    bound: usize,
}

impl Nearness {
    pub fn new(bound: u32, metric: &Metric) -> Result<Nearness> {
        let (edits, mut rewrites) = (plain_edits(metric)?, Vec::new());
        for (rewrite, before, after) in REWRITES {
            rewrites.extend(Pattern::new(before, 1, metric)?.is_match(after).then_some(rewrite));
        }
        Ok(Nearness { bound, edits, rewrites })
    }

    pub fn around_code(&self, store: &mut Store, code: &[Symbol]) -> Result<Node> {
        let node = code.iter().rev().zip(1..).try_fold(Node::ALL, |rest, (&symbol, height)| {
            store.prepend(height, symbol..symbol + 1, rest)
        })?;
        self.around(store, node.at(code.len()))
    }

    fn around(&self, store: &mut Store, language: Language) -> Result<Node> {
        let bound = useful_bound(self.bound, language.height) as usize;
        self.near(store, language, Goal { length: language.height, bound })
    }

    fn near(&self, store: &mut Store, from: Language, goal: Goal) -> Result<Node> {
        let (Language { node, height }, Goal { length, bound }) = (from, goal);
        // No edit changes the length by more than one, and one edit can deal with any place.
        if node == Node::NONE || height.abs_diff(length) > bound {
            return Ok(Node::NONE);
        } else if node == Node::ALL || height.max(length) <= bound {
            return Ok(Node::ALL);
        } else if bound == 0 {
            return Ok(node);
        }
        let [height, length, bound] = [height, length, bound].map(|number| number as u16);
        store.memoized(Task::Near { edits: self.edits, node, height, length, bound }, |store| {
            let mut edited = Node::NONE;
            for &rewrite in &self.rewrites {
                let part = self.after_rewrite(store, rewrite, from, goal)?;
                edited = store.union(edited, part)?;
            }
            let shorter = Goal { length: goal.length - 1, ..goal };
            let kept =
                store.map(goal.length, from, |store, rest| self.near(store, rest, shorter))?;
            store.union(edited, kept)
        })
    }

    /// The strings of the goal that start with the result of `rewrite`.
    fn after_rewrite(
        &self,
        store: &mut Store,
        rewrite: Rewrite,
        from: Language,
        goal: Goal,
    ) -> Result<Node> {
        let (taken, given) = match rewrite {
            Rewrite::Replace { taken, given } => (taken, given),
            Rewrite::Swap => (2, 2),
        };
        if taken > from.height || given > goal.length {
            return Ok(Node::NONE);
        }
        let onward = Goal { length: goal.length - given, bound: goal.bound - 1 };
        if (from.height - taken).abs_diff(onward.length) > onward.bound {
            return Ok(Node::NONE);
        }
        match rewrite {
            // A node that is lower than its place already starts with symbols that do not matter.
            Rewrite::Replace { .. } => {
                let rest = (0..taken).try_fold(from, |rest, _| tails(store, rest))?;
                self.near(store, rest, onward)
            }
            Rewrite::Swap => self.after_swap(store, from, onward),
        }
    }

    fn after_swap(&self, store: &mut Store, from: Language, onward: Goal) -> Result<Node> {
        let (mut swapped, mut first) = (Node::NONE, 0);
        while first < store.width {
            let (end, seconds) = store.step(from, first);
            let part = store.map(onward.length + 2, seconds, |store, rest| {
                let rest = self.near(store, rest, onward)?;
                store.prepend(onward.length + 1, first..end, rest)
            })?;
            (swapped, first) = (store.union(swapped, part)?, end);
        }
        Ok(swapped)
    }
}

/// The strings of a language without their first symbol.
fn tails(store: &mut Store, language: Language) -> Result<Language> {
    let node = match store.height(language.node) < language.height {
        true => language.node,
        false => store.memoized(Task::Tails(language.node), |store| {
            store.gather([language; 2], |_, rest, _| Ok(rest.node))
        })?,
    };
    Ok(node.at(language.height - 1))
}
