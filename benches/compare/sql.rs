//! The SQL functions against the cheapest scan that SQLite can do.

use rusqlite::Connection;
use ulev_core::{Metric, Pattern};

use crate::Result;
use crate::report::{Case, Report};
use crate::workload::Workload;

pub fn run(workload: &Workload, report: &mut Report) -> Result {
    #[allow(unsafe_code)]
    // SAFETY: `init` is an extension entry point, and it opens no connection.
    unsafe { rusqlite::auto_extension::register_auto_extension(ulev_sqlite::init) }?;
    let db = Connection::open_in_memory()?;
    db.execute_batch("CREATE TABLE words(w TEXT); BEGIN")?;
    for word in &workload.words {
        db.prepare_cached("INSERT INTO words VALUES (?)")?.execute([word])?;
    }
    db.execute_batch("COMMIT")?;

    let count = |rest: &str, query: &str| -> u32 {
        let statement = db.prepare_cached(&format!("SELECT count(*), ?1 FROM {rest}"));
        statement.and_then(|mut s| s.query_row([query], |row| row.get(0))).expect("valid SQL")
    };
    let queries = workload.queries_for_scans(4_000_000);
    let peer = "a scan for length(w) = 99";
    for (name, rest) in [
        ("sql-scan", "words WHERE ulev_match(w, ?1, 2, 't')"),
        ("sql-join", "(SELECT ?1 AS q LIMIT 1) CROSS JOIN words WHERE ulev_match(w, q, 2, 't')"),
    ] {
        let case = Case { name, n: 2, peer };
        case.check(&queries, |query| {
            let pattern = Pattern::new(query, 2, &Metric::transposition()).expect("a short query");
            workload.words.iter().filter(|w| pattern.is_match(w)).count()
                == count(rest, query) as usize
        })?;
        report.time(case, &queries, |q| count(rest, q), |q| count("words WHERE length(w) = 99", q));
    }
    Ok(())
}
