"""Reading the lines on given tracks."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from lipikosh.box import Box
from lipikosh.image import Image
from lipikosh.page import Line
from lipikosh.reading.cutting import Sheet, Sighting, Strip
from lipikosh.reading.decoder import Token, decode, script_counts
from lipikosh.reading.recogniser import MODEL, Recogniser
from lipikosh.reading.strip import Floats, to_ink
from lipikosh.reading.track import Track
from lipikosh.reading.words import place_words


@dataclass(frozen=True, slots=True)
class Reading:
    """One attempt at one line."""

    sighting: Sighting
    strip: Strip
    ink: Floats
    tokens: list[Token]

    @property
    def letters(self) -> int:
        return sum(len(token.text) for token in self.tokens)

    @property
    def merit(self) -> float:
        """About how many of its letters are in words that were read right."""
        return sum(len(token.text) * token.confidence for token in self.tokens)

    @property
    def confidence(self) -> float:
        return self.merit / max(1, self.letters)


class LineReader:
    """Reads the lines of one page, and learns its scripts as it goes."""

    def __init__(self, image: Image, languages: Collection[str], model: Path = MODEL) -> None:
        self.sheet = Sheet(image)
        self.recognise = Recogniser(model)
        self.seen = Counter(dict.fromkeys(languages, 0))

    def read(self, tracks: Sequence[Track]) -> list[Reading]:
        # Long lines go first: they show the script in which to take the short ones.
        order = sorted(range(len(tracks)), key=lambda i: -tracks[i].length / tracks[i].body)
        readings = {i: self.attempt(self.sheet.sight(tracks[i])) for i in order}
        return [readings[i] for i in range(len(tracks))]

    def attempt(self, sighting: Sighting, stretch: float = 1) -> Reading:
        strip = self.sheet.strip(sighting, stretch)
        ink = to_ink(strip.pixels)
        chances = self.recognise(ink)
        counts = script_counts(chances)
        self.seen.update({code: round(counts[code]) for code in self.seen})
        shares = {code: count / (1 + self.seen.total()) for code, count in self.seen.items()}
        return Reading(sighting, strip, ink, decode(chances, shares))

    def line(self, reading: Reading) -> Line | None:
        """The reading as a line of the page, if it is believable."""
        if reading.confidence < 0.25:
            return None
        words = [
            replace(word, box=word.box.clipped(self.sheet.width, self.sheet.height))
            for word in place_words(reading.tokens, reading.strip, reading.ink)
        ]
        return Line(Box.around(word.box for word in words), tuple(words))
