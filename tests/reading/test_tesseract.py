import shutil

import pytest

from lipikosh import UsageError
from tests.reading.pages import SAMPLES, picture, read, recall, truth

installed = pytest.mark.skipif(not shutil.which("tesseract"), reason="needs tesseract with ben")


@installed
def test_it_reads_a_page_into_the_same_model():
    page = read(picture("bangla-page"), "tesseract", lang="bn")
    assert recall(truth("bangla-page"), page.text) > 0.8
    assert len(list(page.lines)) in (9, 10)  # it may take the title for a picture
    assert all(0 <= word.confidence <= 1 and word.box.area for word in page.words)


@installed
def test_a_missing_language_is_named():
    with pytest.raises(UsageError, match="no data for 'xyz'"):
        read(picture("sign"), "tesseract", lang="en,xyz")


def test_without_the_program_no_work_starts(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "not on the PATH" in cli("run", SAMPLES, "--pipeline", "tesseract", code=2).stderr
