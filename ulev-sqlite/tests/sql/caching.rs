//! When a lexicon is kept, and what limits it.

use crate::{column, error, fill, method, open, open_file, value, warm};

fn words() -> String {
    format!("CREATE TABLE t(w UNIQUE); CREATE TABLE u(w); {}{}", fill("t"), fill("u"))
}

#[test]
fn a_write_between_searches_keeps_it_from_building() {
    let db = open(&words());
    for round in 0..200 {
        assert_eq!(method(&db, "t"), "index");
        db.execute("INSERT INTO t VALUES (?)", [round]).unwrap();
    }
    assert!(warm(&db, "t"));
    db.execute_batch("CREATE TEMP TABLE log(w)").unwrap();
    assert!(warm(&db, "t"));
    db.execute_batch("INSERT INTO log VALUES (1)").unwrap();
    assert_eq!(method(&db, "t"), "lexicon");
}

#[test]
fn a_statement_that_writes_elsewhere_gets_a_lexicon() {
    let join = "SELECT ulev_method AS way FROM u, ulev_search('t', 'w', u.w, 0)";
    for write in [
        format!("CREATE TABLE log(way); INSERT INTO log {join}"),
        format!("CREATE TABLE log AS {join}"),
        "CREATE TABLE log AS SELECT w AS way FROM u; BEGIN; INSERT INTO t VALUES ('new');
         UPDATE log SET way = (SELECT ulev_method FROM ulev_search('t', 'w', way, 0))"
            .to_owned(),
    ] {
        let db = open(&format!("{} {write}", words()));
        assert_eq!(column::<String>(&db, "SELECT DISTINCT way FROM log"), ["index", "lexicon"]);
    }
}

#[test]
fn the_limit_holds_for_all_columns_together() {
    let db = open(&words().replace(" UNIQUE", ""));
    assert_eq!(value::<i64>(&db, "ulev_cache_limit()"), 128 << 20);
    assert!(warm(&db, "t") && warm(&db, "u") && method(&db, "t") == "lexicon");

    // The least limit that holds one of the two equal columns cannot hold both.
    let fits = |limit: &i64| {
        assert_eq!(value::<i64>(&db, &format!("ulev_cache_limit({limit})")), *limit);
        warm(&db, "t") && method(&db, "t") == "lexicon"
    };
    assert!(!fits(&0));
    let least = (0..40).map(|step| (10_000.0 * 1.2f64.powi(step)) as i64).find(fits).unwrap();
    assert!(least > 10_000);
    assert!(warm(&db, "u"));
    assert_eq!(method(&db, "t"), "scan");

    assert!(error(&db, "SELECT ulev_cache_limit(-1)").contains("invalid limit \"-1\""));
    assert!(error(&db, "SELECT ulev_cache_limit('1MB')").contains("invalid limit \"1MB\""));
}

#[test]
fn a_column_with_a_very_long_value_gets_none() {
    for (len, expected) in [(65_536, "lexicon"), (65_537, "scan")] {
        let db = open(&format!("{} INSERT INTO u VALUES (zeroblob({len}))", words()));
        let methods: Vec<_> = (0..500).map(|_| method(&db, "u")).collect();
        assert_eq!(methods[499], expected);
    }
}

#[test]
fn connections_on_several_threads_search_while_each_writes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("words.db");
    open_file(&path).execute_batch(&format!("PRAGMA journal_mode = WAL; {}", words())).unwrap();
    let work = |thread: usize| {
        let db = open_file(&path);
        db.execute_batch("PRAGMA synchronous = OFF").unwrap();
        for round in 0..5 {
            db.execute("INSERT INTO t VALUES (?)", [format!("hello{thread}{round}")]).unwrap();
            for _ in 0..50 {
                let agree = "(SELECT count(*) FROM ulev_search('t', 'w', 'hello', 2))
                           = (SELECT count(*) FROM t WHERE ulev_match(w, 'hello', 2))";
                assert!(value::<bool>(&db, agree));
            }
        }
        db
    };
    let connections: Vec<_> = std::thread::scope(|scope| {
        let threads = [0, 1, 2, 3].map(|thread| scope.spawn(move || work(thread)));
        threads.map(|thread| thread.join().unwrap()).into()
    });
    for db in connections {
        assert!(warm(&db, "t"));
        assert_eq!(value::<i64>(&db, "count(*) FROM ulev_search('t', 'w', 'hello', 2)"), 21);
        db.close().unwrap();
    }
}
