//! Binary operations on diagrams, which recurse through both operands in step, as BDD *apply* does.

use super::{Language, Node, Run, Store, Symbol, Task};
use crate::Result;

/// How to combine the leaves at which a string ends in two diagrams.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Union,
    Intersection,
    Difference,
    /// The sum of two [tallies](Node::SEVERAL). A plain language counts as a tally of none or one.
    Add,
    /// The strings whose count in a tally is at least the second operand, which is the leaf
    /// [`Node::ALL`] for one or [`Node::SEVERAL`] for two.
    AtLeast,
}

impl Operator {
    /// The result, if it is known without looking at any children.
    #[inline]
    fn shortcut(self, a: Node, b: Node) -> Option<Node> {
        use Operator::{Add, AtLeast, Difference, Intersection, Union};
        Some(match (self, a, b) {
            (Union | Add, Node::NONE, other) | (Union | Add, other, Node::NONE) => other,
            (Union, Node::ALL, _) | (Union, _, Node::ALL) => Node::ALL,
            (Intersection, Node::ALL, other) | (Intersection, other, Node::ALL) => other,
            (Intersection, Node::NONE, _) | (Intersection, _, Node::NONE) => Node::NONE,
            (Union | Intersection, ..) if a == b => a,
            (Difference, _, Node::NONE) => a,
            (Difference, ..) if a == Node::NONE || b == Node::ALL || a == b => Node::NONE,
            (Add, Node::SEVERAL, _) | (Add, _, Node::SEVERAL) => Node::SEVERAL,
            (Add, Node::ALL, Node::ALL) => Node::SEVERAL,
            // The leaves are numbered by their counts, and every other node comes after them.
            (AtLeast, ..) if a < b => Node::NONE,
            (AtLeast, ..) if a <= Node::SEVERAL => Node::ALL,
            _ => return None,
        })
    }
}

impl Store {
    pub fn union(&mut self, a: Node, b: Node) -> Result<Node> {
        self.apply(Operator::Union, a, b)
    }

    /// Combines two diagrams of the same height. That height need not be passed, because leading
    /// symbols that matter to neither operand do not matter to the result.
    #[inline]
    pub fn apply(&mut self, operator: Operator, a: Node, b: Node) -> Result<Node> {
        operator.shortcut(a, b).map_or_else(|| self.descend(operator, a, b), Ok)
    }

    fn descend(&mut self, operator: Operator, a: Node, b: Node) -> Result<Node> {
        // Ordering the operands lets both orders share one memoized result.
        let commutes = !matches!(operator, Operator::Difference | Operator::AtLeast);
        let (a, b) = if commutes { (a.min(b), a.max(b)) } else { (a, b) };
        self.memoized(Task::Apply(operator, a, b), |store| {
            let height = store.height(a).max(store.height(b));
            let [mut a, mut b] = [a, b].map(|node| store.cursor(node.at(height)));
            store.build(height, |store, start| {
                let a = a.run_from(store, start);
                let b = b.run_from(store, start);
                Ok(Run { end: a.end.min(b.end), child: store.apply(operator, a.child, b.child)? })
            })
        })
    }

    fn cursor(&self, language: Language) -> Cursor {
        let header = self.headers[language.node.index()];
        let run = if usize::from(header.height) < language.height {
            Run { end: self.alphabet_size, child: language.node }
        } else {
            Run { end: 0, child: Node::NONE }
        };
        Cursor { run, next: header.span().start }
    }

    /// Makes a language of this height from `source`, by replacing the child of each edge with
    /// `image(child)`. Edges to the empty language stay as they are.
    pub fn map_children(
        &mut self,
        height: usize,
        source: Language,
        mut image: impl FnMut(&mut Store, Language) -> Result<Node>,
    ) -> Result<Node> {
        self.build(height, |store, start| {
            let (end, rest) = store.step(source, start);
            let child = if rest.node == Node::NONE { Node::NONE } else { image(store, rest)? };
            Ok(Run { end, child })
        })
    }

    /// The union of `part(a's child, b's child)`, over all symbols for which neither child is
    /// empty.
    pub fn union_over_edges(
        &mut self,
        [a, b]: [Language; 2],
        mut part: impl FnMut(&mut Store, Language, Language) -> Result<Node>,
    ) -> Result<Node> {
        let mut whole = Node::NONE;
        let mut start = 0;
        while start < self.alphabet_size && whole != Node::ALL {
            let ((a_end, a), (b_end, b)) = (self.step(a, start), self.step(b, start));
            if a.node != Node::NONE && b.node != Node::NONE {
                let part = part(self, a, b)?;
                whole = self.union(whole, part)?;
            }
            start = a_end.min(b_end);
        }
        Ok(whole)
    }
}

/// Reads the runs of a language in order, which avoids the binary search of [`Store::step`].
struct Cursor {
    run: Run,
    /// The index of the following run in the store.
    next: usize,
}

impl Cursor {
    /// The run that contains `symbol`, which must be in the current run or directly after it.
    #[inline]
    fn run_from(&mut self, store: &Store, symbol: Symbol) -> Run {
        debug_assert!(symbol <= self.run.end);
        if self.run.end == symbol {
            (self.run, self.next) = (store.runs[self.next], self.next + 1);
        }
        self.run
    }
}
