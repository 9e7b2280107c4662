"""Reading the lines on given centrelines, with further attempts where the first is in doubt."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import regex

from lipikosh.box import Box
from lipikosh.image import Floats, Image
from lipikosh.page import Line, Word
from lipikosh.reading.centreline import Centreline
from lipikosh.reading.recognition import latin
from lipikosh.reading.recognition.cutting import MARGIN, LineGeometry, Pyramid, Strip
from lipikosh.reading.recognition.decoder import Token, decode, sure_labels
from lipikosh.reading.recognition.legibility import Legibility
from lipikosh.reading.recognition.numerals import with_numbers
from lipikosh.reading.recognition.punctuation import tidied
from lipikosh.reading.recognition.recogniser import MODEL, Recogniser
from lipikosh.reading.recognition.script_choice import PageScripts, unknown_share
from lipikosh.reading.recognition.strip import STRIDE, to_ink
from lipikosh.reading.recognition.words import place_words
from lipikosh.scripts import ROMAN

# Mean probabilities of a line's labels.
ILLEGIBLE = 0.55
"""Under this, a line may be anything: print of the other polarity reads so."""
LEGIBLE = 0.7
"""From here a line is surely text the right way round, and counts towards the page's scripts."""
FAIR = 0.8
"""Under this, the line's direction and measured size are doubted."""
CLEAR = 0.88
"""From here another cut seldom reads better."""
TEXT_FLOOR, CHANCE_MARGIN = 0.36, 0.5
"""Texture reads at up to the floor, plus the margin over the root of its number of letters."""
OVERRULES, OVERRULES_INDIC = 0.8, 0.9
"""What the Latin model needs to replace a reading, and one that is mostly in another script."""

BATCH = 32
"""Lines that go through each stage together, so that it stays in the processor's caches."""
SPECK = 60
"""Pixels of strip. Where one so short shows nothing either way round, more tries only invent."""
FOREIGN = 0.5
"""A line with more than this share of its words in an unknown script is not read at all."""
CERTAIN = 0.97
"""The confidence of every word from which a second opinion is not worth its cost."""
FEW_LETTERS = 3
"""So many labels of another script may be Latin ones misread."""
LATIN_X_SHARE = 0.55
"""The share of the Latin model's rows that the x-height fills, as in its training."""
LATIN_LENGTH = 0.6
"""A second opinion with under this share of the letters has skipped some."""
STEEP = 0.8
"""The sine of the slope (53°) from which lettering may run either way."""
SAME_SIZE = (0.8, 1.2)
"""Ratios of two x-heights between which the recogniser reads alike."""
CONDENSED, WIDEN, NARROW = 11, 1.35, 0.7
"""Strokes under so many pixels apart are condensed. The factors bring either kind to normal."""
ENLARGE = 0.88
"""The factor on the x-height for a second try, as heavy type measures too high."""

NOT_LATIN = regex.compile(r"[^\p{Latin}\p{Common}]")
LETTER = regex.compile(r"[\p{L}\p{M}\p{N}]")


@dataclass(frozen=True, slots=True)
class LineProbabilities:
    """What the recogniser sees in a line, before the costly search for its words."""

    geometry: LineGeometry
    strip: Strip
    ink: Floats
    probabilities: Floats
    sure_labels: float

    @property
    def unknown_share(self) -> float:
        return unknown_share(self.probabilities.sum(axis=0))


@dataclass(frozen=True)
class Hypothesis:
    """One attempt at one line."""

    geometry: LineGeometry
    strip: Strip
    ink: Floats
    sure_labels: float
    tokens: list[Token]
    unknown_share: float = 0
    """Of its words, in a script that the recogniser does not read."""

    @property
    def is_foreign(self) -> bool:
        return self.unknown_share > FOREIGN

    @cached_property
    def text(self) -> str:
        return "".join(token.text for token in self.tokens)

    @cached_property
    def mean_probability(self) -> float:
        return sum(len(t.text) * t.mean_probability for t in self.tokens) / max(1, len(self.text))

    @property
    def score(self) -> float:
        """Letters count in full if sure and in a likely word, and hardly at all if guessed."""
        return sum(
            len(t.text) * t.mean_probability**2 * (1 + t.confidence) / 2 for t in self.tokens
        )

    @cached_property
    def is_text(self) -> bool:
        """A few letters turn up by chance in any picture: the fewer, the surer they must be."""
        letters = len(LETTER.findall(self.text))
        if self.is_foreign:
            return False
        return letters > 0 and self.mean_probability > TEXT_FLOOR + CHANCE_MARGIN / letters**0.5


