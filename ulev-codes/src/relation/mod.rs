//! Relations between codes, as transducers.

mod compose;
mod within;

use crate::construct::from_strings;
use crate::store::{Node, Store};
use crate::table::same_length;
use crate::{Error, Result, Set, Table};

/// A set of pairs of codes of one length, as a handle into the [`Table`] that made it.
///
/// It is a transducer that reads a character of the first code and then one of the second. So it
/// is also a [`Set`] of twice the length, through which relations are counted, listed, compared and
/// combined.
///
/// ```
/// use ulev_codes::{Alphabet, Table};
/// use ulev_core::Metric;
///
/// let mut table = Table::new(Alphabet::new('0'..='9')?);
/// let renamed = table.relation(3, [("100", "250"), ("101", "777")])?;
/// let slip = table.within(3, 1, &Metric::transposition())?;
/// let renamed_and_mistyped = table.join(renamed, slip)?;
///
/// let seen = table.list(3, ["205"])?;
/// let meant = table.pre(renamed_and_mistyped, seen)?;
/// assert_eq!(table.view(meant)?.iter().collect::<Vec<_>>(), ["100"]);
/// assert!(table.view(renamed.interleaved())?.contains("120500"));
/// # Ok::<(), ulev_codes::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Relation {
    pairs: Set,
}

impl Relation {
    /// The relation whose pairs [`interleaved`](Relation::interleaved) gives as this set.
    ///
    /// # Errors
    ///
    /// If the set's length is odd.
    pub fn from_interleaved(pairs: Set) -> Result<Relation> {
        match pairs.length() {
            length if length % 2 == 1 => Err(Error::OddLength { length }),
            _ => Ok(Relation { pairs }),
        }
    }

    /// The pairs as a set, in which (`abc`, `xyz`) is `axbycz`.
    pub fn interleaved(self) -> Set {
        self.pairs
    }

    /// The number of characters in each code of a pair.
    pub fn length(self) -> usize {
        self.pairs.length() / 2
    }
}

impl Table {
    /// The relation of these pairs.
    ///
    /// # Errors
    ///
    /// If a code has another length or a character that the alphabet lacks, `length` is over
    /// [`MAX_LENGTH`](crate::MAX_LENGTH), or the node limit is exceeded.
    pub fn relation(
        &mut self,
        length: usize,
        pairs: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Relation> {
        Error::check_length(length)?;
        let mut strings = Vec::new();
        for (first, second) in pairs {
            let first = self.alphabet.encode(first.as_ref(), length)?;
            let second = self.alphabet.encode(second.as_ref(), length)?;
            strings.push(std::iter::zip(first, second).flat_map(<[_; 2]>::from).collect());
        }
        self.relate(length, |store| from_strings(store, strings, 2 * length))
    }

    /// The pairs (x, z) for which some y has (x, y) in `first` and (y, z) in `second`.
    ///
    /// # Errors
    ///
    /// If a relation belongs to another table, the lengths differ, or the node limit is exceeded.
    pub fn join(&mut self, first: Relation, second: Relation) -> Result<Relation> {
        let r = self.language_of(first.pairs)?.node;
        let s = self.language_of(second.pairs)?.node;
        let length = same_length(first.length(), second.length())?;
        self.relate(length, |store| compose::join(store, r, s))
    }

    /// The first codes of the pairs whose second code is in `set`.
    ///
    /// # Errors
    ///
    /// If an operand belongs to another table, the lengths differ, or the node limit is exceeded.
    pub fn pre(&mut self, relation: Relation, set: Set) -> Result<Set> {
        self.image(relation, set, compose::pre)
    }

    /// The second codes of the pairs whose first code is in `set`.
    ///
    /// # Errors
    ///
    /// If an operand belongs to another table, the lengths differ, or the node limit is exceeded.
    pub fn post(&mut self, relation: Relation, set: Set) -> Result<Set> {
        self.image(relation, set, compose::post)
    }

    /// The first codes of all the pairs.
    ///
    /// # Errors
    ///
    /// If the relation belongs to another table, or the node limit is exceeded.
    pub fn project_first(&mut self, relation: Relation) -> Result<Set> {
        self.pre(relation, self.handle(Node::ALL.at(relation.length())))
    }

    /// The second codes of all the pairs.
    ///
    /// # Errors
    ///
    /// If the relation belongs to another table, or the node limit is exceeded.
    pub fn project_second(&mut self, relation: Relation) -> Result<Set> {
        self.post(relation, self.handle(Node::ALL.at(relation.length())))
    }

    fn image(
        &mut self,
        relation: Relation,
        set: Set,
        direction: fn(&mut Store, Node, Node) -> Result<Node>,
    ) -> Result<Set> {
        let pairs = self.language_of(relation.pairs)?.node;
        let codes = self.language_of(set)?.node;
        let length = same_length(relation.length(), set.length())?;
        self.compute(length, |store| direction(store, pairs, codes))
    }

    fn relate(
        &mut self,
        length: usize,
        work: impl FnOnce(&mut Store) -> Result<Node>,
    ) -> Result<Relation> {
        Ok(Relation { pairs: self.compute(2 * length, work)? })
    }
}
