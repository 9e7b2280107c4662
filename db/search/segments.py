"""Taking the first few of a query's pages from PostgreSQL, without finding them all.

FTS5 gives pages as it finds them. GIN finds every match before it gives one, which for common words
takes a second in a million pages. So it also has each page under its segment, a run of ids, and is
asked about one window of segments at a time.
"""

from collections.abc import Callable, Sequence

from sqlalchemy import (
    ARRAY,
    BigInteger,
    ColumnElement,
    Connection,
    cast,
    func,
    literal_column,
    select,
)

from db.search.tables import search_pages

SEGMENT_BITS = 14
"""As in the index's definition: a segment has 16,384 ids."""

_MOST_SEGMENTS = 32
"""To name more costs about as much as to pass over the matches of the others."""
_BLIND_GROWTH = 8
"""How many times further to look, when nothing has been found to judge by."""
_MARGIN = 1.3
"""A window is made so much wider than it should need to be, since another would cost more."""

_SEGMENT = literal_column(f"ARRAY[page_id >> {SEGMENT_BITS}]", ARRAY(BigInteger))
_EXTENT = select(  # SQLite takes them from the key only if each is asked for alone
    *(select(end(search_pages.c.page_id)).scalar_subquery() for end in (func.min, func.max))
)


def extent(connection: Connection) -> range:
    """From the first id in the index to the last."""
    first, last = connection.execute(_EXTENT).one()
    return range(first or 0, (last or 0) + 1)


def in_segments(span: range, whole: range) -> ColumnElement[bool] | None:
    """The condition by which the index passes over most of the `whole`, if it would pay."""
    segments = range(span[0] >> SEGMENT_BITS, (span[-1] >> SEGMENT_BITS) + 1)
    if len(segments) > _MOST_SEGMENTS or 2 * len(span) > len(whole):
        return None
    return _SEGMENT.bool_op("&&")(cast(list(segments), ARRAY(BigInteger)))


def by_windows(
    find: Callable[[range, int], Sequence[int]], span: range, wanted: int, width: int = 1
) -> list[int]:
    """Ask `find` for so many ids in windows that follow one another, the first `width` wide."""
    found: list[int] = []
    start = span.start
    while start < span.stop and len(found) < wanted:
        stop = (((start + width - 1) >> SEGMENT_BITS) + 1) << SEGMENT_BITS
        if 2 * (stop - start) > span.stop - start or width >> SEGMENT_BITS >= _MOST_SEGMENTS - 1:
            stop = span.stop
        found += find(range(start, stop), wanted - len(found))
        start, growth = stop, _MARGIN * (wanted / len(found) - 1) if found else _BLIND_GROWTH
        width = round(max(1, growth) * (stop - span.start))
    return found
