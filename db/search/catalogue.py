"""The pages that the archive shows, by id."""

from collections.abc import Collection
from dataclasses import dataclass

from sqlalchemy import Connection, select

from db.tables import documents, pages
from lipikosh.storage.locations import from_bytes


@dataclass(frozen=True, slots=True)
class StoredPage:
    id: int
    document_id: int
    source: str
    """As shown. `location` is the name that opens the file."""
    location: str
    version: str
    number: int
    pipeline: str
    folder: str
    """Of its files, in the output storage."""
    width: int
    height: int
    words: int
    confidence: float | None


def pages_by_id(connection: Connection, ids: Collection[int]) -> dict[int, StoredPage]:
    """Those of the pages that still exist."""
    own = [column for column in pages.c if column.name in StoredPage.__dataclass_fields__]
    query = select(documents.c.source, documents.c.raw, *own).join_from(pages, documents)
    found = {}
    for row in connection.execute(query.where(pages.c.id.in_(list(ids)))).mappings():
        fields = {column.name: row[column] for column in own}
        location = from_bytes(row["raw"]) or row["source"]
        found[row["id"]] = StoredPage(source=row["source"], location=location, **fields)
    return found
