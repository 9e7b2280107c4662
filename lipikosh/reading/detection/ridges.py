"""Runs of letters, found where a row crosses more upright strokes than the rows around it.

That is the middle zone in any script, even where the marks of neighbouring lines touch.
"""

from dataclasses import dataclass
from typing import Self

import cv2
import numpy as np

from lipikosh.image import Image
from lipikosh.imaging.components import Flags, Integers, Reals, Spans, components_and_spans
from lipikosh.imaging.grey import dilated
from lipikosh.imaging.morphology import closed
from lipikosh.reading.neighbours import near_pairs
from lipikosh.reading.preprocess.binarisation import SIZE

# Lengths are in pixels of the working copy.
ALONG, DOWN = 4 * SIZE + 1, 0.18 * SIZE
"""Strokes are averaged over a short word's length, and blurred down by this deviation."""
PROMINENCE = 1.1
"""A ridge has so many times the mean of the strokes within a letter's height of it."""
LETTER_GAP = 7
"""Narrower gaps lie inside a run. No gutter is so narrow."""
THINNEST = 0.3 * SIZE
"""A thinner ridge is a row of vowel signs or of serifs."""
END = 3 * SIZE
"""The length over which the height of a run's end is averaged."""
SHADOW = 0.35 * SIZE
"""A weaker ridge within this of a stronger one's edge is made by that one's marks."""
FAINT, MARKS = 0.55, 1.4
"""So is one with under this share of its strength, within so many times its thickness."""


@dataclass(frozen=True, slots=True)
class Runs:
    """A word or a few each, as arrays."""

    label: Integers
    left: Integers
    right: Integers
    left_y: Reals
    right_y: Reals
    """The height of the middle zone's centre at each end."""
    thickness: Reals

    def __len__(self) -> int:
        return len(self.label)

    def __getitem__(self, chosen: Flags) -> Self:
        return type(self)(*(getattr(self, name)[chosen] for name in self.__slots__))


@dataclass(frozen=True, slots=True)
class Ridges:
    runs: Runs
    spans: Spans
    """The pixels of every ridge, with the label of its run."""


def find_ridges(letters: Image, barriers: Image) -> Ridges:
    """`letters` is the ink less its dots. No run crosses the `barriers`."""
    strokes = letters ^ np.roll(letters, 1, axis=1)
    smeared = cv2.blur(strokes, (ALONG, 1))
    along = np.asarray(cv2.GaussianBlur(smeared, (1, SIZE), 0, None, DOWN, cv2.BORDER_CONSTANT))
    around = cv2.blur(along, (1, 2 * SIZE + 1), borderType=cv2.BORDER_CONSTANT)
    cores = (along > cv2.convertScaleAbs(around, alpha=PROMINENCE, beta=1)).view(np.uint8)
    cores &= closed(dilated(letters & cores, 1, SIZE), LETTER_GAP, 1) & ~barriers
    found, spans = components_and_spans(cores, connectivity=4)
    y, x, lengths, index, sums = *spans[:3], spans.label - 1, cv2.integral(along)

    def mean_y(left: Integers, right: Integers) -> Reals:
        within = (np.minimum(x + lengths, right[index]) - np.maximum(x, left[index])).clip(0)
        return np.bincount(index, within * (y + 0.5)) / np.bincount(index, within)

    ends = mean_y(found.left, found.left + END), mean_y(found.right - END, found.right)
    runs = Runs(found.label, found.left, found.right, *ends, found.pixels / found.width)
    strokes = sums[y + 1, x + lengths] - sums[y, x + lengths] - sums[y + 1, x] + sums[y, x]
    strength = np.bincount(index, strokes) / found.width
    thick = runs.thickness > THINNEST
    kept = runs[thick][~_overshadowed(runs[thick], strength[thick])]
    return Ridges(kept, spans)


def _overshadowed(runs: Runs, strength: Reals) -> Flags:
    middle, width = (runs.left_y + runs.right_y) / 2, runs.right - runs.left
    weak, strong = near_pairs(middle, 2 * SIZE)
    shared = np.minimum(runs.right[weak], runs.right[strong]) - np.maximum(
        runs.left[weak], runs.left[strong]
    )
    share = ((runs.left + runs.right)[weak] / 2 - runs.left[strong]) / width[strong]
    beside = runs.left_y[strong] + share.clip(0, 1) * (runs.right_y - runs.left_y)[strong]
    reach = (runs.thickness[weak] + runs.thickness[strong]) / 2 + SHADOW
    faint = strength[weak] < FAINT * strength[strong]
    reach = np.where(faint, np.maximum(reach, MARKS * runs.thickness[strong]), reach)
    hidden = (shared > width[weak] / 2) & (abs(middle[weak] - beside) < reach)
    return np.isin(np.arange(len(runs)), weak[hidden & (strength[weak] < strength[strong])])
