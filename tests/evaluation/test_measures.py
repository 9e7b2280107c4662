import pytest

from lipikosh import Box, Glyph, Line, Page, Region, Word
from lipikosh.evaluation import Label, Truth, tally

ANYWHERE = Box(0, 0, 10, 10)


def page_of(*words, details=None):
    """Each word is a line and a region of its own."""
    lines = (Line(word.box, (word,), details or {}) for word in words)
    return Page("a.png", 1, 500, 500, "test", tuple(Region(line.box, (line,)) for line in lines))


def saying(text):
    return page_of(*(Word(ANYWHERE, word) for word in text.split()))


def test_text_measures():
    figures = tally(Truth("ગાંધી અંક ૧૯૪૭ Book"), [saying("book, ગાધી અંક ૧૯૪ 7")]).figures()
    assert (figures["word_recall"], figures["word_precision"]) == (50, 40)
    assert (figures["digit_recall"], figures["digit_precision"]) == (75, 100)
    assert figures["anusvara_kept"] == 50
    assert "box_f" not in figures


def test_error_rate_ignores_how_text_was_keyed_and_runs_over_pages():
    truth = Truth("ক\u09c7\u09beন\n\f“ab”|\u200c")
    assert tally(truth, [saying("ক\u09cbন"), saying('"ab"।')]).figures()["cer"] == 0
    assert tally(Truth("abcd"), [saying("abed")]).figures()["cer"] == 25


def test_tallies_add_up_by_counts_and_not_by_percentages():
    total = tally(Truth("a b c"), [saying("a b c")]) + tally(Truth("d"), [])
    total += tally(Truth(""), [saying("x y z")])
    assert (total.figures()["word_recall"], total.figures()["word_precision"]) == (75, 50)


def test_word_boxes_pair_one_to_one_and_unreadable_text_costs_nothing():
    boxes = {"a": (0, 0, 100, 20), "b": (0, 50, 100, 70), "###": (0, 100, 100, 120)}
    truth = Truth(words=tuple(Label.of(box, text) for text, box in boxes.items()))
    found = [(0, 0, 50, 20), (0, 0, 100, 20), (0, 50, 49, 70), (0, 100, 100, 120)]
    figures = tally(truth, [page_of(*(Word(Box(*box), "a") for box in found))]).figures()
    assert (figures["box_recall"], figures["box_precision"]) == (50, 33.33)
    assert figures["word_recall"] == 50
    assert "cer" not in figures


@pytest.mark.parametrize(
    ("region", "recall", "precision"),
    [((0, 0, 80, 20), 100, 100), ((0, 0, 79, 20), 0, 100), ((0, 0, 100, 81), 0, 0)],
)
def test_a_region_must_cover_a_word_and_be_a_quarter_text(region, recall, precision):
    truth = Truth(words=(Label.of((0, 0, 100, 20), "a"),))
    figures = tally(truth, [page_of(Word(Box(*region)))]).figures()
    assert (figures["region_recall"], figures["region_precision"]) == (recall, precision)


def test_glyphs_are_found_by_their_centres_and_then_named():
    cells = tuple(
        Label.of((x, 0, x + 10, 10), text) for x, text in [(0, "a"), (10, "b"), (20, "c")]
    )
    glyphs = tuple(
        Glyph(Box(x, 0, x + 2, 10), t) for x, t in [(1, "a"), (6, "a"), (12, "h"), (40, "c")]
    )
    figures = tally(Truth(glyphs=cells), [page_of(Word(ANYWHERE, glyphs=glyphs))]).figures()
    assert (figures["glyph_recall"], figures["glyph_precision"]) == (66.67, 50)
    assert figures["glyph_accuracy"] == 50


@pytest.mark.parametrize(("foot", "accuracy"), [(51.9, 100), (52.1, 0)])
def test_a_zone_may_be_a_tenth_of_its_height_off(foot, accuracy):
    truth = Truth(zones=(Label(((0, 20), (200, 30), (200, 50), (0, 40))),))
    zones = {"top": [[0, 20], [200, 30]], "bottom": [[0, 40], [200, foot]]}
    page = page_of(Word(ANYWHERE), details={"zones": zones})
    assert tally(truth, [page]).figures()["zone_accuracy"] == accuracy
