//! Reading a set.

use hashbrown::HashMap;

use crate::error::excerpt;
use crate::store::{Language, Node, Store, Walk};
use crate::table::same_length;
use crate::{Count, Error, Result, Table};

/// A set together with its table, from [`Table::view`]. With the `fst` feature it is an
/// `fst::Automaton`.
///
/// ```
/// use ulev_codes::{Alphabet, Table};
///
/// let mut table = Table::new(Alphabet::new("abc".chars())?);
/// let set = table.template("[^b]?")?;
/// let view = table.view(set)?;
/// assert_eq!(view.count(), 6);
/// assert_eq!(view.iter().take(4).collect::<Vec<_>>(), ["aa", "ab", "ac", "ca"]);
/// # Ok::<(), ulev_codes::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    pub(crate) table: &'a Table,
    pub(crate) language: Language,
}

impl<'a> View<'a> {
    /// Whether `code` is in the set. Text of another length or alphabet is not.
    pub fn contains(self, code: &str) -> bool {
        let end = code.chars().try_fold(self.language, |rest, next| self.after(rest, next));
        end == Some(Node::ALL.at(0))
    }

    /// Whether the set has no code.
    pub fn is_empty(self) -> bool {
        self.language.node == Node::NONE
    }

    /// Whether the set has every string of its length.
    pub fn is_universal(self) -> bool {
        self.language.node == Node::ALL
    }

    /// The number of codes.
    pub fn count(self) -> Count {
        Count::of(&self.table.store, self.language)
    }

    /// The codes, in the order of their bytes, made one at a time.
    pub fn iter(self) -> impl Iterator<Item = String> + 'a {
        let (Table { alphabet, store, .. }, mut walk) = (self.table, Walk::new(self.language));
        std::iter::from_fn(move || Some(alphabet.decode(walk.next(store)?)))
    }

    /// Whether two sets hold the same codes. They may be of different tables.
    ///
    /// # Errors
    ///
    /// If their alphabets or their lengths differ.
    pub fn equals(self, other: View<'_>) -> Result<bool> {
        same_length(self.language.height, other.language.height)?;
        let tables = [self.table, other.table];
        let nodes = [self.language.node, other.language.node];
        if std::ptr::eq(self.table, other.table) {
            return Ok(nodes[0] == nodes[1]);
        }
        if self.table.alphabet != other.table.alphabet {
            let alphabets = tables.map(|table| excerpt(&table.alphabet));
            return Err(Error::MixedAlphabets { alphabets });
        }
        let mut counterparts = HashMap::from([(Node::NONE, Node::NONE), (Node::ALL, Node::ALL)]);
        Ok(is_isomorphic(tables.map(|table| &table.store), nodes, &mut counterparts))
    }

    /// The language of what may follow `character`. `None` if no string starts with it.
    pub(crate) fn after(self, language: Language, character: char) -> Option<Language> {
        let symbol = self.table.alphabet.find(character).filter(|_| language.height > 0)?;
        Some(self.table.store.step(language, symbol).1).filter(|rest| rest.node != Node::NONE)
    }
}

/// Whether node `a` of the first store and node `b` of the second have the same language.
///
/// Both diagrams are minimal, so a node of the first can equal only one node of the second.
/// `counterparts` records that node, so that each is compared only once.
fn is_isomorphic(
    stores: [&Store; 2],
    [a, b]: [Node; 2],
    counterparts: &mut HashMap<Node, Node>,
) -> bool {
    if let Some(counterpart) = counterparts.insert(a, b) {
        return counterpart == b;
    }
    let a_runs = stores[0].runs(a);
    let b_runs = stores[1].runs(b);
    stores[0].height(a) == stores[1].height(b)
        && std::iter::zip(a_runs, b_runs)
            .all(|(a, b)| a.end == b.end && is_isomorphic(stores, [a.child, b.child], counterparts))
}
