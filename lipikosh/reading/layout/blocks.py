"""Lines in their places, the blocks that they form down a column, and the rows across it."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from statistics import median

from lipikosh.box import Box
from lipikosh.page import Line, Region

# Lengths here and in the rest of the layout are in line heights: the height of a line's frame.
PROSE = 8
"""Lines this long are running text, and not cells of a table."""
NEXT_LINE = (0.5, 2.3)
"""The next line of a block lies between these distances below."""
ONE_TYPE = 1.6
"""Lines whose heights differ by more than this factor are not in one block."""
SPANS = 0.8
"""A line over this share of another column's width belongs to neither column."""
ONE_ROW = 0.4
"""Lines side by side are in one row if they share this much of their height."""


@dataclass(frozen=True, eq=False)
class Placed:
    line: Line
    frame: Box
    """The box that the line would have on a flat, straight page."""
    weight: float = 1
    """The thickness of its strokes, in any unit that is the same for the whole page."""

    @cached_property
    def letters(self) -> int:
        return len(self.line.text)

    @cached_property
    def is_number(self) -> bool:
        text = self.line.text
        return sum(map(str.isdecimal, text)) > sum(map(str.isalpha, text))

    @cached_property
    def is_long(self) -> bool:
        return self.frame.width > PROSE * self.frame.height and not self.is_number


@dataclass(frozen=True, slots=True)
class Marks:
    """The frames of what is printed on a page besides its text."""

    across: list[Box] = field(default_factory=list)
    down: list[Box] = field(default_factory=list)
    """The level rules, and the upright ones."""
    leaders: list[Box] = field(default_factory=list)
    figures: list[Box] = field(default_factory=list)
    tints: list[Box] = field(default_factory=list)
    """The level edges of tinted bands."""


@dataclass(frozen=True, eq=False)
class Block:
    items: list[Placed]
    region: Region | None = None
    """What it is, if that is settled before the page is put in order."""

    @cached_property
    def frame(self) -> Box:
        return frame_of(self.items)

    @cached_property
    def size(self) -> float:
        return size_of(self.items)

    @cached_property
    def prose(self) -> int:
        """How many of its lines are long."""
        return sum(item.is_long for item in self.items)


def frame_of(items: Iterable[Placed]) -> Box:
    return Box.around(item.frame for item in items)


def size_of(items: Sequence[Placed]) -> float:
    """The line height of most of the text. Long lines count for more, and are measured better."""
    if len(items) == 1:
        return max(1, items[0].frame.height)
    frames = sorted((item.frame for item in items), key=lambda frame: frame.height)
    rest = sum(frame.width for frame in frames) / 2
    for frame in frames:
        if (rest := rest - frame.width) <= 0:
            break
    return max(1, frame.height)


def scale_of(items: Sequence[Placed], other: Sequence[Placed]) -> float:
    """How many times larger its type is than the other's.

    Digits and capitals measure tall, and letters differ in width, so both must say so.
    """
    by_height = size_of(items) / size_of(other)
    advances = _advance(items), _advance(other)
    by_width = (advances[0] / advances[1]) ** 2 if all(advances) else by_height
    return sorted([by_height, by_width, 1])[1]


def _advance(items: Sequence[Placed]) -> float:
    """The mean width of a character."""
    letters = sum(item.letters for item in items)
    return sum(item.frame.width for item in items if item.letters) / letters if letters else 0


def weight_of(items: Iterable[Placed]) -> float:
    return median(item.weight for item in items)


def items_of(blocks: Iterable[Block]) -> list[Placed]:
    return [item for block in blocks for item in block.items]


def blocks_of(placed: Sequence[Placed]) -> list[Block]:
    """Chain each line to the one below, if they are alike and neither has another such partner."""
    items = sorted(placed, key=lambda item: item.frame.top + item.frame.bottom)
    frames = [item.frame for item in items]
    middles = [(frame.top + frame.bottom) / 2 for frame in frames]
    under: dict[int, list[int]] = {}
    for this, (frame, middle) in enumerate(zip(frames, middles, strict=True)):
        height = max(1, frame.height)
        below = range(*(bisect_left(middles, middle + height * reach) for reach in NEXT_LINE))
        if near := [other for other in below if shared_width(frame, frames[other]) > 0]:
            under[this] = [each for each in near if middles[each] < middles[near[0]] + height / 2]
    claims = Counter(other for others in under.values() for other in others)
    chains: dict[int, list[Placed]] = {}
    blocks = []
    for this, item in enumerate(items):
        chain = chains.pop(this, [])
        chain.append(item)
        match under.get(this):
            case [other] if claims[other] == 1 and _goes_on(item.frame, items[other].frame):
                chains[other] = chain
            case _:
                blocks.append(Block(chain))
    columns = [block.frame for block in blocks if block.prose >= 3]
    return [part for block in blocks for part in _parted(block, columns)]


def _goes_on(upper: Box, lower: Box) -> bool:
    """A title over a gutter reaches a little way over the column on each side."""
    narrower = min(upper.width, lower.width)
    is_astride = narrower > PROSE / 2 * upper.height and 2 * shared_width(upper, lower) < narrower
    return alike(max(1, upper.height), max(1, lower.height), ONE_TYPE) and not is_astride


def _parted(block: Block, columns: list[Box]) -> list[Block]:
    """A line that runs on over or under the next column belongs to neither column."""
    beside = [c for c in columns if c != block.frame and shared_height(c, block.frame) > 0]

    def spans(item: Placed) -> bool:
        return any(shared_width(item.frame, column) > SPANS * column.width for column in beside)

    return [Block(list(items)) for _, items in groupby(block.items, spans)]


def rows_of(items: Iterable[Placed]) -> list[list[Placed]]:
    rows: list[list[Placed]] = []
    for item in sorted(items, key=lambda item: item.frame.top + item.frame.bottom):
        if rows and _beside(item.frame, [other.frame for other in rows[-1]]):
            rows[-1].append(item)
        else:
            rows.append([item])
    return [sorted(row, key=lambda item: item.frame.left) for row in rows]


def _beside(box: Box, row: list[Box]) -> bool:
    near = max(row, key=lambda other: shared_width(box, other))
    apart = shared_width(box, near) < min(box.width, near.width) / 2
    return apart and in_one_row(box, near)


def joined(row: Sequence[Placed]) -> Line:
    """The pieces of a row as one line."""
    lines = [item.line for item in row]
    if len(lines) == 1:
        return lines[0]
    words = tuple(word for line in lines for word in line.words)
    baseline = tuple(point for line in lines for point in line.baseline)
    return Line(Box.around(line.box for line in lines), words, baseline=baseline)


def region_of(rows: Iterable[Sequence[Placed]], role: str) -> Region:
    lines = tuple(map(joined, rows))
    return Region(Box.around(line.box for line in lines), lines, role)


def alike(a: float, b: float, factor: float) -> bool:
    return max(a, b) < factor * min(a, b)


def in_one_row(a: Box, b: Box) -> bool:
    return shared_height(a, b) > ONE_ROW * min(a.height, b.height)


def shared_width(a: Box, b: Box) -> int:
    return min(a.right, b.right) - max(a.left, b.left)


def shared_height(a: Box, b: Box) -> int:
    return min(a.bottom, b.bottom) - max(a.top, b.top)
