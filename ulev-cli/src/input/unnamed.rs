//! Detects the layout of a word list that has no known header, from the shape of its lines.
//!
//! Each separator is tried in turn. The first one that is followed by a number in enough rows makes
//! the file a list of words and counts. If none does, each line is one entry. Where the file could
//! reasonably be read another way, the user gets a note or an error.

use std::collections::HashSet;

use anyhow::{Result, bail};

use super::fields::{Record, Records, split, split_last, trim, unquoted};
use super::header;
use super::layout::{Layout, Survey};
use super::notes::cite;
use super::number::{is_grouped, is_number};
use super::options::Separator;

/// How many rows are checked for repeated words.
const SAMPLED_ROWS: usize = 1000;

/// Counts of rows that show how well one separator fits a file.
pub struct Tally<'a> {
    separator: Separator,
    pub rows: usize,
    /// The rows that hold the separator.
    pub with_separator: usize,
    /// The rows that have something on both sides of it.
    split: usize,
    /// The rows that have a number after it.
    counted: usize,
    first_uncounted: Option<Record<'a>>,
}

impl<'a> Tally<'a> {
    pub fn of(records: &Records<'a>, separator: Separator) -> Tally<'a> {
        let mut tally = Tally {
            separator,
            rows: 0,
            with_separator: 0,
            split: 0,
            counted: 0,
            first_uncounted: None,
        };
        // The 007 of "Agent 007" is part of a name.
        let is_padded = |last: &str| matches!(last.as_bytes(), [b'0', b'0'..=b'9', ..]);
        let is_count =
            |last: &str| is_number(last) && !(separator == Separator::Space && is_padded(last));
        for row in records.rows(separator) {
            let (head, last) = split_last(row.text, separator);
            let has_separator = last.is_some() || trim(row.text).len() > head.len();
            tally.rows += 1;
            tally.with_separator += usize::from(has_separator);
            tally.split += usize::from(last.is_some());
            if last.is_some_and(|last| is_count(&last)) {
                tally.counted += 1;
            } else {
                tally.first_uncounted.get_or_insert(row);
            }
        }
        tally
    }

    pub fn is_mostly_counted(&self) -> bool {
        2 * self.counted > self.rows
    }
}

impl<'a> Survey<'a, '_> {
    /// The layout of words without a known header or an option to go by.
    pub fn unnamed_words(&mut self) -> Result<Layout> {
        let Some(first) = self.records.clone().next() else { return Ok(Layout::Plain) };
        let mut tallies = Vec::new();
        let space = self.hinted.is_none().then_some(Separator::Space);
        for separator in self.table_separators().into_iter().chain(space) {
            if self.records.has(separator.char()) {
                let tally = Tally::of(&self.records, separator);
                if let Some(layout) = self.counted(&tally)? {
                    return Ok(layout);
                }
                tallies.push(tally);
            }
        }
        self.check_plain_is_unambiguous(first, &tallies)?;
        Ok(Layout::Plain)
    }

    /// The layout, if the rows are words followed by this separator and a count. Also skips a
    /// header.
    fn counted(&mut self, tally: &Tally<'a>) -> Result<Option<Layout>> {
        let separator = tally.separator;
        let rows = self.records.rows(separator);
        let Some(first) = rows.clone().next() else { return Ok(None) };
        let first_count = split_last(first.text, separator).1;
        let may_be_header = self.options.skip.is_none()
            && tally.rows > 1
            && first_count.as_ref().is_some_and(|name| match separator {
                Separator::Space => header::names_counts(name),
                _ => !is_number(name) && tally.counted + 1 == tally.rows,
            });
        let mostly_numbers = 2 * tally.counted > tally.split - usize::from(may_be_header);
        let is_table = tally.with_separator == tally.rows;
        let fits = match separator {
            Separator::Space => tally.counted + usize::from(may_be_header) == tally.rows,
            Separator::Tab if !is_table && self.all_end_in_counts() => false,
            // A tab is never meant as part of an entry, so some lines may lack a count.
            Separator::Tab => mostly_numbers,
            _ => is_table && mostly_numbers,
        };
        if !fits {
            let is_one_column = is_table && tally.split == 0 && separator != Separator::Space;
            return Ok(is_one_column.then_some(Layout::Counted(separator)));
        }
        if may_be_header {
            if !first_count.is_some_and(|name| header::names_counts(&name)) {
                self.notes.add(first.line, first.text, "is taken for a header. See --skip");
            }
            self.records =
                self.records.clone().below(first.line + first.text.matches('\n').count());
        }
        self.check_counts_are_unambiguous(separator)?;
        Ok(Some(Layout::Counted(separator)))
    }

