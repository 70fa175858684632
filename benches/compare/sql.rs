//! The scalar SQL functions, against the cheapest scan that SQLite can do and against the peers.

use std::path::Path;

use rusqlite::Connection;
use ulev_core::{Metric, Pattern};

use crate::Result;
use crate::report::{Case, Report};
use crate::sql_peers::{SPELLFIX, SQLEAN};
use crate::workload::Workload;

/// A connection that has ulev.
pub fn open(path: impl AsRef<Path>) -> Result<Connection> {
    #[allow(unsafe_code)]
    // SAFETY: `init` is an extension entry point, and it opens no connection.
    unsafe { rusqlite::auto_extension::register_auto_extension(ulev_sqlite::init) }?;
    Ok(Connection::open(path)?)
}

/// Makes the table `name(w)`.
pub fn store(db: &Connection, name: &str, texts: &[String]) -> Result {
    db.execute_batch(&format!("CREATE TABLE {name}(w TEXT); BEGIN"))?;
    let mut insert = db.prepare(&format!("INSERT INTO {name} VALUES (?)"))?;
    texts.iter().try_for_each(|text| insert.execute([text]).map(drop))?;
    Ok(db.execute_batch("COMMIT")?)
}

/// Counts the rows of a `FROM` clause, in which `?1` is the query.
pub fn counter<'a>(db: &'a Connection, from: &str) -> impl FnMut(&&str) -> u32 + use<'a> {
    let mut statement = db.prepare(&format!("SELECT count(*), ?1 FROM {from}")).expect("valid SQL");
    move |query| statement.query_row([query], |row| row.get(0)).expect("valid SQL")
}

pub fn run(workload: &Workload, report: &mut Report) -> Result {
    let db = open(":memory:")?;
    store(&db, "words", &workload.words)?;
    let queries = workload.queries_for_scans(4_000_000);
    for (name, from) in [
        ("sql-scan", "words WHERE ulev_match(w, ?1, 2, 't')"),
        ("sql-join", "(SELECT ?1 AS q LIMIT 1) CROSS JOIN words WHERE ulev_match(w, q, 2, 't')"),
    ] {
        let case = Case { name, n: 2, peer: "a scan for length(w) = 99" };
        let mut ours = counter(&db, from);
        case.check(&queries, |query| {
            let pattern = Pattern::new(query, 2, &Metric::transposition()).expect("a short query");
            workload.words.iter().filter(|w| pattern.is_match(w)).count() == ours(query) as usize
        })?;
        report.time(case, &queries, ours, counter(&db, "words WHERE length(w) = 99"));
    }
    two_columns(&db, workload, report)?;

    // sqlean refuses text that is not ASCII.
    if workload.words.iter().chain(&workload.queries).all(|w| w.is_ascii()) && SQLEAN.load(&db)? {
        report.race(
            Case { name: "sql-sqlean", n: 2, peer: "sqlean's levenshtein" },
            &workload.queries_for_scans(1_000_000),
            counter(&db, "words WHERE ulev_match(w, ?1, 2)"),
            counter(&db, "words WHERE levenshtein(w, ?1) <= 2"),
        )?;
    }
    if SPELLFIX.load(&db)? {
        weighted(&db, workload, report)?;
    }
    Ok(())
}

/// Vowels for one another, doubled letters and some spellings, up to two ordinary edits.
fn weighted(db: &Connection, workload: &Workload, report: &mut Report) -> Result {
    db.execute_batch(
        "CREATE TABLE costs(iLang, cFrom, cTo, iCost);
         WITH vowels(v) AS (VALUES ('a'), ('e'), ('i'), ('o'), ('u')),
              doubles(d) AS (VALUES ('c'), ('l'), ('m'), ('n'), ('p'), ('r'), ('s'), ('t')),
              pairs(a, b, cost) AS (
                SELECT a.v, b.v, 60 FROM vowels a, vowels b WHERE a.v < b.v
                UNION ALL SELECT d, d || d, 40 FROM doubles
                UNION ALL VALUES ('f', 'ph', 30), ('c', 'k', 50), ('s', 'z', 50), ('ie', 'ei', 30))
         INSERT INTO costs SELECT 0, a, b, cost FROM pairs UNION ALL SELECT 0, b, a, cost FROM pairs;",
    )?;
    db.query_row("SELECT editdist3('costs')", [], |_| Ok(()))?;
    let model = "(SELECT ulev_costs(cFrom, cTo, iCost) FROM costs)";
    report.race(
        Case { name: "sql-editdist3", n: 2, peer: "spellfix1's editdist3" },
        &workload.queries_for_scans(500_000),
        counter(db, &format!("words WHERE ulev_match(w, ?1, 200, {model})")),
        counter(db, "words WHERE editdist3(?1, w) <= 200"),
    )
}

/// Both sides change with every row, so no pattern can be kept.
fn two_columns(db: &Connection, workload: &Workload, report: &mut Report) -> Result {
    store(db, "queries", &workload.queries)?;
    db.execute(
        "CREATE TABLE pairs AS
         SELECT words.w, queries.w AS q FROM words JOIN queries ON queries.rowid = 1 + (words.rowid - 1) % ?",
        [workload.queries.len() as u32],
    )?;
    let case = Case { name: "sql-pairs", n: 2, peer: "a scan for length(w) + length(q) = 99" };
    let mut ours = counter(db, "pairs WHERE ulev_match(w, q, 2, 't')");
    let mut exact = counter(db, "pairs WHERE ulev_distance(w, q, 't') <= 2");
    case.check(&[""], |query| ours(query) == exact(query))?;
    report.time(case, &[""], ours, counter(db, "pairs WHERE length(w) + length(q) = 99"));
    Ok(())
}
