"""The names of a page's parts, which are the same in crops and in every export."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias, TypeVar

from lipikosh.page import Glyph, Line, Region, Word

Part: TypeAlias = Region | Line | Word | Glyph
PartT = TypeVar("PartT", bound=Part)

_LETTERS = {Region: "r", Line: "l", Word: "w", Glyph: "g"}


def named(parts: Sequence[PartT], parent: str = "") -> Iterator[tuple[str, PartT]]:
    """Each part with its name: `r002-l014-w003` is word 3 of line 14 of region 2."""
    for number, part in enumerate(parts, 1):
        name = f"{_LETTERS[type(part)]}{number:03}"
        yield f"{parent}-{name}" if parent else name, part


def inside(part: Part) -> Sequence[Part]:
    match part:
        case Region():
            return part.lines
        case Line():
            return part.words
        case Word():
            return part.glyphs
    return ()
