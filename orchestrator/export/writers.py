"""What each format writes, and under which names.

Names come from a page's folder in the results, never from its source. That folder is safe on
any file system, and its digest tells apart sources whose names differ only in unsafe ways.
"""

import io
import os
import sys
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count, groupby
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory, gettempdir
from typing import BinaryIO

from db.search import StoredPage
from lipikosh.errors import BadFileError
from lipikosh.formats import CROPS, plain_text
from lipikosh.formats.alto import alto
from lipikosh.formats.hocr import hocr
from lipikosh.formats.page_xml import page_xml
from lipikosh.formats.record import dump_page
from lipikosh.formats.tables import CSV_HEADER, words_csv
from lipikosh.limits import Limits
from lipikosh.page import Page
from lipikosh.storage import MissingError, Storage
from lipikosh.storage.folder import disk_errors
from lipikosh.storage.sources import local_copy, look_up
from orchestrator.export import ExportFormat
from orchestrator.export.source import Source

SPREADSHEET_ROWS = 1_048_576
"""Excel drops the rows after this one."""

_FILE_A_PAGE: dict[ExportFormat, tuple[str, Callable[[Page], bytes]]] = {
    ExportFormat.TEXT: (".txt", plain_text),
    ExportFormat.ALTO: (".alto.xml", alto),
    ExportFormat.HOCR: (".hocr", hocr),
    ExportFormat.PAGE: (".page.xml", page_xml),
}


def write(kind: ExportFormat, source: Source, target: Storage, limits: Limits) -> None:
    match kind:
        case ExportFormat.JSONL:
            with _spooled(target, "pages.jsonl") as path, path.open("wb") as file:
                _write_records(source, file)
        case ExportFormat.CSV:
            _write_tables(source, target)
        case ExportFormat.PDF:
            _write_pdfs(source, target, limits)
        case ExportFormat.CROPS:
            source.for_each(lambda stored: _unpack_crops(stored, source.results, target))
        case _:
            suffix, render = _FILE_A_PAGE[kind]

            def write_page(stored: StoredPage) -> None:
                key = f"{_document_key(stored)}-p{stored.number:04}{suffix}"
                target.put(key, render(source.load(stored)))

            source.for_each(write_page)


def print_records(source: Source) -> None:
    try:
        _write_records(source, sys.stdout.buffer)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise  # as after `| head`, which Typer ends quietly
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # or Python fails again, flushing at exit
        with disk_errors("standard output"):
            raise


def _write_records(source: Source, file: BinaryIO) -> None:
    file.writelines(map(dump_page, source.map(source.load)))


def _write_tables(source: Source, target: Storage) -> None:
    """As many files as a spreadsheet needs. No page is divided between two."""
    tables = map(words_csv, source.map(source.load))
    table = next(tables, None)
    for number in count(1):
        key = "words.csv" if number == 1 else f"words-{number}.csv"
        with _spooled(target, key) as path, path.open("wb") as file:
            file.write(CSV_HEADER)
            rows = 1
            while table is not None and (
                rows == 1 or rows + table.count(b"\n") <= SPREADSHEET_ROWS
            ):
                file.write(table)
                rows += table.count(b"\n")
                table = next(tables, None)
        if table is None:
            return


def _write_pdfs(source: Source, target: Storage, limits: Limits) -> None:
    from lipikosh.formats.pdf import write_pdf  # no other format needs a decoder

    for _, group in groupby(source.pages, key=lambda stored: stored.document_id):
        pages = list(group)
        name = pages[0].source
        try:
            entry = look_up(pages[0].location)
            if any(stored.version != entry.version for stored in pages):
                raise BadFileError(name, "has changed since it was read. Run it again first.")
            key = f"{_document_key(pages[0])}.pdf"
            with _spooled(target, key) as path, local_copy(entry) as original:
                write_pdf(path, original, name, map(source.load, pages), limits)
        except BadFileError as error:
            source.failed += len(pages)
            source.report(str(error))
        else:
            source.exported += len(pages)


def _unpack_crops(stored: StoredPage, results: Storage, target: Storage) -> None:
    """Into a folder named like the page's results, which `run` knows not to read."""
    try:
        with zipfile.ZipFile(io.BytesIO(results.get(f"{stored.folder}/{CROPS}"))) as archive:
            crops = {name: archive.read(name) for name in archive.namelist()}
    except MissingError as error:
        raise BadFileError(CROPS, "was not stored. Run again with --crops lines.") from error
    except zipfile.BadZipFile as error:
        raise BadFileError(CROPS, f"is damaged: {error}.") from error
    for name in crops:
        if "\\" in name or {"", ".", ".."} & set(name.split("/")):
            raise BadFileError(CROPS, f"holds {name!r}, which is no name inside a folder.")
    for name, data in crops.items():
        target.put(f"{stored.folder}/{name}", data)


def _document_key(stored: StoredPage) -> str:
    return str(PurePosixPath(stored.folder).parent)


@contextmanager
def _spooled(target: Storage, key: str) -> Iterator[Path]:
    """A temporary file that is stored under `key` if the block ends well."""
    with disk_errors(gettempdir()), TemporaryDirectory(prefix="lipikosh-") as folder:
        path = Path(folder, "export")
        yield path
        target.put_file(key, path)
