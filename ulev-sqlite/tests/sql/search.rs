//! What `ulev_search` returns, whichever way it takes.

use std::collections::BTreeSet;

use rusqlite::hooks::{AuthAction, AuthContext, Authorization};
use rusqlite::types::Value;
use rusqlite::{Connection, ErrorCode, OpenFlags, params};
use ulev_oracle::{Words, metrics};

use crate::{column, error, fill, library, load, method, open, open_file, value, warm};

#[test]
fn every_way_agrees_with_the_oracle() {
    let (metrics, mut ways) = (metrics(), BTreeSet::new());
    for seed in 0..24 {
        let mut words = Words::new(seed);
        let dictionary = words.dictionary(300, 6);
        let kind = ["TEXT", "BLOB"][seed as usize / 6 % 2];
        let db = open("CREATE TABLE plain(w); CREATE TABLE sorted(w); CREATE INDEX i ON sorted(w)");
        for (word, table) in dictionary.iter().flat_map(|w| [(w, "plain"), (w, "sorted")]) {
            let sql =
                format!("INSERT INTO {table} SELECT CAST(?1 AS {kind}) FROM (VALUES (1), (2))");
            db.prepare_cached(&sql).unwrap().execute([word]).unwrap();
        }
        if seed < 12 {
            value::<i64>(&db, "ulev_cache_limit(0)");
        }
        let sql =
            "SELECT CAST(word AS BLOB), distance, ulev_method FROM ulev_search(?, 'w', ?, ?, ?)";
        let mut search = db.prepare(sql).unwrap();
        for _ in 0..60 {
            let stem = words.rng.choice(&dictionary).unwrap();
            let (typed, n) = (words.edited(stem, 2), words.rng.u32(..5));
            let chi = words.rng.choice(&metrics).unwrap();
            let mut expected = ulev_oracle::search(&dictionary, &typed, n, chi);
            expected.sort_by_key(|&(_, distance)| distance);
            for table in ["plain", "sorted"] {
                let found = search.query_map(params![table, typed, n, chi], |row| {
                    ways.insert(row.get::<_, String>(2)?);
                    Ok((row.get(0)?, row.get(1)?))
                });
                let found: Vec<(Vec<u8>, u32)> = found.unwrap().map(Result::unwrap).collect();
                assert_eq!(found, expected, "{seed}: {table}, {typed:?}, {n}, {chi}");
            }
        }
    }
    assert!(ways.iter().eq(["index", "lexicon", "scan"]));
}

#[test]
fn values_keep_their_type_under_every_affinity_and_collation() {
    let values =
        "(NULL), (12), (12), ('12'), (x'3132'), (1.2), (-12), (13), ('1x'), ('1X'), ('1x '),
        (''), (x''), ('1' || char(0)), ('é2'), (x'ff32'), (9007199254740993), (9007199254740992),
        ('1' || hex(zeroblob(200))), ('1' || hex(zeroblob(200)) || 'a')";
    for (encoding, declared, way) in [
        ("UTF-8", "", "index"),
        ("UTF-8", "TEXT", "index"),
        ("UTF-8", "NUMERIC", "index"),
        ("UTF-8", "REAL", "index"),
        ("UTF-8", "COLLATE NOCASE", "scan"),
        ("UTF-8", "COLLATE RTRIM", "scan"),
        ("UTF-16le", "", "scan"),
        ("UTF-16be", "TEXT", "scan"),
    ] {
        let db = open(&format!(
            "PRAGMA encoding = '{encoding}'; CREATE TABLE t(w {declared}); CREATE INDEX i ON t(w);
             {} INSERT INTO t VALUES {values};
             INSERT INTO t SELECT '1' || substr(w, 1, 2) FROM t WHERE w LIKE '%zzz';",
            fill("t")
        ));
        let check = || {
            for query in ["12, 1", "'1x', 0", "'', 1", "'1', 0, 'prefix'", "9007199254740990, 1"] {
                let (typed, rest) = query.split_once(", ").unwrap();
                let chi = rest.split_once(", ").map_or("''", |(_, chi)| chi);
                let scan = format!(
                    "SELECT DISTINCT w COLLATE BINARY FROM t WHERE ulev_match(w, {query})
                     ORDER BY ulev_distance(w, {typed}, {chi}), 1"
                );
                let search = format!("SELECT word FROM ulev_search('t', 'w', {query})");
                let found = column::<Value>(&db, &search);
                assert_eq!(found, column::<Value>(&db, &scan), "{encoding} {declared} {query}");
            }
        };
        assert_eq!(method(&db, "t"), way, "{encoding} {declared}");
        value::<i64>(&db, "ulev_cache_limit(0)");
        check();
        value::<i64>(&db, "ulev_cache_limit(1e9)");
        assert!(warm(&db, "t"));
        check();
    }
}

