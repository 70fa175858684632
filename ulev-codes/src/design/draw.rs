//! Drawing a string of a language at random, each as likely as any other.

use crate::store::{Language, Node, Store, Symbol};

pub(super) struct Dice {
    /// The state of SplitMix64. It is spelt out here so that a seed gives the same codes for ever.
    state: u64,
    /// For each node, the share of all strings of its height that it has.
    shares: Vec<f64>,
}

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice { state: seed, shares: vec![0.0, 1.0, 1.0] }
    }

    /// Must be called when nodes have been dropped or renamed.
    pub fn forget_nodes(&mut self) {
        self.shares.truncate(Node::LEAVES);
    }

    /// `None` if the language is empty.
    pub fn draw(&mut self, store: &Store, mut language: Language) -> Option<Vec<Symbol>> {
        self.weigh_new_nodes(store);
        let mut string = Vec::with_capacity(language.height);
        while language.height > 0 {
            let symbol = match store.height(language.node) < language.height {
                true => self.below(store.width),
                false => self.first_symbol(store, language.node),
            };
            string.push(symbol);
            language = store.step(language, symbol).1;
        }
        (language.node == Node::ALL).then_some(string)
    }

    fn first_symbol(&mut self, store: &Store, node: Node) -> Symbol {
        let mut left = self.fraction() * self.shares[node.index()] * f64::from(store.width);
        // If rounding leaves something over, the last run that goes on takes it.
        let (mut start, mut chosen) = (0, (0, 0));
        for (symbols, child) in store.children(node) {
            if child != Node::NONE && left >= 0.0 {
                chosen = (start, symbols);
                left -= f64::from(symbols) * self.shares[child.index()];
            }
            start += symbols;
        }
        chosen.0 + self.below(chosen.1)
    }

    fn weigh_new_nodes(&mut self, store: &Store) {
        for node in (self.shares.len()..store.len()).map(Node::new) {
            let runs = store.children(node);
            let sum: f64 = runs.map(|(n, child)| f64::from(n) * self.shares[child.index()]).sum();
            self.shares.push((sum / f64::from(store.width)).max(f64::MIN_POSITIVE));
        }
    }

    fn below(&mut self, bound: Symbol) -> Symbol {
        ((u128::from(self.bits()) * u128::from(bound)) >> 64) as Symbol
    }

    fn fraction(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }
}