    /// Whether every line has a count, after a space or a tab.
    fn all_end_in_counts(&self) -> bool {
        Tally::of(&self.records, Separator::Space).first_uncounted.is_none()
    }

    /// Fails or adds a note if the numbers that end the rows may be something other than counts.
    fn check_counts_are_unambiguous(&mut self, separator: Separator) -> Result<()> {
        let rows = self.records.rows(separator);
        let Some(first) = rows.clone().next() else { return Ok(()) };
        let cited = cite(first.line, first.text);
        let name = separator.name();
        let all = |test: &dyn Fn(&str) -> bool| rows.clone().all(|row| test(trim(row.text)));
        let is_one_number = |row: &str| match separator {
            Separator::Space => row.split_whitespace().all(is_number),
            _ => is_grouped(row),
        };
        if all(&is_one_number) {
            bail!(
                "{cited} may be one entry, or an entry and its count. \
                 Say which with --separator none or --separator {name}"
            );
        }
        let ends_grouped = |row: &str| row.rsplit_once(' ').is_some_and(|(_, n)| is_grouped(n));
        if separator == Separator::Comma && all(&|row| ends_grouped(row) && !row.contains(", ")) {
            bail!(
                "{cited} may have its count after the space or after the comma. \
                 Say which with --separator space or --separator comma"
            );
        }
        if separator == Separator::Space {
            // A list with counts names each word once. If the words repeat a lot, as in `Room 1`
            // and `Room 2`, the numbers probably belong to them.
            let words: Vec<_> =
                rows.take(SAMPLED_ROWS).map(|row| split_last(row.text, separator).0).collect();
            if 2 * words.iter().collect::<HashSet<_>>().len() <= words.len() {
                let remark = "is read as a word and its count, like every line. \
                              If the numbers belong to the entries, use --separator none";
                self.notes.add(first.line, first.text, remark);
            }
        } else if all(&|row| split(row, separator).len() > 2) {
            bail!("{cited} has more than two columns. {CHOOSE}");
        }
        Ok(())
    }

    /// Fails or adds a note if a file that is read as plain entries may have columns or a header.
    fn check_plain_is_unambiguous(
        &mut self,
        first: Record<'_>,
        tallies: &[Tally<'_>],
    ) -> Result<()> {
        if let Some(tally) = tallies.iter().find(|tally| tally.is_mostly_counted()) {
            let odd = tally.first_uncounted.unwrap_or(first);
            let remark = format!(
                "has no count, so the numbers on other lines are read as part of their entries. \
                 Say which is right with --separator {} or --separator none, \
                 or leave out a header with --skip",
                tally.separator.name()
            );
            self.notes.add(odd.line, odd.text, &remark);
            return Ok(());
        }
        let is_table = |tally: &&Tally<'_>| tally.split == tally.rows && tally.rows > 1;
        let starts_with_count = |record: Record<'_>| {
            trim(record.text).split_once(' ').is_some_and(|(start, _)| is_number(start))
        };
        let remark = match tallies.iter().find(is_table).map(|tally| tally.separator) {
            Some(Separator::Tab) => {
                bail!(
                    "{} has columns, and no count in the last. {CHOOSE}",
                    cite(first.line, first.text)
                )
            }
            Some(Separator::Comma | Separator::Semicolon | Separator::Other(_)) => {
                "is read as one entry, like every line. \
                 Say which is right with --columns or --separator none"
            }
            Some(_) if self.records.clone().all(starts_with_count) => {
                "is read as one entry, like every line. If the numbers are counts, use --columns 2,1"
            }
            _ if self.options.skip.is_some() || !header::names_words(&unquoted(first.text)) => {
                return Ok(());
            }
            _ => "is read as an entry. Say whether it is a header with --skip 1 or --skip 0",
        };
        self.notes.add(first.line, first.text, remark);
        Ok(())
    }
}

const CHOOSE: &str = "Name the column of the word and that of any count, as in --columns 1 or \
                      --columns 1,3, or keep whole lines with --separator none";
