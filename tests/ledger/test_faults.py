"""Celery, Redis, PostgreSQL and S3, each broken in the middle of a run."""

import json
import os
import signal
import time

import pytest
from sqlalchemy import select

import lipikosh
from db.ledger import claims, dispatch, jobs
from db.tables import assignments
from orchestrator.queues import open_queue
from tests.ledger.probe import Act, draw
from tests.servers import wait_until
from worker.broker import AGAIN, Broker

PAGES = 20
PAUSES = (5, 6)


def begin(archive):
    """Start a run and a worker of two processes, and wait until both are stuck on a page."""
    pages = [(n, Act.WAIT if n in PAUSES else Act.READ) for n in range(PAGES)]
    draw(archive.scans / "book.tif", *pages)
    worker = archive.start("worker")
    run = archive.start("run", "scans")
    for number in PAUSES:
        archive.reader_of(number)
    return run, worker


def check(archive, run, read_again=()):
    """The run ends well, with each page stored once and just as an undisturbed reading has it."""
    archive.open_gate()
    archive.finish(run)
    assert archive.numbers_read() == sorted([*range(PAGES), *read_again])
    assert (archive.counts(), archive.results_stored()) == ((PAGES, 0, 0, 0), PAGES)
    assert archive.pages() == list(lipikosh.read(archive.scans / "book.tif", "probe"))
    assert all(archive.texts(f"n{number}") == [f"n{number}"] for number in PAUSES)


@pytest.fixture
def patient(cluster, monkeypatch):
    """A cluster in which no lease runs out just because the machine is busy."""
    monkeypatch.setenv("LIPIKOSH_LEASE_SECONDS", "9")
    return cluster


def test_a_child_is_killed(patient):
    run, _ = begin(patient)
    os.kill(patient.reader_of(5), signal.SIGKILL)
    patient.reader_of(5, time=2)
    check(patient, run, read_again=[5])


def test_a_whole_worker_is_killed_and_plain_celery_takes_over(patient):
    run, worker = begin(patient)
    os.killpg(worker.pid, signal.SIGKILL)
    patient.start("-A", "worker", "worker", module="celery")
    check(patient, run, read_again=PAUSES)


@pytest.mark.parametrize("heir", ["run", "scheduler"])
def test_run_is_killed(patient, heir):
    run, _ = begin(patient)
    run.kill()
    if heir == "scheduler":
        patient.start("scheduler")
        patient.open_gate()
        wait_until(lambda: not patient.look(jobs.open_jobs), "the scheduler to end the job")
    check(patient, patient.start("run", "scans"))


def test_redis_restarts_empty(patient, redis_server):
    run, _ = begin(patient)
    broker = Broker(patient.settings)
    wait_until(lambda: len(broker.held()) == patient.settings.window, "the window to fill")
    redis_server.stop()
    wait_until(lambda: "the broker" in run.log.read_text(), "run to notice")
    redis_server.start()
    check(patient, run)


def test_postgresql_restarts(patient, postgresql_server):
    run, _ = begin(patient)
    postgresql_server.stop()
    try:
        patient.open_gate()  # so that two results are ready with nowhere to be recorded
        wait_until(lambda: "the database" in run.log.read_text(), "run to notice")
    finally:
        postgresql_server.start()
    patient.database.close()
    check(patient, run)


def test_s3_is_down_for_longer_than_a_lease(cluster, s3_server, s3_url, monkeypatch):
    monkeypatch.setenv("LIPIKOSH_OUTPUT_URL", s3_url)
    monkeypatch.setenv("AWS_MAX_ATTEMPTS", "1")
    run, _ = begin(cluster)
    s3_server.stop()
    try:
        cluster.open_gate()
        wait_until(lambda: "held up: S3 cannot be reached" in run.log.read_text(), "a warning")
    finally:
        s3_server.start()
    cluster.finish(run)
    again = cluster.numbers_read()
    for number in range(PAGES):
        again.remove(number)
    check(cluster, run, again)
    assert any(task.delays for task in cluster.tasks())
    assert {task.attempts for task in cluster.tasks()} == {1}


