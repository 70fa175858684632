//! Lists the strings of a language in order, by a depth-first walk.

use super::{Language, Node, Store, Symbol};

/// A cursor over the strings of a language. It does not borrow the store, so nodes can be added
/// between two calls of [`next`](Self::next).
pub(crate) struct Walk {
    /// The language, until its first string has been returned. `None` from the start if it is
    /// empty.
    unstarted: Option<Language>,
    /// The string that was returned last.
    symbols: Vec<Symbol>,
    /// For each of its symbols, the language from which that symbol was chosen.
    path: Vec<Language>,
}

impl Walk {
    pub fn new(language: Language) -> Walk {
        let unstarted = (language.node != Node::NONE).then_some(language);
        Walk { unstarted, symbols: Vec::new(), path: Vec::new() }
    }

    pub fn next(&mut self, store: &Store) -> Option<&[Symbol]> {
        let mut rest = self.unstarted.take();
        // Back up to the last place that allows a greater symbol, and then complete the string with
        // the least symbols.
        while rest.is_none() {
            let (language, symbol) = self.path.pop().zip(self.symbols.pop())?;
            rest = self.descend(store, language, symbol + 1);
        }
        while let Some(language) = rest.filter(|rest| rest.height > 0) {
            rest = self.descend(store, language, 0);
        }
        Some(&self.symbols)
    }

    /// Appends the least symbol, from `symbol` on, that starts a string of `from`. Returns what may
    /// follow it.
    fn descend(&mut self, store: &Store, from: Language, mut symbol: Symbol) -> Option<Language> {
        while symbol < store.alphabet_size {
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
