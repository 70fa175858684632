//! Exact counts of any size.

use std::cmp::Ordering;
use std::fmt;

use hashbrown::HashMap;
use num_bigint::BigUint;

use crate::store::{Language, Node, Store};

/// A number of strings. It has no upper limit, prints in decimal, and compares with a `u128`.
///
/// ```
/// use ulev_codes::{Alphabet, Table};
///
/// let mut table = Table::new(Alphabet::new('0'..='9')?);
/// let all = table.all(50)?;
/// let count = table.view(all)?.count();
/// assert_eq!(count.to_string(), format!("1{}", "0".repeat(50)));
/// assert_eq!(count.to_u128(), None);
/// # Ok::<(), ulev_codes::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(pub(crate) BigUint);

impl Count {
    /// The count, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        u128::try_from(&self.0).ok()
    }

    /// Counts the strings of a language.
    ///
    /// It goes down level by level, and keeps for each node the number of prefixes that lead to it.
    /// Each level that an edge skips multiplies that by the size of the alphabet. A finished level
    /// is dropped, so only the frontier's big integers are in memory.
    pub(crate) fn of(store: &Store, Language { node, height }: Language) -> Count {
        let alphabet_size = BigUint::from(store.alphabet_size);
        let powers: Vec<_> =
            (0..=height as u32).map(|skipped| alphabet_size.pow(skipped)).collect();
        let mut levels = vec![HashMap::<Node, BigUint>::new(); height + 1];
        levels[store.height(node)].insert(node, powers[height - store.height(node)].clone());
        for height in (1..=height).rev() {
            for (node, ways) in std::mem::take(&mut levels[height]) {
                for (symbols, child) in store.children(node).filter(|run| run.1 != Node::NONE) {
                    let below = store.height(child);
                    *levels[below].entry(child).or_default() +=
                        &ways * &powers[height - 1 - below] * symbols;
                }
            }
        }
        Count(levels[0].remove(&Node::ALL).unwrap_or_default())
    }
}

impl PartialEq<u128> for Count {
    fn eq(&self, other: &u128) -> bool {
        self.to_u128() == Some(*other)
    }
}

impl PartialOrd<u128> for Count {
    fn partial_cmp(&self, other: &u128) -> Option<Ordering> {
        Some(self.to_u128().map_or(Ordering::Greater, |count| count.cmp(other)))
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
