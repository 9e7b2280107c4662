"""S3 as source and as output, against a real server."""

import itertools

import pytest

from lipikosh import ServiceError
from lipikosh.storage import MissingError, StorageError, downloads, open_storage, s3, walking
from lipikosh.storage.sources import local_copy, look_up
from lipikosh.storage.walking import Selection, check_source, walk
from tests.ledger.probe import Act, draw


@pytest.fixture
def upload(archive, s3_url):
    def upload(key, *pages, kind="TIFF"):
        open_storage(s3_url).put_file(key, draw(archive.folder / "up", *pages, kind=kind))

    return upload


@pytest.mark.parametrize("place", ["folder", "bucket"])
def test_a_folder_and_a_bucket_store_alike(request, tmp_path, place):
    storage = open_storage(
        str(tmp_path) if place == "folder" else request.getfixturevalue("s3_url")
    )
    storage.check()
    for key in ("a/ક 1+1.txt", "a/b/c", "ab"):
        storage.put(key, key.encode())
    assert storage.get("a/ક 1+1.txt") == "a/ક 1+1.txt".encode()
    assert sorted(storage.keys("a")) == ["a/b/c", "a/ક 1+1.txt"]
    storage.remove("a")
    storage.remove("a")
    assert list(storage.keys()) == ["ab"]
    with pytest.raises(MissingError):
        storage.get("a/b/c")


def test_awkward_keys_folder_markers_and_output_under_the_source(
    archive, s3_server, s3_url, upload, monkeypatch
):
    monkeypatch.setenv("LIPIKOSH_OUTPUT_URL", f"{s3_url}/in/out")
    keys = ["a b.tif", "a%20b.tif", "a+b.tif", "no suffix?#", "ગુજરાતી/বাংলা.tif"]
    for number, key in enumerate(keys):
        upload(f"in/{key}", number)
    upload("in-another/x.tif", 9)
    upload("in/drafts/x.tif", 9)
    open_storage(s3_url).put("in/empty", b"")
    marker = f"{s3_url.split('/', 3)[3]}/in/folder/"
    s3_server.client().put_object(Bucket=s3_server.bucket, Key=marker)

    archive.run(f"{s3_url}/in", exclude=("drafts",))

    assert [page.source for page in archive.pages()] == [f"{s3_url}/in/{key}" for key in keys]
    again = archive.run(f"{s3_url}/in/", exclude=("drafts",))
    assert (again.counts.total, again.listing.unchanged) == (0, 5)
    assert again.listing.skipped[walking.OUR_OWN] == 5 * 5
    assert archive.run(f"{s3_url}/in/drafts/x.tif").counts.done == 1


def test_a_listing_goes_page_by_page_through_throttling(s3_url, proxy, monkeypatch):
    for number in range(7):
        open_storage(s3_url).put(f"{number}.png", b"x")
    monkeypatch.setattr(s3, "_PAGE_SIZE", 2)
    monkeypatch.setenv("AWS_MAX_ATTEMPTS", "1")
    answers = itertools.cycle([(503, "SlowDown"), (503, "SlowDown"), None])
    proxy.refuse = lambda _, path: next(answers) if "continuation-token" in path else None
    found = [entry.location for entry in walk(s3_url, Selection())]
    assert found == [f"{s3_url}/{number}.png" for number in range(7)]
    assert sum("continuation-token" in path for _, path, _ in proxy.requests) == 9


def test_objects_that_change_vanish_or_are_archived_after_listing(archive, s3_url, upload, proxy):
    for number, name in enumerate(["changed", "gone/a", "frozen", "good"]):
        upload(f"{name}.tif", number)
    job = archive.list(s3_url)
    upload("changed.tif", 7, 8)
    open_storage(s3_url).remove("gone")
    proxy.refuse = lambda _, path: (403, "InvalidObjectState") if "frozen" in path else None

    archive.work(job)

    assert archive.texts() == ["n7", "n8", "n3"]
    assert archive.failures() == [("frozen.tif", None, "unavailable"), ("a.tif", None, "missing")]
    proxy.refuse = lambda *_: (403, "AccessDenied")
    assert archive.run(s3_url, prune=True).listing.unlisted == 1
    assert archive.counts() == (3, 2, 0, 0)
    proxy.refuse = lambda *_: None
    archive.run(s3_url, prune=True)
    assert archive.counts() == (4, 0, 0, 0)


def test_a_throttled_download_uses_no_attempt(archive, s3_url, upload, proxy, monkeypatch):
    monkeypatch.setenv("AWS_MAX_ATTEMPTS", "1")
    upload("a.tif", 1)
    job = archive.list(s3_url)
    proxy.refuse = lambda *_: (503, "SlowDown")
    with pytest.raises(ServiceError, match="SlowDown"):
        archive.work(job)
    assert (archive.tasks()[0].attempts, archive.counts()) == (0, (0, 0, 1, 0))
    proxy.refuse = lambda *_: None
    assert archive.work(job).counts.done == 1


def test_what_is_too_large_or_no_picture_is_not_downloaded(
    archive, s3_url, upload, proxy, monkeypatch
):
    monkeypatch.setenv("LIPIKOSH_MAX_BYTES", "100")
    upload("large.tif", 1)
    open_storage(s3_url).put("film.mp4", bytes(100_000))
    assert archive.run(s3_url).counts.total == 1
    assert archive.failures() == [("large.tif", None, "limit")]
    assert all(part or "?" in path for verb, path, part in proxy.requests if verb == "GET")


def test_wrong_credentials_and_a_wrong_bucket_say_so(s3_url, monkeypatch):
    with pytest.raises(StorageError, match="no bucket nope") as error:
        check_source("s3://nope/scans")
    assert error.value.exit_code == 2
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "wrong")
    with pytest.raises(StorageError, match="AWS_SECRET_ACCESS_KEY"):
        open_storage(s3_url).check()


def test_old_downloads_are_evicted_but_not_one_in_use(archive, s3_url, upload, monkeypatch):
    monkeypatch.setattr(downloads, "_SPARE_FILES", 1)
    for number in range(5):
        upload(f"{number}.tif", number)
    with downloads.keeping_downloads(), local_copy(look_up(f"{s3_url}/0.tif")) as first:
        for number in range(1, 5):
            with local_copy(look_up(f"{s3_url}/{number}.tif")):
                pass
        assert first.exists()
        assert len(list(first.parent.glob("*.kept"))) == 3
    assert not first.parent.exists()


def test_a_thousand_page_pdf_is_spread_over_workers_and_downloaded_once_by_each(
    cluster, s3_url, upload, proxy, cli, monkeypatch
):
    monkeypatch.setenv("LIPIKOSH_WINDOW", "100")
    monkeypatch.setenv("LIPIKOSH_LEASE_SECONDS", "30")
    acts = {1: Act.WAIT, 2: Act.WAIT, 500: Act.CRASH}
    upload("book.pdf", *((n, acts.get(n, Act.READ)) for n in range(1000)), kind="PDF")
    for _ in range(2):
        cluster.start("worker", "--workers", "1")
    run = cluster.start("run", s3_url, "--crops", "none")
    assert cluster.reader_of(1) != cluster.reader_of(2)
    cluster.open_gate()

    cluster.finish(run, code=1)

    assert (cluster.counts()[0], cluster.failures()) == (999, [("book.pdf", 501, "crash")])
    assert sum(verb == "GET" and path.endswith(".pdf") for verb, path, _ in proxy.requests) == 2
