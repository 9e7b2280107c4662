"""A query made concrete: every form in which each of its terms may stand on a page."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from lipikosh.text.endings import inflections, stems
from lipikosh.text.lexicon import Lexicon
from lipikosh.text.near import neighbours
from lipikosh.text.query import MAX_PHRASE_WORDS, Term
from lipikosh.text.romanised import spellings

# A short word is one letter away from dozens of unrelated ones: কাল, কুল, কল, কান, খাল.
_SHORT = 3


class Likeness(IntEnum):
    """How a word on the page answers to a word of the query, the closest first."""

    EXACT = 0
    INFLECTED = 1
    ROMANISED = 2
    NEAR = 3


class Pattern(NamedTuple):
    """Keys in a row, of which the last may be only the beginning of one."""

    keys: tuple[str, ...]
    prefix: bool = False

    def stands_at(self, keys: Sequence[str], start: int) -> bool:
        found = tuple(keys[start : start + len(self.keys)])
        if self.prefix:
            found = (*found[:-1], found[-1][: len(self.keys[-1])])
        return found == self.keys


class Occurrence(NamedTuple):
    start: int
    stop: int
    likeness: Likeness


@dataclass(frozen=True)
class Clause:
    """The patterns that satisfy one term. The first is the term as typed."""

    patterns: Mapping[Pattern, Likeness]

    @property
    def words(self) -> list[Pattern]:
        return [pattern for pattern in self.patterns if len(pattern.keys) == 1]

    @property
    def phrases(self) -> list[Pattern]:
        return [pattern for pattern in self.patterns if len(pattern.keys) > 1]

    def find(self, keys: Sequence[str]) -> Iterator[Occurrence]:
        for start, key in enumerate(keys):
            for pattern in self._by_first_key.get(key, ()):
                if pattern.stands_at(keys, start):
                    yield Occurrence(start, start + len(pattern.keys), self.patterns[pattern])
        for pattern in self._open_ended:
            for start, key in enumerate(keys):
                if key.startswith(pattern.keys[0]):
                    yield Occurrence(start, start + 1, self.patterns[pattern])

    @cached_property
    def _open_ended(self) -> set[Pattern]:
        return {pattern for pattern in self.words if pattern.prefix}

    @cached_property
    def _by_first_key(self) -> dict[str, list[Pattern]]:
        index = defaultdict(list)
        for pattern in self.patterns.keys() - self._open_ended:
            index[pattern.keys[0]].append(pattern)
        return index


@dataclass(frozen=True)
class Plan:
    """A page matches if it has a pattern of every required clause, and of no excluded one."""

    required: tuple[Clause, ...] = ()
    excluded: tuple[Clause, ...] = ()

    def within(self, likeness: Likeness) -> "Plan":
        """This plan without the required patterns that are less alike."""
        required = (
            Clause({each: its for each, its in clause.patterns.items() if its <= likeness})
            for clause in self.required
        )
        return Plan(tuple(required), self.excluded)

    def phrase(self) -> Clause | None:
        """The required terms in a row, as if quoted, if there are several."""
        typed = [next(iter(clause.patterns)) for clause in self.required]
        if len(typed) < 2:
            return None
        keys = tuple(key for pattern in typed for key in pattern.keys)[:MAX_PHRASE_WORDS]
        return Clause({Pattern(keys, typed[-1].prefix): Likeness.EXACT})


def plan(terms: Sequence[Term], lexicon: Lexicon, *, near: bool, short: bool = False) -> Plan:
    """`near` adds near matches to words that are not quoted; `short` does for short words too."""
    required = (
        _clause(term, lexicon, near=near, short=short) for term in terms if not term.excluded
    )
    excluded = (_clause(term, lexicon, near=False, short=False) for term in terms if term.excluded)
    return Plan(tuple(required), tuple(excluded))


def _clause(term: Term, lexicon: Lexicon, *, near: bool, short: bool) -> Clause:
    patterns = {Pattern(term.keys, term.prefix): Likeness.EXACT}
    if term.quoted:
        return Clause(patterns)

    def add(keys: Iterable[str], likeness: Likeness, head: tuple[str, ...] = ()) -> None:
        for key in sorted(keys):
            patterns.setdefault(Pattern((*head, key), term.prefix), likeness)

    # `e-mail` is also `email`, as is a compound that happened to break at its hyphen.
    word = "".join(term.keys)
    romanised = spellings(word, lexicon)
    add([word], Likeness.EXACT)
    if term.prefix:
        # `gand*` may have stopped halfway through the dh of ધ.
        add(romanised | spellings(word + "h", lexicon), Likeness.ROMANISED)
        return Clause(patterns)
    add(lexicon.words(inflections(word)), Likeness.INFLECTED)
    if head := term.keys[:-1]:
        add(lexicon.words(inflections(term.keys[-1])), Likeness.INFLECTED, head)
    add(_in_any_case(romanised, lexicon), Likeness.ROMANISED)
    if near:
        add(_near(word, lexicon, short=short), Likeness.NEAR)
    return Clause(patterns)


def _near(word: str, lexicon: Lexicon, *, short: bool) -> set[str]:
    candidates = lexicon.beginnings(neighbours(word) | stems(word))
    if len(word) > _SHORT:
        return _in_any_case(candidates | spellings(word, lexicon, loosely=True), lexicon)
    return lexicon.words({each for each in candidates if short or len(each) > _SHORT})


def _in_any_case(words: set[str], lexicon: Lexicon) -> set[str]:
    """Those of some guessed words, and of their inflections, that the lexicon has."""
    long_enough = (word for word in words if len(word) > _SHORT)
    return lexicon.words(words.union(*map(inflections, long_enough)))
