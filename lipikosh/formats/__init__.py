"""The files that a page is stored as, and the formats that libraries exchange."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lipikosh.formats.crops import CropLevel, crops_zip
from lipikosh.formats.record import dump_page
from lipikosh.formats.tables import words_tsv
from lipikosh.page import Page

if TYPE_CHECKING:
    from lipikosh.image import Image
    from lipikosh.pipelines import Findings

RECORD, TEXT, WORDS = "page.json", "page.txt", "words.tsv"
PREVIEW, CROPS = "preview.jpg", "crops.zip"


def page_files(page: Page, image: Image, findings: Findings, crops: CropLevel) -> dict[str, bytes]:
    """Every file to store for a page, by name. A pipeline's cannot replace our own."""
    from lipikosh.formats.pictures import preview  # the command line imports this package

    own = {
        RECORD: dump_page(page),
        TEXT: plain_text(page),
        WORDS: words_tsv(page),
        PREVIEW: preview(page, image),
    }
    if crops != CropLevel.NONE:
        own[CROPS] = crops_zip(page, image, crops, findings.crops)
    return {**findings.files, **own}


def plain_text(page: Page) -> bytes:
    return f"{page.text}\n".encode() if page.text else b""
