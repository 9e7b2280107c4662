"""What users see as files change, shrink, vanish and are read by other recipes."""

import random

import pytest

from db import open_database
from db.ledger.restoring import restore_page
from lipikosh.formats.record import load_page
from lipikosh.storage import open_storage
from lipikosh.storage.results import load_receipt, stored_folders
from tests.ledger.probe import Act, draw


@pytest.fixture
def a(each_archive):
    return each_archive


def test_a_second_run_does_only_what_is_new_or_changed(a):
    draw(a.scans / "a.png", 1)
    draw(a.scans / "b.tif", 2, 3)
    draw(a.scans / "c.png", 4)
    assert a.run().counts.done == 4
    draw(a.scans / "c.png", 5)
    draw(a.scans / "d.png", 6)

    again = a.run()

    assert (again.counts.done, again.listing.unchanged) == (2, 3)
    assert a.numbers_read() == [1, 2, 3, 4, 5, 6]
    assert a.texts() == ["n1", "n2", "n3", "n5", "n6"]
    assert (a.texts("n4"), a.texts("n5")) == ([], ["n5"])
    assert (a.counts(), a.results_stored()) == ((5, 0, 0, 0), 5)


def test_each_old_page_stays_until_its_new_one_is_stored_and_lost_pages_go(a):
    draw(a.scans / "book.tif", 1, 2, 3, 4)
    a.run()
    draw(a.scans / "book.tif", 5, 6)

    job = a.list()
    assert (a.texts(), a.counts()) == (["n1", "n2", "n3", "n4"], (0, 0, 1, 0))
    a.work(job, pages=1)
    assert (a.texts(), a.counts()) == (["n5", "n2"], (1, 0, 1, 0))
    a.work(job)
    assert (a.texts(), a.counts(), a.results_stored()) == (["n5", "n6"], (2, 0, 0, 0), 2)
    assert a.texts("n3") == []


def test_a_book_that_shrinks_to_one_page_and_grows_again(a):
    for pages in [(1, 2, 3), (4,), (5, 6, 7, 8)]:
        draw(a.scans / "book.tif", *pages)
        a.run()
        assert a.texts() == [f"n{number}" for number in pages]
        assert a.counts()[0] == a.results_stored() == len(a.tasks()) == len(pages)


def test_a_file_that_turns_bad_is_not_shown_stale_but_its_old_result_is_kept(a):
    book = draw(a.scans / "book.tif", 1, 2)
    a.run()
    book.write_bytes(b"rubbish")
    a.run()
    assert (a.texts(), a.counts(), a.results_stored()) == ([], (0, 1, 0, 0), 2)

    draw(book, 3)
    a.run()
    assert (a.texts(), a.counts(), a.results_stored()) == (["n3"], (1, 0, 0, 0), 1)


def test_an_old_version_that_comes_back_halfway_is_whole_again(a):
    book = draw(a.scans / "book.tif", 1, 2, 3)
    a.run()
    book.rename(a.folder / "aside")
    draw(book, 4, 5)
    a.work(a.list(), pages=1)
    (a.folder / "aside").replace(book)

    a.run()

    assert (a.texts(), a.counts(), a.results_stored()) == (["n1", "n2", "n3"], (3, 0, 0, 0), 3)


def test_another_recipe_takes_the_place_of_the_first_which_comes_back_for_free(a):
    draw(a.scans / "book.tif", 1, 2)
    a.run()
    job = a.list(mark="m")
    a.work(job, pages=1)
    assert (a.texts(), a.counts()) == (["m1", "n2"], (1, 0, 1, 0))
    a.work(job)
    assert (a.texts(), a.texts("n1"), a.counts()) == (["m1", "m2"], [], (2, 0, 0, 0))

    a.run()

    assert (a.texts(), a.counts(), a.results_stored()) == (["n1", "n2"], (2, 0, 0, 0), 4)
    assert a.numbers_read() == [1, 1, 2, 2]


def test_the_recipe_asked_for_last_is_shown_whichever_ends_last(a):
    draw(a.scans / "book.tif", 1, 2)
    first, second = a.list(), a.list(mark="m")
    assert a.work(second).counts.done == a.work(first).counts.done == 2
    assert (a.texts(), a.counts()) == (["m1", "m2"], (2, 0, 0, 0))


def test_other_crops_or_models_are_new_work(a, monkeypatch):
    draw(a.scans / "a.png", 1)
    a.run()
    a.run(crops="words")
    monkeypatch.setenv("PROBE_MODEL", "2")
    a.run(crops="words")
    assert a.numbers_read() == [1, 1, 1]
    assert [page.models for page in a.pages()] == [{"probe": "2"}]


