"""What lies over or under the print: stamps, watermarks, and the panels of reversed words.

Each is looked for in a copy whose letters are `SIZE` high, and mended on the page itself.
"""

from collections.abc import Iterator

import cv2
import numpy as np

from lipikosh.box import Box
from lipikosh.image import Image
from lipikosh.imaging.components import Flags, Reals, components
from lipikosh.imaging.grey import dilated, luminance, roughly_resized
from lipikosh.imaging.morphology import closed, opened
from lipikosh.reading.preprocess.binarisation import SIZE

# Shades are shares of the paper's, and lengths are in pixels of the small copy.
DARK = 0.62
"""A panel, and black print at this size, are darker than this."""
DENSE = 0.62
"""Reversed words leave over this share of their panel dark. The boldest type covers less."""
RIM = 0.85
"""A row or a column at a panel's edge is at least this share dark."""
LETTERED = (0.02, 0.45)
"""The share of a panel that its letters cover."""
FLAT = 0.06
"""A panel's shade varies by less than this. A photo's varies more."""
COLOURED = 45
"""The spread between a stamp's strongest and weakest primary, in shades, beyond the paper's."""
OVERPRINT = 3 * SIZE
"""A stamp or a watermark is at least so high and so wide. Coloured or grey words are not."""
UNDER_STAMP, STAMP_COVER = 0.03, 0.35
"""Black print covers over this share of a stamp's place, and its own ink less than that."""
AMONG, AMONG_PRINT = 3 * SIZE, 0.6
"""Colour is lifted in so wide a square round black ink, or all of it if this share lies there."""
VEIL = (0.4, 0.88)
"""The shades of a watermark."""
STROKE = 5
"""The strokes of print are thinner than this, and those of a watermark are not."""


def boxes_in(mask: Image, least_side: int = 0) -> list[Box]:
    outlines = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    places = map(cv2.boundingRect, outlines)
    return [Box(x, y, x + w, y + h) for x, y, w, h in places if least_side <= w and least_side <= h]


def _on_page(box: Box, small: Image, page: Image) -> Box:
    return box.scaled(page.shape[1] / small.shape[1]).clipped(*page.shape[1::-1])


def without_stamps(image: Image, size: float) -> Image:
    """The page in grey. Under a coloured stamp it is seen in the stamp's own colour."""
    grey = luminance(image)
    if image.ndim == 2:
        return grey
    # Averaging would wash the colour out of a stamp's thin strokes.
    scale = min(1, SIZE / size)
    sampled = [max(1, round(side * scale)) for side in grey.shape[::-1]]
    small = np.asarray(cv2.resize(image, sampled, interpolation=cv2.INTER_NEAREST), np.uint8)
    paper = np.median(small[::16, ::16], axis=(0, 1)).clip(1)
    red, green, blue = (
        cv2.convertScaleAbs(plane, alpha=255 / shade)
        for plane, shade in zip(cv2.split(small), paper, strict=True)
    )
    lightest = cv2.max(cv2.max(red, green), blue)
    coloured = (cv2.subtract(lightest, cv2.min(cv2.min(red, green), blue)) > COLOURED).view(
        np.uint8
    )
    if cv2.countNonZero(coloured) < OVERPRINT * SIZE:
        return grey
    black = (lightest < DARK * 255) & (coloured == 0)
    for box in boxes_in(closed(coloured, SIZE, SIZE), OVERPRINT):
        if coloured[box.slices].mean() > STAMP_COVER:
            continue
        near = closed(coloured[box.slices], SIZE, SIZE) > 0
        if black[box.slices][near].mean() > UNDER_STAMP and _has_large_piece(coloured[box.slices]):
            part = _on_page(box.grown(2), small, grey).slices
            among = dilated(black[box.slices].view(np.uint8), AMONG, AMONG)
            if among[coloured[box.slices] > 0].mean() > AMONG_PRINT:
                among[:] = 1
            where = cv2.resize(among, grey[part].shape[::-1], interpolation=cv2.INTER_NEAREST)
            np.copyto(grey[part], _through(image[part], paper), where=where > 0)
    return grey


def _has_large_piece(mask: Image) -> bool:
    return any(box.height > OVERPRINT for box in boxes_in(dilated(mask, 3, 3)))


def _through(colours: Image, paper: Image) -> Image:
    """Where only the stamp lies, its strongest primary is raised to the paper's shade."""
    shades = (colours / paper.astype(np.float32)).clip(0, 1)
    lightest, spread = shades.max(axis=2), np.ptp(shades, axis=2)
    own = spread > np.percentile(spread[spread > COLOURED / 255], 50)
    gain = float(np.median((1 - lightest[own]) / spread[own])) if own.any() else 0
    return np.asarray((lightest + gain * spread).clip(0, 1) * paper.mean(), np.uint8)


