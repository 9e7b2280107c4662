import csv
import io
import json
import os
import zipfile
from pathlib import Path

import pytest
from typer.testing import CliRunner

from db import open_database
from db.ledger.restoring import restore_page
from lipikosh import Findings, UsageError
from lipikosh.formats import page_files
from lipikosh.formats.crops import CropLevel
from lipikosh.settings import load_settings
from lipikosh.storage import StorageError, open_storage
from lipikosh.storage.locations import printable
from lipikosh.storage.results import Receipt, store_result
from lipikosh.storage.sources import look_up
from lipikosh.storage.walking import Selection, walk
from orchestrator.cli import build_app
from orchestrator.export import writers
from tests.decoding.files import saved, scanned_pdf, sheet
from tests.formats.pages import page_of
from tests.formats.test_searchable_pdf import by_pdfium

SCAN = sheet(size=(400, 200))
SUFFIXES = {"text": ".txt", "alto": ".alto.xml", "hocr": ".hocr", "page": ".page.xml"}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def archive(name, *texts, crops=CropLevel.LINES):
    """Store a file's pages as if they had been read. Returns the last one's folder."""
    path = Path("scans", name).absolute()
    path.parent.mkdir(parents=True, exist_ok=True)
    if len(texts) > 1:
        scanned_pdf(path, *[SCAN] * len(texts))
    else:
        path.write_bytes(saved(SCAN, "PNG"))
    settings = load_settings()
    database = open_database(settings.database)
    for number, text in enumerate(texts, 1):
        page = page_of(text, printable(str(path)), number, 400, 200)
        receipt = Receipt(*look_up(str(path)), number, len(texts), "0", "test", {}, {}, crops, 1)
        files = page_files(page, SCAN, Findings(), crops)
        store_result(open_storage(settings.output), receipt, files)
        with database.writing() as connection:
            restore_page(connection, receipt, page)
    database.close()
    return Path(settings.output, receipt.folder)


