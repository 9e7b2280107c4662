"""Running the line recogniser: from a strip to the probability of each label in each frame."""

from functools import cache
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

from lipikosh.errors import UsageError
from lipikosh.image import Floats
from lipikosh.reading.recognition.alphabet import BLANK, INDEX, LABELS
from lipikosh.reading.recognition.strip import STRIDE
from lipikosh.reading.runtime import SHIPPED, open_model

MODEL = SHIPPED / "reader.onnx"
FORMAT = "1"
"""Stands for the strip's geometry, with which a model must have been trained."""


class Recogniser:
    """A model states its own labels, so one that knows fewer scripts than we do still reads."""

    def __init__(self, path: Path = MODEL) -> None:
        self.session = open_model(path)
        notes = self.session.get_modelmeta().custom_metadata_map
        self.labels: str = BLANK + notes.get("labels", "")
        is_ours = notes.get("lipikosh_format") == FORMAT and set(self.labels) <= set(LABELS)
        if not is_ours or self.session.get_outputs()[0].shape[-1] != len(self.labels):
            raise UsageError(f"{path}: this is not a line recogniser that this Lipikosh can use.")

    def __call__(self, ink: Floats) -> Floats:
        """Frames × `LABELS`."""
        own: Floats = self.session.run(None, {"ink": batch_of(ink)})[0]
        if self.labels == LABELS:
            return own
        probabilities = np.zeros((len(own), len(LABELS)), np.float32)
        probabilities[:, _columns(self.labels)] = own
        return probabilities


def batch_of(ink: Floats) -> Floats:
    """A strip as the network takes it: a whole number of frames long."""
    padded = cv2.copyMakeBorder(ink, 0, 0, 0, -ink.shape[1] % STRIDE, cv2.BORDER_CONSTANT, value=0)
    return np.asarray(padded, np.float32)[None, None]


@cache
def _columns(labels: str) -> NDArray[np.intp]:
    return np.array([INDEX[label] for label in labels])
