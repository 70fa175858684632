//! A lexicon never outlives the values that it was made from.

use std::path::Path;

use rusqlite::{Connection, MAIN_DB};

use crate::{column, error, fill, open, open_file, value, warm};

fn words(schema: &str) -> String {
    format!("CREATE TABLE {schema}.t(w); {}", fill(&format!("{schema}.t")))
}

fn near(db: &Connection, table: &str) -> String {
    let sql = format!("SELECT word FROM ulev_search('{table}', 'w', 'helo', 1)");
    column::<String>(db, &sql).join(" ")
}

/// Gives the search every chance to keep a lexicon before each change.
fn follow(db: &Connection, steps: &[(&str, &str)]) {
    for (change, expected) in steps {
        assert!(warm(db, "t") || !db.is_autocommit(), "before {change}");
        db.execute_batch(change).unwrap();
        assert_eq!(near(db, "t"), *expected, "after {change}");
    }
}

#[test]
fn own_writes_and_rollbacks() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, pragma: &str| {
        let db = open_file(&folder.path().join(name));
        db.execute_batch(&format!("PRAGMA synchronous = OFF; PRAGMA {pragma}")).unwrap();
        (db, "main")
    };
    for (db, schema) in [
        (open(""), "main"),
        (open(""), "temp"),
        (open("ATTACH ':memory:' AS aux"), "aux"),
        file("wal", "journal_mode = WAL"),
        file("exclusive", "locking_mode = EXCLUSIVE"),
    ] {
        db.execute_batch(&words(schema)).unwrap();
        follow(
            &db,
            &[
                ("INSERT INTO t VALUES ('help')", "hello help"),
                ("BEGIN; UPDATE t SET w = 'held' WHERE w = 'help'", "held hello"),
                ("SAVEPOINT s; INSERT INTO t VALUES ('halo')", "halo held hello"),
                ("ROLLBACK TO s", "held hello"),
                ("ROLLBACK", "hello help"),
                ("BEGIN; DELETE FROM t WHERE w = 'help'", "hello"),
                ("COMMIT; VACUUM", "hello"),
                (
                    &format!("DROP TABLE t; {} INSERT INTO t VALUES ('hero')", words(schema)),
                    "hello hero",
                ),
                ("ALTER TABLE t RENAME w TO v; ALTER TABLE t ADD w DEFAULT 'hell'", "hell"),
            ],
        );
        db.execute_batch("DROP TABLE t").unwrap();
        assert!(error(&db, "SELECT * FROM ulev_search('t', 'w', '', 1)").contains("no such table"));
        db.close().unwrap();
    }
}

#[test]
fn a_name_that_comes_to_mean_another_table() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second] = ["help", "held"].map(|word| {
        let path = folder.path().join(word);
        let setup = format!("{} INSERT INTO t VALUES ('{word}')", words("main"));
        open_file(&path).execute_batch(&setup).unwrap();
        format!("ATTACH '{}' AS aux", path.display())
    });
    follow(
        &open(&first),
        &[
            (&format!("DETACH aux; {second}"), "held hello"),
            ("CREATE TABLE main.t AS SELECT 'hero' AS w", "hero"),
            ("CREATE TEMP TABLE t AS SELECT 'halo' AS w", "halo"),
            ("DROP TABLE temp.t", "hero"),
        ],
    );
}

#[test]
fn commits_of_another_connection() {
    let folder = tempfile::tempdir().unwrap();
    for mode in ["WAL", "DELETE"] {
        let path = folder.path().join(mode);
        let other = Connection::open(&path).unwrap();
        other.execute_batch(&format!("PRAGMA journal_mode = {mode}; {}", words("main"))).unwrap();
        let readers = [open_file(&path), open(&format!("ATTACH '{}' AS aux", path.display()))];
        for (change, expected) in [
            ("INSERT INTO t VALUES ('help')", "hello help"),
            ("BEGIN; INSERT INTO t VALUES ('held')", "hello help"),
            ("COMMIT", "held hello help"),
            ("DROP TABLE t; CREATE VIEW t AS SELECT 'hero' AS w", "hero"),
        ] {
            assert!(readers.iter().all(|db| warm(db, "t")));
            other.execute_batch(change).unwrap();
            assert!(readers.iter().all(|db| near(db, "t") == expected), "{mode}: {change}");
        }
    }
}

#[test]
fn uncommitted_writes_in_a_shared_cache() {
    let [db, other] = [(); 2].map(|()| open_file(Path::new("file:one?mode=memory&cache=shared")));
    db.execute_batch(&words("main")).unwrap();
    assert!(warm(&db, "t"));
    db.execute_batch("PRAGMA read_uncommitted = ON").unwrap();
    for (change, expected) in
        [("BEGIN; INSERT INTO t VALUES ('help')", "hello help"), ("ROLLBACK", "hello")]
    {
        warm(&db, "t");
        other.execute_batch(change).unwrap();
        assert_eq!(near(&db, "t"), expected);
    }
}

