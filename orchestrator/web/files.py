"""A page's files and pictures. A request names a page by id, and one of a fixed list of files."""

import hashlib
import re
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Annotated, NamedTuple
from urllib.parse import quote

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from pydantic import StringConstraints

from db.search import StoredPage
from lipikosh.box import Box
from lipikosh.formats import CROPS, PREVIEW, RECORD, TEXT, WORDS
from lipikosh.formats.alto import alto
from lipikosh.formats.hocr import hocr
from lipikosh.formats.page_xml import page_xml
from lipikosh.page import Page
from orchestrator.web import pictures
from orchestrator.web.archive import Archive, TheArchive, ThePage
from orchestrator.web.models import Problem

MOST_BOXES = 32


class Download(NamedTuple):
    label: str
    media_type: str
    make: Callable[[Page], bytes] | None = None
    """None for a file that is stored."""


DOWNLOADS = {
    TEXT: Download("Text", "text/plain; charset=utf-8"),
    PREVIEW: Download("Image", "image/jpeg"),
    "alto.xml": Download("ALTO", "application/xml", alto),
    "page.xml": Download("PAGE", "application/xml", page_xml),
    "page.hocr": Download("hOCR", "text/vnd.hocr+html; charset=utf-8", hocr),
    RECORD: Download("JSON", "application/json"),
    WORDS: Download("Word positions", "text/tab-separated-values; charset=utf-8"),
    CROPS: Download("Crops", "application/zip"),
}

router = APIRouter(
    prefix="/pages/{page_id}",
    default_response_class=Response,
    responses={"4XX": {"model": Problem}},
)


def downloads(archive: Archive, page: StoredPage) -> list[str]:
    """The names of the files that a page has. Under `--crops none` it has no crops."""
    stored = {key.rpartition("/")[2] for key in archive.storage.keys(page.folder)}
    return [name for name, download in DOWNLOADS.items() if download.make or name in stored]


async def _freshness(request: Request, page: ThePage) -> dict[str, str]:
    """A page that is read again keeps its id but gets another folder."""
    tag = f'"{hashlib.sha256(page.folder.encode()).hexdigest()[:20]}"'
    headers = {"ETag": tag, "Cache-Control": "private, no-cache"}
    if tag in request.headers.get("if-none-match", ""):
        raise HTTPException(304, headers=headers)
    return headers


Freshness = Annotated[dict[str, str], Depends(_freshness)]
BoxText = Annotated[str, StringConstraints(pattern=r"^(-?[0-9]{1,7},){3}-?[0-9]{1,7}$")]


@router.get("/files/{name}", description=f"One of {', '.join(f'`{n}`' for n in DOWNLOADS)}.")
def download(archive: TheArchive, page: ThePage, name: str, headers: Freshness) -> Response:
    if name not in DOWNLOADS:
        raise HTTPException(404, f"A page's files are {', '.join(DOWNLOADS)}.")
    _, media_type, make = DOWNLOADS[name]
    data = make(archive.record(page)) if make else archive.file(page, name)
    stem = re.sub(r"[\x00-\x1f\\]", "_", PurePosixPath(page.source).stem)[:60]
    saved_as = quote(f"{stem}-p{page.number:04}-{name}", safe="")
    disposition = {"Content-Disposition": f"attachment; filename*=UTF-8''{saved_as}"}
    return Response(data, headers=headers | disposition, media_type=media_type)


@router.get("/image.jpg")
def image(archive: TheArchive, page: ThePage, headers: Freshness) -> Response:
    """The whole page, turned so that its text is upright."""
    data = pictures.whole(archive.file(page, PREVIEW), archive.record(page))
    return Response(data, headers=headers, media_type="image/jpeg")


@router.get("/thumbnail.jpg")
def thumbnail(archive: TheArchive, page: ThePage, headers: Freshness) -> Response:
    """The same, within 360 by 480 pixels."""
    data = pictures.thumbnail(archive.file(page, PREVIEW), archive.record(page))
    return Response(data, headers=headers, media_type="image/jpeg")


@router.get("/cutout.jpg")
def cutout(
    archive: TheArchive,
    page: ThePage,
    box: Annotated[
        list[BoxText],
        Query(
            min_length=1, max_length=MOST_BOXES, description="`left,top,right,bottom`. Repeat it."
        ),
    ],
    headers: Freshness,
) -> Response:
    """A few lines of the scan round the first box, with every box marked."""
    boxes = [Box(*map(int, corners.split(","))) for corners in box]
    data = pictures.cutout(archive.file(page, PREVIEW), archive.record(page), boxes)
    return Response(data, headers=headers, media_type="image/jpeg")
