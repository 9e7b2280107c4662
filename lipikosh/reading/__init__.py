"""Finding, ordering and reading lines of text."""

from collections.abc import Collection, Sequence

from lipikosh.box import Box
from lipikosh.image import Image
from lipikosh.page import Line
from lipikosh.reading import language, recogniser
from lipikosh.reading.lines import LineReader
from lipikosh.reading.runtime import version_of
from lipikosh.reading.track import Track


def read_boxes(image: Image, boxes: Sequence[Box], languages: Collection[str]) -> list[Line | None]:
    """Read boxes that each hold one line or word. None stands where there is no text."""
    reader = LineReader(image, languages)
    return [reader.line(reading) for reading in reader.read([Track.through(b) for b in boxes])]


def reader_version() -> str:
    return f"{version_of(recogniser.MODEL)}-{version_of(language.MODEL)}"
