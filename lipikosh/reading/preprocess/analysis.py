"""A quick look at a page's ink: is it print on a plain ground, and how large is the print?"""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from lipikosh.image import Image
from lipikosh.imaging.components import Components, components, weighted_median
from lipikosh.imaging.grey import luminance, roughly_resized

GLANCE = 400_000
"""Pixels in the first look."""
LEGIBLE = 7
"""Below this height in pixels, letters run together and cannot be measured."""
CROWD = 100
"""So many tiny pieces are small print, which is worth a closer look."""
LEAST_CONTRAST = 8
"""Shades. What differs less from its ground is the grain of the paper."""
GROUND_SHRINK, GROUND_WINDOW = 8, 9
"""The ground is a median over 72 pixels, which is wider than any stroke of body type."""
ONE_SHADE = 20
"""The range of shades that bare paper spans."""
RULING = 0.22
"""A large piece that fills less of its box than this is a grid or a frame."""
COMB = (1.4, 4)
"""A row of boxes on a form is over so many letters high and wide."""
BAR = (5, 0.6)
"""The dark head of a table is under so many letters high, and fills this share of its box."""
ROUND, LEAST_DOTS, DOT_BLUR = 0.55, 3, 0.45
"""Dot-matrix print: this share of the pieces are dots, which fill that share of their boxes. A
letter is at least so many dots high, and a blur of this share of a dot joins them."""
WHITE = 185
"""Shades. A ground this light is paper."""
ON_PAPER = ((5, 0.85), (200, 0.35))
"""On paper, print has at least so many letters, which are at least this share of the ink."""
PRINT_LETTERS, PRINT_EVENNESS, PRINT_BARENESS = 40, 0.55, 0.8
"""On any ground, so many letters that are this share of the ink, or on this share of bare page."""
BUSY = 0.5
"""A picture that is less bare than this, and speckled, is a photo of a street or of foliage."""


@dataclass(frozen=True, slots=True)
class Ink:
    """What stands out from the ground, at `scale` times the page's size."""

    mask: Image
    pieces: Components
    contrast: Image
    """How far each pixel is from its ground, in shades. Ink is over `level`."""
    level: float
    scale: float
    is_dark: bool
    """Whether it is darker than its ground."""


@dataclass(frozen=True, slots=True)
class Lettering:
    """The pieces of ink that are of the usual size."""

    size: float = 0
    """Their height, in pixels of the page."""
    count: int = 0
    evenness: float = 0
    """Their share of the ink, apart from grids and frames."""
    is_speckled: bool = False
    """Whether dots outnumber them."""


@dataclass(frozen=True, slots=True)
class PageAnalysis:
    ink: Ink
    letters: Lettering
    bareness: float
    """The share of the page that is all of one shade. A title page is bare, but not even."""
    shade: float
    """That of the usual ground."""
    dot_size: float = 0
    """If its letters are made of separate dots, as a dot-matrix printer's are, their size."""

    @property
    def is_print(self) -> bool:
        count, evenness = self.letters.count, self.letters.evenness
        if self.shade > WHITE and any(count >= n and evenness > share for n, share in ON_PAPER):
            return True
        is_busy = self.letters.is_speckled and self.bareness < BUSY
        is_plain = evenness > PRINT_EVENNESS or self.bareness > PRINT_BARENESS
        return count >= PRINT_LETTERS and is_plain and not is_busy


def analyse(image: Image) -> PageAnalysis:
    scale = min(1.0, (GLANCE / (image.shape[0] * image.shape[1])) ** 0.5)
    page = _look(image, scale)
    while page.letters.size * scale < LEGIBLE and scale < 1 and page.letters.count > CROWD:
        scale = min(1.0, 2 * scale)
        page = _look(image, scale)
    return _dot_matrix(image, page) or page


