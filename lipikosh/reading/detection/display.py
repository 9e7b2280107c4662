"""Ink that is larger than the body's letters: display type, initials, pictures and ornaments."""

from dataclasses import dataclass
from statistics import median

import numpy as np

from lipikosh.box import Box
from lipikosh.image import Image
from lipikosh.imaging.components import Components, Flags, Integers, Spans, weighted_median
from lipikosh.reading.neighbours import clusters, near_pairs
from lipikosh.reading.preprocess.binarisation import SIZE

# Lengths are in pixels of the working copy.
LARGE = 1.65 * SIZE
"""From this height of letter, the body's filter would find two ridges in one line."""
COARSE = 1.3
"""Large type has strokes so many times thicker and further apart. Touching lines have not."""
WORD_GAP = 0.7
"""Large letters are in one row if each reaches the next by this share of its height."""
HUGE = 7 * SIZE
"""No touching lines are so tall: it is a picture, unless it has fellows in a row."""
FILLED = 0.2
"""A picture fills over this share of its box, and a frame less."""
WORD = 4
"""So many large pieces in a row are type, however thin their strokes."""
OFF_CENTRE = 0.22
"""A letter's middle is within this share of a row's height of the row's. Those of the lines
beside a drop capital are not."""
ALIKE = 0.4
"""A letter has at least this share of the height of its row."""


@dataclass(frozen=True, slots=True)
class Display:
    """A row of large pieces, with the small ones among them."""

    box: Box
    pieces: Components
    size: float
    """The usual height of the pieces."""

    @property
    def letters(self) -> int:
        return int((self.pieces.height > ALIKE * self.size).sum())

    def mask(self) -> Image:
        return np.isin(self.pieces.labels[self.box.slices], self.pieces.label).view(
            np.uint8
        ) * np.uint8(255)


def find_displays(pieces: Components, spans: Spans) -> list[Display]:
    if not (pieces.height > LARGE).any():
        return []
    starts = spans.label[spans.x > 0]
    strokes = np.bincount(starts, minlength=pieces.label.max() + 1)[pieces.label].clip(1)
    body = (pieces.height > SIZE / 2) & (pieces.height < LARGE)
    usual = _pitch(pieces, strokes, body) if body.any() else 0
    usual_thickness = pieces.pixels[body].sum() / max(1, strokes[body].sum())
    coarse = (pieces.box_area > COARSE * usual * strokes) | (pieces.height > HUGE)
    seeds = (pieces.height > LARGE) & (coarse | (pieces.width < pieces.height / 2))
    in_picture = _in_pictures(pieces)
    displays, free = [], np.ones(len(pieces), bool)
    for row in _rows(pieces, seeds):
        if not free[row].all():
            continue
        members = np.zeros(len(pieces), bool)
        members[row] = True
        if pieces.height[row].max() < HUGE:  # what lies in a frame or a picture is its own
            members |= free & _among(pieces, pieces[row])
            if in_picture[row].any():
                members &= in_picture
        size = weighted_median(pieces.height[members], pieces.pixels[members])
        pitch, thickness = (
            _pitch(pieces, strokes, members),
            pieces.pixels[members].sum() / strokes[members].sum(),
        )
        if size > HUGE or (
            size > LARGE
            and pitch > COARSE * usual
            and (thickness > COARSE * usual_thickness or pitch > 2 * usual or len(row) >= WORD)
        ):
            free &= ~members
            displays.append(Display(Box.around(pieces[members].boxes), pieces[members], size))
    return displays


def _in_pictures(pieces: Components) -> Flags:
    """Which lie in a picture's box. Its fragments take no letters from the text beside it."""
    pictures = pieces[(pieces.height > HUGE) & (pieces.pixels > FILLED * pieces.box_area)]
    inward = np.array([1, 1, -1, -1])
    inside = (pieces.edges * inward)[:, None] >= pictures.edges * inward - 2
    return np.asarray(inside.all(axis=2).any(axis=1))


def _pitch(pieces: Components, strokes: Integers, chosen: Flags) -> float:
    """The mean distance between upright strokes."""
    return float(pieces.box_area[chosen].sum() / strokes[chosen].sum())


def _rows(pieces: Components, seeds: Flags) -> list[Integers]:
    """The indices of seeds of like height that stand side by side, the tallest row first."""
    index = np.flatnonzero(seeds)
    left, top, right, bottom = pieces.edges[index].T
    height = bottom - top
    one, other = near_pairs((top + bottom) / 2, HUGE)
    lower = np.minimum(height[one], height[other])
    gap = np.maximum(left[one], left[other]) - np.minimum(right[one], right[other])
    shared = np.minimum(bottom[one], bottom[other]) - np.maximum(top[one], top[other])
    linked = (gap < 2 * WORD_GAP * lower) & (shared > lower / 2)
    linked &= lower > ALIKE * np.maximum(height[one], height[other])
    rows = [index[group] for group in clusters(len(index), one[linked], other[linked])]
    return sorted(rows, key=lambda row: -pieces.height[row].max())


def _among(pieces: Components, seeds: Components) -> Flags:
    """The pieces in a row's box, when it has grown over the smaller letters at each end."""
    row, size = Box.around(seeds.boxes), median(seeds.height.tolist())
    x, y = pieces.left + pieces.width / 2, pieces.top + pieces.height / 2
    level = (y > row.top) & (y < row.bottom) & (pieces.height < row.height / ALIKE)
    fellows = (
        level
        & (pieces.height > ALIKE * size)
        & (abs(2 * y - row.top - row.bottom) < 2 * OFF_CENTRE * row.height)
    )
    left, right = row.left, row.right
    spans = pieces.edges[fellows][:, ::2].tolist()
    for start, end in sorted(spans):
        if start < right + WORD_GAP * row.height:
            right = max(right, end)
    for start, end in sorted(spans, key=lambda span: -span[1]):
        if end > left - WORD_GAP * row.height:
            left = min(left, start)
    # After a row of letters a small piece is its stop. By a lone one it is a serif, if it touches.
    reach = row.height / 3 if len(spans) > 1 else pieces.width / 2 + 2
    stop = (pieces.height < ALIKE * row.height / 2) * reach
    return np.asarray(level & (x > left) & (x < right + stop))
