//! Runs the SQL of the manual in order. A line that starts with `-->` is a row that must come out.

use rusqlite::fallible_iterator::FallibleIterator;
use rusqlite::types::Value;
use rusqlite::{Batch, Connection};

use crate::open;

fn output(db: &Connection, sql: &str) -> rusqlite::Result<Vec<String>> {
    let show = |value| match value {
        Value::Text(text) => text,
        Value::Integer(number) => number.to_string(),
        Value::Real(number) => format!("{number:?}"),
        other => format!("{other:?}"),
    };
    let (mut batch, mut lines) = (Batch::new(db, sql), Vec::new());
    while let Some(mut statement) = batch.next()? {
        let (columns, mut rows) = (statement.column_count(), statement.query([])?);
        while let Some(row) = rows.next()? {
            let values: Vec<_> = (0..columns).map(|column| show(row.get_unwrap(column))).collect();
            lines.push(values.join(" | "));
        }
    }
    Ok(lines)
}

#[test]
fn the_manual_shows_what_its_sql_gives() {
    let manual = [include_str!("../../../docs/sqlite.md"), include_str!("../../../docs/search.md")];
    let parts = manual.iter().flat_map(|page| page.split("```"));
    let (blocks, db) =
        (Vec::from_iter(parts.filter_map(|part| part.strip_prefix("sql\n"))), open(""));
    assert!(blocks.len() >= 5);
    for sql in blocks {
        let expected: Vec<_> = sql.lines().filter_map(|line| line.strip_prefix("--> ")).collect();
        assert_eq!(output(&db, sql).unwrap(), expected, "{sql}");
    }
}
