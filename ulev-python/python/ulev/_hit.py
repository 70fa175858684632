"""The result of a lexicon search."""

from typing import NamedTuple


class Hit(NamedTuple):
    """A word that a search found.

    `word` is the stored spelling. `distance` is an int, or a float under a cost model. `id` is the
    number of distinct words that the lexicon was given before this one, and never changes.
    """

    word: str
    distance: float
    frequency: int
    id: int
