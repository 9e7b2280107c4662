"""A page as search sees it: its words in reading order, and their keys."""

import json
import zlib
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Self

from lipikosh.box import Box
from lipikosh.page import Page
from lipikosh.text.folding import MAX_KEY_LENGTH, keys

BREAK = "-"
"""In running keys, where a word was hyphenated over the end of a line."""

_HYPHENS = ("-", "\u00ad", "\u2010", "\u2011", "\u2013", "¬", "⸗")


class Printed(NamedTuple):
    """A word as it stands on the page, with its punctuation."""

    text: str
    box: Box
    line: int


@dataclass(frozen=True, slots=True)
class Transcript:
    words: tuple[Printed, ...]

    @classmethod
    def of(cls, page: Page) -> Self:
        return cls(
            tuple(
                Printed(word.text, word.box, number)
                for number, line in enumerate(page.lines)
                for word in line.words
                if word.text
            )
        )

    def pack(self) -> bytes:
        # Column by column, like stands with like, which zlib packs smaller.
        rows = [(word.text, word.line, *map(int, word.box)) for word in self.words]
        columns = json.dumps(
            list(zip(*rows, strict=True)), ensure_ascii=False, separators=(",", ":")
        )
        return zlib.compress(columns.encode(errors="replace"))

    @classmethod
    def unpack(cls, data: bytes) -> Self:
        rows = zip(*json.loads(zlib.decompress(data)), strict=True)
        return cls(tuple(Printed(text, Box(*box), line) for text, line, *box in rows))

    def running_keys(self) -> str:
        """All keys in one string, a space on each side of each: ` in guja-rat today `."""
        return _running(self._keys())

    def readings(self) -> list[tuple[list[str], list[int], list[int]]]:
        """Each of `readings(running_keys)`, with the first and the last word of every key."""
        found = self._keys()
        sequences = readings(_running(found))
        indices = [index for _, _, index in found]
        firsts = [index for joint, _, index in found if joint != BREAK]
        lasts = [index for (_, _, index), (joint, _, _) in pairwise(found) if joint != BREAK]
        whole = sequences[0], firsts, lasts + indices[-1:]
        return [whole, *((apart, indices, indices) for apart in sequences[1:])]

    def _keys(self) -> list[tuple[str, str, int]]:
        """Each key, what joins it to the one before, and the index of its word."""
        found: list[tuple[str, str, int]] = []
        length = 0  # of the word so far, which is more than one key if it was hyphenated
        before = None
        for index, word in enumerate(self.words):
            broken = before and before.line != word.line and before.text.endswith(_HYPHENS)
            for key in keys(word.text):
                if broken and 0 < length <= MAX_KEY_LENGTH - len(key):
                    joint, length = BREAK, length + len(key)
                else:
                    joint, length = " ", len(key)
                found.append((joint, key, index))
                broken = False
            before = word
        return found


def _running(found: list[tuple[str, str, int]]) -> str:
    return "".join([joint + key for joint, key, _ in found]) + " "


def readings(running_keys: str) -> list[list[str]]:
    """The keys with hyphenated words made whole and, if there are any, with them left apart.

    Nothing on the page tells `Guja-rat` from `well-known`, so search tries both.
    """
    if BREAK not in running_keys:
        return [running_keys.split()]
    return [running_keys.replace(BREAK, joint).split() for joint in ("", " ")]
