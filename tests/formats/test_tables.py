import csv
import io

import pytest

from lipikosh.formats.tables import CSV_HEADER, words_csv
from tests.formats.pages import TEXT, page_of


def rows(page):
    return list(csv.DictReader(io.StringIO((CSV_HEADER + words_csv(page)).decode("utf-8-sig"))))


def test_csv_is_marked_as_utf8_and_keeps_words_and_names_whole():
    source = '/scans/a, "b"\nc.tif'
    assert CSV_HEADER.startswith(b"\xef\xbb\xbfsource,page,")
    assert [(row["source"], row["text"]) for row in rows(page_of(source=source))] == [
        (source, word) for word in TEXT.split()
    ]


@pytest.mark.parametrize("word", ["=1+1", "+91", "-কাল", "@SUM(A1)", "＝1"])
def test_no_cell_starts_a_formula(word):
    [row] = rows(page_of(word, source=f"/scans/a;{word}"))
    assert row["text"] == f"'{word}"
    assert row["source"] == f"/scans/a;'{word}"
