import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from rapidfuzz.distance import OSA
from words import near_lists

import ulev

LEFT, RIGHT = near_lists(3, 200)
LEFT[5] = RIGHT[7] = None


def all_pairs(left, right):
    rows = [(i, a, j, b) for i, a in enumerate(left) for j, b in enumerate(right)]
    return [(i, j, OSA.distance(a, b)) for i, a, j, b in rows if a is not None and b is not None]


EXPECTED = [pair for pair in all_pairs(LEFT, RIGHT) if pair[2] <= 2]

COLUMNS = {
    "list": list,
    "generator": lambda rows: (row for row in rows),
    "bytes": lambda rows: [row if row is None else row.encode() for row in rows],
    "numpy": lambda rows: np.array(rows, dtype=object),
    "pandas": lambda rows: pd.Series(rows, index=range(len(rows), 0, -1)),
    "pandas object": lambda rows: pd.Series(rows).astype(object),
    "pandas NA": lambda rows: pd.Series(rows, dtype="string[python]").array,
    "pandas category": lambda rows: pd.Series(rows, dtype="category"),
    "pandas index": pd.Index,
    "polars": pl.Series,
    "polars category": lambda rows: pl.Series(rows, dtype=pl.Categorical),
    "arrow large": lambda rows: pa.array(rows, pa.large_string()),
    "arrow slice": lambda rows: pa.array(["x", None, "y", *rows]).slice(3),
    "arrow chunks": lambda rows: pa.chunked_array([rows[:9], [], rows[9:]], pa.string()),
}


@pytest.mark.parametrize("kind", COLUMNS)
def test_every_kind_of_column(kind):
    assert list(ulev.join(COLUMNS[kind](LEFT), COLUMNS[kind](RIGHT), n=2, chi="t")) == EXPECTED


def test_arrow_columns_are_not_iterated():
    class Stream:
        def __arrow_c_stream__(self, requested_schema=None):
            return pl.Series(LEFT).__arrow_c_stream__()

    assert list(ulev.join(Stream(), RIGHT, n=2, chi="t")) == EXPECTED


def test_columns_without_any_text():
    nulls = [pd.Series([np.nan]), pl.Series([None]), pa.array([None]), pa.array([]), []]
    for column in [*nulls, pd.Series([None], dtype="category")]:
        pairs = ulev.join(column, ["", "nan", "None"], n=5)
        assert pairs.to_pandas().shape == pairs.to_polars().shape == (0, 3)


@pytest.mark.parametrize(("chi", "kind"), [("t", int), ("typo", float)])
def test_the_result_as_arrays_and_frames(chi, kind):
    pairs = ulev.join(LEFT, RIGHT, n=1, chi=chi)
    columns = {name: list(getattr(pairs, name)) for name in ["left", "right", "distance"]}
    assert len(pairs) == len(columns["left"]) > 0
    assert type(columns["distance"][0]) is kind
    assert columns["distance"] == [ulev.distance(RIGHT[j], LEFT[i], chi=chi) for i, j, _ in pairs]
    assert pairs.to_pandas().to_dict("list") == columns
    assert pairs.to_polars().to_dict(as_series=False) == columns
    assert pairs.to_arrow().to_pydict() == columns
    assert list(pd.Series(LEFT).iloc[pairs.left]) == [LEFT[row] for row in pairs.left]


def test_settings():
    within = [(i, j, d) for i, j, d in all_pairs(LEFT, LEFT) if i < j and d <= 1]
    assert list(ulev.join(LEFT, n=1, chi="t", threads=1)) == within
    similar = [
        (i, j, d)
        for i, j, d in all_pairs(LEFT, RIGHT)
        if OSA.normalized_similarity(LEFT[i], RIGHT[j]) >= 0.8
    ]
    assert list(ulev.join(LEFT, RIGHT, similarity=0.8, chi="t")) == similar
    assert list(ulev.join(["ab"], ["xy", "ax", "ay"], top=1)) == [(0, 1, 1)]
    assert ulev.groups(["a b", "c", "b a"], n=0, any_order=True) == [0, 1, 0]


@pytest.mark.parametrize(
    ("left", "settings", "error", "message"),
    [
        ("text", {}, TypeError, "left must be a list or a column, not str"),
        (5, {}, TypeError, "left must be a list or a column, not int"),
        (["a", 5], {}, TypeError, "row 1 of left must be a text, not int"),
        (pa.array([5]), {}, TypeError, "left must hold texts, not Int64"),
        (pd.DataFrame({"a": ["a"]}), {}, TypeError, "left is a table"),
        (pl.DataFrame({"a": ["a"]}), {}, TypeError, "left is a table"),
        (["\ud800"], {}, ValueError, "row 0 of left.*surrogate"),
        (["a", "a" * 10_001], {}, ValueError, "row 1 of the list has 10001 characters"),
        ([], {"n": -1}, ValueError, "invalid distance"),
        ([], {"similarity": 80}, ValueError, "from 0 to 1"),
        ([], {"n": 1, "similarity": 1}, ValueError, "not both"),
        (["a"] * 100_000, {"max_pairs": 10}, ValueError, "more than 10 pairs"),
    ],
)
def test_errors_name_the_cause(left, settings, error, message):
    with pytest.raises(error, match=message):
        ulev.join(left, **settings)
