//! Tells whether a column may have changed, without taking over any hook of the application.

use std::ffi::CString;

use super::column::Column;
use crate::error::Result;
use crate::ffi::{Connection, Statement};
use crate::schema::{Definition, Table, quoted};

/// In `OpenWrite`, this flag says that the page is only known when the statement runs.
const PAGE_IS_COMPUTED: i64 = 0x10;

/// While this stays the same, so do the values of a column.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stamp {
    /// The committed contents of a database.
    Committed { version: u32 },
    /// Where nothing counts every change: one run of one statement, with no other write since.
    /// It holds only if that statement does not write to the column, which [`is_being_written`] tells.
    Running { run: u64, changes: i32 },
}

/// Watches a column whose values depend on one database alone.
pub(super) struct Watch {
    pub schema: CString,
    /// Reads no row. It takes the read locks, and SQLite compiles it again when the table's name
    /// may mean something else: after a change of schema, a `DETACH`, or a new authorizer.
    pub probe: Statement,
}

impl Watch {
    /// `None` for a view or a virtual table, which may depend on anything, the clock included.
    pub fn new(connection: Connection, table: &Table) -> Result<Option<Watch>> {
        let schema = match (&table.definition, table.vocabulary_of()) {
            (Definition::Stored, _) => &table.schema,
            (_, Some((schema, _))) => schema,
            _ => return Ok(None),
        };
        // In a shared cache, this shows the writes of other connections before they count.
        if connection.texts("PRAGMA read_uncommitted", 0)? == ["1"] {
            return Ok(None);
        }
        let schemas = table.searched.iter().map(String::as_str).chain([schema, "main"]);
        let mut reads: Vec<_> = schemas
            .map(|schema| format!("(SELECT 1 FROM {}.sqlite_master WHERE 0)", quoted(schema)))
            .collect();
        reads.sort();
        reads.dedup();
        let probe = connection.prepare(format!("SELECT {}", reads.join(", ")))?;
        Ok(CString::new(schema).ok().map(|schema| Watch { schema, probe }))
    }
}

/// Whether a statement that is running now, or one of its triggers, may change the column.
pub(super) fn is_being_written(column: &Column) -> Result<bool> {
    let writers = column.connection.running_writers();
    if writers.is_empty() {
        return Ok(false);
    }
    let read =
        Footprint::of(column.connection, column.select("").as_bytes(), ["OpenRead", "VOpen"])?;
    for sql in writers {
        let Some(sql) = sql else { return Ok(true) };
        // What no longer compiles cannot be cleared.
        let written = Footprint::of(column.connection, &sql, ["OpenWrite", "VUpdate"]);
        if !written.is_ok_and(|written| written.is_apart_from(&read)) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// What the bytecode of a statement opens.
#[derive(Default)]
struct Footprint {
    /// The database and the root page of each table and index. A new one has no page yet.
    trees: Vec<(i64, Option<i64>)>,
    has_virtual_table: bool,
}

impl Footprint {
    fn of(connection: Connection, sql: &[u8], [tree, other]: [&str; 2]) -> Result<Footprint> {
        let mut footprint = Footprint::default();
        connection.prepare([b"EXPLAIN ", sql].concat())?.map(&[], |row| {
            let opcode = row.get(1).text()?;
            if opcode == tree {
                let [page, database, flags] = [3, 4, 6].map(|operand| row.get(operand).integer());
                footprint.trees.push((database, (flags & PAGE_IS_COMPUTED == 0).then_some(page)));
            }
            footprint.has_virtual_table |= opcode == other;
            Ok(())
        })?;
        Ok(footprint)
    }

    /// Bytecode is no stable interface, so a footprint in which nothing was seen is apart from none.
    fn is_apart_from(&self, other: &Footprint) -> bool {
        let is_known =
            |footprint: &Footprint| footprint.has_virtual_table || !footprint.trees.is_empty();
        is_known(self)
            && is_known(other)
            && !(self.has_virtual_table && other.has_virtual_table)
            && !self.trees.iter().any(|tree| other.trees.contains(tree))
    }
}

/// Tells one run of a statement from the next, by the cursors that they open.
#[derive(Clone, Copy, Default)]
pub(super) struct Runs {
    pub current: u64,
    pub open_cursors: usize,
    has_just_opened: bool,
}

impl Runs {
    pub fn after_open(self) -> Runs {
        Runs {
            current: self.current + 1,
            open_cursors: self.open_cursors + 1,
            has_just_opened: true,
        }
    }

    /// For each row, a correlated subquery opens a new cursor and at once closes the one before.
    pub fn after_close(self) -> Runs {
        let current = self.current - u64::from(self.has_just_opened);
        Runs { current, open_cursors: self.open_cursors - 1, has_just_opened: false }
    }

    pub fn after_search(self) -> Runs {
        Runs { has_just_opened: false, ..self }
    }
}
