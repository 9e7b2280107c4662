import re
import shutil
import subprocess
from contextlib import closing
from dataclasses import replace

import numpy as np
import pikepdf
import PIL.Image
import pypdfium2 as pdfium
import pytest

from lipikosh import Box, Limits, Line, Region, Word
from lipikosh.formats.pdf import write_pdf
from tests.decoding.files import (
    add_page,
    add_scan,
    difference,
    saved,
    scanned_pdf,
    scans,
    sheet,
    tinted,
)
from tests.formats.pages import TEXT, page_of, turned

SCAN = sheet(size=(1200, 800))


def by_pdfium(path):
    with closing(pdfium.PdfDocument(path)) as document:
        return [page.get_textpage().get_text_range().split() for page in document]


def by_poppler(path):
    if not shutil.which("pdftotext"):
        pytest.skip("needs poppler-utils")
    done = subprocess.run(["pdftotext", path, "-"], capture_output=True, encoding="utf-8")
    assert not done.stderr
    return [page.split() for page in done.stdout.split("\f")[:-1]]


def exported(source, *pages):
    target = source.with_name("searchable.pdf")
    write_pdf(target, source, source.name, pages, Limits())
    with pikepdf.open(target) as pdf:
        assert not pdf.check_pdf_syntax()
    return target


def assert_first_word_in_place(path, page):
    """A viewer would outline the word where its box is."""
    with closing(pdfium.PdfDocument(path)) as document:
        shown = document[0]
        text = shown.get_textpage()
        to_pixels = pdfium.PdfPosConv(shown, (0, 0, page.width, page.height, 0)).to_bitmap
        boxes = [text.get_charbox(index) for index in range(len(next(page.words).text))]
        corners = np.array([to_pixels(*box[at : at + 2]) for box in boxes for at in (0, 2)])
    assert np.allclose([*corners.min(axis=0), *corners.max(axis=0)], next(page.words).box, atol=5)


@pytest.mark.parametrize("extract", [by_pdfium, by_poppler])
@pytest.mark.parametrize("quarters", range(4))
def test_words_come_back_in_order_from_an_upright_page(tmp_path, extract, quarters):
    page = page_of()
    for _ in range(quarters):
        page = turned(page)
    (tmp_path / "a.png").write_bytes(saved(np.rot90(SCAN, -quarters), "PNG"))
    target = exported(tmp_path / "a.png", page)
    assert extract(target) == [TEXT.split()]
    assert_first_word_in_place(target, page_of())
    assert difference(scans(target)[0].image, SCAN) == 0


@pytest.mark.parametrize("extract", [by_pdfium, by_poppler])
@pytest.mark.parametrize("slope", [0, -0.03, 0.2])
def test_skewed_columns_with_short_lines_keep_their_order(tmp_path, extract, slope):
    def line(column, row):
        words = []
        for place in range(1 if row % 3 == 2 else 6):
            left = 40 + 580 * column + 86 * place
            top = 100 + 44 * row + round(slope * left) + 3 * (place % 2)
            words.append(Word(Box(left, top, left + 80, top + 34), f"ক{column}{row}{place}"))
        return Line(Box.around(word.box for word in words), tuple(words))

    columns = (tuple(line(column, row) for row in range(8)) for column in range(2))
    regions = tuple(Region(Box.around(each.box for each in lines), lines) for lines in columns)
    page = replace(page_of(), regions=regions)
    (tmp_path / "a.png").write_bytes(saved(SCAN, "PNG"))
    assert extract(exported(tmp_path / "a.png", page)) == [page.text.split()]


def test_the_last_line_of_a_tight_clipping_is_not_lost(tmp_path):
    (tmp_path / "a.png").write_bytes(saved(SCAN[:126], "PNG"))
    target = exported(tmp_path / "a.png", page_of("one two\nthree four", height=126))
    assert by_poppler(target) == [["one", "two", "three", "four"]]


