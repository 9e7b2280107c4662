"""Folders as archives really keep them."""

import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from db.ledger import documents, jobs
from db.ledger.reports import NOT_A_PICTURE
from lipikosh.storage import walking
from lipikosh.storage.base import Entry, Unlisted
from lipikosh.storage.locations import from_bytes, printable
from lipikosh.storage.results import RESULT_FOLDER, page_folder
from lipikosh.storage.walking import Selection, walk
from tests.ledger.probe import draw


def test_content_decides_and_what_is_skipped_is_counted_on_every_run(each_archive):
    a = each_archive
    for number, name in enumerate(["a.JPG", "b", "c.txt", "d.pdf"]):
        draw(a.scans / name, number, kind="PNG")
    for name in ["._a.jpg", ".git/x.png", "Thumbs.db", "__MACOSX/a.png"]:
        draw(a.scans / name, 9, kind="PNG")
    (a.scans / "notes.txt").write_text("BM is for British Museum")
    (a.scans / "page.jpg").write_text("<html>404</html>")
    (a.scans / "nowhere.png").symlink_to("nothing")
    os.mkfifo(a.scans / "pipe.png")

    for _ in range(2):
        assert a.run().listing.skipped == {
            walking.HIDDEN: 4,
            NOT_A_PICTURE: 1,
            walking.BROKEN_LINK: 1,
            walking.SPECIAL: 1,
        }
        assert a.texts() == ["n0", "n1", "n2", "n3"]
        assert (a.counts(), a.failures()) == ((4, 1, 0, 0), [("page.jpg", None, "bad-file")])


def test_a_file_named_outright_is_never_skipped_in_silence(archive):
    (archive.scans / "notes.txt").write_text("no picture")
    assert archive.run(archive.scans / "notes.txt").counts.failed == 1


def test_any_name_gets_a_result_of_its_own(each_archive):
    a = each_archive
    long = "ક" * 83
    names = ["a.png", "a.tif", "A.png", "\udcff.png", "\\xff.png", f"{long}.png", f"{long}.tif"]
    names += ["it's 100% #1?\n.png", "-rf/a.png"]
    for number, name in enumerate(names):
        draw(a.scans / name, number)
    assert len(os.fsencode(names[5])) == 253

    a.run()

    found = {page.text: page.source.removeprefix(f"{a.scans}/") for page in a.pages()}
    assert found == {f"n{number}": printable(name) for number, name in enumerate(names)}
    assert found["n3"] == "\\xff.png"
    assert a.results_stored() == a.run().listing.unchanged == len(names)


@settings(derandomize=True, deadline=None)
@given(st.lists(st.binary(max_size=255) | st.text(max_size=80).map(str.encode), min_size=1))
def test_no_name_breaks_a_key(parts):
    location = "/" + from_bytes(b"/".join(parts))
    folder = page_folder(location, "1", 7, "read", "recipe")
    assert len(folder.encode()) < 700
    assert all(0 < len(part.encode()) < 100 and part[0] != "." for part in folder.split("/"))
    assert RESULT_FOLDER.fullmatch(folder.rpartition("/")[2])
    assert folder != page_folder(f"{location} ", "1", 7, "read", "recipe")


def test_links_are_followed_but_no_folder_is_listed_twice(archive):
    draw(archive.scans / "real/a.png", 1)
    draw(archive.folder / "disk/inner/b.png", 2)
    draw(archive.folder / "disk/c.png", 3)
    draw(archive.folder / "outside.png", 4)
    links = {"real/loop": "..", "up": "..", "alias": "real", "itself": "itself"}
    links |= {"one": "../disk/inner", "two": "../disk", "../disk/back": "../scans"}
    for name, target in links.items():
        (archive.scans / name).symlink_to(target)

    archive.run()

    assert archive.numbers_read() == [1, 2, 3]
    assert archive.pages("n1")[0].source == str(archive.scans / "real/a.png")


