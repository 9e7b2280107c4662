"""Searchable PDF: each scan at full quality, with its words as invisible text."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import islice
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

import pikepdf
from pikepdf import Array, Dictionary, Name, Pdf

from lipikosh.decoding import Document, Format, open_document
from lipikosh.decoding.failures import decoding
from lipikosh.formats.pdf.originals import copy_page
from lipikosh.formats.pdf.scans import add_scan
from lipikosh.formats.pdf.text_layer import add_text
from lipikosh.limits import Limits
from lipikosh.page import Page

_BATCH = 8
"""How many pages are in memory at once."""


def write_pdf(target: Path, source: Path, name: str, pages: Iterable[Page], limits: Limits) -> None:
    """Write one or more pages of the file `source`. Raises BadFileError, calling it `name`."""
    with (
        open_document(source, name, limits) as document,
        TemporaryDirectory(dir=target.parent) as folder,
    ):
        parts: list[Path] = []
        for batch in _batches(iter(pages)):
            parts.append(Path(folder, f"{len(parts)}.pdf"))
            with _part(source, document, batch) as part:
                part.save(parts[-1])
        # qpdf joins files without holding their pictures, which `Pdf.pages.extend` would.
        first = str(parts[0])
        pikepdf.Job(["qpdf", first, "--pages", *map(str, parts), "--", str(target)]).run()


def _batches(pages: Iterator[Page]) -> Iterator[list[Page]]:
    while batch := list(islice(pages, _BATCH)):
        yield batch


def _part(source: Path, document: Document, pages: Sequence[Page]) -> Pdf:
    part = Pdf.new()
    with decoding(document.name, document.format), ExitStack() as stack:
        original = None
        if document.format is Format.PDF:
            original = stack.enter_context(Pdf.open(stack.enter_context(source.open("rb"))))
            if len(original.pages) != document.page_count:
                original = None  # qpdf drops a lost page that PDFium counts, so numbers differ
        for page in pages:
            if original is None or not copy_page(part, original.pages[page.page - 1]):
                add_scan(part, source, document, page.page)
            add_text(part, part.pages[-1], page)
    # If only some pages are exported, a viewer still calls each by its number in the source.
    labels = ((index, Dictionary(S=Name.D, St=page.page)) for index, page in enumerate(pages))
    part.Root.PageLabels = Dictionary(Nums=Array([item for pair in labels for item in pair]))
    part.docinfo[Name.Title] = PurePosixPath(document.name).name
    part.docinfo[Name.Creator] = "Lipikosh"
    return part
