//! Random statements and writes, with the cache on and off, checked against `ulev_match`.

use std::collections::BTreeSet;

use fastrand::Rng;
use rusqlite::{Connection, MAIN_DB};

use crate::{column, open, value};

const SETUP: &str = "
    CREATE TABLE plain(id INTEGER PRIMARY KEY, w);
    CREATE TABLE sorted(id INTEGER PRIMARY KEY, w); CREATE INDEX by_word ON sorted(w);
    CREATE VIEW both_tables AS SELECT w FROM plain UNION ALL SELECT w FROM sorted;
    CREATE VIRTUAL TABLE external USING fts5(w, content = plain, content_rowid = id);
    CREATE VIRTUAL TABLE docs USING fts5(w);
    CREATE VIRTUAL TABLE vocab USING fts5vocab(docs, row);
    CREATE TABLE log(w);
    CREATE TABLE relay(w);
    CREATE TRIGGER pass_on AFTER INSERT ON relay BEGIN INSERT INTO plain(w) VALUES (new.w); END;";

const WRITTEN: [&str; 5] = ["plain", "sorted", "docs", "log", "relay"];
const SEARCHED: [(&str, &str); 6] = [
    ("plain", "w"),
    ("sorted", "w"),
    ("both_tables", "w"),
    ("external", "w"),
    ("docs", "w"),
    ("vocab", "term"),
];

/// SQL for a word of three letters that depends on the integer `number`.
fn word(number: &str) -> String {
    format!("char(97 + ({number}) % 4, 97 + ({number}) / 4 % 4, 97 + ({number}) / 16 % 4)")
}

fn numbers(count: u32) -> String {
    format!("WITH RECURSIVE k(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM k WHERE i < {count})")
}

/// A statement whose rows are `(searched, scanned, method)`, one for each search.
fn comparison(rng: &mut Rng, count: u32) -> String {
    let (table, column) = rng.choice(SEARCHED).unwrap();
    let (typed, n) = (word(&format!("i + {}", rng.u32(..64))), rng.u32(1..3));
    let search = format!("ulev_search('{table}', '{column}', {typed}, {n})");
    format!(
        "{} SELECT (SELECT group_concat(word, ' ' ORDER BY word) FROM {search}),
                   (SELECT group_concat(v, ' ' ORDER BY v) FROM (SELECT DISTINCT {column} AS v
                    FROM {table} WHERE ulev_match({column}, {typed}, {n}))),
                   (SELECT '{table} ' || ulev_method FROM {search}) FROM k",
        numbers(count)
    )
}

/// One connection, and the transaction that the test has open on it.
struct Session<'a> {
    db: &'a Connection,
    rng: Rng,
    has_savepoint: bool,
}

impl Session<'_> {
    /// Writes a little, or begins or ends a transaction.
    fn change(&mut self) {
        let table = self.rng.choice(WRITTEN).unwrap();
        let new = word(&self.rng.u32(..64).to_string());
        let sql = match self.rng.u32(..10) {
            0..3 => format!("INSERT INTO {table}(w) VALUES ({new})"),
            3 => format!("DELETE FROM {table} WHERE ulev_match(w, {new}, 1)"),
            4 => format!("UPDATE {table} SET w = {new} WHERE rowid % 7 = 0"),
            5 | 6 => return self.overwrite_in_place(),
            _ if !self.has_savepoint => {
                self.has_savepoint = true;
                format!("SAVEPOINT s; INSERT INTO {table}(w) VALUES ({new})")
            }
            7 | 8 => "ROLLBACK TO s".to_owned(),
            _ => {
                self.has_savepoint = false;
                self.rng.choice(["COMMIT", "ROLLBACK"]).unwrap().to_owned()
            }
        };
        self.db.execute_batch(&sql).expect(&sql);
    }

    fn overwrite_in_place(&mut self) {
        let letter = self.rng.u8(b'a'..=b'z');
        if let Some(id) = self.rng.choice(column::<i64>(self.db, "SELECT id FROM plain")) {
            let mut blob = self.db.blob_open(MAIN_DB, c"plain", c"w", id, false).unwrap();
            blob.write_at(&[letter], 0).unwrap();
        }
    }

    /// Runs many searches in one statement, and sometimes changes the data between its rows.
    fn search(&mut self, ways: &mut BTreeSet<String>) {
        let count = self.rng.choice([1, 80]).unwrap();
        let sql = comparison(&mut self.rng, count);
        let mut statement = self.db.prepare(&sql).unwrap();
        let mut rows = statement.query([]).unwrap();
        while let Some(row) = rows.next().unwrap() {
            let [searched, scanned, way] =
                [0, 1, 2].map(|at| row.get_unwrap::<_, Option<String>>(at));
            assert_eq!(searched, scanned, "by {way:?}: {sql}");
            ways.extend(way);
            if self.rng.u32(..20) == 0 {
                self.change();
            }
        }
    }

    /// Inserts the words that a search does not find, so that each search may depend on the last.
    fn insert_missing(&mut self) {
        let (target, (table, column)) =
            (self.rng.choice(WRITTEN).unwrap(), self.rng.choice(SEARCHED).unwrap());
        // Each word comes twice in a row, and the first half of them are all the same.
        let new = word(&format!("max(i, 40) / 2 + {}", self.rng.u32(..64)));
        let sql = format!(
            "{} INSERT INTO {target}(w) SELECT {new} FROM k
             WHERE NOT EXISTS (SELECT 1 FROM ulev_search('{table}', '{column}', {new}, 0))",
            numbers(80)
        );
        self.db.execute_batch(&sql).expect(&sql);
    }
}

/// The contents of the tables after each step, and the ways that the searches took.
fn history(seed: u64, cache_limit: u32) -> (Vec<Vec<String>>, BTreeSet<String>) {
    let db = open(SETUP);
    value::<i64>(&db, &format!("ulev_cache_limit({cache_limit})"));
    let mut session = Session { db: &db, rng: Rng::with_seed(seed), has_savepoint: false };
    let (mut contents, mut ways) = (Vec::new(), BTreeSet::new());
    for _ in 0..40 {
        match session.rng.u32(..4) {
            0 => session.change(),
            1 => session.insert_missing(),
            _ => session.search(&mut ways),
        }
        contents.extend(WRITTEN.map(|table| column(&db, &format!("SELECT w FROM {table}"))));
    }
    db.close().unwrap();
    (contents, ways)
}

#[test]
fn the_cache_changes_no_answer() {
    let mut ways = BTreeSet::new();
    for seed in 0..10 {
        let (cached, uncached) = (history(seed, 1 << 24), history(seed, 0));
        assert!(cached.0 == uncached.0, "seed {seed}: the cache changed what was written");
        assert!(!uncached.1.iter().any(|way| way.ends_with("lexicon")));
        ways.extend(cached.1);
    }
    for (table, _) in SEARCHED {
        assert!(ways.contains(&format!("{table} lexicon")), "{table} was never cached");
    }
}
