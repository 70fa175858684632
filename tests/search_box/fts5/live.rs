//! Tables that are written, merged, rolled back and damaged between searches.

use std::ffi::c_int;
use std::path::Path;
use std::ptr::null;

use fastrand::Rng;
use rusqlite::{Connection, ffi};

use super::{column, matched, scored};
use crate::engines::{DEFAULTS, Engine, Fts5, connect};

const VERBATIM: &str = r#"{"thresholds": []}"#;
const LOG: &str = "INSERT INTO log VALUES ('a search')";

/// The terms that a row holds, in order.
fn terms(db: &Connection) -> String {
    column::<String>(db, "SELECT ulev_fts5_query('vocab', 'a', 1, 'prefix')").remove(0)
}

/// A few words are common, so that their doclists span pages, and most are rare.
fn word(rng: &mut Rng) -> String {
    let number = 700f64.powf(rng.f64()) as usize;
    format!("{number:o}")
        .bytes()
        .map(|digit| char::from(digit - b'0' + b'k'))
        .chain(['x'])
        .collect()
}

fn text(rng: &mut Rng) -> String {
    let words = if rng.u8(..20) == 0 { 150 } else { rng.usize(..6) };
    Vec::from_iter((0..words).map(|_| word(rng))).join(" ")
}

/// Applies random writes to a table of tiny pages, from two connections. After each, the searches
/// must agree with FTS5's own, and with those of a connection that keeps nothing on a table with
/// ordinary pages.
fn check_random_writes(options: &str, settings: &[&str], rowid_step: i64, seed: u64) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("docs.db");
    let Fts5(db) = Fts5::on(connect(&path), options, &[""; 0]);
    let other = connect(&path);
    let Fts5(plain) = Fts5::new(options, &[""; 0]);
    plain.query_row("SELECT ulev_cache_limit(0)", [], |_| Ok(())).unwrap();
    for connection in [&db, &other] {
        connection.execute_batch("PRAGMA synchronous = OFF").unwrap();
    }
    if seed.is_multiple_of(2) {
        db.execute_batch("PRAGMA page_size = 512; VACUUM; PRAGMA journal_mode = WAL").unwrap();
    }
    for setting in ["'pgsz', 40"].iter().chain(settings) {
        db.execute(&format!("INSERT INTO docs(docs, rank) VALUES ({setting})"), []).unwrap();
    }

    let rng = &mut Rng::with_seed(seed);
    let rowid = |rng: &mut Rng| rng.i64(-20..180) * rowid_step;
    let replace = |rng: &mut Rng| {
        let values = format!("{}, '{}', '{}'", rowid(rng), text(rng), text(rng));
        format!("REPLACE INTO docs(rowid, title, body) VALUES ({values});")
    };
    for round in 0..45 {
        let is_open = !db.is_autocommit();
        let (sql, is_a_merge) = match rng.u8(..16) {
            _ if round == 0 => (String::from_iter((0..60).map(|_| replace(rng))), false),
            0 if is_open => ("ROLLBACK TO s".to_owned(), false),
            1..4 if is_open => (rng.choice(["COMMIT", "ROLLBACK"]).unwrap().to_owned(), false),
            1 => ("SAVEPOINT s".to_owned(), false),
            4 => ("INSERT INTO outside VALUES (1, 2)".to_owned(), false),
            5 if rng.bool() => ("INSERT INTO docs(docs) VALUES ('optimize')".to_owned(), true),
            6..9 => ("INSERT INTO docs(docs, rank) VALUES ('merge', -4)".to_owned(), true),
            9..12 => (format!("DELETE FROM docs WHERE rowid = {}", rowid(rng)), false),
            _ => (replace(rng), false),
        };
        let is_another = !is_open && !sql.starts_with("SAVEPOINT") && rng.u8(..3) == 0;
        if is_another { &other } else { &db }.execute_batch(&sql).unwrap();
        if !is_a_merge {
            plain.execute_batch(&sql).unwrap();
        }
        if rng.u8(..5) == 0 {
            continue;
        }

        let context = format!("{options} {settings:?}, round {round}: {sql}");
        let typed = format!("{} {}y", word(rng), word(rng));
        assert_eq!(scored(&db, &typed, DEFAULTS), scored(&plain, &typed, DEFAULTS), "{context}");
        let listed = column::<String>(&db, "SELECT '\"' || term || '\"' FROM vocab");
        assert_eq!(terms(&db), format!("({})", listed.join(" OR ")), "{context}");
        for word in ["lx".to_owned(), word(rng)] {
            let hits = scored(&db, &word, VERBATIM).into_iter().filter(|hit| hit.cost == 0.0);
            let mut rowids = Vec::from_iter(hits.map(|hit| hit.rowid));
            rowids.sort_unstable();
            assert_eq!(rowids, matched(&db, &word), "{word}, {context}");
        }
    }
}