def test_our_own_output_inside_the_source_is_not_read(archive, monkeypatch):
    draw(archive.scans / "a.png", 1)
    monkeypatch.setenv("LIPIKOSH_HOME", str(archive.scans / "home"))
    archive.run()
    assert archive.run().listing.skipped == {walking.OUR_OWN: 1}
    for output in (archive.scans / "second", archive.scans):
        monkeypatch.setenv("LIPIKOSH_OUTPUT_URL", str(output))
        archive.run(mark=output.name)
        assert archive.run(mark=output.name).listing.files == 1


def test_the_source_can_be_the_home_and_hold_a_log_that_keeps_growing(archive, monkeypatch):
    monkeypatch.setenv("LIPIKOSH_HOME", str(archive.scans))
    draw(archive.scans / "a.png.part", 1, kind="PNG")
    log = archive.scans / "nohup.out"
    for length in (1, 3):
        log.write_text("." * length)
        job = archive.list()
        log.write_text("." * (length + 1))
        skipped = archive.work(job).listing.skipped
        assert skipped == {walking.OUR_OWN: 3, walking.UNFINISHED: 1, NOT_A_PICTURE: 1}
        assert len(archive.tasks()) == 1


@pytest.fixture
def without_root():
    """A folder in which permissions bite, whoever runs the tests."""
    uid = os.geteuid()
    os.seteuid(uid or 65534)
    try:
        with tempfile.TemporaryDirectory(dir="/tmp") as folder:
            yield Path(folder)
    finally:
        os.seteuid(uid)


def test_an_unreadable_folder_is_named_and_the_rest_is_listed(without_root):
    for name in ("locked", "open"):
        (without_root / name).mkdir()
        (without_root / name / "a.png").touch()
    (without_root / "locked").chmod(0)
    locked, opened = walk(str(without_root), Selection())
    assert locked == Unlisted(f"{without_root}/locked", "cannot be listed: Permission denied.")
    assert opened.location == f"{without_root}/open/a.png"


@pytest.mark.parametrize(
    ("include", "exclude", "taken"),
    [
        (["*.tif"], [], "a.TIF v1/b.tif v1/drafts/c.tif"),
        (["**/*.tif"], ["drafts/"], "a.TIF v1/b.tif"),
        (["v1"], ["v1/drafts"], "v1/b.tif"),
        (["b.*", "v2/*"], [], "v1/b.tif v2/d.png"),
        ([], ["v?"], "a.TIF"),
    ],
)
def test_patterns(tmp_path, include, exclude, taken):
    for name in ["a.TIF", "v1/b.tif", "v1/drafts/c.tif", "v2/d.png"]:
        draw(tmp_path / name, 1)
    found = walk(str(tmp_path), Selection(tuple(include), tuple(exclude)))
    names = [item.location for item in found if isinstance(item, Entry)]
    assert names == [f"{tmp_path}/{name}" for name in taken.split()]


def test_work_starts_before_the_listing_ends_and_cancel_stops_the_listing(archive, monkeypatch):
    def endless(*_):
        for number in range(10**6):
            if number == 7:
                [job] = archive.look(jobs.open_jobs)
                assert (job.listed, len(archive.ready(job))) == (False, 5)
                archive.ask(jobs.cancel_job, job.id)
            assert number < 20
            yield Entry(f"/scans/{number}.png", "1", 1)

    monkeypatch.setattr("orchestrator.listing._BATCH", 5)
    monkeypatch.setattr("orchestrator.listing._BATCH_SECONDS", 600)
    monkeypatch.setattr("orchestrator.listing.walk", endless)
    assert archive.report(archive.list()).state == "cancelled"
    assert archive.counts() == (0, 0, 0, 5)


def test_long_files_are_entered_in_short_transactions(archive, monkeypatch):
    for number in range(4):
        draw(archive.scans / f"{number}.tif", 1, 2, 3)
    archive.run()
    monkeypatch.setattr(documents, "_PAGES_A_TRANSACTION", 6)
    entries = list(walk(str(archive.scans), Selection()))
    with archive.database.reading() as connection:
        assert list(documents.portions(connection, entries)) == [entries[:2], entries[2:]]
