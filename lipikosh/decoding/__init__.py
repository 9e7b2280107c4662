"""From a file to the pictures that a viewer shows. Each decoder is imported on first use."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from lipikosh.decoding.failures import decoding
from lipikosh.decoding.scan import Scan
from lipikosh.decoding.signatures import HEAD_BYTES, SUFFIXES, Format, format_of, is_document
from lipikosh.errors import BadFileError
from lipikosh.limits import Limits

__all__ = ["HEAD_BYTES", "SUFFIXES", "Document", "Format", "Scan", "is_document", "open_document"]


@dataclass(frozen=True, slots=True)
class Document:
    """An open file. Its pages decode in any order, and a bad one leaves the others readable."""

    name: str
    format: Format
    page_count: int
    _decode: Callable[[int], Scan]

    def scan(self, number: int) -> Scan:
        """Decode a page, counting from 1. Raises BadFileError."""
        if not 1 <= number <= self.page_count:
            raise BadFileError(self.name, f"has no page {number}: it ends at {self.page_count}.")
        with decoding(self.name, self.format):
            return self._decode(number - 1)


@contextmanager
def open_document(path: Path, name: str, limits: Limits) -> Iterator[Document]:
    """Open a file by its content. Raises BadFileError, which calls the file `name`."""
    with ExitStack() as stack:
        with decoding(name, "image"):
            file = stack.enter_context(path.open("rb"))
            limits.check_bytes(name, os.fstat(file.fileno()).st_size)
            kind = _identify(file.read(HEAD_BYTES), name)
        with decoding(name, kind):
            count, decode = _pages(file, kind, name, limits)
        if count == 0:
            raise BadFileError(name, "has no pages.")
        limits.check_pages(name, count)
        yield Document(name, kind, count, decode)


def _identify(head: bytes, name: str) -> Format:
    if not head:
        raise BadFileError(name, "is empty. Copy or scan it again.")
    if kind := format_of(head):
        return kind
    raise BadFileError(name, f"is not an image or PDF. Lipikosh reads {', '.join(Format)}.")


def _pages(
    file: BinaryIO, kind: Format, name: str, limits: Limits
) -> tuple[int, Callable[[int], Scan]]:
    """The number of pages, and the function that decodes one by its index."""
    if kind is Format.PDF:
        from lipikosh.decoding.pdf import PdfPages

        pdf = PdfPages(file, name, limits)
        return pdf.count(), pdf.decode
    if kind is Format.TIFF:
        from lipikosh.decoding.tiff import TiffPages

        tiff = TiffPages(file, name, limits)
        return tiff.count(), tiff.decode
    from lipikosh.decoding.pictures import Pictures

    pictures = Pictures(file, kind, name, limits)
    return pictures.count(), pictures.decode
