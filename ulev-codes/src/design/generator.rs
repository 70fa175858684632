//! Drawing codes that keep their distance.
//!
//! While there is room, a random candidate is likely to be far from every code, and one search
//! shows that. So no neighbourhood is built, which at a large distance could not be done. Once
//! candidates keep failing, each failure takes the neighbourhood of its cause out of the candidates.
//! No code is then the cause twice, and when no candidate is left, none exists.

use std::fmt;

use ulev_core::Metric;

use super::draw::Dice;
use super::taken::Taken;
use crate::metric::useful_bound;
use crate::near::Nearness;
use crate::store::{Language, Mark, Node, Operator};
use crate::{Error, Result, Set, Table};

/// After so many failures in a row, the candidates count as crowded.
const PATIENCE: usize = 1000;

/// Random codes, each at least a distance from those before it and from those to avoid.
///
/// Each is drawn evenly from all that are still possible. The iterator ends when none is, or after
/// an [`Error::NodeLimit`], which leaves open whether more exist. The same inputs and seed give the
/// same codes, so they are no secret.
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
    /// Every string that is still possible, and some that are not.
    candidates: Language,
    taken: Taken,
    nearness: Nearness,
    dice: Dice,
    /// The failures in a row. It stays at [`PATIENCE`] once it gets there.
    failures: usize,
    /// When the generator was made, and when its garbage was last collected.
    born: Mark,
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
        let candidates = table.own(candidates)?;
        let bound = distance.checked_sub(1).ok_or(Error::ZeroDistance)?;
        let bound = useful_bound(bound, candidates.height);
        let (nearness, taken) = (Nearness::new(bound, metric)?, Taken::new(bound, metric)?);
        let (dice, born) = (Dice::new(0), table.store.mark());
        Ok(Generator {
            table,
            candidates,
            taken,
            nearness,
            dice,
            failures: 0,
            born,
            collected: born,
        })
    }

    /// Draws by another seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Generator {
        Generator { dice: Dice::new(seed), ..self }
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
        while let Some(symbols) = self.dice.draw(&self.table.store, self.candidates) {
            let candidate = self.table.alphabet.decode(&symbols);
            let mut causes = self.taken.near(&candidate)?;
            let is_crowded = self.failures == PATIENCE;
            // The least cause does not depend on how the codes are indexed.
            let cause = if is_crowded { causes.by_ref().min() } else { causes.next() };
            let cause = cause.map(|code| String::from_utf8_lossy(code).into_owned());
            drop(causes);
            match cause {
                Some(cause) if is_crowded => self.rule_out(&cause)?,
                Some(_) => self.failures += 1,
                None => {
                    self.failures = if is_crowded { PATIENCE } else { 0 };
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
            store.collect(self.born, &mut roots);
            self.collected = store.mark();
            self.dice.forget_nodes();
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
