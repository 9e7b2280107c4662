"""Cutting strips from a page along tracks, and finding the way back to the page."""

from dataclasses import dataclass

import cv2
import numpy as np

from lipikosh.box import Box
from lipikosh.image import Image
from lipikosh.reading.detector import resized
from lipikosh.reading.strip import BODY, HEIGHT, Floats, middle_zone, stroke_profile
from lipikosh.reading.track import Track

LONGEST = 12_000
"""The widest strip, in pixels: about a thousand letters."""
SURVEY_ROWS, SURVEY_BODY = 44, 14


@dataclass(frozen=True, slots=True)
class Strip:
    pixels: Image
    centres: Floats
    """Where on the page the middle of each column lies."""
    down: Floats
    """The step on the page from one row to the next."""

    def box(self, left: int, top: float, right: int, bottom: float) -> Box:
        """The upright box on the page around a part of the strip."""
        middle = len(self.pixels) / 2
        along = self.centres[[left, (left + right - 1) // 2, right - 1]]
        corners = np.vstack([along + (row - middle) * self.down for row in (top, bottom)])
        low, high = np.floor(corners.min(axis=0) - 0.5), np.ceil(corners.max(axis=0) + 0.5)
        return Box(int(low[0]), int(low[1]), int(high[0]), int(high[1]))


@dataclass(frozen=True, slots=True)
class Sighting:
    """A line as measured by its own strokes."""

    track: Track
    rough: Track
    """The track as it was found."""
    mix: Floats | None
    """The weights of red, green and blue that show its letters best."""
    light_on_dark: bool
    stretch: float = 1


class Sheet:
    """A page, with the smaller copies that let large letters be cut without aliasing."""

    def __init__(self, image: Image) -> None:
        self.levels = [image]
        self.height, self.width = image.shape[:2]

    def cut(self, track: Track, rows: int, body: float, stretch: float = 1) -> Strip:
        """A level strip of `rows` rows in which the track's body is `body` high."""
        step = track.body / body
        centres = track.sampled(int(np.clip(track.length * stretch / step, 8, LONGEST)))
        down = track.normal * np.float32(step)
        level = int(np.clip(np.log2(step * 1.3), 0, np.log2(min(self.height, self.width))))
        while len(self.levels) <= level:
            self.levels.append(resized(self.levels[-1], 0.5))
        offsets = np.arange(rows, dtype=np.float32)[:, None] + (1 - rows) / 2
        x, y = ((centres[:, i] + offsets * down[i]) / 2**level - 0.5 for i in (0, 1))
        # Only the part in reach is passed on: remap refuses pictures over 32,767 pixels a side.
        source = self.levels[level]
        reach = Box(int(x.min()) - 1, int(y.min()) - 1, int(x.max()) + 3, int(y.max()) + 3)
        wanted, reach = reach, reach.clipped(source.shape[1], source.shape[0])
        cut_off = wanted != reach
        x, y = x - reach.left, y - reach.top
        part = source[reach.slices]
        ground = np.atleast_1d(np.median(part[::4, ::8], axis=(0, 1))).tolist() if cut_off else [0]
        pixels = cv2.remap(part, x, y, cv2.INTER_LINEAR, None, cv2.BORDER_CONSTANT, ground)
        return Strip(np.asarray(pixels), centres, down)

    def sight(self, track: Track) -> Sighting:
        """Correct a rough track by the middle zone of the text on it."""
        survey = self.cut(track, SURVEY_ROWS, SURVEY_BODY)
        middle = SURVEY_ROWS // 2
        mix = _best_mix(survey.pixels[middle - 8 : middle + 8]) if survey.pixels.ndim == 3 else None
        grey = _mixed(survey.pixels, mix)
        top, bottom = middle_zone(stroke_profile(grey), middle, SURVEY_BODY / 3)
        if not 0.45 < (bottom - top) / SURVEY_BODY < 2:
            top, bottom = middle - SURVEY_BODY / 2, middle + SURVEY_BODY / 2
        points = track.points + np.float32((top + bottom) / 2 - middle) * survey.down
        body = track.body * (bottom - top) / SURVEY_BODY
        return Sighting(Track(points, body), track, mix, _light_on_dark(grey, top, bottom))

    def strip(self, line: Sighting) -> Strip:
        """The line as the recogniser wants it: grey, dark on light."""
        cut = self.cut(line.track.extended(0.4 * line.track.body), HEIGHT, BODY, line.stretch)
        grey = _mixed(cut.pixels, line.mix)
        return Strip(~grey if line.light_on_dark else grey, cut.centres, cut.down)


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
    gap, reach = 0.08 * (bottom - top), 0.35 * (bottom - top)
    above = grey[max(0, round(top - reach)) : max(1, round(top - gap)), ::2]
    below = grey[round(bottom + gap) : round(bottom + reach), ::2]
    ground = np.median(np.vstack([above, below]))
    return bool(grey[round(top) : round(bottom), ::2].mean() > ground)
