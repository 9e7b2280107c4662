"""Proofread lines with their pixels, to train on."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from operator import attrgetter

from db import Database
from db.search import Filters, StoredPage, matching_pages
from lipikosh.decoding import Scan, open_document
from lipikosh.errors import BadFileError
from lipikosh.limits import Limits
from lipikosh.page import Page
from lipikosh.proofreading.corrections import Placement
from lipikosh.proofreading.overlay import ShownLine, assembled
from lipikosh.storage import Storage
from lipikosh.storage.locations import absolute
from lipikosh.storage.sources import local_copy, look_up
from orchestrator.proofreading.proofs import load_proof

MOST_SAMPLED = 30
"""Pages. A tuning run has no time to learn from more."""


def proofread_pages(
    database: Database, storage: Storage, source: str, limits: Limits, report: Callable[[str], None]
) -> Iterator[tuple[Scan, Page]]:
    """As `with_scans`, for the pages of a file, folder or URL."""
    with database.reading() as connection:
        chosen = list(matching_pages(connection, None, Filters(absolute(source), proofread=True)))
    for _, scan, page in with_scans(database, storage, chosen, limits, report):
        yield scan, page


def sample_pages(
    database: Database, storage: Storage, source: str, limits: Limits, report: Callable[[str], None]
) -> Iterator[tuple[Scan, Page]]:
    """Pages from all through a file, folder or URL, whether or not they are proofread."""
    with database.reading() as connection:
        chosen = list(
            matching_pages(connection, None, Filters(absolute(source)), most=MOST_SAMPLED)
        )
    for _, scan, page in _opened(database, storage, chosen, limits, report):
        yield scan, page


def with_scans(
    database: Database,
    storage: Storage,
    pages: Iterable[StoredPage],
    limits: Limits,
    report: Callable[[str], None],
) -> Iterator[tuple[StoredPage, Scan, Page]]:
    """Each page that has lines to learn from, once. Only those lines are marked `corrected`."""
    saved = (each for each in pages if each.saves)
    for stored, scan, page in _opened(database, storage, saved, limits, report):
        if any(line.corrected for line in page.lines):
            yield stored, scan, page


def _opened(
    database: Database,
    storage: Storage,
    pages: Iterable[StoredPage],
    limits: Limits,
    report: Callable[[str], None],
) -> Iterator[tuple[StoredPage, Scan, Page]]:
    """A page that cannot be had as it was read is reported, and the rest go on."""
    done: set[tuple[str | None, int]] = set()
    for _, group in groupby(pages, attrgetter("document_id")):
        waiting = [each for each in group if (each.digest, each.number) not in done]
        try:
            for scan, page in _of_one_file(database, storage, waiting[:], limits):
                stored = waiting.pop(0)
                done.add((stored.digest, stored.number))
                yield stored, scan, page
        except BadFileError as error:
            for stored in waiting:
                report(f"{stored.source}, page {stored.number}: {error.cause}")


def _of_one_file(
    database: Database, storage: Storage, pages: list[StoredPage], limits: Limits
) -> Iterator[tuple[Scan, Page]]:
    if not pages:
        return
    name, entry = pages[0].source, look_up(pages[0].location)
    if any(stored.version != entry.version for stored in pages):
        raise BadFileError(name, "has changed since it was read. Run it again first.")
    with local_copy(entry) as path, open_document(path, name, limits) as document:
        for stored in pages:
            proof, scan = load_proof(database, storage, stored), document.scan(stored.number)
            if scan.image.shape[:2] != (proof.reading.height, proof.reading.width):
                raise BadFileError(name, "was read at another size. Run it again with --force.")
            yield scan, assembled(proof.reading, list(map(_marked_if_fit, proof.lines)))


def _marked_if_fit(shown: ShownLine) -> ShownLine:
    sure = shown.correction is not None and shown.correction.placement is Placement.SURE
    return replace(shown, line=replace(shown.line, corrected=sure and bool(shown.line.words)))
