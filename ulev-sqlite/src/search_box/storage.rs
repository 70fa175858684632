//! The SQL that reads an FTS5 table: the tokens of a term, the lengths of a row, and its text.

use ulev_repair::engine::Field;

use crate::error::Result;
use crate::ffi::{Connection, Output, POSITIONS, Statement, decode_positions};
use crate::fts5_index::Fts5Index;
use crate::schema::quoted;

/// The column of `PRAGMA table_info` that has the names.
const COLUMN_NAME: usize = 1;

/// What an FTS5 table records about each token, by its `detail` option.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Detail {
    Positions,
    Columns,
    Rows,
}

/// How one FTS5 table is stored.
pub(super) struct Storage {
    schema: String,
    name: String,
    columns: Vec<String>,
    pub detail: Detail,
    has_content: bool,
    has_lengths: bool,
    /// The number of rows, and the average length of each field. They are read when first needed.
    totals: Option<(u64, Vec<f32>)>,
}

/// The statements that are reused during one callback. None is kept longer, because the host might
/// finalize it.
#[derive(Default)]
pub(super) struct Statements {
    tokens: Option<Statement>,
    lengths: Option<Statement>,
}

impl Storage {
    pub fn new(connection: Connection, index: &Fts5Index) -> Result<Storage> {
        let (schema, name) = (quoted(&index.schema), index.name.clone());
        let option = |name| index.module.fts5_option(name).map(str::to_ascii_lowercase);
        Ok(Storage {
            columns: connection
                .texts(&format!("PRAGMA {schema}.table_info({})", quoted(&name)), COLUMN_NAME)?,
            // FTS5 accepts any prefix of `none`, `column` and `full`.
            detail: match option("detail") {
                Some(detail) if detail.starts_with('n') => Detail::Rows,
                Some(detail) if detail.starts_with('c') => Detail::Columns,
                _ => Detail::Positions,
            },
            has_content: option("content").as_deref() != Some(""),
            has_lengths: option("columnsize").as_deref() != Some("0"),
            schema,
            name,
            totals: None,
        })
    }

    /// A field for each column. Where the index cannot tell them apart, all are one field.
    pub fn fields(&self) -> Vec<Field> {
        let names = if self.detail == Detail::Rows {
            std::slice::from_ref(&self.name)
        } else {
            &self.columns
        };
        let field = |name| {
            let mut field = Field::new(name, 0);
            (field.has_positions, field.is_stored) =
                (self.detail == Detail::Positions, self.has_content);
            field
        };
        names.iter().map(field).collect()
    }

    /// The table, or one of its shadow tables, as SQL.
    fn table(&self, suffix: &str) -> String {
        format!("{}.{}", self.schema, quoted(&format!("{}{suffix}", self.name)))
    }

    /// Gives `found` the rowid, the field and the position of each token that `operand` matches.
    pub fn tokens(
        &self,
        (connection, statements): (Connection, &mut Statements),
        operand: Output<'_>,
        mut found: impl FnMut(i64, usize, u32),
    ) -> Result<()> {
        let statement = prepared(connection, &mut statements.tokens, || {
            let (own_column, function) =
                (format!("t.{}", quoted(&self.name)), POSITIONS.to_string_lossy());
            let positions = match self.detail {
                Detail::Positions => format!("{function}({own_column})"),
                Detail::Columns => format!("{function}({own_column}, 'columns')"),
                Detail::Rows => "NULL".to_owned(),
            };
            format!(
                "SELECT t.rowid, {positions} FROM {} AS t WHERE {own_column} MATCH ?1",
                self.table("")
            )
        })?;
        let mut rows = statement.run(&[operand])?;
        while let Some(row) = rows.next()? {
            let rowid = row.get(0).integer();
            match row.get(1).bytes()? {
                None => found(rowid, 0, 0),
                Some(blob) => decode_positions(blob)
                    .filter(|&(column, _)| column < self.columns.len())
                    .for_each(|(column, position)| found(rowid, column, position)),
            }
        }
        Ok(())
    }

