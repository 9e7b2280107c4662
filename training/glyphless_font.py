"""Make the font of a searchable PDF's text layer: `python -m training.glyphless_font`.

Its one glyph stands for every character. The glyph is never painted, but it is a full box, since
viewers take the shape of a selection from its outline.
"""

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from lipikosh.formats.pdf.text_layer import ADVANCE, EM, FONT_FILE, FONT_NAME


def main() -> None:
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in ((0, EM), (ADVANCE, EM), (ADVANCE, 0)):
        pen.lineTo(corner)
    pen.closePath()
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "box": pen.glyph()}

    builder = FontBuilder(EM, isTTF=True)
    builder.updateHead(created=0, modified=0)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (ADVANCE, 0)))
    builder.setupHorizontalHeader(ascent=EM, descent=0)
    builder.setupNameTable({"familyName": FONT_NAME, "styleName": "Regular", "psName": FONT_NAME})
    builder.setupPost(keepGlyphNames=False)
    builder.save(FONT_FILE)


if __name__ == "__main__":
    main()
