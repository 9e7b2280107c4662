import json
import shutil
from pathlib import Path

import pytest

NUMBERS = Path(__file__).parents[1] / "methods" / "pictures" / "numbers.png"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "truth").mkdir()
    shutil.copy(NUMBERS, tmp_path / "truth")
    (tmp_path / "truth" / "numbers.gt.txt").write_text("૧૯૪૭ ૨,૫૦૦\n૦૩/૦૬/૨૦૧૮", "utf-16")
    return tmp_path / "truth"


def test_the_table_shows_the_measures_that_the_truth_allows(cli, folder, tmp_path):
    table = cli("evaluate", folder, "--pipeline", "numerals").stdout
    assert "Indic digits 100.00% 100.00% 100.00%" in " ".join(table.split())
    assert "Word boxes" not in table
    assert list(tmp_path.iterdir()) == [folder]


def test_a_bad_image_counts_as_an_empty_page_and_the_rest_are_scored(cli, folder):
    (folder / "torn.png").write_bytes(b"\x89PNG")
    (folder / "torn.gt.txt").write_text("૧" * 16, "utf-8")
    arguments = "--pipeline", "numerals", "--set", "preset=paper", "--each", "--json"
    result = cli("evaluate", folder, *arguments, code=1)
    numbers, torn, total = map(json.loads, result.stdout.splitlines())
    assert "torn.png" in result.stderr
    assert (torn["file"], torn["digit_recall"]) == ("torn.png", 0)
    assert numbers["digit_precision"] < 60  # the published method takes ર and પ for digits
    assert total["digit_recall"] == pytest.approx(numbers["digit_recall"] / 2, abs=0.01)
    assert (total["files"], total["failed"]) == (2, 1)


def test_a_wrong_option_is_refused(cli, folder):
    result = cli("evaluate", folder, "--pipeline", "roi", "--set", "levels=99", code=2)
    assert "levels=99" in result.stderr