def _dot_matrix(image: Image, page: PageAnalysis) -> PageAnalysis | None:
    """The page with its dots run together, if they then make letters. A halftone's do not."""
    pieces, dot, scale = page.ink.pieces, page.letters.size, page.ink.scale
    are_round = (abs(pieces.width - pieces.height) < 2) & (pieces.pixels > ROUND * pieces.box_area)
    if (
        not (dot and page.ink.is_dark)
        or page.letters.count < CROWD
        or (dot > LEGIBLE and are_round.mean() < ROUND)
    ):
        return None
    again = _look(joined_dots(luminance(roughly_resized(image, scale)), dot * scale), 1)
    if again.letters.size < LEAST_DOTS * dot * scale or not again.is_print:
        return None
    letters = replace(again.letters, size=again.letters.size / scale)
    return replace(again, ink=replace(again.ink, scale=scale), letters=letters, dot_size=dot)


def joined_dots(grey: Image, dot: float) -> Image:
    """Blurred, and with its strokes made solid again."""
    soft = cv2.GaussianBlur(grey, (0, 0), DOT_BLUR * dot)
    ink, paper = float(soft.min()), float(np.median(soft[::8, ::8]))
    shades = np.interp(np.arange(256), [(3 * ink + paper) / 4, paper], [0, 255])
    return np.asarray(cv2.LUT(soft, shades.astype(np.uint8)), np.uint8)


def _look(image: Image, scale: float) -> PageAnalysis:
    grey = luminance(roughly_resized(image, scale))
    # A median over a wide window sees the ground, whichever of it and the ink is the darker.
    coarse = cv2.medianBlur(roughly_resized(grey, 1 / GROUND_SHRINK), GROUND_WINDOW)
    ground = cv2.resize(coarse, grey.shape[::-1], interpolation=cv2.INTER_LINEAR)
    darker, lighter = cv2.subtract(ground, grey), cv2.subtract(grey, ground)
    is_dark = cv2.norm(darker) >= cv2.norm(lighter)
    contrast = darker if is_dark else lighter
    level, _ = cv2.threshold(contrast, 0, 255, cv2.THRESH_OTSU)
    mask = np.asarray(cv2.threshold(contrast, max(level, LEAST_CONTRAST), 255, 0)[1], np.uint8)
    ink = Ink(mask, components(mask), np.asarray(cv2.max(darker, lighter)), level, scale, is_dark)
    shade = float(np.median(coarse))
    return PageAnalysis(ink, _lettering(ink, shade > WHITE), _bareness(grey), shade)


def _lettering(ink: Ink, on_paper: bool) -> Lettering:
    # The shorter side is a word's height, even on a page that lies on its side.
    sides, areas = np.minimum(ink.pieces.width, ink.pieces.height), ink.pieces.pixels
    heights = np.minimum(ink.pieces.height, 2 * sides)
    if not (sides > 2).any():
        return Lettering()
    weights = np.sqrt(areas) * (sides > 2)
    size = weighted_median(heights, weights)
    # Leaders and specks pull that first measure down.
    weights *= heights > size / 2
    size = weighted_median(heights, weights)
    usual = (heights > size / 2) & (heights < 2 * size)
    count, dots = int(usual.sum()), int((heights < size / 3).sum())
    is_comb = (sides > COMB[0] * size) & (ink.pieces.width > COMB[1] * size)
    ruling = on_paper & ((sides > 2 * size) | is_comb) & (areas < RULING * ink.pieces.box_area)
    if on_paper and count >= PRINT_LETTERS:
        is_bar = (ink.pieces.width > 2 * ink.pieces.height) & (sides < BAR[0] * size) & ~usual
        ruling |= is_bar & (areas > BAR[1] * ink.pieces.box_area)
    evenness = float(areas[usual & ~ruling].sum() / max(1, areas[~ruling].sum()))
    return Lettering(size / ink.scale, count, evenness, dots > count)


def _bareness(grey: Image) -> float:
    shades = np.bincount(grey[::4, ::4].ravel())
    return float(np.convolve(shades, np.ones(ONE_SHADE)).max() / shades.sum())
