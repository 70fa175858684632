//! The store of decision diagrams, whose nodes are shared by all sets of a table.
//!
//! A *language* is a set of strings of one length, which is called its *height*. It is stored as a
//! reduced decision diagram: like a BDD, but with an edge for each symbol of the alphabet. Three
//! rules keep it small:
//!
//! - **Equal nodes are shared.** No two nodes have the same height and edges, so two languages of
//!   one height are equal exactly if they have the same node.
//! - **A symbol that does not matter gets no node.** If all edges of a node would lead to the same
//!   child, that child is used instead. The languages that do get a node are called *kernels*. A
//!   [`Language`] is a node and a height: if that is greater than the node's own, the extra leading
//!   symbols can be anything.
//! - **Edges are run-length encoded.** Adjacent symbols with the same child form one [`Run`].
//!
//! Over the alphabet `ACG`, the template `?[AC]G` takes two nodes. It is the node `x` at height 3:
//!
//! ```text
//! height 3       (no node: any symbol)
//! height 2   x:  A..=C -> y      G -> NONE
//! height 1   y:  A..=C -> NONE   G -> ALL
//! ```
//!
//! The theory is in the chapter on finite universes and decision diagrams of Esparza and Blondin,
//! *Automata Theory: An Algorithmic Approach* (2023).

mod algebra;
mod collect;
mod walk;

use std::hash::{BuildHasher, Hash, Hasher};

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use ulev_core::universal::Edits;

pub(crate) use algebra::Operator;
pub(crate) use collect::Mark;
pub(crate) use walk::Walk;

use crate::{DEFAULT_NODE_LIMIT, Error, Result};

/// The index of a character in its alphabet.
pub(crate) type Symbol = u16;

/// Every this many runs count as one node toward the limit. The limit then bounds the memory even
/// if nodes have very many runs.
const RUNS_PER_NODE: usize = 4;

/// The highest node limit that can be set. It keeps every index of a node or a run within 32 bits.
const HIGHEST_LIMIT: usize = 1_000_000_000;

/// The index of a node in its store. A child always has a lower index than its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node(u32);

impl Node {
    /// The empty language (∅), at any height.
    pub const NONE: Node = Node(0);
    /// The leaf that accepts. At height 0 it is {ε}, and at any height it is all strings of that
    /// length.
    pub const ALL: Node = Node(1);
    /// A third leaf, used only in a *tally*: a diagram that says whether a string is in none
    /// ([`NONE`](Self::NONE)), one ([`ALL`](Self::ALL)) or several of some languages.
    pub const SEVERAL: Node = Node(2);
    /// The number of leaves. They are the first nodes of every store.
    pub const LEAVES: usize = 3;

    pub fn new(index: usize) -> Node {
        Node(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// This node as a language of strings of `height` symbols.
    pub fn at(self, height: usize) -> Language {
        Language { node: self, height }
    }
}

/// The strings of `height` symbols that end in a string of `node`. The symbols before that are
/// free.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Language {
    pub node: Node,
    pub height: usize,
}

/// The edges for a range of symbols that all lead to `child`. The range starts where the previous
/// run ends, or at 0, and excludes `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub end: Symbol,
    pub child: Node,
}

impl Hash for Run {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(u64::from(self.child.0) << 16 | u64::from(self.end));
    }
}

/// A node's height, and where its runs are in [`Store::runs`].
#[derive(Clone, Copy, Default)]
struct Header {
    first_run: u32,
    runs: u16,
    height: u16,
}

impl Header {
    fn span(self) -> std::ops::Range<usize> {
        self.first_run as usize..self.first_run as usize + usize::from(self.runs)
    }
}

/// An operation and its operands, as a key in the table of memoized results.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Task {
    Apply(Operator, Node, Node),
    Join(Node, Node),
    Pre(Node, Node),
    Post(Node, Node),
    Tails(Node),
    Near { edits: Edits, node: Node, height: u16, length: u16, bound: u16 },
}

pub(crate) struct Store {
    pub alphabet_size: Symbol,
    /// The node limit.
    limit: usize,
    /// Indexed by [`Node`].
    headers: Vec<Header>,
    /// The runs of all nodes, in the order of the nodes.
    runs: Vec<Run>,
    /// Finds a node by its height and runs.
    unique: HashTable<Node>,
    hasher: DefaultHashBuilder,
    memo: HashMap<Task, Node>,
    /// A stack with the runs of the nodes that are still being built. [`build`](Self::build)
    /// recurses, and the runs of the innermost call are on top.
    pending: Vec<Run>,
}

impl Store {
    pub fn new(alphabet_size: Symbol) -> Store {
        Store {
            alphabet_size,
            limit: DEFAULT_NODE_LIMIT,
            headers: vec![Header::default(); Node::LEAVES],
            runs: Vec::new(),
            unique: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            memo: HashMap::new(),
            pending: Vec::new(),
        }
    }

    pub fn set_limit(&mut self, limit: usize) {
        self.limit = limit.min(HIGHEST_LIMIT);
    }

    /// Fails if `size` is over the node limit. Other things that take about as much memory as a
    /// node, such as memoized results, are checked against the same limit.
    pub fn check_limit(&self, size: usize) -> Result<()> {
        if size > self.limit {
            return Err(Error::NodeLimit { limit: self.limit });
        }
        Ok(())
    }

    /// The number of nodes that count toward the limit. See [`RUNS_PER_NODE`].
    pub fn size(&self) -> usize {
        self.unique.len().max(self.runs.len() / RUNS_PER_NODE)
    }

