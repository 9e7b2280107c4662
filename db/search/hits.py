"""Running a query: which pages match, in what order, and where the words stand on each."""

import math
from array import array
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

from sqlalchemy import Connection, Select, bindparam, select

from db.search.candidates import Candidates
from db.search.catalogue import BY_BOOK, BY_SOURCE, SHELVED, StoredPage, pages_by_id, transcripts
from db.search.filters import Filters, conditions
from db.search.lexicon import StoredLexicon
from db.search.page_breaks import stored_transcript
from db.search.scope import Scope
from db.search.selection import selection, selection_in
from db.search.tables import search_pages
from db.search.titles import named_books
from db.tables import documents, pages
from lipikosh.natural_order import natural_key
from lipikosh.search.folding import keys
from lipikosh.search.highlight import Highlights, highlight
from lipikosh.search.plan import Likeness, Plan, QueryOptions, plan_with
from lipikosh.search.query import parse
from lipikosh.search.ranking import relevance
from lipikosh.search.transcript import Transcript, readings

COUNTED = 1000
"""Matches are counted this far, or as far as they are asked for."""
SCORED = 100
"""How many pages are scored against each other. The index picks the likeliest first."""
_SCORED_WITH_SLACK = 25
"""The same for words within a distance, where dozens of pages are read for each that matches."""
LEADING_BOOKS = 10
"""How many books that are found by title or author go ahead of the pages."""
_TITLES_TRIED = 50
"""For those places. A word such as `the` is in thousands of titles."""
LISTED_BOOKS = 2000
"""How many titles are tried when books alone are asked for."""

# The source is a subquery, since for a join the planner would read all documents.
_SOURCE = select(documents.c.source).where(documents.c.id == pages.c.document_id).scalar_subquery()
_TO_SCORE = (
    select(*pages.c["id", "number"], _SOURCE.label("source"), search_pages.c["keys"].label("text"))
    .join_from(pages, search_pages, search_pages.c.page_id == pages.c.id)
    .where(pages.c.id.in_(bindparam("ids")))
)

_EVERYTHING = Filters()
_PLAIN = QueryOptions()
_NO_PLAN = Plan()


@dataclass(frozen=True, slots=True)
class Hit:
    page: StoredPage
    score: float
    highlights: Highlights
    in_record: str | None = None
    """`title` or `author`, if that is what matched. The page is then its book's first."""

    @property
    def match(self) -> str:
        return self.in_record or self.highlights.likeness.name.lower()

    def to_record(self) -> dict[str, Any]:
        page, found = self.page, self.highlights
        return {
            "source": page.source,
            "page": page.number,
            "snippet": found.snippet,
            "boxes": [list(box) for box in found.boxes],
            "marks": [list(mark) for mark in found.marks],
            "match": self.match,
            "near": found.likeness is Likeness.NEAR,
            "score": round(self.score, 4),
            "id": page.id,
            "width": page.width,
            "height": page.height,
            "pipeline": page.pipeline,
            "confidence": page.confidence,
            "book": page.book_id,
            "title": page.title,
            "author": page.author,
            "year": page.year,
            "printed_page": page.printed,
        }


@dataclass(frozen=True, slots=True)
class Results:
    total: int
    more: bool
    """Whether counting stopped at `total`, with pages to spare."""
    hits: Iterator[Hit]
    """Made as they are taken, for which the connection must be open."""
    selection: Select[int] | None = None
    """The ids of all matching pages, for counts. None if the query asks for nothing."""
    plan: Plan = _NO_PLAN
    """What was looked for. It has the `forms()` and the `notices` to show with the hits."""


