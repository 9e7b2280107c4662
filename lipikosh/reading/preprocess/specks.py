"""Clearing a dirty scan of its specks, which would be read as anusvaras and full stops."""

import numpy as np

from lipikosh.image import Image
from lipikosh.imaging.components import components
from lipikosh.imaging.grey import dilated, otsu, roughly_resized
from lipikosh.imaging.tone import flattened

CELLS = 4
"""Nearness to print is judged on a grid of so many cells to a letter's height."""
MOSTLY_DIRT = 0.75
"""A size of dot is cleared if dirt accounts for this share of those among the print."""
DOT = 0.4
"""The longer side, in letter heights, under which a piece of ink is no letter."""
CROWDED = 0.95
"""With print near more than this share of the page, there is no margin to judge by."""
LARGEST = 0.14
"""The side of the largest dot to clear, in letter heights. A nukta is hardly larger."""


def despeckled(grey: Image, size: float) -> Image:
    """Dirt falls on margins and print alike, so the margins show which sizes of dot are dirt.

    `size` is the height of a letter. A dot is cleared only if most dots of its size are dirt.
    """
    ink = ~otsu(flattened(grey, round(size)))
    pieces = components(ink)
    is_dot = np.maximum(pieces.width, pieces.height) < DOT * size
    dots, scale = pieces[is_dot & (pieces.pixels < (LARGEST * size) ** 2)], min(1, CELLS / size)
    letters = roughly_resized(pieces[~is_dot].mask(), scale)
    near = dilated(letters, CELLS + 1, CELLS + 1) > 0
    if not (len(dots) and 0 < near.mean() < CROWDED):
        return grey
    rows = (dots.top * len(near)) // len(grey)
    is_near = near[rows, (dots.left * near.shape[1]) // grey.shape[1]]
    grade = (2 * np.log2(dots.pixels)).astype(int)
    among, apart = (np.bincount(grade, where) for where in (is_near, ~is_near))
    between = near.mean() - (letters > 32).mean()
    is_dirt = apart * between > MOSTLY_DIRT * among * (1 - near.mean())
    if not is_dirt[grade].any():
        return grey
    dirt = dilated(dots[is_dirt[grade]].mask(), 3, 3) > 0
    side = round(size / 2) | 1
    return np.where(dirt, dilated(grey, side, side), grey)
