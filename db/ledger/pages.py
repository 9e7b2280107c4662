"""The one result of each page that users see, kept in step with the search index."""

from sqlalchemy import ColumnElement, Connection, bindparam, delete, insert, select, update

from db import search
from db.clock import Now
from db.ledger.documents import withdraw
from db.tables import State, pages, tasks
from lipikosh.page import Page
from lipikosh.storage.results import Receipt

_SHOWN = select(pages.c.id, pages.c.asked_at).where(
    pages.c.document_id == bindparam("document_id"), pages.c.number == bindparam("number")
)
_ADD = insert(pages).values(read_at=Now()).returning(pages.c.id)
_REPLACE = update(pages).where(pages.c.id == bindparam("page")).values(read_at=Now())


def show(
    connection: Connection, document_id: int, receipt: Receipt, page: Page, *, latest: bool
) -> bool:
    """Put a result in its page's place, unless the one there was asked for later."""
    place = {"document_id": document_id, "number": receipt.page}
    shown = connection.execute(_SHOWN, place).first()
    if shown and not latest and shown.asked_at >= receipt.asked_at:
        return False
    result = {
        "version": receipt.version,
        "pipeline": receipt.pipeline,
        "folder": receipt.folder,
        "width": page.width,
        "height": page.height,
        "words": sum(1 for word in page.words if word.text),
        "confidence": page.confidence,
        "asked_at": receipt.asked_at,
    }
    if shown:
        connection.execute(_REPLACE, {"page": shown.id, **result})
    page_id = shown.id if shown else connection.execute(_ADD, place | result).scalar_one()
    search.index_page(connection, page_id, page)
    return True


def hide(connection: Connection, which: ColumnElement[bool]) -> int:
    """Take pages out of search and export. Their files stay in storage."""
    ids = list(connection.scalars(select(pages.c.id).where(which)))
    for start in range(0, len(ids), 1000):
        search.remove_pages(connection, ids[start : start + 1000])
    if ids:
        connection.execute(delete(pages).where(which))
    return len(ids)


def drop(connection: Connection, which: ColumnElement[bool]) -> None:
    """Mark tasks so that their files are deleted from storage, and then their rows."""
    withdraw(connection, which)
    connection.execute(update(tasks).where(which).values(state=State.DROPPED))


def drop_beyond(connection: Connection, document_id: int, page_count: int) -> None:
    """Forget the pages that a file no longer has."""
    hide(connection, (pages.c.document_id == document_id) & (pages.c.number > page_count))
    drop(connection, (tasks.c.document_id == document_id) & (tasks.c.number > page_count))
