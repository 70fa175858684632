//! Chooses the layout of a file: by the options, then by its header, then by its lines.

use anyhow::{Result, ensure};

use super::fields::{Record, split};
use super::header;
use super::layout::{Kind, Layout, Survey};
use super::number::is_number;
use super::options::Separator;
use super::unnamed::Tally;

/// How many rows from the top are searched for a header, which may stand below a title.
const HEADER_DEPTH: usize = 10;

impl Survey<'_, '_> {
    pub fn layout(&mut self) -> Result<Layout> {
        let named = self.take_header();
        let texts = self.kind.texts();
        let given = &self.options.columns;
        ensure!(
            given.is_empty() || given.len() == texts || given.len() == texts + 1,
            "--columns takes {texts} or {} numbers here, not {}",
            texts + 1,
            given.len()
        );
        let given: Vec<_> = given.iter().map(|&column| usize::from(column) - 1).collect();
        let separator = self.options.separator.or(named.as_ref().map(|named| named.0));

        Ok(match (separator, named) {
            (Some(Separator::None), _) if self.kind == Kind::Words => Layout::Literal,
            _ if !given.is_empty() => match separator.unwrap_or_else(|| self.usual_separator()) {
                Separator::Space if given == [1, 0] && texts == 1 => Layout::CountFirst,
                separator => Layout::Table(separator, given),
            },
            (_, Some((separator, columns))) => Layout::Table(separator, columns),
            _ if self.kind == Kind::Pairs => {
                let separator = separator.unwrap_or_else(|| self.usual_separator());
                let mut rows = self.records.rows(separator);
                let has_counts = rows.any(|row| split(row.text, separator).len() > 2);
                Layout::Table(separator, if has_counts { vec![0, 1, 2] } else { vec![0, 1] })
            }
            (Some(separator), None) => Layout::Counted(separator),
            (None, None) => self.unnamed_words()?,
        })
    }

    /// The separators that a table may have, in the order in which they are tried.
    pub fn table_separators(&self) -> Vec<Separator> {
        match self.options.separator.or(self.hinted) {
            Some(Separator::None | Separator::Space) => Vec::new(),
            Some(given) => vec![given],
            None => Separator::OF_TABLES.to_vec(),
        }
    }

    /// Skips the lines up to and including the header, and returns its separator and columns.
    fn take_header(&mut self) -> Option<(Separator, Vec<usize>)> {
        let records = self.records.clone();
        if let Some(lines) = self.options.skip {
            self.records = records.clone().below(lines);
            return self.known_header(records.take_while(|record| record.line <= lines).last()?);
        }
        let mut candidates = records.clone().take(HEADER_DEPTH);
        let (header, named) = candidates.find_map(|record| {
            let named = self.known_header(record)?;
            // One known title could be an ordinary word. So a header must also name the count, or
            // else be the first row of a table.
            let is_first = records.clone().next().is_some_and(|first| first.line == record.line);
            let is_sure = named.1.len() > self.kind.texts()
                || (is_first && self.is_header_of_table(record, named.0));
            is_sure.then_some((record, named))
        })?;
        for title in records.clone().take_while(|record| record.line < header.line) {
            self.notes.add(title.line, title.text, "is above the header, and left out. See --skip");
        }
        if split(header.text, named.0).len() > named.1.len() {
            self.notes.add(header.line, header.text, "is taken for a header. See --skip");
        }
        self.records = records.below(header.line);
        Some(named)
    }

    /// If a record is a header with known titles, its separator and the columns to read.
    fn known_header(&self, record: Record<'_>) -> Option<(Separator, Vec<usize>)> {
        self.table_separators().into_iter().find_map(|separator| {
            let names = split(record.text, separator);
            let columns = header::columns(&names, self.kind).filter(|_| names.len() > 1)?;
            let below = self.records.clone().below(record.line);
            let may_count = |name: &str| !name.is_empty() && !header::names_ordinals(name);
            // A row such as `word,12` or `word,hits` has an unknown second title. It is an entry
            // with its count, or the header of such entries, and `unnamed` deals with both.
            let is_counted = columns == [0]
                && matches!(&names[..], [_, name] if may_count(name))
                && (is_number(&names[1]) || Tally::of(&below, separator).is_mostly_counted());
            (!is_counted).then_some((separator, columns))
        })
    }

    /// Whether this first row holds no number, and every row below it has the separator.
    fn is_header_of_table(&self, header: Record<'_>, separator: Separator) -> bool {
        let mut below = self.records.rows(separator).skip(1);
        !split(header.text, separator).iter().any(|name| is_number(name))
            && below.all(|row| row.text.contains(separator.char()))
    }

    /// The hinted separator, or else the first that most rows have.
    fn usual_separator(&self) -> Separator {
        let is_common = |&separator: &Separator| {
            let tally = Tally::of(&self.records, separator);
            2 * tally.with_separator > tally.rows
        };
        let fallback = if self.kind == Kind::Words { Separator::Space } else { Separator::Tab };
        self.hinted.or_else(|| Separator::OF_TABLES.into_iter().find(is_common)).unwrap_or(fallback)
    }
}
