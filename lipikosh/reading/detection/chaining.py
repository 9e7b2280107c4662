"""From runs of letters to lines: each is chained to the next, unless something parts them."""

import cv2
import numpy as np

from lipikosh.image import Image
from lipikosh.imaging.components import Flags, Integers, Reals
from lipikosh.imaging.grey import dilated
from lipikosh.reading.centreline import Centreline
from lipikosh.reading.detection.ridges import Ridges, Runs
from lipikosh.reading.neighbours import near_pairs
from lipikosh.reading.preprocess.binarisation import SIZE

# Lengths are in pixels of the working copy.
WORD_GAP = 2.2 * SIZE
"""A wider gap may part two cells. If it does not, the layout puts the line together again."""
OVERLAP = 3 * SIZE
"""Runs overlap by up to this where figures or capitals shift the ridge."""
DASHED_GAP = 5 * SIZE
"""Dashes and stops do not count towards a gap, up to this width in all."""
MARKER, MARKER_REACH = 3 * SIZE, 4 * SIZE
"""A list's numbers are no wider than this, nor are the lines within this above and below."""
MARKER_SIZE = 0.8
"""Nor are they under this share of the size of their items, as notes in the margin are."""
NARROW = 0.6 * SIZE
"""The width of a figure one."""
NOTE_REACH = 12 * SIZE
"""Within this of a list's number, up or down, no other line ends where it does."""
STEP, STEP_COST = 0.55 * SIZE, 3
"""The most that a line steps up or down between runs, and the gap that a pixel of it counts as."""
LETTER, SPACED_STEP = 2 * SIZE, 0.9 * SIZE
"""Spaced capitals are narrower runs, and step by more: the ridge of a T is at its top."""
DEGREES = (8 * SIZE, 20 * SIZE, 35 * SIZE)
"""The lengths at each of which a line earns one more degree for its curve."""
POINTS = 11
"""So many points follow a cubic to within a pixel."""
MARK_BAND = SIZE + 4
"""The height of the band along a line in which its punctuation lies."""
MARK_GAP, MARK_REACH = 12, 4 * SIZE
"""Punctuation belongs to a line up to the first gap this wide, and for no further than this."""


def chained(ridges: Ridges, ink: Image, rules: Image, gutters: Image) -> list[Centreline]:
    runs = ridges.runs
    if not len(runs):
        return []
    band = dilated(ink, 1, MARK_BAND)
    heads, line_of = np.unique(_firsts(runs, band, rules, gutters), return_inverse=True)
    left, right = runs.left[heads], runs.right[heads]
    np.maximum.at(right, line_of, runs.right)
    along = np.linspace(0, 1, POINTS)
    x = left[:, None] + along * (right - left)[:, None]
    y = _curves(ridges, line_of, left, right) @ np.vander(along, 4, increasing=True).T
    barriers = dilated(rules | gutters | _words(runs, ink.shape), 1, SIZE)
    x[:, 0] -= _marks(band, barriers, left - 1, y[:, 0], -1)
    x[:, -1] += _marks(band, barriers, right, y[:, -1], 1)
    widths = runs.right - runs.left
    heights = np.bincount(line_of, widths * runs.thickness) / np.bincount(line_of, widths)
    steps = np.where(right - left > DEGREES[1], 1, POINTS - 1)
    points = np.stack([x, y], axis=2, dtype=np.float32)
    return [
        Centreline(p[::step], h) for p, step, h in zip(points, steps, heights.tolist(), strict=True)
    ]


def _words(runs: Runs, shape: tuple[int, ...]) -> Image:
    """A mask with a line through each run that is too wide to be a mark."""
    mask = np.zeros(shape, np.uint8)
    ends = np.c_[runs.left, runs.left_y, runs.right - 1, runs.right_y]
    wide = ends[runs.right - runs.left > 2 * SIZE].astype(np.int32).reshape(-1, 2, 2)
    cv2.polylines(mask, list(wide), False, 255)
    return mask


def _curves(ridges: Ridges, line_of: Integers, left: Integers, right: Integers) -> Reals:
    """For each line, the cubic that gives its y from 0 at its left end to 1 at its right."""
    spans = ridges.spans
    lines = np.full(spans.label.max() + 1, -1)
    lines[ridges.runs.label] = line_of
    line = lines[spans.label]
    own, count, columns = line >= 0, len(left), int((right - left).max()) // SIZE + 2
    line, y = line[own], spans.y[own] + 0.5
    # Each line's pixels are first summed in pieces a letter wide: a span counts from the piece in
    # which it starts, and ceases to from that in which it ends.
    pixels, sums = np.zeros((2, count, 1, columns))
    for x, sign in ((spans.x[own], 1), ((spans.x + spans.length)[own], -1)):
        piece, into = np.divmod(x - left[line], SIZE)
        for totals, weight in ((pixels, sign), (sums, sign * y)):
            cell, size = line * columns + piece, count * columns
            steps = np.bincount(cell, weight * (SIZE - into), size)
            steps += np.bincount(cell + 1, weight * into, size)
            totals += steps.reshape(count, 1, columns).cumsum(axis=2)
    along = (np.arange(columns) + 0.5) * SIZE / (right - left)[:, None]
    allowed = np.arange(4) <= np.searchsorted(DEGREES, right - left)[:, None]
    powers = (
        np.stack([np.ones_like(along), along, along * along, along * along * along], 1)
        * allowed[..., None]
    )
    normal = (powers * pixels) @ powers.transpose(0, 2, 1) + 1e-6 * np.eye(4)
    return np.asarray(np.linalg.solve(normal, powers @ sums.transpose(0, 2, 1))[..., 0])


