"""The level edges of tints, which part the rows of a table as rules do."""

import cv2
import numpy as np

from lipikosh.image import Image
from lipikosh.imaging.grey import dilated
from lipikosh.imaging.morphology import closed, opened
from lipikosh.reading.centreline import Centreline
from lipikosh.reading.detection.rules import THICKEST
from lipikosh.reading.preprocess.binarisation import SIZE
from lipikosh.reading.preprocess.overprint import boxes_in

WORD = 7
"""In letters. The lightest pixel along so many is ground, even on a headline."""
STEP = 10
"""Shades. The palest tint is so much darker than its paper."""
SHORTEST = 13
"""In letters. No shadow or stain has a level edge so long."""


def find_tints(grey: Image) -> list[Centreline]:
    """`grey` is the working copy. Its ground is sampled once a letter."""
    lightest = dilated(grey, SIZE, 1)[:, SIZE // 2 :: SIZE]
    if not lightest.size:
        return []
    ground = closed(closed(np.ascontiguousarray(lightest), WORD, 1), 1, THICKEST + 2)
    steps = cv2.morphologyEx(ground, cv2.MORPH_GRADIENT, np.ones((3, 1), np.uint8)) > STEP
    edges = opened(closed(dilated(steps.view(np.uint8), 1, 3), 3, 1), SHORTEST, 1)
    return [
        Centreline(np.array([[box.left * SIZE, y], [box.right * SIZE, y]], np.float32), 1)
        for box in boxes_in(edges)
        if box.height < SIZE
        for y in [(box.top + box.bottom) / 2]
    ]
