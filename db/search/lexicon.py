"""The archive's distinct keys, from which every other form of a query's words is chosen."""

import json
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from sqlalchemy import ColumnElement, Connection, TextClause, func, select, text

from db.engine import unindexed
from db.search.tables import search_trigrams, search_words

# The same rows from JSON on each engine: one parameter, however many keys.
_GIVEN = {
    "sqlite": "json_each(:keys) AS given",
    "postgresql": "json_array_elements_text(CAST(:keys AS json)) AS given (value)",
}
_PAIRS = {"sqlite": "json_each(:keys)", "postgresql": "json_each_text(CAST(:keys AS json))"}
_NEXT_KEY = "(SELECT key FROM search_words WHERE key >= given.value ORDER BY key LIMIT 1)"
_WILDCARD = re.compile(r"[?*]")
_TRIGRAM = 3
_LAST_CHARACTER = "\U0010ffff"


@dataclass(frozen=True)
class StoredLexicon:
    connection: Connection

    def words(self, candidates: Collection[str]) -> set[str]:
        return self._those(candidates, f"{_NEXT_KEY} = given.value")

    def beginnings(self, candidates: Collection[str]) -> set[str]:
        return self._those(candidates, f"substr({_NEXT_KEY}, 1, length(given.value)) = given.value")

    def matching(self, wildcard: str, limit: int) -> list[str]:
        """Reads the keys that start or end as it does, whichever says more, if either says any."""
        start, *_, end = _WILDCARD.split(wildcard)
        like = wildcard.replace("?", "_").replace("*", "%")
        if not (start or end):
            inside = self._holding(_WILDCARD.split(wildcard))
            fitting = select(inside).where(unindexed(inside.like(like)))
            return list(self.connection.scalars(fitting.limit(limit)))
        step = 1 if len(start) >= len(end) else -1
        key, begun = search_words.c["key" if step == 1 else "backwards"], max(start, end, key=len)
        within = key.between(begun[::step], begun[::step] + _LAST_CHARACTER)
        found = select(key).where(within, key.like(like[::step])).order_by(key).limit(limit)
        return [each[::step] for each in self.connection.scalars(found)]

    def _holding(self, pieces: Sequence[str]) -> ColumnElement[str]:
        """The keys that have all trigrams of these pieces, the first that were seen first."""
        pieces = [piece for piece in pieces if len(piece) >= _TRIGRAM]
        if self.connection.dialect.name == "sqlite":
            keys = select(search_trigrams.c.key)
            trigrams = {p[n : n + _TRIGRAM] for p in pieces for n in range(len(p) - _TRIGRAM + 1)}
            if expression := " ".join(f'"{each}"' for each in trigrams):
                keys = keys.where(search_trigrams.c.search_trigrams.match(expression))
            return keys.subquery().c.key
        # As for pages, the planner is kept from seeing the values, and from moving the LIKE.
        has = func.search_trigrams(search_words.c.key).bool_op("@>")
        wanted = (select(func.search_trigrams(piece)).scalar_subquery() for piece in pieces)
        return select(search_words.c.key).where(*map(has, wanted)).offset(0).subquery().c.key

    def add(self, keys: Iterable[str]) -> None:
        # In order, or two workers that bring the same two new words could wait on each other.
        rows = f"SELECT key, value FROM {_PAIRS[self.connection.dialect.name]} ORDER BY 1"
        statement = f"INSERT INTO search_words (key, backwards) {rows} ON CONFLICT DO NOTHING"
        pairs = json.dumps({key: key[::-1] for key in keys}, ensure_ascii=False)
        self.connection.execute(text(statement), {"keys": pairs})

    def _those(self, candidates: Collection[str], condition: str) -> set[str]:
        if not candidates:
            return set()
        statement = _test_of(self.connection.dialect.name, condition)
        array = json.dumps(sorted(candidates), ensure_ascii=False)
        return set(self.connection.scalars(statement, {"keys": array}).all())


@cache
def _test_of(engine: str, condition: str) -> TextClause:
    return text(f"SELECT given.value FROM {_GIVEN[engine]} WHERE {condition}")
