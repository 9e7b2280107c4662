"""What narrows a search or an export, besides the query."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import ColumnElement, Select, and_, exists, false, or_, select

from db.engine import unindexed
from db.tables import State, assignments, book_files, book_records, books, documents, pages, tasks
from lipikosh.search.folding import keys
from lipikosh.search.script import Script
from lipikosh.storage.locations import as_folder, printable

_AUTHOR_WORDS = 32  # as for the terms of a query, the rest are left out


@dataclass(frozen=True, slots=True)
class Filters:
    folder: str | None = None
    """An absolute path or S3 URL: a folder with all below it, or one file."""
    script: Script | None = None
    pipeline: str | None = None
    job: int | None = None
    min_confidence: float | None = None
    max_confidence: float | None = None
    book: str | None = None
    """Its id."""
    author: str | None = None
    """Words in any order, each of which begins a word of the book's author."""
    year: tuple[int, int] | None = None
    """The first and the last."""
    proofread: bool = False
    """Only pages on which a person has saved something."""


def conditions(filters: Filters) -> Iterator[ColumnElement[bool]]:
    """On a row of `pages`. The script is not among them: the index answers for that."""
    if filters.folder is not None:
        source = _is_at(filters.folder)
        yield exists().where(documents.c.id == pages.c.document_id, source).correlate(pages)
    if filters.pipeline is not None:
        yield pages.c.pipeline == printable(filters.pipeline)
    if filters.job is not None:
        yield exists().where(
            tasks.c.document_id == pages.c.document_id,
            tasks.c.number == pages.c.number,
            assignments.c.task_id == tasks.c.id,
            assignments.c.job_id == filters.job,
            assignments.c.outcome.in_((State.DONE, State.ADOPTED)),
        )
    if filters.min_confidence is not None:
        yield pages.c.confidence >= filters.min_confidence
    if filters.max_confidence is not None:
        yield pages.c.confidence <= filters.max_confidence
    if filters.proofread:
        yield pages.c.saves > 0
    if (places := _places(filters)) is not None:
        its_file = book_files.c.document_id == pages.c.document_id
        yield exists().where(its_file, unindexed(book_files.c.place.in_(places))).correlate(pages)


def page_ids(filters: Filters) -> Select[int] | None:
    """Those of the chosen books, or else of the chosen folder. Each is quick to begin listing."""
    ids = select(pages.c.id).correlate(None)
    if (places := _places(filters)) is not None:
        its_file = book_files.c.document_id == pages.c.document_id
        return ids.join(book_files, its_file).where(book_files.c.place.in_(places))
    return None if filters.folder is None else ids.join(documents).where(_is_at(filters.folder))


def _is_at(source: str) -> ColumnElement[bool]:
    return or_(documents.c.source == printable(source), inside(source))


def _places(filters: Filters) -> Select[int] | None:
    if not (wanted := list(book_conditions(filters))):
        return None
    described = books.outerjoin(book_records, book_records.c.book_id == books.c.id)
    return select(books.c.place).select_from(described).where(*wanted).correlate(None)


def book_conditions(filters: Filters) -> Iterator[ColumnElement[bool]]:
    """On a row of `books`, with its record."""
    if filters.book is not None:
        yield books.c.id == printable(filters.book)
    if filters.author is not None:
        words = dict.fromkeys(keys(filters.author)[:_AUTHOR_WORDS])
        yield from [book_records.c.author_keys.contains(f" {word}") for word in words] or [false()]
    if filters.year is not None:
        yield book_records.c.year.between(*filters.year)


def inside(folder: str) -> ColumnElement[bool]:
    """Whether a document lies anywhere below a folder: a range of the index, and no wildcards."""
    start = as_folder(printable(folder))
    return and_(documents.c.source >= start, documents.c.source < past(start))


def past(start: str) -> str:
    """The first string after all that begin with `start`, which ends in a slash."""
    return start[:-1] + chr(ord("/") + 1)
