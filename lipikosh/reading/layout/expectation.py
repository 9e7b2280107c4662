"""Short or doubtful pieces that stand where text would, as a cell or a page number does."""

from dataclasses import replace
from statistics import median

import numpy as np

from lipikosh.imaging.components import Flags, Reals
from lipikosh.reading.centreline import Centreline
from lipikosh.reading.layout.blocks import NEXT_LINE, PROSE
from lipikosh.reading.neighbours import near_pairs
from lipikosh.reading.preprocess.deskew import Deskew
from lipikosh.reading.recognition.lines import Hypothesis, LineReader

# Mean probabilities of a piece's labels.
IN_ROW, IN_GRID = 0.7, 0.4
"""What it needs with text beside it, and with more above or below it too."""
EXPECTED = 0.25
"""What a page number needs, or a number in a column of them, or a word among the body's lines."""

PALE, SAMPLE = 0.55, 15
"""A piece with under this share of the contrast of so many lines is a stain."""
ONE_TYPE = 1.7
"""Text vouches for a piece whose size differs from its own by less than this factor."""
# Lengths are in line heights.
NEXT_ROW = 4
"""A cell has another within this above or below it."""
OUTSIDE, BESIDE = 6, 2
"""A page number lies within this above or below the text, and within that of its margins."""
NUMBER = (0.25, 5)
"""The widths of a lone digit, and of a number between dashes."""
WORD = 1.5
"""What is narrower, and is no number, may be a blot."""
SIZES = (1, 1.25)
"""A few figures have no middle zone to measure. They are cut at these multiples of the body's."""


def with_expected(
    hypotheses: list[Hypothesis], reader: LineReader, deskew: Deskew
) -> list[tuple[Hypothesis, bool]]:
    """Each piece, read again if its place calls for that, and whether its place makes it text."""
    is_text = np.array([each.is_text for each in hypotheses])
    if is_text.all() or not is_text.any():
        return [(each, False) for each in hypotheses]
    frames = np.array(deskew.lines([each.geometry.rough for each in hypotheses]), float)
    widths = (frames[:, 2] - frames[:, 0]) / (frames[:, 3] - frames[:, 1])
    as_word, as_number = _needed(frames, widths, hypotheses)
    text = [each for each in hypotheses if each.is_text]
    x_height = median(each.geometry.centreline.x_height for each in text)
    contrast = median(map(_contrast, text[:SAMPLE]))
    settled = []
    for each, width, *needed in zip(hypotheses, widths, as_word, as_number, strict=True):
        if each.is_text or needed[1] == 1 or _contrast(each) < PALE * contrast:
            settled.append((each, False))
            continue
        best = each
        is_doubted = _score(each) < (IN_ROW if needed[1] == EXPECTED else needed[1])
        if is_doubted and NUMBER[0] < width < NUMBER[1]:
            cuts = [each, *(_cut_at(size * x_height, each, reader) for size in SIZES)]
            best = max(cuts, key=lambda cut: _score(cut) - needed[_is_number(cut)])
        settled.append((best, bool(_score(best) > needed[_is_number(best)])))
    return settled


def _cut_at(x_height: float, piece: Hypothesis, reader: LineReader) -> Hypothesis:
    line = Centreline(piece.geometry.rough.points, x_height)
    return reader.attempt(replace(piece.geometry, centreline=line, light_on_dark=False))


def _contrast(piece: Hypothesis) -> int:
    return int(np.ptp(piece.strip.pixels))


def _score(piece: Hypothesis) -> float:
    return piece.mean_probability * any(map(str.isalnum, piece.text))


def _is_number(piece: Hypothesis) -> bool:
    return any(map(str.isdecimal, piece.text))


def _needed(frames: Reals, widths: Reals, hypotheses: list[Hypothesis]) -> tuple[Reals, Reals]:
    """The mean probability that each piece needs in its place, as a word and as a number."""
    left, top, right, bottom = frames.T
    middle, height = (top + bottom) / 2, bottom - top
    is_text = np.array([each.is_text for each in hypotheses])
    is_likely = np.array([_score(each) > IN_GRID for each in hypotheses])
    is_number = np.array(list(map(_is_number, hypotheses))) & (widths < NUMBER[1])
    body = is_text & (widths > PROSE)
    one, other = near_pairs(middle, NEXT_ROW * float(np.median(height)))
    fits = (one != other) & (abs(np.log(height[one] / height[other])) < np.log(ONE_TYPE))
    one, other = one[fits], other[fits]
    drop = (middle[one] - middle[other]) / height[other]
    level = abs(drop) < 1 / 2
    stacked = ~level & (left[one] < right[other]) & (left[other] < right[one]) & is_likely[other]
    beside = one[level & is_text[other]]
    as_word = np.ones(len(frames))
    as_word[beside] = IN_ROW
    as_word[np.intersect1d(beside, one[stacked])] = IN_GRID
    within = (left[one] > left[other] - height[other]) & (right[one] < right[other] + height[other])
    among = stacked & is_text[other] & within & (widths[one] > WORD) & (widths[one] < PROSE)
    as_word[one[among]] = IN_GRID
    as_word[one[among & body[other] & (abs(drop) < NEXT_LINE[1])]] = EXPECTED
    as_number = as_word.copy()
    in_column = one[stacked & is_number[other]]
    as_number[in_column] = np.minimum(as_number[in_column], IN_ROW)
    as_number[np.intersect1d(beside, in_column)] = EXPECTED
    around = _around(frames, is_text & (widths > WORD), body) & (widths < NUMBER[1])
    if not (around & is_text & is_number).any():
        as_number[around] = EXPECTED
    return as_word, as_number


def _around(frames: Reals, text: Flags, body: Flags) -> Flags:
    """Which are of the body's size, and in or just past the first or the last row of the text."""
    if not body.any():
        return body
    left, top, right, bottom = frames.T
    usual = np.median((bottom - top)[body])
    above, below = (top[body].min() - top) / usual, (bottom - bottom[body].max()) / usual
    near = (top > top[text].min() - OUTSIDE * usual) & (
        bottom < bottom[text].max() + OUTSIDE * usual
    )
    within = (left > left[text].min() - BESIDE * usual) & (
        right < right[text].max() + BESIDE * usual
    )
    is_alike = abs(np.log((bottom - top) / usual)) < np.log(ONE_TYPE)
    return np.asarray((np.maximum(above, below) > -1 / 2) & near & within & is_alike)
