"""ALTO 4, the format of most libraries' viewers."""

from lipikosh.box import Box
from lipikosh.formats.markup import (
    Element,
    add,
    language,
    root,
    serialised,
    settings,
    software_version,
)
from lipikosh.formats.parts import named
from lipikosh.page import Line, Page, Word

NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
_SCHEMA = "http://www.loc.gov/standards/alto/v4/alto-4-2.xsd"


def alto(page: Page) -> bytes:
    document = root("alto", NAMESPACE, _SCHEMA)
    _describe(add(document, "Description"), page)
    sheet = add(
        add(document, "Layout"),
        "Page",
        ID=f"p{page.page:04}",
        PHYSICAL_IMG_NR=page.page,
        WIDTH=page.width,
        HEIGHT=page.height,
        PC=None if page.confidence is None else round(page.confidence, 4),
    )
    space = add(sheet, "PrintSpace", **_place(Box(0, 0, page.width, page.height)))
    anticlockwise = -page.rotation % 360 or None
    for region_id, region in named(page.regions):
        block = add(space, "TextBlock", ID=region_id, ROTATION=anticlockwise, **_place(region.box))
        for line_id, line in named(region.lines, region_id):
            _line(block, line_id, line)
    return serialised(document)


def _describe(description: Element, page: Page) -> None:
    add(description, "MeasurementUnit", "pixel")
    add(add(description, "sourceImageInformation"), "fileName", page.source)
    processing = add(description, "Processing", ID="ocr")
    add(processing, "processingStepSettings", settings(page))
    software = add(processing, "processingSoftware")
    add(software, "softwareName", "Lipikosh")
    add(software, "softwareVersion", software_version())


def _line(block: Element, line_id: str, line: Line) -> None:
    element = add(block, "TextLine", ID=line_id, LANG=language(line.text), **_place(line.box))
    # ALTO has no line without a String.
    for word_id, word in named(line.words or (Word(line.box),), line_id):
        if len(element):
            add(element, "SP")
        confidence = round(word.confidence, 4) if word.text else None
        place = _place(word.box)
        string = add(element, "String", ID=word_id, CONTENT=word.text, WC=confidence, **place)
        # An ALTO glyph is exactly one code point, which a conjunct or an unread shape is not.
        if all(len(glyph.text) == 1 for glyph in word.glyphs):
            for glyph_id, glyph in named(word.glyphs, word_id):
                add(string, "Glyph", ID=glyph_id, CONTENT=glyph.text, **_place(glyph.box))


def _place(box: Box) -> dict[str, int]:
    return {"HPOS": box.left, "VPOS": box.top, "WIDTH": box.width, "HEIGHT": box.height}
