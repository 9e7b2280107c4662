"""Forgetting files that are gone, and results that have been replaced."""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import Connection, delete, exists, select, tuple_, update

from db.clock import Now
from db.ledger.documents import location_of, lock_documents
from db.ledger.pages import drop, hide
from db.tables import State, assignments, documents, pages, recipes, tasks
from lipikosh.storage.locations import as_folder, printable
from lipikosh.storage.results import page_folder

_BATCH = 200


class Unseen(NamedTuple):
    document_id: int
    location: str


def unseen_documents(
    connection: Connection, job_id: int, source: str, after: Unseen | None
) -> list[Unseen]:
    """The next few documents in a source that this job's listing did not meet."""
    folder = printable(as_folder(source))
    start = (printable(after.location), after.document_id) if after else (folder, 0)
    rows = connection.execute(
        select(documents)
        .where(documents.c.source >= start[0], tuple_(documents.c.source, documents.c.id) > start)
        .where(documents.c.source < f"{folder[:-1]}0")  # "0" follows "/"
        .where(documents.c.version.is_not(None), documents.c.seen_by.is_distinct_from(job_id))
        .order_by(documents.c.source, documents.c.id)
        .limit(_BATCH)
    )
    return [Unseen(row.id, location_of(row)) for row in rows]


def prune(connection: Connection, document_ids: Collection[int]) -> int:
    """Drop documents whose files are gone. Returns how many pages that takes out of search."""
    gone = documents.c.id.in_(document_ids)
    lock_documents(connection, gone)
    connection.execute(update(documents).where(gone).values(version=None, page_count=None))
    drop(connection, tasks.c.document_id.in_(document_ids))
    return hide(connection, pages.c.document_id.in_(document_ids))


def take_dropped(connection: Connection, seconds: float) -> dict[int, str]:
    """Lease a few dropped tasks, and return the folder in storage of each."""
    free = (tasks.c.state == State.DROPPED) & (tasks.c.due_at <= Now())
    rows = connection.execute(
        select(*tasks.c["id", "version", "number"], *documents.c["source", "raw"])
        .add_columns(recipes.c.pipeline, recipes.c.digest)
        .select_from(tasks.join(documents).join(recipes))
        .where(free)
        .limit(_BATCH)
        .with_for_update(of=tasks, skip_locked=True)
    )
    folders = {
        row.id: page_folder(location_of(row), row.version, row.number, row.pipeline, row.digest)
        for row in rows
    }
    connection.execute(update(tasks).where(tasks.c.id.in_(folders)).values(due_at=Now() + seconds))
    return folders


def has_dropped(connection: Connection) -> bool:
    free = (tasks.c.state == State.DROPPED) & (tasks.c.due_at <= Now())
    return bool(connection.scalar(select(exists().where(free))))


def forget(connection: Connection, task_ids: Collection[int]) -> None:
    """Delete dropped tasks whose files are now gone, and pruned documents with no task left."""
    owners = set(connection.scalars(select(tasks.c.document_id).where(tasks.c.id.in_(task_ids))))
    lock_documents(connection, documents.c.id.in_(owners))
    dropped = tasks.c.id.in_(task_ids) & (tasks.c.state == State.DROPPED)
    theirs = assignments.c.task_id.in_(select(tasks.c.id).where(dropped))
    connection.execute(delete(assignments).where(theirs))
    connection.execute(delete(tasks).where(dropped))
    connection.execute(
        delete(documents)
        .where(documents.c.id.in_(owners), documents.c.version.is_(None))
        .where(~exists().where(tasks.c.document_id == documents.c.id))
    )
