"""ulev_costs against the real spellfix1."""

import random
import sqlite3
import unittest

import sqlite_spellfix
import ulev_sqlite

Row = tuple[str, str, int]


def text(rng: random.Random, shortest: int, longest: int) -> str:
    return "".join(rng.choices('abß?"д', k=rng.randint(shortest, longest)))


def row(rng: random.Random) -> Row:
    typed, meant = text(rng, 1, 3), text(rng, 0, 2)
    if rng.random() < 0.2:
        typed, meant = rng.choice([("", "?"), ("?", ""), ("?", "?")])
    extreme = 0 if len(typed) == len(meant) else 9_999
    return typed, meant, rng.choice([-1, 10_000, extreme, *rng.sample(range(1, 250), 9)])


class CostTables(unittest.TestCase):
    def setUp(self) -> None:
        self.db = sqlite3.connect(":memory:", isolation_level=None)
        ulev_sqlite.load(self.db)
        self.db.enable_load_extension(True)
        self.db.load_extension(sqlite_spellfix.extension_path())
        self.db.execute("CREATE TABLE costs(iLang, cFrom, cTo, iCost)")

    def use(self, rows: list[Row]) -> None:
        self.db.execute("DELETE FROM costs")
        self.db.executemany("INSERT INTO costs VALUES (0, ?, ?, ?)", rows)
        self.db.execute("SELECT editdist3('costs')").fetchall()

    def distances(self, typed: str, word: str) -> tuple[float, int]:
        sql = """SELECT ulev_distance(?2, ?1, ulev_costs(cFrom, cTo, iCost)), editdist3(?1, ?2)
                 FROM costs"""
        return self.db.execute(sql, [typed, word]).fetchone()

    def test_random_tables_give_the_distances_of_editdist3(self) -> None:
        rng = random.Random(1)
        for _ in range(300):
            self.use(rows := [row(rng) for _ in range(rng.randint(0, 25))])
            for _ in range(20):
                pair = text(rng, 0, 7), text(rng, 0, 7)
                self.assertEqual(*self.distances(*pair), (pair, rows))

    def test_editdist3_inserts_given_text_only_at_the_start(self) -> None:
        self.use([("", "b", 1)])
        self.assertEqual(self.distances("a", "ba"), (1, 1))
        self.assertEqual(self.distances("a", "ab"), (1, 100))
