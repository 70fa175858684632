//! The strings of a language, in order.

use super::{Language, Node, Store, Symbol};

/// A place among the strings of a language. It does not borrow the store, which may grow meanwhile.
pub(crate) struct Walk {
    /// The language, unless it is empty or its first string has been given.
    unstarted: Option<Language>,
    /// The last string given, and the language from which each of its symbols was chosen.
    symbols: Vec<Symbol>,
    path: Vec<Language>,
}

impl Walk {
    pub fn new(language: Language) -> Walk {
        let unstarted = (language.node != Node::NONE).then_some(language);
        Walk { unstarted, symbols: Vec::new(), path: Vec::new() }
    }

    pub fn next(&mut self, store: &Store) -> Option<&[Symbol]> {
        let mut rest = self.unstarted.take();
        while rest.is_none() {
            let (language, symbol) = self.path.pop().zip(self.symbols.pop())?;
            rest = self.descend(store, language, symbol + 1);
        }
        while let Some(language) = rest.filter(|rest| rest.height > 0) {
            rest = self.descend(store, language, 0);
        }
        Some(&self.symbols)
    }

    /// Takes the least symbol, from `symbol` on, with which the language goes on.
    fn descend(&mut self, store: &Store, from: Language, mut symbol: Symbol) -> Option<Language> {
        while symbol < store.width {
            let (end, rest) = store.step(from, symbol);
            if rest.node != Node::NONE {
                self.symbols.push(symbol);
                self.path.push(from);
                return Some(rest);
            }
            symbol = end;
        }
        None
    }
}