#[test]
fn any_kind_of_table_is_searched_the_best_way() {
    for (setup, table, way) in [
        ("CREATE TABLE x(w PRIMARY KEY) WITHOUT ROWID", "x", "index"),
        ("CREATE TABLE x(w, v); CREATE INDEX j ON x(w DESC, v)", "x", "index"),
        ("CREATE TABLE x(w, v); CREATE INDEX j ON x(v, w)", "x", "scan"),
        ("CREATE TABLE x(w, v); CREATE INDEX j ON x(w) WHERE v", "x", "scan"),
        ("CREATE TABLE x(w COLLATE NOCASE); CREATE INDEX j ON x(w COLLATE BINARY)", "X", "index"),
        ("CREATE TEMP TABLE x(w UNIQUE)", "x", "index"),
        ("ATTACH '' AS aux; CREATE TABLE aux.x(w UNIQUE)", "AUX.x", "index"),
        ("CREATE TABLE x(w UNIQUE); CREATE VIEW v AS SELECT w FROM x WHERE w <> 'a'", "v", "index"),
        ("CREATE TABLE x(w UNIQUE); CREATE VIEW v AS SELECT lower(w) AS w FROM x", "v", "scan"),
        ("CREATE VIRTUAL TABLE x USING fts5(w)", "x", "scan"),
    ] {
        let db = open(&format!("{setup}; {}", fill("x")));
        assert_eq!(method(&db, table), way, "{setup}");
        let sql = format!("SELECT word FROM ulev_search('{table}', 'w', 'helo', 2)");
        assert_eq!(column::<String>(&db, &sql), ["hello"], "{setup}");
    }
    let built_in = "word FROM ulev_search('pragma_function_list', 'name', 'colaesce', 1, 't')";
    assert_eq!(value::<String>(&open(""), built_in), "coalesce");
}

#[test]
fn a_database_is_only_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("words.db");
    open_file(&path).execute_batch(&format!("CREATE TABLE t(w UNIQUE); {}", fill("t"))).unwrap();
    let db = Connection::open_with_flags(&path, OpenFlags::SQLITE_OPEN_READ_ONLY).unwrap();
    let db = load(db, &library());
    assert!(warm(&db, "t"));
    db.close().unwrap();
}

