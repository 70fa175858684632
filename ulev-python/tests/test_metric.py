import json
import math

import polars as pl
import pytest
from rapidfuzz.distance import OSA, Levenshtein
from words import near_lists

import ulev


@pytest.mark.parametrize(("chi", "peer"), [("e", Levenshtein), ("t", OSA)])
def test_distances_are_those_of_rapidfuzz(chi, peer):
    for a, b in zip(*near_lists(1, 300, longest=200), strict=True):
        assert ulev.distance(a, b, chi=chi) == peer.distance(a, b)
        assert ulev.similarity(a, b, chi=chi) == pytest.approx(peer.normalized_similarity(a, b))


def test_edits_are_ints_and_costs_are_floats():
    assert type(ulev.distance("a", "b")) is int
    assert type(ulev.distance("a", "a", chi="typo")) is float
    assert ulev.distance("ab", "abc", chi="hamming") == math.inf


def test_the_word_comes_first():
    assert ulev.distance("hello", "he", chi="prefix") == 0
    assert ulev.distance("he", "hello", chi="prefix") == 3


def test_a_learned_model_is_json_that_takes_flags():
    typed, meant = pl.Series(["fone", None, "grafic"]), ["phone", "x", "graphic"]
    chi = ulev.learn(typed, meant, counts=pl.Series([40, 1, 25]))
    assert chi == ulev.learn(["fone", "grafic"], ["phone", "graphic"], counts=[40, 25])
    assert chi != ulev.learn(typed, meant)
    assert json.loads(chi)
    assert ulev.distance("PHOTO", "foto", chi=chi + ",nocase") < 1
    assert ulev.distance("PHOTO", "foto", chi=chi) > 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ulev.distance("a", "b", chi="nope"), 'unknown metric part "nope"'),
        (lambda: ulev.distance("a" * 10_001, "b" * 10_001), "over the limit of 10000"),
        (lambda: ulev.learn(["a"], ["a", "b"]), "typed has 1 rows, but meant has 2"),
        (lambda: ulev.learn(["a"], ["b"], counts=[-1]), "row 0 of counts"),
        (lambda: ulev.learn([], []), "invalid cost model"),
    ],
)
def test_errors_name_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
