"""The slope of a page's lines, and where things would lie if the page were flat and straight."""

import math
from collections.abc import Sequence

import numpy as np

from lipikosh.box import Box
from lipikosh.image import Floats
from lipikosh.reading.centreline import Centreline, slope_of
from lipikosh.reading.neighbours import near_pairs
from lipikosh.reading.preprocess.analysis import RULING, PageAnalysis
from lipikosh.reading.preprocess.binarisation import box_around, corners_of
from lipikosh.reading.preprocess.dewarp import Warp, course_of

POINTS = 3000
"""Points of ink whose projections are compared: some tens to a line."""
USUAL_SKEW, MOST_SKEW = 4, 45
"""Degrees searched at first, and if the best of those does not stand out."""
STANDS_OUT = 3
"""The sharpness of a true slope's projection is over so many times that of a wrong one."""
PRIOR = 0.1
"""What a slope must gain in sharpness, for the root of each degree: most pages are level."""
HALF_HEIGHT = 0.85
"""How far a line reaches each side of its centreline, in x-heights, with its usual marks."""
LONG = 8
"""The length, in x-heights, from which a line shows the page's slope and not its letters' own."""
MARGIN_REACH = (6, 24)
"""Lines that start so many x-heights apart, down one margin, show how that margin leans."""


def skew_of(page: PageAnalysis) -> float:
    """The angle, in radians clockwise, at which the ink falls most sharply into rows."""
    pieces, size = page.ink.pieces, page.letters.size * page.ink.scale
    stride = max(1, round(size / 6))
    is_letter = np.minimum(pieces.width, pieces.height) < 3 * size
    is_drawn = np.r_[False, is_letter | (pieces.pixels < RULING * pieces.box_area)]
    drawn = is_drawn.take(pieces.labels[::stride, ::stride])
    found = np.flatnonzero(drawn)
    if not len(found):
        return 0
    random = np.random.default_rng(0)
    chosen = np.divmod(found[random.integers(len(found), size=POINTS)], drawn.shape[1])
    y, x = ((chosen + random.random((POINTS, 2)).T) * (2 * stride / size)).astype(np.float32, "C")

    def sharpness(degrees: float, bins: int = 1) -> float:
        """With so many bins to half a letter."""
        rows = y * (bins * math.cos(math.radians(degrees))) - x * (
            bins * math.sin(math.radians(degrees))
        )
        counts = np.append(np.bincount((rows - rows.min() + 2).astype(np.intp)), [0, 0])
        return float(np.square(counts[2:] - counts[:-2]).sum()) / (
            1 + PRIOR * math.sqrt(abs(degrees))
        )

    scores = {angle: sharpness(angle) for angle in range(-USUAL_SKEW, USUAL_SKEW + 1)}
    if max(scores.values()) < STANDS_OUT * min(scores.values()):
        scores |= {angle: sharpness(angle) for angle in range(-MOST_SKEW, MOST_SKEW)}
    best = float(max(scores, key=scores.__getitem__))
    for step in (1, 0.5, 0.25, 0.125):
        best = max((best, best - step, best + step), key=lambda degrees: sharpness(degrees, 2))
    return math.radians(best)


class Deskew:
    """Undoes the page's skew, the fan and bow of its lines, and the lean of its margins."""

    def __init__(self, centrelines: Sequence[Centreline]) -> None:
        angle = slope_of(centrelines)
        self.turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        long = [line for line in centrelines if line.slenderness > LONG]
        self.warp = Warp([course_of(line) @ self.turn for line in long]) if long else None
        self.lean = _lean(long, self.turn) if long else 0

    def points(self, points: Floats) -> Floats:
        level = np.asarray(points @ self.turn, np.float32)
        if self.warp:
            level[:, 1] -= self.warp.at(level)
        level[:, 0] -= self.lean * level[:, 1]
        return level

    def lines(self, centrelines: Sequence[Centreline]) -> list[Box]:
        """The frame of each line: the box that it would have."""
        if not centrelines:
            return []
        courses = [
            (line.points[0], line.points[len(line.points) // 2], line.points[-1])
            for line in centrelines
        ]
        level = self.points(np.reshape(courses, (-1, 2))).reshape(-1, 3, 2)
        middles = level[..., 1].mean(axis=1)
        halves = np.maximum(1, [HALF_HEIGHT * line.x_height for line in centrelines])
        x = level[..., 0]
        edges = np.c_[x.min(axis=1), middles - halves, x.max(axis=1), middles + halves]
        return [Box(*row) for row in edges.round().astype(int).tolist()]

    def box(self, box: Box) -> Box:
        return box_around(self.points(corners_of(box)))

    def on_page(self, frame: Box) -> Box:
        points = corners_of(frame)
        points[:, 0] += self.lean * points[:, 1]
        return box_around((self.warp.on_page(points) if self.warp else points) @ self.turn.T)


def _lean(lines: Sequence[Centreline], turn: Floats) -> float:
    """How far the left margins move to the right for each pixel down."""
    x, y = (np.array([line.points[0] for line in lines]) @ turn).T
    x_height = float(np.median([line.x_height for line in lines]))
    upper, lower = near_pairs(x, x_height)
    drops = y[lower] - y[upper]
    apart = (drops > MARGIN_REACH[0] * x_height) & (drops < MARGIN_REACH[1] * x_height)
    slopes = (x[lower] - x[upper])[apart] / drops[apart]
    return float(np.median(slopes)) if len(slopes) > len(lines) / 2 else 0
