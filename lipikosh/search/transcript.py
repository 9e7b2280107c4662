"""A page as search sees it: its words in reading order, and their keys."""

import json
import zlib
from bisect import bisect_left
from dataclasses import dataclass
from itertools import compress, count, pairwise
from operator import ne
from typing import NamedTuple, Self

import regex

from lipikosh.box import Box
from lipikosh.page import Page
from lipikosh.search.folding import MAX_KEY_LENGTH, keys, keys_of_each
from lipikosh.search.running_text import HYPHENS, by_lines, by_roles, first_half

BREAK = "-"
"""In running keys, where a word was hyphenated over the end of a line, or has an elision."""

# Old Indic print marks a lost vowel with an apostrophe, where today's spelling has nothing.
_ELISION = regex.compile(r"[^\P{L}\p{Latin}]\p{M}*['\u2019][^\P{L}\p{Latin}]")

_EDGE_WORDS = 2
"""A hyphen or a quotation mark may have been read as a word of its own."""


class Reading(NamedTuple):
    keys: list[str]
    firsts: list[int]
    """For each key, the index of the word in which it starts."""
    lasts: list[int]


@dataclass(frozen=True, slots=True)
class Transcript:
    """The words as printed, in columns, which pack small and unpack fast."""

    texts: list[str]
    lines: list[int]
    edges: list[list[int]]
    """All the lefts, then the tops, the rights and the bottoms."""
    running: tuple[int, int] | None = None
    """The start and stop of the running text among the words, if the page has roles."""
    carried: str = ""
    """The key with which the next page ends a word that this one begins."""

    @classmethod
    def of(cls, page: Page) -> Self:
        words = [(n, word) for n, line in enumerate(page.lines) for word in line.words if word.text]
        edges = [[int(word.box[side]) for _, word in words] for side in range(4)]
        return cls(
            [word.text for _, word in words], [line for line, _ in words], edges, by_roles(page)
        )

    def pack(self) -> bytes:
        columns = [self.texts, self.lines, *self.edges, self.running, self.carried]
        text = json.dumps(columns, ensure_ascii=False, separators=(",", ":"))
        return zlib.compress(text.encode(errors="replace"))

    @classmethod
    def unpack(cls, data: bytes) -> Self:
        texts, lines, *rest = json.loads(zlib.decompress(data))
        running, carried = rest[4:] or (None, "")  # the first release wrote neither
        return cls(texts, lines, rest[:4], running and tuple(running), carried)

    @property
    def opening(self) -> str:
        """The first key of the running text, if it has any."""
        start, stop = self._span()
        return next(iter(keys(" ".join(self.texts[start:stop][:_EDGE_WORDS]))), "")

    @property
    def first_half(self) -> str:
        """The last key of the running text, if a hyphen follows it."""
        start, stop = self._span()
        return first_half(self.texts[start:stop][-_EDGE_WORDS:])

    @property
    def has_elisions(self) -> bool:
        return bool(_ELISION.search(" ".join(self.texts)))

    def _span(self) -> tuple[int, int]:
        return self.running or by_lines(self.texts, self.lines)

    def box(self, index: int) -> Box:
        return Box(*(side[index] for side in self.edges))

    def running_keys(self) -> str:
        """All keys in one string, a space on each side of each: ` in guja-rat today `."""
        found, breaks = self._keys()
        joined = [(BREAK if n in breaks else " ") + key for n, (_, key) in enumerate(found)]
        return "".join(joined) + " "

    def readings(self) -> list[Reading]:
        """The same as `readings(self.running_keys())`, with the words that each key comes from."""
        found, breaks = self._keys()
        indices = [index for index, _ in found]
        apart = Reading([key for _, key in found], indices, indices)
        if not breaks:
            return [apart]
        whole = Reading(apart.keys.copy(), indices.copy(), indices.copy())
        for place in sorted(breaks, reverse=True):
            whole.keys[place - 1 : place + 1] = [whole.keys[place - 1] + whole.keys[place]]
            del whole.firsts[place], whole.lasts[place - 1]
        return [whole, apart]

    def _keys(self) -> tuple[list[tuple[int, str]], dict[int, int]]:
        """Each key with its word's index; and the place and new length of each that ends a word."""
        found = keys_of_each(self.texts)
        line_starts = compress(count(1), map(ne, self.lines, self.lines[1:]))
        continuing = {index for index in line_starts if self.texts[index - 1].endswith(HYPHENS)}
        over = None
        if self.carried:  # It goes after the first half, and is shown by that half's box.
            stop = self._span()[1]
            over = bisect_left(found, (stop, ""))
            found.insert(over, (stop - 1, self.carried))
            continuing.discard(stop)
        breaks: dict[int, int] = {}
        for place, ((before, head), (index, tail)) in enumerate(pairwise(found), 1):
            joined = _ELISION.search(self.texts[index]) if index == before else index in continuing
            if joined or place == over:
                length = breaks.get(place - 1, len(head)) + len(tail)
                if length <= MAX_KEY_LENGTH:
                    breaks[place] = length
        return found, breaks


def readings(running_keys: str) -> list[list[str]]:
    """The keys with hyphenated words made whole and, if there are any, with them left apart.

    Nothing on the page tells `Guja-rat` from `well-known`, so search tries both.
    """
    if BREAK not in running_keys:
        return [running_keys.split()]
    return [running_keys.replace(BREAK, joint).split() for joint in ("", " ")]
