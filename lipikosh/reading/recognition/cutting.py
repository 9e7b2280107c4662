"""Cutting strips from a page along centrelines, and finding the way back to the page."""

import math
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np

from lipikosh.box import Box
from lipikosh.image import Floats, Image
from lipikosh.imaging.grey import roughly_resized
from lipikosh.reading.centreline import Centreline
from lipikosh.reading.recognition.straightening import offsets_of
from lipikosh.reading.recognition.strip import HEIGHT, X_HEIGHT, middle_zone, stroke_profile

LONGEST = 12_000
"""The widest strip, in pixels: about a thousand letters."""
PROBE_ROWS, PROBE_X_HEIGHT = 44, 14
"""The first, rough cut by which a line is measured has room for an x-height of error each way."""
BLUR = 1.07
"""A middle zone measures this much higher in a scan than in the clean type of training."""
BEYOND = 36
"""Columns of the probe past each end of a centreline."""
MARGIN = 0.4
"""The x-heights of ground at each end of a strip, as in training."""
SHARPNESS = 1.3
"""A halved copy is used once a step is 2 / SHARPNESS pixels: a little blur beats aliasing."""
LEAST_ZONE, MOST_ZONE = 0.45, 2
"""A middle zone outside these multiples of the finder's x-height is a mismeasurement."""
BLANK = 0.35
"""A column with under this share of the line's contrast holds no stroke."""
LETTER_WIDTH = 0.7
"""In x-heights. What is narrower, past a line's end, is a rule or the edge of a board."""
GROUND = (0.08, 0.35)
"""The band outside the middle zone, in x-heights, that is past its blur and mostly ground."""


@dataclass(frozen=True, slots=True)
class Strip:
    pixels: Image
    centres: Floats
    """Where on the page the middle of each column lies."""
    down: Floats
    """The step on the page from one row to the next."""
    downs: Floats | None = None
    """The same for each column, if the letters turn with their line."""

    def box(self, left: int, top: float, right: int, bottom: float) -> Box:
        """The upright box on the page around a part of the strip."""
        above, below = top - len(self.pixels) / 2, bottom - len(self.pixels) / 2
        if self.downs is not None:
            edges = self.centres[left:right] + np.multiply.outer(
                [above, below], self.downs[left:right]
            )
            x, y, width, height = cv2.boundingRect(edges.reshape(-1, 2).astype(np.float32))
            return Box(x, y, x + width, y + height)
        at, middle = self.centres.item, (left + right - 1) // 2
        xs = at(left, 0), at(middle, 0), at(right - 1, 0)
        ys = at(left, 1), at(middle, 1), at(right - 1, 1)
        across, down = self.down.tolist()
        return Box(
            math.floor(min(xs) + min(above * across, below * across) - 0.5),
            math.floor(min(ys) + min(above * down, below * down) - 0.5),
            math.ceil(max(xs) + max(above * across, below * across) + 0.5),
            math.ceil(max(ys) + max(above * down, below * down) + 0.5),
        )


@dataclass(frozen=True, slots=True)
class LineGeometry:
    """A line as measured by its own strokes."""

    centreline: Centreline
    rough: Centreline
    """The centreline as it was found."""
    mix: Floats | None
    """The weights of red, green and blue that show its letters best."""
    light_on_dark: bool
    stretch: float = 1


class Pyramid:
    """A page, with the smaller copies that let large letters be cut without aliasing."""

    def __init__(self, image: Image) -> None:
        self.levels = [image]
        self.height, self.width = image.shape[:2]

    def cut(self, centreline: Centreline, rows: int, x_height: float, stretch: float = 1) -> Strip:
        """A level strip of `rows` rows in which the centreline's x-height is `x_height` high."""
        step = centreline.x_height / x_height
        centres = centreline.sampled(min(max(8, int(centreline.length * stretch / step)), LONGEST))
        down = centreline.normal * np.float32(step)
        level = int(
            min(math.log2(max(1, step * SHARPNESS)), math.log2(min(self.height, self.width)))
        )
        while len(self.levels) <= level:
            self.levels.append(roughly_resized(self.levels[-1], 0.5))
        normals = centreline.normals(len(centres))
        downs = None if normals is None else normals * np.float32(step)
        steps = (down[:, None] if downs is None else downs.T) / 2**level
        along = np.divide(centres.T, 2**level, order="C") - 0.5
        across = steps[:, None] * _offsets(rows)
        reach = _around(centreline.points / 2**level, rows / 2 * step / 2**level)
        return Strip(_sampled(self.levels[level], along, across, reach), centres, down, downs)

    def measure(self, rough: Centreline, *, finish: bool = False) -> LineGeometry:
        """Correct a rough centreline by its text. `finish` follows it to the end of a word."""
        centreline, step = rough, rough.x_height / PROBE_X_HEIGHT
        probe = self.cut(centreline.extended(BEYOND * step), PROBE_ROWS, PROBE_X_HEIGHT)
        middle, within = PROBE_ROWS // 2, slice(BEYOND - 2, 2 - BEYOND)
        colours = probe.pixels[middle - 8 : middle + 8, within]
        mix = _best_mix(colours) if colours.ndim == 3 else None
        whole = _mixed(probe.pixels, mix)
        if (offsets := offsets_of(whole[:, within], PROBE_X_HEIGHT)) is not None:
            centreline = rough.bent(offsets * np.float32(step))
            probe = self.cut(centreline.extended(BEYOND * step), PROBE_ROWS, PROBE_X_HEIGHT)
            whole = _mixed(probe.pixels, mix)
        grey = whole[:, within]
        top, bottom = middle_zone(stroke_profile(grey), middle, PROBE_X_HEIGHT / 3)
        if not LEAST_ZONE < (bottom - top) / PROBE_X_HEIGHT < MOST_ZONE:
            top, bottom = middle - PROBE_X_HEIGHT / 2, middle + PROBE_X_HEIGHT / 2
        points = centreline.points + np.float32((top + bottom) / 2 - middle) * probe.down
        x_height = centreline.x_height * (bottom - top) / PROBE_X_HEIGHT
        measured = Centreline(points, x_height)
        if finish:
            before, after = _overrun(whole[round(top) : round(bottom) + 1])
            measured = measured.extended(before * step, after * step)
        return LineGeometry(measured, rough, mix, _light_on_dark(grey, top, bottom))

    def strip(self, line: LineGeometry) -> Strip:
        """The line as the recogniser wants it: grey, dark on light."""
        cut = self.cut(
            line.centreline.extended(MARGIN * line.centreline.x_height),
            HEIGHT,
            X_HEIGHT * BLUR,
            line.stretch,
        )
        grey = _mixed(cut.pixels, line.mix)
        return Strip(~grey if line.light_on_dark else grey, cut.centres, cut.down, cut.downs)


