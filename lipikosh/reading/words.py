"""Giving each word that was read its box on the page."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from lipikosh.page import Word
from lipikosh.reading.cutting import Strip
from lipikosh.reading.decoder import Token
from lipikosh.reading.strip import BODY, HEIGHT, STRIDE, Floats

TOP, BOTTOM = (HEIGHT - BODY) // 2, (HEIGHT + BODY) // 2


def place_words(tokens: Sequence[Token], strip: Strip, ink: Floats) -> tuple[Word, ...]:
    """Frames say roughly where a word is; the ink says exactly."""
    inked = ink > 0.45
    columns = inked[TOP : BOTTOM + 1].any(axis=0)
    cuts = [_widest_gap(columns, a.last * STRIDE, b.first * STRIDE) for a, b in pairwise(tokens)]
    words = []
    for token, (start, end) in zip(tokens, pairwise([0, *cuts, len(columns)]), strict=True):
        start = min(max(start, token.first * STRIDE - BODY), len(columns) - 1)
        end = max(min(end, (token.last + 1) * STRIDE + BODY), start + 1)
        found = np.flatnonzero(columns[start:end])
        if found.size:
            start, end = start + int(found[0]), start + int(found[-1]) + 1
        rows = inked[:, start:end].any(axis=1).tolist()
        top, bottom = TOP - _reach(rows[TOP - 1 :: -1]), BOTTOM + _reach(rows[BOTTOM:])
        words.append(Word(strip.box(start, top, end, bottom), token.text, token.confidence))
    return tuple(words)


def _widest_gap(columns: np.ndarray, start: int, end: int) -> int:
    """The middle of the longest blank stretch between two words."""
    marks = np.flatnonzero(np.r_[True, columns[start : end + STRIDE], True])
    widest = int(np.diff(marks).argmax())
    if marks[widest + 1] - marks[widest] == 1:
        return (start + end + STRIDE) // 2
    return start + int(marks[widest] + marks[widest + 1] - 1) // 2


def _reach(rows: list[bool]) -> int:
    """How far ink runs from the middle zone. It may skip two rows, as to an anusvara."""
    reach = 0
    for number, inked in enumerate(rows, 1):
        if inked and number - reach <= 3:
            reach = number
    return reach