def panels_in(small: Image, page: Image, paper: int) -> Iterator[Box]:
    """The boxes, on the page, of the dark rectangles that hold light letters."""
    dark = (small < DARK * paper).view(np.uint8) * np.uint8(255)
    dense = (cv2.blur(dark, (2 * SIZE, 3 * SIZE // 2)) > DENSE * 255).view(np.uint8)
    if not dense.any():
        return
    zoom = page.shape[1] / small.shape[1]
    for core in boxes_in(closed(dense, 4 * SIZE + 1, SIZE)):
        around = _on_page(core.grown(3 * SIZE), small, page)
        inner = _on_page(core, small, page).moved(-around.left, -around.top)
        is_dark = page[around.slices] < DARK * paper
        top, bottom = _rims(is_dark[:, inner.slices[1]].mean(axis=1), inner.top, inner.bottom)
        if bottom - top < SIZE * zoom:
            continue
        rims = is_dark[top + 1] | is_dark[bottom - 2]
        left, right = _rims(is_dark[top:bottom].mean(axis=0), inner.left, inner.right, rims)
        box = Box(left, top, right, bottom).moved(*around[:2])
        if box.width > box.height / 2 and _is_lettered(
            roughly_resized(page[box.slices], 1 / zoom), paper
        ):
            yield box


def _rims(shares: Reals, start: int, end: int, within: Flags | None = None) -> tuple[int, int]:
    """The outermost dark rows that are joined to those from `start` to `end`."""
    gaps = np.flatnonzero(shares < 1 - RIM if within is None else ~within)
    low = gaps[gaps < start].max(initial=-1) + 1
    high = gaps[gaps >= end].min(initial=len(shares))
    full = low + np.flatnonzero(shares[low:high] > RIM)
    return (int(full[0]), int(full[-1]) + 1) if full.size else (0, 0)


def _is_lettered(panel: Image, paper: int) -> bool:
    level, light = cv2.threshold(panel, 0, 1, cv2.THRESH_OTSU)
    ground = panel[panel <= level]
    if (
        not LETTERED[0] < light.mean() < LETTERED[1]
        or np.median(abs(ground - np.median(ground))) > FLAT * paper
    ):
        return False
    if panel[panel > level].mean() - ground.mean() < (1 - DARK) * paper / 2:
        return False
    pieces = components(np.asarray(light))
    letters = (pieces.height > SIZE / 2) & (pieces.height < 6 * SIZE)
    return bool(
        pieces.pixels[letters].sum() > DENSE * pieces.pixels.sum()
        and letters.sum() >= 1 + (panel.shape[0] > 3 * SIZE) * 3
    )


def reverse(page: Image, panel: Box, paper: int) -> None:
    """Make a panel's letters dark on the paper's shade."""
    part = page[panel.slices]
    ground = float(np.median(part))
    gain = paper / max(1, float(part.max()) - ground)
    turned = (paper - gain * (part - np.float32(ground))).clip(0, paper)
    page[panel.grown(1).clipped(*page.shape[::-1]).slices] = paper
    part[1:-1, 1:-1] = turned[1:-1, 1:-1]


def watermarks_in(small: Image, page: Image, paper: int) -> Iterator[Box]:
    """The boxes, on the page, of broad grey strokes that have black print across them."""
    under = closed(small, STROKE, STROKE)
    veil = opened(
        ((under > int(VEIL[0] * paper)) & (under < int(VEIL[1] * paper))).view(np.uint8), 3, 3
    )
    if not veil.any():
        return
    # A stroke has paper on both sides. A tint or a shadow has not.
    veil &= closed(under, 3 * SIZE, 3 * SIZE) - under > int((1 - VEIL[1]) * paper)
    for box in boxes_in(veil, OVERPRINT + 1):
        own = veil[box.slices] > 0
        crossed = (small[box.slices][own] < DARK * under[box.slices][own]).mean()
        if crossed > UNDER_STAMP and own.mean() < DENSE:
            yield _on_page(box.grown(2 * SIZE), small, page)


def unveil(page: Image, box: Box, size: float, paper: int) -> None:
    """Raise the watermark's shade, and all that is lighter, to the paper's."""
    part, side = page[box.slices], round(size * STROKE / SIZE) | 1
    under = closed(part, side, side)
    veil = under[(under > VEIL[0] * paper) & (under < VEIL[1] * paper)]
    if veil.size:
        part[:] = np.minimum(cv2.convertScaleAbs(part, alpha=paper / np.median(veil)), paper)
