"""Leases, attempts and jobs that overlap, on each database."""

import errno
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from db.ledger import claims, dispatch, jobs
from db.tables import Cause
from lipikosh import Limits, Page, ServiceError, UsageError
from lipikosh.storage import StorageError
from orchestrator.listing import Lister
from orchestrator.queues import open_queue
from orchestrator.recovery import Recovery
from tests.ledger.probe import Act, draw
from worker.task import PageTask


@pytest.fixture
def a(each_archive):
    return each_archive


def one_task(a):
    draw(a.scans / "a.png", 1)
    job = a.list()
    return job, a.ready(job)[0]


def test_of_many_who_claim_at_once_one_succeeds(a):
    _, task = one_task(a)
    with ThreadPoolExecutor(6) as threads:
        tries = threads.map(lambda n: a.ask(claims.claim, task, f"far/1/{n}", 30), range(6))
    assert sum(claim is not None for claim in tries) == 1


def test_whoever_has_lost_the_lease_can_change_nothing(a):
    job, task = one_task(a)
    old = a.ask(claims.claim, task, "far/1/old", 30)
    a.ask(claims.lose, old.lease, "fell silent")
    a.work(job)

    assert not a.ask(claims.renew, old.lease, 30)
    assert not a.ask(claims.finish, old.lease, old.receipt(1), Page("a", 1, 1, 1, "probe"))
    a.ask(claims.fail, old.lease, Cause.ERROR, "too late")
    a.ask(claims.release, old.lease)
    assert (a.texts("n1"), a.counts()) == (["n1"], (1, 0, 0, 0))


def test_three_deaths_fail_a_page_but_outages_use_no_attempt(a, monkeypatch):
    monkeypatch.setattr(claims, "_LONGEST_PAUSE", 0)
    job, task = one_task(a)
    for _ in range(5):
        a.ask(claims.postpone, a.ask(claims.claim, task, "far/1/a", 30), "S3 is down")
    assert a.report(job).held_up_by == "S3 is down"
    for _ in range(3):
        assert a.counts() == (0, 0, 1, 0)
        a.ask(claims.lose, a.ask(claims.claim, task, "far/1/b", 30).lease, "died")
    assert a.failures() == [("a.png", None, "crash")]


def test_a_postponed_page_is_left_alone_for_a_while(a):
    job, task = one_task(a)
    claim = a.ask(claims.claim, task, "far/1/a", 30)
    a.ask(claims.postpone, replace(claim, delays=9), "S3 is down")
    assert a.ready(job) == []
    assert a.ask(claims.claim, task, "far/1/b", 30) is None


def test_a_lease_must_be_overdue_twice_running_with_no_outage_between(a):
    _, task = one_task(a)
    a.ask(claims.claim, task, "far/1/a", -1)
    settings = a.settings.model_copy(update={"lease_seconds": 0})
    queue = open_queue(settings, local=False)
    recovery = Recovery(a.database, queue, settings)
    recovery.step()
    recovery.excuse_everyone()
    recovery.step()
    assert a.look(dispatch.running_tasks)
    recovery.step()
    assert not a.look(dispatch.running_tasks)
    queue.close()


def test_jobs_that_overlap_share_the_work_and_both_see_it_done(a):
    draw(a.scans / "a.png", 1)
    draw(a.scans / "inner/book.tif", 2, 3, 4)
    large, small = a.list(), a.list(a.scans / "inner")
    assert a.work(small).counts.done == 3
    assert (a.report(large).counts.done, a.work(large).counts.done) == (3, 4)
    assert a.numbers_read() == [1, 2, 3, 4]


def test_cancel_spares_what_another_job_needs_and_a_new_run_does_the_rest(a):
    draw(a.scans / "a.png", 1)
    draw(a.scans / "inner/b.png", 2)
    large, small = a.list(), a.list(a.scans / "inner")
    in_hand = a.ask(claims.claim, a.ready(large)[0], "far/1/a", 30)

    assert a.ask(jobs.cancel_job, large.id) == 2

    assert not a.ask(claims.renew, in_hand.lease, 30)
    assert (a.report(large).state, a.ask(jobs.cancel_job, large.id)) == ("cancelled", None)
    a.work(small)
    assert a.counts() == (1, 0, 0, 1)
    a.run()
    assert a.counts() == (2, 0, 0, 0)
    with pytest.raises(UsageError, match="no job 99"):
        a.ask(jobs.cancel_job, 99)


def test_failures_wait_for_retry_and_each_run_reports_them(a):
    draw(a.scans / "book.tif", 1, (2, Act.RAISE), 3)
    (a.scans / "empty.jpg").touch()
    a.run()
    assert a.failures() == [("book.tif", 2, "error"), ("empty.jpg", None, "bad-file")]
    a.open_gate()
    assert (a.run().counts.failed, a.numbers_read()) == (2, [1, 2, 3])

    retry = a.ask(jobs.start_retry, a.settings.output, Limits(), None, "error")

    assert a.work(retry).counts.total == 1
    assert (a.texts(), a.counts()) == (["n1", "n2", "n3"], (3, 1, 0, 0))
    assert a.ask(jobs.start_retry, a.settings.output, Limits(), None, "error") is None


@pytest.mark.parametrize("limit", ["MAX_PIXELS", "MAX_BYTES", "MAX_PAGES"])
def test_a_file_past_a_limit_is_read_once_the_limit_is_raised(archive, limit, monkeypatch):
    draw(archive.scans / "book.tif", 1, 2)
    monkeypatch.setenv(f"LIPIKOSH_{limit}", "1")
    archive.run()
    assert {cause for _, _, cause in archive.failures()} == {"limit"}
    monkeypatch.delenv(f"LIPIKOSH_{limit}")
    archive.run()
    assert archive.counts() == (2, 0, 0, 0)


def test_a_job_listed_again_by_its_heir_sees_a_reopened_page_through(a):
    scan = draw(a.scans / "a.png", 1)
    draw(a.scans / "b.png", 2)
    job = a.list()
    scan.rename(a.folder / "aside")
    a.work(job, pages=1)
    (a.folder / "aside").rename(scan)
    Lister(a.database, job, a.settings).run()
    assert (a.work(job).counts.done, a.counts()) == (2, (2, 0, 0, 0))


def test_a_full_disk_fails_no_page_and_leaves_no_part_of_a_file(a, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    job, task = one_task(a)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(StorageError, match="the disk is full"):
            PageTask(a.settings, a.database).process(task)
    assert (a.counts(), a.tasks()[0].attempts) == ((0, 0, 1, 0), 0)
    assert not [path for path in (a.settings.home / "results").rglob("*") if path.is_file()]
    a.run()
    assert a.report(job).counts.done == 1


def test_without_a_broker_a_job_whose_models_are_gone_fails_rather_than_waits(a, monkeypatch):
    job, _ = one_task(a)
    monkeypatch.setenv("PROBE_MODEL", "2")
    a.work(job)
    assert (a.failures(), a.results_stored()) == ([("a.png", None, "models")], 0)


def test_a_lost_connection_is_an_outage(archive, postgresql_server, monkeypatch):
    monkeypatch.setenv("LIPIKOSH_DATABASE_URL", postgresql_server.new_database())
    with pytest.raises(ServiceError, match=r"lipikosh:\*\*\*@"), archive.database.writing() as c:
        c.exec_driver_sql("SELECT pg_terminate_backend(pg_backend_pid())")
    assert archive.counts() == (0, 0, 0, 0)
