"""Rows of text, from the letters of one or several binarisations of an image."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import cv2
import numpy as np
from numpy.polynomial import polynomial
from scipy.ndimage import median_filter

from lipikosh.box import Box
from lipikosh.vision.chains import Reals, chains, grouped
from lipikosh.vision.components import Integers
from lipikosh.vision.letters import NO_LETTERS, Letters


@dataclass(frozen=True, slots=True, eq=False)
class Row:
    letters: Letters
    path: Reals
    """Points (x, y) along the middle of the letters, from the row's left end to its right."""
    body: float
    """The height of a letter that reaches neither above nor below the others."""

    @classmethod
    def of(cls, letters: Letters) -> Self:
        height = letters["bottom"] - letters["top"]
        body = float(np.sort(height)[len(height) * 2 // 5])
        left, right = letters["left"].min(), letters["right"].max()
        x = (letters["left"] + letters["right"] - left - right) / (right - left)
        y = (letters["top"] + letters["bottom"]) / 2
        plain = 1 / (1 + (8 * (height / body - 1)) ** 2)
        degree = int(np.searchsorted([2.5, 14, 28], min(plain.sum(), (right - left) / body)))
        powers, weight = polynomial.polyvander(x, degree), plain
        for _ in range(3):
            curve = np.linalg.lstsq(powers * weight[:, None], y * weight)[0]
            weight = plain / np.hypot(1, 10 * (powers @ curve - y) / body)
        at = np.linspace(-1, 1, 2 + 6 * max(0, degree - 1))
        path = np.column_stack([np.linspace(left, right, len(at)), polynomial.polyval(at, curve)])
        return cls(letters, path, body)

    @property
    def light(self) -> bool:
        return bool(self.letters["light"][0])

    @property
    def box(self) -> Box:
        left, top = (int(self.letters[side].min()) for side in ("left", "top"))
        return Box(left, top, int(self.letters["right"].max()), int(self.letters["bottom"].max()))

    @property
    def boxes(self) -> list[Box]:
        return [Box(*letter[:4]) for letter in self.letters.tolist()]

    @property
    def could_be_text(self) -> bool:
        """Strokes fill it, they stand in line, and the fewer they are, the more even their edges."""
        outline = float(_outlines(self.letters).sum())
        density = _outlines(self.letters) @ _heights(self.letters) / self.box.width
        return bool(
            self._unevenness <= np.interp(outline, (3.5, 8, 25), (0.18, 0.3, 0.45), left=-1)
            and density >= 2.3
            and self._raggedness <= 0.15
            and self.box.area >= 150
        )

    @property
    def is_regular(self) -> bool:
        """So like text that it is worth keeping even if it cannot be read."""
        return bool(
            len(self.letters) >= 4
            and self.body >= 14
            and self._unevenness <= 0.27
            and self._raggedness <= 0.04
            and np.median(self.letters["stroke"]) <= 0.3 * self.body
            and _outlines(self.letters).sum() >= 3.5 * self.box.width / self.body
        )

    @property
    def _unevenness(self) -> float:
        return float(self.letters["unevenness"].mean())

    @property
    def _raggedness(self) -> float:
        """How far a letter's top or foot, whichever is nearer, is from the row's, in bodies."""
        middle = self.middle((self.letters["left"] + self.letters["right"]) / 2)
        above, below = middle - self.letters["top"], self.letters["bottom"] - middle
        return float(np.minimum(abs(above / self.body - 0.5), abs(below / self.body - 0.5)).mean())

    def middle(self, x: Reals) -> Reals:
        return np.interp(x, *self.path.T)

    def outline(self, reach: float) -> Reals:
        """A closed path around all that lies within `reach` bodies above and below the middle."""
        step = np.array([0, reach * self.body])
        return np.vstack([self.path - step, self.path[::-1] + step, self.path[0] - step])


def text_rows(shape: tuple[int, ...], views: Iterable[Letters], word_gap: float) -> list[Row]:
    """The rows of an image, most text-like first. Each part is taken from its clearest view."""
    pieces = [piece for letters in views for piece in _pieces(letters)]
    pieces = _clearest(shape, [piece for _, piece in sorted(pieces, key=lambda pair: -pair[0])])
    rows = sorted(_joined(pieces, word_gap), key=lambda letters: -_merits(letters).sum())
    # A lone shape may be a panel with text on it. It hides no row until it has been read.
    return apart(shape, [row for row in map(Row.of, rows) if row.could_be_text], least=3)


def _fullest_outline(letters: Letters) -> Reals:
    """As much outline as a letter or word has. A signboard has that of all the text on it."""
    return np.asarray(3 + 3 * (letters["right"] - letters["left"]) / _heights(letters))


def _outlines(letters: Letters) -> Reals:
    return np.asarray(np.minimum(letters["outline"], _fullest_outline(letters)))


def _heights(letters: Letters) -> Integers:
    return np.asarray(letters["bottom"] - letters["top"])


def _merits(letters: Letters) -> Reals:
    """The length of sharp, even outline, in letter heights. A letter has more than its counter."""
    sharpness = letters["contrast"] * (1 - letters["unevenness"]) ** 2
    return np.asarray(sharpness**2 * _outlines(letters))


def _pieces(letters: Letters) -> list[tuple[float, Letters]]:
    """Words and runs of words, each with its merit."""
    letters = letters[
        (letters["unevenness"] <= 0.7) & (letters["outline"] <= 2 * _fullest_outline(letters))
    ]
    number = chains(letters, reach=1.0, size_ratio=2.2)
    count = np.bincount(number)
    unevenness = np.bincount(number, letters["unevenness"]) / count
    thickness = np.bincount(number, letters["stroke"] / _heights(letters)) / count
    likely = (unevenness <= np.where(count > 2, 0.5, 0.4)) & (thickness <= 0.45)
    merits = (np.bincount(number, _merits(letters)) * np.where(count > 1, 1, 0.6))[likely].tolist()
    return list(zip(merits, grouped(letters[likely[number]], number[likely[number]]), strict=True))


def _clearest(shape: tuple[int, ...], pieces: list[Letters]) -> list[Letters]:
    """What is left of each piece where no piece before it lies."""
    taken, kept = np.zeros(shape, np.uint8), []
    for piece in pieces:
        free = {}
        for index, (left, top, right, bottom, *_) in enumerate(piece.tolist()):
            if not taken[(top + bottom) // 2, (left + right) // 2]:
                place = taken[top:bottom, left:right]
                if cv2.countNonZero(place) < 0.3 * place.size:
                    free[index] = place
        for place in free.values():
            place[:] = 1
        if free:
            kept.append(piece[list(free)])
    return kept


def _joined(pieces: list[Letters], word_gap: float) -> list[Letters]:
    """Pieces joined into rows, by the band that most of their letters fill."""
    letters = np.concatenate([NO_LETTERS, *pieces])
    bands = letters.copy()
    for side in ("top", "bottom"):
        smooth = [median_filter(piece[side], 5, mode="reflect") for piece in pieces]
        bands[side] = np.concatenate([NO_LETTERS[side], *smooth])
    return grouped(letters, chains(bands, word_gap, size_ratio=1.8))


def apart(shape: tuple[int, ...], rows: list[Row], least: int = 1) -> list[Row]:
    """Without those that are only the signs above and below an earlier row of `least` letters."""
    taken, kept = np.zeros(shape, np.uint8), []
    for row in rows:
        letters = row.letters
        x, y = (letters["left"] + letters["right"]) // 2, (letters["top"] + letters["bottom"]) // 2
        if taken[y, x].mean() < 0.5:
            if len(letters) >= least:
                cv2.fillPoly(taken, [row.outline(1.1).round().astype(np.int32)], [1])
            kept.append(row)
    return kept
