"""Single paths through the recogniser's frames: the likeliest of all, and that of a known text."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from lipikosh.image import Floats
from lipikosh.reading.recognition.alphabet import INDEX, LABELS

FLOOR = 1e-6
"""The least probability that a label is given, so that a wrong letter cannot bar a whole text."""


class LabelPath(NamedTuple):
    labels: str
    frames: NDArray[np.intp]
    """Where each label begins."""
    peaks: Floats
    """The highest probability of each."""


class Runs(NamedTuple):
    """The runs of frames in which a path shows one label, or the blank."""

    shown: NDArray[np.intp]
    """Each frame's label."""
    starts: NDArray[np.intp]
    chances: Floats
    """The probability of each frame's label."""
    peaks: Floats
    """The highest of those in each run."""

    @classmethod
    def of(cls, probabilities: Floats, shown: NDArray[np.intp], states: NDArray[np.intp]) -> Self:
        """A run ends where the `states` change."""
        is_start = np.empty(len(states), bool)
        is_start[0] = True
        np.not_equal(states[1:], states[:-1], out=is_start[1:])
        starts, chances = is_start.nonzero()[0], _at(probabilities, shown)
        return cls(shown, starts, chances, np.maximum.reduceat(chances, starts))

    def path(self) -> LabelPath:
        labels = self.shown[self.starts]
        kept = labels.nonzero()[0]
        text = "".join([LABELS[label] for label in labels[kept].tolist()])
        return LabelPath(text, self.starts[kept], self.peaks[kept])


def greedy_runs(probabilities: Floats) -> Runs:
    best = probabilities.argmax(axis=1)
    return Runs.of(probabilities, best, best)


def greedy_path(probabilities: Floats) -> LabelPath:
    return greedy_runs(probabilities).path()


def frame_doubts(probabilities: Floats, greedy: Runs) -> Floats:
    """For each frame, about how likely it is to make the greedy path's text wrong.

    Where a label begins and ends is always in doubt, and changes no text, so that is not counted.
    """
    best, starts, top, peaks = greedy
    padded = np.concatenate([best[:1], best, best[-1:]])
    before, after = padded[:-2], padded[2:]
    doubts = 1 - top - _at(probabilities, before) * (before != best)
    doubts -= _at(probabilities, after) * ((after != best) & (after != before))
    # A label must be there at all, and so must a blank that keeps two alike apart.
    needed = (best + (before == after) * before)[starts] > 0
    doubts[starts] = np.maximum(doubts[starts], (1 - peaks) * needed)
    return np.asarray(doubts, np.float32)


def forced_path(probabilities: Floats, labels: str) -> LabelPath | None:
    """The Viterbi alignment of the labels, or None if they are too many for the frames."""
    states = np.zeros(2 * len(labels) + 1, np.intp)  # a blank stands before and after each label
    states[1::2] = [INDEX[label] for label in labels]
    costs = -np.log(probabilities[:, states] + FLOOR)
    no_skip = np.where(np.r_[False, False, states[2:] != states[:-2]], 0, np.inf)[: len(states)]
    options = np.full((3, len(states)), np.inf)
    total = np.where(np.arange(len(states)) < 2, costs[0], np.inf)
    moves = np.zeros(costs.shape, np.intp)
    for frame in range(1, len(costs)):
        options[0], options[1, 1:], options[2, 2:] = total, total[:-1], total[:-2] + no_skip[2:]
        moves[frame], total = options.argmin(axis=0), options.min(axis=0) + costs[frame]
    state = len(states) - 1 - int(total[:-3:-1].argmin())
    if np.isinf(total[state]):
        return None
    visited = np.zeros(len(costs), np.intp)
    for frame in reversed(range(len(costs))):
        visited[frame] = state
        state -= moves[frame, state]
    return Runs.of(probabilities, states[visited], visited).path()


def _at(probabilities: Floats, labels: NDArray[np.intp]) -> Floats:
    """Each frame's probability for one label."""
    return probabilities.take(np.arange(0, probabilities.size, probabilities.shape[1]) + labels)
