//! A set from a nondeterministic automaton.

use std::collections::BTreeSet;

use hashbrown::HashMap;

use super::{Machine, unfold};
use crate::store::Symbol;
use crate::{Error, Result, Set, Table};

/// A nondeterministic automaton, for [`Table::determinize`]. Any number names a state.
///
/// ```
/// use ulev_codes::{Alphabet, Nfa, Table};
///
/// let mut nfa = Nfa::new([0], [3]);
/// nfa.edge(0, 'a', 1).edge(0, 'a', 2).edge(1, 'a', 3).edge(2, 'b', 3);
///
/// let mut table = Table::new(Alphabet::new("ab".chars())?);
/// let (set, expected) = (table.determinize(&nfa, 2)?, table.template("a?")?);
/// assert!(table.equal(set, expected)?);
/// # Ok::<(), ulev_codes::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Nfa {
    initial: BTreeSet<u32>,
    accepting: BTreeSet<u32>,
    edges: Vec<(u32, char, u32)>,
}

impl Nfa {
    /// An automaton with these initial and accepting states, and no edges yet.
    pub fn new(
        initial: impl IntoIterator<Item = u32>,
        accepting: impl IntoIterator<Item = u32>,
    ) -> Nfa {
        let initial = initial.into_iter().collect();
        let accepting = accepting.into_iter().collect();
        Nfa { initial, accepting, edges: Vec::new() }
    }

    /// Adds an edge that reads `character`.
    pub fn edge(&mut self, from: u32, character: char, to: u32) -> &mut Nfa {
        self.edges.push((from, character, to));
        self
    }
}

impl Table {
    /// The strings of a length that `nfa` accepts, determinized and minimized in one pass.
    ///
    /// The length cuts every path, so the automaton may also have cycles.
    ///
    /// # Errors
    ///
    /// If an edge reads a character that the alphabet lacks, `length` is over
    /// [`MAX_LENGTH`](crate::MAX_LENGTH), or the node limit is exceeded.
    pub fn determinize(&mut self, nfa: &Nfa, length: usize) -> Result<Set> {
        Error::check_length(length)?;
        let mut subsets = Subsets { targets: HashMap::new(), accepting: &nfa.accepting };
        for &(from, character, to) in &nfa.edges {
            subsets.targets.entry((from, self.alphabet.symbol(character)?)).or_default().push(to);
        }
        let start = nfa.initial.iter().copied().collect();
        self.compute(length, |store| unfold(store, &subsets, start, length))
    }
}

/// The subset construction.
struct Subsets<'a> {
    targets: HashMap<(u32, Symbol), Vec<u32>>,
    accepting: &'a BTreeSet<u32>,
}

impl Machine for Subsets<'_> {
    /// Sorted and distinct.
    type State = Box<[u32]>;

    fn step(&self, states: &Box<[u32]>, _: usize, symbol: Symbol) -> Option<Box<[u32]>> {
        let targets = states.iter().filter_map(|&from| self.targets.get(&(from, symbol)));
        let mut next: Vec<u32> = targets.flatten().copied().collect();
        next.sort_unstable();
        next.dedup();
        (!next.is_empty()).then(|| next.into())
    }

    fn accepts(&self, states: &Box<[u32]>) -> bool {
        states.iter().any(|state| self.accepting.contains(state))
    }

    fn heap_size(&self, states: &Box<[u32]>) -> usize {
        size_of_val::<[u32]>(states)
    }
}
