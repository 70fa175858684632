//! The scalar SQL functions, against the cheapest scan that SQLite can do and against the peers.

use std::path::Path;

use rusqlite::Connection;
use ulev_core::Metric;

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

/// Makes the table `words(w)`.
pub fn store(db: &Connection, texts: &[String]) -> Result {
    db.execute_batch("CREATE TABLE words(w TEXT); BEGIN")?;
    let mut insert = db.prepare("INSERT INTO words VALUES (?)")?;
    texts.iter().try_for_each(|text| insert.execute([text]).map(drop))?;
    Ok(db.execute_batch("COMMIT")?)
}

/// Counts the rows of a `FROM` clause, in which `?1` is the query.
pub fn counter<'a>(db: &'a Connection, from: &str) -> impl FnMut(&String) -> u32 + use<'a> {
    let mut statement = db.prepare(&format!("SELECT count(*), ?1 FROM {from}")).expect("valid SQL");
    move |query| statement.query_row([query], |row| row.get(0)).expect("valid SQL")
}

pub fn run(workload: &Workload, report: &mut Report) -> Result {
    let db = open(":memory:")?;
    store(&db, &workload.words)?;
    report.race_by(
        Case::new("sql-scan", 2, "a scan for length(w) = 99"),
        &workload.queries,
        counter(&db, "words WHERE ulev_match(w, ?1, 2, 't')"),
        counter(&db, "words WHERE length(w) = 99"),
        |query, count, _| {
            let hits = workload.lexicon().search(query, 2, &Metric::transposition());
            hits.is_ok_and(|hits| hits.len() == count as usize)
        },
    )?;

    // sqlean refuses text that is not ASCII.
    if workload.is_ascii() && SQLEAN.load(&db)? {
        report.race(
            Case::new("sql-sqlean", 2, "sqlean's levenshtein"),
            &workload.queries,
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
        Case::new("sql-editdist3", 2, "spellfix1's editdist3"),
        &workload.queries,
        counter(db, &format!("words WHERE ulev_match(w, ?1, 200, {model})")),
        counter(db, "words WHERE editdist3(?1, w) <= 200"),
    )
}
