"""Races the package against symspellpy and rapidfuzz on one thread, and checks the answers.

python ulev-python/benches/machine.py FOLDER

FOLDER is what benches/data.py writes.
"""

import sys
from pathlib import Path
from random import Random
from statistics import median
from time import perf_counter

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist
from symspellpy import SymSpell, Verbosity

import ulev

TURNS, QUERIES_PER_TURN = 10, 500
# SymSpell's fastest prefix length for this list, by the sweep of the Rust benchmark.
PREFIX_LENGTH = 9
SAMPLED_ROWS = 300


def timed(work, *arguments, **settings):
    start = perf_counter()
    result = work(*arguments, **settings)
    return result, perf_counter() - start


def race_searches(words: list[str], queries: list[str]) -> None:
    """Each query is asked once. The two sides take turns, and the median turn counts."""
    lexicon, symspell = ulev.Lexicon(words), SymSpell(2, PREFIX_LENGTH)
    for word in words:
        symspell.create_dictionary_entry(word, 1)

    def ask_ulev(chunk):
        return [lexicon.search(typed, n=2, chi="t") for typed in chunk]

    def ask_peer(chunk):
        return [symspell.lookup(typed, Verbosity.ALL, 2) for typed in chunk]

    turns = []
    for turn in range(TURNS):
        chunk = queries[turn * QUERIES_PER_TURN :][:QUERIES_PER_TURN]
        (ours, our_time), (theirs, their_time) = timed(ask_ulev, chunk), timed(ask_peer, chunk)
        for hits, suggestions in zip(ours, theirs, strict=True):
            assert {hit.word for hit in hits} == {found.term for found in suggestions}
        turns.append((our_time, their_time))
    ours, theirs = (median(side) / QUERIES_PER_TURN * 1e6 for side in zip(*turns, strict=True))
    print(f"search: ulev {ours:.1f} µs, symspellpy {theirs:.0f} µs, ratio {theirs / ours:.0f}")


def race_joins(names: list[str]) -> None:
    """The peer compares a sample with all names. Its time is scaled to each pair of names once."""
    pairs, ours = timed(ulev.join, names, n=2, threads=1)
    rows = Random(0).sample(range(len(names)), SAMPLED_ROWS)
    settings = {"scorer": Levenshtein.distance, "score_cutoff": 2, "dtype": np.uint8}
    matrix, sampled = timed(cdist, [names[row] for row in rows], names, **settings)
    degrees = np.bincount(np.concatenate([pairs.left, pairs.right]), minlength=len(names))
    assert ((matrix <= 2).sum(axis=1) - 1 == degrees[rows]).all()
    theirs = sampled * (len(names) - 1) / 2 / SAMPLED_ROWS
    print(f"self-join of {len(names):,} names, {len(pairs):,} pairs:", end=" ")
    print(f"ulev {ours:.2f} s, cdist {theirs:.0f} s, ratio {theirs / ours:.0f}")


def read(name: str) -> list[str]:
    return (Path(sys.argv[1]) / name).read_text("utf-8").splitlines()


if __name__ == "__main__":
    race_searches(read("small.words"), read("small.queries"))
    race_joins(read("names.words"))