@cache
def _offsets(rows: int) -> Floats:
    """How far each row is below the middle of a strip, as a column."""
    return np.arange(rows, dtype=np.float32)[:, None] + (1 - rows) / 2


def _around(points: Floats, margin: float) -> Box:
    left, top, width, height = cv2.boundingRect(points.astype(np.float32))
    reach = math.ceil(margin) + 2  # and the neighbours that are interpolated
    return Box(left - reach, top - reach, left + width + reach, top + height + reach)


def _sampled(image: Image, along: Floats, across: Floats, wanted: Box) -> Image:
    """The pixels at each sum of a point `along` and an offset `across`. Each has x, then y."""
    # Only the part in reach is passed on: remap refuses pictures over 32,767 pixels a side.
    reach = wanted.clipped(image.shape[1], image.shape[0])
    part = image[reach.slices]
    x, y = (along[0] - reach.left) + across[0], (along[1] - reach.top) + across[1]
    ground = [0] if reach == wanted else _median_colour(part[::4, ::8])
    return np.asarray(cv2.remap(part, x, y, cv2.INTER_LINEAR, None, cv2.BORDER_CONSTANT, ground))


def _median_colour(pixels: Image) -> list[int]:
    shades = np.sort(pixels.reshape(pixels.shape[0] * pixels.shape[1], -1), axis=0, kind="stable")
    return [int(shade) for shade in shades[len(shades) // 2]]


def _overrun(zone: Image) -> tuple[int, int]:
    """How far letters go on past each end of the centreline, if they then stop at a gap."""
    contrast = np.ptp(zone, axis=0)
    blank = contrast < BLANK * np.sort(contrast[BEYOND - 2 : 2 - BEYOND])[-1 - len(contrast) // 30]
    gap = b"\1" * (PROBE_X_HEIGHT // 3)
    before, after = blank[:BEYOND][::-1].tobytes(), blank[-BEYOND:].tobytes()
    reaches = [
        n if (n := side.find(gap)) > PROBE_X_HEIGHT * LETTER_WIDTH else 0
        for side in (before, after)
    ]
    return reaches[0], reaches[1]


def _best_mix(colours: Image) -> Floats:
    """Red letters on a green board can be one grey: take the axis along which colour varies."""
    samples = colours[::2, ::3].reshape(-1, 3).astype(np.float32)
    samples -= samples.mean(axis=0)
    axis = np.linalg.eigh(samples.T @ samples)[1][:, -1]
    axis *= np.copysign(1 / abs(axis).sum(), axis @ [0.3, 0.6, 0.1])
    return np.array([[*axis, -255 * axis[axis < 0].sum()]], np.float32)


def _mixed(pixels: Image, mix: Floats | None) -> Image:
    return pixels if mix is None else np.asarray(cv2.transform(pixels, mix))


def _light_on_dark(grey: Image, top: float, bottom: float) -> bool:
    """Just above and below the middle zone there is more ground, and less ink, than in it."""
    gap, reach = (share * (bottom - top) for share in GROUND)
    above = grey[max(0, round(top - reach)) : max(1, round(top - gap)), ::2]
    below = grey[round(bottom + gap) : round(bottom + reach), ::2]
    ground = np.concatenate([above, below])
    darker = np.count_nonzero(ground < math.ceil(cv2.mean(grey[round(top) : round(bottom)])[0]))
    return bool(darker > ground.size // 2)  # the zone's mean is above the ground's median
