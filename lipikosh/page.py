"""The page model, and its round trip through the page record (`page.json`)."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeAlias

from lipikosh.box import Box

SCHEMA = 1

Record: TypeAlias = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Glyph:
    box: Box
    text: str = ""

    def to_record(self) -> Record:
        return {"box": list(self.box), "text": self.text}

    @classmethod
    def from_record(cls, record: Record) -> Self:
        return cls(Box(*record["box"]), record["text"])


@dataclass(frozen=True, slots=True)
class Word:
    """A run of text between spaces. Its text is empty if it was cut out but not read."""

    box: Box
    text: str = ""
    confidence: float = 0.0
    glyphs: tuple[Glyph, ...] = ()

    def to_record(self) -> Record:
        return {
            "box": list(self.box),
            "text": self.text,
            "confidence": self.confidence,
            "glyphs": [glyph.to_record() for glyph in self.glyphs],
        }

    @classmethod
    def from_record(cls, record: Record) -> Self:
        glyphs = tuple(map(Glyph.from_record, record["glyphs"]))
        return cls(Box(*record["box"]), record["text"], record["confidence"], glyphs)


@dataclass(frozen=True, slots=True)
class Line:
    """Words in reading order. `details` holds JSON values that only some pipelines measure."""

    box: Box
    words: tuple[Word, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words if word.text)

    def to_record(self) -> Record:
        words = [word.to_record() for word in self.words]
        return {"box": list(self.box), "text": self.text, "words": words, **self.details}

    @classmethod
    def from_record(cls, record: Record) -> Self:
        details = {key: record[key] for key in record if key not in ("box", "text", "words")}
        return cls(Box(*record["box"]), tuple(map(Word.from_record, record["words"])), details)


@dataclass(frozen=True, slots=True)
class Region:
    """A block of text: a paragraph, a column, a caption, a sign."""

    box: Box
    lines: tuple[Line, ...] = ()

    @property
    def text(self) -> str:
        return "\n".join(text for line in self.lines if (text := line.text))

    def mapped(self, move: Callable[[Box], Box]) -> "Region":
        """The same text with every box in it moved, as from a working copy back to the page."""

        def word(old: Word) -> Word:
            glyphs = tuple(replace(glyph, box=move(glyph.box)) for glyph in old.glyphs)
            return replace(old, box=move(old.box), glyphs=glyphs)

        def line(old: Line) -> Line:
            return replace(old, box=move(old.box), words=tuple(map(word, old.words)))

        return Region(move(self.box), tuple(map(line, self.lines)))

    def to_record(self) -> Record:
        return {"box": list(self.box), "lines": [line.to_record() for line in self.lines]}

    @classmethod
    def from_record(cls, record: Record) -> Self:
        return cls(Box(*record["box"]), tuple(map(Line.from_record, record["lines"])))


@dataclass(frozen=True, slots=True)
class Page:
    """What a pipeline found on one page. Boxes are pixels of the page as a viewer shows it."""

    source: str
    page: int
    width: int
    height: int
    pipeline: str
    regions: tuple[Region, ...] = ()
    rotation: int = 0
    """How far the text is turned clockwise from upright: 0, 90, 180 or 270 degrees."""
    dpi: float | None = None
    """The resolution that the file states, if it states a believable one."""
    options: Mapping[str, Any] = field(default_factory=dict)
    models: Mapping[str, str] = field(default_factory=dict)

    @property
    def text(self) -> str:
        return "\n\n".join(text for region in self.regions if (text := region.text))

    @property
    def lines(self) -> Iterator[Line]:
        return (line for region in self.regions for line in region.lines)

    @property
    def words(self) -> Iterator[Word]:
        return (word for line in self.lines for word in line.words)

    @property
    def confidence(self) -> float | None:
        """The mean over the words that were read, or None if there are none."""
        scores = [word.confidence for word in self.words if word.text]
        return sum(scores) / len(scores) if scores else None

    def to_record(self) -> Record:
        return {
            "schema": SCHEMA,
            "source": self.source,
            "page": self.page,
            "width": self.width,
            "height": self.height,
            "pipeline": self.pipeline,
            "options": dict(self.options),
            "models": dict(self.models),
            "rotation": self.rotation,
            "dpi": self.dpi,
            "text": self.text,
            "regions": [region.to_record() for region in self.regions],
        }

    @classmethod
    def from_record(cls, record: Record) -> Self:
        return cls(
            source=record["source"],
            page=record["page"],
            width=record["width"],
            height=record["height"],
            pipeline=record["pipeline"],
            regions=tuple(map(Region.from_record, record["regions"])),
            rotation=record.get("rotation", 0),
            dpi=record.get("dpi"),
            options=record.get("options", {}),
            models=record.get("models", {}),
        )