def test_every_message_is_delivered_twice(patient):
    run, _ = begin(patient)
    Broker(patient.settings).send((AGAIN, task.id) for task in patient.tasks() * 2)
    patient.start("worker")
    wait_until(lambda: patient.counts()[0] == PAGES - 2, "the second worker to do the rest")
    check(patient, run)


def test_a_frozen_workers_pages_are_taken_up_within_90_seconds_by_default(cluster, monkeypatch):
    """Frozen is the slowest way to be dead: nothing but the lease tells of it."""
    monkeypatch.delenv("LIPIKOSH_LEASE_SECONDS")
    run, frozen = begin(cluster)
    os.killpg(frozen.pid, signal.SIGSTOP)
    since = time.monotonic()
    cluster.start("worker")
    cluster.open_gate()
    for number in PAUSES:
        cluster.reader_of(number, time=2)
    assert time.monotonic() - since < 90
    cluster.finish(run)
    ended = cluster.look(lambda connection: connection.execute(select(assignments)).all())

    os.killpg(frozen.pid, signal.SIGCONT)
    frozen.terminate()

    assert "page 6: done" not in cluster.finish(frozen)
    assert ended == cluster.look(lambda connection: connection.execute(select(assignments)).all())
    check(cluster, run, read_again=PAUSES)


def test_sigterm_finishes_the_pages_in_hand_and_a_stranger_stores_nothing(patient, cli):
    run, worker = begin(patient)
    assert "1 live" in cli("doctor").stdout
    worker.terminate()
    wait_until(lambda: "Warm shutdown" in worker.log.read_text(), "the signal")
    patient.open_gate()
    patient.finish(worker)
    assert patient.counts() == (7, 0, PAGES - 7, 0)

    stranger = patient.start("worker", "--workers", "1", PROBE_MODEL="2")
    wait_until(lambda: "but the job needs {'probe': '1'}" in stranger.log.read_text(), "a refusal")
    findings = [json.loads(line) for line in cli("doctor", "--json", code=2).stdout.splitlines()]
    assert [finding["check"] for finding in findings if finding["verdict"] == "fail"] == ["workers"]
    assert patient.results_stored() == 7
    patient.start("worker")
    check(patient, run)


def test_a_page_that_kills_its_worker_fails_after_three(patient, cli):
    draw(patient.scans / "book.tif", 1, (2, Act.CRASH), (3, Act.HANG), 4)
    patient.start("worker")
    cli("run", "scans", code=1, max_seconds=4)
    assert patient.numbers_read() == [1, 2, 2, 2, 3, 4]
    assert patient.failures() == [("book.tif", 2, "crash"), ("book.tif", 3, "timeout")]


def test_the_window_holds_and_a_small_job_gets_its_turn(cluster, redis_server):
    for number in range(30):
        draw(cluster.scans / f"{number}.png", number)
    draw(cluster.folder / "small/a.png", 100)
    huge = cluster.list()
    queues = [open_queue(cluster.settings) for _ in range(2)]
    for queue in queues * 2:
        queue.feed(cluster.database, [huge])
        queue.recover(cluster.database)
    broker = Broker(cluster.settings)
    assert sum(broker.depths().values()) == len(cluster.look(dispatch.queued_tasks)) == 6

    cluster.list(cluster.folder / "small")
    cluster.start("scheduler")
    wait_until(lambda: cluster.report(huge).state == "running", "the scheduler")
    cluster.start("worker", "--workers", "1")

    def all_read():
        assert sum(broker.depths().values()) <= 6
        return cluster.counts()[0] == 31

    wait_until(all_read, "both jobs")
    assert [number for number, _ in cluster.calls()].index(100) < 15


def test_a_page_taken_back_does_not_wait_behind_the_window(cluster):
    draw(cluster.scans / "book.tif", *range(30))
    job = cluster.list()
    cluster.work(job, pages=1)
    held = cluster.ask(claims.claim, cluster.ready(job)[0], "far/1/a", 30)
    cluster.ask(claims.lose, held.lease, "fell silent")
    open_queue(cluster.settings).feed(cluster.database, [job])
    depths = Broker(cluster.settings).depths()
    assert (depths[AGAIN], sum(depths.values())) == (1, 6)