#[test]
fn a_database_that_is_replaced_from_bytes() {
    let mut db = open(&words("main"));
    for word in ["held", "help", "hero"] {
        warm(&db, "t");
        let mut other = open(&format!("{} INSERT INTO t VALUES ('{word}')", words("main")));
        let bytes = other.serialize(MAIN_DB).unwrap();
        db.deserialize_read_exact(MAIN_DB, &bytes[..], bytes.len(), false).unwrap();
        assert_eq!(near(&db, "t"), near(&other, "t"));
    }
}

#[test]
fn a_write_through_a_blob_handle() {
    let db = open(&format!("{} BEGIN IMMEDIATE", words("main")));
    warm(&db, "t");
    db.blob_open(MAIN_DB, c"t", c"w", 501, false).unwrap().write_at(b"helot", 0).unwrap();
    assert_eq!(near(&db, "t"), "helot");
}

#[test]
fn a_view_is_read_again_by_each_statement() {
    let db = open(&format!(
        "{} CREATE TABLE log(w);
         CREATE VIEW v AS SELECT w FROM t UNION ALL SELECT 'hel' || last_insert_rowid()",
        words("main")
    ));
    // A statement that is left open keeps its cursor, and must not lend its lexicon to others.
    let mut paused = db.prepare("SELECT ulev_method FROM t, ulev_search('v', 'w', w, 0)").unwrap();
    let mut methods = paused.query_map([], |row| row.get::<_, String>(0)).unwrap();
    assert!(methods.any(|method| method.unwrap() == "lexicon"));
    assert!(!warm(&db, "v"));
    db.execute_batch("INSERT INTO log(rowid) VALUES (7)").unwrap();
    assert_eq!(near(&db, "v"), "hel7 hello");
    db.execute_batch("CREATE TEMP VIEW v AS SELECT 'halo' AS w").unwrap();
    assert_eq!(near(&db, "v"), "halo");
}

#[test]
fn a_statement_sees_its_own_writes_to_the_column() {
    // After many searches that write nothing, each new word comes twice, and only one gets in.
    let db = open(&format!(
        "{} WITH RECURSIVE k(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM k WHERE i < 399)
         INSERT INTO t SELECT new FROM (SELECT iif(i < 380, 'hello', 'x' || (i / 2)) AS new FROM k)
         WHERE NOT EXISTS (SELECT 1 FROM ulev_search('t', 'w', new, 0))",
        words("main")
    ));
    assert_eq!(value::<i64>(&db, "count(*) FROM t"), 511);
}

#[test]
fn a_vocabulary_follows_its_documents() {
    let db = open(&format!(
        "ATTACH ':memory:' AS aux; CREATE VIRTUAL TABLE aux.docs USING fts5(w); {}
         CREATE VIRTUAL TABLE temp.vocab USING fts5vocab(aux, docs, row);",
        fill("docs")
    ));
    let search = "word, ulev_method FROM ulev_search('vocab', 'term', 'helo', 1)";
    for (change, expected) in [
        ("INSERT INTO docs VALUES ('help')", "hello,help"),
        ("BEGIN; INSERT INTO docs VALUES ('held')", "held,hello,help"),
        ("ROLLBACK", "hello,help"),
    ] {
        let is_warm =
            || value::<bool>(&db, &format!("ulev_method = 'lexicon' FROM (SELECT {search})"));
        assert!((0..100).any(|_| is_warm()) || !db.is_autocommit());
        db.execute_batch(change).unwrap();
        assert_eq!(
            value::<String>(&db, &format!("group_concat(word) FROM (SELECT {search})")),
            expected
        );
    }
}

#[test]
fn a_statement_sees_its_own_writes_through_whatever_reads_them() {
    for (setup, table) in [
        ("CREATE VIRTUAL TABLE f USING fts5(body, content=ct, content_rowid=id)", "f"),
        ("CREATE VIRTUAL TABLE f USING fts5(body, cont = 'ct', content_rowid=id)", "f"),
        ("CREATE VIRTUAL TABLE f USING fts4(body, content=ct)", "f"),
        ("CREATE VIRTUAL TABLE f USING fts5(body, content=ct); CREATE VIEW v AS SELECT * FROM f", "v"),
        ("CREATE TEMP VIEW v AS SELECT word AS body FROM ulev_search('ct', 'body', '', 9)", "v"),
        (
            "CREATE TABLE one AS SELECT 1; CREATE VIEW v AS
             SELECT iif(last_insert_rowid() > 1, 'new' || (last_insert_rowid() - 1), '') AS body FROM one
             UNION ALL SELECT 'new0' WHERE last_insert_rowid() = 1",
            "v",
        ),
    ] {
        let db = open(&format!(
            "CREATE TABLE ct(id INTEGER PRIMARY KEY, body); {setup};
             WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 300)
             INSERT INTO ct(body) SELECT 'new' || (i / 2) FROM n
             WHERE NOT EXISTS (SELECT 1 FROM ulev_search('{table}', 'body', 'new' || (i / 2), 0))"
        ));
        assert_eq!(value::<i64>(&db, "count(*) FROM ct"), 151, "{setup}");
    }
}

