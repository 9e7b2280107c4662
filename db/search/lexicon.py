"""The archive's distinct keys, from which endings, romanisations and near matches are chosen."""

import json
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from sqlalchemy import Connection, text

# The same rows from a JSON array on each engine: one parameter, however many keys.
_GIVEN = {
    "sqlite": "json_each(:keys) AS given",
    "postgresql": "json_array_elements_text(CAST(:keys AS json)) AS given (value)",
}
_NEXT_KEY = "(SELECT key FROM search_words WHERE key >= given.value ORDER BY key LIMIT 1)"


@dataclass(frozen=True)
class StoredLexicon:
    connection: Connection

    def words(self, candidates: Collection[str]) -> set[str]:
        return self._those(candidates, f"{_NEXT_KEY} = given.value")

    def beginnings(self, candidates: Collection[str]) -> set[str]:
        return self._those(candidates, f"substr({_NEXT_KEY}, 1, length(given.value)) = given.value")

    def add(self, keys: Iterable[str]) -> None:
        # In order, or two workers that bring the same two new words could wait on each other.
        rows = f"SELECT given.value FROM {self._given} ORDER BY 1"
        statement = text(f"INSERT INTO search_words (key) {rows} ON CONFLICT DO NOTHING")
        self.connection.execute(statement, {"keys": _array(keys)})

    def _those(self, candidates: Collection[str], condition: str) -> set[str]:
        if not candidates:
            return set()
        statement = text(f"SELECT given.value FROM {self._given} WHERE {condition}")
        return set(self.connection.scalars(statement, {"keys": _array(candidates)}))

    @property
    def _given(self) -> str:
        return _GIVEN[self.connection.dialect.name]


def _array(keys: Iterable[str]) -> str:
    return json.dumps(sorted(keys), ensure_ascii=False)
