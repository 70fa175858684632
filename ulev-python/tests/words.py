"""Seeded texts for the tests."""

from random import Random


def mistype(text, alphabet, random):
    """The text after one insertion, deletion, substitution, swap, merge or split."""
    place = random.randrange(len(text) + 1)
    if random.random() < 0.25:
        return text[:place] + text[place : place + 2][::-1] + text[place + 2 :]
    removed, added = random.choice([(0, 1), (1, 0), (1, 1), (2, 1), (1, 2)])
    return text[:place] + "".join(random.choices(alphabet, k=added)) + text[place + removed :]


def near_lists(seed, size, alphabet="abcdeÉé ß字", longest=30, ending=""):
    """Two lists of mistyped copies of the same texts, of every length from 0 to `longest`."""
    random = Random(seed)
    lengths = [random.randrange(longest + 1) for _ in range(size // 2)]
    originals = ["".join(random.choices(alphabet, k=length)) + ending for length in lengths]

    def copy():
        text = random.choice(originals)
        for _ in range(random.randrange(3)):
            text = mistype(text, alphabet, random)
        return text

    return [copy() for _ in range(size)], [copy() for _ in range(size)]