/// Searches `table` for `helo` again and again, in one statement that returns a row for each.
fn repeated_search(table: &str, column: &str) -> String {
    format!(
        "WITH RECURSIVE k(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM k)
         SELECT (SELECT group_concat(word, ' ') || ' by ' || ulev_method
                 FROM ulev_search('{table}', '{column}', 'helo', 1 + 0 * i)) FROM k"
    )
}

#[test]
fn changes_that_nothing_counts_while_a_select_is_paused() {
    let folder = tempfile::tempdir().unwrap();
    let overwrite = |db: &Connection| {
        db.blob_open(MAIN_DB, c"t", c"w", 501, false).unwrap().write_at(b"helot", 0).unwrap();
    };
    type Change<'a> = &'a dyn Fn(&Connection);
    let changes: [(Change<'_>, &str); 4] = [
        (&|db| db.execute_batch("ROLLBACK TO s").unwrap(), "hello by"),
        (&|db| db.execute_batch("ROLLBACK; BEGIN IMMEDIATE").unwrap(), "hello by"),
        (&overwrite, "helot help by"),
        (
            &|db| {
                db.execute_batch("COMMIT").unwrap();
                overwrite(db);
            },
            "helot help by",
        ),
    ];
    for (case, (table, mmap_size)) in [("t", 0), ("t", 1 << 20), ("v", 0)].into_iter().enumerate() {
        for (number, (change, expected)) in changes.iter().enumerate() {
            let db = open_file(&folder.path().join(format!("{case}-{number}")));
            db.execute_batch(&format!(
                "PRAGMA synchronous = OFF; PRAGMA mmap_size = {mmap_size}; {}
                 CREATE VIEW v AS SELECT w FROM t; BEGIN; SAVEPOINT s; INSERT INTO t VALUES ('help')",
                words("main")
            ))
            .unwrap();
            let mut paused = db.prepare(&repeated_search(table, "w")).unwrap();
            let mut rows = paused.query_map([], |row| row.get::<_, String>(0)).unwrap().flatten();
            assert!(rows.by_ref().take(200).any(|row| row == "hello help by lexicon"));
            if case == 0 {
                // A pause alone does not cost a stored table its lexicon.
                assert!(rows.by_ref().take(50).all(|row| row == "hello help by lexicon"));
            }
            change(&db);
            let row = rows.next().unwrap();
            assert!(row.starts_with(expected), "{table}, {mmap_size}, change {number}: {row}");
        }
    }
}

#[test]
fn a_blob_is_written_and_committed_while_a_select_of_a_view_is_paused() {
    let db = open(&format!("{} CREATE VIEW v AS SELECT w FROM t", words("main")));
    let mut paused = db.prepare(&repeated_search("v", "w")).unwrap();
    let mut rows = paused.query_map([], |row| row.get::<_, String>(0)).unwrap().flatten();
    assert_eq!(rows.nth(200).unwrap(), "hello by lexicon");
    db.blob_open(MAIN_DB, c"t", c"w", 501, false).unwrap().write_at(b"helot", 0).unwrap();
    assert_eq!(rows.next().unwrap(), "helot by scan");
}

#[test]
fn a_vocabulary_is_rolled_back_while_a_select_is_paused() {
    let db = open(&format!(
        "CREATE VIRTUAL TABLE docs USING fts5(w); CREATE VIRTUAL TABLE vocab USING fts5vocab(docs, row);
         {} BEGIN; SAVEPOINT s; INSERT INTO docs VALUES ('help')",
        fill("docs")
    ));
    let mut paused = db.prepare(&repeated_search("vocab", "term")).unwrap();
    let mut rows = paused.query_map([], |row| row.get::<_, String>(0)).unwrap().flatten();
    assert_eq!(rows.nth(200).unwrap(), "hello help by lexicon");
    db.execute_batch("ROLLBACK TO s").unwrap();
    assert_eq!(rows.next().unwrap(), "hello by index");
}

#[test]
fn another_statement_writes_and_is_itself_paused() {
    for table in ["t", "v"] {
        let db = open(&format!("{} CREATE VIEW v AS SELECT w FROM t", words("main")));
        db.execute_batch(if table == "t" { "BEGIN IMMEDIATE" } else { "" }).unwrap();
        let mut paused = db.prepare(&repeated_search(table, "w")).unwrap();
        let mut rows = paused.query_map([], |row| row.get::<_, String>(0)).unwrap().flatten();
        assert_eq!(rows.nth(200).unwrap(), "hello by lexicon");
        // Its change is counted only when it ends.
        let mut writer = db.prepare("INSERT INTO t VALUES ('help') RETURNING w").unwrap();
        let mut written = writer.query([]).unwrap();
        written.next().unwrap();
        assert_eq!(rows.next().unwrap(), "hello help by scan");
    }
}
