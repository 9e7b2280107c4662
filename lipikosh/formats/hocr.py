"""hOCR 1.2: XHTML that a browser shows as text, with the boxes in `title` attributes."""

import re

from lxml import etree

from lipikosh.box import Box
from lipikosh.formats.markup import Element, add, language, root, software_version
from lipikosh.formats.parts import named
from lipikosh.page import Line, Page

NAMESPACE = "http://www.w3.org/1999/xhtml"
_CAPABILITIES = "ocr_page ocr_carea ocr_par ocr_line ocrx_word ocrp_lang ocrp_wconf"


def hocr(page: Page) -> bytes:
    document = root("html", NAMESPACE)
    head = add(document, "head")
    add(head, "meta", charset="utf-8")
    add(head, "title", f"{page.source}, page {page.page}")
    add(head, "meta", name="ocr-system", content=f"Lipikosh {software_version()}")
    add(head, "meta", name="ocr-capabilities", content=_CAPABILITIES)
    sheet = _part(add(document, "body"), "div", "ocr_page", f"p{page.page:04}", _page_title(page))
    angle = f"; textangle {-page.rotation % 360}" if page.rotation else ""
    for region_id, region in named(page.regions):
        area = _part(sheet, "div", "ocr_carea", region_id, _bbox(region.box))
        paragraph = _part(area, "p", "ocr_par", f"{region_id}-p", _bbox(region.box))
        for line_id, line in named(region.lines, region_id):
            _words(_part(paragraph, "span", "ocr_line", line_id, _bbox(line.box) + angle), line)
    etree.indent(document, " ")  # which also puts white space between the words
    return etree.tostring(document, encoding="UTF-8", doctype="<!DOCTYPE html>") + b"\n"


def _words(parent: Element, line: Line) -> None:
    for word_id, word in named(line.words, parent.get("id", "")):
        title = _bbox(word.box) + (f"; x_wconf {round(100 * word.confidence)}" if word.text else "")
        lang = language(word.text)
        add(parent, "span", word.text, class_="ocrx_word", id=word_id, title=title, lang=lang)


def _part(parent: Element, tag: str, kind: str, part_id: str, title: str) -> Element:
    # Empty text keeps the end tag: to a browser, <span/> opens a span and never closes it.
    return add(parent, tag, "", class_=kind, id=part_id, title=title)


def _page_title(page: Page) -> str:
    # Most readers split a title at every semicolon and end a name at any quote.
    image = re.sub('[";]', lambda found: f"%{ord(found[0]):02X}", page.source)
    resolution = f"; scan_res {page.dpi:.0f} {page.dpi:.0f}" if page.dpi else ""
    whole = _bbox(Box(0, 0, page.width, page.height))
    return f'image "{image}"; {whole}; ppageno {page.page - 1}{resolution}'


def _bbox(box: Box) -> str:
    return "bbox {} {} {} {}".format(*box)
