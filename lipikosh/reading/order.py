"""Reading order: columns before rows, but a table of contents row by row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

from lipikosh.box import Box
from lipikosh.page import Line, Region

PROSE = 7
"""Lines this many times as long as high are running text, and not cells of a table."""


@dataclass(frozen=True, slots=True)
class _Placed:
    line: Line
    frame: Box


def arrange(lines: Sequence[Line], frames: Sequence[Box] | None = None) -> tuple[Region, ...]:
    """Group lines into regions, in reading order.

    On a skewed page, `frames` gives the box that each line would have if the page were straight.
    """
    frames = frames or [line.box for line in lines]
    placed = [_Placed(line, frame) for line, frame in zip(lines, frames, strict=True)]
    blocks = [block for column in _columns(placed) for block in _paragraphs(_rows(column))]
    return tuple(Region(Box.around(line.box for line in block), tuple(block)) for block in blocks)


def _columns(group: list[_Placed]) -> Iterator[list[_Placed]]:
    """Cut at gutters, and across the page where that lays a gutter bare, until neither helps."""
    waiting = [group] if group else []
    while waiting:
        group = waiting.pop()
        parts = _at_gutters(group)
        if len(parts) == 1:
            parts = _storeys(group)
        if len(parts) == 1:
            yield group
        else:
            waiting += reversed(parts)


def _runs(group: list[_Placed], across: bool) -> list[list[_Placed]]:
    """The parts that clear space divides: side by side if `across`, else one above another."""

    def span(item: _Placed) -> tuple[float, float]:
        # Neighbouring lines' boxes overlap a little where their marks interleave.
        box, inset = item.frame, 0.25 * min(item.frame.height, item.frame.width)
        low, high = (box.left, box.right) if across else (box.top, box.bottom)
        return low + inset, high - inset

    parts: list[list[_Placed]] = []
    reach = float("-inf")
    for item in sorted(group, key=span):
        start, end = span(item)
        if start >= reach:
            parts.append([])
        parts[-1].append(item)
        reach = max(reach, end)
    return parts


def _at_gutters(group: list[_Placed]) -> list[list[_Placed]]:
    """Columns of prose. Numbers beside a list stay with it."""
    columns: list[list[_Placed]] = [[]]
    has_prose = False
    for part in _runs(group, across=True):
        prose = sum(item.frame.width > PROSE * item.frame.height for item in part) >= 2
        if prose and has_prose:
            columns.append([])
        columns[-1] += part
        has_prose |= prose
    return columns


def _storeys(group: list[_Placed]) -> list[list[_Placed]]:
    """Bands of the page, kept together for as long as a gutter runs down through them."""
    storeys: list[list[_Placed]] = []
    outline: list[_Placed] = []
    for band in _runs(group, across=False):
        joined = _runs(outline + band, across=True)
        if storeys and len(joined) >= max(2, len(_runs(outline, across=True))):
            storeys[-1] += band
        else:
            storeys.append(band)
            joined = _runs(band, across=True)
        outline = [_outline(part) for part in joined]
    # Bands without columns go back together, so that paragraphs are found across them.
    merged: list[list[_Placed]] = []
    was_plain = False
    for storey in storeys:
        plain = len(_at_gutters(storey)) == 1
        if plain and was_plain:
            merged[-1] += storey
        else:
            merged.append(storey)
        was_plain = plain
    return merged


def _outline(part: list[_Placed]) -> _Placed:
    """One line as wide as many, which keeps the search for gutters linear."""
    box, first = Box.around(item.frame for item in part), part[0]
    return _Placed(first.line, first.frame._replace(left=box.left, right=box.right))


def _rows(column: list[_Placed]) -> list[list[_Placed]]:
    rows: list[list[_Placed]] = []
    for item in sorted(column, key=lambda item: item.frame.top + item.frame.bottom):
        if rows and _beside(item.frame, [other.frame for other in rows[-1]]):
            rows[-1].append(item)
        else:
            rows.append([item])
    return [sorted(row, key=lambda item: item.frame.left) for row in rows]


def _beside(box: Box, row: list[Box]) -> bool:
    nearest = max(row, key=lambda other: min(box.right, other.right) - max(box.left, other.left))
    across = min(box.right, nearest.right) - max(box.left, nearest.left)
    down = min(box.bottom, nearest.bottom) - max(box.top, nearest.top)
    return across < 0.5 * min(box.width, nearest.width) and down > 0.4 * min(
        box.height, nearest.height
    )


def _paragraphs(rows: list[list[_Placed]]) -> Iterator[list[Line]]:
    """A wider gap than usual, a change of size, or an indent after a short line starts one."""
    frames = [Box.around(item.frame for item in row) for row in rows]
    gaps = [frames[i].top - frames[i - 1].bottom for i in range(1, len(frames))]
    usual = median(gaps or [0])
    block: list[Line] = []
    for number, (row, frame) in enumerate(zip(rows, frames, strict=True)):
        if number:
            above = frames[number - 1]
            size = min(frame.height, above.height)
            if (
                gaps[number - 1] > min(usual + 0.6 * size, 1.5 * size)
                or max(frame.height, above.height) > 1.7 * size
                or (frame.left - above.left > 0.7 * size and frame.right > above.right - size / 2)
            ):
                yield block
                block = []
        block += [item.line for item in row]
    yield block
