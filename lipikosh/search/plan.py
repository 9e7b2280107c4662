"""A query made concrete: every form in which each of its terms may stand on a page."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from lipikosh.scripts import FIRST_LANGUAGES, script_of
from lipikosh.search.clause import Clause, Distance, Kind, Likeness, Occurrence, Pattern
from lipikosh.search.expansion import Expander
from lipikosh.search.lexicon import Lexicon, Sparing
from lipikosh.search.query import MAX_PHRASE_WORDS, Part, Term

__all__ = [
    "Choice",
    "Clause",
    "Condition",
    "Likeness",
    "Occurrence",
    "Pattern",
    "Plan",
    "QueryOptions",
    "plan",
    "plan_with",
]

_Keep: TypeAlias = Callable[[Clause, Pattern], bool]


@dataclass(frozen=True, slots=True)
class QueryOptions:
    """How the text of a query is taken."""

    operators: bool = False
    without: Collection[Kind] = ()
    names: Path | None = None
    """A file of the archive's own names."""

    def expander(self, lexicon: Lexicon) -> Expander:
        return Expander(
            Sparing(lexicon), {Likeness[kind.name] for kind in self.without}, self.names
        )


@dataclass(frozen=True)
class Choice:
    """Stands in a plan where a clause could, and holds if any of its options does."""

    options: tuple["Plan", ...]

    @property
    def clauses(self) -> list[Clause]:
        return [clause for option in self.options for clause in option.clauses]

    def keeping(self, keep: _Keep) -> "Choice":
        return Choice(tuple(option.keeping(keep) for option in self.options))

    def find(self, keys: Sequence[str]) -> list[Occurrence]:
        return [each for option in self.options for each in option.find(keys)]


Condition: TypeAlias = Clause | Choice


@dataclass(frozen=True)
class Plan:
    """A page matches if it meets every required condition, and no excluded one."""

    required: tuple[Condition, ...] = ()
    excluded: tuple[Condition, ...] = ()

    @property
    def clauses(self) -> list[Clause]:
        """All that are looked for, however deep in brackets."""
        return [clause for condition in self.required for clause in condition.clauses]

    @property
    def every_clause(self) -> list[Clause]:
        """The excluded ones too."""
        found: list[Clause] = []
        for each in (*self.required, *self.excluded):
            options = each.options if isinstance(each, Choice) else ()
            found += [each] if isinstance(each, Clause) else []
            found += (clause for option in options for clause in option.every_clause)
        return found

    @property
    def is_scattered(self) -> bool:
        """Whether it asks for words within a distance, which the index cannot narrow down."""
        return any(each.slack for clause in self.clauses for each in clause.patterns)

    @property
    def has_prefix(self) -> bool:
        return any(each.prefix for clause in self.every_clause for each in clause.patterns)

    @property
    def notices(self) -> list[str]:
        return [clause.notice for clause in self.every_clause if clause.notice]

    def forms(self) -> dict[Kind, list[str]]:
        """The words that are looked for besides those typed, by kind, the likeliest first."""
        found: dict[Likeness, list[str]] = {}
        for clause in self.clauses:
            for (keys, prefix, _), likeness in clause.patterns.items():
                found.setdefault(likeness, []).append(" ".join(keys) + "*" * prefix)
        return {Kind[kind.name]: list(dict.fromkeys(found[kind])) for kind in sorted(found) if kind}

    def distances(self) -> list[Distance]:
        return sorted(
            {clause.distance(each) for clause in self.clauses for each in clause.patterns}
        )

    def keeping(self, keep: _Keep) -> "Plan":
        return Plan(tuple(each.keeping(keep) for each in self.required), self.excluded)

    def within(self, likeness: Likeness, doubtful: bool = True) -> "Plan":
        """This plan without the required patterns that are less alike."""
        return self.keeping(lambda clause, each: clause.distance(each) <= (likeness, doubtful))

    def regular(self) -> "Plan":
        """The patterns of which a hit makes near matches needless."""
        return self.keeping(_spares_near_matches)

    def phrase(self) -> Clause | None:
        """The required terms in a row, as if quoted, if that asks for more than they do."""
        clauses = [each for each in self.required if isinstance(each, Clause) and each.patterns]
        typed = [next(iter(clause.patterns)) for clause in clauses]
        if len(typed) < len(self.required) or not (len(typed) > 1 or (typed and typed[0].slack)):
            return None
        keys = tuple(key for pattern in typed for key in pattern.keys)[:MAX_PHRASE_WORDS]
        return Clause({Pattern(keys, typed[-1].prefix): Likeness.EXACT})

    def holds(self, keys: Sequence[str]) -> bool:
        return bool(self.find(keys))

    def find(self, keys: Sequence[str]) -> list[Occurrence]:
        """Nothing unless the whole plan holds, and none closer than its least close term."""
        found = [each.find(keys) for each in self.required]
        if not found or not all(found) or any(each.find(keys) for each in self.excluded):
            return []
        least = max(min(each.distance for each in some) for some in found)
        return [
            Occurrence(*each[:2], *max(each.distance, least)) for some in found for each in some
        ]


def plan(terms: Sequence[Part], lexicon: Lexicon, *, near: bool, short: bool = False) -> Plan:
    """`near` adds near matches to words that are not quoted; `short` does for short words too."""
    return plan_with(Expander(lexicon), terms, near=near, short=short)


def plan_with(expander: Expander, parts: Sequence[Part], *, near: bool, short: bool) -> Plan:
    def condition(part: Part) -> Condition:
        widely = near and not part.excluded
        if isinstance(part, Term):
            clause = expander.clause(part, near=widely, short=short)
            # A dash drops pages unseen, so it does not go by rules that may err. NOT does.
            return clause.keeping(_is_regular) if part.excluded else clause
        options = (plan_with(expander, each, near=widely, short=short) for each in part.options)
        return Choice(tuple(option for option in options if option.required))

    expander.walk(_terms_of(parts))
    required = tuple(condition(part) for part in parts if not part.excluded)
    return Plan(required, tuple(condition(part) for part in parts if part.excluded))


def _terms_of(parts: Sequence[Part]) -> Iterator[Term]:
    for part in parts:
        if isinstance(part, Term):
            yield part
        else:
            yield from (term for option in part.options for term in _terms_of(option))


def _is_regular(clause: Clause, pattern: Pattern) -> bool:
    return pattern in clause.regular


def _spares_near_matches(clause: Clause, pattern: Pattern) -> bool:
    """Only what the first release also found, so that a query keeps its near matches."""
    script = script_of(pattern.keys[-1]) if clause.patterns[pattern] is Likeness.ROMANISED else None
    return _is_regular(clause, pattern) and (script is None or script.code in FIRST_LANGUAGES)
