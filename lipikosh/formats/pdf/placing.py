"""Where the invisible words go.

Extractors such as pdftotext work out the reading order afresh from positions. They part words
whose baselines or sizes differ, and scramble lines that slope. So each region is set as level
lines in one size, even where the scan is skewed, and only the width is each word's own.
"""

from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

from pikepdf import Matrix, Rectangle

from lipikosh.page import Page, Region

_EM_OVER_INK = 1.2
_SAME_SIZE = 1.5
_SMALLEST = 0.1


class PlacedWord(NamedTuple):
    text: str
    left: float
    bottom: float
    width: float
    size: float


def place_words(page: Page, from_pixels: Matrix) -> Iterator[PlacedWord]:
    """A page's words, in the space to which `from_pixels` leads, where y grows up from 0."""
    top = from_pixels.transform(Rectangle(0, 0, page.width, page.height)).ury
    for region in page.regions:
        for word in _place_region(region, from_pixels):
            # pdftotext drops a word whose baseline is off the page.
            yield word._replace(bottom=max(_SMALLEST, min(word.bottom, top - word.size / 2)))


def _place_region(region: Region, from_pixels: Matrix) -> Iterator[PlacedWord]:
    lines = [words for line in region.lines if (words := [w for w in line.words if w.text])]
    if not lines:
        return
    rows = [[from_pixels.transform(Rectangle(*word.box)) for word in words] for words in lines]
    slope = _slope(rows)
    middle = _x(from_pixels.transform(Rectangle(*region.box)))
    usual = _size([box for row in rows for box in row], slope)
    for words, row in zip(lines, rows, strict=True):
        size = _size(row, slope)
        size = usual if 1 / _SAME_SIZE < size / usual < _SAME_SIZE else size
        bottom = median(_y(box) - slope * (_x(box) - middle) for box in row) - size / 2
        for word, box, following in zip(words, row, [*row[1:], None], strict=True):
            yield PlacedWord(word.text, box.llx, bottom, _width(box, following, size), size)


def _slope(rows: Sequence[Sequence[Rectangle]]) -> float:
    """Judged from pairs of words half a line apart."""
    pairs = (pair for row in rows for pair in zip(row, row[(len(row) + 1) // 2 :], strict=False))
    slopes = [(_y(b) - _y(a)) / run for a, b in pairs if (run := _x(b) - _x(a)) > 4 * a.height]
    return median(slopes) if slopes else 0


def _size(boxes: Sequence[Rectangle], slope: float) -> float:
    heights = (max(box.height - abs(slope) * box.width, box.height / 2) for box in boxes)
    return max(_SMALLEST, _EM_OVER_INK * median(heights))


def _width(box: Rectangle, following: Rectangle | None, size: float) -> float:
    """A word ends short of the next, or extractors would see one word."""
    room = following.llx - box.llx if following else 0
    return max(_SMALLEST, min(box.width, max(room - size / 5, room / 2)) if room > 0 else box.width)


def _x(box: Rectangle) -> float:
    return (box.llx + box.urx) / 2


def _y(box: Rectangle) -> float:
    return (box.lly + box.ury) / 2
