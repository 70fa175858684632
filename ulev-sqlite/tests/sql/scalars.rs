use rusqlite::params;
use ulev_oracle::{Words, distance, metrics};

use crate::{column, error, open, value};

const WORDS: &str =
    "CREATE TABLE words(w); INSERT INTO words VALUES ('hello'), ('hleo'), ('world'), (NULL);";

#[test]
fn values_of_every_type_in_every_encoding() {
    for encoding in ["UTF-8", "UTF-16le", "UTF-16be"] {
        let db = open(&format!("PRAGMA encoding = '{encoding}'; CREATE TABLE pair(a, b);"));
        for (pair, expected) in [
            ("'مصري', 'مصر'", Some(1)),
            ("'a😀', 'a😁'", Some(1)),
            ("'a' || char(0) || 'b', 'a' || char(0) || 'c'", Some(1)),
            ("12345, '1245'", Some(1)),
            ("1.5, 15", Some(1)),
            ("x'c3a9', 'é'", Some(0)),
            ("x'ff00', x'fe00'", Some(1)),
            ("x'', 'ab'", Some(2)),
            ("zeroblob(2), ''", Some(2)),
            ("NULL, 'a'", None),
            ("'a', NULL", None),
        ] {
            db.execute_batch(&format!("DELETE FROM pair; INSERT INTO pair VALUES ({pair})"))
                .unwrap();
            assert_eq!(
                value::<Option<i64>>(&db, "ulev_distance(a, b) FROM pair"),
                expected,
                "{pair}"
            );
            let is_match = value::<Option<bool>>(&db, "ulev_match(a, b, 1) FROM pair");
            assert_eq!(is_match, expected.map(|distance| distance <= 1), "{pair}");
        }
    }
}

#[test]
fn any_argument_may_be_a_constant_or_a_column() {
    let metrics = metrics();
    let db = open("CREATE TABLE rows(w, t, n, chi)");
    for seed in 0..60 {
        let mut words = Words::new(seed);
        let stem = words.word(8);
        let fresh = |words: &mut Words| {
            let (n, chi) = (words.rng.choice([0, 1, 2, 4, 31]), words.rng.choice(&metrics));
            (words.edited(&stem, 3), words.edited(&stem, 3), n.unwrap(), chi.unwrap())
        };
        let constants = fresh(&mut words);
        let mut rows = vec![fresh(&mut words)];
        db.execute("DELETE FROM rows", []).unwrap();
        for index in 0..40 {
            // Runs of equal values, as in a join.
            let (mut row, new) = (rows[index].clone(), fresh(&mut words));
            db.execute("INSERT INTO rows VALUES (?, ?, ?, ?)", row.clone()).unwrap();
            match words.rng.u8(..8) {
                0..3 => row.0 = new.0,
                3..6 => row.1 = new.1,
                6 => row.2 = new.2,
                _ => row.3 = new.3,
            }
            rows.push(row);
        }
        rows.pop();

        for fixed in 0..16 {
            let pick =
                |bit: u8, constant, column| if fixed >> bit & 1 == 1 { constant } else { column };
            let arguments =
                [pick(0, "?1", "w"), pick(1, "?2", "t"), pick(2, "?3", "n"), pick(3, "?4", "chi")];
            let sql = format!("SELECT ulev_match({}), ?4 FROM rows", arguments.join(", "));
            let mut statement = db.prepare_cached(&sql).unwrap();
            let found = statement.query_map(constants.clone(), |row| row.get(0)).unwrap();
            let expected = rows.iter().map(|row| {
                let source = |bit: u8| if fixed >> bit & 1 == 1 { &constants } else { row };
                distance(&source(0).0, &source(1).1, source(3).3) <= source(2).2
            });
            assert!(found.map(Result::<bool, _>::unwrap).eq(expected), "{seed}: {sql}");
        }
    }
}

