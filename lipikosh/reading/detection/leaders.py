"""Leaders: the rows of dots that carry the eye from an entry to its page number."""

import numpy as np

from lipikosh.box import Box
from lipikosh.image import Image
from lipikosh.imaging.components import Components, components
from lipikosh.imaging.grey import dilated
from lipikosh.reading.neighbours import near_pairs
from lipikosh.reading.preprocess.binarisation import SIZE

# Lengths are in pixels of the working copy.
DOT_GAP = 3 * SIZE
"""The widest space between dots, or groups of dots."""
BAND = 3
"""The most by which a dot stands higher or lower than the last."""
LEAST_DOTS, SHORTEST = 4, 3 * SIZE
"""What has fewer dots or is shorter is an ellipsis. So is twice that, if nothing follows it."""
FULL_STOP = 3
"""A dot so near to a letter is that word's own."""


def find_leaders(dots: Components, letters: Image) -> list[Box]:
    x, y = dots.left + dots.width // 2, dots.top + dots.height // 2
    near = dilated(letters, 2 * FULL_STOP + 1, SIZE)
    free = near[y, dots.left] == 0
    dots, x, y = dots[free], x[free], y[free]
    one, other = near_pairs(y.astype(float), BAND)
    if np.count_nonzero((one < other) & (abs(x[one] - x[other]) <= DOT_GAP)) < LEAST_DOTS - 1:
        return []  # as on most pages
    centres = np.zeros_like(letters)
    centres[y, x] = 255
    rows = components(dilated(centres, DOT_GAP, BAND) & ~dilated(letters, 1, SIZE) | centres)
    row_of = rows.labels[y, x]
    leaders = []
    for row in np.flatnonzero(np.bincount(row_of) >= LEAST_DOTS):
        box = Box.around(dots[row_of == row].boxes)
        leads = letters[max(0, box.top - SIZE) : box.bottom, box.right : box.right + DOT_GAP].any()
        if box.width >= (SHORTEST if leads else 2 * SHORTEST) and box.height < SIZE:
            leaders.append(box)
    return leaders