    /// The number of rows, and the average length of each field.
    ///
    /// FTS5 keeps the rows and each column's tokens in row 1 of its `_data` table.
    pub fn totals(&mut self, connection: Connection) -> Result<&(u64, Vec<f32>)> {
        let totals = match self.totals.take() {
            Some(totals) => totals,
            None => {
                let sql = format!("SELECT block FROM {} WHERE id = ?1", self.table("_data"));
                let numbers = varints_of(&mut connection.prepare(sql)?, 1)?;
                let (&rows, tokens) = numbers.split_first().unwrap_or((&0, &[]));
                let average = |tokens: f32| tokens.max(1.0) / rows.max(1) as f32;
                (rows, self.by_field(tokens).map(average).collect())
            }
        };
        Ok(self.totals.insert(totals))
    }

    /// The length of each field of a row, divided by its average. It is 1 if lengths are not kept.
    pub fn relative_lengths(
        &mut self,
        (connection, statements): (Connection, &mut Statements),
        rowid: i64,
    ) -> Result<Vec<f32>> {
        if !self.has_lengths {
            return Ok(self.by_field(&[]).map(|_| 1.0).collect());
        }
        let sql = || format!("SELECT sz FROM {} WHERE id = ?1", self.table("_docsize"));
        let tokens = varints_of(prepared(connection, &mut statements.lengths, sql)?, rowid)?;
        let mut lengths: Vec<_> = self.by_field(&tokens).collect();
        lengths
            .iter_mut()
            .zip(&self.totals(connection)?.1)
            .for_each(|(length, mean)| *length /= mean);
        Ok(lengths)
    }

    /// A count for each field, from those of the columns.
    fn by_field(&self, counts: &[u64]) -> impl Iterator<Item = f32> {
        let fields = if self.detail == Detail::Rows { 1 } else { self.columns.len() };
        (0..fields).map(move |field| match self.detail {
            Detail::Rows => counts.iter().map(|&count| count as f32).sum(),
            _ => counts.get(field).map_or(0.0, |&count| count as f32),
        })
    }

    /// The texts of a row's field.
    pub fn texts(&self, connection: Connection, rowid: i64, field: usize) -> Result<Vec<String>> {
        let columns = if self.detail == Detail::Rows {
            &self.columns[..]
        } else {
            &self.columns[field..=field]
        };
        let selected: Vec<_> =
            columns.iter().map(|column| format!("t.{}", quoted(column))).collect();
        let sql = format!(
            "SELECT {} FROM {} AS t WHERE t.rowid = ?1",
            selected.join(", "),
            self.table("")
        );
        let rows = connection.prepare(sql)?.map(&[Output::Integer(rowid)], |row| {
            (0..columns.len())
                .map(|at| Ok(row.get(at).text()?.into_owned()))
                .collect::<Result<Vec<_>>>()
        })?;
        Ok(rows.concat())
    }
}

/// The statement in `slot`, which is prepared on first use.
fn prepared(
    connection: Connection,
    slot: &mut Option<Statement>,
    sql: impl FnOnce() -> String,
) -> Result<&mut Statement> {
    match slot {
        Some(statement) => Ok(statement),
        None => Ok(slot.insert(connection.prepare(sql())?)),
    }
}

/// The numbers in the BLOB that a statement selects for an id. There are none if it selects no row.
fn varints_of(statement: &mut Statement, id: i64) -> Result<Vec<u64>> {
    let mut rows = statement.run(&[Output::Integer(id)])?;
    let blob = rows.next()?.map(|row| row.get(0).bytes()).transpose()?.flatten();
    Ok(varints(blob.unwrap_or_default()).collect())
}

/// SQLite's variable-length integers: seven bits a byte, highest first, and the top bit set in all
/// bytes but the last. Only numbers from 2⁵⁶ on are written otherwise, and no count is that large.
fn varints(bytes: &[u8]) -> impl Iterator<Item = u64> {
    let numbers = bytes.split_inclusive(|&byte| byte < 0x80);
    numbers.map(|bytes| bytes.iter().fold(0, |number, &byte| number << 7 | u64::from(byte & 0x7f)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn varints_take_seven_bits_a_byte() {
        assert_eq!(Vec::from_iter(super::varints(&[5, 0x81, 0, 0x82, 0x80, 1])), [5, 128, 32769]);
    }
}
