"""The default pipeline."""

from lipikosh.image import Image
from lipikosh.pipelines.base import Findings, Options, Pipeline
from lipikosh.reading.detector import detect
from lipikosh.reading.lines import LineReader
from lipikosh.reading.order import arrange


def read(image: Image, options: Options) -> Findings:
    reader = LineReader(image, options.languages)
    tracks = detect(image, min(1.0, 960 / max(image.shape)))
    return Findings(arrange([line for r in reader.read(tracks) if (line := reader.line(r))]))


PIPELINE = Pipeline("read", "Find, order and read the lines of any page or photo.", Options, read)
