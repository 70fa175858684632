"""The cells of the partitioned plan, without Spark, against the join on one machine."""

from array import array
from itertools import product
from random import Random

import pytest
from words import near_lists

import ulev
from ulev._ulev import Router


def through_cells(left, right, cell_size=100, **given):
    """The pairs of all cells, the layout, and the number of texts in each cell."""
    router = Router(**{"n": None, "similarity": None, "chi": "e", "any_order": False} | given)
    layout = router.lay_out(left, right, (1.0, 1.0), cell_size)
    left_cells, right_cells = (
        {cell: array("I", rows) for cell, rows in router.route(layout, texts, texts is left)}
        for texts in (left, right)
    )
    pairs, sizes = [], []
    for cell in left_cells.keys() & right_cells.keys():
        ours, theirs = left_cells[cell], right_cells[cell]
        found = router.join(layout, cell, [left[i] for i in ours], [right[j] for j in theirs])
        pairs += [(ours[i], theirs[j], distance) for i, j, distance in found]
        sizes.append(len(ours) + len(theirs))
    return sorted(pairs), layout, sizes


THRESHOLDS = [{"n": n} for n in (0, 1, 2, 3, 8)] + [{"similarity": s} for s in (0.75, 0.9, 1)]


@pytest.mark.parametrize("chi", ["e", "t", "ms", "hamming", "t,fold"])
@pytest.mark.parametrize("threshold", THRESHOLDS, ids=str)
@pytest.mark.parametrize("ending", ["", " holdings limited"])
def test_each_pair_comes_once(chi, threshold, ending):
    left, right = near_lists(chi + ending, 200, ending=ending)
    settings = {"chi": chi, "any_order": "fold" in chi, **threshold}
    # Small cells keep texts from meeting by chance. Wide joins would need too many of them.
    is_wide = threshold in ({"n": 3}, {"n": 8}, {"similarity": 0.75})
    pairs, _, _ = through_cells(left, right, cell_size=100 if is_wide else 20, **settings)
    assert pairs == list(ulev.join(left, right, **settings))


@pytest.mark.parametrize("chi", ["e", "t", "ms", "hamming"])
@pytest.mark.parametrize("n", [1, 2])
def test_all_short_texts(chi, n):
    texts = ["".join(letters) for size in range(8) for letters in product("ab", repeat=size)]
    pairs, _, _ = through_cells(texts, list(texts), cell_size=30, n=n, chi=chi)
    assert pairs == list(ulev.join(texts, texts, n=n, chi=chi))


def test_a_popular_ending_is_spread_out():
    random = Random(4)
    left, right = (
        ["".join(random.choices("abcdefghijklmnop", k=10)) + " limited" for _ in range(10_000)]
        for _ in range(2)
    )
    pairs, layout, sizes = through_cells(left, right, cell_size=200, n=2)
    assert pairs == list(ulev.join(left, right, n=2))
    assert layout["splits"]
    assert max(sizes) < 2 * 200
    # A grid alone would make 100 copies of each text.
    assert sum(sizes) < 25 * 20_000


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"chi": "typo"}, "cost model"),
        ({"chi": "prefix"}, "prefix"),
        ({"n": 9}, "beyond 8 edits"),
        ({"similarity": 0.5}, "below a similarity of 0.75"),
    ],
)
def test_refusals(settings, reason):
    with pytest.raises(ValueError, match=reason):
        through_cells([], [], **settings)
