//! Finds a table by name, and tells what kind it is.

mod declaration;

pub(crate) use declaration::Module;

use crate::error::Result;
use crate::ffi::{Connection, Output};

/// `name` as an SQL identifier.
pub(crate) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// A table or view that a database declares.
pub(crate) struct Table {
    pub schema: String,
    pub name: String,
    /// The databases in which the name was looked for, ending with its own.
    pub searched: Vec<String>,
    pub definition: Definition,
}

pub(crate) enum Definition {
    Stored,
    View,
    Virtual(Module),
}

impl Table {
    /// Reads `name` as `schema.table` if there is such a table, and otherwise as one identifier.
    pub fn find(connection: Connection, name: &str) -> Result<Option<Table>> {
        let mut schemas = connection.texts("PRAGMA database_list", 1)?;
        // SQLite looks for an unqualified name in `temp` first.
        schemas.sort_by_key(|schema| schema != "temp");
        let qualified = schemas.iter().filter_map(|schema| {
            let (head, rest) = name.split_at_checked(schema.len())?;
            Some((schema, rest.strip_prefix('.').filter(|_| head.eq_ignore_ascii_case(schema))?))
        });
        let mut searched = Vec::new();
        for (schema, name) in qualified.chain(schemas.iter().map(|schema| (schema, name))) {
            searched.push(schema.clone());
            if let Some(table) = Table::in_schema(connection, schema, name)? {
                return Ok(Some(Table { searched, ..table }));
            }
        }
        Ok(None)
    }

    pub fn in_schema(connection: Connection, schema: &str, name: &str) -> Result<Option<Table>> {
        let mut statement = connection.prepare(format!(
            "SELECT type, rootpage, sql FROM {}.sqlite_master
             WHERE name = ?1 COLLATE NOCASE AND type IN ('table', 'view')",
            quoted(schema)
        ))?;
        let mut definitions = statement.map(&[Output::text(name)], |row| {
            Ok(match (&*row.get(0).text()?, row.get(1).integer()) {
                ("view", _) => Definition::View,
                // A virtual table has no root page.
                (_, 0) => Definition::Virtual(Module::parse(&row.get(2).text()?)),
                _ => Definition::Stored,
            })
        })?;
        Ok(definitions.pop().map(|definition| Table {
            schema: schema.to_owned(),
            name: name.to_owned(),
            searched: vec![schema.to_owned()],
            definition,
        }))
    }

    /// The table's module, if it is a virtual table of one with this name.
    pub fn module(&self, name: &str) -> Option<&Module> {
        match &self.definition {
            Definition::Virtual(module) if module.name.eq_ignore_ascii_case(name) => Some(module),
            _ => None,
        }
    }

    /// For an `fts5vocab` table, the schema and the name of the FTS5 table behind it.
    pub fn vocabulary_of(&self) -> Option<(&str, &str)> {
        match &self.module("fts5vocab")?.names[..] {
            [schema, table, _] => Some((schema, table)),
            [table, _] => Some((&self.schema, table)),
            _ => None,
        }
    }

    /// Whether this is a virtual table that is known to read no table of the application's.
    pub fn is_self_contained(&self) -> bool {
        let has_own_content = |module: &Module| module.fts5_option("content").is_none();
        self.vocabulary_of().is_some() || self.module("fts5").is_some_and(has_own_content)
    }
}
