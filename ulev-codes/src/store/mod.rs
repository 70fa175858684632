//! The shared nodes: a fragment of the fixed-length master decision diagram.
//!
//! A node is a *kernel*, a language whose first symbol matters. Any other language is a kernel
//! after some symbols that do not matter, and is a [`Language`]: that node, at a greater height.
//! No two nodes have the same height and edges, so equal languages have equal nodes.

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

/// A node with more runs than this counts as several, so that the limit bounds the memory.
const RUNS_PER_NODE: usize = 4;

/// Keeps every index of a node or a run within 32 bits.
const HIGHEST_LIMIT: usize = 1_000_000_000;

/// The index of a kernel. Children come before their parents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node(u32);

impl Node {
    /// The empty language (∅), at any height.
    pub const NONE: Node = Node(0);
    /// The kernel {ε}, which at a height is every string of that length.
    pub const ALL: Node = Node(1);
    /// The third leaf, which only a tally has: the strings that lead here are in several languages.
    pub const SEVERAL: Node = Node(2);
    /// The nodes that every store has.
    pub const LEAVES: usize = 3;

    pub fn new(index: usize) -> Node {
        Node(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn at(self, height: usize) -> Language {
        Language { node: self, height }
    }
}

/// The strings of `height` symbols that end in a string of the node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Language {
    pub node: Node,
    pub height: usize,
}

/// The edges to one child, for the symbols from where the last run ended to before `end`.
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

/// An operation with its operands, as the key to its remembered result.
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
    /// The size of the alphabet.
    pub width: Symbol,
    limit: usize,
    headers: Vec<Header>,
    runs: Vec<Run>,
    /// Finds a node by its height and runs.
    unique: HashTable<Node>,
    hasher: DefaultHashBuilder,
    memo: HashMap<Task, Node>,
    /// The runs so far of the nodes that are being built, innermost last.
    open: Vec<Run>,
}

impl Store {
    pub fn new(width: Symbol) -> Store {
        Store {
            width,
            limit: DEFAULT_NODE_LIMIT,
            headers: vec![Header::default(); Node::LEAVES],
            runs: Vec::new(),
            unique: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            memo: HashMap::new(),
            open: Vec::new(),
        }
    }

    pub fn set_limit(&mut self, limit: usize) {
        self.limit = limit.min(HIGHEST_LIMIT);
    }

    /// Refuses to hold `size` nodes, or as many other things of about their size.
    pub fn afford(&self, size: usize) -> Result<()> {
        if size > self.limit {
            return Err(Error::NodeLimit { limit: self.limit });
        }
        Ok(())
    }

    /// The nodes, as they count toward the limit.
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

    /// What follows `symbol` in a language that is not of height 0 (Lᵃ), and the end of its run.
    #[inline]
    pub fn step(&self, language: Language, symbol: Symbol) -> (Symbol, Language) {
        let header = self.headers[language.node.index()];
        let run = if usize::from(header.height) < language.height {
            Run { end: self.width, child: language.node }
        } else {
            let runs = &self.runs[header.span()];
            runs[runs.partition_point(|run| run.end <= symbol)]
        };
        (run.end, run.child.at(language.height - 1))
    }

    /// The language of a height whose runs `run_from` gives, each from its first symbol.
    pub fn build(
        &mut self,
        height: usize,
        mut run_from: impl FnMut(&mut Store, Symbol) -> Result<Run>,
    ) -> Result<Node> {
        let (base, mut start) = (self.open.len(), 0);
        while start < self.width {
            let run = run_from(self, start)?;
            match self.open[base..].last_mut() {
                Some(last) if last.child == run.child => last.end = run.end,
                _ => self.open.push(run),
            }
            start = run.end;
        }
        let node = match self.open[base..] {
            [only] => only.child,
            _ => self.intern(height as u16, base)?,
        };
        self.open.truncate(base);
        Ok(node)
    }

    /// The language of a height that is one of `symbols` and then a string of `rest`.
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
                _ => Run { end: store.width, child: Node::NONE },
            })
        })
    }

    /// The one node with the open runs from `base` on (*make*).
    fn intern(&mut self, height: u16, base: usize) -> Result<Node> {
        let runs = &self.open[base..];
        let hash = self.hasher.hash_one((height, runs));
        let is_same =
            |&node: &Node| self.height(node) == usize::from(height) && self.runs(node) == runs;
        if let Some(&node) = self.unique.find(hash, is_same) {
            return Ok(node);
        }
        let first_run = self.runs.len() as u32;
        self.runs.extend_from_slice(runs);
        let node = self.push(Header { first_run, runs: runs.len() as u16, height });
        self.afford(self.size())?;
        Ok(node)
    }

    /// Adds a node whose runs are in place.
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
        self.afford(self.memo.len())?;
        Ok(node)
    }
}

fn hash_of(header: Header, runs: &[Run], hasher: &DefaultHashBuilder) -> u64 {
    hasher.hash_one((header.height, &runs[header.span()]))
}
