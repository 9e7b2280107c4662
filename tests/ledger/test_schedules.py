import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import pytest

from db.clock import now
from db.ledger.jobs import Request, cancel_job
from db.ledger.reports import job_reports
from db.schedules import Schedule, add_schedule, change_schedule, find_schedule
from lipikosh import UsageError
from orchestrator import scheduler
from orchestrator.scheduler import fire_schedules
from orchestrator.timetable import next_tick


@pytest.mark.parametrize(
    ("cron", "zone", "after", "ticks"),
    [
        ("30 2 * * *", "Asia/Kolkata", "2026-01-01T00:00Z", ["2026-01-01T21:00Z"]),
        # The clocks jump from 01:00 to 02:00, over the tick.
        (
            "30 1 * * *",
            "Europe/London",
            "2026-03-28T02:00Z",
            ["2026-03-29T01:00Z", "2026-03-30T00:30Z"],
        ),
        # 01:30 comes twice.
        (
            "30 1 * * *",
            "Europe/London",
            "2026-10-24T02:00Z",
            ["2026-10-25T00:30Z", "2026-10-26T01:30Z"],
        ),
        ("30 1 * * *", "Europe/London", "2026-10-25T01:10Z", ["2026-10-26T01:30Z"]),
        (
            "@hourly",
            "Europe/London",
            "2026-10-24T23:30Z",
            ["2026-10-25T00:00Z", "2026-10-25T01:00Z", "2026-10-25T02:00Z"],
        ),
    ],
)
def test_ticks_across_changes_of_the_clock(cron, zone, after, ticks):
    moment = datetime.fromisoformat(after).timestamp()
    for tick in ticks:
        moment = next_tick(cron, zone, moment)
        assert moment == datetime.fromisoformat(tick).timestamp()


@pytest.mark.parametrize(
    ("cron", "zone"), [("0 0 30 2 *", "UTC"), ("", "UTC"), ("@daily", "IST"), ("@daily", "../x")]
)
def test_nonsense_is_refused(cron, zone):
    with pytest.raises(UsageError):
        next_tick(cron, zone, 0)


@pytest.fixture
def a(each_archive):
    """An archive with a yearly schedule that has missed some fifty ticks."""
    request = Request((str(each_archive.scans),), pipeline="probe", crops="none")
    each_archive.ask(add_schedule, Schedule("yearly", "@yearly", "UTC", request, next_at=0))
    return each_archive


def fire(archive):
    fire_schedules(archive.database, archive.settings)
    return len(archive.look(job_reports))


def test_missed_ticks_become_one_run_however_many_schedulers_see_them(a, monkeypatch):
    all_have_seen, original = threading.Barrier(3), scheduler._fire

    def together(*arguments):
        all_have_seen.wait()
        original(*arguments)

    monkeypatch.setattr(scheduler, "_fire", together)
    with ThreadPoolExecutor(3) as threads:
        list(threads.map(fire, [a] * 3))
    assert fire(a) == 1
    assert a.look(find_schedule, "yearly").next_at > a.look(now)


def test_a_run_still_going_is_not_doubled(a):
    assert fire(a) == 1
    a.ask(change_schedule, "yearly", next_at=a.look(now) - 1)
    assert fire(a) == 1
    a.ask(cancel_job, 1)
    assert fire(a) == 1


def test_a_tick_missed_while_down_waits_for_the_interrupted_run(a):
    fire(a)
    a.ask(change_schedule, "yearly", next_at=0)
    assert fire(a) == 1
    a.ask(cancel_job, 1)
    assert fire(a) == 2


def test_a_paused_schedule_does_not_fire(a):
    a.ask(change_schedule, "yearly", paused=True)
    assert fire(a) == 0


def test_a_schedule_whose_pipeline_is_gone_stops_no_other(a, caplog):
    a.ask(add_schedule, Schedule("old", "@daily", "UTC", Request(pipeline="gone"), next_at=0))
    assert fire(a) == 1
    assert "schedule old cannot run: there is no pipeline gone" in caplog.text