#[test]
fn the_index_is_read_as_fts5_reads_it() {
    for (seed, detail) in (0..).zip(["full", "column", "none"]) {
        let options = format!("detail = {detail}");
        check_random_writes(&options, &[], 1, seed);
        check_random_writes(&options, &["'secure-delete', 1"], 1, seed + 3);
        let contentless = format!("{options}, content = '', contentless_delete = 1");
        check_random_writes(&contentless, &[], 1 << (24 * seed), seed + 6);
    }
    check_random_writes("prefix = '1 2'", &["'automerge', 0"], 1 << 55, 9);
    check_random_writes("columnsize = 0", &["'automerge', 2"], 7, 10);
}

/// One segment of many pages, whose only word with `m` lies in the middle.
fn large_table(db: Connection) -> Fts5 {
    let mut documents = Vec::from_iter((0..600).map(|number| format!("a{number} z{number}")));
    documents[300] = "middle".to_owned();
    let engine = Fts5::on(db, "content = outside", &documents);
    let rebuild = "INSERT INTO docs(docs, rank) VALUES ('pgsz', 64);
                   INSERT INTO docs(docs) VALUES ('rebuild'), ('optimize')";
    engine.0.execute_batch(rebuild).unwrap();
    engine
}

/// A [`large_table`] in a file, and a second connection. The first has seen some of its commits.
fn shared_table(folder: &Path, journal_mode: &str) -> (Fts5, Connection) {
    let [db, other] = [(); 2].map(|()| connect(folder.join("docs.db")));
    other.execute_batch("PRAGMA synchronous = OFF").unwrap();
    db.execute_batch(&format!("PRAGMA synchronous = OFF; PRAGMA journal_mode = {journal_mode}"))
        .unwrap();
    let engine = large_table(db);
    other.execute_batch("CREATE TABLE log(text)").unwrap();
    for _ in 0..3 {
        other.execute_batch(LOG).unwrap();
        assert_eq!(engine.docs("midle", DEFAULTS), [300]);
    }
    (engine, other)
}

/// Renames the word in the middle of a [`large_table`] in place, as a tool that copies only the
/// pages that differ would. No counter of FTS5's shows that.
fn patch(db: &Connection) {
    let sql = "UPDATE docs_data SET block = CAST(replace(block, 'middle', 'mostly') AS BLOB)
               WHERE instr(block, CAST('middle' AS BLOB))";
    assert_eq!(db.execute(sql, []).unwrap(), 1);
}