    /// One more than the highest index of a node.
    pub fn len(&self) -> usize {
        self.headers.len()
    }

    pub fn height(&self, node: Node) -> usize {
        self.headers[node.index()].height.into()
    }

    /// The runs of a kernel, in order. A leaf has none.
    pub fn runs(&self, node: Node) -> &[Run] {
        &self.runs[self.headers[node.index()].span()]
    }

    /// The children of a kernel, each with the number of symbols in its run.
    pub fn children(&self, node: Node) -> impl Iterator<Item = (Symbol, Node)> {
        let runs = self.runs(node).iter();
        runs.scan(0, |start, run| Some((run.end - std::mem::replace(start, run.end), run.child)))
    }

    /// Follows the edge for `symbol`. Returns the end of that edge's run, and the language of what
    /// may follow the symbol (Lᵃ in the literature). The language's height must not be 0.
    #[inline]
    pub fn step(&self, language: Language, symbol: Symbol) -> (Symbol, Language) {
        debug_assert!(language.height > 0 && symbol < self.alphabet_size);
        let header = self.headers[language.node.index()];
        let run = if usize::from(header.height) < language.height {
            Run { end: self.alphabet_size, child: language.node }
        } else {
            let runs = &self.runs[header.span()];
            runs[runs.partition_point(|run| run.end <= symbol)]
        };
        (run.end, run.child.at(language.height - 1))
    }

    /// Makes the node for a language of this height, from its edges.
    ///
    /// `run_from(store, symbol)` returns the run that starts at `symbol`. It is called for symbol
    /// 0, and then for the end of each run, until the alphabet is covered. Adjacent runs with the
    /// same child are merged. If only one run is left, no node is made and its child is returned.
    pub fn build(
        &mut self,
        height: usize,
        mut run_from: impl FnMut(&mut Store, Symbol) -> Result<Run>,
    ) -> Result<Node> {
        let base = self.pending.len();
        let mut start = 0;
        while start < self.alphabet_size {
            let run = run_from(self, start)?;
            debug_assert!(start < run.end && run.end <= self.alphabet_size);
            debug_assert!(self.height(run.child) < height);
            match self.pending[base..].last_mut() {
                Some(last) if last.child == run.child => last.end = run.end,
                _ => self.pending.push(run),
            }
            start = run.end;
        }
        let node = match self.pending[base..] {
            [only] => only.child,
            _ => self.intern(height as u16, base)?,
        };
        self.pending.truncate(base);
        Ok(node)
    }

    /// The language of this height whose strings are one of `symbols`, followed by a string of
    /// `rest`.
    pub fn prepend(
        &mut self,
        height: usize,
        symbols: std::ops::Range<Symbol>,
        rest: Node,
    ) -> Result<Node> {
        self.build(height, |store, start| {
            Ok(match start {
                _ if start < symbols.start => Run { end: symbols.start, child: Node::NONE },
                _ if start < symbols.end => Run { end: symbols.end, child: rest },
                _ => Run { end: store.alphabet_size, child: Node::NONE },
            })
        })
    }

    /// Finds or adds the node whose runs are `pending[base..]`. This is *make* in the literature.
    fn intern(&mut self, height: u16, base: usize) -> Result<Node> {
        let runs = &self.pending[base..];
        let hash = self.hasher.hash_one((height, runs));
        let is_same =
            |&node: &Node| self.height(node) == usize::from(height) && self.runs(node) == runs;
        if let Some(&node) = self.unique.find(hash, is_same) {
            return Ok(node);
        }
        let first_run = self.runs.len() as u32;
        self.runs.extend_from_slice(runs);
        let node = self.push(Header { first_run, runs: runs.len() as u16, height });
        self.check_limit(self.size())?;
        Ok(node)
    }

    /// Adds a node whose runs are already in `self.runs`.
    fn push(&mut self, header: Header) -> Node {
        let node = Node::new(self.len());
        self.headers.push(header);
        let hash = |node: &Node| hash_of(self.headers[node.index()], &self.runs, &self.hasher);
        self.unique.insert_unique(hash(&node), node, hash);
        node
    }

    /// The result of `task`, which `work` computes the first time.
    #[inline]
    pub fn memoized(
        &mut self,
        task: Task,
        work: impl FnOnce(&mut Store) -> Result<Node>,
    ) -> Result<Node> {
        if let Some(&node) = self.memo.get(&task) {
            return Ok(node);
        }
        let node = work(self)?;
        self.memo.insert(task, node);
        self.check_limit(self.memo.len())?;
        Ok(node)
    }
}

fn hash_of(header: Header, runs: &[Run], hasher: &DefaultHashBuilder) -> u64 {
    hasher.hash_one((header.height, &runs[header.span()]))
}

#[cfg(test)]
mod tests {
    use super::{Node, Run};
    use crate::{Alphabet, Table};

    #[test]
    fn a_free_symbol_takes_no_node_and_equal_edges_share_a_run() {
        let mut table = Table::new(Alphabet::new("ACG".chars()).unwrap());
        let x = table.template("?[AC]G").unwrap().language.node;
        let y = table.store.runs(x)[0].child;
        let run = |end, child| Run { end, child };
        assert_eq!((table.nodes(), table.store.height(x)), (2, 2));
        assert_eq!(table.store.runs(x), [run(2, y), run(3, Node::NONE)]);
        assert_eq!(table.store.runs(y), [run(2, Node::NONE), run(3, Node::ALL)]);
    }
}
