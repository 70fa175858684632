//! The table, and the algebra on its sets.

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::store::{Language, Node, Operator, Store};
use crate::{Alphabet, Error, Result, View};

/// A set of codes of one length, as a handle into the [`Table`] that made it.
///
/// Compare sets with [`Table::equal`], and read them through [`Table::view`].
///
/// ```
/// use ulev_codes::{Alphabet, Table};
///
/// let mut table = Table::new(Alphabet::new('0'..='9')?);
/// let (a, b) = (table.list(3, ["101", "202"])?, table.template("2??")?);
/// let both = table.intersection(a, b)?;
/// assert_eq!(both.length(), 3);
/// assert_eq!(table.view(both)?.iter().collect::<Vec<_>>(), ["202"]);
/// # Ok::<(), ulev_codes::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Set {
    table: usize,
    pub(crate) language: Language,
}

impl Set {
    /// The number of characters in each code.
    pub fn length(self) -> usize {
        self.language.height
    }
}

/// Sets of codes over one alphabet, each a minimal automaton, with their nodes shared.
///
/// The time of an operation depends on the size of the automata, and not on the number of codes.
/// Results are memoized. A set lives as long as its table.
///
/// ```
/// use ulev_codes::{Alphabet, Table};
///
/// let mut table = Table::new(Alphabet::new('0'..='9')?);
/// let even = table.template("????[02468]")?;
/// let odd = table.template("????[13579]")?;
/// let not_even = table.complement(even)?;
/// assert!(table.equal(odd, not_even)?);
/// # Ok::<(), ulev_codes::Error>(())
/// ```
///
/// # Errors
///
/// Every method refuses a set of another table, operands of different lengths, a length over
/// [`MAX_LENGTH`](crate::MAX_LENGTH), and work beyond the [node limit](Table::set_node_limit).
pub struct Table {
    id: usize,
    pub(crate) alphabet: Alphabet,
    pub(crate) store: Store,
}

impl Table {
    /// A table without sets, with the [`DEFAULT_NODE_LIMIT`](crate::DEFAULT_NODE_LIMIT).
    pub fn new(alphabet: Alphabet) -> Table {
        static TABLES: AtomicUsize = AtomicUsize::new(0);
        let store = Store::new(alphabet.size());
        Table { id: TABLES.fetch_add(1, Ordering::Relaxed), alphabet, store }
    }

    /// The characters of the codes.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// Sets the most nodes that the table may hold, up to 10⁹. Allow 100 bytes for each.
    ///
    /// The limit also holds for the intermediate results that one operation remembers. An
    /// operation that exceeds it fails with [`Error::NodeLimit`], and its nodes are freed.
    pub fn set_node_limit(&mut self, limit: usize) {
        self.store.set_limit(limit);
    }

    /// The number of nodes that the table holds. One with many distinct edges counts as several.
    pub fn nodes(&self) -> usize {
        self.store.size()
    }

    /// Borrows a set for reading: to count it, list it, or test a code.
    ///
    /// # Errors
    ///
    /// If the set belongs to another table.
    pub fn view(&self, set: Set) -> Result<View<'_>> {
        Ok(View { table: self, language: self.language_of(set)? })
    }

    /// The set without codes.
    ///
    /// # Errors
    ///
    /// If `length` is over [`MAX_LENGTH`](crate::MAX_LENGTH).
    pub fn empty(&mut self, length: usize) -> Result<Set> {
        Error::check_length(length)?;
        Ok(self.handle(Node::NONE.at(length)))
    }

    /// Every string of a length.
    ///
    /// # Errors
    ///
    /// If `length` is over [`MAX_LENGTH`](crate::MAX_LENGTH).
    pub fn all(&mut self, length: usize) -> Result<Set> {
        Error::check_length(length)?;
        Ok(self.handle(Node::ALL.at(length)))
    }

    /// The codes in either set.
    ///
    /// # Errors
    ///
    /// If a set belongs to another table, the lengths differ, or the node limit is exceeded.
    pub fn union(&mut self, a: Set, b: Set) -> Result<Set> {
        self.combine(Operator::Union, a, b)
    }

    /// The codes in both sets.
    ///
    /// # Errors
    ///
    /// If a set belongs to another table, the lengths differ, or the node limit is exceeded.
    pub fn intersection(&mut self, a: Set, b: Set) -> Result<Set> {
        self.combine(Operator::Intersection, a, b)
    }

    /// The codes in `a` but not in `b`.
    ///
    /// # Errors
    ///
    /// If a set belongs to another table, the lengths differ, or the node limit is exceeded.
    pub fn difference(&mut self, a: Set, b: Set) -> Result<Set> {
        self.combine(Operator::Difference, a, b)
    }

    /// The other strings of the set's length.
    ///
    /// # Errors
    ///
    /// If the set belongs to another table, or the node limit is exceeded.
    pub fn complement(&mut self, set: Set) -> Result<Set> {
        self.difference(self.handle(Node::ALL.at(set.length())), set)
    }

    /// Whether two sets hold the same codes, by one comparison. For two tables, see
    /// [`View::equals`].
    ///
    /// # Errors
    ///
    /// If a set belongs to another table, or the lengths differ.
    pub fn equal(&self, a: Set, b: Set) -> Result<bool> {
        self.view(a)?.equals(self.view(b)?)
    }

    fn combine(&mut self, operation: Operator, a: Set, b: Set) -> Result<Set> {
        let a = self.language_of(a)?;
        let b = self.language_of(b)?;
        self.compute(same_length(a.height, b.height)?, |store| {
            store.apply(operation, a.node, b.node)
        })
    }

    /// The language behind a set, or an error if the set belongs to another table.
    pub(crate) fn language_of(&self, set: Set) -> Result<Language> {
        if set.table == self.id { Ok(set.language) } else { Err(Error::MixedTables) }
    }

    /// Wraps a language of this table's store as a set.
    pub(crate) fn handle(&self, language: Language) -> Set {
        Set { table: self.id, language }
    }

    /// The set that `work` makes. If it fails, the table is as it was.
    pub(crate) fn compute(
        &mut self,
        length: usize,
        work: impl FnOnce(&mut Store) -> Result<Node>,
    ) -> Result<Set> {
        let [node] = self.store.transact(|store| Ok([work(store)?]))?;
        Ok(self.handle(node.at(length)))
    }
}

pub(crate) fn same_length(a: usize, b: usize) -> Result<usize> {
    if a == b { Ok(a) } else { Err(Error::MixedLengths { lengths: [a, b] }) }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = f.debug_struct("Table");
        table.field("alphabet", &self.alphabet.to_string()).field("nodes", &self.nodes());
        table.finish_non_exhaustive()
    }
}
