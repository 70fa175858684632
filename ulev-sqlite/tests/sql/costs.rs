//! Cost models as `chi`, and `ulev_costs`.

use std::collections::BTreeSet;

use rusqlite::params;
use ulev_oracle::Words;

use crate::{column, error, open, value};

#[test]
fn every_way_finds_what_the_distance_allows() {
    let table = "(VALUES ('ab', 'c', 40), ('a', '', 70), ('', 'bb', 20), ('д', 'и', 0))";
    let (mut ways, mut total) = (BTreeSet::new(), 0);
    for seed in 0..6 {
        let mut words = Words::new(seed);
        let dictionary = words.dictionary(600, 7);
        let db = open("CREATE TABLE plain(w); CREATE TABLE sorted(w UNIQUE)");
        for word in &dictionary {
            db.execute("INSERT INTO plain VALUES (CAST(? AS TEXT))", [word]).unwrap();
        }
        db.execute_batch("INSERT INTO sorted SELECT * FROM plain").unwrap();
        let json: String =
            value(&db, &format!("ulev_costs(column1, column2, column3) FROM {table}"));
        for round in 0..40 {
            let (chi, n) =
                [("typo", 1.3), ("ocr,nocase", 1.0), ("qwerty,prefix", 0.9), (&json, 150.0)]
                    [round % 4];
            let stem = words.rng.choice(&dictionary).unwrap();
            let typed = words.edited(stem, 2);
            let rows = |from: &str| {
                let sql = format!("SELECT hex(word), distance, ulev_method FROM {from}");
                let mut statement = db.prepare(&sql).unwrap();
                let rows =
                    statement.query_map(params![typed, n, chi], |row| row.try_into()).unwrap();
                rows.map(Result::unwrap)
                    .map(|(w, d, way): (String, f64, String)| ((w, d), way))
                    .unzip()
            };
            let (expected, _): (Vec<_>, Vec<_>) = rows(
                "(SELECT w AS word, ulev_distance(w, ?1, ?3) AS distance, '' AS ulev_method FROM plain)
                 WHERE distance <= ?2 ORDER BY distance, word",
            );
            for table in ["plain", "sorted"] {
                let (found, way) = rows(&format!("ulev_search('{table}', 'w', ?1, ?2, ?3)"));
                assert_eq!(found, expected, "{seed}: {table}, {typed:?}, {chi}");
                ways.extend(way);
            }
            total += expected.len();
        }
    }
    assert!(total > 1000 && ways.iter().eq(["index", "lexicon", "scan"]));
}

#[test]
fn each_group_gets_its_own_model() {
    let db = open(
        "CREATE TABLE costs(iLang, cFrom, cTo, iCost);
         INSERT INTO costs VALUES (0, 'a', '\"', 7), (1, 'a', '\"', 10000), (2, '?', '?', '20'), (3, NULL, '\"', 1);",
    );
    let distance = "ulev_distance('\"', 'a', ulev_costs(cFrom, cTo, iCost)) FROM costs";
    let by_language = column::<f64>(&db, &format!("SELECT {distance} GROUP BY iLang"));
    assert_eq!(by_language, [7.0, 150.0, 20.0, 101.0]);
    assert_eq!(value::<f64>(&db, &format!("{distance} WHERE 0")), 150.0);
}

#[test]
fn a_model_has_a_direction_also_when_the_word_is_the_constant() {
    let db = open("CREATE TABLE t(w); INSERT INTO t VALUES ('f'), ('f'), ('f'), ('g')");
    let model = r#"(SELECT '{"version": 1, "precision": 1, "rules": [{"typed": "f", "meant": "ph", "cost": 1}]}')"#;
    assert_eq!(value::<i64>(&db, &format!("sum(ulev_match('ph', w, 1, {model})) FROM t")), 3);
    assert_eq!(value::<i64>(&db, &format!("sum(ulev_match(w, 'ph', 1, {model})) FROM t")), 0);
    assert_eq!(value::<f64>(&db, &format!("ulev_distance('f', 'ph', {model})")), f64::INFINITY);
}

#[test]
fn a_bad_rule_is_named() {
    let db = open("");
    for (call, expected) in [
        ("ulev_costs('a', 'b', 'cheap')", "ulev_costs: invalid cost \"cheap\" from \"a\" to \"b\""),
        ("ulev_costs('a', 'b', NULL)", "expected a number"),
        ("ulev_costs('ss', 'ß', 0)", "\"ss\""),
        ("ulev_costs('abcdefghi', '', 1)", "abcdefghi"),
        ("ulev_match('a', 'b', 1, '{\"version\": 1, \"rulez\": []}')", "rulez"),
    ] {
        let message = error(&db, &format!("SELECT {call}"));
        assert!(message.contains(expected), "{message}");
    }
}
