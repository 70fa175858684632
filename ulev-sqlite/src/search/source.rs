//! One column that is searched, and the choice of a way to search it.

use super::column::{Column, Work};
use super::found::Matches;
use super::freshness::{Stamp, Watch, is_being_written};
use super::snapshot::{BASE_WORK, CHARACTER_WORK, ROW_WORK, Snapshot};
use super::{Method, Query};
use crate::error::{DENIED, ERROR, Result};
use crate::ffi::Connection;
use crate::schema::Table;

pub(super) struct Source {
    column: Column,
    watch: Option<Watch>,
    stamp: Option<Stamp>,
    cache: Cache,
}

/// What is known about the values under the current stamp.
enum Cache {
    /// A snapshot is made once the searches have cost as much as it would. However soon a write
    /// then comes, the total is at most twice that of never making one.
    Saving {
        spent: Work,
        least_price: Work,
    },
    Kept(Box<Snapshot>),
    Refused,
}

const NOTHING_SPENT: Cache = Cache::Saving { spent: 0, least_price: BASE_WORK };

/// What the connection contributes to a search.
#[derive(Clone, Copy)]
pub(super) struct Conditions {
    pub run: u64,
    pub memory_limit: usize,
}

impl Source {
    pub fn open(connection: Connection, table: &str, column: &str) -> Result<Source> {
        let inspect = || {
            let Some(table) = Table::find(connection, table)? else { return Ok(None) };
            Ok(Some((Column::new(connection, &table, column)?, Watch::new(connection, &table)?)))
        };
        // A table that is built in, or whose schema an authorizer hides, can still be scanned.
        let inspected: Result<_> = inspect();
        let inspected =
            inspected.or_else(|error| if error.is(DENIED) { Ok(None) } else { Err(error) });
        let (column, watch) =
            inspected?.unwrap_or_else(|| (Column::unindexed(connection, table, column), None));
        Ok(Source { column, watch, stamp: None, cache: NOTHING_SPENT })
    }

    /// `None` if the source is out of date, and has to be opened again.
    pub fn search(
        &mut self,
        query: &Query<'_>,
        conditions: Conditions,
    ) -> Result<Option<(Matches, Method)>> {
        let Source { column, watch, stamp, cache } = self;
        let (mut version, mut locks) = (None, None);
        if let Some(Watch { schema, probe }) = watch {
            let probe = locks.insert(probe.run(&[])?);
            let is_outdated = match probe.next() {
                Ok(_) => probe.was_recompiled(),
                Err(error) if error.is(ERROR) || error.is(DENIED) => true,
                Err(error) => return Err(error),
            };
            if is_outdated && stamp.is_some() {
                return Ok(None);
            }
            version = column.connection.data_version(schema).filter(|_| !is_outdated);
        }
        let now = version.map_or_else(
            || Stamp::Running { run: conditions.run, changes: column.connection.total_changes() },
            |version| Stamp::Committed { version },
        );
        if stamp.replace(now).is_some_and(|before| before != now) {
            if locks.is_none() {
                return Ok(None);
            }
            *cache = NOTHING_SPENT;
        }
        cache.reconsider(column, now, conditions.memory_limit)?;
        Ok(Some(match cache {
            Cache::Kept(snapshot) => (snapshot.search(query)?, Method::Lexicon),
            Cache::Saving { spent, .. } => column.search(query, spent)?,
            Cache::Refused => column.search(query, &mut 0)?,
        }))
    }

    /// Whether what the source knows can be trusted after the running statements end.
    pub fn outlasts_statements(&self) -> bool {
        self.watch.is_some() && matches!(self.stamp, Some(Stamp::Committed { .. }))
    }

    pub fn memory_usage(&self) -> usize {
        match &self.cache {
            Cache::Kept(snapshot) => snapshot.memory_usage(),
            _ => 0,
        }
    }

    /// Drops the snapshot, and makes no other until the values change.
    pub fn refuse(&mut self) {
        self.cache = Cache::Refused;
    }
}

impl Cache {
    /// Makes the snapshot if it is paid for.
    fn reconsider(&mut self, column: &Column, stamp: Stamp, memory_limit: usize) -> Result<()> {
        let Cache::Saving { spent, least_price } = self else { return Ok(()) };
        if spent < least_price || memory_limit == 0 {
            return Ok(());
        }
        // Counting stops at twice the rows that are paid for, so it stays a small part of the work.
        let (rows, characters) = column.size(2 * *spent / ROW_WORK)?;
        *least_price = BASE_WORK + rows * ROW_WORK + characters * CHARACTER_WORK;
        if spent < least_price {
            return Ok(());
        }
        *self = match stamp {
            Stamp::Running { .. } if is_being_written(column)? => Cache::Refused,
            _ => Snapshot::read(column, memory_limit)?
                .map(Box::new)
                .map_or(Cache::Refused, Cache::Kept),
        };
        Ok(())
    }
}
