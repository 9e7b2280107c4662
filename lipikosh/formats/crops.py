"""`crops.zip`: a page's regions, lines, words or glyphs, cut from the scan."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from typing import TYPE_CHECKING

from lipikosh.box import Box
from lipikosh.formats.parts import Part, inside, named
from lipikosh.page import Page

if TYPE_CHECKING:
    from lipikosh.image import Image


class CropLevel(StrEnum):
    NONE = "none"
    REGIONS = "regions"
    LINES = "lines"
    WORDS = "words"
    GLYPHS = "glyphs"


def crops_zip(page: Page, image: Image, level: CropLevel, more: Mapping[str, Image]) -> bytes:
    """The crops of one level, turned upright, and `more` that a pipeline cut itself."""
    from lipikosh.formats.pictures import compact, png, turned_upright

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        # A bare ZipInfo has a fixed date, so the same page always gives the same bytes.
        for name, box in _boxes(page.regions, "", list(CropLevel).index(level)):
            crop = turned_upright(image[box.clipped(page.width, page.height).slices], page.rotation)
            suffix, data = compact(crop)
            archive.writestr(zipfile.ZipInfo(name + suffix), data)
        for name, crop in more.items():
            if crop.size:
                archive.writestr(zipfile.ZipInfo(f"{name}.png"), png(crop))
    return buffer.getvalue()


def _boxes(parts: Sequence[Part], parent: str, depth: int) -> Iterator[tuple[str, Box]]:
    """The parts `depth` levels down. One that its pipeline did not divide is cut whole."""
    for name, part in named(parts, parent):
        if depth > 1 and (inner := inside(part)):
            yield from _boxes(inner, name, depth - 1)
        else:
            yield name, part.box
