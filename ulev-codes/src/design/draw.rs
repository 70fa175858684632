//! Draws a string from a language, uniformly at random.
//!
//! Each symbol is chosen with a probability proportional to the number of strings that continue
//! with it.

use crate::store::{Language, Node, Store, Symbol};

pub(super) struct Sampler {
    /// The state of a SplitMix64 generator. It is implemented here, so that no update of a
    /// dependency can change the codes that a seed gives.
    state: u64,
    /// For each node, the fraction of all strings of its height that are in its language.
    shares: Vec<f64>,
}

impl Sampler {
    pub fn new(seed: u64) -> Sampler {
        // The shares of the three leaves.
        Sampler { state: seed, shares: vec![0.0, 1.0, 1.0] }
    }

    /// Must be called when nodes have been dropped or renamed.
    pub fn forget_nodes(&mut self) {
        self.shares.truncate(Node::LEAVES);
    }

    /// `None` if the language is empty.
    pub fn draw(&mut self, store: &Store, mut language: Language) -> Option<Vec<Symbol>> {
        self.compute_new_shares(store);
        let mut string = Vec::with_capacity(language.height);
        while language.height > 0 {
            let symbol = if store.height(language.node) < language.height {
                self.below(store.alphabet_size)
            } else {
                self.first_symbol(store, language.node)
            };
            string.push(symbol);
            language = store.step(language, symbol).1;
        }
        (language.node == Node::ALL).then_some(string)
    }

    /// Draws the first symbol of a kernel: a run by its weight, and then a symbol within that run.
    fn first_symbol(&mut self, store: &Store, node: Node) -> Symbol {
        let mut left = self.fraction() * self.shares[node.index()] * f64::from(store.alphabet_size);
        // If rounding leaves a remainder, the last run that is not empty is chosen.
        let mut start = 0;
        let mut chosen = (0, 0);
        for (symbols, child) in store.children(node) {
            if child != Node::NONE && left >= 0.0 {
                chosen = (start, symbols);
                left -= f64::from(symbols) * self.shares[child.index()];
            }
            start += symbols;
        }
        chosen.0 + self.below(chosen.1)
    }

    fn compute_new_shares(&mut self, store: &Store) {
        for node in (self.shares.len()..store.len()).map(Node::new) {
            let runs = store.children(node);
            let sum: f64 = runs.map(|(n, child)| f64::from(n) * self.shares[child.index()]).sum();
            // A tiny share must not underflow to 0, which would make the node look empty.
            self.shares.push((sum / f64::from(store.alphabet_size)).max(f64::MIN_POSITIVE));
        }
    }

    /// A random number in `0..bound`.
    fn below(&mut self, bound: Symbol) -> Symbol {
        ((u128::from(self.bits()) * u128::from(bound)) >> 64) as Symbol
    }

    /// A random number in [0, 1), from as many bits as an `f64` has precision.
    fn fraction(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// The next output of SplitMix64, with that algorithm's standard constants.
    fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }
}
