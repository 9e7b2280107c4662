"""What `run` and `retry` do once they know what they want: start a job, follow it and sum it up."""

import logging
import signal
import sys
import time
from collections.abc import Callable
from contextlib import closing, suppress

import typer

from db import Connection, Database, open_database
from db.ledger import jobs, reports
from db.ledger.jobs import Job
from db.ledger.reports import JobReport
from lipikosh.errors import ServiceError
from lipikosh.settings import Settings
from lipikosh.storage import open_storage
from orchestrator.cleaning import require_results
from orchestrator.cli.jobs.progress import progress
from orchestrator.cli.wording import by_reason, counted, duration, failure_lines, plain, say, speed
from orchestrator.driver import Driver
from orchestrator.logs import start_logging
from orchestrator.queues import open_queue
from orchestrator.upgrading import bring_up_to_date

log = logging.getLogger(__name__)

_FAILURES_SHOWN = 1000
_UNTAKEN_SECONDS = 15
_BAR_SECONDS, _LOG_SECONDS = 0.5, 2
"""Between looks at a job, where a progress bar is watched and where none is."""


def see_through(
    start: Callable[[Connection], Job | None],
    settings: Settings,
    *,
    wait: bool,
    force: bool = False,
) -> None:
    start_logging(service=False)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    with (
        closing(open_queue(settings, fork=True, local=wait)) as queue,
        closing(open_database(settings.database)) as database,
        Driver(database, queue, settings) as driver,
    ):
        storage = open_storage(settings.output)
        if not force:
            require_results(database, storage)
        storage.check()
        with database.writing() as connection:
            if (job := start(connection)) is None:
                say("No page is waiting for another try.")
                return
            jobs.hold(connection, driver.name, [job.id], settings.lease_seconds)
        driver.take(job if job.recipe_id else bring_up_to_date(database, job))
        try:
            _follow(database, driver, job, settings, wait=wait)
        except KeyboardInterrupt:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # a second Ctrl-C would cut the tidying
            say(f"Interrupted. The same command carries on; `lipikosh cancel {job.id}` gives up.")
            raise
        if driver.catalogued:
            say(f"Catalogued from their _meta.xml: {counted(driver.catalogued, 'book')}.")
        _sum_up(database, job)


def _follow(
    database: Database, driver: Driver, job: Job, settings: Settings, *, wait: bool
) -> None:
    stall, next_look = _Stall(settings), 0.0
    pause = _BAR_SECONDS if sys.stderr.isatty() else _LOG_SECONDS
    with progress() as show:
        while driver.jobs and (wait or driver.is_listing):
            driver.step()
            if (started := time.monotonic()) < next_look:
                continue
            report = None
            with suppress(ServiceError), database.reading() as connection:
                report = reports.job_report(connection, job.id)
            if report:
                show(report)
                stall.check(report)
            # Counting millions of pages takes a while, and must not keep the workers waiting.
            next_look = started + max(pause, 30 * (time.monotonic() - started))
    if not wait:
        driver.step()
    if not driver.jobs:
        driver.finish_sweeping()


class _Stall:
    """Says why no page is getting done, and gives up on a cause that does not pass."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._ended = 0
        self._since = time.monotonic()
        self._said: set[str] = set()

    def check(self, job: JobReport) -> None:
        if (ended := job.counts.total - job.counts.pending) != self._ended:
            self._ended, self._since = ended, time.monotonic()
        stalled = time.monotonic() - self._since
        if job.held_up_by:
            if stalled > self._settings.outage_seconds:
                raise ServiceError(f"{job.held_up_by} No page was done for {duration(stalled)}.")
            self._say_once(f"pages are held up: {plain(job.held_up_by)}")
        elif self._settings.broker_url and not ended and stalled > _UNTAKEN_SECONDS:
            self._say_once("no page is done yet. Is `lipikosh worker` running anywhere?")

    def _say_once(self, message: str) -> None:
        if message not in self._said and len(self._said) < 10:
            self._said.add(message)
            log.warning("%s", message)


def _sum_up(database: Database, job: Job) -> None:
    with database.reading() as connection:
        report = reports.job_report(connection, job.id)
        failures = reports.failures(connection, job.id, _FAILURES_SHOWN)
    counts, listing = report.counts, report.listing
    say(_headline(report))
    if listing.unchanged:
        say(f"Done before, and unchanged: {counted(listing.unchanged, 'page')}.")
    if report.adopted:
        say(f"Known already, and not read again: {counted(report.adopted, 'page')}.")
    if listing.pruned:
        say(f"Pruned: {counted(listing.pruned, 'page')}.")
    if job.request.prune and (listing.unlisted or not listing.files):
        say("Nothing was pruned from a source that was empty or could not be listed in full.")
    if listing.skipped:
        say(f"Skipped {listing.skipped.total():,}: {by_reason(listing.skipped)}.")
    if listing.unlisted:
        say(f"Could not list {counted(listing.unlisted, 'place')}:")
        say("\n".join(plain(f"  {problem}") for problem in listing.problems))
    if counts.failed:
        say(f"Failed: {counted(counts.failed, 'page')}. `lipikosh retry` tries again.")
        for line in failure_lines(failures):
            say(line)
        if counts.failed > _FAILURES_SHOWN:
            say(f"  ... `lipikosh status {job.id} --failures` names them all.")
    if report.ended_at is None:
        print(job.id)
    if counts.failed or listing.unlisted or report.state == "cancelled":
        raise typer.Exit(1)


def _headline(job: JobReport) -> str:
    counts = job.counts
    if job.ended_at is None:
        pending = counted(counts.pending, "page")
        return f"Job {job.id} has {pending} to do, which `lipikosh scheduler` will see through."
    if job.state == "cancelled":
        return f"Job {job.id} was cancelled, with {counted(counts.done, 'page')} done."
    if read := counts.done - job.adopted:
        took = duration(job.ended_at - job.started_at)
        return f"Read {counted(read, 'page')} in {took} ({speed(job.rate)})."
    if job.sources and not (counts.total or job.listing.unchanged):
        return plain(f"Found no image or PDF in {', '.join(job.sources)}.")
    return "Read no new page."
