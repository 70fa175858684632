//! `ulev_search` on an indexed column of a database file.

use std::path::Path;

use rusqlite::Connection;

use crate::Result;
use crate::report::{Case, Report};
use crate::sql::{counter, open, store};
use crate::sql_peers::SPELLFIX;
use crate::workload::Workload;

const SCAN: &str = "a scan with ulev_match";
const UNCACHED: &str = "the same with ulev_cache_limit(0)";
/// The default is too small for millions of words.
const CACHE_LIMIT: i64 = 1 << 30;

fn search(n: u32) -> String {
    format!("ulev_search('words', 'w', ?1, {n})")
}

fn scan(n: u32) -> String {
    format!("words WHERE ulev_match(w, ?1, {n})")
}

pub fn run(workload: &Workload, report: &mut Report) -> Result {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("words.db");
    let db = open(&path)?;
    store(&db, "words", &workload.words)?;
    store(&db, "typos", &workload.queries)?;
    db.execute_batch("CREATE INDEX by_word ON words(w); CREATE TABLE log(w)")?;

    let few = workload.queries_for_scans(10_000_000);
    let all: Vec<_> = workload.queries.iter().map(String::as_str).collect();
    for n in [1, 2] {
        let first =
            |from: &str, query: &&str| counter(&open(&path).expect("it opens"), from)(query);
        let case = Case { name: "sql-first", n, peer: SCAN };
        report.race(
            case,
            &few,
            |query| first(&search(n), query),
            |query| first(&scan(n), query),
        )?;
    }

    db.query_row("SELECT ulev_cache_limit(?)", [CACHE_LIMIT], |_| Ok(()))?;
    searches_until_kept(&db, &all)?;
    let case = Case { name: "sql-repeat", n: 2, peer: SCAN };
    report.race(case, &few, counter(&db, &search(2)), counter(&db, &scan(2)))?;
    if SPELLFIX.load(&db)? {
        db.execute_batch(
            "CREATE VIRTUAL TABLE spelling USING spellfix1; INSERT INTO spelling(word) SELECT w FROM words",
        )?;
        searches_until_kept(&db, &all)?;
        // spellfix1 gives its 20 best guesses and not every match, so the answers are not compared.
        let case = Case { name: "sql-repeat-spellfix", n: 2, peer: "spellfix1's MATCH" };
        report.time(
            case,
            &few,
            counter(&db, &search(2)),
            counter(&db, "spelling WHERE word MATCH ?1"),
        );
    }
    with_writes(&path, &all, report)
}

/// Searches until a lexicon answers, and gives the number of searches.
fn searches_until_kept(db: &Connection, queries: &[&str]) -> Result<usize> {
    let mut kept = counter(db, &format!("{} WHERE ulev_method = 'lexicon'", search(2)));
    let position = queries.iter().cycle().take(20_000).position(|query| kept(query) > 0);
    Ok(1 + position.ok_or("ulev_search keeps no lexicon")?)
}

fn with_writes(path: &Path, queries: &[&str], report: &mut Report) -> Result {
    let (cached, uncached) = (open(path)?, open(path)?);
    for (db, limit) in [(&cached, CACHE_LIMIT), (&uncached, 0)] {
        db.execute_batch("PRAGMA synchronous = OFF")?;
        db.query_row("SELECT ulev_cache_limit(?)", [limit], |_| Ok(()))?;
    }
    // The worst time for a write is just after the lexicon is built.
    let worst = searches_until_kept(&cached, queries)?;
    for (name, period) in [("sql-write-each", 1), ("sql-write-worst", worst)] {
        let round = |db: &Connection| -> u32 {
            db.execute("UPDATE words SET w = w WHERE rowid = 1", []).expect("valid SQL");
            queries.iter().cycle().take(period).map(counter(db, &search(2))).sum()
        };
        let case = Case { name, n: 2, peer: UNCACHED };
        report.race(case, &[()], |()| round(&cached), |()| round(&uncached))?;
    }
    let sql = "INSERT INTO log SELECT word FROM typos, ulev_search('words', 'w', typos.w, 2)";
    let insert = |db: &Connection| db.execute(sql, []).expect("valid SQL");
    let case = Case { name: "sql-insert-select", n: 2, peer: UNCACHED };
    let timed = |db| {
        let start = std::time::Instant::now();
        (insert(db), start.elapsed().as_secs_f64() * 1e6 / queries.len() as f64)
    };
    let (ours, theirs) = (timed(&cached), timed(&uncached));
    case.check(&[sql], |_| ours.0 == theirs.0)?;
    report.row(case, ours.1, theirs.1, "µs");
    Ok(())
}
