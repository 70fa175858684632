//! Operations that descend through two languages at once.

use super::{Language, Node, Run, Store, Symbol, Task};
use crate::Result;

/// Combines what two diagrams say of each string: that it is in no, one or several languages.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Union,
    Intersection,
    Difference,
    /// The sum of two tallies. A language is a tally that never reaches [`Node::SEVERAL`].
    Add,
    /// The strings for which a tally reaches the leaf that is the second operand.
    AtLeast,
}

impl Operator {
    /// The result, if it takes no descent.
    #[inline]
    fn settle(self, a: Node, b: Node) -> Option<Node> {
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

    /// Combines two diagrams of one height. Symbols that matter to neither do not matter to the
    /// result, so that height is not needed.
    #[inline]
    pub fn apply(&mut self, operator: Operator, a: Node, b: Node) -> Result<Node> {
        operator.settle(a, b).map_or_else(|| self.descend(operator, a, b), Ok)
    }

    fn descend(&mut self, operator: Operator, a: Node, b: Node) -> Result<Node> {
        let commutes = !matches!(operator, Operator::Difference | Operator::AtLeast);
        let (a, b) = if commutes { (a.min(b), a.max(b)) } else { (a, b) };
        self.memoized(Task::Apply(operator, a, b), |store| {
            let height = store.height(a).max(store.height(b));
            let [mut a, mut b] = [a, b].map(|node| store.cursor(node.at(height)));
            store.build(height, |store, start| {
                let (a, b) = (a.run_from(store, start), b.run_from(store, start));
                Ok(Run { end: a.end.min(b.end), child: store.apply(operator, a.child, b.child)? })
            })
        })
    }

    fn cursor(&self, language: Language) -> Cursor {
        let header = self.headers[language.node.index()];
        let run = match usize::from(header.height) < language.height {
            true => Run { end: self.width, child: language.node },
            false => Run { end: 0, child: Node::NONE },
        };
        Cursor { run, next: header.span().start }
    }

    /// The language of a height in which each symbol is followed by `image` of what follows it in
    /// `source`.
    pub fn map(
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

    /// The union, over the symbols with which both languages go on, of `part` of the two rests.
    pub fn gather(
        &mut self,
        [a, b]: [Language; 2],
        mut part: impl FnMut(&mut Store, Language, Language) -> Result<Node>,
    ) -> Result<Node> {
        let (mut whole, mut start) = (Node::NONE, 0);
        while start < self.width && whole != Node::ALL {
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

/// Reads the runs of a language in order, without the search of [`Store::step`].
struct Cursor {
    run: Run,
    next: usize,
}

impl Cursor {
    /// The run of a symbol that is in the last run given, or right after it.
    #[inline]
    fn run_from(&mut self, store: &Store, symbol: Symbol) -> Run {
        if self.run.end == symbol {
            (self.run, self.next) = (store.runs[self.next], self.next + 1);
        }
        self.run
    }
}
