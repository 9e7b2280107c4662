"""The lines of a page of print, from its ink alone, at a fraction of the detector's cost."""

from dataclasses import dataclass

import cv2
import numpy as np

from lipikosh.box import Box
from lipikosh.image import Image
from lipikosh.imaging.components import Components, Flags, components, components_and_spans
from lipikosh.imaging.grey import dilated, resized
from lipikosh.reading.centreline import Centreline
from lipikosh.reading.detection.chaining import chained
from lipikosh.reading.detection.display import HUGE, Display, find_displays
from lipikosh.reading.detection.gutters import find_gutters
from lipikosh.reading.detection.leaders import find_leaders
from lipikosh.reading.detection.ridges import find_ridges
from lipikosh.reading.preprocess.binarisation import SIZE

# Lengths are in pixels of the working copy.
DOT = 0.45 * SIZE
"""Ink that is lower than this is a dot, a dash or a mark, and makes no line by itself."""
BLOB, ROUND = 6, 0.68
"""A heavy dot is up to so wide and high, and fills this share of its box."""
SOLID = 0.4
"""Large ink that fills this share of its box may have light lettering in it."""
LIGHT_LETTERS, LIGHT_LINE = 12, 8
"""That takes so many holes of a letter's size, in lines so many x-heights long."""
SIDEWAYS = 1.1
"""Words on their side have over so many times as much upright edge as level edge."""
BAND = 2.2
"""The height of the band that a line accounts for, in x-heights."""


@dataclass(frozen=True, slots=True)
class PrintLines:
    body: list[Centreline]
    displays: list[tuple[Display, list[Centreline]]]
    """Each row of large ink, and the lines that it has if it is type."""
    leaders: list[Box]
    barriers: Image
    """A mask of the rules, gutters and leaders, which no line crosses."""
    left_over: float
    """The share of the letters' ink that lies on no line."""
    is_sideways: bool

    @property
    def lines(self) -> list[Centreline]:
        return self.body + [line for _, lines in self.displays for line in lines]


def find_print_lines(ink: Image, barriers: Image) -> PrintLines:
    pieces, spans = components_and_spans(ink)
    surround = _surround(pieces)
    displays = find_displays(pieces[~surround], spans)
    dark = pieces[
        (pieces.height > HUGE / 2)
        & (pieces.width > HUGE)
        & (pieces.pixels > SOLID * pieces.box_area)
    ]
    large = np.concatenate([pieces.label[surround], *(each.pieces.label for each in displays)])
    pieces = pieces[~np.isin(pieces.label, large)]
    blobs = (np.maximum(pieces.width, pieces.height) <= BLOB) & (
        pieces.pixels > ROUND * pieces.box_area
    )
    dots = (pieces.height <= DOT) | (blobs & (abs(pieces.width - pieces.height) < 2))
    ink = pieces.painted(np.where(dots, 1, 255))
    letters = (ink > 1).view(np.uint8) * np.uint8(255)
    leaders = find_leaders(pieces[dots], letters)
    barriers = barriers.copy()
    for box in leaders:
        ink[box.slices] = 0
        barriers[max(0, box.top - SIZE) : box.bottom, (box.left + box.right) // 2] = 255
    ridges = find_ridges(letters, barriers)
    gutters = find_gutters(ridges.runs, letters)
    body = chained(ridges, ink, barriers, gutters)
    body += [line for index in range(len(dark)) for line in _light_lines(dark, index)]
    large_lines = [(display, _display_lines(display)) for display in displays]
    return PrintLines(
        body,
        large_lines,
        leaders,
        barriers | gutters,
        _left_over(letters, body),
        _is_sideways(letters),
    )


def _surround(pieces: Components) -> Flags:
    """Which pieces are the desk, the edges of the book, or the black rim of a scan."""
    height, width = pieces.labels.shape
    rim = np.minimum.reduce([pieces.left, pieces.top, width - pieces.right, height - pieces.bottom])
    return np.asarray((rim < 2) & (pieces.height > HUGE))


def _display_lines(display: Display) -> list[Centreline]:
    """The same search, in a copy that is shrunk until these letters are the size of the body's."""
    if display.size > HUGE and display.letters == 1 and display.box.width < 2 * display.size:
        return []
    scale = SIZE / display.size
    ink = np.pad((resized(display.mask(), scale) > 96).view(np.uint8) * np.uint8(255), SIZE)
    return [
        Centreline((line.points - SIZE) / scale, line.x_height / scale).moved(*display.box[:2])
        for line in _lines_of(ink)
    ]


def _light_lines(dark: Components, index: int) -> list[Centreline]:
    """The lines that the holes of a dark picture make."""
    holes = components(~dark.cut(index))
    holes = holes[(holes.height > DOT) & (holes.height < 3 * SIZE)]
    if len(holes) < LIGHT_LETTERS:
        return []
    return [
        line.moved(*dark.boxes[index][:2])
        for line in _lines_of(holes.mask())
        if line.slenderness > LIGHT_LINE
    ]


def _lines_of(letters: Image) -> list[Centreline]:
    nothing = np.zeros_like(letters)
    return chained(find_ridges(letters, nothing), letters, nothing, nothing)


def _is_sideways(letters: Image) -> bool:
    """Letters run together into words, whose long edges lie along the lines."""
    words = dilated(letters[::2, ::2], 3, 3)
    level = np.count_nonzero(words[1:] != words[:-1])
    return bool(np.count_nonzero(words[:, 1:] != words[:, :-1]) > SIDEWAYS * level)


def _left_over(letters: Image, lines: list[Centreline]) -> float:
    rest = letters.copy()
    for line in lines:
        cv2.polylines(rest, [line.points.astype(np.int32)], False, 0, round(BAND * line.x_height))
    return cv2.countNonZero(rest) / max(1, cv2.countNonZero(letters))
