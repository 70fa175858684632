//! Tells whether a running statement writes to the column that it searches.
//!
//! SQLite counts a statement's changes only when it ends, so no counter shows the rows that
//! `INSERT INTO t SELECT … FROM ulev_search('t', …)` has written so far. The statement's bytecode
//! does show which tables it writes, and is compared here with the bytecode that reads the column.

use super::column::Column;
use crate::error::Result;
use crate::ffi::{Connection, Output};

/// The columns of `EXPLAIN` that are read here.
const OPCODE: usize = 1;
const P2_ROOT_PAGE: usize = 3;
const P3_DATABASE: usize = 4;
const P4_FUNCTION: usize = 5;
const P5_FLAGS: usize = 6;

/// `OPFLAG_P2ISREG`: the root page is known only when the statement runs, as for a new table.
const PAGE_IS_COMPUTED: i64 = 0x10;

/// Whether a statement that is running now, or one of its triggers, may change the column.
pub(super) fn is_being_written(column: &Column) -> Result<bool> {
    let connection = column.connection;
    let writers = connection.running_writers();
    if writers.is_empty() {
        return Ok(false);
    }
    let read = Footprint::of(connection, column.select("").as_bytes(), ["OpenRead", "VOpen"])?;
    // Bytecode does not show what a virtual table or a function reads for itself.
    if (read.has_virtual_table && !column.is_self_contained) || !read.is_deterministic(connection) {
        return Ok(true);
    }
    for sql in writers {
        // An open BLOB handle has no SQL, and a statement may no longer compile. Nothing shows
        // what these write, so they are assumed to write the column.
        let written = sql.map(|sql| Footprint::of(connection, &sql, ["OpenWrite", "VUpdate"]));
        if !matches!(written, Some(Ok(written)) if written.is_disjoint_from(&read)) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// What the bytecode of a statement opens and calls.
#[derive(Default)]
struct Footprint {
    /// The database and the root page of each table and index. A new one has no page yet.
    trees: Vec<(i64, Option<i64>)>,
    has_virtual_table: bool,
    /// The names of the scalar functions.
    functions: Vec<String>,
}

impl Footprint {
    /// Reads the bytecode of `sql`. The two opcodes say what to look for: `OpenRead` and `VOpen`
    /// for the B-trees and virtual tables that it reads, or `OpenWrite` and `VUpdate` for those it
    /// writes.
    fn of(connection: Connection, sql: &[u8], [tree, virtual_table]: [&str; 2]) -> Result<Self> {
        let mut footprint = Footprint::default();
        connection.prepare([b"EXPLAIN ", sql].concat())?.map(&[], |row| {
            let opcode = row.get(OPCODE).text()?;
            if opcode == tree {
                let is_known = row.get(P5_FLAGS).integer() & PAGE_IS_COMPUTED == 0;
                let page = is_known.then(|| row.get(P2_ROOT_PAGE).integer());
                footprint.trees.push((row.get(P3_DATABASE).integer(), page));
            } else if opcode == "Function" {
                // The operand is the name and the number of arguments, as in `lower(1)`.
                let call = row.get(P4_FUNCTION).text()?;
                footprint.functions.extend(call.rsplit_once('(').map(|(name, _)| name.to_owned()));
            }
            footprint.has_virtual_table |= opcode == virtual_table;
            Ok(())
        })?;
        Ok(footprint)
    }

    /// Whether every function that is called is known to depend on its arguments alone.
    fn is_deterministic(&self, connection: Connection) -> bool {
        // 0x800 is `SQLITE_DETERMINISTIC`, and the type `s` is a scalar function.
        let sql = "SELECT min(flags & 0x800) FROM pragma_function_list
                   WHERE name = ?1 COLLATE NOCASE AND type = 's'";
        let ask = |name: &String| {
            connection.prepare(sql)?.map(&[Output::text(name)], |row| Ok(row.get(0).integer() != 0))
        };
        self.functions.iter().all(|name| ask(name).is_ok_and(|answers| answers == [true]))
    }

    /// Whether the two statements certainly share no table.
    fn is_disjoint_from(&self, other: &Footprint) -> bool {
        // Bytecode is not a stable interface. A footprint without any table probably means that the
        // opcodes have changed, so it proves nothing.
        let is_understood = |it: &Footprint| it.has_virtual_table || !it.trees.is_empty();
        is_understood(self)
            && is_understood(other)
            && !(self.has_virtual_table && other.has_virtual_table)
            && !self.trees.iter().any(|tree| other.trees.contains(tree))
    }
}
