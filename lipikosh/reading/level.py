"""Where lines would lie if the page were flat and straight."""

from collections.abc import Sequence

import numpy as np

from lipikosh.box import Box
from lipikosh.reading.strip import Floats
from lipikosh.reading.track import Track, slope_of


def level_frames(tracks: Sequence[Track]) -> list[Box]:
    """Undo the page's skew, then the fan and bow that a camera and a binding give its lines."""
    if not tracks:
        return []
    angle = slope_of(tracks)
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    curves = [track.points @ turn for track in tracks]
    everything = np.vstack(curves)
    centre, size = everything.mean(axis=0), max(1.0, float(np.ptp(everything, axis=0).max()))
    curves = [(curve - centre) / size for curve in curves]
    # Along one line the bend must account for every change of height. Damping keeps it mild
    # where there are few long lines to go by.
    steps = np.vstack([_bends(curve) - _bends(curve).mean(axis=0) for curve in curves])
    rises = np.concatenate([curve[:, 1] - curve[:, 1].mean() for curve in curves])
    bend = np.linalg.solve(steps.T @ steps + 1e-3 * np.eye(steps.shape[1]), steps.T @ rises)
    frames = []
    for track, curve in zip(tracks, curves, strict=True):
        middle = size * float(np.mean(curve[:, 1] - _bends(curve) @ bend))
        left, right = size * curve[:, 0].min(), size * curve[:, 0].max()
        half = max(1, 0.85 * track.body)
        frames.append(Box(round(left), round(middle - half), round(right), round(middle + half)))
    return frames


def _bends(curve: Floats) -> Floats:
    x, y = curve.T
    return np.stack([x, x * y, x * x, x * x * y, x * y * y], axis=1)
