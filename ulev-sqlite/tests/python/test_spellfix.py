"""ulev_costs against the real spellfix1."""

import random
import sqlite3
import unittest

import sqlite_spellfix
import ulev_sqlite

LETTERS = 'abß?"д'


class CostTables(unittest.TestCase):
    def test_random_tables_give_the_distances_of_editdist3(self) -> None:
        db, rng = sqlite3.connect(":memory:", isolation_level=None), random.Random(1)
        ulev_sqlite.load(db)
        db.enable_load_extension(True)
        db.load_extension(sqlite_spellfix.extension_path())
        db.execute("CREATE TABLE costs(iLang, cFrom, cTo, iCost)")

        def text(longest: int) -> str:
            return "".join(rng.choices(LETTERS, k=rng.randint(0, longest)))

        def row() -> tuple[str, str, int]:
            general = rng.choice([("", "?"), ("?", ""), ("?", "?")])
            typed, meant = general if rng.random() < 0.2 else (text(3), text(2))
            free = 0 if len(typed) == len(meant) else 9_999
            return typed, meant, rng.choice([-1, 10_000, free, *rng.sample(range(1, 250), 9)])

        compare = """SELECT editdist3(?1, ?2), ulev_distance(?2, ?1, model),
                            ulev_match(?2, ?1, editdist3(?1, ?2), model)
                     FROM (SELECT ulev_costs(cFrom, cTo, iCost) AS model FROM costs)"""
        for _ in range(300):
            rows = [row() for _ in range(rng.randint(0, 25))]
            db.execute("DELETE FROM costs")
            db.executemany("INSERT INTO costs VALUES (0, ?, ?, ?)", rows)
            db.execute("SELECT editdist3('costs')").fetchall()
            for _ in range(20):
                pair = text(7), text(7)
                theirs, *ours = db.execute(compare, pair).fetchone()
                self.assertEqual(ours, [theirs, 1], (pair, rows))
