"""The index's tables, as queries see them. Migrations make them to suit each engine."""

import json
from collections.abc import Sequence

from sqlalchemy import (
    JSON,
    BigInteger,
    ColumnElement,
    LargeBinary,
    Text,
    cast,
    column,
    func,
    literal,
    table,
)

search_pages = table(
    "search_pages",
    column("page_id", BigInteger),
    column("keys", Text),  # Transcript.running_keys
    column("tags", Text),  # the terms of db.search.tags
    column("transcript", LargeBinary),  # so that a hit is shown without a trip to storage
)

# Each distinct key of the archive, once. A key that outlives its pages finds nothing.
search_words = table("search_words", column("key", Text), column("backwards", Text))

# SQLite's index of the same keys by every three code points in a row. PostgreSQL's needs no table.
search_trigrams = table("search_trigrams", column("key", Text), column("search_trigrams"))


def listed(values: Sequence[str | int], is_sqlite: bool) -> ColumnElement[str]:
    """As a column, from one parameter however many they are."""
    array = json.dumps(values, ensure_ascii=False)
    if is_sqlite:
        rows = func.json_each(array)
    else:
        rows = func.json_array_elements_text(cast(literal(array), JSON))
    return rows.table_valued(column("value", Text)).c.value
