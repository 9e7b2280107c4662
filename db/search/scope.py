"""Among which ids a search looks. A filter may narrow them, and so may a window of segments."""

from dataclasses import dataclass
from typing import Self

from sqlalchemy import BigInteger, ColumnElement, Connection, cast, func, literal_column, select

from db.search import segments
from db.search.filters import Filters, page_ids
from db.search.tables import listed

_FEW_PAGES = 30_000
"""A filter's pages are listed if there are no more. To list one costs an eighth as much as to look
up a match's book, but among more pages a search soon has all that it counts."""
_BLOCK_BITS = 5
"""A book's pages have ids that lie close together, so they are listed as blocks of 32 ids."""


@dataclass(frozen=True, slots=True)
class Scope:
    is_sqlite: bool
    filters: Filters
    extent: range
    """The ids that the index has."""
    span: range | None = None
    """No page outside this part of them is visited."""
    blocks: list[int] | None = None
    """Those in which the chosen books or folder have pages, if they have few."""

    @classmethod
    def of(cls, connection: Connection, filters: Filters) -> Self:
        is_sqlite, extent = connection.dialect.name == "sqlite", segments.extent(connection)
        if (ids := page_ids(filters)) is not None:
            block = _block_of(ids.limit(_FEW_PAGES + 1).subquery().c.id)
            counts = dict(connection.execute(select(block, func.count()).group_by(block)).all())
            if sum(counts.values()) <= _FEW_PAGES:
                first, after = min(counts, default=0), max(counts, default=0) + 1
                span = range(first << _BLOCK_BITS, after << _BLOCK_BITS)
                return cls(is_sqlite, filters, extent, span, sorted(counts))
        return cls(is_sqlite, filters, extent)

    @property
    def in_segments(self) -> ColumnElement[bool] | None:
        return segments.in_segments(self.span, self.extent) if self.span else None

    def in_blocks(self, page_id: ColumnElement[int]) -> ColumnElement[bool] | None:
        """A quick test, which all pages that pass the filters pass too."""
        if self.blocks is None or self.span is None:
            return None
        near = [each for each in self.blocks if each << _BLOCK_BITS in self.span]
        return _block_of(page_id).in_(select(cast(listed(near, self.is_sqlite), BigInteger)))


def _block_of(page_id: ColumnElement[int]) -> ColumnElement[int]:
    return page_id.bitwise_rshift(literal_column(str(_BLOCK_BITS)))