#[test]
fn similarity_and_hamming() {
    let db = open("");
    for (call, expected) in [
        ("ulev_similarity('мира', 'мора')", Some(0.75)),
        ("ulev_similarity('abcd', 'bacd', 't')", Some(0.75)),
        ("ulev_similarity('', '')", Some(1.0)),
        ("ulev_similarity('a', NULL)", None),
        ("ulev_similarity('a', 'ab', 'hamming')", Some(0.0)),
        ("ulev_distance('ACGT', 'CGTA', 'hamming')", Some(4.0)),
        ("ulev_distance('ACGT', 'ACG', 'hamming')", Some(f64::INFINITY)),
        ("ulev_match('ACGT', 'ACG', 9e999, 'hamming')", Some(0.0)),
    ] {
        assert_eq!(value::<Option<f64>>(&db, call), expected, "{call}");
    }
}

#[test]
fn a_trigger_sees_each_rows_own_values() {
    let db = open(&format!(
        "{WORDS} CREATE TABLE typos(t, n); CREATE TABLE log(hits);
         CREATE TRIGGER count AFTER INSERT ON typos BEGIN
           INSERT INTO log SELECT count(*) FROM words WHERE ulev_match(w, new.t, new.n, 't');
         END;
         INSERT INTO typos VALUES ('helo', 1), ('wrold', 1), ('wrold', 0), (NULL, 1), ('helo', NULL);"
    ));
    assert_eq!(column::<i64>(&db, "SELECT hits FROM log"), [2, 1, 0, 0, 0]);
}

#[test]
fn the_functions_work_in_an_untrusted_schema() {
    let db = open(&format!(
        "PRAGMA trusted_schema = OFF; {WORDS}
         CREATE VIEW near AS SELECT w FROM words WHERE ulev_match(w, 'helo', 1, 't');
         CREATE INDEX by_distance ON words(ulev_distance(w, 'word')) WHERE ulev_match(w, 'word', 3);"
    ));
    assert_eq!(column::<String>(&db, "SELECT w FROM near"), ["hello", "hleo"]);
    let indexed = "w FROM words INDEXED BY by_distance
                   WHERE ulev_distance(w, 'word') = 1 AND ulev_match(w, 'word', 3)";
    assert_eq!(value::<String>(&db, indexed), "world");
}

#[test]
fn bad_arguments_are_named() {
    let db = open("");
    for (call, expected) in [
        ("ulev_match('a', 'b', -1)", "ulev_match: invalid distance \"-1\": expected a number"),
        ("ulev_match('a', 'b', 'two')", "invalid distance \"two\""),
        ("ulev_match('a', 'b', -9e999)", "invalid distance \"-Inf\""),
        ("ulev_match('a', 'b', 1, 'x')", "unknown metric part \"x\": expected one of e, t"),
        ("ulev_distance('a', 'b', x'ff')", "ulev_distance: unknown metric part"),
        ("ulev_distance(zeroblob(10001), 'b')", "10001 characters is over the limit of 10000"),
        ("ulev_match('a', 'b')", "wrong number of arguments"),
    ] {
        let message = error(&db, &format!("SELECT {call}"));
        assert!(message.contains(expected), "{message}");
    }
    for call in ["'a', 'b', NULL", "'a', 'b', 1, NULL", "NULL, 'b', -1"] {
        assert_eq!(value::<Option<bool>>(&db, &format!("ulev_match({call})")), None);
    }
    assert!(value::<bool>(&db, "ulev_match('a', 'b', '1') AND NOT ulev_match('a', 'b', 0.9)"));
    assert!(value::<bool>(&db, "ulev_match('a', 'bcd', 9e999) AND ulev_match('a', 'bcd', 'Inf')"));
    assert_eq!(value::<String>(&db, "typeof(ulev_distance('a', 'b'))"), "integer");
}

#[test]
fn a_constant_too_long_for_a_pattern_is_still_compared() {
    let long = "é".repeat(15_000);
    let db = open("CREATE TABLE texts(t)");
    for end in ["", "a", "ab", "abc"] {
        db.execute("INSERT INTO texts VALUES (? || ?)", params![long, end]).unwrap();
    }
    let sql = format!("SELECT ulev_match(t, '{long}', 2) FROM texts");
    assert_eq!(column::<bool>(&db, &sql), [true, true, true, false]);
}
