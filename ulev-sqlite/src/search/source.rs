//! One searched column, and the choice between searching it through SQL and through a snapshot.

use super::column::{Column, Work};
use super::footprint::is_being_written;
use super::found::Matches;
use super::freshness::{Stamp, Watch};
use super::guard::{Guard, Tripwire};
use super::snapshot::{BASE_WORK, CHARACTER_WORK, ROW_WORK, Snapshot};
use super::{Method, Query};
use crate::error::{DENIED, ERROR, Result};
use crate::ffi::Connection;
use crate::schema::Table;

/// A column, with what the connection has learned from searching it.
pub(super) struct Source {
    column: Column,
    watch: Option<Watch>,
    /// The stamp of the last search. `None` before the first.
    stamp: Option<Stamp>,
    cache: Cache,
}

/// What is known about the values under the current stamp.
enum Cache {
    /// There is no snapshot yet. One is made once the searches have cost as much as making it
    /// would, as in the ski-rental problem. However soon a write then comes, the total is at most
    /// twice that of never making one.
    Counting {
        /// The work of the searches so far.
        spent: Work,
        /// A lower bound on the work of making the snapshot.
        snapshot_work: Work,
    },
    /// A snapshot, with a guard if its stamp is [`Stamp::Running`].
    Kept(Box<Snapshot>, Option<Guard>),
    /// No snapshot will be made under this stamp: it would not fit, or could not be trusted.
    Refused,
}

const NOTHING_SPENT: Cache = Cache::Counting { spent: 0, snapshot_work: BASE_WORK };

/// The state of the connection that a search depends on.
#[derive(Clone, Copy)]
pub(super) struct Conditions {
    /// The number of the current run of a statement.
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

    /// Searches the column. Returns `None` if the table's name may now mean something else, in
    /// which case the source has to be opened again.
    pub fn search(
        &mut self,
        query: &Query<'_>,
        conditions: Conditions,
    ) -> Result<Option<(Matches, Method)>> {
        let Source { column, watch, stamp, cache } = self;
        let connection = column.connection;
        // First take this search's stamp. `locks` keeps the probe running, so that its read locks
        // are held until the search ends.
        let mut version = None;
        let mut locks = None;
        let mut tripwire = None;
        if let Some(watch) = watch {
            let Some(probe) = watch.probe.get() else { return Ok(None) };
            let probe = locks.insert(probe.run(&[])?);
            let is_outdated = match probe.next() {
                Ok(_) => probe.was_recompiled(),
                // It no longer compiles: its database is detached, or an authorizer forbids it.
                Err(error) if error.is(ERROR) || error.is(DENIED) => true,
                Err(error) => return Err(error),
            };
            if is_outdated && stamp.is_some() {
                return Ok(None);
            }
            version = connection.data_version(&watch.schema).filter(|_| !is_outdated);
            tripwire = Some(&mut watch.tripwire);
        }
        let now = version.map_or_else(
            || Stamp::Running { run: conditions.run, changes: connection.total_changes() },
            |version| Stamp::Committed { version },
        );
        // Drop the snapshot if the stamp has changed, or if its guard no longer holds.
        if stamp.replace(now).is_some_and(|before| before != now) {
            // Without a watch, nothing has checked that the name still means the same table.
            let Some(tripwire) = &mut tripwire else { return Ok(None) };
            tripwire.release();
            *cache = NOTHING_SPENT;
        }
        if let Cache::Kept(_, Some(guard)) = cache
            && !guard.holds(connection, tripwire.as_deref_mut())
        {
            *cache = match guard {
                Guard::Tripwire { .. } => NOTHING_SPENT,
                // The application gets control between the statement's rows, so a new snapshot
                // would be dropped just as soon.
                Guard::Undisturbed { .. } => Cache::Refused,
            };
        }
        cache.make_snapshot_if_due(column, now, tripwire, conditions.memory_limit)?;
        Ok(Some(match cache {
            Cache::Kept(snapshot, _) => (snapshot.search(query)?, Method::Lexicon),
            Cache::Counting { spent, .. } => column.search(query, spent)?,
            Cache::Refused => column.search(query, &mut 0)?,
        }))
    }

    /// Called when the last cursor closes. Drops what was valid only during a statement, and
    /// returns whether the source is worth keeping.
    ///
    /// This must not finalize any statement. The cursor may be closing because the host is
    /// finalizing all statements, from a list that it made beforehand.
    pub fn end_run(&mut self) -> bool {
        let Some(watch) = &mut self.watch else { return false };
        if !matches!(self.stamp, Some(Stamp::Committed { .. })) {
            watch.tripwire.release();
            self.cache = NOTHING_SPENT;
        }
        true
    }

    pub fn memory_usage(&self) -> usize {
        match &self.cache {
            Cache::Kept(snapshot, _) => snapshot.memory_usage(),
            _ => 0,
        }
    }

    /// Drops the snapshot, and makes no other until the values change.
    pub fn refuse(&mut self) {
        self.cache = Cache::Refused;
    }
}

impl Cache {
    /// Makes the snapshot if the searches so far have cost as much as that will.
    fn make_snapshot_if_due(
        &mut self,
        column: &Column,
        stamp: Stamp,
        tripwire: Option<&mut Tripwire>,
        memory_limit: usize,
    ) -> Result<()> {
        let Cache::Counting { spent, snapshot_work } = self else { return Ok(()) };
        if spent < snapshot_work || memory_limit == 0 {
            return Ok(());
        }
        // Measure the column, but stop at twice as many rows as the work so far would pay for. If
        // it has more, the next measurement waits until the work has at least doubled. So measuring
        // stays a small part of the total.
        let (rows, characters) = column.size(2 * *spent / ROW_WORK)?;
        *snapshot_work = BASE_WORK + rows * ROW_WORK + characters * CHARACTER_WORK;
        if spent < snapshot_work {
            return Ok(());
        }
        let is_running = matches!(stamp, Stamp::Running { .. });
        let is_safe = !(is_running && is_being_written(column)?);
        let snapshot = if is_safe { Snapshot::read(column, memory_limit)? } else { None };
        *self = snapshot.map_or(Cache::Refused, |snapshot| {
            let guard = is_running.then(|| Guard::set(column.connection, tripwire));
            Cache::Kept(Box::new(snapshot), guard)
        });
        Ok(())
    }
}
