"""How text wanders from its centreline. A detector draws a curved line straighter than it is."""

from functools import cache

import cv2
import numpy as np

from lipikosh.image import Floats, Image
from lipikosh.imaging.components import Reals

CELL = 3
"""The length of text, in x-heights, that gives one measure of where the line runs."""
NOTICEABLE = 0.2
"""A line that rises and falls by less than this many x-heights is left as it is."""
LEAST_CELLS = 4
"""Fewer measures than this cannot tell a curve from the shapes of the letters."""
SMOOTHING = 0.3
"""The blur down a cell, in x-heights, that makes one peak of its middle zone."""
REACH = 0.6
"""How far text may lie from its centreline, in x-heights, and not be the next line."""


def offsets_of(strip: Image, x_height: int) -> Floats | None:
    """How many rows below the strip's middle its text lies, in each of some equal parts of it."""
    rows, count = len(strip), (strip.shape[1] - 1) // (CELL * x_height)
    if count < LEAST_CELLS:
        return None
    edges = cv2.absdiff(strip[:, 1:], strip[:, :-1])[:, : count * CELL * x_height]
    strokes = edges.astype(np.float32).reshape(rows, count, -1) @ np.ones(CELL * x_height, "f")
    reach = round(REACH * x_height)
    near = _smoothing(rows, x_height)[rows // 2 - reach : rows // 2 + reach] @ strokes
    offsets = near.argmax(axis=0) + (0.5 - reach)
    # A peak at the rim belongs to the next line, and a faint one to a gap between words.
    weights = (near.max(axis=0) - near.min(axis=0)) * (abs(offsets) < reach - 1)
    found = offsets[weights > 0].tolist()
    if len(found) < LEAST_CELLS or max(found) - min(found) < NOTICEABLE * x_height:
        return None
    powers = _powers(count)
    rows_weighted = powers * weights[:, None], (offsets * weights)[:, None]
    fit = cv2.solve(*rows_weighted, flags=cv2.DECOMP_SVD)[1]  # in a fifth of numpy's time
    curve = powers @ fit[:, 0]
    if max(drops := curve.tolist()) - min(drops) <= NOTICEABLE * x_height:
        return None
    return np.asarray(curve.clip(-reach, reach), np.float32)


@cache
def _powers(cells: int) -> Reals:
    """The terms of a polynomial at each cell. The longer the line, the higher its degree."""
    return np.vander(np.linspace(-1, 1, cells), 2 + min(3, (cells - 2) // 4))


@cache
def _smoothing(rows: int, x_height: int) -> Floats:
    """The blur down a cell, as a matrix."""
    size, sigma = (1, 2 * x_height + 1), SMOOTHING * x_height
    return np.asarray(cv2.GaussianBlur(np.eye(rows, dtype="f"), size, 0, sigmaY=sigma), np.float32)
