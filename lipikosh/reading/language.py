"""How likely a word is: a lexicon, and character n-grams for the words that it lacks."""

import math
import zlib
from bisect import bisect_left
from functools import cache, lru_cache

import numpy as np

from lipikosh.reading.runtime import SHIPPED

MODEL = SHIPPED / "language.npz"
ORDER = 5
EDGE = " "
"""Stands before and after each word."""
UNIT = 0.1
"""Costs are minus the natural logarithm of a chance, stored as bytes in this unit."""
UNSEEN = 12.0
LISTED = 0.8
"""The share of running words that the lexicon is trusted to hold."""


def key_of(text: str) -> int:
    return zlib.crc32(text.encode())


class Table:
    """Costs by text. Sorted hashes open at once, where a dict would take a second to build."""

    def __init__(self, name: str) -> None:
        with np.load(MODEL) as arrays:
            self.keys = arrays[f"{name}_steps"].cumsum(dtype=np.uint32).data
            self.costs = arrays[f"{name}_costs"].tobytes()

    def get(self, text: str) -> float | None:
        key = key_of(text)
        place = bisect_left(self.keys, key)
        found = place < len(self.keys) and self.keys[place] == key
        return self.costs[place] * UNIT if found else None


_table = cache(Table)


@lru_cache(maxsize=50_000)
def word_cost(word: str) -> float:
    """The cost of a word, given as lower-case labels of one script."""
    spelled = EDGE + word + EDGE
    grams = (spelled[max(0, end - ORDER) : end] for end in range(2, len(spelled) + 1))
    unlisted = sum(map(gram_cost, grams)) - math.log(1 - LISTED)
    listed = _table("words").get(word)
    return unlisted if listed is None else min(unlisted, listed - math.log(LISTED))


@lru_cache(maxsize=100_000)
def gram_cost(gram: str) -> float:
    """The cost of the last label after the others."""
    if not gram:
        return UNSEEN
    cost = _table("grams").get(gram)
    if cost is None:
        return (_table("backoffs").get(gram[:-1]) or 0) + gram_cost(gram[1:])
    return cost