#[test]
fn one_page_that_another_connection_edits_is_noticed() {
    for (journal_mode, also) in [
        ("DELETE", ""),
        ("WAL", ""),
        ("WAL", "INSERT INTO log VALUES (zeroblob(20000))"),
        ("WAL", "PRAGMA wal_checkpoint(TRUNCATE)"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let (engine, other) = shared_table(folder.path(), journal_mode);
        patch(&other);
        other.execute_batch(also).unwrap();
        // The log becomes longer than it was, also if it has started again.
        (0..300).for_each(|_| other.execute_batch(LOG).unwrap());
        assert_eq!(engine.docs("mosty", DEFAULTS), [300], "{journal_mode}, {also}");
    }
}

#[test]
fn a_commit_that_a_read_transaction_does_not_see_is_noticed_after_it() {
    let folder = tempfile::tempdir().unwrap();
    let (engine, other) = shared_table(folder.path(), "WAL");
    other.execute_batch(LOG).unwrap();
    engine.0.execute_batch("BEGIN; SELECT count(*) FROM log").unwrap();
    patch(&other);
    for _ in 0..3 {
        assert_eq!(engine.docs("midle", DEFAULTS), [300]);
        other.execute_batch(LOG).unwrap();
    }
    engine.0.execute_batch("COMMIT").unwrap();
    assert_eq!(engine.docs("mosty", DEFAULTS), [300]);
}

/// The instructions of a search that follows another connection's commit to another table.
fn work_after_another_commit(folder: &Path, journal_mode: &str) -> usize {
    let (Fts5(mut db), other) = shared_table(folder, journal_mode);
    let work = super::count_instructions(&mut db);
    other.execute_batch(LOG).unwrap();
    assert_eq!(scored(&db, "midle", DEFAULTS).len(), 1);
    work()
}

#[test]
fn the_log_shows_that_another_connection_left_the_index_alone() {
    let [compared, logged] = ["DELETE", "WAL"].map(|journal_mode| {
        work_after_another_commit(tempfile::tempdir().unwrap().path(), journal_mode)
    });
    assert!(logged * 3 < compared, "{logged} {compared}");
}

#[test]
fn a_log_whose_pages_may_be_encrypted_is_not_read() {
    let [plain, reserving] = [0, 16].map(|mut bytes: c_int| {
        let folder = tempfile::tempdir().unwrap();
        let empty = connect(folder.path().join("docs.db"));
        // SAFETY: the connection is open, and this request takes an integer.
        unsafe {
            let request = ffi::SQLITE_FCNTL_RESERVE_BYTES;
            ffi::sqlite3_file_control(empty.handle(), null(), request, (&raw mut bytes).cast());
        }
        empty.execute_batch("PRAGMA user_version = 1").unwrap();
        work_after_another_commit(folder.path(), "WAL")
    });
    assert!(plain * 3 < reserving, "{plain} {reserving}");
}

#[test]
fn a_database_without_a_shared_log_gets_no_file_for_one() {
    for pragmas in ["", "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL"] {
        let folder = tempfile::tempdir().unwrap();
        let db = connect(folder.path().join("docs.db"));
        db.execute_batch(pragmas).unwrap();
        let engine = Fts5::on(db, "detail = full", &["hello"]);
        assert_eq!(engine.docs("helo", DEFAULTS), [0]);
        assert!(!folder.path().join("docs.db-shm").exists());
    }
}

#[test]
fn a_segment_that_is_replaced_by_one_of_the_same_shape_is_read_again() {
    for journal_mode in ["DELETE", "WAL"] {
        let folder = tempfile::tempdir().unwrap();
        let (engine, other) = shared_table(folder.path(), journal_mode);
        check_rebuilds(&engine, &other);
    }
}

fn check_rebuilds(engine: &Fts5, other: &Connection) {
    // The first four bytes only count changes of the configuration.
    let structure = "SELECT substr(block, 5) FROM docs_data WHERE id = 10";
    let before = column::<Vec<u8>>(&engine.0, structure);
    let rewrite = |db: &Connection, word: &str| {
        db.execute("UPDATE outside SET title = ? WHERE rowid = 300", [word]).unwrap();
        db.execute_batch("INSERT INTO docs(docs) VALUES ('rebuild'), ('optimize')").unwrap();
        assert_eq!(column::<Vec<u8>>(db, structure), before);
    };
    let finds = |typed: &str| engine.docs(typed, DEFAULTS) == [300];

    assert!(finds("midle"));
    rewrite(other, "mostly");
    assert!(finds("mosty") && !finds("midle"));
    rewrite(&engine.0, "marvel");
    assert!(finds("marvl") && !finds("mosty"));
    engine.0.execute_batch("BEGIN").unwrap();
    rewrite(&engine.0, "museum");
    assert!(finds("musem") && !finds("marvl"));
    engine.0.execute_batch("ROLLBACK").unwrap();
    assert!(finds("marvl") && !finds("musem"));
}

#[test]
fn a_name_that_comes_to_mean_another_table_is_read_again() {
    let folder = tempfile::tempdir().unwrap();
    let db = connect(":memory:");
    for (word, typed) in [("hello", "helo"), ("world", "wrld")] {
        let path = folder.path().join(word);
        Fts5::on(connect(&path), "detail = full", &[word]);
        db.execute("ATTACH ? AS aux", [path.to_str()]).unwrap();
        assert_eq!(scored(&db, typed, DEFAULTS).len(), 1);
        db.execute_batch("DETACH aux").unwrap();
    }
    db.close().unwrap();
}

#[test]
fn a_small_write_does_not_make_the_large_segment_be_read_again() {
    let Fts5(mut db) = large_table(connect(":memory:"));
    let work = super::count_instructions(&mut db);
    assert_eq!(scored(&db, "midle", DEFAULTS).len(), 1);
    let cold = work();
    for (sql, hits) in
        [("INSERT INTO outside VALUES (1, 2)", 1), ("INSERT INTO docs VALUES ('middle', '')", 2)]
    {
        db.execute(sql, []).unwrap();
        work();
        assert_eq!(scored(&db, "midle", DEFAULTS).len(), hits);
        let after_write = work();
        assert!(after_write * 3 < cold, "{after_write} {cold}");
    }
}

#[test]
fn a_damaged_index_gives_an_error_and_never_a_panic() {
    let mut errors = 0;
    let rng = &mut Rng::with_seed(1);
    for options in ["detail = full", "detail = none", "content = '', contentless_delete = 1"] {
        let documents = Vec::from_iter((0..30).map(|_| text(rng)));
        let Fts5(db) = Fts5::new(options, &documents);
        let setup = "DELETE FROM docs WHERE rowid = 3;
                     INSERT INTO docs(docs, rank) VALUES ('pgsz', 64), ('merge', -5)";
        db.execute_batch(setup).unwrap();
        let ids = column::<i64>(&db, "SELECT id FROM docs_data");
        for round in 0..150 {
            let (table, key, value, id) = match round % 10 {
                0 => ("docs_docsize", "id", "sz", rng.i64(4..30)),
                1 => ("docs_data", "id", "block", rng.choice([1, 10]).unwrap()),
                _ => ("docs_data", "id", "block", *rng.choice(&ids).unwrap()),
            };
            let select = format!("SELECT {value} FROM {table} WHERE {key} = {id}");
            let mut bytes = column::<Vec<u8>>(&db, &select).remove(0);
            let at = rng.usize(..bytes.len());
            match rng.u8(..4) {
                0 => bytes.truncate(at),
                1 => bytes[at..].fill(0xff),
                _ => bytes[at] = rng.u8(..),
            }
            db.execute_batch("BEGIN").unwrap();
            let update = format!("UPDATE {table} SET {value} = ? WHERE {key} = {id}");
            db.execute(&update, [bytes]).unwrap();
            let sql =
                r#"SELECT max(cost) FROM ulev_fts5_search('vocab', 'lx m', '{"typeahead": true}')"#;
            if let Err(error) = db.query_row(sql, [], |_| Ok(())) {
                assert_eq!(error.sqlite_error_code(), Some(rusqlite::ErrorCode::DatabaseCorrupt));
                errors += 1;
            }
            db.execute_batch("ROLLBACK").unwrap();
        }
    }
    assert!(errors > 100, "{errors}");
}

#[test]
fn a_later_format_is_refused_by_name() {
    let engine = Fts5::new("detail = full", &["hello"]);
    assert_eq!(engine.docs("helo", DEFAULTS), [0]);
    engine.0.execute_batch("UPDATE docs_config SET v = 6 WHERE k = 'version'").unwrap();
    // The second search must not answer from what was read before.
    for _ in 0..2 {
        let error = engine.search("helo", DEFAULTS, 1).unwrap_err();
        assert!(error.contains("docs has format \"6\", and this ulev reads formats 4"), "{error}");
    }
}

#[test]
fn a_write_that_is_rolled_back_between_two_rows_leaves_no_trace() {
    let engine = Fts5::new("detail = full", &["hello", "hallo"]);
    let mut statement =
        engine.0.prepare("SELECT cost FROM ulev_fts5_search('vocab', 'hello')").unwrap();
    let mut rows = statement.query([]).unwrap();
    rows.next().unwrap().unwrap();
    let writes = "SAVEPOINT s; INSERT INTO docs(rowid, title) VALUES (7, 'hallo');
                  INSERT INTO docs(docs) VALUES ('optimize')";
    engine.0.execute_batch(writes).unwrap();
    rows.next().unwrap().unwrap();
    drop(rows);
    engine.0.execute_batch("ROLLBACK").unwrap();
    assert_eq!(engine.docs("hallo", DEFAULTS), [1, 0]);
}

#[test]
fn a_statement_may_write_the_table_that_it_searches() {
    let engine = Fts5::new("detail = full", &["hello", "help"]);
    let delete = "DELETE FROM docs
                  WHERE rowid IN (SELECT docid FROM ulev_fts5_search('vocab', 'helo') LIMIT 1)";
    engine.0.execute(delete, []).unwrap();
    assert_eq!(engine.docs("helo", DEFAULTS), [1]);
    let insert = "INSERT INTO docs(title) SELECT 'hero' FROM ulev_fts5_search('vocab', 'help')";
    engine.0.execute(insert, []).unwrap();
    assert_eq!(engine.docs("helo", DEFAULTS), [1, 2]);
}