def test_a_file_that_changes_after_listing_is_read_as_it_now_is(a):
    book = draw(a.scans / "book.tif", 1, 2, 3)
    job = a.list()
    a.work(job, pages=1)
    draw(book, 4, 5)
    assert a.work(job).counts.total == 2
    assert (a.texts(), a.counts(), a.results_stored()) == (["n4", "n5"], (2, 0, 0, 0), 2)
    assert a.run().listing.unchanged == 2


def test_a_file_still_being_copied_is_no_lasting_failure(a):
    whole = draw(a.scans / "a.png", 1).read_bytes()
    (a.scans / "a.png").write_bytes(whole[:40])
    assert a.run().counts.failed == 1
    (a.scans / "a.png").write_bytes(whole)
    a.run()
    assert (a.texts(), a.counts()) == (["n1"], (1, 0, 0, 0))


def test_a_file_that_never_stops_growing_does_not_hold_up_its_job(archive, monkeypatch):
    monkeypatch.setattr("db.ledger.claims._LONGEST_PAUSE", 0)
    draw(archive.scans / "a.png", 0)
    job = archive.list()
    for number in range(1, 7):
        draw(archive.scans / "a.png", number)
        report = archive.work(job, pages=1)
    assert (report.state, archive.failures()) == ("done", [("a.png", None, "unavailable")])
    archive.run()
    assert (archive.texts(), archive.counts()) == (["n6"], (1, 0, 0, 0))


def test_a_file_that_vanishes_after_listing_is_read_when_it_is_back(a):
    scan = draw(a.scans / "a.png", 1)
    job = a.list()
    scan.rename(a.folder / "aside")
    a.work(job)
    assert a.failures() == [("a.png", None, "missing")]
    (a.folder / "aside").rename(scan)
    a.run()
    assert a.counts() == (1, 0, 0, 0)


def test_prune_drops_only_what_is_gone_from_this_source(a):
    for number, name in enumerate(["a.png", "gone/b.png", "left-out.png", "../scans-2/c.png"]):
        draw(a.scans / name, number)
    a.run(a.scans, a.folder / "scans-2")
    (a.scans / "gone/b.png").unlink()
    (a.folder / "scans-2/c.png").unlink()
    assert a.run().listing.pruned == 0

    assert a.run(prune=True, exclude=("left-*",)).listing.pruned == 1

    assert (sorted(a.texts()), a.texts("n1")) == (["n0", "n2", "n3"], [])
    assert (a.counts()[0], a.results_stored(), len(a.tasks())) == (3, 3, 3)
    assert not list(a.settings.home.rglob("gone"))


def test_prune_does_nothing_when_a_disk_is_not_mounted(a):
    draw(a.scans / "a.png", 1)
    draw(a.folder / "disk/b.png", 2)
    (a.scans / "linked").symlink_to(a.folder / "disk")
    a.run()
    (a.folder / "disk").rename(a.folder / "unmounted")
    assert a.run(prune=True).listing.pruned == 0
    a.scans.rename(a.folder / "elsewhere")
    assert a.run(prune=True).listing.unlisted == 1
    a.scans.mkdir()
    assert a.run(prune=True).listing.files == 0
    assert a.texts() == ["n1", "n2"]


@pytest.mark.parametrize("seed", range(2))
def test_the_ledger_is_rebuilt_from_storage_in_any_order(a, seed, monkeypatch):
    draw(a.scans / "\udcff.png", 1)
    draw(a.scans / "book.tif", 2, 3, 4, 5)
    draw(a.scans / "bad.png", (9, Act.RAISE))
    a.run(mark="m")
    a.run()
    draw(a.scans / "book.tif", 6, 7, 8)
    a.work(a.list(), pages=1)
    before = a.texts()
    assert before == ["n1", "n6", "n3", "n4"]
    storage = open_storage(a.settings.output)
    folders = list(stored_folders(storage))
    random.Random(seed).shuffle(folders)

    def restore():
        for folder in folders:
            page = load_page(storage.get(f"{folder}/page.json"), folder)
            a.ask(restore_page, load_receipt(storage, folder), page)

    restore()
    assert a.texts() == before
    a.database.close()
    monkeypatch.delenv("LIPIKOSH_DATABASE_URL")
    a.database = open_database(a.settings.database)
    restore()
    assert a.texts() == before

    assert a.run().counts.done == 2
    assert (a.texts(), a.counts(), a.results_stored()) == (
        ["n1", "n6", "n7", "n8"],
        (4, 1, 0, 0),
        5,
    )
