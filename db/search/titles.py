"""The books whose title and author satisfy a query."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from sqlalchemy import (
    ColumnElement,
    Connection,
    func,
    select,
    union_all,
)

from db.search.catalogue import FIRST_PAGE
from db.search.filters import Filters, book_conditions
from db.search.tables import listed
from db.tables import book_records, book_words, books
from lipikosh.search.folding import keys
from lipikosh.search.highlight import Highlights, highlight
from lipikosh.search.plan import Clause, Plan
from lipikosh.search.transcript import Transcript

_LAST_CHARACTER = "\U0010ffff"


class NamedBook(NamedTuple):
    id: str
    first_page_id: int
    title: str
    author: str

    def field(self, plan: Plan) -> str:
        return "author" if plan.holds(keys(self.author)) > plan.holds(keys(self.title)) else "title"

    def highlights(self, plan: Plan) -> Highlights | None:
        """Of `Title / Author`, which has no place on any page."""
        words = " / ".join(filter(None, (self.title, self.author))).split()
        nowhere = [0] * len(words)
        found = highlight(plan, Transcript(words, nowhere, [nowhere] * 4))
        return found and replace(found, boxes=())


def named_books(connection: Connection, plan: Plan, filters: Filters, most: int) -> list[NamedBook]:
    """The closest first, of the `most` with the shortest titles that have a word of every term."""
    shortest = (
        select(books.c.place)
        .join(book_records, book_records.c.book_id == books.c.id)
        .where(*(_has_word_of(connection, each.clauses) for each in plan.required))
        .where(*book_conditions(filters))
        .order_by(func.coalesce(func.length(book_records.c.title), 0), books.c.position)
    )
    if not (plan.required and (places := connection.scalars(shortest.limit(most)).all())):
        return []
    rows = connection.execute(
        select(
            books.c.place, books.c.id, FIRST_PAGE.label("page"), *book_records.c["title", "author"]
        )
        .join_from(books, book_records, book_records.c.book_id == books.c.id)
        .where(books.c.place.in_(places))
    )
    by_place = {
        row.place: NamedBook(row.id, row.page, row.title or "", row.author or "") for row in rows
    }
    distances = {
        book: min(each.distance for each in found)
        for book in map(by_place.__getitem__, places)
        if book.first_page_id and (found := plan.find(keys(f"{book.title} {book.author}")))
    }
    return sorted(distances, key=distances.__getitem__)


def _has_word_of(connection: Connection, clauses: Iterable[Clause]) -> ColumnElement[bool]:
    patterns = [pattern for clause in clauses for pattern in clause.patterns]
    is_sqlite = connection.dialect.name == "sqlite"
    whole = listed(sorted({each.keys[0] for each in patterns}), is_sqlite)
    begun = listed(sorted({each.keys[0] for each in patterns if each.prefix}), is_sqlite)
    key, holders = book_words.c.key, select(book_words.c.book_id)
    return books.c.id.in_(
        union_all(
            holders.where(key.in_(select(whole))),
            holders.where(key.between(begun, begun.concat(_LAST_CHARACTER))),
        )
    )