def export(*arguments, code=0):
    result = CliRunner().invoke(build_app(), ["export", *arguments], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def texts(*arguments):
    return [json.loads(line)["text"] for line in export(*arguments).stdout.splitlines()]


def written(url="out"):
    storage = open_storage(url)
    return {key: storage.get(key) for key in storage.keys("")}


def test_records_go_to_standard_output_in_order(cli):
    archive("b.pdf", *(f"ঢাকা {number}" for number in range(20)))
    archive("a.png", "ગુજરાત")
    records = map(json.loads, cli("export", "--format", "jsonl").stdout.splitlines())
    assert [(Path(record["source"]).name, record["page"]) for record in records] == [
        ("a.png", 1),
        *(("b.pdf", number) for number in range(1, 21)),
    ]


def test_pages_are_chosen_as_in_a_search(database_url, monkeypatch):
    monkeypatch.setenv("LIPIKOSH_DATABASE_URL", database_url)
    archive("bn/a.pdf", "ঢাকার কথা", "কলকাতা")
    archive("gu/b.png", "ગુજરાતમાં")
    assert texts("--query", "ঢাকা") == ["ঢাকার কথা"]
    assert texts("--query", "কলকতা") == []
    assert texts("--query", "কলকতা", "--near") == ["কলকাতা"]
    assert texts("--script", "gu") == texts("--folder", "scans/gu") == ["ગુજરાતમાં"]
    assert texts("--max-confidence", "0.5") == texts("--pipeline", "other") == []


@pytest.mark.parametrize("kind", [*SUFFIXES, "pdf", "crops"])
def test_no_name_collides_or_leaves_the_target(kind):
    names = ["a.png", "A.png", "a.tif", "a?.png", "a*.png", "x/a.png", "..\\..\\a.png", "-\n.png"]
    names += [
        os.fsdecode(b"\xe9.png"),
        os.fsdecode(b"\xe8.png"),
        "ক" * 83 + ".png",
        "ক" * 83 + ".jpg",
    ]
    for name in names:
        archive(name, "word")
    before = set(Path().iterdir())

    assert f"Exported {len(names)} pages" in export("--format", kind, "--to", "out").stderr
    assert len({key.lower() for key in written()}) == len(names)
    assert all(key.endswith(SUFFIXES.get(kind, "")) for key in written())
    assert set(Path().iterdir()) - before == {Path("out")}


def test_a_page_has_one_name_whatever_is_exported_with_it():
    archive("vol1.pdf", "one", "two")
    export("--format", "text", "--to", "out", "--query", "two")
    [(key, text)] = written().items()
    assert text == b"two\n"
    assert Path(key).match("scans/vol1.pdf-*-p0002.txt")
    export("--format", "text", "--to", "out")
    assert len(written()) == 2


def test_every_format_goes_from_a_bucket_to_a_bucket(s3_url, monkeypatch):
    monkeypatch.setenv("LIPIKOSH_OUTPUT_URL", f"{s3_url}/results")
    archive("vol1.pdf", "ગુજરાત one", "ঢাকা two")
    for kind in ("jsonl", "csv", "pdf", "crops", *SUFFIXES):
        export("--format", kind, "--to", f"{s3_url}/{kind}")
        files = list(written(f"{s3_url}/{kind}").values())
        assert len(files) == (1 if kind in ("jsonl", "csv", "pdf") else 2)
        if kind == "pdf":
            assert by_pdfium(files[0]) == [["ગુજરાત", "one"], ["ঢাকা", "two"]]
        elif kind == "crops":
            assert files[0].startswith(b"\x89PNG")
        else:
            assert "ঢাকা" in files[-1].decode()


def test_a_table_too_long_for_a_spreadsheet_continues_in_another_file(monkeypatch):
    monkeypatch.setattr(writers, "SPREADSHEET_ROWS", 5)
    archive("a.pdf", "a b", "", "c d", "e", "f g h i j k")
    export("--format", "csv", "--to", "out")
    tables = {key: io.StringIO(data.decode("utf-8-sig")) for key, data in written().items()}
    assert {
        key: "".join(r["text"] for r in csv.DictReader(rows)) for key, rows in tables.items()
    } == {
        "words.csv": "abcd",
        "words-2.csv": "e",
        "words-3.csv": "fghijk",
    }


def test_a_lost_record_fails_alone():
    (archive("a.png", "lost") / "page.json").unlink()
    archive("b.png", "kept")
    result = export(code=1)
    assert json.loads(result.stdout)["text"] == "kept"
    assert "a.png, page 1" in result.stderr


def test_a_pdf_is_not_made_from_a_scan_that_has_changed_or_gone():
    for name in ("changed.png", "gone.png", "kept.png"):
        archive(name, "word")
    Path("scans/changed.png").write_bytes(saved(sheet(), "PNG"))
    Path("scans/gone.png").unlink()
    errors = export("--format", "pdf", "--to", "out", code=1).stderr
    assert "changed.png: has changed since it was read" in errors
    assert "gone.png: is not there" in errors
    assert [Path(key).name[:8] for key in written()] == ["kept.png"]


def test_crops_that_are_missing_or_misnamed_are_reported():
    archive("a.png", "word", crops=CropLevel.NONE)
    with zipfile.ZipFile(archive("b.png", "word") / "crops.zip", "a") as crops:
        crops.writestr("../outside.png", b"")
    errors = export("--format", "crops", "--to", "out", code=1).stderr
    assert "--crops lines" in errors
    assert "'../outside.png'" in errors
    assert not written()


def test_crops_exported_into_the_source_are_not_taken_for_scans():
    archive("a.png", "word")
    export("--format", "crops", "--to", "scans/crops")
    assert len(written("scans/crops")) == 1
    found = walk(str(Path("scans").absolute()), Selection())
    assert [Path(each.location).name for each in found if hasattr(each, "size")] == ["a.png"]


def test_a_missing_or_unusable_target_is_refused_before_any_work():
    with pytest.raises(UsageError, match="--to"):
        export("--format", "alto")
    Path("file").touch()
    with pytest.raises(StorageError, match="is a folder"):
        export("--format", "alto", "--to", "file")
