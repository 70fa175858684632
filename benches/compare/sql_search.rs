//! `ulev_search` on an indexed column of a database file.

use rusqlite::Connection;
use ulev_core::Metric;

use crate::Result;
use crate::report::{Case, Report};
use crate::sql::{counter, open, store};
use crate::sql_peers::SPELLFIX;
use crate::workload::Workload;

const SCAN: &str = "a scan with ulev_match";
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
    store(&db, &workload.words)?;
    db.execute_batch("CREATE INDEX by_word ON words(w)")?;
    let queries = &workload.queries;

    for n in report.bounds(1..=2) {
        let first = |from: &str, query| counter(&open(&path).expect("it opens"), from)(query);
        let (ours, theirs) = (|query| first(&search(n), query), |query| first(&scan(n), query));
        report.race(Case::new("sql-first", n, SCAN), queries, ours, theirs)?;
    }

    db.query_row("SELECT ulev_cache_limit(?)", [CACHE_LIMIT], |_| Ok(()))?;
    search_until_kept(&db, queries)?;
    let case = Case::new("sql-repeat", 2, SCAN);
    report.race(case, queries, counter(&db, &search(2)), counter(&db, &scan(2)))?;
    if SPELLFIX.load(&db)? {
        db.execute_batch(
            "CREATE VIRTUAL TABLE spelling USING spellfix1; INSERT INTO spelling(word) SELECT w FROM words",
        )?;
        search_until_kept(&db, queries)?;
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

/// Searches until a lexicon answers. It takes the queries from the end, so that those which are
/// timed stay fresh.
fn search_until_kept(db: &Connection, queries: &[String]) -> Result {
    let mut kept = counter(db, &format!("{} WHERE ulev_method = 'lexicon'", search(2)));
    let is_kept = queries.iter().rev().cycle().take(20_000).any(|query| kept(query) > 0);
    if is_kept { Ok(()) } else { Err("ulev_search keeps no lexicon".into()) }
}
