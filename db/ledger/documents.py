"""Documents: entering what a listing found, and asking for their pages."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from sqlalchemy import (
    ColumnElement,
    Connection,
    bindparam,
    case,
    delete,
    func,
    insert,
    literal,
    select,
    update,
)

from db.clock import now
from db.engine import take_turns
from db.ledger.jobs import ASSIGNING, Job, is_assigned
from db.tables import PENDING, AnyRow, Cause, State, assignments, documents, tasks
from lipikosh.storage.base import Entry
from lipikosh.storage.locations import from_bytes, printable, to_bytes

_PAGES_A_TRANSACTION = 5000
# These may have passed by the next run, and cost little to check. The rest wait for `retry`.
_WORTH_ANOTHER_LOOK = (Cause.MISSING, Cause.UNAVAILABLE, Cause.LIMIT, Cause.MODELS)


@dataclass(frozen=True, slots=True)
class Ask:
    """A job's wish for pages by one recipe."""

    job_id: int
    recipe_id: int
    at: float
    latest: bool = True
    """False if another job has since asked for the same pages by another recipe."""


def name_columns(location: str) -> dict[str, str | bytes]:
    source = printable(location)
    return {"source": source, "raw": b"" if source == location else to_bytes(location)}


def location_of(document: AnyRow) -> str:
    return from_bytes(document.raw) if document.raw else str(document.source)


def lock_documents(connection: Connection, which: ColumnElement[bool]) -> Sequence[AnyRow]:
    return connection.execute(select(documents).where(which).with_for_update(key_share=True)).all()


def portions(connection: Connection, entries: Sequence[Entry]) -> Iterator[list[Entry]]:
    """Split a batch so that no transaction has to touch very many pages."""
    long = select(documents.c.source, documents.c.page_count).where(documents.c.page_count > 1)
    lengths = {
        row.source: row.page_count for row in connection.execute(long.where(_any_of(entries)))
    }
    portion: list[Entry] = []
    pages = 0
    for entry in entries:
        portion.append(entry)
        pages += lengths.get(entry.location, 1)
        if pages >= _PAGES_A_TRANSACTION:
            yield portion
            portion, pages = [], 0
    if portion:
        yield portion


def _any_of(entries: Iterable[Entry]) -> ColumnElement[bool]:
    return documents.c.source.in_([printable(entry.location) for entry in entries])


def enter(connection: Connection, job: Job, entries: Sequence[Entry]) -> dict[str, int]:
    """Give the job whatever is left to do on these files. Returns the rest, counted by state."""
    assert job.recipe_id is not None
    take_turns(connection, ASSIGNING)
    listed = {entry.location: entry for entry in entries}
    known = {
        location: row
        for row in lock_documents(connection, _any_of(entries))
        if (location := location_of(row)) in listed
    }
    changed = {
        row.id: listed[location]
        for location, row in known.items()
        if row.version != listed[location].version
    }
    if changed:
        change_versions(connection, changed)
    ids = [row.id for row in known.values()]
    ids += add_documents(connection, [listed[new] for new in listed if new not in known])
    if job.request.prune:
        connection.execute(update(documents).where(documents.c.id.in_(ids)).values(seen_by=job.id))
    ask_for(connection, Ask(job.id, job.recipe_id, now(connection)), ids)
    if not known:
        return {}
    settled = select(tasks.c.state, func.count().label("pages")).group_by(tasks.c.state)
    settled = settled.where(_tasks_of(ids, job.recipe_id), ~is_assigned(job.id))
    return {row.state: row.pages for row in connection.execute(settled)}


def add_documents(connection: Connection, entries: Sequence[Entry]) -> list[int]:
    rows = [
        {**name_columns(entry.location), "version": entry.version, "size": entry.size}
        for entry in sorted(entries)
    ]
    add = insert(documents).values(changed=False).returning(documents.c.id)
    return list(connection.scalars(add, rows)) if rows else []


def change_versions(connection: Connection, entries: dict[int, Entry]) -> None:
    """Move documents, and the jobs that wait for them, on to new versions.

    The old results stay stored and searchable until each is replaced.
    """
    theirs = tasks.c.document_id.in_(entries)
    waiting = connection.execute(
        select(assignments.c.job_id, tasks.c.recipe_id, tasks.c.document_id)
        .join_from(tasks, assignments)
        .where(theirs, assignments.c.outcome == State.WAITING)
        .distinct()
    ).all()
    withdraw(connection, theirs)
    no_picture = update(tasks).where(theirs, tasks.c.state == State.SKIPPED)
    connection.execute(no_picture.values(state=State.DROPPED))  # no result will ever replace it
    connection.execute(
        update(documents).where(documents.c.id == bindparam("document")),
        [
            {"document": key, "version": version, "size": size, "page_count": None, "changed": True}
            for key, (_, version, size) in entries.items()
        ],
    )
    wishes = defaultdict(list)
    for job_id, recipe_id, document_id in waiting:
        wishes[job_id, recipe_id].append(document_id)
    for (job_id, recipe_id), ids in sorted(wishes.items()):
        ask_for(connection, Ask(job_id, recipe_id, now(connection)), ids)


