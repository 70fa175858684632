//! Searches a column through SQL, and counts the work.

use ulev_core::Pattern;

use super::found::{Found, Matches};
use super::seek::{self, Index};
use super::{Method, Query};
use crate::error::Result;
use crate::ffi::{Connection, Output, Statement};
use crate::schema::{Table, quoted};

/// An estimate of work, in rough nanoseconds. It comes from counting operations and not from a
/// clock, so that the same calls always choose the same method.
pub(super) type Work = u64;

/// The work of one bytecode instruction.
const INSTRUCTION: Work = 10;
/// The work of passing a row from SQLite to the extension.
const ROW_TRANSFER: Work = 30;
/// The work of compiling one of our statements.
const PREPARING: Work = 5_000;
/// The work of descending an index from its root.
const BTREE_SEEK: Work = 500;
/// The work of a seek in FTS5, which opens an iterator on each of its segments.
const VOCABULARY_SEEK: Work = 20_000;
/// In a vocabulary, this many times more rows are stepped over between seeks, because a seek costs
/// so much more there.
const VOCABULARY_STEP_FACTOR: usize = 10;
/// The column of `EXPLAIN QUERY PLAN` that describes a step.
const PLAN_DETAIL: usize = 3;

impl Index {
    /// The work of one seek and the steps after it, and the number of those steps.
    fn seek_cost(self, query: &Query<'_>) -> (Work, usize) {
        // With more edits allowed, a seek skips fewer rows, so it pays to step for longer. These
        // numbers affect only speed.
        let steps_per_seek = match query.metric.edits().map(|_| query.bound.floor()) {
            Some(0) => 1,
            Some(1) => 3,
            Some(2) => 6,
            _ => 32,
        };
        let (work, steps_per_seek) = match self {
            Index::BTree => (BTREE_SEEK, steps_per_seek),
            Index::Vocabulary => (VOCABULARY_SEEK, VOCABULARY_STEP_FACTOR * steps_per_seek),
        };
        (work + steps_per_seek as Work * ROW_TRANSFER, steps_per_seek)
    }
}

pub(super) struct Column {
    pub connection: Connection,
    /// The table's name, quoted for SQL.
    table: String,
    /// The column's name, quoted and qualified for SQL.
    value: String,
    index: Option<Index>,
    /// See [`Table::is_self_contained`].
    pub is_self_contained: bool,
}

impl Column {
    /// A column that is always scanned. The table's name is left for SQLite to resolve.
    pub fn unindexed(connection: Connection, table: &str, column: &str) -> Column {
        // The name is qualified, because SQLite takes an unknown bare name in double quotes for a
        // string, and would report no error.
        let value = format!("{}.{}", quoted(table), quoted(column));
        Column { connection, table: quoted(table), value, index: None, is_self_contained: false }
    }

    pub fn new(connection: Connection, table: &Table, name: &str) -> Result<Column> {
        let mut column = Column::unindexed(connection, &table.name, name);
        column.table = format!("{}.{}", quoted(&table.schema), column.table);
        column.is_self_contained = table.is_self_contained();
        // A seek relies on the order of UTF-8 bytes.
        if connection.texts("PRAGMA encoding", 0)? == ["UTF-8"] {
            column.index = match table.vocabulary_of() {
                Some(_) => name.eq_ignore_ascii_case("term").then_some(Index::Vocabulary),
                None => column.has_index()?.then_some(Index::BTree),
            };
        }
        Ok(column)
    }

    /// Whether SQLite would answer a seek from an index. Only speed depends on this answer.
    fn has_index(&self) -> Result<bool> {
        let sql = format!("EXPLAIN QUERY PLAN {}", self.seek_sql(Index::BTree));
        let plan = self.connection.texts(&sql, PLAN_DETAIL)?;
        let is_slow = |step: &String| {
            ["SCAN", "USE TEMP", "MATERIALIZE"].iter().any(|start| step.starts_with(start))
        };
        Ok(plan.iter().any(|step| step.contains(">?")) && !plan.iter().any(is_slow))
    }

    /// The SQL that selects the column's values, followed by the clauses in `rest`.
    pub fn select(&self, rest: &str) -> String {
        format!("SELECT {} AS value FROM {} {rest}", self.value, self.table)
    }

    /// The SQL that selects the values from its parameter on, in order.
    fn seek_sql(&self, index: Index) -> String {
        let key = match index {
            Index::BTree => format!("{} COLLATE BINARY", self.value),
            Index::Vocabulary => self.value.clone(),
        };
        // The unary plus hides the parameter from the planner. Without it, a build with STAT4
        // compiles the statement again for every new value.
        self.select(&format!("WHERE {key} >= +?1 ORDER BY {key}"))
    }

    /// Searches the column through SQL, and adds the work that it took to `work`.
    pub fn search(&self, query: &Query<'_>, work: &mut Work) -> Result<(Matches, Method)> {
        let pattern = query.pattern()?;
        let mut matches = Matches::new();
        let Some(index) = self.index else {
            *work += self.scan("1", query, &pattern, &mut matches)?;
            return Ok((matches, Method::Scan));
        };
        if index == Index::BTree {
            // Numbers sort before all text and not by their spelling, so each one is tested.
            let is_number = format!("{} COLLATE BINARY < ''", self.value);
            *work += self.scan(&is_number, query, &pattern, &mut matches)?;
        }
        let mut statement = self.connection.prepare(self.seek_sql(index))?;
        let (seek_work, steps_per_seek) = index.seek_cost(query);
        let seeks =
            seek::search(statement.run(&[])?, &pattern, index, steps_per_seek, &mut matches)?;
        *work += seeks * seek_work + statement_work(&statement);
        Ok((matches, Method::Index))
    }

    /// Adds the matches among the rows that meet `condition`, and returns the work.
    ///
    /// `ulev_match` filters the rows inside SQLite, because passing a row to the extension costs
    /// more than testing it.
    fn scan(
        &self,
        condition: &str,
        query: &Query<'_>,
        pattern: &Pattern,
        matches: &mut Matches,
    ) -> Result<Work> {
        let filter = format!("WHERE {condition} AND ulev_match({}, ?1, ?2, ?3)", self.value);
        let mut statement = self.connection.prepare(self.select(&filter))?;
        let [typed, chi] = [query.typed, query.chi].map(|bytes| Output::Blob(bytes.into()));
        statement.map(&[typed, Output::Real(query.bound.as_f64()), chi], |row| {
            let value = row.get(0);
            if let Some(distance) = value.bytes()?.and_then(|word| pattern.distance(word)) {
                matches.insert(Found { distance, word: value.copy()? });
            }
            Ok(())
        })?;
        Ok(statement_work(&statement))
    }

    /// The number of rows and of their characters, in no more than the first `limit` rows.
    pub fn size(&self, limit: u64) -> Result<(u64, u64)> {
        let head = self.select(&format!("LIMIT {limit}"));
        let sql = format!("SELECT count(*), sum(length(value)) FROM ({head})");
        let sizes = self
            .connection
            .prepare(sql)?
            .map(&[], |row| Ok((row.get(0).integer() as u64, row.get(1).integer() as u64)))?;
        Ok(sizes.first().copied().unwrap_or_default())
    }
}

/// The work of preparing a statement and of its runs.
fn statement_work(statement: &Statement) -> Work {
    PREPARING + statement.instructions() * INSTRUCTION
}
