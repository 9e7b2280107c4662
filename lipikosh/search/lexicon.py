"""What a query needs to know about the words of an archive, and how to ask for it cheaply."""

from collections import Counter, defaultdict
from collections.abc import Collection, Generator, Iterable, Mapping
from functools import cache
from typing import NamedTuple, Protocol, TypeAlias, TypeVar

KeyT = TypeVar("KeyT")
ResultT = TypeVar("ResultT")

_HEAD = 2
"""Code points. Endings are first tried by their heads, of which there are a quarter as many."""
_MANY = 400
"""Candidates, of which a quarter take as long to look up as another round trip does."""


class Lexicon(Protocol):
    """The distinct keys of all pages. Each question is about many strings, to save round trips."""

    def words(self, candidates: Collection[str]) -> set[str]:
        """Those of the candidates that are keys."""

    def beginnings(self, candidates: Collection[str]) -> set[str]:
        """Those of the candidates with which some key begins."""

    def matching(self, wildcard: str, limit: int) -> list[str]:
        """Keys that fit, where `?` is one code point and `*` any number."""


class Sparing:
    """Stands before a lexicon for one query, and asks it less."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.words, self.matching = lexicon.words, lexicon.matching
        self._lexicon = lexicon
        self._asked: set[str] = set()
        self._begun: set[str] = set()

    def beginnings(self, candidates: Collection[str]) -> set[str]:
        new = set(candidates) - self._asked
        if len(new) > _MANY:  # Most are ruled out by what they share, less their last letters.
            shorter = Counter(each[:-1] for each in new)
            self._ask({each for each, count in shorter.items() if count > 1 or each in new})
            dead_ends = self._asked - self._begun
            new = {each for each in new if each[:-1] not in dead_ends}
        self._ask(new)
        return self._begun.intersection(candidates)

    def _ask(self, candidates: set[str]) -> None:
        self._begun |= self._lexicon.beginnings(candidates - self._asked)
        self._asked |= candidates


Walk: TypeAlias = Generator[set[str], set[str], ResultT]
"""Builds words letter by letter. It yields beginnings, and is sent those that some key has."""


def together(walks: Mapping[KeyT, Walk[ResultT]], lexicon: Lexicon) -> dict[KeyT, ResultT]:
    """Take walks to their ends in step, so that all cost as many round trips as the longest."""
    results: dict[KeyT, ResultT] = {}
    answers: Mapping[KeyT, set[str] | None] = dict.fromkeys(walks)
    while answers:
        asked = {}
        for key, answer in answers.items():
            try:
                asked[key] = next(walks[key]) if answer is None else walks[key].send(answer)
            except StopIteration as end:
                results[key] = end.value
        known = lexicon.beginnings(set().union(*asked.values()))
        answers = {key: some & known for key, some in asked.items()}
    return results


class Family(NamedTuple):
    stem: str
    endings: frozenset[str] = frozenset({""})


def members(families: Iterable[Family], lexicon: Lexicon) -> dict[Family, set[str]]:
    """The words of each family that the archive has."""
    heads = {family: _by_head(family.endings) for family in families}
    begun = lexicon.beginnings({stem + head for (stem, _), some in heads.items() for head in some})
    candidates = {
        family: {
            family.stem + ending
            for head, endings in some.items()
            if family.stem + head in begun
            for ending in endings
        }
        for family, some in heads.items()
    }
    known = lexicon.words(set().union(*candidates.values()))
    return {family: some & known for family, some in candidates.items()}


@cache
def _by_head(endings: frozenset[str]) -> Mapping[str, list[str]]:
    grouped = defaultdict(list)
    for ending in endings:
        grouped[ending[:_HEAD]].append(ending)
    return grouped
