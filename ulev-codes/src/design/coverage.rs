//! How many strings are near one code, near several, or near none.

use ulev_core::Metric;

use crate::near::Nearness;
use crate::store::{Node, Operator, Store, Walk};
use crate::{Count, Result, Set, Table};

/// How many strings of the codes' length are near one code, several, or none. The three counts add
/// up to the number of all strings of that length.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coverage {
    /// The strings near exactly one code. A code is near itself.
    pub correctable: Count,
    /// The strings near several codes.
    pub ambiguous: Count,
    /// The strings near no code.
    pub free: Count,
    /// The correctable and the ambiguous strings.
    pub near_any: Set,
    /// The ambiguous strings.
    pub near_several: Set,
}

impl Table {
    /// Sorts all strings of the codes' length by how many codes are within `bound` edits of them.
    ///
    /// ```
    /// use ulev_codes::{Alphabet, Table};
    /// use ulev_core::Metric;
    ///
    /// let mut table = Table::new(Alphabet::new('0'..='9')?);
    /// let codes = table.list(2, ["11", "22"])?;
    /// let coverage = table.coverage(codes, 1, &Metric::levenshtein())?;
    /// assert!(coverage.correctable == 34 && coverage.ambiguous == 2 && coverage.free == 64);
    /// assert_eq!(table.view(coverage.near_several)?.iter().collect::<Vec<_>>(), ["12", "21"]);
    /// # Ok::<(), ulev_codes::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the set belongs to another table, the metric has flags or costs, or the node limit is
    /// exceeded. Each code is visited, so that limit also applies to the number of codes.
    pub fn coverage(&mut self, codes: Set, bound: u32, metric: &Metric) -> Result<Coverage> {
        let language = self.language_of(codes)?;
        let nearness = Nearness::new(bound, metric)?;
        let count = Count::of(&self.store, language).0.try_into().unwrap_or(usize::MAX);
        self.store.check_limit(count)?;
        let mut walk = Walk::new(language);
        let nodes = self.store.transact(|store| {
            let tally = tally(store, &nearness, &mut walk, count)?;
            let mut at_least = |leaf| store.apply(Operator::AtLeast, tally, leaf);
            Ok([at_least(Node::ALL)?, at_least(Node::SEVERAL)?])
        })?;

        let [any, several] = nodes.map(|node| node.at(language.height));
        let [all, near, ambiguous] = [Node::ALL.at(language.height), any, several]
            .map(|language| Count::of(&self.store, language));
        Ok(Coverage {
            correctable: Count(&near.0 - &ambiguous.0),
            ambiguous,
            free: Count(all.0 - near.0),
            near_any: self.handle(any),
            near_several: self.handle(several),
        })
    }
}

/// A [tally](Node::SEVERAL) that says for each string whether none, one or several of the next
/// `count` codes are near it.
///
/// The codes are split in half recursively, so each takes part in only log₂ `count` additions,
/// whose operands are of similar size.
fn tally(store: &mut Store, near: &Nearness, codes: &mut Walk, count: usize) -> Result<Node> {
    let [node] = store.transact(|store| {
        if count <= 1 {
            let Some(code) = codes.next(store) else { return Ok([Node::NONE]) };
            return Ok([near.around_code(store, code)?]);
        }
        let first = tally(store, near, codes, count / 2)?;
        let second = tally(store, near, codes, count - count / 2)?;
        Ok([store.apply(Operator::Add, first, second)?])
    })?;
    Ok(node)
}
