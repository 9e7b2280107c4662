"""Small archives for the tests of search and the site, entered as `reindex` enters results."""

import numpy as np

from db.ledger.restoring import restore_page
from lipikosh import Box, Findings, Line, Page, Region, Word
from lipikosh.formats import page_files
from lipikosh.formats.crops import CropLevel
from lipikosh.storage.results import Receipt, store_result


def box_at(line, word):
    return Box(20 + 110 * word, 20 + 50 * line, 120 + 110 * word, 50 + 50 * line)


def page_of(text, source="/scans/a.png", number=1, *, pipeline="read", confidence=0.9, rotation=0):
    """Each word stands at `box_at` its place. One that ends in `?` was read doubtfully."""
    lines = []
    for row, line in enumerate(text.splitlines()):
        words = tuple(
            Word(box_at(row, column), word, 0.3 if word.endswith("?") else confidence)
            for column, word in enumerate(line.split())
        )
        lines.append(Line(Box.around(word.box for word in words), words))
    regions = (Region(Box.around(line.box for line in lines), tuple(lines)),) if lines else ()
    return Page(source, number, 900, 1200, pipeline, regions, rotation)


def scan_of(page):
    """White, with a black bar for each word."""
    image = np.full((page.height, page.width), 255, np.uint8)
    for word in page.words:
        image[word.box.grown(-8).slices] = 0
    return image


def enter(database, pages, storage=None, *, version="1", crops=CropLevel.LINES):
    with database.writing() as connection:
        for page in pages:
            receipt = Receipt(
                location=page.source,
                version=version,
                size=1,
                page=page.page,
                page_count=max(each.page for each in pages if each.source == page.source),
                recipe=page.pipeline,
                pipeline=page.pipeline,
                options={},
                models={},
                crops=crops,
                asked_at=float(version),
            )
            if storage:
                files = page_files(page, scan_of(page), Findings(page.regions), crops)
                store_result(storage, receipt, files)
            restore_page(connection, receipt, page)


def named(**texts):
    """One file for each keyword."""
    return [page_of(text, f"/scans/{name}") for name, text in texts.items()]
