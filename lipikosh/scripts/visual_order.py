"""The passage between Brahmic text as Unicode stores it and the order in which it is drawn.

A line is read from left to right, but Unicode stores some vowel signs after the letters that they
stand before, and a reph before the letters that it ends. The recogniser's labels follow the ink.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import regex

JOINER = "\u200d"


@dataclass(frozen=True)
class VisualOrder:
    consonants: str
    """As the inside of a character class."""
    virama: str
    nukta: str
    ra: str
    """The letters that become a reph at the head of a conjunct. The first is written back."""
    reph: str
    """A private-use label, as are the values of `tails`."""
    tails: Mapping[str, str]
    """The second halves of conjuncts that are one stroke in print, such as the rakar."""
    signs_before: str
    """Vowel signs that stand to the left of their consonants."""
    signs_under_reph: str
    """Vowel signs with a bar of their own, on which the reph sits."""
    respelled: Mapping[str, str] = field(default_factory=dict)
    """NFC text and its labels, where the two differ and NFC alone restores the text."""
    restored: Mapping[str, str] = field(default_factory=dict)
    """Labels that need more than spelling out, and the labels to spell out in their place."""

    @property
    def private_labels(self) -> str:
        return self.reph + "".join(self.tails.values())

    def to_labels(self, text: str) -> str:
        """NFC text in visual order. Other scripts, and joiners, pass through."""
        for spelling, labels in self.respelled.items():
            text = text.replace(spelling, labels)
        text = self._leading_ra.sub(self.reph, text)
        text = self._joiners.sub("", text)
        for spelling, label in self.tails.items():
            text = text.replace(spelling, label)
        return self._stored.sub(r"\3\2\4\1", text)

    def to_text(self, labels: str) -> str:
        """Labels in logical order, not yet normalised."""
        stored = labels
        if self.reph in labels or any(sign in labels for sign in self.signs_before):
            stored = self._drawn.sub(r"\4\2\1\3", labels)
        for plain, marked in self.restored.items():
            stored = stored.replace(plain, marked)
        return stored.translate(self._spelled_out)

    @cached_property
    def _cluster(self) -> str:
        letter = f"[{self.consonants}]{self.nukta}?"
        return f"{letter}(?:{self.virama}{letter}|[{''.join(self.tails.values())}])*"

    @cached_property
    def _leading_ra(self) -> regex.Pattern[str]:
        return regex.compile(f"(?<!{self.virama})[{self.ra}]{self.virama}(?=[{self.consonants}])")

    @cached_property
    def _joiners(self) -> regex.Pattern[str]:
        return regex.compile(f"(?<={self.virama}){JOINER}|{JOINER}(?={self.virama})")

    @cached_property
    def _stored(self) -> regex.Pattern[str]:
        before, under = self.signs_before, self.signs_under_reph
        return regex.compile(f"({self.reph}?)({self._cluster})([{before}]?)({_any(under)})")

    @cached_property
    def _drawn(self) -> regex.Pattern[str]:
        before, under = self.signs_before, self.signs_under_reph
        return regex.compile(f"([{before}]?)({self._cluster})({_any(under)})({self.reph}?)")

    @cached_property
    def _spelled_out(self) -> dict[int, str]:
        tails = {ord(label): spelling for spelling, label in self.tails.items()}
        return {ord(self.reph): self.ra[0] + self.virama} | tails


def _any(signs: str) -> str:
    return f"[{signs}]?" if signs else ""