class LineReader:
    """Reads the lines of one page, and learns its scripts as it goes."""

    def __init__(self, image: Image, languages: Collection[str], model: Path = MODEL) -> None:
        self.pyramid = Pyramid(image)
        self.recognise = Recogniser(model)
        self.scripts = PageScripts(languages)
        self.hypotheses: dict[Centreline, Hypothesis] = {}
        self.legibility = Legibility()

    def read(self, centrelines: Sequence[Centreline], *, finish: bool = False) -> list[Hypothesis]:
        """The first attempt at each line. `finish` is for lines that may stop inside a word."""
        # Long lines go first: they show the script in which to take the short ones.
        unread = [line for line in dict.fromkeys(centrelines) if line not in self.hypotheses]
        unread.sort(key=lambda line: -line.slenderness)
        for start in range(0, len(unread), BATCH):
            batch = unread[start : start + BATCH]
            geometries = [self.pyramid.measure(line, finish=finish) for line in batch]
            for line, recognised in zip(batch, self._all_recognised(geometries), strict=True):
                self.hypotheses[line] = hypothesis = self._spelled(recognised)
                if hypothesis.is_text:
                    self.legibility.add(hypothesis.tokens)
        return [self.hypotheses[centreline] for centreline in centrelines]

    def read_known(self, centreline: Centreline, *, light_on_dark: bool) -> Hypothesis:
        """One attempt at a centreline whose polarity need not be guessed."""
        return self.attempt(replace(self.pyramid.measure(centreline), light_on_dark=light_on_dark))

    def attempt(self, geometry: LineGeometry) -> Hypothesis:
        return self._spelled(self.recognised(geometry))

    def recognised(self, geometry: LineGeometry) -> LineProbabilities:
        return self._all_recognised([geometry])[0]

    def _all_recognised(self, geometries: list[LineGeometry]) -> list[LineProbabilities]:
        strips = [self.pyramid.strip(geometry) for geometry in geometries]
        inks = [to_ink(strip.pixels) for strip in strips]
        seen = [self.recognise(ink) for ink in inks]
        return list(map(LineProbabilities, geometries, strips, inks, seen, map(sure_labels, seen)))

    def _spelled(self, recognised: LineProbabilities) -> Hypothesis:
        probabilities, counts = recognised.probabilities, recognised.probabilities.sum(axis=0)
        self.scripts.favour_language(probabilities, counts)
        tokens = with_numbers(tidied(decode(probabilities, self.scripts.shares(counts))))
        hypothesis = Hypothesis(
            recognised.geometry,
            recognised.strip,
            recognised.ink,
            recognised.sure_labels,
            tokens,
            unknown_share(counts),
        )
        if hypothesis.mean_probability > LEGIBLE or hypothesis.is_foreign:
            self.scripts.counts += counts
        return hypothesis

    def improved(self, best: Hypothesis, *, is_print: bool = False) -> Hypothesis:
        """Cut a doubtful line in other ways, and keep each change that reads better."""
        for change in CHANGES_IN_PRINT if is_print else CHANGES:
            if change.suits(best) and (other := change.geometry(best)):
                recognised = self.recognised(other)
                if recognised.sure_labels > best.sure_labels:
                    best = max(best, self._spelled(recognised), key=lambda each: each.score)
        return best

    def second_opinion(self, hypothesis: Hypothesis) -> Hypothesis:
        """The large Latin model's reading, if the line may be Latin and that model is sure."""
        text = hypothesis.text
        indic = len(NOT_LATIN.findall(text)) > len(text) / 2
        if ROMAN.code not in self.scripts.scripts or _has_other_script(hypothesis):
            return hypothesis
        if text and min(token.confidence for token in hypothesis.tokens) > CERTAIN:
            return hypothesis
        centreline = hypothesis.geometry.centreline
        cut = self.pyramid.cut(
            centreline.extended(MARGIN * centreline.x_height),
            latin.ROWS,
            LATIN_X_SHARE * latin.ROWS,
        )
        frames = max(1, hypothesis.ink.shape[1] // STRIDE)
        other = replace(hypothesis, tokens=latin.read_latin(cut.pixels, frames), unknown_share=0)
        enough = len(other.text) >= (LATIN_LENGTH * len(text) if hypothesis.is_text else 2)
        needed = OVERRULES_INDIC if indic else OVERRULES
        if not (enough and other.mean_probability > needed):
            return hypothesis
        return replace(other, tokens=_with_certain_words(other.tokens, hypothesis.tokens))

    def line(self, hypothesis: Hypothesis, *, expected: bool = False) -> Line | None:
        """The reading as a line of the page, if it is text or `expected` to be by its place."""
        if not (hypothesis.is_text or (expected and hypothesis.tokens)):
            return None
        boxes = place_words(hypothesis.tokens, hypothesis.strip, hypothesis.ink)
        size = self.pyramid.width, self.pyramid.height
        texts = self.scripts.settled([token.text for token in hypothesis.tokens])
        trust = self.scripts.trust(hypothesis.unknown_share) * self.legibility.trust
        words = [
            Word(box.clipped(*size), text, round(token.confidence * trust, 3))
            for box, text, token in zip(boxes, texts, hypothesis.tokens, strict=True)
        ]
        return Line(Box.around(word.box for word in words), tuple(words))


def _has_other_script(hypothesis: Hypothesis) -> bool:
    """Whether it plainly has letters that the Latin model would lose, be it only in one word."""
    legible = [token.text for token in hypothesis.tokens if token.mean_probability > LEGIBLE]
    return len(NOT_LATIN.findall("".join(legible))) > FEW_LETTERS


def _with_certain_words(theirs: list[Token], ours: list[Token]) -> list[Token]:
    """The Latin model has no lexicon, and so takes an O for a nought."""
    spelled = {t.text.replace("O", "0"): t.text for t in ours if t.confidence > CERTAIN}
    return [replace(token, text=spelled.get(token.text, token.text)) for token in theirs]


def _inverted(hypothesis: Hypothesis) -> LineGeometry:
    return replace(hypothesis.geometry, light_on_dark=not hypothesis.geometry.light_on_dark)


def _reversed(hypothesis: Hypothesis) -> LineGeometry | None:
    """Lettering that runs up or down, as on a spine, may run either way."""
    centreline = hypothesis.geometry.centreline
    steep = abs(centreline.direction[1]) > STEEP
    return replace(hypothesis.geometry, centreline=centreline.reversed()) if steep else None


def _as_found(hypothesis: Hypothesis) -> LineGeometry | None:
    geometry = hypothesis.geometry
    differs = (
        not SAME_SIZE[0] < geometry.rough.x_height / geometry.centreline.x_height < SAME_SIZE[1]
    )
    return replace(geometry, centreline=geometry.rough) if differs else None


def _respaced(hypothesis: Hypothesis) -> LineGeometry:
    """Widen condensed lettering, and narrow extended lettering."""
    strokes = hypothesis.ink[len(hypothesis.ink) // 2] > 0.5
    pitch = len(strokes) / max(1, int((strokes[1:] > strokes[:-1]).sum()))
    return replace(hypothesis.geometry, stretch=WIDEN if pitch < CONDENSED else NARROW)


def _enlarged(hypothesis: Hypothesis) -> LineGeometry:
    centreline = hypothesis.geometry.centreline
    return replace(
        hypothesis.geometry, centreline=replace(centreline, x_height=ENLARGE * centreline.x_height)
    )


class Change(NamedTuple):
    """Another way to cut a line, and when it is tried."""

    geometry: Callable[[Hypothesis], LineGeometry | None]
    below: float
    """The mean probability under which it is."""
    on_specks: bool = False
    on_digits: bool = False
    """A lone digit's doubt is mostly over its script, which no other cut can settle."""

    def suits(self, hypothesis: Hypothesis) -> bool:
        if not hypothesis.tokens and hypothesis.ink.shape[1] < SPECK:
            return self.on_specks
        is_digit = len(hypothesis.text) == 1 and hypothesis.text.isdecimal()
        return hypothesis.mean_probability < self.below and (self.on_digits or not is_digit)


CHANGES = (
    Change(_inverted, LEGIBLE, on_specks=True),
    Change(_reversed, FAIR),
    Change(_as_found, FAIR, on_digits=True),
    Change(_respaced, CLEAR),
    Change(_enlarged, CLEAR),
)
CHANGES_IN_PRINT = (
    Change(_inverted, ILLEGIBLE),
    Change(_reversed, FAIR),
    Change(_as_found, FAIR, on_digits=True),
    Change(_respaced, LEGIBLE),
)
"""Print is doubtful from wear, and the best of many cuts of it is only the boldest guess."""