@pytest.mark.parametrize("image", [SCAN, SCAN // 2 + 9, tinted(SCAN)], ids=["1", "L", "RGB"])
def test_a_scan_keeps_every_pixel_and_its_size_on_paper(tmp_path, image):
    (tmp_path / "a.tif").write_bytes(saved(image, "TIFF", dpi=(400, 400)))
    [scan] = scans(exported(tmp_path / "a.tif", page_of()))
    assert difference(scan.image, image) == 0
    assert scan.dpi == 400


@pytest.mark.parametrize(("kind", "tag"), [("JPEG2000", 1), *(("JPEG", n) for n in range(1, 9))])
def test_a_photograph_keeps_every_byte_and_is_shown_upright(tmp_path, kind, tag):
    exif = PIL.Image.Exif()
    exif[PIL.ExifTags.Base.Orientation] = tag
    source = tmp_path / "photo"
    source.write_bytes(saved(tinted(sheet()), kind, exif=exif))
    target = exported(source, page_of(""))
    assert source.read_bytes() in target.read_bytes()
    assert difference(scans(target)[0].image, scans(source)[0].image) < 1


@pytest.mark.parametrize("rotate", [0, 90, 180, -90])
def test_a_pdf_page_is_reused_with_its_old_text_layer_replaced(tmp_path, rotate):
    with pikepdf.new() as pdf:
        sheet = add_scan(pdf, SCAN, coding="DCTDecode", then="BT 3 Tr /F 9 Tf (old) Tj ET /Old Do")
        form = {"Subtype": pikepdf.Name.Form, "BBox": [0, 0, 500, 500]}
        sheet.Resources.XObject.Old = pdf.make_stream(b"BT /F 9 Tf 50 50 Td (older) Tj ET", **form)
        sheet.Rotate, sheet.CropBox = rotate, [556, 370, 10, 20]
        jpeg = sheet.Resources.XObject.Scan.read_raw_bytes()
        pdf.save(tmp_path / "a.pdf")
    [scan] = scans(tmp_path / "a.pdf")
    page = page_of(width=scan.image.shape[1], height=scan.image.shape[0])

    target = exported(tmp_path / "a.pdf", page)
    assert by_pdfium(target) == [TEXT.split()]
    assert_first_word_in_place(target, page)
    assert jpeg in target.read_bytes()
    assert difference(scans(target)[0].image, scan.image) == 0


def test_pages_that_share_their_resources_keep_their_own_words(tmp_path):
    with pikepdf.new() as pdf:
        first, second = add_scan(pdf, SCAN), add_scan(pdf, SCAN)
        first.Resources = second.Resources = pdf.make_indirect(first.Resources)
        pdf.save(tmp_path / "a.pdf")
    target = exported(tmp_path / "a.pdf", page_of("ગુજરાત"), page_of("ঢাকা", number=2))
    assert by_pdfium(target) == [["ગુજરાત"], ["ঢাকা"]]


def test_a_lost_page_does_not_move_words_onto_another_scan(tmp_path):
    source = scanned_pdf(tmp_path / "a.pdf", sheet("1"), sheet("2"), sheet("3"))
    source.write_bytes(re.sub(rb"(/Kids \[ )\d+ 0 R", rb"\1null ", source.read_bytes()))
    target = exported(source, page_of("two", number=2))
    assert difference(scans(target)[0].image, sheet("2")) == 0


def test_visible_type_in_a_legacy_font_stays_visible_but_is_not_extracted(tmp_path):
    with pikepdf.new() as pdf:
        add_page(pdf, (288, 192), "q 3 Tr Q BT /F 30 Tf 20 90 Td (Avgvi) Tj ET")
        pdf.save(tmp_path / "a.pdf")
    target = exported(tmp_path / "a.pdf", page_of())
    assert by_pdfium(target) == [TEXT.split()]
    assert difference(scans(target)[0].image, scans(tmp_path / "a.pdf")[0].image) == 0


def test_chosen_pages_of_a_long_file_keep_their_order_and_numbers(tmp_path):
    images = [sheet(str(number)) for number in range(1, 41)]
    more = [PIL.Image.fromarray(image) for image in images[1:]]
    (tmp_path / "বই.tif").write_bytes(saved(images[0], "TIFF", save_all=True, append_images=more))
    numbers = range(2, 41, 2)
    pages = (page_of(f"leaf {n}", number=n, width=240, height=160) for n in numbers)

    target = exported(tmp_path / "বই.tif", *pages)
    assert by_pdfium(target) == [["leaf", str(number)] for number in numbers]
    assert np.array_equal([scan.image for scan in scans(target)], images[1::2])
    with pikepdf.open(target) as pdf:
        assert [page.label for page in pdf.pages] == list(map(str, numbers))
        assert pdf.docinfo.Title == "বই.tif"
