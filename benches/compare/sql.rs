//! The scalar SQL functions, against the cheapest scan that SQLite can do and against the peers.

use std::path::Path;

use rusqlite::Connection;
use ulev_core::Metric;

use crate::Result;
use crate::report::{Case, Report};
use crate::sql_peers::{SPELLFIX, SQLEAN};
use crate::workload::Workload;

/// How often the table of pairs is scanned. It is far too long for a cache to learn.
const TABLE_SCANS: usize = 8;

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
pub fn counter<'a>(db: &'a Connection, from: &str) -> impl FnMut(&String) -> u32 + use<'a> {
    let mut statement = db.prepare(&format!("SELECT count(*), ?1 FROM {from}")).expect("valid SQL");
    move |query| statement.query_row([query], |row| row.get(0)).expect("valid SQL")
}

pub fn run(workload: &Workload, report: &mut Report) -> Result {
    let db = open(":memory:")?;
    store(&db, "words", &workload.words)?;
    for (name, from) in [
        ("sql-scan", "words WHERE ulev_match(w, ?1, 2, 't')"),
        ("sql-join", "(SELECT ?1 AS q LIMIT 1) CROSS JOIN words WHERE ulev_match(w, q, 2, 't')"),
    ] {
        let case = Case::new(name, 2, "a scan for length(w) = 99");
        let cheapest = counter(&db, "words WHERE length(w) = 99");
        report.race_by(
            case,
            &workload.queries,
            counter(&db, from),
            cheapest,
            |query, count, _| {
                let hits = workload.lexicon().search(query, 2, &Metric::transposition());
                hits.is_ok_and(|hits| hits.len() == count as usize)
            },
        )?;
    }
    two_columns(&db, workload, report)?;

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

/// Both sides change with every row, so no pattern can be kept.
fn two_columns(db: &Connection, workload: &Workload, report: &mut Report) -> Result {
    store(db, "queries", &workload.queries)?;
    db.execute(
        "CREATE TABLE pairs AS
         SELECT words.w, queries.w AS q FROM words JOIN queries ON queries.rowid = 1 + (words.rowid - 1) % ?",
        [workload.queries.len() as u32],
    )?;
    let case = Case::new("sql-pairs", 2, "a scan for length(w) + length(q) = 99");
    let expected = counter(db, "pairs WHERE ulev_distance(w, q, 't') <= 2")(&String::new());
    report.race_by(
        case,
        &vec![String::new(); TABLE_SCANS],
        counter(db, "pairs WHERE ulev_match(w, q, 2, 't')"),
        counter(db, "pairs WHERE length(w) + length(q) = 99"),
        |_, count, _| count == expected,
    )
}
