//! `ulev_search` on an indexed column of a database file.

use std::path::Path;
use std::time::Instant;

use rusqlite::Connection;
use ulev_core::Metric;

use crate::Result;
use crate::report::{Case, Report};
use crate::sql::{counter, open, store};
use crate::sql_peers::SPELLFIX;
use crate::workload::Workload;

const SCAN: &str = "a scan with ulev_match";
const UNCACHED: &str = "the same with ulev_cache_limit(0)";
/// The default is too small for millions of words.
const CACHE_LIMIT: i64 = 1 << 30;
/// The rows of the table that `sql-insert-select` looks up in one statement.
const TYPOS_IN_A_STATEMENT: usize = 500;

fn search(n: u32) -> String {
    format!("ulev_search('words', 'w', ?1, {n})")
}

fn scan(n: u32) -> String {
    format!("words WHERE ulev_match(w, ?1, {n})")
}

/// A new database file with the indexed table `words(w)`.
fn create(path: &Path, workload: &Workload) -> Result<Connection> {
    let db = open(path)?;
    store(&db, "words", &workload.words)?;
    db.execute_batch("CREATE INDEX by_word ON words(w)")?;
    Ok(db)
}

fn limit_cache(db: &Connection, bytes: i64) -> Result {
    Ok(db.query_row("SELECT ulev_cache_limit(?)", [bytes], |_| Ok(()))?)
}

pub fn run(workload: &Workload, report: &mut Report) -> Result {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("words.db");
    let (db, queries) = (create(&path, workload)?, &workload.queries);

    for n in report.bounds(1..=2) {
        let first = |from: &str, query| counter(&open(&path).expect("it opens"), from)(query);
        let (ours, theirs) = (|query| first(&search(n), query), |query| first(&scan(n), query));
        report.race(Case::new("sql-first", n, SCAN), queries, ours, theirs)?;
    }

    limit_cache(&db, CACHE_LIMIT)?;
    searches_until_kept(&db, queries)?;
    let case = Case::new("sql-repeat", 2, SCAN);
    report.race(case, queries, counter(&db, &search(2)), counter(&db, &scan(2)))?;
    if SPELLFIX.load(&db)? {
        db.execute_batch(
            "CREATE VIRTUAL TABLE spelling USING spellfix1; INSERT INTO spelling(word) SELECT w FROM words",
        )?;
        searches_until_kept(&db, queries)?;
        // spellfix1 has no bound, so the two sides' answers cannot be compared.
        let case = Case::new("sql-repeat-spellfix", 2, "spellfix1's 20 guesses, with no bound");
        let guesses = counter(&db, "spelling WHERE word MATCH ?1");
        report.race_by(case, queries, counter(&db, &search(2)), guesses, |query, count, _| {
            let hits = workload.lexicon().search(query, 2, &Metric::levenshtein());
            hits.is_ok_and(|hits| hits.len() == count as usize)
        })?;
    }
    Ok(())
}

/// Searches until a lexicon answers, and gives the number of searches. It takes the queries from
/// the end, so that those which are timed stay fresh.
fn searches_until_kept(db: &Connection, queries: &[String]) -> Result<usize> {
    let mut kept = counter(db, &format!("{} WHERE ulev_method = 'lexicon'", search(2)));
    let position = queries.iter().rev().cycle().take(20_000).position(|query| kept(query) > 0);
    Ok(1 + position.ok_or("ulev_search keeps no lexicon")?)
}

/// What the cache gains or loses while the database is written to.
pub fn with_writes(workload: &Workload, report: &mut Report) -> Result {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("words.db");
    let (cached, uncached) = (create(&path, workload)?, open(&path)?);
    let typos = &workload.queries[..workload.queries.len().min(TYPOS_IN_A_STATEMENT)];
    store(&cached, "typos", typos)?;
    cached.execute_batch("CREATE TABLE log(w)")?;
    for (db, limit) in [(&cached, CACHE_LIMIT), (&uncached, 0)] {
        db.execute_batch("PRAGMA synchronous = OFF")?;
        limit_cache(db, limit)?;
    }

    // The worst time for a write is just after the lexicon is built.
    let worst = searches_until_kept(&cached, &workload.queries)?;
    for (name, searches_per_write) in [("sql-write-each", 1), ("sql-write-worst", worst)] {
        let rounds: Vec<_> = workload.queries.chunks(searches_per_write).collect();
        let round = |db: &Connection, queries: &[String]| -> u32 {
            db.execute("UPDATE words SET w = w WHERE rowid = 1", []).expect("valid SQL");
            queries.iter().map(counter(db, &search(2))).sum()
        };
        let case = Case::new(name, 2, UNCACHED);
        report.race(case, &rounds, |q| round(&cached, q), |q| round(&uncached, q))?;
    }

    let sql = "INSERT INTO log SELECT word FROM typos, ulev_search('words', 'w', typos.w, 2)";
    let insert = |db: &Connection| -> Result<(usize, f64)> {
        let start = Instant::now();
        Ok((db.execute(sql, [])?, start.elapsed().as_secs_f64() * 1e6 / typos.len() as f64))
    };
    let ((our_rows, ours), (their_rows, theirs)) = (insert(&cached)?, insert(&uncached)?);
    let case = Case::new("sql-insert-select", 2, UNCACHED);
    if our_rows != their_rows {
        return Err(case.disagreement(sql));
    }
    report.row(case, ours, theirs, "µs");
    Ok(())
}
