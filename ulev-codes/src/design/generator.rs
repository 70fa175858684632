//! Generates random codes that keep a minimum distance from each other.
//!
//! The generator has two phases:
//!
//! 1. At first, a random candidate is likely to be far from every code so far, and one search
//!    confirms that. A candidate that is too close is simply discarded. No neighbourhood is built,
//!    which matters because at a large distance it would not fit in memory.
//! 2. After [`MAX_FAILURES`] failures in a row, each further failure also removes the whole
//!    neighbourhood of the conflicting code from the candidates. No code can then cause a second
//!    failure, so the search ends. When no candidate is left, no further code exists.

use std::fmt;

use ulev_core::Metric;

use super::draw::Sampler;
use super::taken::Taken;
use crate::metric::useful_bound;
use crate::near::Nearness;
use crate::store::{Language, Mark, Node, Operator};
use crate::{Error, Result, Set, Table};

/// The number of failures in a row after which the second phase starts.
const MAX_FAILURES: usize = 1000;

/// Random codes, each at least a distance from those before it and from those to avoid.
///
/// Each code is drawn uniformly from all that are still possible. The iterator ends when none is
/// left. It also ends after an [`Error::NodeLimit`], in which case more codes may exist. The same
/// inputs and seed give the same codes, so do not use them as secrets.
///
/// ```
/// use ulev_codes::{Alphabet, Generator, Table};
/// use ulev_core::Metric;
///
/// let mut table = Table::new(Alphabet::new("ACGT".chars())?);
/// let candidates = table.template("[^G]?{7}")?;
/// let mut generator = Generator::new(table, candidates, 4, &Metric::levenshtein())?.with_seed(7);
/// generator.avoid("ACGTACGT")?;
///
/// let codes = generator.take(12).collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(ulev_codes::collisions(&codes, 3, &Metric::levenshtein())?.count(), 0);
/// # Ok::<(), ulev_codes::Error>(())
/// ```
pub struct Generator {
    table: Table,
    /// A superset of the strings that are still possible.
    candidates: Language,
    taken: Taken,
    nearness: Nearness,
    sampler: Sampler,
    /// The failures in a row. It stays at [`MAX_FAILURES`] once it gets there.
    failures: usize,
    /// The store when the generator was made. Only newer nodes are collected.
    created: Mark,
    /// The store after the last collection.
    collected: Mark,
}

impl Generator {
    /// A generator of codes from `candidates` that are `distance` or more edits apart, with seed 0.
    ///
    /// # Errors
    ///
    /// If the set is of another table, the metric has flags or costs, the distance is 0, or the
    /// edits that it forbids are over [`MAX_EDITS`](ulev_core::MAX_EDITS).
    pub fn new(table: Table, candidates: Set, distance: u32, metric: &Metric) -> Result<Generator> {
        let candidates = table.language_of(candidates)?;
        let bound = distance.checked_sub(1).ok_or(Error::ZeroDistance)?;
        let bound = useful_bound(bound, candidates.height);
        let nearness = Nearness::new(bound, metric)?;
        let taken = Taken::new(bound, metric)?;
        let sampler = Sampler::new(0);
        let created = table.store.mark();
        Ok(Generator {
            table,
            candidates,
            taken,
            nearness,
            sampler,
            failures: 0,
            created,
            collected: created,
        })
    }

    /// Replaces the seed of the random numbers.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Generator {
        Generator { sampler: Sampler::new(seed), ..self }
    }

    /// Keeps all further codes at the distance from `code`, which need not be a candidate.
    ///
    /// # Errors
    ///
    /// If it has another length, or a character that the alphabet lacks.
    pub fn avoid(&mut self, code: &str) -> Result<()> {
        self.table.alphabet.check(code, self.candidates.height)?;
        self.taken.push(code.to_owned());
        Ok(())
    }

    fn draw(&mut self) -> Result<Option<String>> {
        while let Some(symbols) = self.sampler.draw(&self.table.store, self.candidates) {
            let candidate = self.table.alphabet.decode(&symbols);
            let mut conflicts = self.taken.near(&candidate)?;
            let is_crowded = self.failures == MAX_FAILURES;
            // Taking the least conflicting code makes the result independent of the order of the
            // search.
            let conflict = if is_crowded { conflicts.by_ref().min() } else { conflicts.next() };
            let conflict = conflict.map(|code| String::from_utf8_lossy(code).into_owned());
            drop(conflicts);
            match conflict {
                Some(conflict) if is_crowded => self.rule_out(&conflict)?,
                Some(_) => self.failures += 1,
                None => {
                    self.failures = if is_crowded { MAX_FAILURES } else { 0 };
                    self.taken.push(candidate.clone());
                    return Ok(Some(candidate));
                }
            }
        }
        Ok(None)
    }

    /// Takes the strings near `code` out of the candidates.
    fn rule_out(&mut self, code: &str) -> Result<()> {
        let (Language { node, height }, store) = (self.candidates, &mut self.table.store);
        let code = self.table.alphabet.encode(code, height)?;
        let mut roots = store.transact(|store| {
            let near = self.nearness.around_code(store, &code)?;
            Ok([store.apply(Operator::Difference, node, near)?])
        })?;
        if store.has_doubled(self.collected) {
            store.collect(self.created, &mut roots);
            self.collected = store.mark();
            self.sampler.forget_nodes();
        }
        self.candidates.node = roots[0];
        Ok(())
    }
}

impl Iterator for Generator {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Result<String>> {
        self.draw().inspect_err(|_| self.candidates.node = Node::NONE).transpose()
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator").field("table", &self.table).finish_non_exhaustive()
    }
}
