import numpy as np
import pytest
import regex

import lipikosh
from lipikosh import Page, UsageError
from tests.reading.pages import SAMPLES, clean, picture, read, recall, truth, words


@pytest.mark.parametrize("name", ["gujarati-page", "bangla-page", "cover", "sign"])
def test_each_sample_is_read(name):
    assert recall(truth(name), clean(name).text) >= 0.95
    assert recall(clean(name).text, truth(name)) >= 0.95


@pytest.mark.parametrize("name", ["gujarati-page", "bangla-page"])
def test_lines_and_paragraphs_are_those_of_the_page(name):
    paragraphs = [len(block.splitlines()) for block in truth(name).split("\n\n")]
    assert [len(region.lines) for region in clean(name).regions] == paragraphs


@pytest.mark.parametrize(
    "text",
    ["ઋષિ", "ઐતિહાસિક", "ઑફિસ", "ঋণ", "ঔষধ", "৳২৫০", "૨૫૦", "(digital copy)", "01/06/2024"],
)
def test_rare_letters_digits_and_english_survive(text):
    assert text in clean("gujarati-page").text + clean("bangla-page").text


def test_word_boxes_hold_the_ink_and_little_else():
    ink = picture("gujarati-page")[..., 1] < 128
    boxed = np.zeros_like(ink)
    for word in clean("gujarati-page").words:
        boxed[word.box.slices] = True
        rows, columns = np.nonzero(ink[word.box.slices])
        assert np.ptp(columns) > word.box.width - 10
        assert np.ptp(rows) > word.box.height - 12
    assert ink[boxed].sum() > 0.99 * ink.sum()


def test_lang_bars_the_other_scripts():
    page = read(picture("gujarati-page"), lang="gu")
    assert not regex.search("[A-Za-z]", page.text)
    assert "ઐતિહાસિક" in words(page.text)


def test_the_library_yields_pages_that_survive_their_record():
    [page] = lipikosh.read(SAMPLES / "sign.jpg")
    assert (page.source, page.page, page.width) == (str(SAMPLES / "sign.jpg"), 1, 1280)
    assert page.text == clean("sign").text
    assert Page.from_record(page.to_record()) == page


@pytest.mark.parametrize("shape", [(1, 1), (1, 5000), (3, 2, 3), (40_000, 8), (600, 400, 3)])
@pytest.mark.parametrize("shade", [0, 255])
def test_a_blank_picture_is_an_empty_page(shape, shade):
    assert read(np.full(shape, shade, np.uint8)).regions == ()


def test_noise_and_brickwork_hold_no_words():
    assert read(np.random.default_rng(0).integers(0, 256, (500, 500), np.uint8)).text == ""
    assert read(picture("sign")[690:]).text == ""


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pipeline": "reed"}, "no pipeline reed"),
        ({"colour": "red"}, "no option colour"),
        ({"lang": "fr"}, "lang=fr"),
        ({"rotation": 45}, "rotation=45"),
        ({"model": "absent.onnx"}, "absent.onnx: cannot open"),
        ({"model": SAMPLES / "sign.jpg"}, "sign.jpg: this is not an ONNX model"),
    ],
)
def test_a_wrong_option_is_named(options, message):
    with pytest.raises(UsageError, match=message):
        list(lipikosh.read(SAMPLES / "sign.jpg", **options))
