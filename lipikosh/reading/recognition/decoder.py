"""From the recogniser's frames to words: greedily where it is sure, and else by their spelling."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from operator import itemgetter

import numpy as np

from lipikosh.image import Floats
from lipikosh.reading.recognition.alphabet import BLANK, INDEX, LABELS, UNKNOWN, to_text
from lipikosh.reading.recognition.beam import Candidate, Choices, beam_search
from lipikosh.reading.recognition.paths import frame_doubts, greedy_runs
from lipikosh.reading.recognition.script_choice import keep_words_to_one_script, script_counts
from lipikosh.reading.recognition.spelling import is_listed, next_cost, spelling_cost

__all__ = ["Token", "decode", "script_counts", "sure_labels"]

FAINT = 0.01
"""Labels less likely than this in a frame are not tried."""
MOST_CHOICES = 5
"""Labels tried in one frame."""
LANGUAGE_WEIGHT = 0.45
"""What spelling counts for beside the picture. The network has learned some of it already."""
LABEL_BONUS = 1.4
"""Spelling costs grow with length. This keeps them from favouring readings that drop letters."""
LONGEST = 120
"""Frames without a certain space are searched this many at a time."""
SPACE_EDGE, CERTAIN_SPACE, LIKELY_SPACE = 0.02, 0.9, 0.3
"""A space spreads over the frames above the first; their sum makes it certain or, past `LONGEST`
frames, a fair place to cut."""
SURE = 0.02
"""Under this much doubt no word is searched further."""
SURE_IF_LISTED, LISTED_DOUBT = 0.3, 0.12
"""A word of the lexicon is not searched further under this much doubt, and keeps this share of it:
most of its rivals would be no words."""
UNKNOWN_TRUST = 0.2
"""The mark of an unknown script is no letter. A word that bears it keeps this much probability."""

SPACE = INDEX[" "]
_IS_WRITTEN = np.array([label not in (BLANK, " ", UNKNOWN) for label in LABELS], float)
_SPACES = re.compile(b"\1+")


@dataclass(frozen=True, slots=True)
class Token:
    text: str
    first: int
    last: int
    """The frames of its first and last label."""
    confidence: float
    """The probability that the whole word is right."""
    mean_probability: float
    """How plainly a typical label of it was seen, which tells text from what is not text."""


def sure_labels(probabilities: Floats) -> float:
    """About how many labels are plain to see. It needs no search, as `decode` does."""
    shown, starts, _, peaks = greedy_runs(probabilities)
    return float(_IS_WRITTEN[shown[starts]] * peaks @ peaks)


def decode(probabilities: Floats, shares: Mapping[str, float]) -> list[Token]:
    """`shares` gives each script that may appear its share of the surrounding text."""
    if probabilities[:, 0].min() > 1 - FAINT:  # a speck, or a bit of an ornament
        return []
    probabilities = probabilities.copy()
    probabilities[:, 0] += UNKNOWN_TRUST * probabilities[:, INDEX[UNKNOWN]]
    probabilities[:, INDEX[UNKNOWN]] = 0
    keep_words_to_one_script(probabilities, shares)
    spans, greedy = _spans(probabilities), greedy_runs(probabilities)
    path, doubts = greedy.path(), frame_doubts(probabilities, greedy)
    starts = [start for start, _ in spans]
    firsts, frames = path.frames.searchsorted(starts).tolist(), path.frames.tolist()
    tokens: list[Token] = []
    for (start, end), (first, after), doubt in zip(
        spans,
        pairwise([*firsts, len(frames)]),
        np.add.reduceat(doubts, starts).tolist(),
        strict=True,
    ):
        word = path.labels[first:after]
        listed = doubt < SURE_IF_LISTED and is_listed(word)
        if " " in word or not (listed or doubt < SURE):
            choices = _choices(probabilities[start:end])
            tokens += _words(beam_search(_changes(choices, start), _promise))
        elif word:
            confidence = 1 - doubt * (LISTED_DOUBT if listed else 1)
            place = frames[first], frames[after - 1]
            tokens.append(Token(to_text(word), *place, round(confidence, 3), 1 - doubt / len(word)))
    return tokens


def _spans(probabilities: Floats) -> list[tuple[int, int]]:
    """The runs of frames between certain spaces, which are blanked."""
    spaces = probabilities[:, SPACE]
    cuts, values, moved = [0], spaces.tolist(), np.zeros(len(spaces), np.float32)
    no_label = spaces + probabilities[:, 0] > 0.5  # a raised digit squeezes between two spaces
    for run in _SPACES.finditer(((spaces > SPACE_EDGE) & no_label).tobytes()):
        start, end = run.span()
        spread = values[start:end]
        if sum(spread) > (CERTAIN_SPACE if start - cuts[-1] < LONGEST else LIKELY_SPACE):
            cuts.append(start + spread.index(max(spread)))
            moved[start:end] = spread
    probabilities[:, 0] += moved
    spaces -= moved
    return [(start, end) for start, end in pairwise([*cuts, len(probabilities)]) if end > start]


def _choices(probabilities: Floats) -> list[Choices]:
    """For each frame, its few likely labels, best first."""
    places = np.flatnonzero(probabilities >= FAINT)
    likely = zip(probabilities.ravel()[places].tolist(), places.tolist(), strict=True)
    choices: list[Choices] = [[] for _ in range(len(probabilities))]
    for value, place in sorted(likely, key=itemgetter(0), reverse=True):
        frame, label = divmod(place, len(LABELS))
        if len(choices[frame]) < MOST_CHOICES:
            choices[frame].append((LABELS[label], 1 if value > 1 - FAINT else value))
    return [some or [(BLANK, FAINT)] for some in choices]


def _changes(choices: list[Choices], start: int) -> Iterator[tuple[int, Choices]]:
    """The frames of a span, less those that only repeat a certainty."""
    last: Choices = [(BLANK, 1)]
    for frame, some in enumerate(choices, start):
        if some != last or last[0][1] < 1:
            last = some
            yield frame, last


def _words(candidates: list[Candidate]) -> Iterator[Token]:
    # The readings that the beam let go are evidence of doubt too.
    covered = min(1.0, sum(candidate.chance for candidate in candidates))
    if len(candidates) == 1:
        scores = [0.0]
    else:
        scores = [math.log(c.chance) + _fluency(c.labels) for c in candidates]
    top = max(scores)
    best = candidates[scores.index(top)]
    odds = {c.labels: math.exp(score - top) for c, score in zip(candidates, scores, strict=True)}
    mean_probability = min(1.0, best.chance) ** (1 / max(1, len(best.labels)))
    start = 0
    for word in best.labels.split(" "):
        if word:
            core = _core(word)
            agreed = sum([odd for other, odd in odds.items() if core in map(_core, other.split())])
            confidence = agreed / sum(odds.values()) * covered**0.5
            first, last = best.frames[start], best.frames[start + len(word) - 1]
            yield Token(to_text(word), first, last, round(confidence, 3), mean_probability)
        start += len(word) + 1


def _core(word: str) -> str:
    return word.strip(".,;:'\"‘’“”।-—") or word


def _fluency(labels: str) -> float:
    words = labels.split()
    return LABEL_BONUS * sum(map(len, words)) - LANGUAGE_WEIGHT * sum(map(spelling_cost, words))


@lru_cache(maxsize=100_000)
def _promise(labels: str) -> float:
    if not labels:
        return 0.0
    return _promise(labels[:-1]) + LABEL_BONUS - LANGUAGE_WEIGHT * next_cost(labels)
