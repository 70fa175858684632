//! Computes the neighbourhood of a whole set, without building the relation "within n edits".
//!
//! That relation must remember the characters that an insertion has shifted, so its size grows as a
//! power of the size of the alphabet. This module recurses on the set's own nodes instead. A string
//! is within n edits of a language in one of two ways:
//!
//! - It starts with a symbol that starts some string of the language, and its rest is within n
//!   edits of what follows that symbol.
//! - It starts with the result of one edit at the front of the language, and its rest is within n −
//!   1 edits of what follows the edited symbols.
//!
//! For example, take the strings of length 2 within one edit of {`ab`}. Keeping the `a` leaves one
//! edit for the rest, which gives `a?`. Substituting it leaves none, which gives `?b`. After an
//! insertion or a deletion, no edit is left to restore the length.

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
        let language = self.language_of(set)?;
        let nearness = Nearness::new(bound, metric)?;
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

/// Every rewrite, with an example of a text before and after it. A metric allows a rewrite if it
/// puts those two texts one edit apart.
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

/// What to compute: the strings of `length` symbols that are within `bound` edits of a language.
#[derive(Clone, Copy)]
struct Goal {
    length: usize,
    bound: usize,
}

impl Nearness {
    pub fn new(bound: u32, metric: &Metric) -> Result<Nearness> {
        let edits = plain_edits(metric)?;
        let mut rewrites = Vec::new();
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
        // An edit changes the length by at most one, so a greater difference cannot be made up. And
        // with an edit to spare for every place, any string can be reached.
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
            let kept = store
                .map_children(goal.length, from, |store, rest| self.near(store, rest, shorter))?;
            store.union(edited, kept)
        })
    }

    /// The strings of the goal that are reached if the first edit is `rewrite`, at the very front.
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
        let remaining = Goal { length: goal.length - given, bound: goal.bound - 1 };
        if (from.height - taken).abs_diff(remaining.length) > remaining.bound {
            return Ok(Node::NONE);
        }
        match rewrite {
            // The `given` symbols can be anything, so they need no nodes: the caller reads the
            // result at the goal's length, which leaves that many leading symbols free.
            Rewrite::Replace { .. } => {
                let rest = (0..taken).try_fold(from, |rest, _| tails(store, rest))?;
                self.near(store, rest, remaining)
            }
            Rewrite::Swap => self.after_swap(store, from, remaining),
        }
    }

    /// The strings that start with the first two symbols of a string of `from`, swapped, and go on
    /// with a string that meets `remaining` for the rest of it.
    fn after_swap(&self, store: &mut Store, from: Language, remaining: Goal) -> Result<Node> {
        let mut swapped = Node::NONE;
        let mut first = 0;
        while first < store.alphabet_size {
            let (end, seconds) = store.step(from, first);
            let part = store.map_children(remaining.length + 2, seconds, |store, rest| {
                let rest = self.near(store, rest, remaining)?;
                store.prepend(remaining.length + 1, first..end, rest)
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
            store.union_over_edges([language; 2], |_, rest, _| Ok(rest.node))
        })?,
    };
    Ok(node.at(language.height - 1))
}
