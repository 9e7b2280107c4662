import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import PIL.Image
import pytest
from hypothesis import given, settings

from lipikosh import BadFileError, Box, Findings, Glyph, Line, Region, Word
from lipikosh.formats import page_files
from lipikosh.formats.crops import CropLevel
from lipikosh.formats.record import dump_page, load_page
from tests.formats.pages import TEXT, any_page, page_of, turned


def paper(page, colour=200):
    return np.full((page.height, page.width, *np.shape(colour)), colour, np.uint8)


def crops(page, image, level, **findings):
    files = page_files(page, image, Findings(**findings), level)
    with zipfile.ZipFile(io.BytesIO(files["crops.zip"])) as archive:
        return {name: np.asarray(PIL.Image.open(archive.open(name))) for name in archive.namelist()}


def preview(page, image):
    files = page_files(page, image, Findings(), CropLevel.NONE)
    return PIL.Image.open(io.BytesIO(files["preview.jpg"]))


def test_a_page_has_its_record_text_words_and_what_its_pipeline_adds():
    page = page_of()
    added = Findings(files={"stage.png": b"picture", "page.txt": b"not the text"})
    files = page_files(page, paper(page), added, CropLevel.NONE)

    assert set(files) == {"page.json", "page.txt", "words.tsv", "preview.jpg", "stage.png"}
    assert json.loads(files["page.json"])["text"] == TEXT
    assert files["page.txt"].decode() == TEXT + "\n"
    header, first, *rest = (row.split("\t") for row in files["words.tsv"].decode().splitlines())
    assert header == [
        "region",
        "line",
        "word",
        "left",
        "top",
        "right",
        "bottom",
        "confidence",
        "text",
    ]
    assert first == ["1", "1", "1", "40", "40", "184", "76", "0.900", "ગુજરાતની"]
    assert [row[-1] for row in rest] == TEXT.split()[1:]


@given(any_page)
@settings(max_examples=40, derandomize=True, deadline=None)
def test_a_record_is_one_line_and_loses_nothing(page):
    page = replace(page, source=page.source + "\u2028\x85\n")
    data = dump_page(page)
    assert len(data.decode().splitlines()) == 1
    assert load_page(data, "page.json") == page


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b'{"schema": 1, "sou', "not a page record"),
        (b"[]", "not a page record"),
        (b'{"schema": 1}', "has no 'source'"),
        (b'{"schema": 2}', "Upgrade"),
    ],
)
def test_a_bad_record_is_named(data, cause):
    with pytest.raises(BadFileError, match=f"^p1/page.json: .*{cause}"):
        load_page(data, "p1/page.json")


def test_crops_are_named_by_place_and_an_undivided_part_is_cut_whole():
    box = Box(10, 10, 40, 30)
    words = (Word(box, "a", 1, (Glyph(box), Glyph(Box(-5, -5, 8, 9)))), Word(box))
    page = replace(page_of(), regions=(Region(box, (Line(box, words), Line(box))), Region(box)))

    assert list(crops(page, paper(page), CropLevel.REGIONS)) == ["r001.png", "r002.png"]
    cut = crops(page, paper(page), CropLevel.GLYPHS, crops={"upper": paper(page)[:3, :4]})
    assert {name: image.shape for name, image in cut.items()} == {
        "r001-l001-w001-g001.png": (20, 30),
        "r001-l001-w001-g002.png": (9, 8),
        "r001-l001-w002.png": (20, 30),
        "r001-l002.png": (20, 30),
        "r002.png": (20, 30),
        "upper.png": (3, 4),
    }


def test_crops_of_a_turned_page_are_upright_and_two_tones_stay_exact():
    page = page_of()
    image = np.random.default_rng(0).integers(0, 2, (page.height, page.width), np.uint8) * 255
    expected = image[next(page.lines).box.slices]
    for _ in range(4):
        page, image = turned(page), np.rot90(image, -1)
        cut = crops(page, image, CropLevel.LINES)["r001-l001.png"]
        assert np.array_equal(cut > 0, expected > 0)


def test_crops_and_previews_keep_their_colours():
    page = page_of()
    image = paper(page, (220, 120, 20))
    assert np.allclose(crops(page, image, CropLevel.LINES)["r001-l001.jpg"], (220, 120, 20), atol=3)
    assert np.allclose(preview(page, image), (220, 120, 20), atol=3)
    assert preview(page, paper(page)).mode == "L"


@pytest.mark.parametrize(
    ("text", "size", "expected"),
    [
        ("", (1200, 800), (1200, 800)),
        ("", (7200, 300), (2400, 100)),
        ("small print", (7200, 300), (3600, 150)),
        ("", (72_000, 1), (2400, 1)),
    ],
)
def test_a_preview_is_small_but_legible(text, size, expected):
    page = page_of(text, width=size[0], height=size[1])
    assert preview(page, paper(page)).size == expected
