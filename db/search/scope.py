"""Among which ids a search looks. A filter may narrow them, and so may a window of segments."""

from dataclasses import dataclass
from typing import Self

from sqlalchemy import ColumnElement, Connection, Select, func, select

from db.search import segments
from db.search.filters import Filters, page_ids

_FEW_PAGES = 5000
"""With more, a search soon has all the pages that it counts."""


@dataclass(frozen=True, slots=True)
class Scope:
    is_sqlite: bool
    filters: Filters
    span: range | None = None
    """No page outside it is visited."""
    extent: range = range(0)
    """The ids that PostgreSQL's index has, of which the span is a part."""
    among: Select[int] | None = None
    """The pages of the chosen books or folder, if they are few."""

    @classmethod
    def of(cls, connection: Connection, filters: Filters) -> Self:
        """A common word is on pages of every book, and looking up the book of each takes long."""
        is_sqlite = connection.dialect.name == "sqlite"
        whole = range(0) if is_sqlite else segments.extent(connection)
        if (ids := page_ids(filters)) is not None:
            some = ids.limit(_FEW_PAGES + 1).subquery().c.id
            count, first, last = connection.execute(
                select(func.count(), func.min(some), func.max(some))
            ).one()
            if count <= _FEW_PAGES:
                return cls(is_sqlite, filters, range(first or 0, (last or 0) + 1), whole, ids)
        return cls(is_sqlite, filters, None, whole)

    @property
    def in_segments(self) -> ColumnElement[bool] | None:
        return segments.in_segments(self.span, self.extent) if self.span else None