def _firsts(runs: Runs, band: Image, rules: Image, gutters: Image) -> Integers:
    """For each run, the first run of its line."""
    count = len(runs)
    ends, starts = near_pairs(np.r_[runs.right_y, runs.left_y], SPACED_STEP)
    wanted = (ends < count) & (starts >= count)
    before, after = ends[wanted], starts[wanted] - count
    gap = runs.left[after] - runs.right[before]
    near = (gap < DASHED_GAP) & (gap > -OVERLAP) & (runs.left[after] > runs.left[before])
    near &= runs.right[after] > runs.right[before]
    is_letter = runs.right - runs.left < LETTER
    step = abs(runs.left_y[after] - runs.right_y[before])
    near &= (step <= STEP) | (is_letter[before] & is_letter[after] & (gap > 0))
    before, after, gap = before[near], after[near], gap[near]
    rows = runs.right_y[before].astype(int)[:, None]
    columns = runs.right[before, None] + np.arange(DASHED_GAP)
    within = columns < runs.left[after, None]
    between = rows, np.minimum(columns, runs.left[after, None])
    blank = (within & (band[between] == 0)).sum(axis=1)
    open_ = (blank < WORD_GAP) & ~rules[between].any(axis=1)
    cost = gap + STEP_COST * abs(runs.left_y[after] - runs.right_y[before])
    links, given, taken = [], set(), set()
    for link in np.flatnonzero(open_)[np.argsort(cost[open_], kind="stable")].tolist():
        if before[link] not in given and after[link] not in taken:
            given.add(before[link])
            taken.add(after[link])
            links.append(link)
    # The narrow first digits of numbers, one under another, leave a channel too.
    is_digit = (runs.right[before] - runs.left[before] < NARROW) & (gap < SIZE)
    cut = gutters[between].any(axis=1) & ~(is_digit & ~np.isin(before, after[links]))
    before, after, cut = before[links], after[links], cut[links]
    first = _heads(count, before[~cut], after[~cut])
    cut[cut] = ~_are_markers(runs, first, before[cut], after[cut], before, after)
    return _heads(count, before[~cut], after[~cut])


def _heads(count: int, before: Integers, after: Integers) -> Integers:
    first = np.arange(count)
    first[after] = before
    while (first[first] != first).any():
        first = first[first]
    return first


def _are_markers(
    runs: Runs,
    first: Integers,
    ends: Integers,
    items: Integers,
    followed: Integers,
    followers: Integers,
) -> Flags:
    """Which of the lines that end at a gutter are the numbers of a list, and go with its items."""
    if not len(ends):
        return np.zeros(0, bool)
    x, y = runs.right[ends], runs.right_y[ends]
    short = (x - runs.left[first[ends]] < MARKER) & ~np.isin(first[ends], followers)
    short &= runs.thickness[ends] > MARKER_SIZE * runs.thickness[items]
    one, other = near_pairs(y, MARKER_REACH)
    spoiled = one[(abs(x[one] - x[other]) < MARKER) & ~short[other]]
    # Notes, and the page numbers of the column before, are out of step with the lines beside them.
    last = np.bincount(followed, minlength=len(runs)) == 0
    under = (abs(runs.right[last] - x[:, None]) < SIZE) & (
        abs(runs.right_y[last] - y[:, None]) < NOTE_REACH
    )
    return np.asarray(short & ~np.isin(np.arange(len(ends)), spoiled) & ~under.any(axis=1))


def _marks(band: Image, barriers: Image, x: Integers, y: Reals, way: int) -> Integers:
    """How far stops, dashes and quotes go on past the ends of the lines' letters."""
    steps = np.arange(1, MARK_REACH + 1)
    columns = x[:, None] + way * (steps - 1)
    at = y.astype(int).clip(0, len(band) - 1)[:, None], columns.clip(0, band.shape[1] - 1)
    reached = np.maximum.accumulate(steps * ((band[at] > 0) & (at[1] == columns)), axis=1)
    ended = np.logical_or.accumulate((steps - reached >= MARK_GAP) | (barriers[at] > 0), axis=1)
    return np.asarray((reached * ~ended).max(axis=1))
