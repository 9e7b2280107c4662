"""From the recogniser's frames to words: a beam search where it doubts, settled by spelling."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from heapq import nlargest
from itertools import pairwise
from operator import itemgetter

import numpy as np

from lipikosh.reading.alphabet import BLANK, LABELS, to_text
from lipikosh.reading.spelling import SCRIPTS, spelling_cost
from lipikosh.reading.strip import Floats

BEAM = 16
CHOICES = 4
FAINT = 0.002
"""Labels less likely than this in a frame are not tried."""
LANGUAGE_WEIGHT = 0.4
LABEL_BONUS = 0.8
"""Spelling costs grow with length. This keeps them from favouring readings that drop letters."""

SPACE = LABELS.index(" ")
MEMBERS = {
    code: np.array([label in labels for label in LABELS]) for code, labels in SCRIPTS.items()
}


@dataclass(frozen=True, slots=True)
class Token:
    text: str
    first: int
    last: int
    """The frames of its first and last label."""
    confidence: float


def script_counts(chances: Floats) -> dict[str, float]:
    """About how many labels of each script the frames hold."""
    totals = chances.sum(axis=0)
    return {code: float(totals[members].sum()) for code, members in MEMBERS.items()}


def decode(chances: Floats, shares: Mapping[str, float]) -> list[Token]:
    """`shares` gives each script that may appear its share of the surrounding text."""
    # A space is certain if it is the best label over a run of frames, and far the best in one.
    gaps = np.flatnonzero(chances[:, SPACE] > 0.9)
    edges = [-1, *gaps.tolist(), len(chances)]
    tokens: list[Token] = []
    for before, after in pairwise(edges):
        if after - before > 1:
            tokens += _words(_one_script(chances[before + 1 : after], shares), before + 1)
    return tokens


def _one_script(chances: Floats, shares: Mapping[str, float]) -> Floats:
    """No word mixes Gujarati with Bangla, and in doubt it is in the script of its neighbours."""
    counts = script_counts(chances)
    indic = [code for code in ("gu", "bn") if code in shares]
    chosen = max(indic, key=lambda code: counts[code] + 2.5 * shares[code], default=None)
    weights = np.ones(len(LABELS), np.float32)
    for code, members in MEMBERS.items():
        if code not in shares or code not in ("en", chosen):
            weights[members] = 0
    allowed = chances * weights
    lost = 1 - allowed.sum(axis=1)
    # A frame that showed a barred letter still showed a letter: its runners-up take its place.
    letters = allowed[:, SPACE + 1 :]
    letters *= 1 + (0.5 * lost / (letters.sum(axis=1) + 1e-4))[:, None]
    allowed[:, 0] += FAINT * (lost > 0.5)
    return allowed


def _words(chances: Floats, offset: int) -> Iterator[Token]:
    readings = _beam_search(chances)
    scores = [math.log(chance) + _fluency(labels) for labels, chance, _ in readings]
    best = max(scores)
    odds = [math.exp(score - best) for score in scores]
    labels, seen, frames = readings[scores.index(best)]
    # The readings that the beam let go are evidence of doubt too.
    covered = min(1.0, sum(chance for _, chance, _ in readings))
    start = 0
    for word in labels.split(" "):
        if word:
            core = _core(word)
            agreed = sum(
                weight
                for weight, (other, _, _) in zip(odds, readings, strict=True)
                if core in map(_core, other.split())
            )
            confidence = agreed / sum(odds) * covered * min(1.0, seen) ** 0.15
            first, last = frames[start], frames[start + len(word) - 1]
            yield Token(to_text(word), offset + first, offset + last, round(confidence, 3))
        start += len(word) + 1


def _core(word: str) -> str:
    return word.strip(".,;:'\"‘’“”।-—") or word


def _fluency(labels: str) -> float:
    words = labels.split()
    return LABEL_BONUS * sum(map(len, words)) - LANGUAGE_WEIGHT * sum(map(spelling_cost, words))


def _beam_search(chances: Floats) -> list[tuple[str, float, tuple[int, ...]]]:
    """The likeliest label strings, each with its chance and the frame of each label."""
    options: dict[int, list[tuple[str, float]]] = defaultdict(list)
    rows, columns = np.nonzero(chances >= FAINT)
    for row, column, chance in zip(
        rows.tolist(), columns.tolist(), chances[rows, columns].tolist(), strict=True
    ):
        options[row].append((LABELS[column], chance))
    # A path is its labels so far, and the label of its last frame, which a repeat merges with.
    paths = {("", BLANK): 1.0}
    frames: dict[str, tuple[int, ...]] = {"": ()}
    for frame, choices in options.items():
        likely = choices if len(choices) <= CHOICES else nlargest(CHOICES, choices, itemgetter(1))
        grown: dict[tuple[str, str], float] = defaultdict(float)
        for (labels, last), so_far in paths.items():
            for label, chance in likely:
                longer = labels if label in (BLANK, last) else labels + label
                grown[longer, label] += so_far * chance
                if longer not in frames or (longer is not labels and chance > 0.5):
                    frames[longer] = (*frames[labels], frame)
        paths = grown if len(grown) <= BEAM else dict(nlargest(BEAM, grown.items(), itemgetter(1)))
    totals: dict[str, float] = defaultdict(float)
    for (labels, _), chance in paths.items():
        totals[labels] += chance
    return [(labels, max(chance, 1e-300), frames[labels]) for labels, chance in totals.items()]
