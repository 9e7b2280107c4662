"""Connected components, as arrays: a rule is one comparison, however many specks a page has."""

from dataclasses import dataclass
from typing import NamedTuple, Self, TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

from lipikosh.box import Box
from lipikosh.image import Image

Integers: TypeAlias = NDArray[np.int64]
Reals: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]

_BAND_PIXELS = 2**16
"""Labels that are looked up at once. numpy first copies them, at eight bytes each."""


class Spans(NamedTuple):
    """The level runs of a mask's pixels."""

    y: Integers
    x: Integers
    length: Integers
    label: Integers


@dataclass(frozen=True, slots=True)
class Components:
    """Some of a mask's components. `blobs[blobs.height >= 25]` is those that pass a rule."""

    labels: NDArray[np.int32]
    """The label of every pixel of the mask, 0 for the ground."""
    label: Integers
    left: Integers
    top: Integers
    width: Integers
    height: Integers
    pixels: Integers

    def __len__(self) -> int:
        return len(self.label)

    def __getitem__(self, chosen: Flags | Integers) -> Self:
        columns = self.label, self.left, self.top, self.width, self.height, self.pixels
        return type(self)(self.labels, *(column[chosen] for column in columns))

    @property
    def right(self) -> Integers:
        return self.left + self.width

    @property
    def bottom(self) -> Integers:
        return self.top + self.height

    @property
    def box_area(self) -> Integers:
        return self.width * self.height

    @property
    def edges(self) -> Integers:
        """A row of left, top, right and bottom for each component."""
        return np.array([self.left, self.top, self.right, self.bottom]).T

    @property
    def boxes(self) -> list[Box]:
        return [Box(*row) for row in self.edges.tolist()]

    def mask(self) -> Image:
        """These components alone, at the size of the whole mask."""
        return self.painted(255)

    def painted(self, shades: int | Integers) -> Image:
        """The same, with each in its shade."""
        table = np.zeros(self.label.max(initial=0) + 2, np.uint8)
        table[self.label] = shades
        picture: Image = np.empty(self.labels.shape, np.uint8)
        step = max(1, _BAND_PIXELS // picture.shape[1])
        for top in range(0, len(picture), step):
            table.take(self.labels[top : top + step], out=picture[top : top + step], mode="clip")
        return picture

    def cut(self, index: int) -> Image:
        """One component alone, at the size of its box."""
        left, top = self.left[index], self.top[index]
        patch = self.labels[top : top + self.height[index], left : left + self.width[index]]
        return np.asarray((patch == self.label[index]) * np.uint8(255), np.uint8)


def components(mask: Image, connectivity: int = 8) -> Components:
    return components_and_spans(mask, connectivity)[0]


def components_and_spans(mask: Image, connectivity: int = 8) -> tuple[Components, Spans]:
    if not cv2.hasNonZero(mask):
        none = np.zeros(0, np.int64)
        return Components(np.zeros(mask.shape, np.int32), *[none] * 6), Spans(*[none] * 4)
    count, labelled = cv2.connectedComponents(mask, connectivity=connectivity)
    labels = np.asarray(labelled, np.int32)
    # OpenCV's own statistics visit every pixel. Visiting only the runs takes a third of the time.
    inked = cv2.copyMakeBorder(mask, 0, 0, 1, 1, cv2.BORDER_CONSTANT, value=0).ravel() > 0
    steps = np.flatnonzero(inked[1:] != inked[:-1])
    y = steps[::2] // (mask.shape[1] + 2)
    x, lengths = steps[::2] - y * (mask.shape[1] + 2), steps[1::2] - steps[::2]
    owners = labels.take(steps[::2] - 2 * y).astype(np.int64)
    left, top = np.full((2, count), max(mask.shape), np.int64)
    right, bottom, pixels = np.zeros((3, count), np.int64)
    np.minimum.at(left, owners, x)
    np.minimum.at(top, owners, y)
    np.maximum.at(right, owners, x + lengths)
    np.maximum.at(bottom, owners, y + 1)
    np.add.at(pixels, owners, lengths)
    columns = np.arange(count), left, top, right - left, bottom - top, pixels
    return Components(labels, *(each[1:] for each in columns)), Spans(y, x, lengths, owners)


def weighted_median(values: Integers, weights: Integers | Reals) -> float:
    """The least of these small numbers up to which half of the weight lies."""
    totals = np.bincount(values, weights).cumsum()
    return float(totals.searchsorted(totals[-1] / 2))
