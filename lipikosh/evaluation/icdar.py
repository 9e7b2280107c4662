"""Box files as the ICDAR competitions wrote them."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from lipikosh.box import Box
from lipikosh.errors import BadFileError
from lipikosh.textfile import read_text

_NUMBER = r"\s*(-?\d{1,9}(?:\.\d*)?)\s*"
# 2015 and later: four corners, then the text, which may hold commas.
_CORNERS = re.compile(r"[,;\s]".join([_NUMBER] * 8) + r"(?:[,;\s](.*))?", re.ASCII)
# 2013: left, top, right and bottom, between commas or spaces, then the text in quotes.
_SIDES = re.compile(r"[,\s]".join([_NUMBER] * 4) + r'(?:[,\s]\s*"(.*)"\s*)?', re.ASCII)


@dataclass(frozen=True, slots=True)
class Label:
    """One row: a quadrilateral, clockwise from its top left corner, and the text in it."""

    corners: tuple[tuple[float, float], ...]
    text: str = ""

    @classmethod
    def of(cls, box: Box | tuple[float, ...], text: str = "") -> Self:
        left, top, right, bottom = box
        return cls(((left, top), (right, top), (right, bottom), (left, bottom)), text)

    @property
    def edges(self) -> tuple[float, float, float, float]:
        """Of the upright box around it."""
        xs, ys = zip(*self.corners, strict=True)
        return min(xs), min(ys), max(xs), max(ys)

    @property
    def ignored(self) -> bool:
        """Text that nobody could read: finding it and missing it both cost nothing."""
        return self.text == "###"


def read_labels(path: Path) -> tuple[Label, ...]:
    labels = []
    for number, row in enumerate(read_text(path).split("\n"), 1):
        if not row.strip():
            continue
        if (label := parse_label(row)) is None:
            forms = 'x1,y1,x2,y2,x3,y3,x4,y4,text nor left,top,right,bottom,"text"'
            raise BadFileError(str(path), f"line {number} is neither {forms}.")
        labels.append(label)
    return tuple(labels)


def parse_label(row: str) -> Label | None:
    row = " ".join(row.split())
    if not (found := _CORNERS.fullmatch(row) or _SIDES.fullmatch(row)):
        return None
    *numbers, text = found.groups("")
    values = tuple(map(float, numbers))
    if len(values) == 4:
        return Label.of(values, text.replace('\\"', '"'))
    return Label(tuple(zip(values[::2], values[1::2], strict=True)), text.strip())