def withdraw(connection: Connection, which: ColumnElement[bool]) -> None:
    """Take tasks out of every count, and out of the hands of jobs and workers."""
    pending = tasks.c.state.in_(PENDING)
    unfinished = assignments.c.task_id.in_(select(tasks.c.id).where(which, pending))
    connection.execute(delete(assignments).where(unfinished))
    state = case((pending, State.CANCELLED), else_=tasks.c.state)
    connection.execute(
        update(tasks).where(which).values(state=state, latest=False, stored=False, lease=None)
    )


def ask_for(connection: Connection, ask: Ask, document_ids: Collection[int]) -> None:
    """See that every known page of these documents is done, has failed, or is the job's to do."""
    wanted = _tasks_of(document_ids, ask.recipe_id)
    state = tasks.c.state
    if ask.latest:
        rivals = tasks.c.document_id.in_(document_ids) & (tasks.c.recipe_id != ask.recipe_id)
        connection.execute(update(tasks).where(rivals, tasks.c.latest).values(latest=False))

    again: ColumnElement[bool] = state.in_((State.CANCELLED, State.DROPPED))
    again |= (state == State.FAILED) & tasks.c.cause.in_(_WORTH_ANOTHER_LOOK)
    if ask.latest:  # another result has taken its place, and this one must be put back
        again |= (state == State.DONE) & ~tasks.c.latest
    connection.execute(
        update(tasks)
        .where(wanted, again | state.in_(PENDING) | ~tasks.c.latest)
        .values(
            job_id=ask.job_id,
            asked_at=ask.at,
            latest=ask.latest,
            state=case((again, State.WAITING), else_=state),
            cause=case((again, None), else_=tasks.c.cause),
            # Killing a run is no page's fault, so each run gives a page its attempts anew.
            attempts=case((state == State.RUNNING, 1), else_=0),
            delays=0,
            # A lease must run out, be it a worker's or that of one who is deleting the files.
            due_at=case((state.in_((State.RUNNING, State.DROPPED)), tasks.c.due_at), else_=0),
        )
    )
    # A job that is listed twice can ask again for a page that it has already seen end.
    reopened = assignments.c.task_id.in_(select(tasks.c.id).where(wanted, state.in_(PENDING)))
    ended = (assignments.c.job_id == ask.job_id) & (assignments.c.outcome != State.WAITING)
    connection.execute(delete(assignments).where(reopened, ended))

    _add_tasks(connection, ask, document_ids)
    outcome = case((state == State.FAILED, State.FAILED), else_=State.WAITING)
    unsettled = select(tasks.c.id, literal(ask.job_id), outcome, literal(0)).where(
        wanted, state.not_in((State.DONE, State.SKIPPED)), ~is_assigned(ask.job_id)
    )
    connection.execute(insert(assignments).from_select(assignments.c.keys(), unsettled))


def _tasks_of(document_ids: Collection[int], recipe_id: int) -> ColumnElement[bool]:
    """The tasks for the present version of these documents."""
    version = select(documents.c.version).where(documents.c.id == tasks.c.document_id)
    current = tasks.c.version == version.correlate(tasks).scalar_subquery()
    return tasks.c.document_id.in_(document_ids) & (tasks.c.recipe_id == recipe_id) & current


def _add_tasks(connection: Connection, ask: Ask, document_ids: Collection[int]) -> None:
    """Until a worker has opened a file and counted its pages, it has only a first page."""
    have = select(tasks.c.document_id, tasks.c.number).where(_tasks_of(document_ids, ask.recipe_id))
    present = set(map(tuple, connection.execute(have)))
    lengths = select(documents.c.id, documents.c.version, documents.c.page_count)
    lengths = lengths.where(documents.c.id.in_(document_ids)).order_by(documents.c.id)
    rows = [
        {"document_id": document_id, "version": version, "number": number}
        for document_id, version, page_count in connection.execute(lengths)
        for number in range(1, (page_count or 1) + 1)
        if (document_id, number) not in present
    ]
    if rows:
        add = insert(tasks).values(
            recipe_id=ask.recipe_id,
            job_id=ask.job_id,
            asked_at=ask.at,
            latest=ask.latest,
            state=State.WAITING,
            stored=False,
            due_at=0,
            attempts=0,
            delays=0,
        )
        connection.execute(add, rows)
