"""What the five published methods share: presets, stage pictures, and the recogniser's check."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar, Literal

import cv2
import numpy as np
from pydantic import Field, model_validator

from lipikosh import reading
from lipikosh.box import Box
from lipikosh.formats.pictures import png
from lipikosh.image import Image
from lipikosh.page import Line
from lipikosh.pipelines.base import Options

RED = (220, 30, 30)


class MethodOptions(Options):
    PAPER: ClassVar[Mapping[str, object]] = {}
    """The options whose default is another under `preset=paper`."""

    preset: Literal["default", "paper"] = Field(
        "default",
        description="paper is the method as published: it cuts text out, with nothing added.",
    )
    stages: bool = Field(False, description="Store a picture of every stage beside the page.")
    min_confidence: float = Field(
        0.5,
        ge=0,
        le=1,
        description="Drop a find that the recogniser reads with less confidence than this. "
        "Not used by preset=paper.",
    )

    @model_validator(mode="before")
    @classmethod
    def _apply_preset(cls, values: dict[str, Any]) -> dict[str, Any]:
        return {**cls.PAPER, **values} if values.get("preset") == "paper" else values

    @property
    def as_published(self) -> bool:
        return self.preset == "paper"


def reader_models(options: MethodOptions) -> dict[str, str]:
    """The `models` of a method whose default calls the line recogniser."""
    return {} if options.as_published else {"reader": reading.reader_version()}


def read_finds(image: Image, boxes: Sequence[Box], options: MethodOptions) -> list[Line | None]:
    """What the recogniser reads in each box, or None where the find is not text."""
    lines = reading.read_boxes(image, boxes, options.languages)
    return [line if line and confidence(line) >= options.min_confidence else None for line in lines]


def confidence(line: Line) -> float:
    """The mean over a line's characters."""
    length = sum(len(word.text) for word in line.words)
    return sum(word.confidence * len(word.text) for word in line.words) / max(1, length)


class Stages:
    """The pictures of a method's stages, by file name. Costs nothing unless they are wanted."""

    def __init__(self, options: MethodOptions) -> None:
        self.wanted = options.stages
        self.files: dict[str, bytes] = {}

    def show(self, name: str, picture: Image) -> Image:
        """Keep a picture as `stage-NN-name.png`, and hand it back."""
        if self.wanted:
            self.files[f"stage-{len(self.files) + 1:02}-{name}.png"] = png(picture)
        return picture

    def show_boxes(self, name: str, picture: Image, boxes: Iterable[Box]) -> None:
        """Keep a picture with boxes drawn on it."""
        if self.wanted:
            canvas, pen = canvas_of(picture)
            for left, top, right, bottom in boxes:
                cv2.rectangle(canvas, (left, top), (right - 1, bottom - 1), RED, pen)
            self.show(name, canvas)


def canvas_of(picture: Image) -> tuple[Image, int]:
    """A copy in colour to draw on, and a width of pen that shows at its size."""
    colour = picture if picture.ndim == 3 else cv2.cvtColor(picture, cv2.COLOR_GRAY2RGB)
    return np.array(colour, np.uint8), 1 + max(picture.shape) // 1000
