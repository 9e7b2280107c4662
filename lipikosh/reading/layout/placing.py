"""From what was found and read on a page to its regions."""

import math
from dataclasses import replace

import numpy as np

from lipikosh.box import Box
from lipikosh.page import Line, Region, Role
from lipikosh.reading.centreline import Centreline
from lipikosh.reading.detection.finder import Segmentation
from lipikosh.reading.layout.blocks import Marks, Placed, shared_height
from lipikosh.reading.layout.evidence import is_pattern, surely_type, without_repeats, without_stubs
from lipikosh.reading.layout.expectation import with_expected
from lipikosh.reading.layout.figures import figures_of
from lipikosh.reading.layout.regions import arrange, regions_of
from lipikosh.reading.layout.restoring import restored
from lipikosh.reading.preprocess.binarisation import box_around
from lipikosh.reading.preprocess.deskew import Deskew
from lipikosh.reading.recognition.lines import Hypothesis, LineReader

POINT_STEP = 8
"""A curved baseline has a point every so many x-heights."""


def lay_out_print(
    hypotheses: list[Hypothesis], reader: LineReader, found: Segmentation
) -> tuple[Region, ...]:
    """Lines that could not be read count too: they hold their paragraph together."""
    height, width = found.pixels.shape[:2]
    patterns = [each.geometry.rough for each in hypotheses if is_pattern(each)]
    hypotheses = without_stubs([h for h in hypotheses if h.geometry.rough not in patterns], width)
    if not hypotheses:
        return ()
    deskew = Deskew([each.geometry.centreline for each in hypotheses if each.is_text])
    items, sure = _placed(hypotheses, reader, found, deskew)
    rules = [box_around(deskew.points(rule.points)) for rule in found.rules]
    marks = Marks(
        across=[rule for rule in rules if rule.width >= rule.height],
        down=[rule for rule in rules if rule.width < rule.height],
        leaders=list(map(deskew.box, found.leaders)),
        tints=[box_around(deskew.points(edge.points)) for edge in found.tints],
    )
    explained = (*found.capitals.values(), *found.combs.values(), *found.leaders)
    pictures = found.pictures([*sure.values(), *map(Centreline.through, explained)])
    figures, items = figures_of(
        items, set(sure), list(map(deskew.box, pictures)), deskew.lines(patterns), marks
    )

    def on_page(frame: Box) -> Box:
        return deskew.on_page(frame).clipped(width, height)

    return tuple(regions_of(items, figures, marks, deskew.box(Box(0, 0, width, height)), on_page))


def _placed(
    hypotheses: list[Hypothesis], reader: LineReader, found: Segmentation, deskew: Deskew
) -> tuple[list[Placed], dict[Placed, Centreline]]:
    """Every line in its frame, and the centrelines of those that are surely text."""
    as_found = deskew.lines([each.geometry.rough for each in hypotheses])
    pieces = with_expected(without_repeats(hypotheses, as_found), reader, deskew)
    frames = deskew.lines([each.geometry.centreline for each, _ in pieces])
    capitals = list(map(deskew.box, found.capitals.values()))
    verdicts = surely_type([each for each, _ in pieces])
    items, sure = [], {}
    for (each, is_expected), frame, is_sure in zip(pieces, frames, verdicts, strict=True):
        centreline, rough = each.geometry.centreline, each.geometry.rough
        if line := _line(each, reader, expected=is_expected):
            line = restored(line, found.capitals.get(rough), found.combs.get(rough))
        else:
            line = _unread(centreline, *found.pixels.shape[1::-1])
        items.append(Placed(line, _with_capital(frame, capitals), _weight(each)))
        if is_sure:
            sure[items[-1]] = centreline
    return items, sure


def _with_capital(frame: Box, capitals: list[Box]) -> Box:
    """The lines beside a drop capital are not indented: they start at the margin, with it."""
    for capital in capitals:
        if (
            shared_height(frame, capital) > 0
            and capital.left < frame.left < capital.right + 2 * frame.height
        ):
            return frame._replace(left=capital.left)
    return frame


def lay_out_scene(hypotheses: list[Hypothesis], reader: LineReader) -> tuple[Region, ...]:
    read = {each.geometry.centreline: line for each in hypotheses if (line := _line(each, reader))}
    regions = arrange(list(read.values()), Deskew(list(read)).lines(list(read)))
    return tuple(replace(region, role=Role.PARAGRAPH) for region in regions)


def _line(hypothesis: Hypothesis, reader: LineReader, *, expected: bool = False) -> Line | None:
    line = reader.line(hypothesis, expected=expected)
    return line and _with_baseline(line, hypothesis.geometry.centreline)


def _unread(centreline: Centreline, width: int, height: int) -> Line:
    reach = centreline.normal * centreline.x_height
    box = box_around(np.vstack([centreline.points - reach, centreline.points + reach]))
    return _with_baseline(Line(box.clipped(width, height)), centreline)


def _with_baseline(line: Line, centreline: Centreline) -> Line:
    last = len(centreline.points) - 1
    step = math.ceil(last / (1 + centreline.slenderness // POINT_STEP))
    feet = centreline.points + centreline.normal * centreline.x_height / 2
    left, top, right, bottom = line.box
    baseline = tuple(
        (round(min(max(x, left), right)), round(min(max(y, top), bottom)))
        for x, y in (*feet[:last:step].tolist(), feet[last].tolist())
    )
    return replace(line, baseline=baseline)


def _weight(hypothesis: Hypothesis) -> float:
    """The mean width of the upright strokes, in pixels of the page."""
    rows = len(hypothesis.ink)
    middle = hypothesis.ink[rows * 7 // 16 : rows * 10 // 16] > 0.5
    strokes = int(np.count_nonzero(middle[:, 1:] > middle[:, :-1]))
    return int(np.count_nonzero(middle)) / max(1, strokes) * hypothesis.geometry.centreline.x_height