def search(
    connection: Connection,
    query: str,
    filters: Filters = _EVERYTHING,
    *,
    near: bool | None = None,
    offset: int = 0,
    limit: int | None = None,
    options: QueryOptions = _PLAIN,
) -> Results:
    """The best pages first, after the first pages of the books that the query names.

    Unless `near` says, near matches come only if no page or title has the words as they are typed
    or as they sound, with a case ending or none.
    """
    planner = _Planner(connection, query, options)
    chosen = planner.plan(near=bool(near), short=bool(near))
    if not chosen.required:
        return Results(0, False, iter(()), plan=chosen)
    leading, also_pages = _leading(connection, chosen, filters)
    first_hits = leading[offset : limit and offset + limit]
    offset, limit = max(0, offset - len(leading)), limit and limit - len(first_hits)
    # Whole batches are scored, so that a page has one rank however the results are paged.
    batch = _SCORED_WITH_SLACK if chosen.is_scattered else SCORED
    needed = None if limit is None else -(-max(1, offset + limit) // batch) * batch
    counted = needed and max(0 if chosen.is_scattered else COUNTED, needed + len(also_pages))
    candidates = Candidates(connection, Scope.of(connection, filters), counted, batch)
    candidates.add(chosen)
    if near is None and not leading and not candidates.has_any(chosen.regular()):
        chosen = planner.plan(near=True, short=False)
        candidates.add(chosen)
    ids = candidates.likeliest_first(needed and needed + len(also_pages))
    ids = [each for each in ids if each not in also_pages][:needed]
    start, skip = offset - offset % batch, offset % batch
    stop = None if limit is None else skip + limit
    ranked = islice(_ranked(connection, chosen, ids[start:], batch), skip, stop)
    total = min(candidates.count, counted or candidates.count)
    return Results(
        total + len(leading) - len(also_pages),
        candidates.count > total,
        chain(first_hits, _hits(connection, chosen, ranked)),
        selection_in(candidates.scope, chosen),
        chosen,
    )


def matching_books(
    connection: Connection,
    query: str,
    filters: Filters = _EVERYTHING,
    *,
    options: QueryOptions = _PLAIN,
) -> list[str]:
    """The ids of the books whose title and author match, the closest first; or else nearly do."""
    planner = _Planner(connection, query, options)
    plans = (planner.plan(near=near, short=False) for near in (False, True))
    found = (named_books(connection, each, filters, LISTED_BOOKS) for each in plans)
    return [book.id for book in next(filter(None, found), ())]


def matching_pages(
    connection: Connection,
    query: str | None,
    filters: Filters = _EVERYTHING,
    *,
    near: bool = False,
    by_book: bool = False,
    options: QueryOptions = _PLAIN,
    notify: Callable[[str], object] = lambda _: None,
    most: int | None = None,
) -> Iterator[StoredPage]:
    """Every page that a search would find, in natural order. No query means any page.

    `notify` is given each notice about the query, before the first page.
    If there are more than `most`, they are taken at even steps from first to last.
    """
    ordered = select(pages.c.id).select_from(SHELVED).order_by(*(BY_BOOK if by_book else BY_SOURCE))
    if query is None and filters.script is None:
        ordered = ordered.where(*conditions(filters))
    else:
        chosen = _Planner(connection, query or "", options).plan(near=near, short=near)
        for notice in chosen.notices:
            notify(notice)
        if query is not None and not chosen.required:
            return
        matching = selection(connection, chosen, filters, ordered=False)
        ordered = ordered.where(pages.c.id.in_(matching))
    # Eight bytes a page, and no cursor stays open while the caller works.
    ids = array("q", connection.scalars(ordered))
    if most and len(ids) > most:
        ids = ids[:: math.ceil(len(ids) / most)]
    for start in range(0, len(ids), SCORED):
        batch = ids[start : start + SCORED]
        found = pages_by_id(connection, batch)
        yield from (found[each] for each in batch if each in found)


def highlight_page(
    connection: Connection,
    transcript: Transcript,
    query: str,
    *,
    near: bool,
    options: QueryOptions = _PLAIN,
    page_id: int | None = None,
) -> Highlights | None:
    """What a query matches on one page, whether or not the page has all of its terms.

    With the page's id, that includes a word that the next page ends.
    """
    if query and page_id and (stored := stored_transcript(connection, page_id)):
        transcript = replace(transcript, carried=stored.carried)
    return highlight(_Planner(connection, query, options).plan(near=near, short=near), transcript)


class _Planner:
    def __init__(self, connection: Connection, query: str, options: QueryOptions) -> None:
        self._parts = parse(query, operators=options.operators)
        self._expander = options.expander(StoredLexicon(connection))

    def plan(self, *, near: bool, short: bool) -> Plan:
        return plan_with(self._expander, self._parts, near=near, short=short)


def _leading(connection: Connection, chosen: Plan, filters: Filters) -> tuple[list[Hit], set[int]]:
    """A hit for each book that is named, and the ids of those of these pages that match anyway."""
    if filters.book is not None or filters.script is not None:
        return [], set()
    if not (named := named_books(connection, chosen, filters, _TITLES_TRIED)):
        return [], set()
    its_keys = select(pages.c.id, search_pages.c["keys"]).where(*conditions(filters))
    its_keys = its_keys.join_from(pages, search_pages, search_pages.c.page_id == pages.c.id)
    firsts = pages.c.id.in_([book.first_page_id for book in named])
    texts = dict(connection.execute(its_keys.where(firsts)).all())
    by_page = {book.first_page_id: book for book in named if book.first_page_id in texts}
    ids = list(by_page)[:LEADING_BOOKS]
    matching = [each for each in ids if any(map(chosen.holds, readings(texts[each])))]
    hits = {
        hit.page.id: hit for hit in _hits(connection, chosen, _ranked(connection, chosen, matching))
    }
    for page in pages_by_id(connection, set(ids) - set(matching)).values():
        book = by_page[page.id]
        if found := book.highlights(chosen):
            score = relevance(chosen, " ".join(keys(found.snippet))).score
            hits[page.id] = Hit(page, score, found, book.field(chosen))
    return [hits[each] for each in ids if each in hits], set(matching)


def _ranked(
    connection: Connection, chosen: Plan, ids: Sequence[int], batch: int = SCORED
) -> Iterator[tuple[int, float]]:
    """The ids of pages with their scores, the best of each batch first."""
    for start in range(0, len(ids), batch):
        rows = connection.execute(_TO_SCORE, {"ids": list(ids[start : start + batch])})
        scored = [(relevance(chosen, row.text), row) for row in rows]
        scored.sort(key=lambda each: (each[0].order, natural_key(each[1].source), each[1].number))
        yield from ((row.id, score) for (_, score), row in scored)


def _hits(
    connection: Connection, chosen: Plan, ranked: Iterator[tuple[int, float]]
) -> Iterator[Hit]:
    while scores := dict(islice(ranked, SCORED)):
        stored, words = pages_by_id(connection, scores), transcripts(connection, scores)
        # A page may have been read again, or removed, since it was selected.
        for page_id in (each for each in scores if each in stored and each in words):
            if found := highlight(chosen, words[page_id]):
                yield Hit(stored[page_id], scores[page_id], found)