#[test]
fn names_are_identifiers() {
    let db = open(
        r#"CREATE TABLE "a""; DROP TABLE t; --"("b"" c"); CREATE TABLE t(w); CREATE TABLE "main.u"(w);
           INSERT INTO "a""; DROP TABLE t; --" VALUES ('one'); INSERT INTO "main.u" VALUES ('two');"#,
    );
    let search = |names: &str| format!("SELECT word FROM ulev_search({names}, '', 9)");
    assert_eq!(column::<String>(&db, &search(r#"'a"; DROP TABLE t; --', 'b" c'"#)), ["one"]);
    assert_eq!(column::<String>(&db, &search("'main.u', 'w'")), ["two"]);
    for (names, expected) in [
        ("'nope', 'w'", "ulev_search: no such table: nope"),
        ("'temp.t', 'w'", "no such table: temp.t"),
        ("'t', 'nope'", "no such column: t.nope"),
        ("'t', 'w || w'", "no such column: t.w || w"),
        ("'t' || char(0), 'w'", "NUL"),
    ] {
        let message = error(&db, &search(names));
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn bad_arguments_are_named_and_null_gives_no_rows() {
    let db = open(&format!("CREATE TABLE t(w); {}", fill("t")));
    for _ in 0..2 {
        for (rest, expected) in [
            ("'a'", "expected the arguments (table, column, query, n [, chi])"),
            ("'a', -1", "invalid distance \"-1\""),
            ("'a', 31", "31 is over the limit of 30"),
            ("zeroblob(10001), 1", "over the limit of 10000"),
            ("'a', 1, 'x'", "unknown metric part \"x\""),
        ] {
            let message = error(&db, &format!("SELECT * FROM ulev_search('t', 'w', {rest})"));
            assert!(message.contains(expected), "{message}");
        }
        assert!(warm(&db, "t"));
    }
    for arguments in ["NULL, 'w', 'a', 9", "'t', 'w', NULL, 9", "'t', 'w', 'a', 9, NULL"] {
        assert_eq!(value::<i64>(&db, &format!("count(*) FROM ulev_search({arguments})")), 0);
    }
}

#[test]
fn it_takes_part_in_any_join() {
    let db = open(
        "CREATE TABLE t(w); INSERT INTO t VALUES ('hello'), ('help'), ('world');
         CREATE TABLE typos(query, n, chi); INSERT INTO typos VALUES ('wrold', 1, 't'), ('x', 1, '');",
    );
    let search = "ulev_search('t', 'w', query, n, chi)";
    for (from, expected) in [
        (format!("{search}, typos"), "world"),
        (format!("typos LEFT JOIN {search}"), "world,-"),
        (format!("typos, {search} a, ulev_search('t', 'w', a.word, 0) USING (word)"), "world"),
        (
            "ulev_search('t', 'w', 'hello', 4) WHERE distance = 0 OR word = 'help'".into(),
            "hello,help",
        ),
        (
            "ulev_search('t', 'w') WHERE ulev_query IN ('hallo', 'word') AND ulev_n = 1".into(),
            "hello,world",
        ),
    ] {
        let words = column::<String>(&db, &format!("SELECT ifnull(word, '-') FROM {from}"));
        assert_eq!(words.join(","), expected, "{from}");
    }
}

#[test]
fn each_side_of_an_or_is_a_search_of_its_own() {
    let db =
        open("CREATE TABLE w(w); INSERT INTO w VALUES ('hello'), ('help'), ('world'), ('would')");
    let near = |query: &str, n: u32| format!("(ulev_query = '{query}' AND ulev_n = {n})");
    for (arguments, condition, expected) in [
        ("", format!("{} OR {}", near("helo", 1), near("wrld", 2)), "hello help world would"),
        // A word that two searches find is two rows, because their hidden columns differ.
        ("", format!("{} OR {}", near("wrld", 1), near("wrld", 2)), "world world would"),
        // A row that satisfies both sides is one row.
        (
            "",
            format!(
                "{0} AND distance = 1 OR {1} OR {0} AND word > 'a'",
                near("wrld", 2),
                near("help", 0)
            ),
            "help world would",
        ),
        (
            "",
            format!("ulev_query IN ('hallo', 'yelp') AND ulev_n = 1 OR {}", near("wrld", 1)),
            "hello help world",
        ),
        (
            ", 'hlep', 1",
            "ulev_chi = 't' AND distance = 1 OR ulev_chi = 'e' AND word > ''".into(),
            "help",
        ),
    ] {
        let sql = format!("SELECT word FROM ulev_search('w', 'w' {arguments}) WHERE {condition}");
        let mut words = column::<String>(&db, &sql);
        words.sort();
        assert_eq!(words.join(" "), expected, "{sql}");
    }
    assert_eq!(column::<i64>(&db, "SELECT rowid FROM ulev_search('w', 'w', 'helo', 1)"), [1, 2]);
    let unmatched = "s.word FROM (SELECT 'hello' AS v UNION ALL SELECT 'world') RIGHT JOIN
                     ulev_search('w', 'w', 'helo', 1) s ON s.word = v WHERE v IS NULL";
    assert_eq!(value::<String>(&db, unmatched), "help");
}

#[test]
fn a_stored_view_or_trigger_cannot_use_it() {
    let db = open(
        "CREATE TABLE secrets(w); INSERT INTO secrets VALUES ('a'); CREATE TABLE log(w);
         CREATE VIEW leak AS SELECT word FROM ulev_search('secrets', 'w', '', 30);
         CREATE VIEW terms AS SELECT ulev_fts5_query('vocab', 'a');
         CREATE VIEW grow AS SELECT ulev_cache_limit(1e18);
         CREATE TRIGGER spy AFTER INSERT ON log BEGIN
           SELECT word FROM ulev_search('secrets', 'w', '', 30);
         END;
         CREATE TEMP VIEW own AS SELECT word FROM ulev_search('secrets', 'w', '', 30);
         CREATE TEMP VIEW endless AS SELECT word FROM ulev_search('endless', 'word', '', 30);",
    );
    for view in ["leak", "terms", "grow", "ulev_search('leak', 'word', '', 30)"] {
        assert!(error(&db, &format!("SELECT * FROM {view}")).contains("unsafe use"), "{view}");
    }
    assert!(error(&db, "INSERT INTO log VALUES (1)").contains("unsafe use"));
    assert_eq!(value::<String>(&db, "word FROM ulev_search('own', 'word', 'b', 1)"), "a");
    assert!(error(&db, "SELECT * FROM endless").contains("nested over 8 deep"));
    db.close().unwrap();
}

#[test]
fn an_authorizer_is_obeyed() {
    let mut db = open(&format!("CREATE TABLE t(w); CREATE TABLE u(w); {}{}", fill("t"), fill("u")));
    assert!(warm(&db, "t"));
    db.authorizer(Some(|context: AuthContext<'_>| match context.action {
        AuthAction::Read { table_name: "t", .. } | AuthAction::Pragma { .. } => Authorization::Deny,
        _ => Authorization::Allow,
    }))
    .unwrap();
    assert!(error(&db, "SELECT * FROM ulev_search('t', 'w', 'helo', 1)").contains("prohibited"));
    assert_eq!(method(&db, "u"), "scan");
}

#[test]
fn an_interrupt_stops_it() {
    let mut db = open(
        "CREATE VIEW endless AS WITH RECURSIVE k(w) AS (SELECT 1 UNION ALL SELECT w + 1 FROM k)
         SELECT w FROM k",
    );
    let handle = db.get_interrupt_handle();
    let interrupt = move || {
        handle.interrupt();
        false
    };
    db.progress_handler(100_000, Some(interrupt)).unwrap();
    let result = db.query_row("SELECT * FROM ulev_search('endless', 'w', 'a', 0)", [], |_| Ok(()));
    assert_eq!(result.unwrap_err().sqlite_error_code(), Some(ErrorCode::OperationInterrupted));
    db.close().unwrap();
}
