"""Choosing how to look for lines, by what the page is like."""

from lipikosh.image import Image
from lipikosh.reading.detector import detect
from lipikosh.reading.survey import Survey
from lipikosh.reading.track import Track
from lipikosh.reading.joining import joined
import os
PRINT_SIZE = float(os.environ.get("PS", 6.5))
"""The detector finds letters of this height well, and its cost grows with the square of it."""
SCENE_SIDE = int(os.environ.get("SS", 960))


def find_lines(image: Image, page: Survey, reader) -> list[Track]:
    side = max(image.shape[:2])
    if page.is_print:
        return joined(detect(image, min(2.0, max(PRINT_SIZE / page.size, 320 / side))))
    return joined(detect(image, min(1.0, SCENE_SIDE / side)))
