"""Encoding pixels: the preview and the crops."""

import math
import statistics

import cv2
import numpy as np

from lipikosh.image import Image
from lipikosh.page import Page

PREVIEW_SIDE = 2400
LARGEST_PREVIEW_SIDE = 8000
LEGIBLE_LINE = 16
"""The height in pixels below which a preview does not shrink a page's usual line."""

JPEG_SIDE = 65_500
_TURNS = {90: cv2.ROTATE_90_COUNTERCLOCKWISE, 180: cv2.ROTATE_180, 270: cv2.ROTATE_90_CLOCKWISE}
_SMALL_CROP = 64 * 64
_PREVIEW_QUALITY, _CROP_QUALITY = 75, 92  # a preview is only looked at; a crop may be read again


def preview(page: Page, image: Image) -> bytes:
    """The whole page as a JPEG: small, unless that would blur the small print of a large sheet."""
    side = max(page.width, page.height)
    shrink = math.ceil(side / PREVIEW_SIDE)
    if heights := [min(line.box.width, line.box.height) for line in page.lines]:
        shrink = min(shrink, statistics.median_low(heights) // LEGIBLE_LINE)
    shrink = max(shrink, math.ceil(side / LARGEST_PREVIEW_SIDE))
    return _encoded(".jpg", _shrunk(image, shrink), cv2.IMWRITE_JPEG_QUALITY, _PREVIEW_QUALITY)


def _shrunk(image: Image, factor: int) -> Image:
    """OpenCV averages several times faster by a whole factor, and fastest by 2."""
    for step in (2, factor // 2) if factor % 2 == 0 else (factor,):
        if step > 1:
            down, across = (1 / min(step, side) for side in image.shape[:2])
            small = cv2.resize(image, None, fx=across, fy=down, interpolation=cv2.INTER_AREA)
            image = np.asarray(small, np.uint8)
    return image


def compact(image: Image) -> tuple[str, bytes]:
    """A suffix and a file: PNG where that is small, else JPEG, which takes a tenth of the time."""
    height, width = image.shape[:2]
    if height * width <= _SMALL_CROP or max(height, width) > JPEG_SIDE or is_two_tone(image):
        return ".png", png(image)
    return ".jpg", _encoded(".jpg", image, cv2.IMWRITE_JPEG_QUALITY, _CROP_QUALITY)


def png(image: Image) -> bytes:
    return _encoded(".png", image, *((cv2.IMWRITE_PNG_BILEVEL, 1) if is_two_tone(image) else ()))


def is_two_tone(image: Image) -> bool:
    """Whether every pixel is black or white."""
    # One row tells of most grey scans.
    if image.ndim != 2 or image[len(image) // 2].tobytes().strip(b"\0\xff"):
        return False
    return not cv2.hasNonZero(cv2.inRange(image, np.array(1), np.array(254)))


def turned_upright(image: Image, rotation: int) -> Image:
    """Undo a clockwise turn of so many degrees."""
    return np.asarray(cv2.rotate(image, _TURNS[rotation]), np.uint8) if rotation else image


def _encoded(suffix: str, image: Image, *parameters: int) -> bytes:
    pixels = cv2.cvtColor(image, cv2.COLOR_RGB2BGR) if image.ndim == 3 else image
    return cv2.imencode(suffix, pixels, parameters)[1].tobytes()
