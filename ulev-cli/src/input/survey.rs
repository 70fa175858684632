//! Chooses the layout of a file: by the options, then by its header, then by its lines.

use anyhow::{Result, ensure};

use super::fields::{Record, split, trim};
use super::header;
use super::layout::{Kind, Layout, Survey};
use super::number::is_number;
use super::options::Separator;
use super::unnamed::Tally;

/// How far down a header is looked for, below titles and the like.
const HEADER_DEPTH: usize = 10;

impl Survey<'_, '_> {
    pub fn layout(&mut self) -> Result<Layout> {
        self.take_hint();
        let named = self.take_header();
        let (texts, given) = (self.kind.texts(), &self.options.columns);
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
            _ if !given.is_empty() => match separator.unwrap_or_else(|| self.commonest()) {
                Separator::Space if given == [1, 0] && texts == 1 => Layout::CountFirst,
                separator => Layout::Table(separator, given),
            },
            (_, Some((separator, columns))) => Layout::Table(separator, columns),
            _ if self.kind == Kind::Pairs => {
                let separator = separator.unwrap_or_else(|| self.commonest());
                let mut rows = self.records.rows(separator);
                let has_counts = rows.any(|row| split(row.text, separator).len() > 2);
                Layout::Table(separator, if has_counts { vec![0, 1, 2] } else { vec![0, 1] })
            }
            (Some(separator), None) => Layout::Counted(separator),
            (None, None) => self.unnamed_words()?,
        })
    }

    /// Skips the line with which some exports tell Excel their separator.
    fn take_hint(&mut self) {
        let is_hint = |record: &Record<'_>| matches!(trim(record.text), "sep=," | "sep=;" | "sep=");
        if let Some(hint) = self.records.clone().next().filter(is_hint) {
            self.records = self.records.clone().below(hint.line);
        }
    }

    /// Skips the lines down to the header, and returns the columns that it names.
    fn take_header(&mut self) -> Option<(Separator, Vec<usize>)> {
        let records = self.records.clone();
        if let Some(lines) = self.options.skip {
            self.records = records.clone().below(lines);
            return self.named(records.take_while(|record| record.line <= lines).last()?);
        }
        let mut candidates = records.clone().take(HEADER_DEPTH);
        let (header, named) = candidates.find_map(|record| {
            let named = self.named(record)?;
            // Further down, one known name could be chance.
            let is_first = records.clone().next().is_some_and(|first| first.line == record.line);
            let is_sure =
                named.1.len() > self.kind.texts() || (is_first && self.heads(record, named.0));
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

    /// The separator and the columns of a header with known names.
    fn named(&self, record: Record<'_>) -> Option<(Separator, Vec<usize>)> {
        let allowed =
            |separator: &Separator| self.options.separator.is_none_or(|s| s == *separator);
        Separator::OF_TABLES.into_iter().filter(allowed).find_map(|separator| {
            let names = split(record.text, separator);
            let columns = header::columns(&names, self.kind).filter(|_| names.len() > 1)?;
            let below = self.records.clone().below(record.line);
            let may_count = |name: &str| !name.is_empty() && !header::names_ordinals(name);
            // Two columns under any other name are a word and its count, or no header at all.
            let is_counted = columns == [0]
                && matches!(&names[..], [_, name] if may_count(name))
                && (is_number(&names[1]) || Tally::of(&below, separator).is_mostly_counted());
            (!is_counted).then_some((separator, columns))
        })
    }

    /// Whether a row without numbers stands above rows of the same table.
    fn heads(&self, header: Record<'_>, separator: Separator) -> bool {
        let mut below = self.records.rows(separator).skip(1);
        !split(header.text, separator).iter().any(|name| is_number(name))
            && below.all(|row| row.text.contains(separator.char()))
    }

    /// The first separator that most rows have.
    fn commonest(&self) -> Separator {
        let is_common = |&separator: &Separator| {
            let tally = Tally::of(&self.records, separator);
            2 * tally.marked > tally.rows
        };
        let fallback = if self.kind == Kind::Words { Separator::Space } else { Separator::Tab };
        Separator::OF_TABLES.into_iter().find(is_common).unwrap_or(fallback)
    }
}
