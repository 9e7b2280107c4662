"""A page as search sees it: its words in reading order, and their keys."""

import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

from lipikosh.box import Box
from lipikosh.page import Page
from lipikosh.text.folding import MAX_KEY_LENGTH, WORD, fold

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
        # Column by column, like stands with like, which zlib packs a fifth smaller.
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
        return "".join(joint + key for joint, key, _ in self._keys()) + " "

    def readings(self) -> list[tuple[list[str], list[range]]]:
        """Each of `readings(running_keys)`, with the range of words that every key comes from."""
        whole: list[range] = []
        apart: list[range] = []
        for joint, _, index in self._keys():
            apart.append(range(index, index + 1))
            whole.append(range(whole.pop().start if joint == BREAK else index, index + 1))
        return list(zip(readings(self.running_keys()), (whole, apart), strict=False))

    def _keys(self) -> Iterator[tuple[str, str, int]]:
        """Each key, what joins it to the one before, and the index of its word."""
        length = 0  # of the word so far, which is more than one key if it was hyphenated
        for index, word in enumerate(self.words):
            broken = length > 0 and self._continues_a_word(index)
            for key in filter(None, map(fold, WORD.findall(word.text))):
                broken = broken and length + len(key) <= MAX_KEY_LENGTH
                yield BREAK if broken else " ", key, index
                length, broken = len(key) + (length if broken else 0), False

    def _continues_a_word(self, index: int) -> bool:
        before, word = self.words[index - 1], self.words[index]
        return before.line != word.line and before.text.endswith(_HYPHENS)


def readings(running_keys: str) -> list[list[str]]:
    """The keys with hyphenated words made whole and, if there are any, with them left apart.

    Nothing on the page tells `Guja-rat` from `well-known`, so search tries both.
    """
    if BREAK not in running_keys:
        return [running_keys.split()]
    return [running_keys.replace(BREAK, joint).split() for joint in ("", " ")]
